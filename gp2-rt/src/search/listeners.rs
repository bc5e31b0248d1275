//! Turns the records of the trail into wake-ups.
//!
//! A change is judged by comparing a recorded word with the slot's present one, so writing back
//! the same label wakes nothing, and an undo is a change like any other.

use super::edge_table::EdgeTable;
use super::joined::Joined;
use super::subscribers::{Event, Subscriber, Subscribers};
use super::{EdgePattern, EdgeWatch, Follower, IndexSpec, Pairs, Pending, Readiness, Wake, Watch};
use crate::trail::Record;
use crate::{Exhausted, Handle, Labels, Store, StoredLabel, Word};

/// Names a [`Follower`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FollowerId(u32);

impl FollowerId {
    /// Followers are numbered from zero.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Everything that follows the changes to a graph during one run.
#[derive(Default)]
pub struct Listeners {
    pub(crate) followers: Vec<Follower>,
    subscribers: Box<Subscribers>,
    /// The lists that are to start with all their candidates, and have not been given them yet.
    unfilled: Vec<Subscriber>,
    /// The idle followers that have been woken since [`Self::take_woken`] was called.
    woken: Vec<FollowerId>,
    edge_watches: Vec<(FollowerId, EdgeWatch)>,
    pub(crate) tables: Vec<EdgeTable>,
    pub(crate) joined: Joined,
    /// How many lists and tables hear of changes.
    awake: usize,
    /// An undo must go on when a list cannot grow, so the error waits here.
    failure: Option<Exhausted>,
    /// Wake-ups that are withheld, to show that the tests notice.
    pub deaf: Wake,
}

impl Listeners {
    pub(crate) fn deaf_to(deaf: Wake) -> Self {
        Self {
            deaf,
            ..Self::default()
        }
    }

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
        let has_constants = |it: &Pending| !it.watch.constants.0.is_empty();
        let narrow =
            (unfilled.iter()).filter(|&&it| has_constants(list_of(&mut self.followers, it)));
        let is_shared = narrow.count() >= FEWEST_SHARING;
        for &subscriber in &unfilled {
            let list = list_of(&mut self.followers, subscriber);
            match is_shared && has_constants(list) {
                true => sharing.add(subscriber, &list.watch, Wake::MADE),
                false => list.fill(store, labels)?,
            }
        }
        for (item, _) in store.items().take_while(|_| is_shared) {
            let (change, mut outcome) = (Wake::MADE, Ok(()));
            sharing.visit(&Event::new(store, labels, item, change), |subscriber| {
                outcome = outcome.and(list_of(&mut self.followers, subscriber).offer(store, item));
            });
            outcome?;
        }
        (unfilled.into_iter()).for_each(|it| list_of(&mut self.followers, it).start_scan());
        Ok(())
    }

    /// Takes a search's lists and indexes out.
    pub fn remove_follower(&mut self, id: FollowerId) -> Follower {
        let follower = std::mem::take(self.follower(id));
        let Follower { lists, indexes, .. } = &follower;
        let asleep = indexes
            .iter()
            .filter(|index| !index.is_awake)
            .map(|index| index.lists.len());
        self.awake -= lists.len() - asleep.sum::<usize>();
        self.subscribers.remove(id);
        self.edge_watches.retain(|(follower, _)| *follower != id);
        follower
    }

    /// A search's lists and indexes.
    #[inline]
    pub fn follower(&mut self, id: FollowerId) -> &mut Follower {
        &mut self.followers[id.index()]
    }

    fn subscribe(
        &mut self,
        store: &Store,
        follower: FollowerId,
        list: usize,
    ) -> Result<(), Exhausted> {
        let pending = &mut self.followers[follower.index()].lists[list];
        let (watch, subscriber) = (
            &mut pending.watch,
            Subscriber {
                follower,
                list: list as u32,
            },
        );
        watch.withhold(self.deaf);
        (self.subscribers).add(subscriber, watch, watch.possible_wakes());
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
    /// The search has taken this many `steps`.
    #[inline]
    pub fn prepare_query(
        &mut self,
        store: &Store,
        labels: &Labels,
        id: FollowerId,
        index: usize,
        hub: Handle,
        steps: u64,
    ) -> Result<Readiness, Exhausted> {
        let Follower { lists, indexes, .. } = self.follower(id);
        let index = &mut indexes[index];
        let is_new = !index.knows(hub);
        if is_new {
            if index.declines(store, hub, steps)? {
                return Ok(Readiness::Declined);
            }
            if !std::mem::replace(&mut index.is_awake, true) {
                index
                    .lists
                    .clone()
                    .try_for_each(|list| self.subscribe(store, id, list))?;
                return Ok(Readiness::JustWoken);
            }
            index.take_in(store, labels, hub, &mut lists[index.lists.start])?;
        }
        let is_behind = index.is_behind(store, labels, &mut lists[index.lists.clone()])?;
        Ok(match (is_new, is_behind) {
            (true, _) => Readiness::Empty,
            (false, true) => Readiness::Behind,
            (false, false) => Readiness::Ready,
        })
    }

    /// Forgets the past words that it holds, whose labels may be about to be collected.
    pub(crate) fn forget_words(&mut self) {
        let indexes = self.followers.iter_mut().flat_map(|it| &mut it.indexes);
        indexes.for_each(|index| index.steady = Default::default());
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

    /// Keeps a filter of the pairs of nodes that edges join, for the rest of the run.
    pub fn follow_joined_pairs(&mut self, store: &Store) -> Result<(), Exhausted> {
        if !self.joined.is_awake() {
            self.joined.fill(store)?;
            self.awake += 1;
        }
        Ok(())
    }

    /// Whether that filter is kept, and so must be told of each new edge.
    pub fn follows_joined_pairs(&self) -> bool {
        self.joined.is_awake()
    }

    /// Whether any table follows the graph.
    pub fn have_tables_awake(&self) -> bool {
        self.tables.iter().any(|table| table.is_awake)
    }

    /// Takes one of the followers that were [idle](Follower::is_idle) and have been woken.
    #[inline]
    pub fn take_woken(&mut self) -> Option<FollowerId> {
        self.woken.pop()
    }

    /// How many searches have pending lists or indexes.
    pub fn follower_count(&self) -> usize {
        (self.followers.iter().filter(|it| !it.lists.is_empty())).count()
    }

    /// Whether anything hears of changes.
    pub fn are_awake(&self) -> bool {
        self.awake > 0
    }

    #[inline]
    pub(crate) fn health(&self) -> Result<(), Exhausted> {
        self.failure.map_or(Ok(()), Err)
    }

    pub(crate) fn bytes(&self) -> usize {
        let followers: usize = self.followers.iter().map(Follower::bytes).sum();
        followers
            + self.joined.bits.bytes()
            + self.tables.iter().map(EdgeTable::bytes).sum::<usize>()
    }

    pub(crate) fn announce_all(&mut self, store: &Store, labels: &Labels, records: &[Record]) {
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
        if !self.subscribers.wakes_for(new).is_empty() && new != old {
            let change = Wake::between(labels, old, new);
            self.deliver(&Event::new(store, labels, item, change), old)?;
        }
        if !old.is_edge() && !new.is_edge() {
            return Ok(());
        }
        if old.is_edge() != new.is_edge() {
            let changes = [Wake::OUT_DEGREE, Wake::IN_DEGREE];
            for (change, item) in changes.into_iter().zip(store.ends(item)) {
                self.deliver(&Event::new(store, labels, item, change), store.word(item))?;
            }
        }
        self.announce_to_edge_tests(store, labels, item, old)
    }

    /// Puts an item whose word was `old` on the lists that an event wakes.
    #[inline(always)]
    fn deliver(&mut self, event: &Event<'_>, old: Word) -> Result<(), Exhausted> {
        let (new, mut outcome) = (event.store.word(event.item), Ok(()));
        self.subscribers
            .visit(event, |Subscriber { follower: id, list }| {
                let follower = &mut self.followers[id.index()];
                follower.announcements += 1;
                let list = &mut follower.lists[list as usize];
                if list.watch.is_woken(event.labels, event.change, old, new) {
                    outcome = outcome.and(list.push(event.item));
                    if std::mem::take(&mut follower.is_idle) {
                        self.woken.push(id);
                    }
                }
            });
        outcome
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
        if change == Wake::EDGE_MADE && self.joined.is_awake() && !self.deaf.contains(Wake::TABLE) {
            self.joined.add(store, ends)?;
        }
        for &(id, watch) in self
            .edge_watches
            .iter()
            .filter(|(_, watch)| watch.wakes.intersects(change))
        {
            let Follower { lists, is_idle, .. } = &mut self.followers[id.index()];
            if (0..2).all(|end| lists[watch.lists[end]].watch.accepts(store.word(ends[end]))) {
                let end = usize::from(store.edge_count_at(ends[1]) < store.edge_count_at(ends[0]));
                lists[watch.lists[end]].push(ends[end])?;
                self.woken.extend(std::mem::take(is_idle).then_some(id));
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
    &mut followers[follower.index()].lists[list as usize]
}
