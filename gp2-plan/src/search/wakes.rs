//! Works out which changes can give a rule a new match.
//!
//! Whether some items are a match depends on their states and lists, on the degrees that the
//! dangling condition or the condition reads, and on the edges that `edge()` sees. If they are a
//! match now and were none before, one of those has changed, and that change must list one of them.
//!
//! In `(a, d : p) (b, old : q) (e, a, b, w)` `where d + w < old`, the list for `b` is woken when a
//! label changes its shape or its first atom rises. `q` is read by no test, and a fall of `old`
//! can only make the condition false.

use gp2_syntax::{Expression, LeftNode, Type, VariableId};

use super::query::{EdgeTest, Query};
use super::reads::Reads;
use crate::normal::Clause;
use crate::{Change, EdgeWake, Item, List, ListId, Part, Trend, Way};

/// Whether a list must hear of changes that can only spoil a match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interest {
    /// No: it is there to find new matches.
    NewMatches,
    /// Yes, if they are to values that tests read: an index files items by those.
    Values,
}

/// The list for `item`, which starts empty.
pub(super) fn list(query: &Query<'_>, item: Item, interest: Interest) -> List {
    let pattern = query.rule.pattern(item);
    let state = pattern.state;
    let reads_degree = |way| matches!(item, Item::Node(it) if query.rule.nodes[it].is_deleted || query.reads.degrees.contains(&(it, way)));
    // A new node's edges are new too, and for finding matches, listing them is enough.
    let stands_alone = !matches!(item, Item::Node(it) if !query.edges_at[it].is_empty());
    let changes = [
        (Change::Made, stands_alone || interest == Interest::Values),
        (Change::Remarked, true),
        (Change::Rooted, state.root == Some(true)),
        (Change::Unrooted, state.root == Some(false)),
        (Change::OutDegree, reads_degree(Way::Out)),
        (Change::InDegree, reads_degree(Way::In)),
    ];
    let wakes = changes
        .into_iter()
        .filter_map(|(change, matters)| matters.then_some(change));
    List {
        item,
        state,
        label: pattern.constant().map(<[_]>::to_vec),
        wakes: wakes
            .chain(changes_of_list(query, item, interest))
            .collect(),
        degree_limits: [Way::Out, Way::In].map(|way| match item {
            Item::Node(node) if reads_degree(way) => degree_limit(query, node, way),
            _ => 0,
        }),
        starts_full: false,
        heeds_neighbours: false,
    }
}

fn degree_limit(query: &Query<'_>, node: LeftNode, way: Way) -> u32 {
    let degree = match way {
        Way::Out => Expression::OutDegree(node),
        _ => Expression::InDegree(node),
    };
    let readers = (query.clauses.iter()).filter(|it| it.reads.degrees.contains(&(node, way)));
    // The dangling condition counts the rule's own edges.
    let limits = readers.map(|it| greatest_told_apart(it.clause, &degree));
    let greatest = limits.fold(query.edges_at[node].len() as u128, u128::max);
    greatest.saturating_add(1).try_into().unwrap_or(u32::MAX)
}

/// A value of `degree` above which a clause says the same of all, as in `indeg(a) + outdeg(a) < 4`.
fn greatest_told_apart(clause: &Clause, degree: &Expression) -> u128 {
    let is_degree =
        |it: &Expression| matches!(it, Expression::InDegree(_) | Expression::OutDegree(_));
    match clause {
        Clause::All(parts) | Clause::Any(parts) => {
            (parts.iter().map(|it| greatest_told_apart(it, degree))).fold(0, u128::max)
        }
        Clause::Range(sum, allowed)
            if sum
                .terms
                .iter()
                .all(|(term, &factor)| is_degree(term) && factor > 0) =>
        {
            let bounds = allowed.bounds().flatten().flatten();
            bounds
                .map(|it| it.abs_diff(sum.constant))
                .fold(0, u128::max)
        }
        Clause::Range(sum, _)
            if !sum
                .terms
                .keys()
                .flat_map(Expression::parts)
                .any(|it| it == degree) =>
        {
            0
        }
        Clause::Literal(test, _) if !test.expressions().any(|it| it == degree) => 0,
        _ => u128::MAX,
    }
}

fn changes_of_list(query: &Query<'_>, item: Item, interest: Interest) -> Vec<Change> {
    let mut changes = vec![Change::Reshaped];
    for (expected, part) in query.rule.parts_of(item) {
        let is_list = query.rule.type_of(expected) == Type::List;
        let trend = match *expected {
            Expression::Variable(it) if query.is_free(it) => match is_list && part == Part::Whole {
                true => return Vec::new(),
                false => continue,
            },
            _ if is_list => return vec![Change::Relabelled],
            Expression::Variable(it) if interest == Interest::NewMatches => {
                helpful_trend(query, it)
            }
            _ => None,
        };
        changes.push(Change::Atom(part.start(), trend));
    }
    changes
}

/// The only direction in which a change of `variable` can help, if there is one.
fn helpful_trend(query: &Query<'_>, variable: VariableId) -> Option<Trend> {
    let readers = query
        .clauses
        .iter()
        .filter(|it| it.reads.variables.contains(&variable));
    let cannot_help = |trend| {
        readers
            .clone()
            .all(|it| is_monotone(it.clause, variable, trend))
    };
    let mut trends = [(Trend::Rises, Trend::Falls), (Trend::Falls, Trend::Rises)].into_iter();
    let found = trends.find(|&(_, other)| query.uses[variable].len() == 1 && cannot_help(other));
    found.map(|(trend, _)| trend)
}

/// Whether a clause that is false stays so when `variable` changes in this direction.
fn is_monotone(clause: &Clause, variable: VariableId, trend: Trend) -> bool {
    let itself = Expression::Variable(variable);
    match clause {
        Clause::All(parts) | Clause::Any(parts) => {
            parts.iter().all(|it| is_monotone(it, variable, trend))
        }
        Clause::Literal(test, _) => !Reads::of_conditions([test]).variables.contains(&variable),
        Clause::Range(sum, allowed) => {
            let others = sum.terms.keys().filter(|&term| *term != itself);
            let factor = sum.factor_of(&itself);
            // A sum that rises can only leave values that have no lower bound.
            let open_end = usize::from((factor > 0) != (trend == Trend::Rises));
            !others.flat_map(Expression::parts).any(|it| *it == itself)
                && (factor == 0 || allowed.bounds().all(|ends| ends[open_end].is_none()))
        }
    }
}

/// The wake-ups for the `edge()` tests between nodes that have one of `lists`.
pub(super) fn edge_wakes(query: &Query<'_>, lists: &[(ListId, &List)]) -> Vec<EdgeWake> {
    let list_of = |node| lists.iter().find(|it| it.1.item == Item::Node(node));
    let mut wakes = Vec::new();
    for test in query.edge_tests() {
        let [Some(source), Some(target)] = test.ends.map(list_of) else {
            continue;
        };
        let wake = edge_wake(&test, [source.0, target.0]);
        if !wakes.contains(&wake) {
            wakes.push(wake);
        }
    }
    wakes
}

pub(super) fn edge_wake(test: &EdgeTest<'_>, lists: [ListId; 2]) -> EdgeWake {
    EdgeWake {
        lists,
        wanted: test.is_wanted,
        labelled: test.label.is_some(),
    }
}
