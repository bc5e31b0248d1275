//! The ids of nodes.

use foldhash::HashMap;
use gp2_jit::{Graph, NodeId};

/// The id of each node, for writing the ends of edges.
pub(crate) fn node_names(graph: &Graph) -> HashMap<NodeId, String> {
    graph.nodes().map(|node| (node.id, node.name)).collect()
}
