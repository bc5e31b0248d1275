//! Turns the records of the trail into wake-ups.
//!
//! A change is judged by comparing a recorded word with the slot's present one, so writing back
//! the same label wakes nothing, and an undo is a change like any other.

use super::edge_table::EdgeTable;
use super::subscribers::{Subscriber, Subscribers};
use super::{EdgePattern, EdgeWatch, Follower, IndexSpec, Pairs, Pending, Readiness, Wake, Watch};
use crate::trail::Record;
use crate::{Exhausted, Handle, Labels, Store, StoredLabel, Word};

/// Names a [`Follower`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FollowerId(u32);

/// Everything that follows the changes to a graph during one run.
#[derive(Default)]
pub struct Listeners {
    pub(crate) followers: Vec<Follower>,
    subscribers: Box<Subscribers>,
    /// The lists that are to start with all their candidates, and have not been given them yet.
    unfilled: Vec<Subscriber>,
    /// The lists that watch the out-degree, and those that watch the in-degree.
    by_degree: [Vec<Subscriber>; 2],
    edge_watches: Vec<(FollowerId, EdgeWatch)>,
    pub(crate) tables: Vec<EdgeTable>,
    /// How many lists and tables hear of changes.
    awake: usize,
    journal: Option<Vec<(Handle, bool)>>,
    /// An undo must go on when a list cannot grow, so the error waits here.
    failure: Option<Exhausted>,
    /// Wake-ups that are withheld, to show that the tests notice.
    pub deaf: Wake,
}

impl Listeners {
    /// Adds a search's pending lists, each with whether it starts full, and its indexes with theirs.
    /// [`Self::fill_lists`] must follow before it is used.
    pub fn add_follower(
        &mut self,
        store: &Store,
        lists: Vec<(Watch, bool)>,
        edge_watches: &[EdgeWatch],
        indexes: Vec<(IndexSpec, Vec<Watch>)>,
    ) -> Result<FollowerId, Exhausted> {
        let (id, (watches, start_full)): (_, (_, Vec<_>)) = (
            FollowerId(self.followers.len() as u32),
            lists.into_iter().unzip(),
        );
        self.followers.push(Follower::new(watches, indexes));
        for (list, starts_full) in start_full.into_iter().enumerate() {
            self.subscribe(store, id, list)?;
            if starts_full {
                let (follower, list) = (id, list as u32);
                self.unfilled.push(Subscriber { follower, list });
            }
        }
        let heard = |watch: &EdgeWatch| {
            (
                id,
                EdgeWatch {
                    wakes: watch.wakes - self.deaf,
                    ..*watch
                },
            )
        };
        self.edge_watches.extend(edge_watches.iter().map(heard));
        Ok(id)
    }

    /// Gives the new lists that start full their candidates. If many of them are for one kind of item
    /// each, those share one pass.
    pub fn fill_lists(&mut self, store: &Store, labels: &Labels) -> Result<(), Exhausted> {
        /// A shared pass costs about as much as this many others.
        const FEWEST_SHARING: usize = 4;
        let (unfilled, mut sharing) = (std::mem::take(&mut self.unfilled), Subscribers::default());
        let is_shared = unfilled.len() >= FEWEST_SHARING;
        for &subscriber in &unfilled {
            let list = list_of(&mut self.followers, subscriber);
            match is_shared && list.watch.constants.kind().is_some() {
                true => sharing.add(subscriber, &list.watch),
                false => list.fill(store, labels)?,
            }
        }
        for (item, word) in store.items().take_while(|_| is_shared) {
            sharing.visit(store, labels, item, |subscriber| {
                let list = list_of(&mut self.followers, subscriber);
                match list.watch.constants.are_in(labels, word) {
                    true => list.offer(store, item),
                    false => Ok(()),
                }
            })?;
        }
        (unfilled.into_iter()).for_each(|it| list_of(&mut self.followers, it).start_scan());
        Ok(())
    }

    /// Frees a search's lists and indexes.
    pub fn remove_follower(&mut self, id: FollowerId) {
        let Follower { lists, indexes, .. } = std::mem::take(self.follower(id));
        let asleep = indexes
            .iter()
            .filter(|index| !index.is_awake)
            .map(|index| index.lists.len());
        self.awake -= lists.len() - asleep.sum::<usize>();
        self.subscribers.remove(id);
        for subscribers in &mut self.by_degree {
            subscribers.retain(|subscriber| subscriber.follower != id);
        }
        self.edge_watches.retain(|(follower, _)| *follower != id);
    }

    /// A search's lists and indexes.
    #[inline]
    pub fn follower(&mut self, id: FollowerId) -> &mut Follower {
        &mut self.followers[id.0 as usize]
    }

    fn subscribe(
        &mut self,
        store: &Store,
        follower: FollowerId,
        list: usize,
    ) -> Result<(), Exhausted> {
        let pending = &mut self.followers[follower.0 as usize].lists[list];
        let (watch, subscriber) = (
            &mut pending.watch,
            Subscriber {
                follower,
                list: list as u32,
            },
        );
        watch.withhold(self.deaf);
        self.subscribers.add(subscriber, watch);
        for (subscribers, degree) in self
            .by_degree
            .iter_mut()
            .zip([Wake::OUT_DEGREE, Wake::IN_DEGREE])
        {
            subscribers.extend(watch.wakes.contains(degree).then_some(subscriber));
        }
        self.awake += 1;
        pending.listed.cover(store.slots.len())
    }

    /// Lets generated code list any slot that there now is.
    pub(crate) fn cover(&mut self, store: &Store) -> Result<(), Exhausted> {
        let lists = self
            .followers
            .iter_mut()
            .flat_map(|follower| &mut follower.lists);
        let mut in_use = lists.filter(|list| list.listed.has_room());
        in_use.try_for_each(|list| list.listed.cover(store.slots.len()))
    }

    /// Readies an index for a question about a hub, or about `NONE` if it is of the whole graph.
    #[inline]
    pub fn prepare_query(
        &mut self,
        store: &Store,
        labels: &Labels,
        id: FollowerId,
        index: usize,
        hub: Handle,
    ) -> Result<Readiness, Exhausted> {
        let Follower { lists, indexes, .. } = self.follower(id);
        let index = &mut indexes[index];
        if !index.knows(hub) {
            if !std::mem::replace(&mut index.is_awake, true) {
                index
                    .lists
                    .clone()
                    .try_for_each(|list| self.subscribe(store, id, list))?;
                return Ok(Readiness::JustWoken);
            }
            index.take_in(store, labels, hub, &mut lists[index.lists.start])?;
            return Ok(Readiness::Empty);
        }
        let is_ready = lists[index.lists.clone()]
            .iter()
            .all(|list| list.is_empty());
        Ok(if is_ready {
            Readiness::Ready
        } else {
            Readiness::Behind
        })
    }

    /// The number of the edge table for a pattern, and the address of its pairs. Tables are shared,
    /// and last for the run.
    pub fn table_for(&mut self, pattern: EdgePattern) -> Result<(usize, *const Pairs), Exhausted> {
        let known = self.tables.iter().position(|it| it.pattern == pattern);
        let number = known.unwrap_or(self.tables.len());
        if known.is_none() {
            self.tables.push(EdgeTable::new(pattern)?);
        }
        Ok((number, &raw const *self.tables[number].pairs))
    }

    /// Whether a table has an edge from the first node to the second. There is no answer if the
    /// table has only now begun to follow the graph.
    #[inline]
    pub fn has_edge(
        &mut self,
        store: &Store,
        labels: &Labels,
        table: usize,
        ends: [Handle; 2],
        label: StoredLabel,
    ) -> Result<Option<bool>, Exhausted> {
        let table = &mut self.tables[table];
        if !std::mem::replace(&mut table.is_awake, true) {
            self.awake += 1;
            return Ok(None);
        }
        table.contains(store, labels, ends, label).map(Some)
    }

    /// Whether any table follows the graph.
    pub fn have_tables_awake(&self) -> bool {
        self.tables.iter().any(|table| table.is_awake)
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

    /// Whether anything hears of changes.
    pub fn are_awake(&self) -> bool {
        self.awake > 0 || self.journal.is_some()
    }

    #[inline]
    pub(crate) fn health(&self) -> Result<(), Exhausted> {
        self.failure.map_or(Ok(()), Err)
    }

    pub(crate) fn bytes(&self) -> usize {
        let followers: usize = self.followers.iter().map(Follower::bytes).sum();
        followers + self.tables.iter().map(EdgeTable::bytes).sum::<usize>()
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
            if let Err(failure) = self.announce(store, labels, record.item(), record.old) {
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
        if !self.deaf.contains(Wake::UNDONE) {
            self.failure = self
                .failure
                .or(self.announce(store, labels, item, old).err());
        }
    }

    #[inline(always)]
    fn announce(
        &mut self,
        store: &Store,
        labels: &Labels,
        item: Handle,
        old: Word,
    ) -> Result<(), Exhausted> {
        let new = store.word(item);
        if self.subscribers.may_want(new) && new != old {
            let change = Wake::between(labels, old, new);
            self.subscribers
                .visit(store, labels, item, |Subscriber { follower, list }| {
                    let follower = &mut self.followers[follower.0 as usize];
                    follower.announcements += 1;
                    let list = &mut follower.lists[list as usize];
                    match list.watch.is_woken(labels, change, old, new) {
                        true => list.push(item),
                        false => Ok(()),
                    }
                })?;
        }
        if !old.is_edge() && !new.is_edge() {
            return Ok(());
        }
        if old.is_edge() != new.is_edge() {
            for (subscribers, node) in self.by_degree.iter().zip(store.ends(item)) {
                for &Subscriber { follower, list } in subscribers {
                    self.followers[follower.0 as usize].lists[list as usize].offer(store, node)?;
                }
            }
        }
        self.announce_to_edge_tests(store, labels, item, old)
    }

    /// Tells those who follow `edge()` tests of an edge whose word was `old`.
    #[inline(always)]
    pub fn announce_to_edge_tests(
        &mut self,
        store: &Store,
        labels: &Labels,
        edge: Handle,
        old: Word,
    ) -> Result<(), Exhausted> {
        let (new, ends) = (store.word(edge), store.ends(edge));
        let change = match (old.is_edge(), new.is_edge()) {
            (true, true) if old == new => Wake::empty(),
            (true, true) => Wake::EDGE_CHANGED,
            (true, false) => Wake::EDGE_GONE,
            (false, _) => Wake::EDGE_MADE,
        };
        for (follower, watch) in self
            .edge_watches
            .iter()
            .filter(|(_, watch)| watch.wakes.intersects(change))
        {
            let lists = &mut self.followers[follower.0 as usize].lists;
            if (0..2).all(|end| lists[watch.lists[end]].watch.accepts(store.word(ends[end]))) {
                let end = usize::from(store.edge_count_at(ends[1]) < store.edge_count_at(ends[0]));
                lists[watch.lists[end]].push(ends[end])?;
            }
        }
        let mut tables = self
            .tables
            .iter_mut()
            .filter(|_| !self.deaf.contains(Wake::TABLE));
        tables.try_for_each(|table| table.update(store, labels, edge))
    }
}

fn list_of(followers: &mut [Follower], Subscriber { follower, list }: Subscriber) -> &mut Pending {
    &mut followers[follower.0 as usize].lists[list as usize]
}
