//! Estimates, from a sample of a graph, what the planner wants to know of it.

use std::collections::HashMap;

use gp2_plan::Statistics;
use gp2_rt::{Direction, Graph, Mark, NodeList};

/// About how many items are looked at.
const SAMPLE: usize = 2048;

pub(crate) fn sample(graph: &Graph) -> Statistics {
    let Graph { store, labels, .. } = graph;
    let [mut nodes, mut edges] = <[Tally; 2]>::default();
    // An odd stride does not fall in step with slots that alternate between nodes and edges.
    for (_, word) in store.every((store.item_count() / SAMPLE) | 1) {
        let tally = if word.is_node() {
            &mut nodes
        } else {
            &mut edges
        };
        tally.marks[word.mark() as usize] += 1.0;
        let fingerprint = labels.fingerprint(word.label());
        *tally.labels.entry(fingerprint).or_default() += 1;
    }
    let (mut roots, mut root_edges) = (0.0, 0.0);
    for root in store.nodes_on(NodeList::ROOTS) {
        let degrees = Direction::BOTH.map(|direction| f64::from(store.degree(root, direction)));
        (roots, root_edges) = (roots + 1.0, root_edges + degrees[0].max(degrees[1]));
    }
    Statistics {
        nodes: nodes.marks_among(store.node_count()),
        edges: edges.marks_among(store.edge_count()),
        roots,
        root_degree: root_edges / f64::max(roots, 1.0),
        same_label: nodes.chance_of_same_label(),
        same_edge_label: edges.chance_of_same_label(),
    }
}

/// The sampled nodes, or the sampled edges.
#[derive(Default)]
struct Tally {
    marks: [f64; 6],
    /// How many have each fingerprint.
    labels: HashMap<u64, u64>,
}

impl Tally {
    /// How many of `total` items have each mark. Without a sample, all are taken as unmarked.
    fn marks_among(&self, total: usize) -> [f64; 6] {
        let mut counts = self.marks;
        if self.labels.is_empty() {
            counts[Mark::Unmarked as usize] = 1.0;
        }
        let factor = total as f64 / counts.iter().sum::<f64>();
        counts.map(|count| count * factor)
    }

    fn chance_of_same_label(&self) -> f64 {
        let pairs = |count: u64| count * count.saturating_sub(1);
        let equal_pairs: u64 = self.labels.values().copied().map(pairs).sum();
        equal_pairs as f64 / pairs(self.labels.values().sum()).max(1) as f64
    }
}
