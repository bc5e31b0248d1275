//! Finds out what the planner wants to know of a graph.
//!
//! A sample could miss the one red edge or the one hub, so marks and degrees are counted in full.
//! That costs less than the search whose waste has led here.

use std::collections::HashMap;

use gp2_plan::Statistics;
use gp2_rt::{Direction, Graph};

/// About how many items have their labels compared.
const SAMPLE: usize = 2048;

pub(crate) fn statistics_of(graph: &Graph) -> Statistics {
    let store = &graph.store;
    let (mut marks, mut squares, mut greatest) = ([[0_u32; 6]; 2], [0_u64; 2], [0_u32; 2]);
    let (mut roots, mut root_edges) = (0_u32, 0_u64);
    for (item, word) in store.items() {
        marks[usize::from(word.is_edge())][word.mark() as usize] += 1;
        if word.is_node() {
            let degrees = Direction::BOTH.map(|direction| store.degree(item, direction));
            for (side, degree) in degrees.into_iter().enumerate() {
                squares[side] += u64::from(degree).pow(2);
                greatest[side] = greatest[side].max(degree);
            }
            if word.is_root() {
                (roots, root_edges) = (
                    roots + 1,
                    root_edges + u64::from(degrees[0].max(degrees[1])),
                );
            }
        }
    }
    let ([nodes, edges], [same_label, same_edge_label]) = (marks, chances_of_same_label(graph));
    Statistics {
        nodes: nodes.map(f64::from),
        edges: edges.map(f64::from),
        roots: roots.into(),
        root_degree: root_edges as f64 / f64::from(roots.max(1)),
        degree_at_ends: squares.map(|sum| sum as f64 / store.edge_count().max(1) as f64),
        greatest_degree: greatest.map(f64::from),
        same_label,
        same_edge_label,
        ..Statistics::default()
    }
}

/// For two nodes, and for two edges.
fn chances_of_same_label(graph: &Graph) -> [f64; 2] {
    let mut counts = <[HashMap<u64, u64>; 2]>::default();
    // An odd stride does not fall in step with slots that alternate between nodes and edges.
    for (_, word) in graph.store.every((graph.store.item_count() / SAMPLE) | 1) {
        *counts[usize::from(word.is_edge())]
            .entry(graph.labels.fingerprint(word.label()))
            .or_default() += 1;
    }
    counts.map(|counts| {
        let pairs = |count: u64| count * count.saturating_sub(1);
        let equal_pairs: u64 = counts.values().copied().map(pairs).sum();
        equal_pairs as f64 / pairs(counts.values().sum()).max(1) as f64
    })
}
