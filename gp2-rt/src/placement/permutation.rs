//! Permutes the slots of a graph in place.

use std::sync::{Mutex, PoisonError};

use crate::Handle;
use crate::array::prefetch;
use crate::pipeline::for_each_block;
use crate::slot::Slot;

/// So many cycles are followed in turn, so that their cache misses overlap.
const CYCLES: usize = 32;
/// Set in the entry of a slot that has been picked up.
const VISITED: u32 = 1;
/// The entry of such a slot, until another is put down there.
const GAP: Handle = Handle(u32::MAX);

/// Where each of the first slots goes. Any others stay.
#[derive(Clone, Copy)]
pub(super) struct Permutation<'a>(&'a [Handle]);

impl<'a> Permutation<'a> {
    pub(super) fn of(places: &'a [Handle]) -> Self {
        Self(places)
    }

    #[inline]
    pub(super) fn apply(self, item: Handle) -> Handle {
        self.0.get(item.index()).copied().unwrap_or(item)
    }

    /// Makes every handle in the slots name the place where its item is going.
    pub(super) fn rename_links(self, slots: &mut [Slot]) {
        const BLOCK: usize = 1 << 14;
        let blocks = Mutex::new(slots.chunks_mut(BLOCK));
        let take = || blocks.lock().unwrap_or_else(PoisonError::into_inner).next();
        let count = blocks.lock().map_or(0, |it| it.len());
        for_each_block(count, |_, (): &mut ()| {
            take().into_iter().flatten().for_each(|it| self.rename(it));
            true
        });
    }

    #[inline]
    fn rename(self, slot: &mut Slot) {
        slot.edges = slot.edges.map(|it| self.apply(it));
        slot.links = slot.links.map(|it| self.apply(it));
        // A deleted edge keeps its ends for an undo, and a deleted node's degrees are zero.
        let ends = slot.ends.map(|it| self.apply(Handle(it)).0);
        slot.ends = std::hint::select_unpredictable(slot.word.is_node(), slot.ends, ends);
    }
}

/// A slot on its way.
#[derive(Clone, Copy)]
struct Carried {
    slot: Slot,
    from: Handle,
    to: Handle,
}

/// Moves each slot to its place, and leaves in `places` where each has come from.
pub(super) fn move_and_invert(slots: &mut [Slot], places: &mut [Handle]) {
    let (mut carried, mut unvisited) = (Vec::with_capacity(CYCLES), 0);
    while unvisited < places.len() || !carried.is_empty() {
        while carried.len() < CYCLES && unvisited < places.len() {
            let (from, to) = (Handle::at(unvisited), places[unvisited]);
            if to.0 & VISITED == 0 {
                let slot = slots[unvisited];
                carried.push(Carried { slot, from, to });
                places[unvisited] = GAP;
            }
            unvisited += 1;
        }
        carried.retain_mut(|Carried { slot, from, to }| {
            std::mem::swap(slot, &mut slots[to.index()]);
            let next = std::mem::replace(&mut places[to.index()], Handle(from.0 | VISITED));
            (*from, *to) = (*to, next);
            prefetch(slots, next.index());
            prefetch(places, next.index());
            next != GAP
        });
    }
    places.iter_mut().for_each(|it| it.0 &= !VISITED);
}
