//! Puts many nodes or edges side by side in a store, as loading and copying do.

use crate::array::prefetch;
use crate::slot::Slot;
use crate::store::link_last;
use crate::{CACHED_ITEMS, Handle, Store, Word};

impl Store {
    /// Puts nodes in the vacant slots from `first` on.
    #[inline]
    pub(crate) fn insert_nodes(
        &mut self,
        first: usize,
        words: impl ExactSizeIterator<Item = Word>,
    ) {
        self.nodes += words.len() as u32;
        let slots = &mut self.slots[..];
        for (word, index) in words.zip(first..) {
            slots[index].word = word;
            link_last(slots, Handle::at(index));
        }
    }

    /// Puts edges between ungrouped nodes in the vacant slots from `first` on.
    ///
    /// An edge goes first on a list, unless the one in the slot before it is on that list. It then
    /// follows that one, so that a walk goes up through memory, as the processor expects. Returns how many
    /// edges there were.
    #[inline]
    pub(crate) fn insert_edges(
        &mut self,
        first: usize,
        edges: impl Iterator<Item = (Word, [Handle; 2])>,
    ) -> usize {
        let (slots, mut index) = (&mut self.slots[..], first);
        let mut last_ends = match slots[first - 1] {
            Slot { word, ends, .. } if word.is_edge() => ends.map(Handle),
            _ => [Handle::NONE; 2],
        };
        for (word, ends) in edges {
            let (last, edge) = (Handle::at(index - 1), Handle::at(index));
            let links = [0, 1].map(|side| match ends[side] == last_ends[side] {
                true => last,
                false => ends[side],
            });
            let next = [0, 1].map(|side| {
                slots[ends[side].index()].ends[side] += 1;
                let next = std::mem::replace(&mut slots[links[side].index()].edges[side], edge);
                slots[next.index()].links[side] = edge;
                next
            });
            slots[index] = Slot {
                word,
                edges: next,
                links,
                ends: ends.map(Handle::bits),
            };
            (index, last_ends) = (index + 1, ends);
        }
        self.edges += (index - first) as u32;
        index - first
    }

    /// The same for the edges that `edge` gives by their positions, up to the first that it lacks. It
    /// asks ahead for the nodes and for their first edges if those lie far apart.
    #[inline]
    #[expect(
        clippy::redundant_closure,
        reason = "each loop gets a copy of its own to inline"
    )]
    pub(crate) fn insert_many_edges(
        &mut self,
        first: usize,
        edge: impl Fn(usize) -> Option<(Word, [Handle; 2])>,
    ) -> usize {
        const BATCH: usize = 8;
        /// Nodes within this distance are quick enough to reach in the last cache.
        const NEAR_ITEMS: usize = 4 * CACHED_ITEMS;
        let ends = (0..).map_while(|it| Some(edge(it)?.1));
        let are_far_apart = |(a, b): &([Handle; 2], [Handle; 2])| {
            (0..2).any(|end| a[end].index().abs_diff(b[end].index()) > NEAR_ITEMS)
        };
        let sample = ends.clone().zip(ends.skip(1)).take(BATCH);
        if sample.filter(are_far_apart).count() < BATCH / 4 {
            return self.insert_edges(first, (0..).map_while(|it| edge(it)));
        }
        let edges = Vec::from_iter((0..).map_while(edge));
        for start in (0..edges.len()).step_by(BATCH) {
            let ahead = |batches: usize| edges.iter().skip(start + batches * BATCH).take(BATCH);
            for node in ahead(4).flat_map(|it| it.1) {
                prefetch(&self.slots, node.index());
            }
            for (side, node) in ahead(2).flat_map(|it| it.1.into_iter().enumerate()) {
                prefetch(&self.slots, self.slot(node).edges[side].index());
            }
            self.insert_edges(first + start, ahead(0).copied());
        }
        edges.len()
    }
}
