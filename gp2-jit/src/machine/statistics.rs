//! Estimates, from a sample of a graph, what the planner wants to know of it.

use std::collections::HashMap;

use gp2_plan::Statistics;
use gp2_rt::{Direction, NodeList, Store};

/// About how many items are looked at.
const SAMPLE: usize = 2048;

pub(crate) fn sample(store: &Store) -> Statistics {
    let (mut nodes, mut edges) = ([0.0; 6], [0.0; 6]);
    let mut labels = HashMap::<_, u64>::new();
    // An odd stride does not fall in step with slots that alternate between nodes and edges.
    for (_, word) in store.every((store.item_count() / SAMPLE) | 1) {
        if word.is_node() {
            nodes[word.mark() as usize] += 1.0;
            *labels.entry(word.label()).or_default() += 1;
        } else {
            edges[word.mark() as usize] += 1.0;
        }
    }
    let pairs = |count: u64| count * count.saturating_sub(1);
    let equal_pairs: u64 = labels.values().copied().map(pairs).sum();
    let all_pairs = pairs(labels.values().sum()).max(1);

    let (mut roots, mut root_edges) = (0.0, 0.0);
    for root in store.nodes_on(NodeList::ROOTS) {
        let degrees = Direction::BOTH.map(|direction| f64::from(store.degree(root, direction)));
        (roots, root_edges) = (roots + 1.0, root_edges + degrees[0].max(degrees[1]));
    }
    Statistics {
        nodes: scaled(nodes, store.node_count()),
        edges: scaled(edges, store.edge_count()),
        roots,
        root_degree: root_edges / f64::max(roots, 1.0),
        same_label: equal_pairs as f64 / all_pairs as f64,
    }
}

/// The counts of a sample, scaled to add up to `total`. Without any, all are taken as unmarked.
fn scaled(mut counts: [f64; 6], total: usize) -> [f64; 6] {
    if counts == [0.0; 6] {
        counts[0] = 1.0;
    }
    let factor = total as f64 / counts.iter().sum::<f64>();
    counts.map(|count| count * factor)
}
