//! The path algorithms that several checks share.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use anyhow::Result;

use crate::{Adjacency, Graph, List, Mark};

impl Graph {
    /// Dijkstra's algorithm: gives `mark` and its distance to each node that `source` reaches.
    /// An unlabelled edge has length 1.
    pub fn label_distances(&mut self, source: usize, ways: &Adjacency, mark: Mark) -> Result<()> {
        let mut is_settled = vec![false; self.nodes.len()];
        let mut offers = BinaryHeap::from([Reverse((0, source))]);
        while let Some(Reverse((distance, node))) = offers.pop() {
            if std::mem::replace(&mut is_settled[node], true) {
                continue;
            }
            self.nodes[node].label = List::number(distance).marked(mark);
            for step in ways
                .steps(node)
                .iter()
                .filter(|step| !is_settled[step.node])
            {
                let weight = &self.edges[step.edge].label.list;
                let length = if weight.is_empty() { 1 } else { weight.int()? };
                offers.push(Reverse((distance + length, step.node)));
            }
        }
        Ok(())
    }

    /// The nodes that edges lead to from the `starts`, those included.
    pub fn reachable(&self, starts: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let (outgoing, mut is_reached) = (self.outgoing(), vec![false; self.nodes.len()]);
        let mut pending: Vec<usize> = starts.into_iter().collect();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                pending.extend(outgoing.nodes(node));
            }
        }
        (0..self.nodes.len())
            .filter(|&node| is_reached[node])
            .collect()
    }

    /// Kahn's algorithm. `None` if there is a cycle.
    pub fn topological_order(&self) -> Option<Vec<usize>> {
        let (outgoing, mut indegrees) = (self.outgoing(), self.indegrees());
        let nodes = 0..self.nodes.len();
        let mut order: Vec<usize> = nodes.clone().filter(|&node| indegrees[node] == 0).collect();
        for position in nodes {
            for target in outgoing.nodes(*order.get(position)?) {
                indegrees[target] -= 1;
                if indegrees[target] == 0 {
                    order.push(target);
                }
            }
        }
        Some(order)
    }
}
