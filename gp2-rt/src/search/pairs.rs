//! A set of edges that tells which pairs of nodes they join.
//!
//! It is a sparse bit matrix: a hash table of 64-bit pieces of rows. A dense graph has few pieces
//! and stays in the cache, and a sparse one has at most one for each edge.

use hashbrown::HashMap;

use crate::array::Plain;
use crate::bitset::ItemSet;
use crate::table::{Entry, Table, mix};
use crate::{Exhausted, Handle};

/// Generated code looks a pair up by itself, as [`Self::contains`] does.
#[derive(Default)]
pub struct Pairs {
    pub(crate) pieces: Table<Piece>,
    /// How many edges beyond the first join a pair.
    parallel: HashMap<[Handle; 2], u32>,
    /// The edges in the set.
    counted: ItemSet,
}

/// 64 columns of one row.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Piece {
    pub(crate) key: u64,
    pub(crate) bits: u64,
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
    /// An empty set that has room already, so that every probe has a piece to look at.
    pub(super) fn new() -> Result<Self, Exhausted> {
        let mut pairs = Self::default();
        pairs.pieces.reserve()?;
        Ok(pairs)
    }

    #[inline]
    fn find(&self, key: u64) -> Result<usize, usize> {
        self.pieces.find(mix(0, key), |piece| piece.key == key)
    }

    #[inline]
    pub(super) fn contains(&self, ends: [Handle; 2]) -> bool {
        let (key, bit) = locate(ends);
        self.find(key)
            .is_ok_and(|found| self.pieces.entries[found].bits & bit != 0)
    }

    /// Adds an edge to the set, or takes it out.
    pub(super) fn set(
        &mut self,
        edge: Handle,
        ends: [Handle; 2],
        is_member: bool,
    ) -> Result<(), Exhausted> {
        let (key, bit) = locate(ends);
        if !is_member {
            if self.counted.remove(edge) {
                self.remove(ends);
            }
        } else if self.counted.insert(edge)? {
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
        tables + self.counted.bytes()
    }
}
