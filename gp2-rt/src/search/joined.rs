//! A Bloom filter of the pairs of nodes that edges join, in either direction.
//!
//! Most searches for an edge between two given nodes find none. This says so after one read of an
//! array that is a sixteenth of the size of the graph. Generated code reads it by itself.

use crate::array::Array;
use crate::{Exhausted, Handle, Store};

/// With so many bits for each edge, about one pair in ten is wrongly let through.
const BITS_PER_EDGE: usize = 8;
/// An odd number whose bits are irregular.
pub const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

/// A pair's bit is set if it has an edge, and is never cleared, except that all are made anew.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Joined {
    /// Empty while nothing asks it.
    pub(crate) bits: Array<u64>,
    /// How far a hash is shifted to give the number of a bit.
    pub(crate) shift: u64,
    /// How many more edges it can take before it lets too many pairs through.
    room: usize,
}

impl Joined {
    #[inline]
    pub(super) fn is_awake(&self) -> bool {
        !self.bits.is_empty()
    }

    /// Makes it anew, for the edges that there are now.
    #[cold]
    pub(super) fn fill(&mut self, store: &Store) -> Result<(), Exhausted> {
        // Each filling passes over all the slots, so it must last for a share of as many edges.
        let edges = store.edge_count().max(store.slots.len() / 4);
        let length = (BITS_PER_EDGE * edges).next_power_of_two().max(64);
        let mut bits = Array::default();
        bits.cover(length / 64)?;
        (self.bits, self.shift) = (bits, (u64::BITS - length.ilog2()).into());
        self.room = 2 * length / BITS_PER_EDGE - store.edge_count();
        for (edge, _) in store.items().filter(|it| it.1.is_edge()) {
            self.set(store.ends(edge));
        }
        Ok(())
    }

    /// Takes note of an edge that has been made.
    #[inline]
    pub(super) fn add(&mut self, store: &Store, ends: [Handle; 2]) -> Result<(), Exhausted> {
        self.set(ends);
        self.room = self.room.saturating_sub(1);
        match self.room {
            0 => self.fill(store),
            _ => Ok(()),
        }
    }

    #[inline]
    fn set(&mut self, [a, b]: [Handle; 2]) {
        let key = u64::from(a.min(b).bits()) << 32 | u64::from(a.max(b).bits());
        let bit = key.wrapping_mul(FACTOR) >> self.shift;
        self.bits[bit as usize / 64] |= 1 << (bit % 64);
    }
}
