//! How large a graph can be drawn, and how large its picture is shown.

use gp2_graph::Graph;
use gp2_graph::internal::{MOST_DRAWN, check_labels_fit};

use crate::geometry::{Point, point};

/// The largest size at which a picture opens, in pixels.
pub(crate) const WINDOW: Point = point(1400.0, 900.0);

const MOST_NODES: usize = MOST_DRAWN[0];
const MOST_EDGES: usize = MOST_DRAWN[1];

/// A graph has more nodes or edges than a picture can show, or a label that does not fit in memory.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct TooLarge(Excess);

#[derive(Clone, Debug, thiserror::Error)]
enum Excess {
    #[error(
        "a graph of {nodes} nodes and {edges} edges is too large to draw \
         (the most is {MOST_NODES} nodes and {MOST_EDGES} edges)"
    )]
    Items { nodes: usize, edges: usize },
    #[error("a label of the graph is too large to draw")]
    Label,
}

/// Tells whether a graph is small enough to draw, without drawing it.
pub fn check_size(graph: &Graph) -> Result<(), TooLarge> {
    check_counts(graph.node_count(), graph.edge_count())?;
    check_labels_fit(graph).map_err(|_| TooLarge(Excess::Label))
}

pub(crate) fn check_counts(nodes: usize, edges: usize) -> Result<(), TooLarge> {
    if nodes <= MOST_NODES && edges <= MOST_EDGES {
        return Ok(());
    }
    Err(TooLarge(Excess::Items { nodes, edges }))
}

/// The factor that shrinks a size to fit into `room`, or 1 if it does fit.
pub(crate) fn scale_to_fit(size: Point, room: Point) -> f64 {
    (room.x / size.x).min(room.y / size.y).min(1.0)
}
