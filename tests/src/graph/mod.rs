//! A host graph as two vectors, which shares no code with the product's.

mod isomorphism;
mod reader;

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

pub use gp2_syntax::Mark;

/// One element of a list.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    /// An integer.
    Int(i64),
    /// A string.
    String(String),
}

/// A list and a mark, which is never [`Mark::Any`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct HostLabel {
    /// The atoms.
    pub list: Vec<Atom>,
    /// The mark.
    pub mark: Mark,
}

/// A node, known by its place in [`Graph::nodes`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    /// Its label.
    pub label: HostLabel,
    /// Whether it is a root.
    pub root: bool,
}

/// An edge, known by its place in [`Graph::edges`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// The node it leaves.
    pub source: usize,
    /// The node it enters.
    pub target: usize,
    /// Its label.
    pub label: HostLabel,
}

/// A host graph. It is read with [`str::parse`] and written with [`Display`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    /// The nodes.
    pub nodes: Vec<Node>,
    /// The edges.
    pub edges: Vec<Edge>,
}

/// The marks that are written after `#`.
const MARK_NAMES: [(Mark, &str); 6] = [
    (Mark::Red, "red"),
    (Mark::Green, "green"),
    (Mark::Blue, "blue"),
    (Mark::Grey, "grey"),
    (Mark::Dashed, "dashed"),
    (Mark::Any, "any"),
];

impl Graph {
    /// Adds a node that is not a root, and returns its place.
    pub fn add_node(&mut self, label: HostLabel) -> usize {
        self.nodes.push(Node { label, root: false });
        self.nodes.len() - 1
    }

    /// Adds an edge.
    pub fn add_edge(&mut self, source: usize, target: usize, label: HostLabel) {
        self.edges.push(Edge {
            source,
            target,
            label,
        });
    }

    /// Removes a run of nodes with their edges. The nodes after them move down.
    pub(crate) fn remove_nodes(&mut self, nodes: Range<usize>) {
        self.nodes.drain(nodes.clone());
        self.edges
            .retain(|edge| !nodes.contains(&edge.source) && !nodes.contains(&edge.target));
        for end in self
            .edges
            .iter_mut()
            .flat_map(|edge| [&mut edge.source, &mut edge.target])
        {
            if *end >= nodes.end {
                *end -= nodes.len();
            }
        }
    }

    /// The edges that touch `node`, with their places.
    pub(crate) fn incident(&self, node: usize) -> impl Iterator<Item = (usize, &Edge)> {
        let edges = self.edges.iter().enumerate();
        edges.filter(move |(_, edge)| edge.source == node || edge.target == node)
    }
}

/// A label's text, from that of its items.
pub(crate) fn label_text(items: &[impl Display], mark: Mark) -> String {
    let items: Vec<_> = items.iter().map(ToString::to_string).collect();
    let list = if items.is_empty() {
        "empty".to_owned()
    } else {
        items.join(" : ")
    };
    match MARK_NAMES.iter().find(|(named, _)| *named == mark) {
        Some((_, name)) => format!("{list} # {name}"),
        None => list,
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => write!(f, "{value}"),
            Self::String(text) => write!(f, "\"{text}\""),
        }
    }
}

impl Display for HostLabel {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&label_text(&self.list, self.mark))
    }
}

impl Display for Graph {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("[ ")?;
        for (id, Node { label, root }) in self.nodes.iter().enumerate() {
            write!(f, "({id}{}, {label}) ", if *root { "(R)" } else { "" })?;
        }
        f.write_str("| ")?;
        for (id, edge) in self.edges.iter().enumerate() {
            write!(
                f,
                "({id}, {}, {}, {}) ",
                edge.source, edge.target, edge.label
            )?;
        }
        f.write_str("]")
    }
}
