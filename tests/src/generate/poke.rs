//! The smallest changes to a host, each as a rule and its inverse.

use std::collections::HashMap;

use super::palette::Palette;
use super::rule::Model;
use crate::graph::{Atom, Edge, Graph, HostLabel};

/// Two little graphs with constant labels that differ in one thing.
pub(super) struct Poke {
    before: Graph,
    after: Graph,
}

impl Poke {
    /// A change at or beside the items of `model`, which has a node.
    pub(super) fn new(palette: &Palette, host: &Graph, model: &Model) -> Self {
        let dice = palette.dice;
        if let Some(&edge) = dice.any_of(&model.tested)
            && dice.chance(50)
        {
            return Self::change_edge(palette, host, &host.edges[edge]);
        }
        let node = dice.pick(&model.nodes);
        let edge = match dice.any_of(&model.edges) {
            Some(&edge) if dice.chance(50) => Some(&host.edges[edge]),
            _ => dice.any_of(host.incident(node)).map(|(_, edge)| edge),
        };
        match (dice.below(10), edge) {
            (0..4, Some(edge)) => Self::change_edge(palette, host, edge),
            (0..7, _) => Self::change_node(palette, host, node),
            (7, _) => Self::delete_node(host, node),
            _ => Self::add_edge(palette, host, node, dice.pick(&model.nodes)),
        }
    }

    /// The rules that make the change and take it back, under these names.
    pub(super) fn rules(&self, forth: &str, back: &str) -> String {
        let Self { before, after } = self;
        let kept: Vec<_> = (0..before.nodes.len().min(after.nodes.len()))
            .map(|id| id.to_string())
            .collect();
        let rule = |name, left, right| {
            format!(
                "{name}()\n{left}\n=> {right}\ninterface = {{{}}}\n\n",
                kept.join(", ")
            )
        };
        rule(forth, before, after) + &rule(back, after, before)
    }

    fn change_node(palette: &Palette, host: &Graph, node: usize) -> Self {
        Self::by(part(host, &[node], []), |graph| {
            match palette.dice.chance(25) {
                true => graph.nodes[0].root ^= true,
                false => change_label(palette, &mut graph.nodes[0].label, Palette::node_label),
            }
        })
    }

    fn change_edge(palette: &Palette, host: &Graph, edge: &Edge) -> Self {
        Self::by(part(host, &[edge.source, edge.target], [edge]), |graph| {
            let edge = &mut graph.edges[0];
            match palette.dice.below(6) {
                0 | 1 => graph.edges.clear(),
                2 => std::mem::swap(&mut edge.source, &mut edge.target),
                _ => change_label(palette, &mut edge.label, Palette::edge_label),
            }
        })
    }

    /// The edge may lead to a new node instead, so that only a degree changes.
    fn add_edge(palette: &Palette, host: &Graph, one: usize, other: usize) -> Self {
        let dice = palette.dice;
        let to_new_node = dice.chance(40);
        Self::by(
            part(host, &[one, if to_new_node { one } else { other }], []),
            |graph| {
                if to_new_node {
                    graph.add_node(palette.node_label());
                }
                let ends = dice.shuffled(vec![0, graph.nodes.len() - 1]);
                graph.add_edge(ends[0], ends[1], palette.edge_label());
            },
        )
    }

    /// The node goes with up to two edges. The inverse is likely to use its slot again.
    fn delete_node(host: &Graph, node: usize) -> Self {
        let edges: Vec<_> = host.incident(node).map(|(_, edge)| edge).take(2).collect();
        let ends = edges.iter().flat_map(|edge| [edge.source, edge.target]);
        let nodes: Vec<_> = ends.filter(|&end| end != node).chain([node]).collect();
        Self::by(part(host, &nodes, edges), |graph| {
            graph.nodes.pop();
            graph.edges.clear();
        })
    }

    fn by(before: Graph, change: impl FnOnce(&mut Graph)) -> Self {
        let mut after = before.clone();
        change(&mut after);
        Self { before, after }
    }
}

/// Changes the mark, one atom, the length, or the whole list.
pub(super) fn change_label<'a>(
    palette: &Palette<'a>,
    label: &mut HostLabel,
    draw: fn(&Palette<'a>) -> HostLabel,
) {
    let dice = palette.dice;
    let other = std::iter::repeat_with(|| draw(palette)).find(|other| other.mark != label.mark);
    let other = other.expect("a palette has two marks");
    match (dice.below(6), dice.any_of(&mut *label.list)) {
        (0 | 1, _) => label.mark = other.mark,
        (2 | 3, Some(Atom::Int(value))) => *value = value.wrapping_add(dice.pick(&[-3, -1, 1, 3])),
        (2 | 3, Some(Atom::String(text))) => text.push('z'),
        (4, _) => label.list = other.list,
        _ => {
            let place = dice.between(0..=label.list.len());
            label.list.insert(place, palette.atom());
        }
    }
}

/// These items of `host`, with the nodes in this order and each once.
fn part<'a>(host: &Graph, nodes: &[usize], edges: impl IntoIterator<Item = &'a Edge>) -> Graph {
    let mut places = HashMap::new();
    let mut graph = Graph::default();
    for &node in nodes {
        places.entry(node).or_insert_with(|| {
            graph.nodes.push(host.nodes[node].clone());
            graph.nodes.len() - 1
        });
    }
    for edge in edges {
        graph.add_edge(
            places[&edge.source],
            places[&edge.target],
            edge.label.clone(),
        );
    }
    graph
}
