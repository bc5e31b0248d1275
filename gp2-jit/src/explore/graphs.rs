//! The graphs that have been found, each stored once.
//!
//! Every transition looks a graph up, one thread at a time, in a table far larger than any cache. So
//! the places in that table are fetched ahead for a whole batch at once.

use std::hash::BuildHasher;

use cranelift_entity::EntityRef;
use foldhash::fast::FixedState;
use gp2_rt::{Exhausted, Numbers};

use super::state::GraphId;

/// The code of a graph, with its hash.
#[derive(Clone, Copy)]
pub(super) struct Hashed<'a> {
    pub(super) code: &'a [u8],
    pub(super) hash: u32,
}

impl<'a> Hashed<'a> {
    pub(super) fn new(code: &'a [u8]) -> Self {
        let hash = (FixedState::default().hash_one(code) >> 16) as u32;
        Self { code, hash }
    }
}

#[derive(Default)]
pub(super) struct Graphs {
    codes: Vec<u8>,
    ends: Vec<usize>,
    table: Numbers,
}

impl Graphs {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn code(&self, graph: GraphId) -> &[u8] {
        let start = graph.index().checked_sub(1).map_or(0, |it| self.ends[it]);
        &self.codes[start..self.ends[graph.index()]]
    }

    /// Brings the places of these hashes into the cache.
    pub(super) fn fetch(&self, hashes: impl Iterator<Item = u32>) {
        hashes.for_each(|hash| self.table.prefetch(widened(hash)));
    }

    /// The graph with this code, or else the place for it in the table.
    fn look_up(&self, Hashed { code, hash }: Hashed<'_>) -> Result<GraphId, usize> {
        let is_it = |number| self.code(GraphId::new(number)) == code;
        self.table.find(widened(hash), is_it).map(GraphId::new)
    }

    pub(super) fn find(&self, graph: Hashed<'_>) -> Option<GraphId> {
        self.look_up(graph).ok()
    }

    /// Makes room for one more graph.
    pub(super) fn reserve(&mut self) -> Result<(), Exhausted> {
        self.table.reserve()
    }

    /// There must be room for it.
    pub(super) fn intern(&mut self, graph: Hashed<'_>) -> GraphId {
        self.look_up(graph).unwrap_or_else(|place| {
            self.table.insert_at(place, widened(graph.hash), self.len());
            self.codes.extend(graph.code);
            self.ends.push(self.codes.len());
            GraphId::new(self.len() - 1)
        })
    }

    pub(super) fn bytes(&self) -> usize {
        self.codes.len() + size_of_val(&*self.ends) + self.table.bytes_soon()
    }
}

fn widened(hash: u32) -> u64 {
    u64::from(hash) << u32::BITS
}
