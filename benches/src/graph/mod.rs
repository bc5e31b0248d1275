//! A plain host graph, for making hosts and checking results. It shares no code with the product.

mod adjacency;
mod links;
mod list;
mod parse;
mod paths;
mod sets;
mod write;

use anyhow::{Context, Result};

pub(crate) use list::{List, list};
pub(crate) use sets::Sets;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Mark {
    #[default]
    Unmarked,
    Red,
    Green,
    Blue,
    Grey,
    Dashed,
}

#[derive(Clone, Default)]
pub(crate) struct Node {
    pub(crate) list: List,
    pub(crate) mark: Mark,
    pub(crate) root: bool,
}

#[derive(Clone)]
pub(crate) struct Edge {
    pub(crate) source: usize,
    pub(crate) target: usize,
    pub(crate) list: List,
    pub(crate) mark: Mark,
}

#[derive(Clone, Default)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge>,
}

impl Graph {
    pub(crate) fn of_nodes(lists: impl IntoIterator<Item = List>) -> Self {
        let mut graph = Self::default();
        for list in lists {
            graph.add_node(list);
        }
        graph
    }

    pub(crate) fn unlabelled(
        nodes: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Self {
        let mut graph = Self::of_nodes(vec![List::Empty; nodes]);
        for (source, target) in edges {
            graph.add_edge(source, target, List::Empty);
        }
        graph
    }

    /// Nodes with an edge from each to the next.
    pub(crate) fn path(lists: impl IntoIterator<Item = List>) -> Self {
        let mut graph = Self::of_nodes(lists);
        for node in 1..graph.nodes.len() {
            graph.add_edge(node - 1, node, List::Empty);
        }
        graph
    }

    /// These nodes, in this order, and the edges between them.
    pub(crate) fn induced(&self, nodes: &[usize]) -> Self {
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

    pub(crate) fn items(&self) -> usize {
        self.nodes.len() + self.edges.len()
    }

    pub(crate) fn add_node(&mut self, list: List) -> usize {
        self.add_marked_node(list, Mark::Unmarked)
    }

    pub(crate) fn add_marked_node(&mut self, list: List, mark: Mark) -> usize {
        let root = false;
        self.nodes.push(Node { list, mark, root });
        self.nodes.len() - 1
    }

    pub(crate) fn add_root(&mut self, list: List, mark: Mark) -> usize {
        let node = self.add_marked_node(list, mark);
        self.nodes[node].root = true;
        node
    }

    pub(crate) fn add_edge(&mut self, source: usize, target: usize, list: List) -> &mut Edge {
        self.edges.push_mut(Edge {
            source,
            target,
            list,
            mark: Mark::Unmarked,
        })
    }

    /// The first node with this mark.
    pub(crate) fn marked(&self, mark: Mark) -> Result<usize> {
        let node = self.nodes.iter().position(|node| node.mark == mark);
        node.with_context(|| format!("no node is {mark:?}"))
    }

    /// The nodes whose list begins with this string.
    pub(crate) fn tagged(&self, tag: &str) -> Vec<usize> {
        let has_tag = |&node: &usize| self.nodes[node].list.tag() == Some(tag);
        (0..self.nodes.len()).filter(has_tag).collect()
    }

    pub(crate) fn first_tagged(&self, tag: &str) -> Result<usize> {
        let node = self.tagged(tag).first().copied();
        node.with_context(|| format!("there is no {tag}"))
    }

    /// The source and target of each edge whose list begins with this string.
    pub(crate) fn tagged_arcs(&self, tag: &str) -> impl Iterator<Item = (usize, usize)> {
        let edges = self
            .edges
            .iter()
            .filter(move |edge| edge.list.tag() == Some(tag));
        edges.map(|edge| (edge.source, edge.target))
    }

    pub(crate) fn sort_edges_by_weight(&mut self) {
        self.edges.sort_by_key(|edge| edge.list.int().ok());
    }

    pub(crate) fn mark_nodes(&mut self, mark: Mark) {
        self.nodes.iter_mut().for_each(|node| node.mark = mark);
    }

    pub(crate) fn mark_edges(&mut self, mark: Mark) {
        self.edges.iter_mut().for_each(|edge| edge.mark = mark);
    }

    pub(crate) fn indegrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.nodes.len()];
        for edge in &self.edges {
            degrees[edge.target] += 1;
        }
        degrees
    }
}
