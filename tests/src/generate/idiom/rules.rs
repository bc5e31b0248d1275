//! The idioms: selections, thresholds, relaxations, counters, stacks, twins and shapes round a hub.

use super::item::{Kind, node_id};
use super::left::Left;
use super::right::Right;
use super::theme::{Field, Theme};
use crate::generate::inequality::{at_most, less, lexicographic};
use crate::generate::rule::Rule;
use crate::generate::try_out;
use crate::graph::Graph;

/// Left sides as their edges. Node 0 is the first to become a hub in a large host.
const SHAPES: [&[[usize; 2]]; 12] = [
    &[],
    &[[0, 1]],
    &[[0, 1]],
    &[[0, 1]],
    &[[0, 1], [0, 2]],
    &[[0, 1], [1, 2]],
    &[[0, 1], [0, 1]],
    &[[0, 1], [1, 1]],
    &[[0, 0], [0, 1]],
    &[[0, 1], [1, 2], [2, 0]],
    &[[0, 1], [1, 2], [2, 0]],
    &[[0, 2], [0, 3], [2, 1], [3, 1]],
];

/// Why a loop of a rule ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    /// It lowers the host's weight, which depends on marks alone.
    Lightens,
    /// It keeps the weight, and improves one key, which is bounded.
    Improves,
    /// It keeps the weight, and moves a mark or a root to an item that is earlier in its own order.
    Selects,
    /// It uses up items of some mark, which a rule that lightens may bring back.
    Consumes,
    /// It may not end.
    Unknown,
}

/// Whether a loop over a set of such rules is sure to end.
pub(super) fn loop_ends(set: &[Progress]) -> bool {
    let mut others = set.to_vec();
    others.retain(|&it| it != Progress::Lightens);
    set == [Progress::Consumes]
        || others == [Progress::Selects]
        || others.iter().all(|&it| it == Progress::Improves)
}

/// A rule, and a host that it applies to.
pub(super) struct Idiom {
    pub(super) rule: Rule,
    pub(super) progress: Progress,
    pub(super) instance: Graph,
}

/// Fills a left side, and gives the rule's text unless the items do not suit the idiom.
type Draft = fn(&mut Left) -> Option<(String, Progress)>;

impl Idiom {
    pub(super) fn new(name: &str, theme: &Theme) -> Self {
        let drafts: [Draft; 11] = [
            selection, threshold, threshold, relaxation, relaxation, counter, stack, stack, twins,
            shape, shape,
        ];
        let mut draft = theme.dice.pick(&drafts);
        loop {
            let mut left = Left::new(theme);
            if let Some((text, progress)) = draft(&mut left) {
                let (instance, model) = left.instance();
                let program = format!("Main = {name}\n{name}{text}");
                if try_out(program, &instance, theme.root_reflecting).is_some() {
                    let rule = Rule {
                        name: name.to_owned(),
                        text,
                        shrinks: loop_ends(&[progress]),
                        model,
                    };
                    return Self {
                        rule,
                        progress,
                        instance,
                    };
                }
            }
            // With some themes an idiom always overflows.
            if theme.dice.chance(8) {
                draft = theme.dice.pick(&drafts);
            }
        }
    }
}

/// A part to search for: a node, an edge with its ends, or a path from the hub, which comes too.
fn part(left: &mut Left) -> (Option<usize>, Vec<usize>) {
    let dice = left.theme.dice;
    let hub = dice.chance(40).then(|| left.node());
    let edges = usize::from(hub.is_some()) + usize::from(dice.chance(30));
    (hub, left.path(hub, edges))
}

/// Moves a mark or a root from one part to a like part that is less, or greater.
fn selection(left: &mut Left) -> Option<(String, Progress)> {
    let dice = left.theme.dice;
    let (_, sought) = part(left);
    let held = left.copy(&sought, 10);
    let chosen = dice.below(sought.len());
    let pair = [sought[chosen], held[chosen]];
    let by_root = left.items[pair[0]].is_node() && dice.chance(50);
    if by_root {
        left.items[pair[0]].kind = Kind::Node { root: false };
        left.items[pair[1]].kind = Kind::Node { root: true };
    }
    if !by_root || dice.chance(40) {
        left.items[pair[1]].mark = left.other_mark(pair[0]);
        pair.iter().for_each(|&item| left.items[item].any = false);
    }
    // The order must depend on the chosen item alone, which fixes its ends if it has a direction.
    let measures = |item: usize| match left.items[item].kind {
        Kind::Edge {
            ends,
            both_ways: false,
        } => [item, item, ends[0], ends[1]]
            .map(|it| left.measures(it))
            .concat(),
        _ => left.measures(item),
    };
    let mut pairs: Vec<_> = measures(pair[0])
        .into_iter()
        .zip(measures(pair[1]))
        .collect();
    if dice.chance(50) {
        pairs
            .iter_mut()
            .for_each(|(low, high)| std::mem::swap(low, high));
    }
    let ((a, b), (c, d)) = (dice.any_of(&pairs)?, dice.any_of(&pairs)?);
    left.clauses.push(match a != c && dice.chance(50) {
        true => lexicographic(dice, [a, b], [c, d]),
        false => less(dice, a, b),
    });
    if dice.chance(25) {
        let limiter = left.node();
        let sides = dice.shuffled(vec![
            dice.any_of(left.measures(pair[0]))?,
            dice.any_of(left.measures(limiter))?,
        ]);
        left.clauses.push(at_most(dice, &sides[0], &sides[1]));
    }
    left.add_clauses();
    let mut right = Right::new(left);
    right.exchange(pair[0], pair[1]);
    Some((right.text(), Progress::Selects))
}

/// Acts on a part that lies beyond a bound, which another part or the hub holds.
fn threshold(left: &mut Left) -> Option<(String, Progress)> {
    let dice = left.theme.dice;
    let (hub, sought) = part(left);
    let held = match (dice.below(3), hub) {
        (0, _) if sought.len() < 4 => left.copy(&sought, 15),
        (1, Some(hub)) => vec![hub],
        _ => vec![left.node()],
    };
    if dice.chance(35) {
        left.items[held[0]].kind = Kind::Node { root: true };
    }
    let parts = dice.shuffled(vec![&sought, &held]);
    let term = |part: &[usize]| {
        let measures = part.iter().flat_map(|&item| left.measures(item));
        Some(left.term(&dice.any_of(measures)?, part))
    };
    let (a, b) = (term(parts[0])?, term(parts[1])?);
    let (c, d) = (term(parts[0])?, term(parts[1])?);
    left.clauses.push(match dice.below(28) {
        0..4 => less(dice, &a, &b),
        4..7 => at_most(dice, &a, &b),
        7 | 8 => lexicographic(dice, [&a, &b], [&c, &d]),
        9 => format!("{} and {}", at_most(dice, &a, &b), at_most(dice, &d, &c)),
        10 => format!("{} and {c} = {d}", at_most(dice, &a, &b)),
        11 => less(dice, &format!("{a} + {d}"), &b),
        12 => format!("{} and {}", less(dice, &a, &b), at_most(dice, &d, &a)),
        13 => format!("{} and {}", less(dice, &a, &b), at_most(dice, &c, &d)),
        14 => format!(
            "{} and {} and {c} = {b}",
            at_most(dice, &d, &a),
            less(dice, &a, &b)
        ),
        15 => format!("({} or {})", less(dice, &a, &b), less(dice, &d, &a)),
        16 => format!("not ({} and {c} != {d})", at_most(dice, &a, &b)),
        17 => format!("({a} = {b} or {a} = {d} + 1 or {c} - 1 = {b})"),
        18 => format!("(({a} = {b} + 1 and {c} = {d}) or ({a} = {b} and {c} = {d} + 1))"),
        19 => format!("({d} = {} or {})", dice.below(3), less(dice, &a, &b)),
        20 => format!("({a} < {b} or ({a} = {b} and ({c} < {d} or ({c} = {d} and {a} > {d}))))"),
        21 => format!("{c} - ({c}) / 2 * 2 = 0 and {}", less(dice, &a, &b)),
        22 => format!("({d} / ({b}) = 1 or {a} = {b})"),
        23 => format!("{} and {}", at_most(dice, &a, &b), at_most(dice, &b, &a)),
        24 => format!("{} and {a} + 1 != {b}", at_most(dice, &a, &b)),
        25 => format!(
            "60 / ({a}) {} {b} and {a} != 0",
            dice.pick(&["=", "<", ">="])
        ),
        26 => format!(
            "({a} {} 60 / ({b}) or {c} = {d})",
            dice.pick(&["=", "<", ">="])
        ),
        _ => format!("{c} = {d} and ({a} = {b} or {a} + 1 = {b})"),
    });
    Some(finish(left, dice.pick(&sought)))
}

/// Improves the key of a node from that of a neighbour.
fn relaxation(left: &mut Left) -> Option<(String, Progress)> {
    let theme = left.theme;
    let dice = theme.dice;
    let [source, target] = [left.node(), left.node()];
    if dice.chance(70) {
        left.items[target].mark = left.items[source].mark;
        left.items[target].any = left.items[source].any;
    }
    let edge = left.edge([source, target]);
    if dice.chance(15) {
        left.path(Some(dice.pick(&[source, target])), 1);
    }
    let key = |node: usize| Some(left.items[node].cell(Field::Key)?.text.clone());
    let (from, old) = (key(source)?, key(target)?);
    let (worse, better) = if theme.lowers { ('+', '-') } else { ('-', '+') };
    let improves = |test: fn(_, &str, &str) -> String, new: &str| match theme.lowers {
        true => test(dice, new, &old),
        false => test(dice, &old, new),
    };
    // A value that beats the one it came from can be improved round a cycle for ever.
    let (new, may_beat_source) = match (dice.below(10), left.items[edge].cell(Field::Weight)) {
        (0..4, Some(weight)) => {
            let new = format!("{from} {worse} {}", weight.text);
            (new, theme.weights_may_be_negative())
        }
        (4, Some(weight)) => (format!("{from} {better} {}", weight.text), true),
        (5, _) => (left.term(&from, &[source, edge, target]), true),
        (0 | 6, _) => (format!("{from} {worse} 1"), false),
        (1 | 7, _) => (format!("{from} {better} 1"), true),
        _ => (from.clone(), false),
    };
    let (test, new, may_beat_source) = match dice.below(10) {
        0 => (improves(at_most, &from), format!("{from} {better} 1"), true),
        1 => (improves(less, &new), format!("{old} {better} 1"), true),
        _ => (improves(less, &new), new, may_beat_source),
    };
    let (test, progress) = match dice.below(8) {
        0 => (
            format!("({old} = {} or {test})", dice.below(3)),
            Progress::Unknown,
        ),
        1 => (format!("{old} != {new}"), Progress::Unknown),
        _ => (test, Progress::Improves),
    };
    left.clauses.push(test);
    if may_beat_source && (theme.tame || dice.chance(40)) {
        left.bound(&new);
    }
    left.add_clauses();
    let mut right = Right::new(left);
    right.set_key(target, &new);
    if dice.chance(25) {
        right.change_detail(dice.pick(&[source, edge, target, target]));
    }
    Some((right.text(), progress))
}

/// Counts a key on by one, while something else in the label grows, shrinks or changes.
fn counter(left: &mut Left) -> Option<(String, Progress)> {
    let dice = left.theme.dice;
    let node = left.node();
    match dice.below(4) {
        0 => left.path(None, 0),
        1 => left.path(Some(node), 1),
        _ => Vec::new(),
    };
    let other = dice.below(left.items.len());
    let mut right = count_on(left, node)?;
    right.change_detail(node);
    if dice.chance(50) {
        right.change_detail(other);
    }
    Some((right.text(), Progress::Improves))
}

/// Counts a key on by one, while the list or string beside it changes at an end.
fn stack(left: &mut Left) -> Option<(String, Progress)> {
    let node = left.node();
    let mut right = count_on(left, node)?;
    right.resize(node)?;
    Some((right.text(), Progress::Improves))
}

/// Bounds the key of this node, and starts a right side that improves it by one.
fn count_on<'a>(left: &'a mut Left, node: usize) -> Option<Right<'a>> {
    let key = left.items[node].cell(Field::Key)?.text.clone();
    left.bound(&key);
    left.add_clauses();
    let sign = if left.theme.lowers { '-' } else { '+' };
    let mut right = Right::new(left);
    right.set_key(node, &format!("{key} {sign} 1"));
    Some(right)
}

/// Acts on one of two nodes that have the same neighbours, or the same label, or both.
fn twins(left: &mut Left) -> Option<(String, Progress)> {
    let dice = left.theme.dice;
    let count = dice.pick(&[0, 1, 2, 2, 2]);
    let neighbours = dice.several(count..=count, || left.node());
    let mut twin = vec![left.node()];
    for &neighbour in &neighbours {
        twin.push(left.edge([twin[0], neighbour]));
        if dice.chance(60) {
            left.ignore_list(neighbour);
        }
    }
    if dice.chance(25) {
        left.ignore_list(twin[0]);
        left.copy(&twin, 100);
    } else {
        left.copy(&twin, dice.pick(&[50, 100]));
    }
    Some(finish(left, dice.pick(&twin)))
}

/// Acts on a connected shape, some of whose edges may only be asked for.
fn shape(left: &mut Left) -> Option<(String, Progress)> {
    let dice = left.theme.dice;
    let edges = dice.pick(&SHAPES);
    for _ in 0..=edges.as_flattened().iter().copied().max().unwrap_or(0) {
        let node = left.node();
        if dice.chance(25) {
            left.ignore_list(node);
        }
    }
    let tested = dice.chance(30).then(|| edges.split_last()).flatten();
    for &ends in tested.map_or(edges, |(_, matched)| matched) {
        left.edge(ends);
    }
    if let Some((&ends, _)) = tested {
        left.test_edge(ends);
        if dice.chance(40)
            && let Some(test) = left.clauses.pop()
        {
            let [source, target] = ends.map(node_id);
            left.clauses
                .push(format!("({test} or edge({target}, {source}))"));
        }
    }
    Some(finish(left, dice.below(left.items.len())))
}

/// Makes a rule that most likely consumes this item, and that may enable others in small ways.
fn finish(left: &mut Left, item: usize) -> (String, Progress) {
    let dice = left.theme.dice;
    left.add_clauses();
    let mut right = Right::new(left);
    let mut progress = Progress::Unknown;
    if dice.chance(85) {
        right.consume(item);
        progress = Progress::Consumes;
    }
    for _ in 0..dice.pick(&[0, 1, 1, 2]) {
        match dice.below(5) {
            0 | 1 => right.change_key(),
            2 if left.items[item].is_node() => right.add_edge(),
            _ => right.change_detail(dice.below(left.items.len())),
        }
    }
    if right.is_lighter() {
        progress = Progress::Lightens;
    }
    (right.text(), progress)
}
