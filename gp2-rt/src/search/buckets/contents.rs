//! The entries of one bucket while they are moved about, and the record of where each one is.

use super::Filed;
use crate::Handle;
use crate::array::{Array, Plain};

/// An ordered bucket is a heap in which each entry has this many children.
pub(super) const ARITY: usize = 4;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Place {
    pub(super) key: u32,
    /// One more than the position in the bucket, or zero.
    pub(super) after: u32,
}

// SAFETY: integers without padding.
unsafe impl Plain for Place {}

/// Where each entry is.
#[derive(Default)]
pub(super) struct Places {
    pub(super) by_entry: Array<Place>,
    /// 1 if a slot can have two entries, and else 0.
    pub(super) ways: u32,
}

impl Places {
    #[inline]
    pub(super) fn index(&self, entry: u32) -> usize {
        Handle(entry).index() << self.ways | (entry & self.ways) as usize
    }

    #[inline]
    pub(super) fn of(&mut self, entry: u32) -> &mut Place {
        let index = self.index(entry);
        &mut self.by_entry[index]
    }
}

pub(super) struct Contents<'a> {
    pub(super) entries: &'a mut [u32],
    /// One for each entry, or none if the bucket has no order.
    pub(super) values: &'a mut [i64],
    pub(super) places: &'a mut Places,
}

impl Contents<'_> {
    #[inline]
    pub(super) fn get(&self, position: usize) -> Filed {
        Filed {
            value: self.values.get(position).copied().unwrap_or(0),
            entry: self.entries[position],
        }
    }

    #[inline]
    pub(super) fn put(&mut self, position: usize, filed: Filed) {
        self.entries[position] = filed.entry;
        if let Some(value) = self.values.get_mut(position) {
            *value = filed.value;
        }
        self.places.of(filed.entry).after = position as u32 + 1;
    }

    /// Fills a gap, and returns where the entry has gone.
    #[inline]
    pub(super) fn fill(&mut self, gap: usize, filed: Filed) -> usize {
        let position = match self.values {
            [] => gap,
            _ => self.move_gap(gap, filed.value),
        };
        self.put(position, filed);
        position
    }

    /// Moves a gap in a heap to where `value` belongs.
    #[inline]
    fn move_gap(&mut self, gap: usize, value: i64) -> usize {
        let mut position = gap;
        while position > 0 && value < self.values[(position - 1) / ARITY] {
            self.put(position, self.get((position - 1) / ARITY));
            position = (position - 1) / ARITY;
        }
        if position == gap {
            position = self.lower_gap(gap, value);
        }
        position
    }

    /// Moves a gap down past the entries that are less than `value`.
    #[inline]
    fn lower_gap(&mut self, mut gap: usize, value: i64) -> usize {
        loop {
            let children = ARITY * gap + 1..self.values.len().min(ARITY * (gap + 1) + 1);
            let (mut least, mut least_value) = (gap, value);
            for child in children {
                let value = self.values[child];
                least = std::hint::select_unpredictable(value < least_value, child, least);
                least_value = least_value.min(value);
            }
            if least == gap {
                return gap;
            }
            self.put(gap, self.get(least));
            gap = least;
        }
    }
}
