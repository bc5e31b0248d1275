//! The room of the buckets that do not hold their entries themselves.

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
    pub(super) entries: Array<u32>,
    /// One for each entry, if the buckets are ordered.
    pub(super) values: Option<Array<i64>>,
    free: [Option<u32>; 32],
}

impl Pool {
    pub(super) fn new(has_values: bool) -> Self {
        Self {
            values: has_values.then(Array::default),
            ..Self::default()
        }
    }

    pub(super) fn allocate(&mut self, capacity: u32) -> Result<Stretch, Exhausted> {
        let free = &mut self.free[capacity.ilog2() as usize];
        let start = match *free {
            Some(start) => {
                *free = Some(self.entries[start as usize]).filter(|&next| next != start);
                start
            }
            None => self.extend(capacity)?,
        };
        Ok(Stretch { start, capacity })
    }

    /// Adds room at the end, and returns its start.
    fn extend(&mut self, capacity: u32) -> Result<u32, Exhausted> {
        let end = u32::try_from(self.entries.len() + capacity as usize);
        let end = end.map_err(|_| Exhausted::Size)?;
        if let Some(values) = &mut self.values {
            values.cover(end as usize)?;
        }
        self.entries.cover(end as usize)?;
        Ok(end - capacity)
    }

    pub(super) fn release(&mut self, Stretch { start, capacity }: Stretch) {
        let next = self.free[capacity.ilog2() as usize].replace(start);
        self.entries[start as usize] = next.unwrap_or(start);
    }

    /// Doubles a stretch, and keeps what it holds.
    pub(super) fn enlarge(&mut self, old: Stretch) -> Result<Stretch, Exhausted> {
        let capacity = old.capacity.checked_mul(2).ok_or(Exhausted::Size)?;
        let held = old.start as usize..(old.start + old.capacity) as usize;
        // The last stretch grows where it is, as that of an index without a key always can.
        if held.end == self.entries.len() {
            self.extend(old.capacity)?;
            return Ok(Stretch { capacity, ..old });
        }
        let new = self.allocate(capacity)?;
        if let Some(values) = &mut self.values {
            values.copy_within(held.clone(), new.start as usize);
        }
        self.entries.copy_within(held, new.start as usize);
        self.release(old);
        Ok(new)
    }

    pub(super) fn bytes(&self) -> usize {
        self.entries.bytes() + self.values.as_ref().map_or(0, Array::bytes)
    }
}
