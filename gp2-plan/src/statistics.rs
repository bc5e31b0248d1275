//! What the planner knows of a host, and the estimates that it draws from that.

use gp2_syntax::Mark;

use crate::{Item, State, Way};

/// A hub is a node with more edges than this. Up to here, walking them is cheaper than an index.
pub const HUB_DEGREE: usize = 16;

/// A host at one moment. Marks move during a run, so no estimate trusts these fully.
#[derive(Clone, Debug)]
pub struct Statistics {
    /// How many nodes have each mark, in the order of [`Mark`].
    pub nodes: [f64; 6],
    /// How many edges have each mark.
    pub edges: [f64; 6],
    /// How many roots there are.
    pub roots: f64,
    /// The mean number of edges at a root, each way.
    pub root_degree: f64,
    /// The mean out-degree of an edge's source, and the mean in-degree of its target. Hubs make
    /// these far greater than the mean degree of a node.
    pub degree_at_ends: [f64; 2],
    /// The greatest out-degree and the greatest in-degree.
    pub greatest_degree: [f64; 2],
    /// Up to this many candidates are few: trying them all is cheaper than keeping track of them.
    pub few: f64,
    /// The chance that two nodes have the same list.
    pub same_label: f64,
    /// The chance that two edges have.
    pub same_edge_label: f64,
}

/// A typical host: sparse, mostly unmarked, with one root and a few hubs.
impl Default for Statistics {
    fn default() -> Self {
        Self {
            nodes: [600.0, 100.0, 100.0, 100.0, 100.0, 0.0],
            edges: [1500.0, 100.0, 100.0, 100.0, 100.0, 100.0],
            roots: 1.0,
            root_degree: 2.0,
            degree_at_ends: [2.5; 2],
            greatest_degree: [100.0; 2],
            few: 4.0,
            same_label: 0.01,
            same_edge_label: 0.01,
        }
    }
}

fn count(counts: &[f64; 6], mark: Mark) -> f64 {
    match mark {
        Mark::Any => counts[1..].iter().sum(),
        _ => counts[mark as usize],
    }
}

/// The share of items that have `mark`, taken a little way towards an even spread.
fn share(counts: &[f64; 6], mark: Mark) -> f64 {
    0.05 + 0.95 * count(counts, mark) / counts.iter().sum::<f64>().max(1.0)
}

impl Statistics {
    fn node_count(&self) -> f64 {
        self.nodes.iter().sum::<f64>().max(1.0)
    }

    /// The chance that a node is in this state.
    pub(crate) fn node_share(&self, state: State) -> f64 {
        match state.root {
            Some(true) => (self.roots.max(1.0) / self.node_count()).min(1.0),
            _ => share(&self.nodes, state.mark),
        }
    }

    /// The chance that an edge has this mark.
    pub fn edge_share(&self, mark: Mark) -> f64 {
        share(&self.edges, mark)
    }

    /// How many nodes are in this state.
    pub(crate) fn nodes_in(&self, state: State) -> f64 {
        self.node_count() * self.node_share(state)
    }

    /// How many edges are in this state, over the mean degree. That is what taking them costs
    /// beside taking nodes, since a node leaves its edges still to be walked.
    pub(crate) fn edges_per_end(&self, state: State) -> f64 {
        self.node_count() * self.edge_share(state.mark)
    }

    /// Whether only a few nodes, or edges, are in this state.
    pub(crate) fn has_few(&self, item: Item, state: State) -> bool {
        let candidates = match item {
            Item::Node(_) if state.root == Some(true) => self.roots,
            Item::Node(_) => count(&self.nodes, state.mark),
            Item::Edge(_) => count(&self.edges, state.mark),
        };
        candidates <= self.few
    }

    /// Whether some node may be a hub by these of its edges.
    pub(crate) fn has_hubs(&self, way: Way) -> bool {
        of_way(self.greatest_degree, way) > HUB_DEGREE as f64
    }

    /// How many edges a node in this state has, if an edge has led to it or otherwise.
    pub(crate) fn degree(&self, state: State, way: Way, is_reached: bool) -> f64 {
        let mean = (self.edges.iter().sum::<f64>() / self.node_count()).max(1.0);
        let degrees = match state.root {
            Some(true) => [self.root_degree; 2],
            _ if is_reached => self.degree_at_ends,
            _ => [mean; 2],
        };
        of_way(degrees.map(|degree| degree.max(mean)), way)
    }
}

fn of_way([out, into]: [f64; 2], way: Way) -> f64 {
    match way {
        Way::Out => out,
        Way::In => into,
        Way::Either => out + into,
    }
}
