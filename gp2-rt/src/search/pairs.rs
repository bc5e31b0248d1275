//! Answers whether there is an edge from one node of high degree to another.
//!
//! It is a sparse bit matrix: a hash table of 64-bit pieces of rows. A dense graph has few pieces
//! and stays in the cache, and a sparse one has at most one for each edge.

use hashbrown::HashMap;

use crate::bitset::ItemSet;
use crate::{Direction, Exhausted, Handle, Store};

#[derive(Default)]
pub(super) struct Pairs {
    pieces: HashMap<u64, u64>,
    /// How many edges beyond the first join a pair.
    parallel: HashMap<[Handle; 2], u32>,
    /// The sources whose rows are kept, and the edges that are counted in them.
    known: ItemSet,
    counted: ItemSet,
    pub(super) in_use: bool,
}

#[inline]
fn locate([source, target]: [Handle; 2]) -> (u64, u64) {
    let column = target.index() as u64;
    (
        u64::from(source.bits()) << 32 | (column / 64),
        1 << (column % 64),
    )
}

impl Pairs {
    #[inline]
    pub(super) fn contains(&mut self, store: &Store, ends: [Handle; 2]) -> Result<bool, Exhausted> {
        let (key, bit) = locate(ends);
        match self.pieces.get(&key) {
            Some(piece) => Ok(piece & bit != 0),
            None if self.known.contains(ends[0]) => Ok(false),
            None => self.learn_row(store, ends),
        }
    }

    #[cold]
    fn learn_row(&mut self, store: &Store, ends: [Handle; 2]) -> Result<bool, Exhausted> {
        self.in_use = true;
        self.known.insert(ends[0])?;
        for edge in store.edges_at(ends[0], Direction::Out) {
            self.update(store, edge)?;
        }
        self.contains(store, ends)
    }

    /// Takes note of an edge that may have been made or deleted.
    pub(super) fn update(&mut self, store: &Store, edge: Handle) -> Result<(), Exhausted> {
        let ends = Direction::BOTH.map(|direction| store.end(edge, direction));
        let (key, bit) = locate(ends);
        if !store.word(edge).is_edge() {
            if self.counted.remove(edge) {
                self.remove(ends);
            }
        } else if self.known.contains(ends[0]) && self.counted.insert(edge)? {
            self.pieces.try_reserve(1)?;
            let piece = self.pieces.entry(key).or_default();
            if *piece & bit != 0 {
                self.parallel.try_reserve(1)?;
                *self.parallel.entry(ends).or_default() += 1;
            }
            *piece |= bit;
        }
        Ok(())
    }

    fn remove(&mut self, ends: [Handle; 2]) {
        let (key, bit) = locate(ends);
        if let Some(more) = self.parallel.get_mut(&ends) {
            *more -= 1;
            if *more == 0 {
                self.parallel.remove(&ends);
            }
        } else if let Some(piece) = self.pieces.get_mut(&key) {
            *piece &= !bit;
            if *piece == 0 {
                self.pieces.remove(&key);
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let tables = self.pieces.allocation_size() + self.parallel.allocation_size();
        tables + self.known.bytes() + self.counted.bytes()
    }
}
