//! A queue of items that a search has still to start from.

use crate::array::Array;
use crate::bitset::ItemSet;
use crate::{Exhausted, Handle, Labels, Store, Watch, Word};

/// Holds each item at most once, oldest first. Newest first would suit the cache, but can square the
/// number of rewrites, as when each merge takes the result of the last.
///
/// An item may be dead or reused by the time it is taken. Generated code adds items itself, and drops one by swapping it to `head`, stepping past
/// it and clearing its bit.
#[repr(C)]
pub struct Pending {
    pub(crate) items: Array<Handle>,
    pub(crate) head: usize,
    /// The items from `head` on. It has room for every slot.
    pub(crate) listed: ItemSet,
    pub(super) watch: Watch,
    /// The end of the candidates that it started with.
    scan_end: usize,
}

impl Pending {
    pub(super) fn new(watch: Watch) -> Self {
        Self {
            items: Array::default(),
            head: 0,
            listed: ItemSet::default(),
            watch,
            scan_end: 0,
        }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.head == self.items.len()
    }

    #[inline]
    pub(super) fn waiting(&self) -> &[Handle] {
        &self.items[self.head..]
    }

    /// Takes out the items whose bits have been cleared.
    pub(super) fn drop_unlisted(&mut self) {
        let mut end = self.head;
        for position in self.head..self.items.len() {
            self.items[end] = self.items[position];
            end += usize::from(self.listed.contains(self.items[end]));
        }
        self.items.truncate(end);
    }

    #[inline(always)]
    pub(super) fn push(&mut self, item: Handle) -> Result<(), Exhausted> {
        if self.listed.insert(item)? {
            if self.items.len() == self.items.capacity() {
                self.make_room()?;
            }
            self.items.push(item)?;
        }
        Ok(())
    }

    /// Lists an item if it is of the kind that the list is for.
    #[inline(always)]
    pub(super) fn offer(&mut self, store: &Store, item: Handle) -> Result<(), Exhausted> {
        match self.watch.accepts(store.word(item)) {
            true => self.push(item),
            false => Ok(()),
        }
    }

    /// Lists every item of that kind.
    pub(super) fn fill(&mut self, store: &Store, labels: &Labels) -> Result<(), Exhausted> {
        /// A step along a list of nodes may wait for memory as long as it takes to read so many slots.
        const SLOTS_PER_STEP: usize = 64;
        let filter = self.watch.filter;
        let most = SLOTS_PER_STEP + store.slots.len() / SLOTS_PER_STEP;
        let has_few_nodes = filter.is_for_nodes() && filter.nodes_of(store).nth(most).is_none();
        if has_few_nodes {
            let nodes = filter.nodes_of(store).map(|it| (it, store.word(it)));
            return self.fill_from(store, labels, nodes);
        }
        self.fill_from(store, labels, store.items())
    }

    fn fill_from(
        &mut self,
        store: &Store,
        labels: &Labels,
        items: impl Iterator<Item = (Handle, Word)>,
    ) -> Result<(), Exhausted> {
        let filter = self.watch.filter;
        for (item, word) in items.filter(|it| filter.accepts(it.1)) {
            if self.watch.constants.are_in(labels, word) {
                self.offer(store, item)?;
            }
        }
        Ok(())
    }

    /// Takes what it holds now for the candidates that it starts with.
    pub(super) fn start_scan(&mut self) {
        self.scan_end = self.items.len();
    }

    pub(super) fn is_scanning(&self) -> bool {
        self.head < self.scan_end
    }

    /// Makes room for another item. That moves `head`, so no search may be past it.
    #[cold]
    pub fn make_room(&mut self) -> Result<(), Exhausted> {
        /// With less than this, a short queue would be moved all the time.
        const LEAST_ROOM: usize = 256;
        self.scan_end = self.scan_end.saturating_sub(self.head);
        self.items.remove_front(std::mem::take(&mut self.head));
        self.items.reserve(self.items.len().max(LEAST_ROOM))
    }

    pub(super) fn bytes(&self) -> usize {
        self.items.bytes() + self.listed.bytes()
    }
}
