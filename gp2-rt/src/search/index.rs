//! The candidates for one item of a rule, by a key and perhaps in order.
//!
//! Generated code works out the keys and ranks. Keys are hashes, so a bucket may hold strangers,
//! and an entry may be out of date: the search tests every candidate, and says which to keep.
//!
//! An index costs nothing until it is asked. One of the whole graph takes in its candidates at the
//! first question. One of hubs takes in a node's edges when walks have wasted as many steps
//! as it has edges, or at the first question about that node if the order matters.

use std::ops::Range;

use hashbrown::HashMap;

use super::Pending;
use super::buckets::{Filed, Window};
use super::entries::{Entries, Ranks};
use super::passes::Passes;
use super::steady::SteadyHubs;
use crate::bitset::ItemSet;
use crate::table::short_hash;
use crate::{Direction, Exhausted, Filter, Handle, Labels, Store};

/// Enough for the cache misses of the entries in a window to overlap.
const WIDEST_WINDOW: usize = 64;

/// Asking or filing takes about as long as a search does to try this many candidates.
const WORK_PER_USE: u64 = 2;

/// An index that is dear to keep sleeps until walks have wasted a step for this many items of the graph.
const ITEMS_PER_WASTED_STEP: u64 = 16;

/// Describes an index.
#[derive(Clone, Copy, Debug)]
pub struct IndexSpec {
    /// If it is an index of hubs' edges, the end at which an entry with a clear low bit has its hub.
    pub hub_end: Option<Direction>,
    /// A hub has more edges than this, so a walk of up to this many steps wastes nothing.
    pub hub_degree: usize,
    /// Whether hubs are walked until that has proved wasteful.
    pub walks_first: bool,
    /// Whether it is also asked about nodes that are no hubs, in case their walks are repeated.
    pub spares_repeats: bool,
    /// Whether an edge has an entry for each way round, told apart by the low bit.
    pub has_two_ways: bool,
    /// How many ranks an entry has. If any, entries are met least first rank first.
    pub orders: usize,
    /// For a worklist, the edges along which values flow.
    pub flow: Option<(&'static [Direction], Filter)>,
}

impl IndexSpec {
    #[inline]
    fn hub_of(&self, store: &Store, entry: u32) -> Handle {
        let turned = |end: Direction| if entry & 1 == 0 { end } else { end.reverse() };
        self.hub_end.map_or(Handle::NONE, |end| {
            store.end(Handle(entry & !1), turned(end))
        })
    }
}

/// What must be done before an index can answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Readiness {
    /// Nothing.
    Ready,
    /// The hub is not worth filing yet, and is to be walked.
    Declined,
    /// Its pending lists must be worked off.
    Behind,
    /// The same, and they hold candidates that it has never had.
    Empty,
    /// It has only now begun to follow the graph.
    JustWoken,
}

/// An index.
pub struct Index {
    spec: IndexSpec,
    /// Its pending lists, among those of its rule. The first is of the anchors to be filed.
    pub(super) lists: Range<usize>,
    entries: Entries,
    /// The hubs whose edges are filed. An index of the whole graph has the one hub `NONE`.
    asked: ItemSet,
    /// The steps that have been wasted at each of the other hubs.
    wasted: HashMap<Handle, u64>,
    /// All those, and the steps below nodes that are no hubs and are walked again at once.
    all_wasted: u64,
    /// The hub that was last walked, and the search's count of steps before that.
    walked: (Handle, u64),
    /// Whether some entry has had several keys, and so is filed under what they share.
    has_wide_keys: bool,
    /// The key and the limits with which the present walk goes on to those.
    second_walk: Option<(u32, Ranks)>,
    /// The hub that the present walk is at.
    hub: Handle,
    /// Grows with each entry in a row that that walk keeps.
    streak: usize,
    passes: Option<Passes>,
    pub(super) steady: SteadyHubs,
    pub(super) is_awake: bool,
    /// How often it has been asked, or has filed an entry.
    uses: u64,
}

impl Index {
    pub(super) fn new(spec: IndexSpec, lists: Range<usize>) -> Self {
        Self {
            spec,
            lists,
            entries: Entries::new(spec.has_two_ways, spec.orders),
            asked: ItemSet::default(),
            wasted: HashMap::new(),
            all_wasted: 0,
            walked: (Handle::NONE, 0),
            has_wide_keys: false,
            second_walk: None,
            hub: Handle::NONE,
            streak: 0,
            passes: None,
            steady: SteadyHubs::default(),
            is_awake: false,
            uses: 0,
        }
    }

    /// Whether it follows the changes to the graph.
    pub fn is_awake(&self) -> bool {
        self.is_awake
    }

    /// Whether it has been asked about a hub.
    #[inline]
    pub fn knows(&self, hub: Handle) -> bool {
        self.asked.contains(hub)
    }

    /// Whether a node that it does not know is to be walked once more, by a search that has taken
    /// this many steps.
    #[inline]
    pub(super) fn declines(
        &mut self,
        store: &Store,
        hub: Handle,
        steps: u64,
    ) -> Result<bool, Exhausted> {
        let Some(end) = self.spec.hub_end else {
            return Ok(false);
        };
        let length = |hub| match self.spec.has_two_ways {
            true => store.edge_count_at(hub) as u64,
            false => store.degree(hub, end).into(),
        };
        let (last, before) = std::mem::replace(&mut self.walked, (hub, steps));
        let (spent, free) = (steps - before, self.spec.hub_degree as u64);
        if spent > free && store.word(last).is_node() && length(last) > free {
            self.wasted.try_reserve(1)?;
            let waste = spent.min(length(last)) - free;
            *self.wasted.entry(last).or_default() += waste;
            self.all_wasted += waste;
        }
        let pass = store.item_count() as u64;
        if self.spec.spares_repeats && length(hub) <= free {
            let is_repeated = last == hub && spent > free * free;
            self.all_wasted += if is_repeated { spent } else { 0 };
            // Even one entry needs tables in proportion to the graph.
            return Ok(!is_repeated || self.all_wasted < pass);
        }
        // Once it is awake, each change of a rank costs a walk, however far that is from any hub.
        let is_dear = !self.is_awake && self.spec.orders > 0 && self.lists.len() > 1;
        let stays_asleep = is_dear && self.all_wasted < pass / ITEMS_PER_WASTED_STEP;
        let wasted = self.wasted.get(&hub).copied().unwrap_or(0);
        Ok(self.spec.walks_first && (stays_asleep || wasted < length(hub)))
    }

    /// Lists the candidates at a hub, to be filed.
    #[cold]
    pub(super) fn take_in(
        &mut self,
        store: &Store,
        labels: &Labels,
        hub: Handle,
        unfiled: &mut Pending,
    ) -> Result<(), Exhausted> {
        self.asked.insert(hub)?;
        let Some(end) = self.spec.hub_end else {
            return unfiled.fill(store, labels);
        };
        let sides = Direction::BOTH
            .into_iter()
            .filter(|&side| side == end || self.spec.has_two_ways);
        sides
            .flat_map(|side| store.edges_at(hub, side))
            .try_for_each(|edge| unfiled.offer(store, edge))
    }

    /// Whether its `lists` hold changes that it must work off before it can answer.
    #[inline]
    pub(super) fn is_behind(
        &mut self,
        store: &Store,
        labels: &Labels,
        lists: &mut [Pending],
    ) -> Result<bool, Exhausted> {
        self.uses += self.steady.unlist(store, labels, &mut lists[1..]) / WORK_PER_USE;
        let is_behind = !lists.iter().all(Pending::is_empty);
        if is_behind {
            self.steady.add(store, &lists[1..], self.spec.hub_degree)?;
        }
        Ok(is_behind)
    }

    /// Files an entry, wherever it was before.
    #[inline]
    pub fn file(&mut self, entry: u32, key: u64, mut ranks: Ranks) -> Result<(), Exhausted> {
        if let Some(passes) = &mut self.passes {
            ranks[0] = passes.turn_of(Handle(entry));
        }
        self.uses += 1;
        self.entries.file(short_hash(key), entry, ranks)
    }

    /// Removes an entry, before the search for its keys.
    pub fn unfile(&mut self, entry: u32) {
        self.entries.unfile(entry);
    }

    /// Files an entry under one of the keys that such a search finds. They differ only in their high
    /// halves, so an entry that has several is filed without that.
    pub fn file_once(&mut self, entry: u32, key: u64, ranks: Ranks) -> Result<(), Exhausted> {
        let is_second = (self.entries.key_of(entry)).is_some_and(|it| it != short_hash(key));
        self.has_wide_keys |= is_second;
        self.file(entry, if is_second { widened(key) } else { key }, ranks)
    }

    /// Changes a worklist from best-first order to passes, if it has not changed yet.
    #[inline]
    pub fn turn_to_passes(&mut self) {
        self.passes.get_or_insert_with(Passes::default);
    }

    /// Starts a walk over the entries with a key and ranks within `limits`.
    #[inline]
    pub fn start(
        &mut self,
        store: &Store,
        hub: Handle,
        key: u64,
        limits: Ranks,
    ) -> Result<(), Exhausted> {
        if let (Some(passes), Some(flow)) = (&mut self.passes, self.spec.flow)
            && let Entries::Buckets(buckets) = &mut self.entries
            && passes.are_ranks_due()
        {
            passes.rank(store, flow)?;
            self.uses += store.item_count() as u64 / WORK_PER_USE;
            buckets.revalue(|node| passes.rank_of(node));
        }
        self.steady.finish_walks();
        (self.hub, self.streak, self.uses) = (hub, 0, self.uses + 1);
        self.second_walk = self
            .has_wide_keys
            .then(|| (short_hash(widened(key)), limits));
        self.entries.start(short_hash(key), limits)
    }

    /// The entry that the walk is at. It is a live item in the anchor's state, and at the hub.
    #[inline]
    pub fn current(
        &mut self,
        store: &Store,
        unfiled: &mut Pending,
    ) -> Result<Option<u32>, Exhausted> {
        while let Some(Filed { value, entry }) = self.entries.current() {
            let item = Handle(entry & !1);
            if unfiled.watch.accepts(store.word(item)) {
                if self.spec.hub_of(store, entry) == self.hub {
                    self.passes.iter_mut().for_each(|passes| passes.now = value);
                    return Ok(Some(entry));
                }
                // It is another hub's, whose key is the same, or its slot has been used again.
                unfiled.push(item)?;
            }
            self.entries.advance(false)?;
        }
        match self.second_walk.take() {
            Some((key, limits)) => self.walk_on(store, unfiled, key, limits),
            None => Ok(None),
        }
    }

    #[cold]
    fn walk_on(
        &mut self,
        store: &Store,
        unfiled: &mut Pending,
        key: u32,
        limits: Ranks,
    ) -> Result<Option<u32>, Exhausted> {
        self.entries.start(key, limits)?;
        self.current(store, unfiled)
    }

    /// The entries after the present one that are as good as [`Self::current`] would give. The more
    /// that the walk has kept, the further this looks.
    #[inline]
    pub fn window(&mut self, store: &Store, unfiled: &Pending) -> Window {
        let (spec, hub) = (self.spec, self.hub);
        let is_valid = |entry| {
            unfiled.watch.accepts(store.word(Handle(entry & !1)))
                && spec.hub_of(store, entry) == hub
        };
        self.entries.window(self.streak, is_valid)
    }

    /// Goes on from the present entry, which is dropped unless it `is_kept`.
    #[inline]
    pub fn advance(&mut self, is_kept: bool) -> Result<(), Exhausted> {
        self.entries.follow_cursor();
        self.streak = if is_kept {
            (2 * self.streak + 1).min(WIDEST_WINDOW)
        } else {
            0
        };
        self.entries.advance(is_kept)
    }

    /// The addresses of its buckets, and of the pool of their entries.
    pub(crate) fn extents(&self) -> [Range<usize>; 2] {
        match &self.entries {
            Entries::Buckets(buckets) => buckets.extents(),
            Entries::Tree(_) => Default::default(),
        }
    }

    /// The work that it has done, in the steps of a search.
    pub(super) fn upkeep(&self) -> u64 {
        WORK_PER_USE * self.uses + self.entries.moves()
    }

    pub(super) fn bytes(&self) -> usize {
        let sets = self.asked.bytes() + self.wasted.allocation_size();
        self.entries.bytes() + sets + self.passes.as_ref().map_or(0, Passes::bytes)
    }
}

fn widened(key: u64) -> u64 {
    key & u64::from(u32::MAX)
}
