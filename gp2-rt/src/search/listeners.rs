//! Turns the records of the trail into wake-ups and index updates.
//!
//! A change is judged by comparing a recorded word with the slot's present one, so writing back
//! the same label wakes nothing, and an undo is a change like any other.

use super::index::Index;
use super::pairs::Pairs;
use super::{EdgeWatch, IndexSpec, Pending, Wake, Watch};
use crate::trail::Record;
use crate::{Direction, Exhausted, Handle, Labels, Store, Word};

/// For each [`Word::state`], the numbers of those who care about items in it.
struct ByState([Vec<u32>; Word::STATES]);

impl Default for ByState {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Vec::new()))
    }
}

impl ByState {
    fn add(&mut self, filter: crate::Filter, number: usize) {
        for (state, numbers) in self.0.iter_mut().enumerate() {
            if filter.accepts(Word(state as u64)) {
                numbers.push(number as u32);
            }
        }
    }
}

/// Everything that follows the changes to a graph during one run.
#[derive(Default)]
pub struct Listeners {
    pub(super) lists: Vec<Pending>,
    lists_by_state: Box<ByState>,
    /// The lists that watch the out-degree, and those that watch the in-degree.
    lists_by_degree: [Vec<u32>; 2],
    edge_watches: Vec<EdgeWatch>,
    /// Whether any of those two wants to hear of an edge for the sake of its ends.
    watches_ends: bool,
    indexes: Vec<Index>,
    indexes_by_state: Box<ByState>,
    pub(super) pairs: Pairs,
    journal: Option<Vec<(Handle, bool)>>,
    /// An undo must go on when a list cannot grow, so the error waits here.
    failure: Option<Exhausted>,
    /// Wake-ups that are withheld, to show that the tests notice.
    pub(crate) deaf: Wake,
}

impl Listeners {
    /// Adds an empty pending list, and returns its number. This may move the lists.
    pub fn add_list(&mut self, watch: Watch) -> usize {
        let number = self.lists.len();
        self.lists_by_state.add(watch.filter, number);
        let degrees = [Wake::OUT_DEGREE, Wake::IN_DEGREE];
        for (lists, degree) in self.lists_by_degree.iter_mut().zip(degrees) {
            if (watch.wakes - self.deaf).contains(degree) {
                lists.push(number as u32);
                self.watches_ends = true;
            }
        }
        let wakes = watch.wakes - self.deaf;
        self.lists.push(Pending::new(Watch { wakes, ..watch }));
        number
    }

    /// How many lists there are.
    pub fn list_count(&self) -> usize {
        self.lists.len()
    }

    /// Where the first list is, for generated code.
    pub fn lists_base(&mut self) -> *mut u8 {
        self.lists.as_mut_ptr().cast()
    }

    /// Adds a watch on the edges between the nodes of two lists.
    pub fn add_edge_watch(&mut self, watch: EdgeWatch) {
        let wakes = watch.wakes - self.deaf;
        self.watches_ends = true;
        self.edge_watches.push(EdgeWatch { wakes, ..watch });
    }

    /// Adds an index, and returns its number.
    pub fn add_index(&mut self, spec: IndexSpec) -> usize {
        self.indexes.push(Index::new(spec));
        self.indexes.len() - 1
    }

    /// An index, which follows the changes to the graph from its first use on.
    #[inline]
    pub(super) fn index_in_use(&mut self, number: usize) -> &mut Index {
        let index = &mut self.indexes[number];
        if !index.in_use {
            index.in_use = true;
            self.indexes_by_state.add(index.filter(), number);
        }
        index
    }

    /// How many indexes there are.
    pub fn index_count(&self) -> usize {
        self.indexes.len()
    }

    /// How many values a key of this index has.
    pub fn key_len(&self, index: usize) -> usize {
        self.indexes[index].key_len()
    }

    /// Takes the items that have changed since the last call, each with whether a rule made it.
    /// The first call starts the journal.
    pub fn take_journal(&mut self) -> Vec<(Handle, bool)> {
        self.journal.replace(Vec::new()).unwrap_or_default()
    }

    /// Stops the journal.
    pub fn close_journal(&mut self) {
        self.journal = None;
    }

    #[inline]
    pub(crate) fn health(&self) -> Result<(), Exhausted> {
        self.failure.map_or(Ok(()), Err)
    }

    pub(crate) fn bytes(&self) -> usize {
        let lists: usize = self.lists.iter().map(Pending::bytes).sum();
        lists + self.indexes.iter().map(Index::bytes).sum::<usize>() + self.pairs.bytes()
    }

    pub(crate) fn announce_all(&mut self, store: &Store, labels: &Labels, records: &[Record]) {
        if let Some(journal) = &mut self.journal {
            journal.extend(
                records
                    .iter()
                    .map(|record| (record.item(), { record.old }.is_vacant())),
            );
        }
        for &record in records {
            let (item, old) = (record.item(), record.old);
            let woken = self.wake(store, labels, item, old);
            if let Err(failure) = woken.and_then(|()| self.refile(store, labels, item, old)) {
                self.failure = Some(failure);
            }
        }
    }

    pub(crate) fn announce_undo(
        &mut self,
        store: &Store,
        labels: &Labels,
        item: Handle,
        old: Word,
    ) {
        if let Some(journal) = &mut self.journal {
            journal.push((item, false));
        }
        let mut result = self.refile(store, labels, item, old);
        if !self.deaf.contains(Wake::UNDONE) {
            result = result.and_then(|()| self.wake(store, labels, item, old));
        }
        self.failure = self.failure.or(result.err());
    }

    #[inline(always)]
    fn wake(
        &mut self,
        store: &Store,
        labels: &Labels,
        item: Handle,
        old: Word,
    ) -> Result<(), Exhausted> {
        let new = store.word(item);
        if new == old {
            return Ok(());
        }
        let lists = &self.lists_by_state.0[new.state()];
        if !lists.is_empty() {
            let change = Wake::between(labels, old, new);
            for &list in lists {
                let list = &mut self.lists[list as usize];
                let was_in = list.watch.filter.accepts(old);
                let change = if was_in {
                    change - Wake::ENTERING
                } else {
                    change
                };
                if list.watch.wakes.intersects(change) && list.watch.accepts(new) {
                    list.push(item)?;
                }
            }
        }
        match (old.is_edge(), new.is_edge()) {
            _ if !self.watches_ends => Ok(()),
            (false, false) => Ok(()),
            (false, true) => self.wake_ends(store, item, Wake::EDGE_MADE),
            (true, false) => self.wake_ends(store, item, Wake::EDGE_GONE),
            (true, true) => self.wake_ends(store, item, Wake::EDGE_CHANGED),
        }
    }

    #[inline(always)]
    fn wake_ends(&mut self, store: &Store, edge: Handle, change: Wake) -> Result<(), Exhausted> {
        let ends = Direction::BOTH.map(|direction| store.end(edge, direction));
        if change != Wake::EDGE_CHANGED {
            for (lists, node) in self.lists_by_degree.iter().zip(ends) {
                for &list in lists {
                    let list = &mut self.lists[list as usize];
                    if list.watch.accepts(store.word(node)) {
                        list.push(node)?;
                    }
                }
            }
        }
        for watch in self
            .edge_watches
            .iter()
            .filter(|watch| watch.wakes.contains(change))
        {
            let accepts = |end: usize| {
                self.lists[watch.lists[end]]
                    .watch
                    .accepts(store.word(ends[end]))
            };
            if accepts(0) && accepts(1) {
                let size =
                    |node| store.degree(node, Direction::Out) + store.degree(node, Direction::In);
                let end = usize::from(size(ends[1]) < size(ends[0]));
                self.lists[watch.lists[end]].push(ends[end])?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn refile(
        &mut self,
        store: &Store,
        labels: &Labels,
        item: Handle,
        old: Word,
    ) -> Result<(), Exhausted> {
        let new = store.word(item);
        for &index in &self.indexes_by_state.0[old.state()] {
            self.indexes[index as usize].refile(store, labels, item, old)?;
        }
        if new.state() != old.state() {
            for &index in &self.indexes_by_state.0[new.state()] {
                let index = &mut self.indexes[index as usize];
                if !index.filter().accepts(old) {
                    index.refile(store, labels, item, old)?;
                }
            }
        }
        if self.pairs.in_use && old.is_edge() != new.is_edge() {
            self.pairs.update(store, item)?;
        }
        Ok(())
    }
}
