//! How large a graph can be drawn.

use gp2_jit::Graph;

const MOST_NODES: usize = 2000;
const MOST_EDGES: usize = 6000;

/// A graph has more nodes or edges than a picture can show.
#[derive(Clone, Debug, thiserror::Error)]
#[error(
    "a graph of {nodes} nodes and {edges} edges is too large to draw \
     (the most is {MOST_NODES} nodes and {MOST_EDGES} edges)"
)]
pub struct TooLarge {
    nodes: usize,
    edges: usize,
}

/// Tells whether a graph is small enough to draw, or to be the host of a trace, without drawing it.
pub fn check_size(graph: &Graph) -> Result<(), TooLarge> {
    check_counts(graph.node_count(), graph.edge_count())
}

pub(crate) fn check_counts(nodes: usize, edges: usize) -> Result<(), TooLarge> {
    if nodes <= MOST_NODES && edges <= MOST_EDGES {
        return Ok(());
    }
    Err(TooLarge { nodes, edges })
}
