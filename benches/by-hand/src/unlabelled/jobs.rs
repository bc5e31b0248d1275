//! The textbook algorithm for each job.

use super::graph::{Edge, Graph, NO_EDGE, Node};
use super::stack::Stack;
use crate::text::Mark;

pub(crate) fn is_discrete(graph: &mut Graph) -> bool {
    graph.edges[1..].is_empty()
}

pub(crate) fn is_binary_dag(graph: &mut Graph) -> bool {
    find_sources(graph, |node| node.outdegree <= 2)
        .is_some_and(|sources| is_acyclic(&mut graph.nodes, &graph.edges, sources))
}

pub(crate) fn is_tree(graph: &mut Graph) -> bool {
    find_sources(graph, |node| node.indegree <= 1).is_some_and(|sources| {
        sources.height() == 1 && is_acyclic(&mut graph.nodes, &graph.edges, sources)
    })
}

/// Stacks the nodes without an incoming edge, unless some node is not `allowed`.
fn find_sources(graph: &Graph, allowed: impl Fn(&Node) -> bool) -> Option<Stack> {
    let mut stack = Stack::with_capacity(graph.nodes.len());
    for (index, node) in graph.nodes.iter().enumerate() {
        if !allowed(node) {
            return None;
        }
        if node.indegree == 0 {
            stack.push(index as u32);
        }
    }
    Some(stack)
}

/// Kahn's algorithm: removing sources empties exactly the acyclic graphs.
fn is_acyclic(nodes: &mut [Node], edges: &[Edge], mut sources: Stack) -> bool {
    let mut removed = 0;
    while let Some(source) = sources.pop() {
        removed += 1;
        let mut next = nodes[source as usize].first_out;
        while next != NO_EDGE {
            let edge = edges[next as usize];
            let target = &mut nodes[edge.target as usize];
            target.indegree -= 1;
            if target.indegree == 0 {
                sources.push(edge.target);
            }
            next = edge.next_out;
        }
    }
    removed == nodes.len()
}

/// Colours the nodes, and tells whether every edge joins two colours.
pub(super) fn two_colour(graph: &mut Graph) -> bool {
    let mut stack = Stack::with_capacity(graph.nodes.len());
    for start in 0..graph.nodes.len() {
        if graph.nodes[start].colour == Mark::Unmarked {
            graph.nodes[start].colour = Mark::Red;
            stack.push(start as u32);
        }
        while let Some(node) = stack.pop() {
            if !colour_neighbours(graph, node, &mut stack) {
                return false;
            }
        }
    }
    true
}

fn colour_neighbours(graph: &mut Graph, node: u32, stack: &mut Stack) -> bool {
    let Node {
        mut first_out,
        mut first_in,
        colour,
        ..
    } = graph.nodes[node as usize];
    let opposite = match colour {
        Mark::Red => Mark::Blue,
        _ => Mark::Red,
    };
    let mut paint = |neighbour: u32| {
        let colour = &mut graph.nodes[neighbour as usize].colour;
        if *colour == Mark::Unmarked {
            *colour = opposite;
            stack.push(neighbour);
        }
        *colour == opposite
    };
    while first_out != NO_EDGE {
        let edge = graph.edges[first_out as usize];
        if !paint(edge.target) {
            return false;
        }
        first_out = edge.next_out;
    }
    while first_in != NO_EDGE {
        let edge = graph.edges[first_in as usize];
        if !paint(edge.source) {
            return false;
        }
        first_in = edge.next_in;
    }
    true
}
