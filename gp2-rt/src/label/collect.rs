//! Reclaims the labels that nothing refers to.
//!
//! Tracing, unlike counting references, costs generated code nothing when it overwrites a label.
//! A collection is due once as much has been allocated as the collection will have to look at,
//! so its cost is constant for each word allocated.

use super::heap::object;
use super::{Label, Labels, Tag};
use crate::Exhausted;
use crate::array::Array;

/// The labels found so far, and one bit for the header of each.
struct Survivors {
    labels: Array<Label>,
    seen: Array<u64>,
}

impl Survivors {
    /// Returns whether the label is interned and new.
    #[inline]
    fn add(&mut self, label: Label) -> Result<bool, Exhausted> {
        let (word, bit) = (label.payload() / 64, 1 << (label.payload() % 64));
        if !label.is_interned() || self.seen[word] & bit != 0 {
            return Ok(false);
        }
        self.seen[word] |= bit;
        self.labels.push(label)?;
        Ok(true)
    }
}

impl Labels {
    /// Whether enough has been allocated to pay for a collection.
    #[inline]
    pub fn collection_is_due(&self) -> bool {
        self.allowance < 0
    }

    /// Puts off the next collection until it is worth a look at `roots` words.
    pub(crate) fn postpone_collection(&mut self, roots: usize) {
        self.set_allowance(self.words.len(), roots);
    }

    fn set_allowance(&mut self, live_words: usize, roots: usize) {
        let effort = (live_words + roots / 2).max(self.table.entries.len() / 16);
        self.allowance = effort.max(Self::LEAST_ALLOWANCE) as isize;
    }

    /// Whether a label and its atoms have survived every collection.
    #[cfg(any(test, feature = "audit"))]
    pub(crate) fn is_live(&self, label: Label) -> bool {
        let is_kept = |&label: &Label| !label.is_interned() || self.is_known(label);
        is_kept(&label) && self.atoms(&label).iter().all(is_kept)
    }

    /// Frees every label that `roots` do not lead to.
    pub(crate) fn collect(&mut self, roots: impl Iterator<Item = Label>) -> Result<(), Exhausted> {
        let mut survivors = Survivors {
            labels: Array::default(),
            seen: Array::default(),
        };
        survivors.seen.cover(self.words.len().div_ceil(64))?;
        let mut root_count = 0;
        for root in roots {
            root_count += 1;
            if survivors.add(root)? && root.tag() == Tag::List {
                for &atom in self.body(root) {
                    survivors.add(atom)?;
                }
            }
        }
        (survivors.labels).sort_unstable_by_key(|label| label.payload());
        self.keep_only(&survivors.labels);
        let live = self.find_holes(&survivors.labels);
        self.set_allowance(live, root_count);
        Ok(())
    }

    /// Frees the space between the survivors, and returns how many words they take.
    fn find_holes(&mut self, survivors: &[Label]) -> usize {
        self.hole = 0..0;
        self.holes.clear();
        let (mut end, mut live) = (0, 0);
        for &label in survivors {
            // A hole that there is no memory to list waits for the next collection.
            if label.payload() > end && self.holes.try_reserve(1).is_ok() {
                self.holes.push(end..label.payload());
            }
            let size = object(&self.words, label).len();
            (end, live) = (label.payload() + size, live + size);
        }
        self.words.truncate(end);
        self.holes.sort_unstable_by_key(ExactSizeIterator::len);
        live
    }
}
