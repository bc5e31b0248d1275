//! The canonical form of a graph: a numbering that makes isomorphic graphs equal.
//!
//! The nodes are sorted by their colours, and ties are broken by a few rounds of hashing each node's
//! neighbours. That is enough for most graphs, and the rest go to a [search](super::search). A
//! collision of hashes only leaves more to the search, so the form is exact.

use super::coloured::{Coloured, Edge};
use super::search::{Abandoned, Search, Wishes};
use super::symmetry::Symmetries;

/// Each round looks at every edge, so long chains are better left to the search's refinement.
const MOST_ROUNDS: usize = 8;

/// Finds canonical forms, and keeps its memory from one to the next.
#[derive(Default)]
pub(crate) struct Canoniser {
    /// The last canonical form, with its edges sorted.
    pub(crate) form: Coloured,
    /// The node of the given graph that each of the form's stands for.
    pub(crate) order: Vec<u32>,
    /// The nodes in order, each with what it was last sorted by.
    keyed: Vec<(u64, u32)>,
    /// For each node, the place of the first that it is tied with.
    ranks: Vec<u32>,
    hashes: Vec<u64>,
    /// The places of nodes that are tied, as ranges.
    ties: Vec<[u32; 2]>,
    earlier_ties: Vec<[u32; 2]>,
    search: Search,
}

/// Scatters the bits of two numbers.
#[inline]
pub(super) fn mix(first: u64, second: u64) -> u64 {
    let [first, second] = [
        first ^ 0x243f_6a88_85a3_08d3,
        second ^ 0x1319_8a2e_0370_7344,
    ];
    let product = u128::from(first) * u128::from(second);
    let folded = product as u64 ^ (product >> 64) as u64;
    (folded ^ folded >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Adds to the hash of each node one for each of its edges, with the class of the other end.
#[inline]
pub(super) fn hash_neighbours(graph: &Coloured, class: impl Fn(u32) -> u64, hashes: &mut [u64]) {
    for edge in &graph.edges {
        for (node, other, side) in [(edge.source, edge.target, 0), (edge.target, edge.source, 1)] {
            let seen = class(other) << 2 | u64::from(node == other) << 1 | side;
            let hash = &mut hashes[node as usize];
            *hash = hash.wrapping_add(mix(edge.colour, seen));
        }
    }
}

impl Canoniser {
    /// Finds the form of a graph. Returns the automorphisms that it met, if it had to search.
    pub(crate) fn canonise(
        &mut self,
        graph: &Coloured,
        wishes: Wishes<'_>,
    ) -> Result<Option<&Symmetries>, Abandoned> {
        self.sort_roughly(graph);
        self.order.clear();
        if self.ties.is_empty() {
            self.order.extend(self.keyed.iter().map(|&(_, node)| node));
            self.renumber(graph);
            return Ok(None);
        }
        let search = &mut self.search;
        let begins = |place, node: u32| self.ranks[node as usize] as usize == place;
        let nodes = self.keyed.iter().enumerate();
        (search.partition).reset(nodes.map(|(place, &(_, node))| (node, begins(place, node))));
        search.graph.fill(graph);
        search.partition.refine(&search.graph);
        search.run(wishes)?;
        self.order.extend(search.order());
        for (&node, place) in self.order.iter().zip(0..) {
            self.ranks[node as usize] = place;
        }
        self.renumber(graph);
        Ok(Some(&self.search.symmetries))
    }

    fn sort_roughly(&mut self, graph: &Coloured) {
        let count = graph.nodes.len();
        self.keyed.clear();
        self.keyed.extend(graph.nodes.iter().copied().zip(0..));
        self.ranks.resize(count, 0);
        self.ties.clear();
        self.break_tie([0, count as u32]);
        for _ in 0..MOST_ROUNDS {
            if self.ties.is_empty() {
                break;
            }
            self.hashes.clear();
            self.hashes.resize(count, 0);
            let rank = |node: u32| self.ranks[node as usize].into();
            hash_neighbours(graph, rank, &mut self.hashes);
            std::mem::swap(&mut self.ties, &mut self.earlier_ties);
            self.ties.clear();
            for index in 0..self.earlier_ties.len() {
                let tie @ [start, end] = self.earlier_ties[index];
                for (key, node) in &mut self.keyed[start as usize..end as usize] {
                    *key = self.hashes[*node as usize];
                }
                self.break_tie(tie);
            }
            if self.ties == self.earlier_ties {
                break;
            }
        }
    }

    /// Sorts some nodes by their keys, and notes the ties that remain.
    fn break_tie(&mut self, [mut start, end]: [u32; 2]) {
        let tied = &mut self.keyed[start as usize..end as usize];
        tied.sort_unstable_by_key(|&(key, _)| key);
        for equal in tied.chunk_by(|a, b| a.0 == b.0) {
            (equal.iter()).for_each(|&(_, node)| self.ranks[node as usize] = start);
            let end = start + equal.len() as u32;
            if equal.len() > 1 {
                self.ties.push([start, end]);
            }
            start = end;
        }
    }

    fn renumber(&mut self, graph: &Coloured) {
        let (nodes, mut edges) = (&mut self.form.nodes, std::mem::take(&mut self.form.edges));
        nodes.clear();
        nodes.extend(self.order.iter().map(|&node| graph.nodes[node as usize]));
        edges.clear();
        edges.extend(graph.edges.iter().map(|edge| self.placed(edge)));
        edges.sort_unstable_by_key(Edge::sort_key);
        self.form.edges = edges;
    }

    /// What an edge of the given graph is in its form.
    #[inline]
    pub(crate) fn placed(&self, edge: &Edge) -> Edge {
        Edge {
            source: self.ranks[edge.source as usize],
            target: self.ranks[edge.target as usize],
            colour: edge.colour,
        }
    }
}
