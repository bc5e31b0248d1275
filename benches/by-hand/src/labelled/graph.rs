//! A labelled graph in two flat arrays, with a list of edges in each direction at every node.

use std::iter;
use std::mem::replace;

use crate::text::Mark;

/// Ends an edge list: no edge has this index.
const NO_EDGE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// The first atom of the label.
    pub(super) value: u64,
    /// The second, where a round adds up what the neighbours send.
    pub(super) sum: u64,
    /// How many of the two the label has.
    pub(super) atoms: u8,
    pub(super) mark: Mark,
    first_out: u32,
    first_in: u32,
}

impl Node {
    pub(super) const EMPTY: Self = Self {
        value: 0,
        sum: 0,
        atoms: 0,
        mark: Mark::Unmarked,
        first_out: NO_EDGE,
        first_in: NO_EDGE,
    };

    pub(super) fn relabel(&mut self, value: u64, mark: Mark) {
        (self.value, self.atoms, self.mark) = (value, 1, mark);
    }

    #[inline(always)]
    pub(super) fn steps_forward(self, edges: &[Edge]) -> impl Iterator<Item = Step> {
        steps(edges, self.first_out, |edge| (edge.target, edge.next_out))
    }

    #[inline(always)]
    pub(super) fn steps_backward(self, edges: &[Edge]) -> impl Iterator<Item = Step> {
        steps(edges, self.first_in, |edge| (edge.source, edge.next_in))
    }

    /// Along and against the edges. This is fastest with `for_each`, which makes it two plain loops.
    #[inline(always)]
    pub(super) fn steps_around(self, edges: &[Edge]) -> impl Iterator<Item = Step> {
        self.steps_forward(edges).chain(self.steps_backward(edges))
    }
}

pub(super) struct Edge {
    pub(super) source: u32,
    pub(super) target: u32,
    pub(super) weight: u32,
    pub(super) is_weighted: bool,
    pub(super) mark: Mark,
    next_out: u32,
    next_in: u32,
}

/// An edge, and the node at its far end.
pub(super) struct Step {
    pub(super) edge: u32,
    pub(super) weight: u32,
    pub(super) node: usize,
}

/// Walks one list. `follow` gives the far end of an edge, and the next edge.
#[inline(always)]
fn steps(
    edges: &[Edge],
    mut next: u32,
    follow: impl Fn(&Edge) -> (u32, u32),
) -> impl Iterator<Item = Step> {
    iter::from_fn(move || {
        let edge = edges.get(next as usize)?;
        let (node, after) = follow(edge);
        Some(Step {
            edge: replace(&mut next, after),
            weight: edge.weight,
            node: node as usize,
        })
    })
}

pub(crate) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
}

impl Graph {
    /// `None` if an end is missing.
    #[inline(always)]
    pub(super) fn add_edge(&mut self, source: u32, target: u32, weight: Option<u32>) -> Option<()> {
        let id = self.edges.len() as u32;
        let next_out = replace(&mut self.nodes.get_mut(source as usize)?.first_out, id);
        let next_in = replace(&mut self.nodes.get_mut(target as usize)?.first_in, id);
        self.edges.push(Edge {
            source,
            target,
            weight: weight.unwrap_or(0),
            is_weighted: weight.is_some(),
            mark: Mark::Unmarked,
            next_out,
            next_in,
        });
        Some(())
    }
}
