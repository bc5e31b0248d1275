//! Loops that merge equal nodes round a hub.

use anyhow::Result;

use super::{Pair, SIZE, program};
use crate::graph::{Graph, List};
use crate::workload::Workload;

pub(super) const MERGE_BY_EQUATION: Pair = Pair {
    name: "merge-by-equation",
    sides: [merging("merge-shared"), merging("merge-equated")],
};

const fn merging(name: &'static str) -> Workload {
    program(name, merge_values).on_built("equal-values", |size| values(size, size), SIZE)
}

/// A hub with equal values round it, which the users share out in turn.
fn values(count: usize, users: usize) -> Graph {
    let mut graph = Graph::default();
    let hub = graph.add_node(List::string("c"));
    let values: Vec<_> = (0..count)
        .map(|_| graph.add_node(List::number(1)))
        .collect();
    for &value in &values {
        graph.add_edge(value, hub, List::number(0));
    }
    for &value in values.iter().cycle().take(users) {
        let user = graph.add_node(List::string("u"));
        graph.add_edge(user, value, List::number(2));
    }
    graph
}

fn merge_values(host: Graph) -> Result<Graph> {
    Ok(values(1, host.tagged("u").len()))
}

/// The smaller host must not be the slower, as it is if a better search starts only at some size.
pub(super) const SMALLER_HOST: Pair = Pair {
    name: "smaller-host",
    sides: [sharing(10_000), sharing(4_000)],
};

const fn sharing(size: usize) -> Workload {
    program("share", copy_first_sum)
        .with_choices(|graph| graph.shorten_links("copy"))
        .on_built("equal-sums", equal_sums, size)
}

/// Two operands, and `size` times two sums of them and a number that nothing uses.
fn equal_sums(size: usize) -> Graph {
    let mut graph = Graph::of_nodes([0, 1].map(List::number));
    for number in 1..=size {
        for sum in [(); 2].map(|()| graph.add_node(List::string("add"))) {
            for operand in 0..2 {
                graph.add_edge(sum, operand, List::from(operand));
            }
        }
        graph.add_node(List::from(number));
    }
    graph
}

fn copy_first_sum(mut graph: Graph) -> Result<Graph> {
    let sums = graph.tagged("add");
    graph.edges.retain(|edge| edge.source == sums[0]);
    for &sum in &sums[1..] {
        graph.nodes[sum].label.list = List::string("copy");
        graph.add_edge(sum, sums[0], List::number(0));
    }
    Ok(graph)
}
