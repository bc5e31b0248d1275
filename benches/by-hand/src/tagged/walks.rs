//! Jobs that follow edges, with a stack or a queue.

use std::mem::replace;

use super::graph::Graph;
use super::label::{Label, Tag};
use crate::text::Mark;

/// One backward search for each variable, from its uses as far as its definitions.
pub(crate) fn liveness(graph: &mut Graph) {
    const VARIABLE: Tag = Tag::of("var");
    const DEFINES: Tag = Tag::of("def");
    const LIVE: Tag = Tag::of("live");
    // For each statement, the latest variable that it defines or that is live there, from 1.
    let (mut defines, mut live) = (vec![0; graph.nodes.len()], vec![0; graph.nodes.len()]);
    let mut stack = Vec::with_capacity(graph.nodes.len());
    for variable in graph.node_ids() {
        if graph.label(variable).tag != VARIABLE {
            continue;
        }
        let stamp = variable + 1;
        for (_, edge) in graph.edges_to(variable) {
            if edge.label.tag == DEFINES {
                defines[edge.source as usize] = stamp;
            } else if replace(&mut live[edge.source as usize], stamp) != stamp {
                stack.push(edge.source);
            }
        }
        while let Some(statement) = stack.pop() {
            graph.add_edge(statement, variable, Label::tagged(LIVE));
            for (_, edge) in graph.edges_to(statement) {
                let before = edge.source as usize;
                if defines[before] != stamp && replace(&mut live[before], stamp) != stamp {
                    stack.push(edge.source);
                }
            }
        }
    }
}

/// Deletes what the node with a string cannot reach.
pub(crate) fn mark_sweep(graph: &mut Graph) {
    let mut is_reached: Vec<bool> = graph
        .nodes
        .iter()
        .map(|it| it.label.tag != Tag::NONE)
        .collect();
    let mut queue = Vec::with_capacity(graph.nodes.len());
    queue.extend(graph.node_ids().filter(|&node| is_reached[node as usize]));
    let mut head = 0;
    while let Some(&node) = queue.get(head) {
        head += 1;
        for (_, edge) in graph.edges_from(node) {
            if !replace(&mut is_reached[edge.target as usize], true) {
                queue.push(edge.target);
            }
        }
    }
    for (node, is_reached) in graph.nodes.iter_mut().zip(&is_reached) {
        node.label.is_deleted = !is_reached;
    }
    for edge in &mut graph.edges {
        edge.label.is_deleted = !is_reached[edge.source as usize];
    }
}

/// Hierholzer's algorithm from the root. Edges are numbered from the tour's end.
pub(crate) fn euler_tour(graph: &mut Graph) {
    let Some(mut here) = graph.root else { return };
    let (mut stack, mut done) = (Vec::with_capacity(graph.edges.len()), 0);
    loop {
        if let Some(edge) = graph.take_edge_from(here) {
            stack.push(edge as u32);
            here = graph.edges[edge].target;
        } else if let Some(edge) = stack.pop() {
            let edge = &mut graph.edges[edge as usize];
            edge.label = Label::marked(Mark::Blue).with_number(done);
            (here, done) = (edge.source, done + 1);
        } else {
            break;
        }
    }
    if let Some(counter) = graph.nodes.iter_mut().find(|node| node.label.count == 2) {
        counter.label.numbers[1] = done;
    }
}
