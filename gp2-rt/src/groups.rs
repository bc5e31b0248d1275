//! Groups the edges of hubs by their marks, so that a walk meets only those that it wants.
//!
//! A grouped node's two lists run through six sentinel slots, one in front of each mark's edges:
//!
//! ```text
//! node -> S0 -> unmarked edges -> S1 -> red edges -> ... -> S5 -> dashed edges
//! ```
//!
//! The sentinels lie side by side, so the node's first edge leads to any of them in one step.
//! Their words are vacant, so a walk that wants every mark passes over them as over any edge that
//! does not match. Groups last until the end of a run.

use crate::slot::Slot;
use crate::{Direction, Exhausted, Handle, MARKS, Store, Word};

/// A node that has been grouped, and the index of its first sentinel.
#[derive(Clone, Copy)]
pub(crate) struct Grouping {
    hub: Handle,
    first: usize,
}

impl Store {
    /// The nodes with more than `degree` edges that are not grouped.
    pub fn ungrouped_hubs(&self, degree: usize) -> impl Iterator<Item = Handle> {
        let is_hub = move |&(node, word): &(Handle, Word)| {
            word.0 & (Word::NODE | Word::GROUPED) == Word::NODE && self.edge_count_at(node) > degree
        };
        self.items().filter(is_hub).map(|(node, _)| node)
    }

    pub(crate) fn group(&mut self, hub: Handle) -> Result<(), Exhausted> {
        self.groupings.try_reserve(1)?;
        let first = self.extend(MARKS.len())?;
        self.groupings.push(Grouping { hub, first });
        self.slots[first..].fill(Slot::default());
        for side in Direction::BOTH {
            let mut edge = std::mem::take(&mut self.slot_mut(hub).edges[side as usize]);
            let mut tails = MARKS.map(|mark| Handle::at(first + mark as usize));
            tails
                .iter()
                .rev()
                .for_each(|&sentinel| self.link_after(hub, sentinel, side));
            while edge != Handle::NONE {
                let Slot { word, edges, .. } = *self.slot(edge);
                let tail = std::mem::replace(&mut tails[word.mark() as usize], edge);
                self.link_after(tail, edge, side);
                edge = edges[side as usize];
            }
        }
        self.slot_mut(hub).word.0 |= Word::GROUPED;
        Ok(())
    }

    /// Takes out every sentinel.
    pub(crate) fn ungroup(&mut self) {
        while let Some(Grouping { hub, first }) = self.groupings.pop() {
            let sentinels = (first..first + MARKS.len()).map(Handle::at);
            // The hub may have been deleted, and its slot used again.
            let Slot { word, edges, .. } = *self.slot(hub);
            if word.is_grouped() && edges[0] == Handle::at(first) {
                self.slot_mut(hub).word.0 &= !Word::GROUPED;
                for sentinel in sentinels.clone() {
                    Direction::BOTH
                        .into_iter()
                        .for_each(|side| self.unlink(sentinel, side));
                }
            }
            if first + MARKS.len() == self.slots.len() {
                self.slots[first..].fill(Slot::default());
                self.slots.truncate(first);
            } else {
                sentinels.for_each(|sentinel| self.free(sentinel));
            }
        }
    }

    /// What an edge with this word comes after, when it is put on a list of `node`.
    #[inline]
    pub(crate) fn front_for(&self, node: Handle, edge: Word) -> Handle {
        let Slot { word, edges, .. } = *self.slot(node);
        match word.is_grouped() {
            true => Handle::at(edges[0].index() + edge.mark() as usize),
            false => node,
        }
    }

    /// Moves an edge that has got another mark to its new groups.
    pub(crate) fn regroup(&mut self, edge: Handle) {
        for side in Direction::BOTH {
            let node = self.end(edge, side);
            if self.word(node).is_grouped() {
                self.unlink(edge, side);
                self.link_after(self.front_for(node, self.word(edge)), edge, side);
            }
        }
    }
}
