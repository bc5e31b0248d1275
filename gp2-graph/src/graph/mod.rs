//! A host graph, and looking at it.

pub(crate) mod annex;
mod edit;
pub(crate) mod text;

use std::{fmt, io};

use gp2_rt::{Direction, Handle, Word, memory};

use self::annex::Annex;
pub use self::edit::{add_edge_words, add_word, edge_word, set_node_word, with_reversed_edges};
use crate::label::label_of;
use crate::{Diagnostic, Error, Label};

/// A directed graph with labelled nodes and edges. `Display` and `FromStr` use GP 2's syntax.
///
/// ```
/// use gp2_jit::{Graph, Label};
///
/// let mut graph = Graph::new();
/// let a = graph.add_node(Some("a"), &"1 # red".parse()?)?;
/// let b = graph.add_node(Some("b"), &Label::default())?;
/// graph.add_edge(a, b, &"5".parse()?)?;
/// graph.set_root(a, true)?;
/// assert_eq!(graph.to_string(), "[ (a(R), 1 # red)\n  (b, empty) |\n  (0, a, b, 5) ]\n");
/// # Ok::<(), gp2_jit::Error>(())
/// ```
pub struct Graph {
    pub(crate) host: Box<gp2_rt::Graph>,
    warning: Option<Diagnostic>,
    annex: Option<Annex>,
}

/// Names a node of one graph. Once the node is removed, it may come to name another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(Handle);

/// Names an edge of one graph. Once the edge is removed, it may come to name another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId(Handle);

/// A copy of a node.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// How code refers to it.
    pub id: NodeId,
    /// Its id in the text of the graph.
    pub name: String,
    /// Its list and mark.
    pub label: Label,
    /// Whether it is a root.
    pub root: bool,
    /// Where a graphical editor put it.
    pub position: Option<(f64, f64)>,
}

/// A copy of an edge.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// How code refers to it.
    pub id: EdgeId,
    /// The node it leaves.
    pub source: NodeId,
    /// The node it enters.
    pub target: NodeId,
    /// Its list and mark.
    pub label: Label,
}

impl Graph {
    /// A graph without nodes.
    pub fn new() -> Self {
        Self::of(gp2_rt::Graph::new().expect("an empty graph takes a few hundred bytes"))
    }

    fn of(host: gp2_rt::Graph) -> Self {
        Self {
            host: Box::new(host),
            warning: None,
            annex: None,
        }
    }

    /// A copy, in which each [`NodeId`] and [`EdgeId`] names the same item.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self {
            annex: self.annex.clone(),
            ..Self::of(self.host.try_clone()?)
        })
    }

    /// How many nodes it has.
    pub fn node_count(&self) -> usize {
        self.host.store.node_count()
    }

    /// How many edges it has.
    pub fn edge_count(&self) -> usize {
        self.host.store.edge_count()
    }

    /// The node with this id, if there is one.
    pub fn node(&self, id: NodeId) -> Option<Node> {
        let word = Some(self.host.store.word(id.0)).filter(|word| word.is_node())?;
        Some(Node {
            id,
            name: self.host.name(id.0)?.to_string(),
            label: label_of(word, &self.host),
            root: word.is_root(),
            position: self.host.position(id.0),
        })
    }

    /// The node that has this id in the text of the graph, if any has.
    ///
    /// The first call after a read, a run or an undo may take linear time, and later ones take
    /// constant time.
    pub fn node_named(&self, name: &str) -> Option<NodeId> {
        self.host.find(name).map(NodeId)
    }

    /// The edge with this id, if there is one.
    pub fn edge(&self, id: EdgeId) -> Option<Edge> {
        let word = Some(self.host.store.word(id.0)).filter(|word| word.is_edge())?;
        let [source, target] = self.host.store.ends(id.0).map(NodeId);
        Some(Edge {
            id,
            source,
            target,
            label: label_of(word, &self.host),
        })
    }

    /// The nodes, in the order in which they are written.
    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        let items = self.host.store.items();
        items.filter_map(|(item, _)| self.node(NodeId(item)))
    }

    /// The edges, in the order in which they are written.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        let items = self.host.store.items();
        items.filter_map(|(item, _)| self.edge(EdgeId(item)))
    }

    /// The edges that leave a node, in no set order. A node that is not in the graph has none.
    pub fn edges_from(&self, node: NodeId) -> impl Iterator<Item = Edge> {
        self.edges_at(node, Direction::Out)
    }

    /// The edges that enter a node, in no set order. A node that is not in the graph has none.
    pub fn edges_to(&self, node: NodeId) -> impl Iterator<Item = Edge> {
        self.edges_at(node, Direction::In)
    }

    fn edges_at(&self, node: NodeId, direction: Direction) -> impl Iterator<Item = Edge> {
        let store = &self.host.store;
        let live = store.word(node.0).is_node().then_some(node.0);
        let edges = (live.into_iter()).flat_map(move |node| store.edges_at(node, direction));
        edges.filter_map(|edge| self.edge(EdgeId(edge)))
    }
}

impl Default for Graph {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph")
            .field("nodes", &self.node_count())
            .field("edges", &self.edge_count())
            .finish()
    }
}

/// The way from a [`Graph`] to how it is stored.
pub trait Stored {
    /// Its storage.
    fn host(&self) -> &gp2_rt::Graph;
    /// The same, to be changed.
    fn host_mut(&mut self) -> &mut gp2_rt::Graph;
}

impl Stored for Graph {
    #[inline]
    fn host(&self) -> &gp2_rt::Graph {
        &self.host
    }

    #[inline]
    fn host_mut(&mut self) -> &mut gp2_rt::Graph {
        &mut self.host
    }
}

/// Fails unless each label can be copied out of a graph and turned into text. Labels share their
/// parts, so one can be far larger than its graph.
pub fn check_labels_fit(graph: &Graph) -> io::Result<()> {
    /// A writer holds a label as atoms, as their texts, and as one text before and after escaping.
    const COPIES: usize = 4;
    let bytes = |(_, word): (_, Word)| graph.host.labels.copy_bytes(word.label());
    let most = graph.host.store.items().map(bytes).max().unwrap_or(0);
    match most > memory::NEGLIGIBLE && most > memory::available() / COPIES {
        true => Err(gp2_rt::label_too_large()),
        false => Ok(()),
    }
}
