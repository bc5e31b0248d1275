//! The room of the buckets that do not hold their entries themselves.

use std::ops::Range;

use super::contents::RANKED_WORDS;
use crate::Exhausted;
use crate::array::Array;

/// A part of a [`Pool`]. Its capacity is a power of two.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) start: u32,
    pub(super) capacity: u32,
}

/// Stretches of entries, with a free list in place for each capacity.
#[derive(Default)]
pub(super) struct Pool {
    /// A word for each entry, or [`RANKED_WORDS`] if the buckets are ordered.
    pub(super) words: Array<u32>,
    pub(super) is_ordered: bool,
    /// How many entries it has room for.
    len: u32,
    free: [Option<u32>; 32],
}

impl Pool {
    pub(super) fn new(is_ordered: bool) -> Self {
        Self {
            is_ordered,
            ..Self::default()
        }
    }

    /// Where the words of some entries lie.
    #[inline]
    pub(super) fn range(&self, start: u32, len: u32) -> Range<usize> {
        let width = if self.is_ordered { RANKED_WORDS } else { 1 };
        start as usize * width..(start as usize + len as usize) * width
    }

    pub(super) fn allocate(&mut self, capacity: u32) -> Result<Stretch, Exhausted> {
        let size = capacity.ilog2() as usize;
        let start = match self.free[size] {
            Some(start) => {
                let next = self.words[self.range(start, 1).start];
                self.free[size] = (next != start).then_some(next);
                start
            }
            None => self.extend(capacity)?,
        };
        Ok(Stretch { start, capacity })
    }

    /// Adds room at the end, and returns its start.
    fn extend(&mut self, capacity: u32) -> Result<u32, Exhausted> {
        let start = self.len;
        let len = start.checked_add(capacity).ok_or(Exhausted::Size)?;
        self.words.cover(self.range(0, len).end)?;
        self.len = len;
        Ok(start)
    }

    pub(super) fn release(&mut self, Stretch { start, capacity }: Stretch) {
        let (next, first) = (
            self.free[capacity.ilog2() as usize].replace(start),
            self.range(start, 1).start,
        );
        self.words[first] = next.unwrap_or(start);
    }

    /// Doubles a stretch, and keeps what it holds.
    pub(super) fn enlarge(&mut self, old: Stretch) -> Result<Stretch, Exhausted> {
        let capacity = old.capacity.checked_mul(2).ok_or(Exhausted::Size)?;
        // The last stretch grows where it is, as that of an index without a key always can.
        if old.start + old.capacity == self.len {
            self.extend(old.capacity)?;
            return Ok(Stretch { capacity, ..old });
        }
        let new = self.allocate(capacity)?;
        let [from, to] = [old, new].map(|it| self.range(it.start, old.capacity));
        self.words.copy_within(from, to.start);
        self.release(old);
        Ok(new)
    }
}
