//! Spares an index the walk from a hub that has changed and changed back.
//!
//! In `(pick; work!; finish)!`, `pick` marks a node and `finish` unmarks it. An index of `pick` is then
//! told of the node, and would look at all its edges again. But an index sees the graph only when it
//! is asked, so nothing has happened to it if the node was the same at each question. Nor has anything
//! to one that asks for `indeg(n) = 1`, if that degree has gone from 1000 to 999.
//!
//! A hub is therefore looked at for some questions after its walk, in proportion to what that cost.

use super::{Pending, Wake, Watch};
use crate::{Direction, Exhausted, Handle, Labels, Store, Word};

/// A hub is looked at once for this many of its edges.
const EDGES_PER_LOOK: usize = 4;

struct Hub {
    node: Handle,
    /// Which of the feeders' lists it was on.
    list: usize,
    /// Its word and its degrees at the last question.
    word: Word,
    degrees: [u32; 2],
    looks_left: usize,
}

/// The hubs that have been the same at each question since they were walked.
#[derive(Default)]
pub(super) struct SteadyHubs {
    hubs: Vec<Hub>,
    /// The rest have yet to be walked, which a poll may break off.
    walked: usize,
}

impl SteadyHubs {
    /// Takes them off the feeders' lists before a question, and returns how many it has looked at.
    #[inline]
    pub(super) fn unlist(&mut self, store: &Store, labels: &Labels, lists: &mut [Pending]) -> u64 {
        if self.hubs.is_empty() {
            return 0;
        }
        self.hubs.truncate(self.walked);
        self.hubs.retain_mut(|hub| {
            let (list, now) = (&mut lists[hub.list], store.word(hub.node));
            let change = || Wake::between(labels, hub.word, now);
            let is_same = now == hub.word
                || (list.watch.accepts(now)
                    && !list.watch.is_woken(labels, change(), hub.word, now));
            if !is_same || degrees_of(store, hub.node, &list.watch) != hub.degrees {
                return false;
            }
            // A change that wakes nothing may still have spoilt entries, which its reversal must restore.
            hub.word = now;
            match list.listed.remove(hub.node) {
                true => hub.looks_left = looks_at(store, hub.node),
                false => hub.looks_left -= 1,
            }
            hub.looks_left > 0
        });
        lists.iter_mut().for_each(Pending::drop_unlisted);
        std::mem::replace(&mut self.walked, self.hubs.len()) as u64
    }

    /// Takes note of the nodes with more than `degree` edges that are about to be walked.
    #[inline]
    pub(super) fn add(
        &mut self,
        store: &Store,
        lists: &[Pending],
        degree: usize,
    ) -> Result<(), Exhausted> {
        for (list, pending) in lists.iter().enumerate() {
            let watch = &pending.watch;
            if !watch.filter.is_for_nodes() {
                continue;
            }
            for &node in pending.waiting() {
                let word = store.word(node);
                if watch.accepts(word) && store.edge_count_at(node) > degree {
                    self.hubs.try_reserve(1)?;
                    self.hubs.push(Hub {
                        node,
                        list,
                        word,
                        degrees: degrees_of(store, node, watch),
                        looks_left: looks_at(store, node),
                    });
                }
            }
        }
        Ok(())
    }

    /// Says that the lists have been worked off.
    #[inline]
    pub(super) fn finish_walks(&mut self) {
        self.walked = self.hubs.len();
    }
}

fn degrees_of(store: &Store, node: Handle, watch: &Watch) -> [u32; 2] {
    Direction::BOTH.map(|side| {
        store
            .degree(node, side)
            .min(watch.degree_limits[side as usize])
    })
}

fn looks_at(store: &Store, node: Handle) -> usize {
    1 + store.edge_count_at(node) / EDGES_PER_LOOK
}
