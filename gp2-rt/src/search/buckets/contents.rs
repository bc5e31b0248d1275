//! The entries of one bucket while they are moved about.

use crate::Handle;
use crate::search::locations::Locations;

/// An ordered bucket is a heap in which each entry has this many children.
pub(super) const ARITY: usize = 4;

/// An entry of an ordered bucket is followed by the two halves of its value.
pub(super) const RANKED_WORDS: usize = 3;

/// An entry, with the value that orders it.
#[derive(Clone, Copy, Default)]
pub(in crate::search) struct Filed {
    pub(in crate::search) value: i64,
    pub(in crate::search) entry: u32,
}

impl Filed {
    #[inline]
    pub(super) fn from_words([entry, low, high]: [u32; RANKED_WORDS]) -> Self {
        let value = (u64::from(high) << 32 | u64::from(low)) as i64;
        Self { value, entry }
    }

    #[inline]
    fn to_words(self) -> [u32; RANKED_WORDS] {
        [self.entry, self.value as u32, (self.value >> 32) as u32]
    }
}

pub(super) enum Contents<'a> {
    Unordered(&'a mut [u32], &'a mut Locations),
    Ordered(Heap<'a>),
}

impl Contents<'_> {
    #[inline]
    pub(super) fn get(&self, position: usize) -> Filed {
        match self {
            Self::Unordered(entries, _) => Filed {
                value: 0,
                entry: entries[position],
            },
            Self::Ordered(heap) => heap.get(position),
        }
    }

    /// Fills a gap, and returns where the entry has gone.
    #[inline(always)]
    pub(super) fn fill(self, gap: usize, filed: Filed) -> usize {
        match self {
            Self::Unordered(entries, locations) => {
                entries[gap] = filed.entry;
                locations.of(filed.entry).after = gap as u32 + 1;
                gap
            }
            Self::Ordered(mut heap) => heap.sift(gap, filed),
        }
    }
}

pub(super) struct Heap<'a> {
    pub(super) entries: &'a mut [[u32; RANKED_WORDS]],
    pub(super) locations: &'a mut Locations,
    /// Counts the entries that are placed.
    pub(super) moves: &'a mut u64,
}

impl Heap<'_> {
    #[inline]
    fn get(&self, position: usize) -> Filed {
        Filed::from_words(self.entries[position])
    }

    #[inline]
    fn put(&mut self, position: usize, filed: Filed) {
        *self.moves += 1;
        self.entries[position] = filed.to_words();
        self.locations.of(filed.entry).after = position as u32 + 1;
    }

    #[inline]
    fn sift(&mut self, gap: usize, filed: Filed) -> usize {
        let (mut position, value) = (gap, filed.value);
        while position > 0 && value < self.get((position - 1) / ARITY).value {
            self.put(position, self.get((position - 1) / ARITY));
            position = (position - 1) / ARITY;
        }
        if position == gap {
            position = self.lower_gap(gap, value);
        }
        self.put(position, filed);
        position
    }

    /// Moves a gap down past the entries that are less than `value`.
    #[inline]
    fn lower_gap(&mut self, mut gap: usize, value: i64) -> usize {
        loop {
            let children = ARITY * gap + 1..self.entries.len().min(ARITY * (gap + 1) + 1);
            let (mut least, mut least_value) = (gap, value);
            for child in children {
                let value = self.get(child).value;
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

    /// Gives every entry a new value.
    pub(super) fn revalue(&mut self, value: impl Fn(Handle) -> i64) {
        for words in &mut *self.entries {
            let entry = Filed::from_words(*words).entry;
            let value = value(Handle(entry));
            *words = Filed { value, entry }.to_words();
        }
        (self.entries).sort_unstable_by_key(|&words| Filed::from_words(words).value);
        (0..self.entries.len()).for_each(|position| self.put(position, self.get(position)));
    }
}
