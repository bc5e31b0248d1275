//! A plain host graph for checking results. It shares no code with the product.

use std::hash::{DefaultHasher, Hash, Hasher};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum List {
    #[default]
    Empty,
    Int(i64),
    /// A hash of the text, as these lists are only ever compared.
    Other(u64),
}

impl List {
    /// Space outside strings makes no difference.
    pub(super) fn from_text(text: &str) -> Self {
        let text = text.trim_ascii();
        if text == "empty" {
            return Self::Empty;
        }
        if let Ok(value) = text.parse() {
            return Self::Int(value);
        }
        let mut hasher = DefaultHasher::new();
        let mut in_string = false;
        for byte in text.bytes() {
            in_string ^= byte == b'"';
            if in_string || !byte.is_ascii_whitespace() {
                byte.hash(&mut hasher);
            }
        }
        Self::Other(hasher.finish())
    }

    pub(super) fn int(self) -> Option<i64> {
        match self {
            Self::Int(value) => Some(value),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mark {
    #[default]
    Unmarked,
    Red,
    Green,
    Blue,
    Grey,
    Dashed,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub(super) list: List,
    pub(super) mark: Mark,
    pub(super) root: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) source: u32,
    pub(super) target: u32,
    pub(super) list: List,
    pub(super) mark: Mark,
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
}

impl Graph {
    pub(super) fn items(&self) -> usize {
        self.nodes.len() + self.edges.len()
    }

    pub(super) fn add_node(&mut self, list: List) -> u32 {
        self.nodes.push(Node {
            list,
            ..Node::default()
        });
        self.nodes.len() as u32 - 1
    }

    pub(super) fn add_edge(&mut self, source: u32, target: u32, list: List) {
        self.edges.push(Edge {
            source,
            target,
            list,
            mark: Mark::Unmarked,
        });
    }

    pub(super) fn indegrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.nodes.len()];
        for edge in &self.edges {
            degrees[edge.target as usize] += 1;
        }
        degrees
    }

    /// Sorts the edges by source, and tells where each node's are.
    pub(super) fn group_by_source(&mut self) -> Outgoing {
        self.edges.sort_by_key(|edge| edge.source);
        let mut starts = vec![0; self.nodes.len() + 1];
        for edge in &self.edges {
            starts[edge.source as usize + 1] += 1;
        }
        for node in 0..self.nodes.len() {
            starts[node + 1] += starts[node];
        }
        Outgoing { starts }
    }
}

/// Stays valid while edges are only added to the graph, and knows nothing of the added ones.
pub(super) struct Outgoing {
    starts: Vec<usize>,
}

impl Outgoing {
    pub(super) fn of<'a>(&self, node: usize, edges: &'a [Edge]) -> &'a [Edge] {
        &edges[self.starts[node]..self.starts[node + 1]]
    }
}
