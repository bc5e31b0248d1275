//! A queue of items that a search has still to start from.

use crate::array::Array;
use crate::bitset::ItemSet;
use crate::{Exhausted, Handle, Watch};

/// Holds each item at most once, oldest first. An item may be dead or reused by the time it is
/// taken. Generated code drops an item by swapping it to `head` and stepping past it.
#[repr(C)]
pub(crate) struct Pending {
    pub(crate) items: Array<Handle>,
    pub(crate) head: usize,
    /// `listed` holds exactly the items from here on.
    unlisted: usize,
    listed: ItemSet,
    pub(super) watch: Watch,
}

impl Pending {
    pub(super) fn new(watch: Watch) -> Self {
        Self {
            items: Array::default(),
            head: 0,
            unlisted: 0,
            listed: ItemSet::default(),
            watch,
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, item: Handle) -> Result<(), Exhausted> {
        if self.unlisted != self.head {
            self.forget_dropped();
        }
        if self.listed.insert(item)? {
            self.items.push(item)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn forget_dropped(&mut self) {
        for &item in &self.items[self.unlisted..self.head] {
            self.listed.remove(item);
        }
        if self.head > 64 && 2 * self.head > self.items.len() {
            self.items.remove_front(self.head);
            self.head = 0;
        }
        self.unlisted = self.head;
    }

    pub(super) fn bytes(&self) -> usize {
        self.items.bytes() + self.listed.bytes()
    }
}
