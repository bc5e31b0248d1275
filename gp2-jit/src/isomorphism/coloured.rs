//! A graph with nothing left in it but what isomorphism must preserve.

use gp2_rt::{Handle, Word};

/// A list, a mark and whether a node is a root. See [`super::palette`].
pub(crate) type Colour = u64;

/// An edge between two numbered nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub(crate) source: u32,
    pub(crate) target: u32,
    pub(crate) colour: Colour,
}

impl Edge {
    #[inline]
    pub(crate) fn sort_key(&self) -> u128 {
        u128::from(self.source) << 96 | u128::from(self.target) << 64 | u128::from(self.colour)
    }
}

/// Whether any two of these sorted edges are equal.
pub(crate) fn has_parallel_edges(edges: &[Edge]) -> bool {
    edges.array_windows().any(|[one, next]| one == next)
}

/// A graph whose nodes are numbered from zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Coloured {
    pub(crate) nodes: Vec<Colour>,
    pub(crate) edges: Vec<Edge>,
}

/// A [`Coloured`] copy of a host graph, which knows where its nodes came from.
#[derive(Default)]
pub(crate) struct Snapshot {
    pub(crate) graph: Coloured,
    /// The handle of each node.
    pub(crate) handles: Vec<Handle>,
    /// The number of the node in each slot.
    numbers: Vec<u32>,
}

impl Snapshot {
    /// Copies the nodes of a host alone, in the order of their slots.
    #[inline]
    pub(crate) fn take_nodes<E>(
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
    pub(crate) fn take<E>(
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
