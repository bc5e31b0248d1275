//! A host graph: reading, building, inspecting and writing it.

use std::fmt;
use std::io::{self, Read, Write};
use std::path::Path;
use std::str::FromStr;

use gp2_rt::{Direction, Handle, LoadError, Loaded, NameError, Word};

use crate::{Atom, Diagnostic, Error, Label, Mark};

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
}

/// Names a node of one graph. After a run has deleted the node, it may name another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(Handle);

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
        let (host, warning) = (Box::new(host), None);
        Self { host, warning }
    }

    fn loaded(path: &Path, loaded: Result<Loaded, LoadError>) -> Result<Self, Error> {
        let Loaded { graph, warning } = loaded.map_err(|error| Error::loading(path, error))?;
        let warn = |place| Diagnostic::in_host(&path.to_string_lossy(), place, false);
        Ok(Self {
            warning: warning.map(warn),
            ..Self::of(graph)
        })
    }

    /// Reads a file of GP 2 text, through a memory map and on several cores where it can.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::loaded(path.as_ref(), gp2_rt::load_file(path.as_ref()))
    }

    /// Reads a stream of GP 2 text, which messages call `name`.
    pub fn read_from(name: &str, reader: impl Read) -> Result<Self, Error> {
        Self::loaded(name.as_ref(), gp2_rt::load_stream(reader))
    }

    /// What was doubtful in the text that it was read from.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.warning.as_slice()
    }

    /// Writes it as GP 2 text, in large blocks, so `out` needs no buffer.
    pub fn write(&self, out: impl Write + Send) -> io::Result<()> {
        self.host.write(out)
    }

    /// A copy, in which each [`NodeId`] names the same node.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self::of(self.host.try_clone()?))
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
            label: Label::of(word, &self.host),
            root: word.is_root(),
            position: self.host.position(id.0),
        })
    }

    /// The nodes, in the order in which they are written.
    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        let items = self.host.store.items();
        items.filter_map(|(item, _)| self.node(NodeId(item)))
    }

    /// The edges, in the order in which they are written.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        let store = &self.host.store;
        let edges = store.items().filter(|(_, word)| word.is_edge());
        edges.map(|(edge, word)| Edge {
            source: NodeId(store.end(edge, Direction::Out)),
            target: NodeId(store.end(edge, Direction::In)),
            label: Label::of(word, &self.host),
        })
    }

    /// Adds a node. Its `name` is a number or starts with a small letter; without one it gets an
    /// unused number.
    pub fn add_node(&mut self, name: Option<&str>, label: &Label) -> Result<NodeId, Error> {
        if label.mark == Mark::Dashed {
            return Err(Error::Usage("only an edge can be dashed".to_owned()));
        }
        let word = Word::node(self.intern(label)?, label.mark, false);
        match self.host.add_node(name, word) {
            Ok(node) => Ok(NodeId(node)),
            Err(NameError::Exhausted(exhausted)) => Err(exhausted.into()),
            Err(fault) => {
                let name = name.unwrap_or_default();
                Err(Error::Usage(format!(
                    "a node cannot be called `{name}`: {fault}"
                )))
            }
        }
    }

    /// Adds an edge.
    pub fn add_edge(&mut self, source: NodeId, target: NodeId, label: &Label) -> Result<(), Error> {
        let ends = [self.handle(source)?, self.handle(target)?];
        let word = Word::edge(self.intern(label)?, label.mark);
        self.host.add_edge(ends, word)?;
        Ok(())
    }

    /// Makes a node a root, or a plain node.
    pub fn set_root(&mut self, node: NodeId, root: bool) -> Result<(), Error> {
        self.host.set_root(self.handle(node)?, root);
        Ok(())
    }

    /// Says where a node is drawn. This has no effect on a run.
    pub fn set_position(&mut self, node: NodeId, x: f64, y: f64) -> Result<(), Error> {
        self.host.set_position(self.handle(node)?, (x, y));
        Ok(())
    }

    fn handle(&self, node: NodeId) -> Result<Handle, Error> {
        match self.host.store.word(node.0).is_node() {
            true => Ok(node.0),
            false => Err(Error::Usage("the node is not in this graph".to_owned())),
        }
    }

    fn intern(&mut self, label: &Label) -> Result<gp2_rt::Label, Error> {
        let is_unwritable =
            |atom: &Atom| matches!(atom, Atom::String(text) if text.contains(['"', '\n', '\r']));
        if label.list.iter().any(is_unwritable) {
            let message = "a string can hold neither `\"` nor the end of a line";
            return Err(Error::Usage(message.to_owned()));
        }
        Ok(self.host.labels.list(&label.list)?)
    }
}

impl Default for Graph {
    fn default() -> Self {
        Self::new()
    }
}

impl FromStr for Graph {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::loaded("<host>".as_ref(), gp2_rt::load_text(text.as_bytes()))
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write(&mut text).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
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
