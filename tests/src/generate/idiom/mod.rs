//! Programs in the idioms that the product serves from special structures: orders between the
//! parts of a rule, relaxations, twins, patterns round hubs, sweeps, and labels that change form.
//!
//! Chance alone seldom writes such rules, so each is built to a plan and comes with a host that it
//! applies to. Either one is watched in a [`Scene`], or a few run in loops on their hosts overlaid.

mod condition;
mod item;
mod left;
mod loops;
mod right;
mod rules;
mod theme;

use self::rules::{Idiom, loop_ends};
use self::theme::Theme;
use super::dice::Dice;
use super::large;
use super::palette::Palette;
use super::wake::Scene;
use crate::case::Case;
use crate::graph::{Graph, List, Mark, list};

/// `note` makes the result show what a condition found, and `round` counts down. No other rule
/// matches their nodes, which have no integer at either end. Each is quicker to compile than `Tick`.
const BOOKKEEPING: &str = r#"
note() [ | ] => [ (n, "note" # grey) | ] interface = {}

round(k: int)
[ (n, "only" : k : "more" # grey) | ] => [ (n, "only" : k - 1 : "more" # grey) | ]
interface = {n}
where k > 0
"#;

/// A case of the family `Idioms`, not yet judged.
pub(super) fn small_case(dice: &Dice) -> Case {
    case(&Theme::new(dice, false))
}

/// A case of the family `LargeIdioms`.
pub(super) fn large_case(dice: &Dice) -> Case {
    case(&Theme::new(dice, true))
}

fn case(theme: &Theme) -> Case {
    match theme.dice.chance(45) {
        true => watched(theme, &theme.palette()),
        false => looped(theme, &theme.palette()),
    }
}

/// One rule runs dry, one thing changes or is undone, and the rule is called again.
fn watched(theme: &Theme, palette: &Palette) -> Case {
    let dice = theme.dice;
    let (watch, mut other) = (Idiom::new("watch", theme), Idiom::new("other", theme));
    other.rule.shrinks = loop_ends(&[watch.progress, other.progress]);
    let mut host = watch.instance.clone();
    if dice.chance(40) {
        overlay(
            palette,
            &mut host,
            dice.pick(&[&watch.instance, &other.instance]),
        );
    }
    let mut scene = Scene::around(palette, host, watch.rule, other.rule, 1..=2);
    scene.spoilt.retain(|host| !host.nodes.is_empty());
    let episodes = dice.several(1..=3, || scene.episode("note"));
    let (main, host) = staged(palette, &episodes, &scene.host, &scene.spoilt);
    let mut case = scene.case(&main, &host);
    case.program += BOOKKEEPING;
    case
}

/// A few rules run in loops, with undo between them.
fn looped(theme: &Theme, palette: &Palette) -> Case {
    let dice = theme.dice;
    let names = &["r", "s", "t"][..dice.between(2..=3)];
    let idioms: Vec<_> = names.iter().map(|name| Idiom::new(name, theme)).collect();
    let mut host = Graph::default();
    for idiom in idioms.iter().chain(dice.any_of(&idioms)) {
        overlay(palette, &mut host, &idiom.instance);
    }
    let phases = dice.several(1..=3, || loops::phase(theme, &idioms));
    let (main, host) = staged(palette, &phases, &host, &[]);
    let rules: String = idioms.iter().map(|idiom| idiom.rule.to_string()).collect();
    Case {
        program: format!("Main = {main}\n\n{rules}{BOOKKEEPING}"),
        host: host.to_string(),
        root_reflecting: theme.root_reflecting,
        ..Case::default()
    }
}

/// The body of `Main`, which may repeat `commands` for some rounds, and the host with their counter.
fn staged(
    palette: &Palette,
    commands: &[String],
    host: &Graph,
    spoilt: &[Graph],
) -> (String, Graph) {
    let dice = palette.dice;
    let mut host = match dice.any_of(spoilt) {
        _ if palette.tame => large::host(palette, host, spoilt, dice.pick(&[4, 8, 8, 16, 16, 40])),
        Some(spoilt) if dice.chance(30) => spoilt.clone(),
        _ => host.clone(),
    };
    let body = commands.join(";\n  ");
    if !palette.tame && dice.chance(55) {
        return (body, host);
    }
    let rounds = dice.between(if palette.tame { 4..=16 } else { 2..=4 });
    let counter = list!(r#""only" : {rounds} : "more""#);
    host.add_node(counter.marked(Mark::Grey));
    (format!("(round; {body})!"), host)
}

/// Adds `instance` to `host`. Most of its nodes fall on nodes of the same mark, if there are any,
/// and some of the others get another list.
fn overlay(palette: &Palette, host: &mut Graph, instance: &Graph) {
    let dice = palette.dice;
    let mut places = Vec::new();
    for node in &instance.nodes {
        let alike = (0..host.nodes.len())
            .filter(|it| !places.contains(it) && host.nodes[*it].label.mark == node.label.mark);
        let place = match dice.any_of(alike) {
            Some(place) if dice.chance(65) => place,
            Some(_) if dice.chance(50) => {
                let mut label = node.label.clone();
                label.list = List::from_iter(palette.list());
                host.add_node(label)
            }
            _ => host.add_node(node.label.clone()),
        };
        host.nodes[place].root |= node.root;
        places.push(place);
    }
    for edge in &instance.edges {
        host.add_edge(places[edge.source], places[edge.target], edge.label.clone());
    }
}
