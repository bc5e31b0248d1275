//! Moves items that are joined next to each other for the rest of a run, and back at its end.
//!
//! In a host whose items come in no helpful order, each step of a search waits for memory. Moving
//! them is a permutation of the slots, so undoing it restores every id and the order of the result.

mod clusters;
mod permutation;
#[cfg(test)]
mod tests;
mod watching;

use self::permutation::Permutation;
use crate::array::Array;
use crate::{Direction, Exhausted, Graph, Handle, Listeners, Store};

/// A stretch of this many slots stays in the second-level cache while a search works in it.
const CLUSTER: usize = 2048;

/// For each slot of a graph whose items have been moved, where it goes back to.
#[derive(Default)]
pub(crate) struct Origins(Array<Handle>);

impl Origins {
    pub(crate) fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

impl Graph {
    /// Moves the items, and drops all groups and listeners. Until [`Self::move_items_back`], no id
    /// may be looked up.
    pub fn gather_items(&mut self) -> Result<(), Exhausted> {
        self.listeners = Listeners::deaf_to(self.listeners.deaf);
        self.retune();
        self.store.ungroup();
        let mut origins = self.permute(clusters::places(&self.store)?);
        if !self.origins.0.is_empty() {
            for origin in &mut *origins {
                *origin = Permutation::of(&self.origins.0).apply(*origin);
            }
        }
        self.origins = Origins(origins);
        self.store.relist_nodes();
        Ok(())
    }

    /// Undoes [`Self::gather_items`] and drops all groups. No search may go on after this.
    pub fn move_items_back(&mut self) {
        self.store.ungroup();
        let Origins(origins) = std::mem::take(&mut self.origins);
        if !origins.is_empty() {
            self.permute(origins);
        }
    }

    /// Sends each slot to its place, and returns where each has come from.
    fn permute(&mut self, mut places: Array<Handle>) -> Array<Handle> {
        let permutation = Permutation::of(&places);
        for record in &mut *self.trail.records {
            *record = record.moved_to(permutation.apply(record.item()));
        }
        self.store.first_hole = permutation.apply(self.store.first_hole);
        permutation.rename_links(&mut self.store.slots);
        permutation::move_and_invert(&mut self.store.slots, &mut places);
        places
    }
}

impl Store {
    /// Whether a walk from one end of an edge finds it near what it has just read.
    pub fn is_in_order(&self, edge: Handle, side: Direction) -> bool {
        const NEAR: usize = 8;
        let next = Handle::at(edge.index() + 1);
        let node_of = |edge| self.end(edge, side).index();
        node_of(edge).abs_diff(edge.index()) < CLUSTER
            || (self.word(next).is_edge() && node_of(next).wrapping_sub(node_of(edge)) <= NEAR)
    }

    /// Whether most of a sample of the edges lie out of order for both of their ends.
    pub fn is_scattered(&self) -> bool {
        const SAMPLE: usize = 512;
        let sample = self.every((self.slots.len() / SAMPLE) | 1);
        let (mut items, mut scattered) = (0, 0);
        for (item, word) in sample {
            let is_astray = |side| !self.is_in_order(item, side);
            items += 1;
            scattered += usize::from(word.is_edge() && Direction::BOTH.into_iter().all(is_astray));
        }
        3 * scattered > items
    }
}
