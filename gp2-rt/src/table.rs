//! A hash table for the hot paths: interning labels and graphs, and asking indexes.
//!
//! Those tables outgrow the cache. This one probes linearly in an [`Array`], so a lookup is one
//! miss in a huge page, where a general table has two in small ones. Positions come from the high
//! bits of a hash, so growing is one sweep through both arrays.

use crate::Exhausted;
use crate::array::{Array, Plain, prefetch};

/// What a table holds. An entry of zero bytes is vacant.
pub(crate) trait Entry: Plain + Default {
    /// Its hash, of which the high half must be well mixed.
    fn hash(&self) -> u64;
    fn is_vacant(&self) -> bool;
}

/// What hashing adds to a word, bit by bit.
pub const MIX_SEED: u64 = 0x243f_6a88_85a3_08d3;
/// What it then multiplies by, before it folds the two halves of the product together.
pub const MIX_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

/// Takes one more word into a hash.
#[inline]
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word ^ MIX_SEED) * u128::from(MIX_FACTOR);
    product as u64 ^ (product >> 64) as u64
}

/// The best-mixed 32 bits of the hash of a word.
#[inline]
pub(crate) fn short_hash(word: u64) -> u32 {
    (mix(0, word) >> 32) as u32
}

/// Invariant: the length of `entries` is zero or a power of two, and at least half are vacant.
pub(crate) struct Table<T: Entry> {
    pub(crate) entries: Array<T>,
    len: usize,
}

impl<T: Entry> Default for Table<T> {
    fn default() -> Self {
        Self {
            entries: Array::default(),
            len: 0,
        }
    }
}

impl<T: Entry> Table<T> {
    pub(crate) fn bytes(&self) -> usize {
        self.entries.bytes()
    }

    pub(crate) fn try_clone(&self) -> Result<Self, Exhausted> {
        let (entries, len) = (self.entries.try_clone()?, self.len);
        Ok(Self { entries, len })
    }

    #[inline]
    fn home(&self, hash: u64) -> usize {
        (((hash >> 32) * self.entries.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, position: usize) -> usize {
        (position + 1) & (self.entries.len() - 1)
    }

    /// The position of the entry that `is_it` accepts, or else of the place for it.
    #[inline]
    pub(crate) fn find(&self, hash: u64, is_it: impl Fn(&T) -> bool) -> Result<usize, usize> {
        let mut position = self.home(hash);
        while let Some(entry) = self.entries.get(position).filter(|it| !it.is_vacant()) {
            if is_it(entry) {
                return Ok(position);
            }
            position = self.after(position);
        }
        Err(position)
    }

    /// Makes room for one more entry. This must come before the search for its place.
    #[inline]
    pub(crate) fn reserve(&mut self) -> Result<(), Exhausted> {
        if 2 * self.len >= self.entries.len() {
            self.grow()?;
        }
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Exhausted> {
        let capacity = (2 * self.entries.len()).max(16);
        if capacity as u64 > 1 << 32 {
            return Err(Exhausted::Size);
        }
        let mut larger = Self::default();
        larger.entries.cover(capacity)?;
        let entries = self.entries.iter().filter(|entry| !entry.is_vacant());
        entries.for_each(|&entry| larger.insert_new(entry));
        *self = larger;
        Ok(())
    }

    /// Fills the place that [`Self::find`] has given.
    #[inline]
    pub(crate) fn insert_at(&mut self, place: usize, entry: T) {
        self.entries[place] = entry;
        self.len += 1;
    }

    /// Adds an entry that is not there yet, and for which there is room.
    #[inline]
    pub(crate) fn insert_new(&mut self, entry: T) {
        if let Err(place) = self.find(entry.hash(), |_| false) {
            self.insert_at(place, entry);
        }
    }

    /// Removes an entry, and moves back those that had to pass it.
    #[inline]
    pub(crate) fn remove_at(&mut self, mut gap: usize) {
        let distance = |from: usize, to: usize, len: usize| to.wrapping_sub(from) & (len - 1);
        let (mut position, len) = (self.after(gap), self.entries.len());
        while !self.entries[position].is_vacant() {
            let entry = self.entries[position];
            if distance(self.home(entry.hash()), position, len) >= distance(gap, position, len) {
                (self.entries[gap], gap) = (entry, position);
            }
            position = self.after(position);
        }
        self.entries[gap] = T::default();
        self.len -= 1;
    }

    /// Removes every entry. It keeps its room, unless that is far more than `expected` need.
    pub(crate) fn clear_for(&mut self, expected: usize) {
        let ample = (8 * expected).next_power_of_two();
        if self.entries.len() > 4 * ample {
            self.entries.truncate(ample);
            self.entries.shrink();
        }
        self.entries.fill(T::default());
        self.len = 0;
    }
}

/// The high half of a hash, and one more than a number.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub(crate) struct Numbered(u64);

// SAFETY: a transparent `u64`.
unsafe impl Plain for Numbered {}

impl Numbered {
    #[inline]
    pub(crate) fn number(self) -> usize {
        (self.0 & Numbers::LOW_HALF) as usize - 1
    }
}

impl Entry for Numbered {
    #[inline]
    fn hash(&self) -> u64 {
        self.0
    }

    #[inline]
    fn is_vacant(&self) -> bool {
        self.0 == 0
    }
}

/// Finds the number of a value that is kept elsewhere, by the high half of its hash.
#[derive(Default)]
pub struct Numbers(pub(crate) Table<Numbered>);

impl Numbers {
    pub(crate) const LOW_HALF: u64 = u32::MAX as u64;

    /// The number that `is_it` accepts, or else the place for one.
    #[inline(always)]
    pub fn find(&self, hash: u64, is_it: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let fits =
            |entry: &Numbered| (entry.0 ^ hash) & !Self::LOW_HALF == 0 && is_it(entry.number());
        let found = self.0.find(hash, fits);
        found.map(|position| self.0.entries[position].number())
    }

    /// Makes room for one more number. This must come before the search for its place.
    #[inline]
    pub fn reserve(&mut self) -> Result<(), Exhausted> {
        self.0.reserve()
    }

    /// Fills the place that [`Self::find`] has given.
    #[inline]
    pub fn insert_at(&mut self, place: usize, hash: u64, number: usize) {
        (self.0).insert_at(
            place,
            Numbered(hash & !Self::LOW_HALF | (number as u64 + 1)),
        );
    }

    /// Starts to bring the place of a hash into the cache.
    #[inline]
    pub fn prefetch(&self, hash: u64) {
        prefetch(&self.0.entries, self.0.home(hash));
    }

    /// Its size, with that of the next table if that is soon needed.
    pub fn bytes_soon(&self) -> usize {
        self.0.bytes()
            * if self.0.len > self.0.entries.len() / 32 * 15 {
                3
            } else {
                1
            }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;

    use super::*;

    /// Many numbers share a hash, and some runs of them wrap round the end.
    impl Entry for u8 {
        fn hash(&self) -> u64 {
            !(u64::from(self % 5) << 60)
        }

        fn is_vacant(&self) -> bool {
            *self == 0
        }
    }

    proptest! {
        #[test]
        fn it_holds_what_a_set_does(toggled in prop::collection::vec(1..40u8, 0..200)) {
            let (mut table, mut set) = (Table::<u8>::default(), HashSet::new());
            for number in toggled {
                table.reserve()?;
                let found = table.find(number.hash(), |&entry| entry == number);
                prop_assert_eq!(found.is_ok(), set.remove(&number));
                match found {
                    Ok(position) => table.remove_at(position),
                    Err(place) => {
                        table.insert_at(place, number);
                        set.insert(number);
                    }
                }
            }
            prop_assert_eq!(table.len, set.len());
        }
    }
}
