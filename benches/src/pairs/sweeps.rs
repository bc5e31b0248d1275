//! Loops that pass over the edges.

use anyhow::{Result, ensure};

use super::{Pair, SIZE, program};
use crate::graph::{Edge, Graph, List, Mark, Sets};
use crate::random;
use crate::workload::Workload;

pub(super) const EDGE_SECOND: Pair = Pair {
    name: "edge-second",
    sides: [marking("mark-edge-first"), marking("mark-edge-second")],
};

const fn marking(name: &'static str) -> Workload {
    program(name, Ok)
        .with_choices(remove_marks)
        .on_built("mapping", mapping, SIZE)
}

/// Numbered nodes, each with one edge to any node.
fn mapping(size: usize) -> Graph {
    let (mut graph, mut rng) = (Graph::of_nodes((0..size).map(List::from)), random::rng());
    for node in 0..size {
        graph.add_edge(node, rng.usize(..size), List::EMPTY);
    }
    graph
}

/// Which nodes get marked depends on the order, as a marked node is no longer a target.
fn remove_marks(graph: &mut Graph) -> Result<()> {
    let is_red = |node: usize| graph.nodes[node].label.mark == Mark::Red;
    let mut red_paths = Sets::new(graph.nodes.len());
    for &Edge { source, target, .. } in &graph.edges {
        let (from, to) = (
            graph.nodes[source].label.list.int()?,
            graph.nodes[target].label.list.int()?,
        );
        let can_match = source != target && from + 1 != to;
        if is_red(source) {
            // On a red cycle, the last node to be marked had no unmarked target.
            let had_match = can_match && red_paths.join(source, target);
            ensure!(had_match, "node {from} should not be marked");
        } else {
            ensure!(
                !can_match || is_red(target),
                "node {from} can still be marked"
            );
        }
    }
    for node in graph
        .nodes
        .iter_mut()
        .filter(|it| it.label.mark == Mark::Red)
    {
        node.label.mark = Mark::Unmarked;
    }
    Ok(())
}

pub(super) const EDGE_ASKED: Pair = Pair {
    name: "edge-asked",
    sides: [
        program("spread-matched", spread_one).on_built("slope", slope, SIZE),
        program("spread-asked", spread_one).on_built("slope", slope, SIZE),
    ],
};

/// A path that counts up from 1, written from its far end.
fn slope(size: usize) -> Graph {
    let mut graph = Graph::of_nodes((1..=size).rev().map(List::from));
    for node in 1..size {
        graph.add_edge(node, node - 1, List::EMPTY);
    }
    graph
}

fn spread_one(mut graph: Graph) -> Result<Graph> {
    graph
        .nodes
        .iter_mut()
        .for_each(|node| node.label.list = List::number(1));
    Ok(graph)
}

pub(super) const PROCEDURE: Pair = Pair {
    name: "procedure",
    sides: [rounds("rounds"), rounds("rounds-procedures")],
};

pub(super) const GUARD: Pair = Pair {
    name: "guard",
    sides: [rounds("rounds"), rounds("rounds-guarded")],
};

const fn rounds(name: &'static str) -> Workload {
    program(name, count_edges).on_built("clocked", clocked, 50_000)
}

fn clocked(size: usize) -> Graph {
    let mut graph = mapping(size);
    graph.add_root(List::number(100), Mark::Blue);
    graph
}

fn count_edges(mut graph: Graph) -> Result<Graph> {
    let clock = graph.marked(Mark::Blue)?;
    let rounds = std::mem::replace(&mut graph.nodes[clock].label.list, List::number(0)).int()?;
    for edge in graph.edges.iter().filter(|it| it.source != it.target) {
        let count = &mut graph.nodes[edge.target].label.list;
        *count = List::number(count.int()? + rounds);
    }
    Ok(graph)
}
