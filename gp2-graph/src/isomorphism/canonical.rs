//! The canonical form of a graph: a numbering that makes isomorphic graphs equal.
//!
//! Each node gets a hash of its colour and, while any are tied, of ever more of its surroundings.
//! Sorting by that is enough for most graphs, and the rest go to a [search](super::search). A
//! collision of hashes only leaves more to the search, so the form is exact.

use super::coloured::{Coloured, Edge};
use super::hashing::{Surroundings, scatter};
use super::search::{Search, SearchOptions};
use super::symmetry::Symmetries;
use crate::Error;
use crate::budget::Budget;

/// Each round looks at every edge, so long chains are better left to the search's refinement.
const MOST_ROUNDS: usize = 10;

/// Up to this many nodes, comparing every pair without a branch is faster than sorting.
const FEW: usize = 48;

/// About the most memory that a snapshot of a graph and the search for its form take for each item.
pub const BYTES_PER_ITEM: usize = 128;

/// Finds canonical forms, and keeps its memory from one to the next.
#[derive(Default)]
pub struct Canoniser {
    /// The last canonical form, with its edges sorted.
    pub form: Coloured,
    /// The node of the given graph that each of the form's stands for.
    pub order: Vec<u32>,
    /// For each node, how many come before it.
    ranks: Vec<u32>,
    hashes: Vec<u64>,
    surroundings: Surroundings,
    /// Nodes, each behind what they are sorted by.
    keyed: Vec<(u64, u32)>,
    edge_places: Vec<u32>,
    search: Search,
}

impl Canoniser {
    /// Finds the form of a graph. Returns the automorphisms that it met, if it had to search.
    pub fn canonise(
        &mut self,
        graph: &Coloured,
        options: SearchOptions<'_>,
    ) -> Result<Option<&Symmetries>, Error> {
        let has_ties = !self.rank_by_hashes(graph, options.budget)?;
        if has_ties {
            self.rank_by_search(graph, options)?;
        }
        self.renumber(graph);
        Ok(has_ties.then_some(&self.search.symmetries))
    }

    /// Makes the form of a graph whose canonical order is known.
    #[inline]
    pub fn adopt(&mut self, graph: &Coloured, order: &[u32]) {
        self.ranks.resize(order.len(), 0);
        (order.iter().zip(0..)).for_each(|(&node, rank)| self.ranks[node as usize] = rank);
        self.renumber(graph);
    }

    /// What an edge of the given graph is in its form.
    #[inline]
    pub fn placed(&self, edge: &Edge) -> Edge {
        Edge {
            source: self.ranks[edge.source as usize],
            target: self.ranks[edge.target as usize],
            colour: edge.colour,
        }
    }

    /// Returns whether no two nodes are tied.
    fn rank_by_hashes(&mut self, graph: &Coloured, budget: &Budget) -> Result<bool, Error> {
        self.hashes.clear();
        self.hashes
            .extend(graph.nodes.iter().map(|&it| scatter(it)));
        let mut ties = self.rank();
        if ties > 0 && !graph.edges.is_empty() {
            self.surroundings.prepare(graph);
            for _ in 0..MOST_ROUNDS / 2 {
                graph.check_if_large(budget)?;
                (0..2).for_each(|_| self.surroundings.widen(&mut self.hashes));
                let before = std::mem::replace(&mut ties, self.rank());
                if ties == 0 || ties == before {
                    break;
                }
            }
        }
        Ok(ties == 0)
    }

    /// Ranks the nodes by their hashes, and returns how many pairs are tied.
    fn rank(&mut self) -> u64 {
        let count = self.hashes.len();
        self.ranks.resize(count, 0);
        if count <= FEW {
            let mut keys = [i32::MAX; FEW];
            let halves = keys.iter_mut().zip(&self.hashes);
            halves.for_each(|(key, hash)| *key = (hash >> 32) as i32);
            let groups = keys.as_chunks::<8>().0;
            for (group, ranks) in groups.iter().zip(self.ranks.chunks_mut(8)) {
                let mut below = [0; 8];
                for &other in &keys[..count] {
                    (0..8).for_each(|lane| below[lane] += u32::from(other < group[lane]));
                }
                ranks.copy_from_slice(&below[..ranks.len()]);
            }
        } else {
            self.keyed.clear();
            self.keyed.extend(self.hashes.iter().copied().zip(0..));
            self.keyed.sort_unstable_by_key(|&(hash, _)| hash);
            let mut rank = 0;
            for equal in self.keyed.chunk_by(|a, b| a.0 == b.0) {
                (equal.iter()).for_each(|&(_, node)| self.ranks[node as usize] = rank);
                rank += equal.len() as u32;
            }
        }
        let pairs = (count * count.saturating_sub(1) / 2) as u64;
        pairs - self.ranks.iter().map(|&it| u64::from(it)).sum::<u64>()
    }

    fn rank_by_search(
        &mut self,
        graph: &Coloured,
        options: SearchOptions<'_>,
    ) -> Result<(), Error> {
        let (keyed, search) = (&mut self.keyed, &mut self.search);
        keyed.clear();
        keyed.extend(graph.nodes.iter().copied().zip(0..));
        let key = |&(colour, node): &(u64, u32)| (colour, self.ranks[node as usize]);
        keyed.sort_unstable_by_key(key);
        let begins = |place: usize| place == 0 || key(&keyed[place - 1]) != key(&keyed[place]);
        (search.partition).reset((0..keyed.len()).map(|place| (keyed[place].1, begins(place))));
        graph.check_if_large(options.budget)?;
        search.graph.fill(graph);
        search.partition.refine(&search.graph, options.budget)?;
        search.run(options)?;
        for (&node, rank) in search.order().iter().zip(0..) {
            self.ranks[node as usize] = rank;
        }
        Ok(())
    }

    fn renumber(&mut self, graph: &Coloured) {
        let count = graph.nodes.len();
        self.order.resize(count, 0);
        self.form.nodes.resize(count, 0);
        for ((&rank, &colour), node) in self.ranks.iter().zip(&graph.nodes).zip(0..) {
            (self.order[rank as usize], self.form.nodes[rank as usize]) = (node, colour);
        }
        self.form.edges.clone_from(&graph.edges);
        if !graph.edges.is_empty() {
            self.sort_edges(graph);
        }
    }

    fn sort_edges(&mut self, graph: &Coloured) {
        // Counting puts the edges in the order of their sources, and mostly leaves nothing to sort.
        self.edge_places.clear();
        self.edge_places.resize(graph.nodes.len(), 0);
        for edge in &graph.edges {
            self.edge_places[self.ranks[edge.source as usize] as usize] += 1;
        }
        let (mut total, mut most) = (0, 0);
        for place in &mut self.edge_places {
            most = most.max(*place);
            total += std::mem::replace(place, total);
        }
        for edge in &graph.edges {
            let edge = self.placed(edge);
            let place = &mut self.edge_places[edge.source as usize];
            self.form.edges[*place as usize] = edge;
            *place += 1;
        }
        if most > 1 {
            for leaving in self.form.edges.chunk_by_mut(|a, b| a.source == b.source) {
                leaving.sort_unstable_by_key(Edge::sort_key);
            }
        }
    }
}
