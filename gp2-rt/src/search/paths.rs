//! Finds out whether edges lead from one node to another.

use crate::array::Array;
use crate::bitset::ItemSet;
use crate::{Direction, Exhausted, Handle, Store};

/// Searches breadth-first from both nodes, and always goes on where that has cost less. So a
/// question costs about twice the smaller of the two regions that it could explore.
#[derive(Default)]
pub struct PathFinder {
    /// From the source along edges, and from the target against them.
    fronts: [Front; 2],
}

#[derive(Default)]
struct Front {
    reached: Array<Handle>,
    is_reached: ItemSet,
    /// How many of those have had their edges followed, and what that has cost.
    done: usize,
    cost: usize,
}

impl Front {
    fn restart(&mut self, node: Handle) -> Result<(), Exhausted> {
        while let Some(old) = self.reached.pop() {
            self.is_reached.remove(old);
        }
        (self.done, self.cost) = (0, 0);
        self.reach(node)
    }

    fn reach(&mut self, node: Handle) -> Result<(), Exhausted> {
        match self.is_reached.insert(node)? {
            true => self.reached.push(node),
            false => Ok(()),
        }
    }

    /// The next node to go on from, and the whole cost once that is done.
    fn next(&self, store: &Store, direction: Direction) -> Option<(usize, Handle)> {
        let &node = self.reached.get(self.done)?;
        Some((self.cost + 1 + store.degree(node, direction) as usize, node))
    }
}

impl PathFinder {
    /// Whether there is a path, which may have no edges, unless finding out costs more than `most`.
    pub fn connects(
        &mut self,
        store: &Store,
        ends: [Handle; 2],
        most: usize,
    ) -> Result<Option<bool>, Exhausted> {
        for (front, end) in self.fronts.iter_mut().zip(ends) {
            front.restart(end)?;
        }
        if ends[0] == ends[1] {
            return Ok(Some(true));
        }
        while let [Some(out), Some(into)] =
            Direction::BOTH.map(|way| self.fronts[way as usize].next(store, way))
        {
            let [forward, backward] = &mut self.fronts;
            let ((cost, node), way, own, other) = match out.0 <= into.0 {
                true => (out, Direction::Out, forward, backward),
                false => (into, Direction::In, backward, forward),
            };
            if cost + other.cost > most {
                return Ok(None);
            }
            (own.done, own.cost) = (own.done + 1, cost);
            for edge in store.edges_at(node, way) {
                let far = store.end(edge, way.reverse());
                if other.is_reached.contains(far) {
                    return Ok(Some(true));
                }
                own.reach(far)?;
            }
        }
        Ok(Some(false))
    }

    /// How many nodes and edges the last question may have looked at.
    pub fn cost(&self) -> usize {
        self.fronts.iter().map(|front| front.cost).sum()
    }
}
