//! The record of where each entry of an index is filed.

use crate::array::{Array, Plain};
use crate::{Exhausted, Handle};

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Location {
    pub(super) key: u32,
    /// One more than the entry's position, or zero if it is not filed.
    pub(super) after: u32,
}

// SAFETY: integers without padding.
unsafe impl Plain for Location {}

#[derive(Default)]
pub(super) struct Locations {
    by_entry: Array<Location>,
    /// 1 if a slot can have two entries, and else 0.
    ways: u32,
}

impl Locations {
    pub(super) fn new(has_two_ways: bool) -> Self {
        Self {
            by_entry: Array::default(),
            ways: has_two_ways.into(),
        }
    }

    #[inline]
    fn index(&self, entry: u32) -> usize {
        Handle(entry).index() << self.ways | (entry & self.ways) as usize
    }

    #[inline]
    pub(super) fn make_room_for(&mut self, entry: u32) -> Result<(), Exhausted> {
        self.by_entry.cover(self.index(entry) + 1)
    }

    /// The place of an entry for which there is room.
    #[inline]
    pub(super) fn of(&mut self, entry: u32) -> &mut Location {
        let index = self.index(entry);
        &mut self.by_entry[index]
    }

    /// The key that an entry is filed under.
    #[inline]
    pub(super) fn key_of(&self, entry: u32) -> Option<u32> {
        let place = self.by_entry.get(self.index(entry))?;
        (place.after != 0).then_some(place.key)
    }

    pub(super) fn bytes(&self) -> usize {
        self.by_entry.bytes()
    }
}
