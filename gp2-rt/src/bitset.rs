//! A set of items, as one bit for each slot.

use crate::array::Array;
use crate::{Exhausted, Handle};

#[derive(Default)]
#[repr(C)]
pub(crate) struct ItemSet {
    pub(crate) bits: Array<u64>,
}

#[inline]
fn locate(item: Handle) -> (usize, u64) {
    (item.index() / 64, 1 << (item.index() % 64))
}

impl ItemSet {
    /// Makes room for the items in this many slots.
    pub(crate) fn cover(&mut self, slots: usize) -> Result<(), Exhausted> {
        self.bits.cover(slots.div_ceil(64))
    }

    /// Whether it has been given any room.
    pub(crate) fn has_room(&self) -> bool {
        !self.bits.is_empty()
    }

    #[inline]
    pub(crate) fn contains(&self, item: Handle) -> bool {
        let (word, bit) = locate(item);
        self.bits.get(word).is_some_and(|word| word & bit != 0)
    }

    /// Returns whether the item was absent.
    #[inline]
    pub(crate) fn insert(&mut self, item: Handle) -> Result<bool, Exhausted> {
        let (word, bit) = locate(item);
        self.bits.cover(word + 1)?;
        let absent = self.bits[word] & bit == 0;
        self.bits[word] |= bit;
        Ok(absent)
    }

    /// Returns whether the item was present.
    #[inline]
    pub(crate) fn remove(&mut self, item: Handle) -> bool {
        let (word, bit) = locate(item);
        self.bits.get_mut(word).is_some_and(|word| {
            let present = *word & bit != 0;
            *word &= !bit;
            present
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bits.bytes()
    }
}
