//! What the reader of a file leaves with a graph for its writer, and the bulk access that both need.
//!
//! An annex goes wherever its graph goes, but no run looks at it.

use std::any::Any;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

pub use gp2_rt::Word;
use gp2_rt::{Handle, Name};

use super::{EdgeId, Graph, NodeId};

/// Data of any type that never changes.
pub trait AnnexData: Any + Send + Sync + RefUnwindSafe {}

impl<T: Any + Send + Sync + RefUnwindSafe> AnnexData for T {}

#[derive(Clone)]
pub(super) struct Annex {
    data: Arc<dyn AnnexData>,
    has_same_slots: bool,
}

/// Leaves data with a graph, in place of any other.
pub fn set_annex(graph: &mut Graph, data: impl AnnexData) {
    graph.annex = Some(Annex {
        data: Arc::new(data),
        has_same_slots: true,
    });
}

/// Leaves data with a graph that speaks of the same [`Slot`]s as the annex that it replaces.
pub fn replace_annex(graph: &mut Graph, data: impl AnnexData) {
    if let Some(annex) = &mut graph.annex {
        annex.data = Arc::new(data);
    }
}

/// Gives a graph that was built anew the annex of the graph that it stems from.
pub fn inherit_annex(graph: &mut Graph, origin: &Graph) {
    graph.annex = origin.annex.clone().map(|annex| Annex {
        has_same_slots: false,
        ..annex
    });
}

/// A graph's annex, and whether the items that have survived since are still in their [`Slot`]s.
pub fn annex<T: AnnexData>(graph: &Graph) -> Option<(&T, bool)> {
    let annex = graph.annex.as_ref()?;
    let data: &dyn Any = &*annex.data;
    Some((data.downcast_ref()?, annex.has_same_slots))
}

/// The place of an item in its graph's storage: a small number, which suits an index.
pub trait Slot: Copy {
    /// That number.
    fn slot(self) -> usize;
}

impl Slot for NodeId {
    #[inline]
    fn slot(self) -> usize {
        self.0.bits() as usize / Handle::STRIDE
    }
}

impl Slot for EdgeId {
    #[inline]
    fn slot(self) -> usize {
        self.0.bits() as usize / Handle::STRIDE
    }
}

/// Each node with its id and its word, in the order of [`Graph::nodes`]. No label is copied.
pub fn stored_nodes(graph: &Graph) -> impl Iterator<Item = (NodeId, Name<'_>, Word)> {
    let nodes = graph.host.store.items().filter(|(_, word)| word.is_node());
    nodes.filter_map(|(node, word)| Some((NodeId(node), graph.host.name(node)?, word)))
}

/// Each edge with its ends and its word, in the order of [`Graph::edges`].
pub fn stored_edges(graph: &Graph) -> impl Iterator<Item = (EdgeId, [NodeId; 2], Word)> {
    let store = &graph.host.store;
    let edges = store.items().filter(|(_, word)| word.is_edge());
    edges.map(|(edge, word)| (EdgeId(edge), store.ends(edge).map(NodeId), word))
}

/// The id and the word of a node, if the graph has it.
pub fn stored_node(graph: &Graph, node: NodeId) -> Option<(Name<'_>, Word)> {
    let word = Some(graph.host.store.word(node.0)).filter(|word| word.is_node())?;
    Some((graph.host.name(node.0)?, word))
}

/// Where a node is drawn.
pub fn position_of(graph: &Graph, node: NodeId) -> Option<(f64, f64)> {
    graph.host.position(node.0)
}
