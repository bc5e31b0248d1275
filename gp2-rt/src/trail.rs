//! The log of changes, which serves both undo and the waking of rules.
//!
//! A record is a slot and the word that it held. That describes every change: a new item's slot
//! was vacant, and a deleted edge keeps its ends. Records are written only while a checkpoint is
//! open or somebody listens. Closing a checkpoint leaves its records where they are; they are
//! cleared away in bulk when the trail fills up.

use crate::array::{Array, Plain};
use crate::bitset::ItemSet;
use crate::{Exhausted, Handle, Word};

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct Record {
    pub(crate) old: Word,
    /// A handle, whose free low bit is [`Self::DELETION`].
    pub(crate) item: u32,
}

// SAFETY: a `u64` and a `u32`, packed.
unsafe impl Plain for Record {}

impl Record {
    /// Marks the record that holds a deleted item's slot back from reuse.
    pub(crate) const DELETION: u32 = 1;

    #[inline]
    pub(crate) fn item(self) -> Handle {
        Handle(self.item & !Self::DELETION)
    }

    /// The same change, to an item that is now elsewhere.
    pub(crate) fn moved_to(self, place: Handle) -> Self {
        let item = place.0 | (self.item & Self::DELETION);
        Self { item, ..self }
    }

    #[inline]
    pub(crate) fn is_deletion(self) -> bool {
        self.item & Self::DELETION != 0
    }
}

#[derive(Default)]
#[repr(C)]
pub(crate) struct Trail {
    pub(crate) records: Array<Record>,
    /// Generated code adds records up to this length, which is within the capacity.
    pub(crate) limit: usize,
    /// Where each open checkpoint starts, outermost first.
    pub(crate) checkpoints: Array<usize>,
    /// Not zero while records are wanted outside checkpoints too.
    pub(crate) listening: usize,
    /// How many records the listeners have been told of.
    pub(crate) announced: usize,
    /// Whether they are told of each change as it is made, and so have heard of every record.
    pub(crate) is_bypassed: bool,
    /// The length that the last compaction left.
    pub(crate) compacted: usize,
    /// Working space of [`Self::compact`], empty between calls.
    seen: ItemSet,
    deleted: ItemSet,
}

impl Trail {
    pub(crate) fn bytes(&self) -> usize {
        self.limit.max(self.records.len()) * size_of::<Record>()
    }

    /// How many records no open checkpoint needs.
    pub(crate) fn closed(&self) -> usize {
        let outermost = self.checkpoints.first();
        outermost.copied().unwrap_or(self.records.len())
    }

    pub(crate) fn remove_closed(&mut self) {
        let closed = self.closed();
        if closed > 0 {
            self.records.remove_front(closed);
            self.checkpoints
                .iter_mut()
                .for_each(|start| *start -= closed);
            self.announced = self.announced.saturating_sub(closed);
            self.compacted = self.compacted.saturating_sub(closed);
        }
    }

    /// Leaves one record for each item in each checkpoint from the `outermost` on, and none for
    /// an item that was made and deleted in the same one: `free` gets those.
    ///
    /// This is what keeps a long loop inside a `try` in level memory. Every record must have been
    /// announced.
    pub(crate) fn compact(
        &mut self,
        outermost: usize,
        mut free: impl FnMut(Handle),
    ) -> Result<(), Exhausted> {
        let Some(&first) = self.checkpoints.get(outermost) else {
            return Ok(());
        };
        // Sizing the sets first means that nothing can fail half-way.
        let items = self.records[first..].iter().map(|record| record.item());
        let last = items.max().unwrap_or_default();
        for set in [&mut self.seen, &mut self.deleted] {
            set.insert(last)?;
            set.remove(last);
        }
        let mut kept = first;
        for level in outermost..self.checkpoints.len() {
            let start = std::mem::replace(&mut self.checkpoints[level], kept);
            let end = self.checkpoints.get(level + 1).copied();
            let end = end.unwrap_or(self.records.len());
            for &record in &self.records[start..end] {
                self.seen.insert(record.item())?;
                if record.is_deletion() {
                    self.deleted.insert(record.item())?;
                }
            }
            for position in start..end {
                let mut record = self.records[position];
                if !self.seen.remove(record.item()) {
                    continue;
                }
                if self.deleted.remove(record.item()) {
                    if { record.old }.is_vacant() {
                        free(record.item());
                        continue;
                    }
                    record.item |= Record::DELETION;
                }
                self.records[kept] = record;
                kept += 1;
            }
        }
        self.records.truncate(kept);
        (self.announced, self.compacted) = (kept, kept);
        Ok(())
    }
}
