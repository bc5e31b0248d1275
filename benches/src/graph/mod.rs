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
