//! A graph with nothing left in it but what isomorphism must preserve.

use gp2_rt::{Handle, Word};

use crate::Error;
use crate::budget::Budget;

/// A list, a mark and whether a node is a root. See [`super::palette`].
pub type Colour = u64;

/// An edge between two numbered nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub source: u32,
    pub target: u32,
    pub colour: Colour,
}

impl Edge {
    #[inline]
    pub fn sort_key(&self) -> u128 {
        u128::from(self.source) << 96 | u128::from(self.target) << 64 | u128::from(self.colour)
    }
}

/// Whether any two of these sorted edges are equal.
pub fn has_parallel_edges(edges: &[Edge]) -> bool {
    edges.array_windows().any(|[one, next]| one == next)
}

/// A graph whose nodes are numbered from zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Coloured {
    pub nodes: Vec<Colour>,
    pub edges: Vec<Edge>,
}

impl Coloured {
    /// Looks at the limits between two passes, unless those take next to no time.
    #[inline]
    pub(super) fn check_if_large(&self, budget: &Budget) -> Result<(), Error> {
        match self.is_large() {
            true => budget.check(),
            false => Ok(()),
        }
    }

    #[inline]
    pub(super) fn is_large(&self) -> bool {
        self.nodes.len() + self.edges.len() >= 10_000
    }
}

/// A [`Coloured`] copy of a host graph, which knows where its nodes came from.
#[derive(Default)]
pub struct Snapshot {
    pub graph: Coloured,
    /// The handle of each node.
    pub handles: Vec<Handle>,
    /// The number of the node in each slot.
    numbers: Vec<u32>,
}

impl Snapshot {
    /// Copies the nodes of a host alone, in the order of their slots.
    #[inline]
    pub fn take_nodes<E>(
        &mut self,
        host: &gp2_rt::Graph,
        mut colour_of: impl FnMut(Word) -> Result<Colour, E>,
    ) -> Result<(), E> {
        let count = host.store.node_count();
        self.graph.edges.clear();
        self.graph.nodes.resize(count, 0);
        self.handles.resize(count, Handle::NONE);
        let nodes = host.store.items().filter(|(_, word)| word.is_node());
        for ((colour, handle), (node, word)) in self
            .graph
            .nodes
            .iter_mut()
            .zip(&mut self.handles)
            .zip(nodes)
        {
            (*colour, *handle) = (colour_of(word)?, node);
        }
        Ok(())
    }

    /// Copies a host, in the order of its slots.
    pub fn take<E>(
        &mut self,
        host: &gp2_rt::Graph,
        mut colour_of: impl FnMut(Word) -> Result<Colour, E>,
    ) -> Result<(), E> {
        let slot = |node: Handle| node.bits() / Handle::STRIDE as u32;
        let Coloured { nodes, edges } = &mut self.graph;
        nodes.clear();
        edges.clear();
        self.handles.clear();
        for (item, word) in host.store.items() {
            let colour = colour_of(word)?;
            if word.is_node() {
                nodes.push(colour);
                self.handles.push(item);
            } else {
                let [source, target] = host.store.ends(item).map(slot);
                edges.push(Edge {
                    source,
                    target,
                    colour,
                });
            }
        }
        let slots = self.handles.last().map_or(0, |&last| slot(last) + 1);
        self.numbers.resize(slots as usize, 0);
        for (&node, number) in self.handles.iter().zip(0..) {
            self.numbers[slot(node) as usize] = number;
        }
        for edge in edges {
            edge.source = self.numbers[edge.source as usize];
            edge.target = self.numbers[edge.target as usize];
        }
        Ok(())
    }
}
