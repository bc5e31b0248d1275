//! What the planner knows of a host, and the estimates that it draws from that.

use gp2_syntax::Mark;

use crate::State;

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
    /// The chance that two nodes have the same list.
    pub same_label: f64,
    /// The chance that two edges have.
    pub same_edge_label: f64,
}

/// A typical host: sparse, mostly unmarked, with one root.
impl Default for Statistics {
    fn default() -> Self {
        Self {
            nodes: [600.0, 100.0, 100.0, 100.0, 100.0, 0.0],
            edges: [1500.0, 100.0, 100.0, 100.0, 100.0, 100.0],
            roots: 1.0,
            root_degree: 2.0,
            same_label: 0.01,
            same_edge_label: 0.01,
        }
    }
}

/// The share of items that have `mark`, taken a little way towards an even spread.
fn share(counts: &[f64; 6], mark: Mark) -> f64 {
    let total: f64 = counts.iter().sum();
    let count = match mark {
        Mark::Any => total - counts[Mark::Unmarked as usize],
        _ => counts[mark as usize],
    };
    0.05 + 0.95 * count / total.max(1.0)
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
    pub(crate) fn edge_share(&self, mark: Mark) -> f64 {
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

    /// How many edges a node in this state has, each way.
    pub(crate) fn degree(&self, state: State) -> f64 {
        let mean = self.edges.iter().sum::<f64>() / self.node_count();
        let degree = if state.root == Some(true) {
            self.root_degree.max(mean)
        } else {
            mean
        };
        degree.max(1.0)
    }
}
