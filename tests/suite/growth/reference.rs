//! Plain algorithms that several workloads are checked against.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gp2_tests::graph::Graph;

use crate::hosts::number;

/// Disjoint sets of nodes, each node pointing towards the least of its set.
pub(crate) struct Forest(Vec<usize>);

impl Forest {
    pub(crate) fn new(n: usize) -> Self {
        Self((0..n).collect())
    }

    pub(crate) fn least(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    /// Returns whether the two were apart.
    pub(crate) fn join(&mut self, one: usize, other: usize) -> bool {
        let (a, b) = (self.least(one), self.least(other));
        self.0[a.max(b)] = a.min(b);
        a != b
    }
}

/// The distances from node 0.
pub(crate) fn dijkstra(graph: &Graph) -> Vec<i64> {
    let mut leaving = vec![Vec::new(); graph.nodes.len()];
    for edge in &graph.edges {
        leaving[edge.source].push((number(&edge.label), edge.target));
    }
    let mut distances = vec![i64::MAX; graph.nodes.len()];
    let mut queue = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((distance, node))) = queue.pop() {
        if distance < distances[node] {
            distances[node] = distance;
            queue.extend(
                leaving[node]
                    .iter()
                    .map(|&(weight, next)| Reverse((distance + weight, next))),
            );
        }
    }
    distances
}
