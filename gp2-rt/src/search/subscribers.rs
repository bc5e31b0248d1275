//! Finds the pending lists that a change to an item can concern, however many others there are.
//!
//! This is a decision tree of up to two levels: the item's state or kind, and a neighbour's kind.

use hashbrown::HashMap;

use super::{Constants, FollowerId, Watch};
use crate::{Direction, Handle, Labels, Store, Word};

/// A node with more edges than this on a side is taken to have neighbours of every kind there.
const MOST_NEIGHBOURS: u32 = 16;

/// A pending list that hears of changes.
#[derive(Clone, Copy)]
pub(super) struct Subscriber {
    pub(super) follower: FollowerId,
    pub(super) list: u32,
}

pub(super) struct Subscribers {
    /// For each [`Word::state`], the lists that care about items of every kind in it.
    by_state: [Vec<Subscriber>; Word::STATES],
    /// The others.
    by_kind: HashMap<u64, Kind>,
    /// A bit for each state that one of those accepts.
    states_with_kinds: u64,
}

/// The lists for one kind of item.
#[derive(Default)]
struct Kind {
    direct: Vec<Subscriber>,
    /// For each side, those that want a neighbour there, by its kind.
    by_neighbour: [HashMap<u64, Vec<(Subscriber, Constants)>>; 2],
}

impl Default for Subscribers {
    fn default() -> Self {
        Self {
            by_state: std::array::from_fn(|_| Vec::new()),
            by_kind: HashMap::new(),
            states_with_kinds: 0,
        }
    }
}

impl Subscribers {
    pub(super) fn add(&mut self, subscriber: Subscriber, watch: &Watch) {
        let states = (0..Word::STATES).filter(|&it| watch.filter.accepts(Word(it as u64)));
        let Some(kind) = watch.constants.kind() else {
            return states.for_each(|it| self.by_state[it].push(subscriber));
        };
        states.for_each(|it| self.states_with_kinds |= 1 << it);
        let kind = self.by_kind.entry(kind).or_default();
        match &watch.neighbour {
            Some((side, constants)) if let Some(wanted) = constants.kind() => {
                let lists = kind.by_neighbour[*side as usize].entry(wanted).or_default();
                lists.push((subscriber, constants.clone()));
            }
            _ => kind.direct.push(subscriber),
        }
    }

    pub(super) fn remove(&mut self, follower: FollowerId) {
        let stays = |it: &Subscriber| it.follower != follower;
        self.by_state.iter_mut().for_each(|it| it.retain(stays));
        for Kind {
            direct,
            by_neighbour,
        } in self.by_kind.values_mut()
        {
            direct.retain(stays);
            let lists = by_neighbour.iter_mut().flat_map(HashMap::values_mut);
            lists.for_each(|it| it.retain(|(subscriber, _)| stays(subscriber)));
        }
    }

    /// Whether any list may care about an item with this word.
    #[inline(always)]
    pub(super) fn may_want(&self, word: Word) -> bool {
        !self.by_state[word.state()].is_empty() || self.has_kinds_for(word)
    }

    #[inline(always)]
    fn has_kinds_for(&self, word: Word) -> bool {
        self.states_with_kinds >> word.state() & 1 != 0
    }

    /// Visits each list that may care about an item, some of them more than once.
    #[inline(always)]
    pub(super) fn visit<E>(
        &self,
        store: &Store,
        labels: &Labels,
        item: Handle,
        mut visit: impl FnMut(Subscriber) -> Result<(), E>,
    ) -> Result<(), E> {
        let word = store.word(item);
        for &subscriber in &self.by_state[word.state()] {
            visit(subscriber)?;
        }
        match self.has_kinds_for(word) {
            true => self.visit_by_kind(store, labels, item, &mut visit),
            false => Ok(()),
        }
    }

    fn visit_by_kind<E>(
        &self,
        store: &Store,
        labels: &Labels,
        item: Handle,
        visit: &mut impl FnMut(Subscriber) -> Result<(), E>,
    ) -> Result<(), E> {
        let (word, kind_of) = (store.word(item), |word: Word| {
            labels.atom(word.label(), 0).map(|it| it.bits())
        });
        let Some(kind) = kind_of(word).and_then(|it| self.by_kind.get(&it)) else {
            return Ok(());
        };
        kind.direct.iter().try_for_each(|&it| visit(it))?;
        let sides = Direction::BOTH.into_iter().zip(&kind.by_neighbour);
        for (side, by_kind) in sides.filter(|it| word.is_node() && !it.1.is_empty()) {
            if store.degree(item, side) > MOST_NEIGHBOURS {
                by_kind.values().flatten().try_for_each(|it| visit(it.0))?;
                continue;
            }
            for edge in store.edges_at(item, side) {
                let far = store.word(store.end(edge, side.reverse()));
                let lists = kind_of(far)
                    .and_then(|it| by_kind.get(&it))
                    .into_iter()
                    .flatten();
                (lists.filter(|it| it.1.are_in(labels, far))).try_for_each(|it| visit(it.0))?;
            }
        }
        Ok(())
    }
}
