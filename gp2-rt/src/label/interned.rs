//! An entry in the table of interned objects.

use super::StoredLabel;
use crate::array::Plain;
use crate::table::Entry;

pub(super) const LOW_HALF: u64 = u32::MAX as u64;

/// An object in the table: the high half of its header, and one more than its index.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub(super) struct Interned(u64);

// SAFETY: a transparent `u64`.
unsafe impl Plain for Interned {}

impl Interned {
    #[inline]
    pub(super) fn new(header: StoredLabel, index: usize) -> Self {
        Self(header.0 & !LOW_HALF | (index as u64 + 1))
    }

    #[inline]
    pub(super) fn has_hash(self, hash: u64) -> bool {
        (self.0 ^ hash) & !LOW_HALF == 0
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        (self.0 & LOW_HALF) as usize - 1
    }
}

impl Entry for Interned {
    #[inline]
    fn hash(&self) -> u64 {
        self.0
    }

    #[inline]
    fn is_vacant(&self) -> bool {
        self.0 == 0
    }
}
