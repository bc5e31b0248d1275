//! The graph, and the ways to build it and to look things up in it.

use std::ops::Range;

use anyhow::{Context, Result};

use crate::{HostLabel, List, Mark};

/// A node, known by its place in [`Graph::nodes`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// Its label.
    pub label: HostLabel,
    /// Whether it is a root.
    pub root: bool,
}

/// An edge, known by its place in [`Graph::edges`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The node it leaves.
    pub source: usize,
    /// The node it enters.
    pub target: usize,
    /// Its label.
    pub label: HostLabel,
}

// The benchmark holds tens of millions of them.
const _: () = assert!(size_of::<Node>() <= 40 && size_of::<Edge>() <= 48);

/// A host graph. It is read with [`str::parse`], and written with `{}` or `{:#}`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    /// The nodes.
    pub nodes: Vec<Node>,
    /// The edges.
    pub edges: Vec<Edge>,
}

impl Graph {
    /// Unmarked nodes without edges.
    pub fn of_nodes(lists: impl IntoIterator<Item = List>) -> Self {
        let mut graph = Self::default();
        for list in lists {
            graph.add_node(list);
        }
        graph
    }

    /// So many nodes, and edges from each source to its target.
    pub fn unlabelled(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut graph = Self::of_nodes(vec![List::EMPTY; nodes]);
        for (source, target) in edges {
            graph.add_edge(source, target, List::EMPTY);
        }
        graph
    }

    /// Nodes with an edge from each to the next.
    pub fn path(lists: impl IntoIterator<Item = List>) -> Self {
        let mut graph = Self::of_nodes(lists);
        for node in 1..graph.nodes.len() {
            graph.add_edge(node - 1, node, List::EMPTY);
        }
        graph
    }

    /// These nodes, in this order, and the edges between them.
    pub fn induced(&self, nodes: &[usize]) -> Self {
        let mut places = vec![None; self.nodes.len()];
        for (place, &node) in nodes.iter().enumerate() {
            places[node] = Some(place);
        }
        let moved = |edge: &Edge| {
            let (source, target) = places[edge.source].zip(places[edge.target])?;
            Some(Edge {
                source,
                target,
                ..edge.clone()
            })
        };
        Self {
            nodes: nodes.iter().map(|&node| self.nodes[node].clone()).collect(),
            edges: self.edges.iter().filter_map(moved).collect(),
        }
    }

    /// The number of nodes and edges.
    pub fn items(&self) -> usize {
        self.nodes.len() + self.edges.len()
    }

    /// Adds a node that is not a root, and returns its place.
    pub fn add_node(&mut self, label: impl Into<HostLabel>) -> usize {
        let label = label.into();
        self.nodes.push(Node { label, root: false });
        self.nodes.len() - 1
    }

    /// Adds a root, and returns its place.
    pub fn add_root(&mut self, list: List, mark: Mark) -> usize {
        let node = self.add_node(list.marked(mark));
        self.nodes[node].root = true;
        node
    }

    /// Adds an edge.
    pub fn add_edge(&mut self, source: usize, target: usize, label: impl Into<HostLabel>) {
        self.edges.push(Edge {
            source,
            target,
            label: label.into(),
        });
    }

    /// Removes a run of nodes with their edges. The nodes after them move down.
    pub fn remove_nodes(&mut self, nodes: Range<usize>) {
        self.nodes.drain(nodes.clone());
        self.edges
            .retain(|edge| !nodes.contains(&edge.source) && !nodes.contains(&edge.target));
        let edges = self.edges.iter_mut();
        for end in edges.flat_map(|edge| [&mut edge.source, &mut edge.target]) {
            if *end >= nodes.end {
                *end -= nodes.len();
            }
        }
    }

    /// The edges that touch `node`, with their places.
    pub fn incident(&self, node: usize) -> impl Iterator<Item = (usize, &Edge)> {
        let edges = self.edges.iter().enumerate();
        edges.filter(move |(_, edge)| edge.source == node || edge.target == node)
    }

    /// The first node with this mark.
    pub fn marked(&self, mark: Mark) -> Result<usize> {
        let node = self.nodes.iter().position(|node| node.label.mark == mark);
        node.with_context(|| format!("no node is {mark:?}"))
    }

    /// The nodes whose list begins with this string.
    pub fn tagged(&self, tag: &str) -> Vec<usize> {
        let has_tag = |&node: &usize| self.nodes[node].label.list.tag() == Some(tag);
        (0..self.nodes.len()).filter(has_tag).collect()
    }

    /// The first node whose list begins with this string.
    pub fn first_tagged(&self, tag: &str) -> Result<usize> {
        let node = self.tagged(tag).first().copied();
        node.with_context(|| format!("there is no {tag}"))
    }

    /// The source and target of each edge whose list begins with this string.
    pub fn tagged_arcs(&self, tag: &str) -> impl Iterator<Item = (usize, usize)> {
        let edges = self
            .edges
            .iter()
            .filter(move |edge| edge.label.list.tag() == Some(tag));
        edges.map(|edge| (edge.source, edge.target))
    }

    /// Puts the edges in the order of their integers.
    pub fn sort_edges_by_weight(&mut self) {
        self.edges.sort_by_key(|edge| edge.label.list.int().ok());
    }

    /// Gives every node this mark.
    pub fn mark_nodes(&mut self, mark: Mark) {
        for node in &mut self.nodes {
            node.label.mark = mark;
        }
    }

    /// Gives every edge this mark.
    pub fn mark_edges(&mut self, mark: Mark) {
        for edge in &mut self.edges {
            edge.label.mark = mark;
        }
    }

    /// For each node, the number of edges that enter it.
    pub fn indegrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.nodes.len()];
        for edge in &self.edges {
            degrees[edge.target] += 1;
        }
        degrees
    }
}
