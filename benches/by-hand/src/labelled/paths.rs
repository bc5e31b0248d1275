//! Jobs that take their nodes from a queue.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{Edge, Graph, Node, Step};
use crate::text::Mark;

/// A binary heap that gives the item of least key. Each pair is one word, and compares as one.
struct Heap(BinaryHeap<Reverse<u64>>);

impl Heap {
    fn with_capacity(capacity: usize) -> Self {
        Self(BinaryHeap::with_capacity(capacity))
    }

    fn push(&mut self, key: u32, item: u32) {
        self.0.push(Reverse(u64::from(key) << 32 | u64::from(item)));
    }

    fn pop(&mut self) -> Option<usize> {
        self.0.pop().map(|Reverse(pair)| pair as u32 as usize)
    }
}

/// Distances from node 0, with edges taken in either direction.
pub(crate) fn dijkstra(graph: &mut Graph) {
    settle_nearest_first(&mut graph.nodes, &graph.edges, Node::steps_around);
}

pub(crate) fn directed_dijkstra(graph: &mut Graph) {
    settle_nearest_first(&mut graph.nodes, &graph.edges, Node::steps_forward);
}

fn settle_nearest_first<'a, Steps: Iterator<Item = Step>>(
    nodes: &mut [Node],
    edges: &'a [Edge],
    steps: impl Fn(Node, &'a [Edge]) -> Steps,
) {
    let mut offers = Heap::with_capacity(edges.len());
    offers.push(0, 0);
    while let Some(nearest) = offers.pop() {
        if nodes[nearest].mark == Mark::Blue {
            continue;
        }
        nodes[nearest].mark = Mark::Blue;
        let here = nodes[nearest];
        steps(here, edges).for_each(|step| {
            let (there, distance) = (&mut nodes[step.node], here.value + u64::from(step.weight));
            if there.mark == Mark::Unmarked || distance < there.value {
                there.relabel(distance, Mark::Grey);
                let key = distance.try_into().expect("distances fit in 32 bits");
                offers.push(key, step.node as u32);
            }
        });
    }
}

/// Marks the edges of a least spanning tree blue, and its nodes red.
pub(crate) fn prim(Graph { nodes, edges }: &mut Graph) {
    let mut offers = Heap::with_capacity(edges.len());
    let mut newest = 0;
    loop {
        nodes[newest].mark = Mark::Red;
        let is_outside = |node: usize| nodes[node].mark != Mark::Red;
        let steps = nodes[newest].steps_around(edges);
        steps
            .filter(|step| is_outside(step.node))
            .for_each(|step| offers.push(step.weight, step.edge));
        newest = loop {
            let Some(lightest) = offers.pop() else { return };
            let edge = &mut edges[lightest];
            let ends = [edge.source as usize, edge.target as usize];
            if let Some(end) = ends.into_iter().find(|&end| is_outside(end)) {
                edge.mark = Mark::Blue;
                break end;
            }
        };
    }
}

/// Labels each node with its depth below node 1, and node 0 with the greatest depth.
pub(crate) fn bfs_levels(Graph { nodes, edges }: &mut Graph) {
    let mut queue: Vec<u32> = Vec::with_capacity(nodes.len());
    queue.push(1);
    let (mut head, mut depth) = (0, 0);
    while let Some(&node) = queue.get(head) {
        head += 1;
        let here = nodes[node as usize];
        depth = here.value;
        here.steps_around(edges).for_each(|step| {
            if nodes[step.node].mark == Mark::Unmarked {
                nodes[step.node].relabel(depth + 1, Mark::Grey);
                queue.push(step.node as u32);
            }
        });
    }
    nodes[0].value = depth;
}

/// Labels each node of an acyclic graph with the length of the longest path from it.
pub(crate) fn layering(graph: &mut Graph) {
    for node in topological_order(graph).into_iter().rev() {
        let steps = graph.nodes[node as usize].steps_forward(&graph.edges);
        let above = steps.map(|step| graph.nodes[step.node].value + 1);
        graph.nodes[node as usize].value = above.max().unwrap_or(0);
    }
}

/// Kahn's algorithm.
fn topological_order(Graph { nodes, edges }: &Graph) -> Vec<u32> {
    let mut indegrees = vec![0u32; nodes.len()];
    for edge in edges {
        indegrees[edge.target as usize] += 1;
    }
    let mut order = Vec::with_capacity(nodes.len());
    order.extend((0..nodes.len() as u32).filter(|&node| indegrees[node as usize] == 0));
    let mut head = 0;
    while let Some(&node) = order.get(head) {
        head += 1;
        for step in nodes[node as usize].steps_forward(edges) {
            indegrees[step.node] -= 1;
            if indegrees[step.node] == 0 {
                order.push(step.node as u32);
            }
        }
    }
    order
}
