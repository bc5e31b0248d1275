//! The order of a worklist for which best-first is not safe: passes, each in topological order.
//!
//! Nodes are ranked by a depth-first search along the edges that values flow on. A node that is
//! improved takes its turn in the present pass if its rank is still to come, and else in the next.
//! An acyclic graph needs one pass, and no graph more than Bellman-Ford has rounds.

use crate::array::Array;
use crate::{Direction, Exhausted, Filter, Handle, Store};

/// The graph may change, so it is ranked again after this many turns for each item. That is
/// enough to pay for the ranking, and for several passes.
const TURNS_PER_RANKING: usize = 4;
/// The rank of a node that the search has entered and not left.
const OPEN: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Passes {
    /// By slot. No node that was there at the ranking has rank zero.
    ranks: Array<u32>,
    /// The turn that is being taken: the pass in the high half, and the rank in the low.
    pub(super) now: i64,
    turns_left: usize,
}

impl Passes {
    #[inline]
    pub(super) fn are_ranks_due(&self) -> bool {
        self.turns_left == 0
    }

    #[inline]
    pub(super) fn rank_of(&self, node: Handle) -> i64 {
        self.ranks.get(node.index()).copied().unwrap_or(0).into()
    }

    /// When a node that has been improved is to pass its value on.
    #[inline]
    pub(super) fn turn_of(&mut self, node: Handle) -> i64 {
        self.turns_left = self.turns_left.saturating_sub(1);
        let turn = self.now >> 32 << 32 | self.rank_of(node);
        if turn > self.now {
            turn
        } else {
            turn + (1 << 32)
        }
    }

    /// Numbers the nodes in the reverse of the order in which a depth-first search leaves them.
    #[cold]
    pub(super) fn rank(
        &mut self,
        store: &Store,
        (sides, filter): (&[Direction], Filter),
    ) -> Result<(), Exhausted> {
        let nodes = || {
            store
                .items()
                .filter(|(_, word)| word.is_node())
                .map(|(node, _)| node)
        };
        self.ranks = Array::default();
        self.ranks.cover(store.slots.len())?;
        let mut next_rank = store.node_count() as u32;
        // A node with its low bit set is to be left, and any other to be entered.
        let mut stack = Array::<u32>::default();
        for start in nodes() {
            stack.push(start.bits())?;
            while let Some(top) = stack.pop() {
                let node = Handle(top & !1);
                if top & 1 != 0 {
                    self.ranks[node.index()] = next_rank;
                    next_rank -= 1;
                } else if self.ranks[node.index()] == 0 {
                    self.ranks[node.index()] = OPEN;
                    stack.push(top | 1)?;
                    for &side in sides {
                        for edge in store
                            .edges_at(node, side)
                            .filter(|&edge| filter.accepts(store.word(edge)))
                        {
                            stack.push(store.end(edge, side.reverse()).bits())?;
                        }
                    }
                }
            }
        }
        (self.now, self.turns_left) = (0, TURNS_PER_RANKING * store.item_count());
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        self.ranks.bytes()
    }
}
