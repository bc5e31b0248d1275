//! Canonical forms of graphs that differ only in the colours of their nodes.
//!
//! Any isomorphism between two of them is an automorphism of their common *skeleton*, which is the
//! graph without those colours. If there are few, as for a path, a ring or a grid, then the form is
//! the least list of colours that one of them gives.

use super::arcs::Arcs;
use super::coloured::{Colour, Coloured, Edge, has_parallel_edges};
use super::partition::Partition;
use crate::budget::Budget;

/// With more automorphisms than this, the general way is faster.
const MOST_AUTOMORPHISMS: usize = 128;
/// How many nodes and edges may be handled to find them.
const MOST_WORK: usize = 1 << 22;

pub struct Skeleton {
    /// Sorted.
    pub edges: Vec<Edge>,
    pub has_parallel_edges: bool,
    /// Every automorphism, as the node that it puts at each place.
    automorphisms: Vec<Vec<u32>>,
}

impl Skeleton {
    /// That of a graph, in the graph's own numbering, unless it may have many automorphisms or a
    /// limit is reached.
    pub fn of(graph: &Coloured, budget: &Budget) -> Option<Self> {
        let (mut arcs, mut partition) = (Arcs::default(), Partition::default());
        arcs.fill(graph);
        partition.reset((0..graph.nodes.len() as u32).map(|node| (node, node == 0)));
        partition.refine(&arcs, budget).ok()?;
        let size = 1 + graph.nodes.len() + graph.edges.len();
        let (mut orders, mut choices) =
            (Vec::new(), (MOST_WORK / size).min(2 * MOST_AUTOMORPHISMS));
        every_order(&arcs, &mut partition, &mut choices, &mut orders)?;

        let edges = sorted_edges(graph, |node| node);
        let first = orders.first()?;
        let mut automorphisms = Vec::new();
        for order in &orders {
            let mut image = vec![0; order.len()];
            (first.iter().zip(order)).for_each(|(&from, &to)| image[from as usize] = to);
            if sorted_edges(graph, |node| image[node as usize]) == edges {
                automorphisms.push(image);
            }
        }
        (automorphisms.len() <= MOST_AUTOMORPHISMS).then_some(Self {
            has_parallel_edges: has_parallel_edges(&edges),
            edges,
            automorphisms,
        })
    }

    /// The canonical order of the nodes, if they have these colours. It leaves the edges as they are.
    #[inline]
    pub fn order(&self, colours: &[Colour]) -> &[u32] {
        let colour = |&node: &u32| colours[node as usize];
        let orders = self.automorphisms.iter();
        let least = orders.min_by(|a, b| a.iter().map(colour).cmp(b.iter().map(colour)));
        least.expect("the identity is an automorphism")
    }
}

fn sorted_edges(graph: &Coloured, image: impl Fn(u32) -> u32) -> Vec<Edge> {
    let mut edges = graph.edges.clone();
    for edge in &mut edges {
        (edge.source, edge.target) = (image(edge.source), image(edge.target));
    }
    edges.sort_unstable_by_key(Edge::sort_key);
    edges
}

/// Lists the leaves of a [search](super::search) that leaves nothing out, so that each automorphism
/// takes the first to one of them. Gives up when it has used all its `choices`.
fn every_order(
    graph: &Arcs,
    partition: &mut Partition,
    choices: &mut usize,
    orders: &mut Vec<Vec<u32>>,
) -> Option<()> {
    let Some(cell) = partition.shared_cells().next() else {
        orders.push(partition.order().to_vec());
        return Some(());
    };
    let (nodes, cell_count) = (partition.members(cell).to_vec(), partition.cell_count());
    *choices = choices.checked_sub(nodes.len())?;
    for node in nodes {
        partition.individualise(graph, node, |_| true);
        every_order(graph, partition, choices, orders)?;
        partition.merge_back_to(cell_count);
    }
    Some(())
}
