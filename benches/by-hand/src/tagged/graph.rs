//! A graph in two flat arrays that can grow, with a list of edges in each direction at every node.

use std::iter;
use std::mem::replace;

use super::label::Label;

/// Ends an edge list: no edge has this index.
const NO_EDGE: u32 = u32::MAX;

pub(super) struct Node {
    pub(super) label: Label,
    first_out: u32,
    first_in: u32,
}

pub(super) struct Edge {
    pub(super) label: Label,
    pub(super) source: u32,
    pub(super) target: u32,
    next_out: u32,
    next_in: u32,
}

pub(crate) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    pub(super) root: Option<u32>,
}

impl Graph {
    pub(super) fn node_ids(&self) -> std::ops::Range<u32> {
        0..self.nodes.len() as u32
    }

    pub(super) fn label(&self, node: u32) -> &Label {
        &self.nodes[node as usize].label
    }

    pub(super) fn label_mut(&mut self, node: u32) -> &mut Label {
        &mut self.nodes[node as usize].label
    }

    #[inline(always)]
    pub(super) fn add_node(&mut self, label: Label) -> u32 {
        let (first_out, first_in) = (NO_EDGE, NO_EDGE);
        self.nodes.push(Node {
            label,
            first_out,
            first_in,
        });
        self.nodes.len() as u32 - 1
    }

    #[inline(always)]
    pub(super) fn add_edge(&mut self, source: u32, target: u32, label: Label) {
        let id = self.edges.len() as u32;
        let next_out = replace(&mut self.nodes[source as usize].first_out, id);
        let next_in = replace(&mut self.nodes[target as usize].first_in, id);
        self.edges.push(Edge {
            label,
            source,
            target,
            next_out,
            next_in,
        });
    }

    #[inline(always)]
    pub(super) fn edges_from(&self, node: u32) -> impl Iterator<Item = (usize, &Edge)> {
        self.list(self.nodes[node as usize].first_out, |edge| edge.next_out)
    }

    #[inline(always)]
    pub(super) fn edges_to(&self, node: u32) -> impl Iterator<Item = (usize, &Edge)> {
        self.list(self.nodes[node as usize].first_in, |edge| edge.next_in)
    }

    /// Takes an edge off the node's outgoing list, but leaves it in the graph.
    #[inline(always)]
    pub(super) fn take_edge_from(&mut self, node: u32) -> Option<usize> {
        let first = &mut self.nodes[node as usize].first_out;
        let next = self.edges.get(*first as usize)?.next_out;
        Some(replace(first, next) as usize)
    }

    #[inline(always)]
    fn list(
        &self,
        mut next: u32,
        after: impl Fn(&Edge) -> u32,
    ) -> impl Iterator<Item = (usize, &Edge)> {
        iter::from_fn(move || {
            let edge = self.edges.get(next as usize)?;
            Some((replace(&mut next, after(edge)) as usize, edge))
        })
    }
}
