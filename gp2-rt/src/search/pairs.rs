//! Answers whether there is an edge from one node of high degree to another.
//!
//! It is a sparse bit matrix: a hash table of 64-bit pieces of rows. A dense graph has few pieces
//! and stays in the cache, and a sparse one has at most one for each edge.

use hashbrown::HashMap;

use crate::array::Plain;
use crate::bitset::ItemSet;
use crate::table::{Entry, Table, mix};
use crate::{Direction, Exhausted, Handle, Store};

#[derive(Default)]
pub(super) struct Pairs {
    pieces: Table<Piece>,
    /// How many edges beyond the first join a pair.
    parallel: HashMap<[Handle; 2], u32>,
    /// The sources whose rows are kept, and the edges that are counted in them.
    known: ItemSet,
    counted: ItemSet,
    pub(super) in_use: bool,
}

/// 64 columns of one row.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Piece {
    key: u64,
    bits: u64,
}

// SAFETY: two `u64`.
unsafe impl Plain for Piece {}

impl Entry for Piece {
    #[inline]
    fn hash(&self) -> u64 {
        mix(0, self.key)
    }

    #[inline]
    fn is_vacant(&self) -> bool {
        self.key == 0
    }
}

/// The key of a pair's piece, and its bit there.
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
    fn find(&self, key: u64) -> Result<usize, usize> {
        self.pieces.find(mix(0, key), |piece| piece.key == key)
    }

    #[inline]
    pub(super) fn contains(&mut self, store: &Store, ends: [Handle; 2]) -> Result<bool, Exhausted> {
        let (key, bit) = locate(ends);
        match self.find(key) {
            Ok(found) => Ok(self.pieces.entries[found].bits & bit != 0),
            Err(_) if self.known.contains(ends[0]) => Ok(false),
            Err(_) => self.learn_row(store, ends),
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
            self.pieces.reserve()?;
            let found = self.find(key).unwrap_or_else(|place| {
                self.pieces.insert_at(place, Piece { key, bits: 0 });
                place
            });
            let piece = &mut self.pieces.entries[found].bits;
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
        } else if let Ok(found) = self.find(key) {
            let piece = &mut self.pieces.entries[found].bits;
            *piece &= !bit;
            if *piece == 0 {
                self.pieces.remove_at(found);
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let tables = self.pieces.bytes() + self.parallel.allocation_size();
        tables + self.known.bytes() + self.counted.bytes()
    }
}
