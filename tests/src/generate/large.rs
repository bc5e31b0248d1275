//! Wake-up programs on hosts that are large enough to switch every index on.
//!
//! The host is many copies of a scene's small one, most of them spoilt, so that `watch` is close
//! to a match in many places. Up to two nodes are shared by all copies, and so become hubs.

use super::dice::Dice;
use super::fuel;
use super::palette::Palette;
use super::poke::change_label;
use super::wake::Scene;
use crate::case::Case;
use crate::graph::{Atom, Graph};

/// Copies after this one add no edges between hubs, where a search would try every combination.
const MOST_PARALLEL: usize = 24;

pub(super) fn case(dice: &Dice) -> Case {
    let palette = Palette::new(dice, true);
    let scene = Scene::new(&palette);
    // The search that confirms a failure tries every combination of the left side's pieces.
    let copies = match scene.watch.model.pieces.max(scene.other.model.pieces) {
        3 => dice.between(10..=20),
        _ => dice.pick(&[20, 40, 80, 160, 320]),
    };
    let mut host = host(&palette, &scene.host, &scene.spoilt, copies);
    fuel::fill(&mut host, dice.between(30..=120));
    let episodes = dice.several(2..=5, || scene.episode("Tick")).join(";\n  ");
    scene.case(&format!("(Tick; {episodes})!"), &host)
}

/// So many copies of `original` and of its `spoilt` versions, with some items more or changed.
pub(super) fn host(palette: &Palette, original: &Graph, spoilt: &[Graph], copies: usize) -> Graph {
    let dice = palette.dice;
    let sizes = spoilt.iter().chain([original]).map(|copy| copy.nodes.len());
    let hubs = sizes.fold(dice.pick(&[0, 1, 1, 2]), |hubs, size| hubs.min(size - 1));
    let (intact, shifted) = (dice.pick(&[0, 0, 5, 50]), dice.pick(&[0, 90, 100]));
    let mut host = Graph {
        nodes: original.nodes[..hubs].to_vec(),
        edges: Vec::new(),
    };
    for number in 0..copies {
        let mut copy = match dice.any_of(spoilt) {
            Some(spoilt) if !dice.chance(intact) => spoilt.clone(),
            _ => original.clone(),
        };
        // The `mend` rules name their labels, so some copies must keep them.
        if number % 4 != 0 && dice.chance(shifted) {
            shift_integers(&mut copy, number as i64);
        }
        if number >= MOST_PARALLEL {
            copy.edges
                .retain(|edge| edge.source.max(edge.target) >= hubs);
        }
        append(&mut host, copy, hubs);
    }
    for _ in 0..dice.pick(&[0, copies / 8, copies]) {
        let mut ends = [dice.below(host.nodes.len()), dice.below(host.nodes.len())];
        if hubs > 0 && dice.chance(50) {
            ends[dice.below(2)] = dice.below(hubs);
        }
        host.add_edge(ends[0], ends[1], palette.edge_label());
    }
    for _ in 0..dice.pick(&[0, copies / 8]) {
        let node = dice.between(hubs..=host.nodes.len() - 1);
        change_label(palette, &mut host.nodes[node].label, Palette::node_label);
    }
    host
}

/// Gives label indexes many keys.
fn shift_integers(graph: &mut Graph, by: i64) {
    for atom in graph
        .nodes
        .iter_mut()
        .flat_map(|node| &mut *node.label.list)
    {
        if let Atom::Int(value) = atom {
            *value = value.saturating_add(by);
        }
    }
}

/// Adds `copy` to `host`, whose first `shared` nodes stand for those of the copy.
fn append(host: &mut Graph, copy: Graph, shared: usize) {
    let offset = host.nodes.len() - shared;
    let place = |node| if node < shared { node } else { node + offset };
    host.nodes.extend(copy.nodes.into_iter().skip(shared));
    for edge in copy.edges {
        host.add_edge(place(edge.source), place(edge.target), edge.label);
    }
}
