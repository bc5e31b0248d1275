//! Reclaims the words that no label refers to.
//!
//! Tracing, unlike counting references, costs generated code nothing when it overwrites a label.
//! A collection is due once as much has been allocated as the collection will have to look at,
//! so its cost is constant for each word allocated. It marks single words, so a slice of a list
//! keeps nothing but its own atoms.

use std::ops::Range;

use super::rope::ROPE_SIZE;
use super::tree::BRANCH_SIZE;
use super::{Labels, StoredLabel, Tag, layout};
use crate::Exhausted;
use crate::array::Array;
use crate::table::Entry;

/// Looking at this many roots costs about as much as tracing one word.
const ROOTS_PER_WORD: usize = 3;

impl StoredLabel {
    /// The words of the heap that a boxed label takes, and which of those are labels.
    #[inline]
    pub(super) fn extent(self) -> (Range<usize>, Range<usize>) {
        let (size, labels) = match self.tag() {
            Tag::Branch => (BRANCH_SIZE, 1..3),
            _ if self.0 & layout::LONG != 0 => (ROPE_SIZE, 1..ROPE_SIZE),
            Tag::List => (self.capped_length(), 0..self.capped_length()),
            _ => (self.interned_size(), 0..0),
        };
        let start = self.index();
        (
            start..start + size,
            start + labels.start..start + labels.end,
        )
    }
}

/// One bit for each word of the heap, set if it is in use.
struct Marks(Array<u64>);

impl Marks {
    fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 != 0
    }

    /// Returns whether any of these words is new.
    #[inline]
    fn insert(&mut self, mut words: Range<usize>) -> bool {
        let mut new = 0;
        while !words.is_empty() {
            let (group, first) = (&mut self.0[words.start / 64], words.start % 64);
            let count = words.len().min(64 - first);
            let bits = u64::MAX >> (64 - count) << first;
            new |= bits & !*group;
            *group |= bits;
            words.start += count;
        }
        new != 0
    }

    /// Marks a boxed label and all that it leads to. Balance keeps the recursion shallow.
    fn trace(&mut self, heap: &[StoredLabel], label: StoredLabel) {
        let (words, labels) = label.extent();
        if self.insert(words) {
            for &part in heap[labels].iter().filter(|part| part.is_boxed()) {
                self.trace(heap, part);
            }
        }
    }

    /// The first word from `start` on whose mark is as `wanted`.
    fn find(&self, start: usize, wanted: bool) -> Option<usize> {
        let flip = if wanted { 0 } else { u64::MAX };
        let mut group = start / 64;
        let mut bits = (self.0.get(group)? ^ flip) & u64::MAX << (start % 64);
        while bits == 0 {
            group += 1;
            bits = self.0.get(group)? ^ flip;
        }
        Some(64 * group + bits.trailing_zeros() as usize)
    }
}

impl Labels {
    /// Whether enough has been allocated to pay for a collection.
    #[inline]
    pub fn collection_is_due(&self) -> bool {
        self.allowance < 0
    }

    /// How many collections there have been. Each may give the word of a dead label to another.
    #[inline]
    pub fn collections(&self) -> u64 {
        self.collections
    }

    /// Puts off the next collection until it is worth a look at `roots` words.
    pub(crate) fn postpone_collection(&mut self, roots: usize) {
        self.set_allowance(self.words.len(), roots);
    }

    fn set_allowance(&mut self, live_words: usize, roots: usize) {
        let sweep = self.table.0.entries.len() / 16 + self.words.len() / 64;
        let effort = (live_words + roots / ROOTS_PER_WORD).max(sweep);
        self.allowance = effort.max(Self::LEAST_ALLOWANCE) as isize;
    }

    /// Frees every label that `roots` do not lead to.
    pub(crate) fn collect(
        &mut self,
        roots: impl Iterator<Item = StoredLabel>,
    ) -> Result<(), Exhausted> {
        let mut marks = Marks(Array::default());
        marks.0.cover(self.words.len().div_ceil(64))?;
        let mut root_count = 0;
        roots.for_each(|root| {
            root_count += 1;
            if root.is_boxed() {
                marks.trace(&self.words, root);
            }
        });
        self.collections += 1;
        self.sweep_table(&marks)?;
        self.proofs.retain(|index| marks.contains(index));
        let live = self.find_holes(&marks);
        self.set_allowance(live, root_count);
        Ok(())
    }

    fn sweep_table(&mut self, marks: &Marks) -> Result<(), Exhausted> {
        let mut survivors = Array::default();
        for &entry in self.table.0.entries.iter() {
            if !entry.is_vacant() && marks.contains(entry.number()) {
                survivors.push(entry)?;
            }
        }
        self.table
            .0
            .clear_for(survivors.len() + Self::LEAST_ALLOWANCE);
        (survivors.iter()).for_each(|&entry| self.table.0.insert_new(entry));
        Ok(())
    }

    /// Frees the space between the marked words, and returns how many those are.
    fn find_holes(&mut self, marks: &Marks) -> usize {
        (self.next, self.limit) = (0, 0);
        self.holes.clear();
        let (mut end, mut live) = (0, 0);
        while let Some(start) = marks.find(end, true) {
            if cfg!(debug_assertions) {
                // A label that is used after it was freed then shows as wrong.
                self.words[end..start].fill(StoredLabel::EMPTY);
            }
            // No list fits in one word. A hole that cannot be listed waits for the next collection.
            if start - end > 1 && self.holes.try_reserve(1).is_ok() {
                self.holes.push(end as u32..start as u32);
            }
            end = marks.find(start, false).unwrap_or(self.words.len());
            live += end - start;
        }
        self.words.truncate(end);
        self.holes.sort_unstable_by_key(ExactSizeIterator::len);
        live
    }
}
