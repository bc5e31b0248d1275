//! Random material for hosts, the same on every run.

use std::collections::HashSet;

use fastrand::Rng;

use crate::graph::{Graph, List};

pub(crate) fn rng() -> Rng {
    Rng::with_seed(1)
}

pub(crate) fn permutation(size: usize) -> Vec<usize> {
    let mut numbers: Vec<usize> = (0..size).collect();
    rng().shuffle(&mut numbers);
    numbers
}

/// Two different numbers below `bound`.
pub(crate) fn pair(rng: &mut Rng, bound: usize) -> (usize, usize) {
    let first = rng.usize(..bound);
    (first, (first + rng.usize(1..bound)) % bound)
}

/// Connected and simple, with three edges a node.
pub(crate) fn connected(size: usize) -> Graph {
    let mut rng = rng();
    let mut edges: Vec<_> = (1..size).map(|node| (rng.usize(..node), node)).collect();
    let mut known: HashSet<_> = edges.iter().copied().collect();
    while edges.len() < 3 * size {
        let (a, b) = pair(&mut rng, size);
        let edge = (a.min(b), a.max(b));
        if known.insert(edge) {
            edges.push(edge);
        }
    }
    Graph::unlabelled(size, edges)
}

/// [`connected`], with weights up to 1000.
pub(crate) fn weighted(size: usize) -> Graph {
    // A stream of its own, so that the weights do not follow the ends.
    let (mut graph, mut rng) = (connected(size), rng().fork());
    for edge in &mut graph.edges {
        edge.label.list = List::number(rng.i64(1..=1000));
    }
    graph
}

/// Preferential attachment, with four edges a node: a few nodes get very many edges.
pub(crate) fn preferential(size: usize) -> Graph {
    const DEGREE: usize = 4;
    let mut rng = rng();
    let mut graph = Graph::unlabelled(size, []);
    let mut ends: Vec<usize> = (0..DEGREE).collect();
    for node in DEGREE..size {
        let mut targets = Vec::new();
        while targets.len() < DEGREE {
            let target = ends[rng.usize(..ends.len())];
            if !targets.contains(&target) {
                targets.push(target);
            }
        }
        for target in targets {
            graph.add_edge(node, target, List::EMPTY);
            ends.extend([node, target]);
        }
    }
    graph
}

/// A number below `bound`. Small ones are popular: 0 has the share `bound ^ (-1 / power)`.
pub(crate) fn skewed(rng: &mut Rng, bound: usize, power: i32) -> usize {
    (bound as f64 * rng.f64().powi(power)) as usize
}

/// Up to `count` different [`skewed`] numbers, in the order in which they were drawn.
pub(crate) fn several(rng: &mut Rng, count: usize, bound: usize, power: i32) -> Vec<usize> {
    let mut numbers = Vec::new();
    for _ in 0..count {
        let number = skewed(rng, bound, power);
        if !numbers.contains(&number) {
            numbers.push(number);
        }
    }
    numbers
}

/// Exactly `count` different [`skewed`] numbers, which `bound` must allow.
pub(crate) fn distinct(rng: &mut Rng, count: usize, bound: usize, power: i32) -> Vec<usize> {
    assert!(count <= bound);
    let mut numbers = Vec::new();
    while numbers.len() < count {
        let number = skewed(rng, bound, power);
        if !numbers.contains(&number) {
            numbers.push(number);
        }
    }
    numbers
}

pub(crate) fn chance(rng: &mut Rng, probability: f64) -> bool {
    rng.f64() < probability
}

pub(crate) fn one_of<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// The same graph, with its nodes and edges in no helpful order.
pub(crate) fn shuffled(mut graph: Graph) -> Graph {
    // A stream of its own, so that the order does not follow the choices that made the graph.
    let mut rng = Rng::with_seed(2);
    let mut order: Vec<usize> = (0..graph.nodes.len()).collect();
    rng.shuffle(&mut order);
    rng.shuffle(&mut graph.edges);
    graph.induced(&order)
}
