//! `:node`: one node with those around it, as a graph of its own.

use std::collections::{HashMap, HashSet, VecDeque};

use gp2_jit::{Graph, Node, NodeId};

use crate::human;
use crate::problem::{Problem, Result};

const MOST_NODES: usize = 60;
const MOST_EDGES: usize = 200;

pub(super) fn find(graph: &Graph, id: &str) -> Result<Node> {
    let node = graph.node_named(id).and_then(|node| graph.node(node));
    node.ok_or_else(|| Problem::usage(format!("the graph has no node `{id}`")))
}

/// The nodes that at most `radius` edges part from one, with the edges among them, and a line that
/// says how that node stands in the whole graph.
pub(super) fn around(graph: &Graph, id: &str, radius: usize) -> Result<(Graph, String)> {
    let centre = find(graph, id)?;
    let (mut part, mut copies) = (Graph::new(), HashMap::<NodeId, NodeId>::new());
    let (mut order, mut is_cut) = (Vec::new(), false);
    let (mut waiting, mut seen) = (VecDeque::from([(centre.id, 0)]), HashSet::from([centre.id]));
    while let Some((node, distance)) = waiting.pop_front() {
        let Node {
            name, label, root, ..
        } = graph.node(node).expect("an edge has its ends");
        let copy = part.add_node(Some(&name), &label)?;
        part.set_root(copy, root)?;
        copies.insert(node, copy);
        order.push(node);
        let targets = graph.edges_from(node).map(|edge| edge.target);
        let neighbours = targets.chain(graph.edges_to(node).map(|edge| edge.source));
        for next in neighbours.take_while(|_| distance < radius) {
            if seen.len() == MOST_NODES && !seen.contains(&next) {
                is_cut = true;
                break;
            }
            waiting.extend(seen.insert(next).then_some((next, distance + 1)));
        }
    }
    for edge in order.iter().flat_map(|&node| graph.edges_from(node)) {
        if let Some(&target) = copies.get(&edge.target) {
            if part.edge_count() == MOST_EDGES {
                is_cut = true;
                break;
            }
            part.add_edge(copies[&edge.source], target, &edge.label)?;
        }
    }
    let (out, into) = (
        graph.edges_from(centre.id).count(),
        graph.edges_to(centre.id).count(),
    );
    let (out, into) = (
        human::count(out, "outgoing edge"),
        human::count(into, "incoming edge"),
    );
    let mut summary = format!("node {} has {out} and {into}", centre.name);
    if is_cut {
        summary += &format!(
            "; only {} of its surroundings are shown",
            human::size_of(&part)
        );
    }
    Ok((part, summary))
}
