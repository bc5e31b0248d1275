//! The graphs that have been found, each stored once.
//!
//! Every transition looks a graph up, one thread at a time, in a table far larger than any cache. So
//! the table is a plain array, whose places can be fetched ahead for a whole batch at once.

use std::hash::BuildHasher;

use cranelift_entity::EntityRef;
use foldhash::fast::FixedState;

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

#[derive(Clone, Copy)]
struct Extent {
    hash: u32,
    graph: GraphId,
}

const FREE: Extent = Extent {
    hash: 0,
    graph: GraphId::FORGOTTEN,
};

pub(super) struct Graphs {
    codes: Vec<u8>,
    ends: Vec<usize>,
    /// A graph is in the first place from the home of its hash on that was free.
    table: Vec<Extent>,
}

impl Graphs {
    pub(super) fn new() -> Self {
        Self {
            codes: Vec::new(),
            ends: Vec::new(),
            table: vec![FREE; 64],
        }
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn code(&self, graph: GraphId) -> &[u8] {
        let start = graph.index().checked_sub(1).map_or(0, |it| self.ends[it]);
        &self.codes[start..self.ends[graph.index()]]
    }

    fn home(&self, hash: u32) -> usize {
        ((u128::from(hash) * self.table.len() as u128) >> u32::BITS) as usize
    }

    /// Brings the places of these hashes into the cache.
    pub(super) fn fetch(&self, hashes: impl Iterator<Item = u32>) {
        std::hint::black_box(hashes.fold(0, |all, hash| all ^ self.table[self.home(hash)].hash));
    }

    /// The graph with this hash that `is_it` accepts, or else the free place where that belongs.
    fn probe(&self, hash: u32, is_it: impl Fn(GraphId) -> bool) -> Result<GraphId, usize> {
        let mut index = self.home(hash);
        loop {
            match self.table[index] {
                place if place.graph == FREE.graph => return Err(index),
                place if place.hash == hash && is_it(place.graph) => return Ok(place.graph),
                _ => index = (index + 1) & (self.table.len() - 1),
            }
        }
    }

    pub(super) fn find(&self, Hashed { code, hash }: Hashed<'_>) -> Option<GraphId> {
        self.probe(hash, |graph| self.code(graph) == code).ok()
    }

    pub(super) fn intern(&mut self, Hashed { code, hash }: Hashed<'_>) -> GraphId {
        (self.probe(hash, |graph| self.code(graph) == code)).unwrap_or_else(|free| {
            let graph = GraphId::new(self.len());
            self.table[free] = Extent { hash, graph };
            self.codes.extend(code);
            self.ends.push(self.codes.len());
            if self.len() > self.table.len() / 4 * 3 {
                self.grow();
            }
            graph
        })
    }

    fn grow(&mut self) {
        let larger = vec![FREE; 2 * self.table.len()];
        for place in std::mem::replace(&mut self.table, larger) {
            if place.graph != FREE.graph
                && let Err(free) = self.probe(place.hash, |_| false)
            {
                self.table[free] = place;
            }
        }
    }

    /// Counts the next table too, if that is soon needed.
    pub(super) fn bytes(&self) -> usize {
        let tables = if self.len() > self.table.len() / 32 * 23 {
            3
        } else {
            1
        };
        self.codes.len() + size_of_val(&*self.ends) + tables * size_of_val(&*self.table)
    }
}
