//! The few values and marks that one case is made of. Being few, they often meet.

use super::dice::Dice;
use crate::graph::{Atom, Graph, HostLabel, List, Mark};

const NODE_MARKS: [Mark; 4] = [Mark::Red, Mark::Green, Mark::Blue, Mark::Grey];
const EDGE_MARKS: [Mark; 6] = [
    Mark::Red,
    Mark::Green,
    Mark::Blue,
    Mark::Grey,
    Mark::Dashed,
    Mark::Dashed,
];
const STRINGS: [&str; 14] = [
    "",
    "a",
    "b",
    "ab",
    "aba",
    "1",
    "key",
    "é",
    "éa",
    "a😀",
    "日本語",
    "e\u{301}",
    "a\\ // #:)",
    "a rather longer string",
];

/// Integers near these powers of two are where a representation is likely to change.
const BOUNDARIES: [u32; 11] = [25, 26, 31, 32, 52, 52, 53, 53, 62, 63, 63];

pub(super) struct Palette<'a> {
    pub(super) dice: &'a Dice,
    /// Whether rules must be safe to repeat unjudged: no label doubles, and none touches the fuel.
    pub(super) tame: bool,
    pub(super) root_reflecting: bool,
    pub(super) atoms: Vec<Atom>,
    pub(super) lists: Vec<Vec<Atom>>,
    pub(super) edge_lists: Vec<Vec<Atom>>,
    pub(super) node_marks: Vec<Mark>,
    pub(super) edge_marks: Vec<Mark>,
}

impl<'a> Palette<'a> {
    pub(super) fn new(dice: &'a Dice, tame: bool) -> Self {
        let (strings, wide) = (
            dice.pick(&[0, 25, 70]),
            dice.pick(&[0, 0, if tame { 0 } else { 50 }]),
        );
        let atoms = dice.several(2..=5, || match () {
            () if dice.chance(strings) => Atom::String(dice.pick(&STRINGS).to_owned()),
            () if dice.chance(wide) => Atom::Int(wide_integer(dice)),
            () => Atom::Int(dice.below(6) as i64 - 1),
        });
        let lists = dice.several(2..=5, || {
            let length = dice.pick(&[0, 1, 1, 1, 1, 2, 2, 3, 5]);
            dice.several(length..=length, || dice.pick(&atoms))
        });
        let marks = |all: &[Mark]| {
            [
                vec![Mark::Unmarked; 2],
                dice.several(1..=2, || dice.pick(all)),
            ]
            .concat()
        };
        Self {
            dice,
            tame,
            root_reflecting: dice.chance(25),
            atoms,
            edge_lists: lists.clone(),
            lists,
            node_marks: marks(&NODE_MARKS),
            edge_marks: marks(&EDGE_MARKS),
        }
    }

    pub(super) fn atom(&self) -> Atom {
        self.dice.pick(&self.atoms)
    }

    pub(super) fn list(&self) -> Vec<Atom> {
        self.dice.pick(&self.lists)
    }

    pub(super) fn node_label(&self) -> HostLabel {
        HostLabel {
            list: List::from_iter(self.list()),
            mark: self.dice.pick(&self.node_marks),
        }
    }

    pub(super) fn edge_label(&self) -> HostLabel {
        HostLabel {
            list: List::from_iter(self.dice.pick(&self.edge_lists)),
            mark: self.dice.pick(&self.edge_marks),
        }
    }

    /// A graph of this many nodes, in which loops and parallel edges are common.
    pub(super) fn host(&self, nodes: usize) -> Graph {
        let dice = self.dice;
        let mut host = Graph::default();
        let roots = dice.pick(&[0, 25, 50]);
        for _ in 0..nodes {
            let node = host.add_node(self.node_label());
            host.nodes[node].root = dice.chance(roots);
        }
        // Only a dense host has an `edge()` whose ends are both hubs.
        let edges = match dice.chance(15) {
            true => nodes * 3,
            false => dice.between(0..=nodes * 3 / 2),
        };
        for _ in 0..edges {
            let (source, target) = match dice.any_of(&host.edges) {
                Some(parallel) if dice.chance(15) => (parallel.source, parallel.target),
                _ => (dice.below(nodes), dice.below(nodes)),
            };
            host.add_edge(source, target, self.edge_label());
        }
        host
    }
}

fn wide_integer(dice: &Dice) -> i64 {
    let near = (1_i128 << dice.pick(&BOUNDARIES)) * dice.pick(&[1, -1])
        + dice.pick(&[-2, -1, -1, 0, 0, 1]);
    near.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}
