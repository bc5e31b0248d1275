//! A rule as left ⇒ right, under its name and variables and over its interface and condition.
//!
//! The sides are two moments of one union graph, so each interface node has the same place in both.

use std::collections::HashMap;

use gp2_graph::{RulePicture, RuleSide};

use crate::chain::{Chain, Link};
use crate::figure::Figure;
use crate::geometry::Bounds;
use crate::look::{EdgeLook, NodeLook};
use crate::placement::{Contents, Placement};
use crate::union_graph::{NodeSlotId, UnionGraph};

pub(crate) fn chain(rule: &RulePicture) -> Chain {
    let mut foot = vec![format!("interface = {{{}}}", rule.interface.join(", "))];
    foot.extend(rule.condition.iter().map(|it| format!("where {it}")));
    Chain {
        head: vec![format!("{}({})", rule.name, rule.variables)],
        foot,
        graphs: sides(rule).into(),
        links: vec![Link::Arrow(String::new())],
    }
}

fn sides(rule: &RulePicture) -> [Figure; 2] {
    let mut nodes = rule.left.nodes.iter().chain(&rule.right.nodes);
    if nodes.all(|node| node.position.is_some()) {
        // An editor places each side by itself.
        return [&rule.left, &rule.right].map(|side| {
            let [figure] = draw_together([side], &[]);
            figure
        });
    }
    let [mut left, mut right] = draw_together([&rule.left, &rule.right], &rule.interface);
    if !rule.interface.is_empty() {
        let both = Bounds::union([left.bounds, right.bounds]);
        for side in [&mut left, &mut right] {
            (side.bounds.min.y, side.bounds.max.y) = (both.min.y, both.max.y);
        }
    }
    [left, right]
}

fn draw_together<const N: usize>(sides: [&RuleSide; N], shared: &[String]) -> [Figure; N] {
    let mut graph = UnionGraph::default();
    let mut slots = HashMap::new();
    let moments: [_; N] = std::array::from_fn(|moment| {
        slots.retain(|name, _| shared.contains(name));
        let contents = show_side(sides[moment], moment, &mut slots, &mut graph);
        (moment, contents)
    });
    let placement = Placement::new(graph);
    moments.map(|(moment, contents)| placement.figure(moment, contents))
}

fn show_side(
    side: &RuleSide,
    moment: usize,
    slots: &mut HashMap<String, NodeSlotId>,
    graph: &mut UnionGraph,
) -> Contents {
    let mut contents = Contents::default();
    for node in &side.nodes {
        let new_slot = || graph.add_node_slot(node.position);
        let slot = *slots.entry(node.name.clone()).or_insert_with(new_slot);
        let look = NodeLook {
            name: node.name.clone(),
            list: node.list.clone(),
            mark: node.mark,
            root: node.root,
            is_matched: false,
        };
        graph.show_node(slot, &look, moment..moment + 1);
        contents.nodes.push((slot, look));
    }
    for edge in &side.edges {
        let [source, target] = [edge.source, edge.target].map(|end| contents.nodes[end].0);
        let slot = graph.take_edge_slot(source, target);
        let look = EdgeLook {
            list: edge.list.clone(),
            mark: edge.mark,
            bidirectional: edge.bidirectional,
            is_matched: false,
        };
        graph.show_edge(slot, &look, moment..moment + 1);
        contents.edges.push((slot, look));
    }
    for &(slot, _) in &contents.edges {
        graph.set_free(slot, true);
    }
    contents
}
