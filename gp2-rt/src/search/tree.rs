//! Entries that have a key and two values. Among those whose second value is within a limit, a
//! walk meets the least first value first.
//!
//! They lie in one array, as a few *runs* that are each sorted by key and second value. New entries
//! form a run at the end, which is merged with those before it that are not much longer: this is
//! Bentley and Saxe's logarithmic method. A [tree of minima](Minima) finds the best of any stretch.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::buckets::Filed;
use super::locations::{Location, Locations};
use super::minima::{Minima, NONE};
use crate::Exhausted;
use crate::array::{Array, Plain};

/// Each run is at least this many times as long as the next.
const GROWTH: usize = 8;

#[derive(Clone, Copy)]
#[repr(C)]
struct Point {
    key: u32,
    entry: u32,
    /// The first is [`NONE`] in an entry that has been removed.
    values: [i64; 2],
}

// SAFETY: integers without padding.
unsafe impl Plain for Point {}

impl Point {
    #[inline]
    fn position(&self) -> (u32, i64) {
        (self.key, self.values[1])
    }
}

/// A stretch that a walk has still to look at. The greatest is next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Lead {
    least: Reverse<i64>,
    /// Where that value is.
    at: usize,
    bounds: [usize; 2],
}

#[derive(Default)]
pub(super) struct Tree {
    points: Array<Point>,
    /// Where each run ends. The points after the last have not been sorted yet.
    runs: Vec<usize>,
    minima: Minima,
    /// How many of the points have been removed.
    removed: usize,
    locations: Locations,
    /// The greatest first value that the present walk wants.
    limit: i64,
    leads: BinaryHeap<Lead>,
    /// Counts the points that are sorted, and the levels of each search.
    pub(super) moves: u64,
}

impl Tree {
    pub(super) fn new(has_two_ways: bool) -> Self {
        Self {
            locations: Locations::new(has_two_ways),
            ..Self::default()
        }
    }

    pub(super) fn key_of(&self, entry: u32) -> Option<u32> {
        self.locations.key_of(entry)
    }

    /// Files an entry, wherever it was before. That ends a walk.
    pub(super) fn file(&mut self, key: u32, entry: u32, values: [i64; 2]) -> Result<(), Exhausted> {
        let values = [values[0].min(NONE - 1), values[1]];
        self.locations.make_room_for(entry)?;
        if self.key_of(entry) == Some(key)
            && self.points[self.locations.of(entry).after as usize - 1].values == values
        {
            return Ok(());
        }
        self.unfile(entry);
        self.points.push(Point { key, entry, values })?;
        let after = self.points.len() as u32;
        *self.locations.of(entry) = Location { key, after };
        Ok(())
    }

    pub(super) fn unfile(&mut self, entry: u32) {
        if self.key_of(entry).is_some() {
            let position = std::mem::take(&mut self.locations.of(entry).after) as usize - 1;
            self.points[position].values[0] = NONE;
            self.removed += 1;
            if position < self.sorted() {
                let points = &self.points[..self.sorted()];
                self.minima.raise(points, first_value, position);
            }
        }
    }

    /// Starts a walk over the entries with a key and values within `limits`.
    pub(super) fn start(&mut self, key: u32, limits: [i64; 2]) -> Result<(), Exhausted> {
        self.leads.clear();
        self.limit = limits[0].min(NONE - 1);
        let is_sparse = 2 * self.removed > self.points.len();
        if is_sparse || self.sorted() < self.points.len() {
            self.merge(is_sparse)?;
        }
        let mut start = 0;
        for run in 0..self.runs.len() {
            let points = &self.points[start..self.runs[run]];
            let first = match points[0].key >= key {
                true => 0,
                false => points.partition_point(|it| it.key < key),
            };
            let end = points.partition_point(|it| it.position() <= (key, limits[1]));
            self.follow(start + first..start + end)?;
            start = self.runs[run];
        }
        Ok(())
    }

    /// The entry that the walk is at, unless it is over.
    pub(super) fn current(&self) -> Option<Filed> {
        self.leads.peek().map(|lead| Filed {
            value: lead.least.0,
            entry: self.points[lead.at].entry,
        })
    }

    /// Goes past the present entry, which is removed unless it `is_kept`.
    pub(super) fn advance(&mut self, is_kept: bool) -> Result<(), Exhausted> {
        let Some(Lead {
            at,
            bounds: [start, end],
            ..
        }) = self.leads.pop()
        else {
            return Ok(());
        };
        if is_kept {
            self.follow(start..at)?;
            return self.follow(at + 1..end);
        }
        self.unfile(self.points[at].entry);
        self.follow(start..end)
    }

    pub(super) fn bytes(&self) -> usize {
        let leads = self.leads.capacity() * size_of::<Lead>();
        self.points.bytes() + self.minima.bytes() + self.locations.bytes() + leads
    }

    fn sorted(&self) -> usize {
        self.runs.last().copied().unwrap_or(0)
    }

    fn follow(&mut self, stretch: Range<usize>) -> Result<(), Exhausted> {
        let bounds = [stretch.start, stretch.end];
        self.moves += u64::from((stretch.len() + 1).ilog2() / 2);
        if let Some((least, at)) =
            (self.minima).least(&self.points, first_value, stretch, self.limit)
        {
            self.leads.try_reserve(1)?;
            let least = Reverse(least);
            self.leads.push(Lead { least, at, bounds });
        }
        Ok(())
    }

    /// Makes one run of the new points and the runs that are too short to precede them, or of `all`.
    fn merge(&mut self, all: bool) -> Result<(), Exhausted> {
        let (mut start, end) = (self.sorted(), self.points.len());
        self.minima.reserve(end)?;
        while let Some(&last) = self.runs.last() {
            let before = self.runs.iter().nth_back(1).copied().unwrap_or(0);
            if !all && last - before >= GROWTH * (end - start) {
                break;
            }
            self.runs.pop();
            start = before;
        }
        let mut kept = start;
        for position in start..end {
            self.points[kept] = self.points[position];
            kept += usize::from(first_value(&self.points[position]) != NONE);
        }
        self.points.truncate(kept);
        self.removed -= end - kept;
        self.moves += (end - start) as u64;
        self.points[start..].sort_unstable_by_key(Point::position);
        for (point, after) in self.points[start..].iter().zip(start as u32 + 1..) {
            self.locations.of(point.entry).after = after;
        }
        self.runs.extend((kept > start).then_some(kept));
        self.minima.renew(&self.points, first_value, start);
        Ok(())
    }
}

#[inline]
fn first_value(point: &Point) -> i64 {
    point.values[0]
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::*;
    use crate::Handle;

    #[derive(Clone, Debug)]
    enum Action {
        File(u32, u32, [i64; 2]),
        Unfile(u32),
        /// Walks a key up to its limits, and discards at the steps whose bits are set.
        Walk(u32, [i64; 2], u64),
    }

    fn any_action() -> impl Strategy<Value = Action> {
        let entry = || (1..200usize, 0..2u32).prop_map(|(slot, way)| Handle::at(slot).bits() | way);
        let value = || prop_oneof![8 => 0..20i64, 1 => Just(i64::MIN), 1 => Just(NONE - 1)];
        prop_oneof![
            12 => (entry(), 0..3u32, [value(), value()]).prop_map(|(entry, key, values)| Action::File(entry, key, values)),
            1 => entry().prop_map(Action::Unfile),
            2 => (0..3u32, [value(), value()], any::<[u64; 2]>()).prop_map(|(key, limits, [a, b])| Action::Walk(key, limits, a & b)),
        ]
    }

    proptest! {
        #[test]
        fn a_walk_meets_every_wanted_entry_once_and_in_order(actions in prop::collection::vec(any_action(), 0..400)) {
            let (mut tree, mut model) = (Tree::new(true), BTreeMap::new());
            for action in actions {
                match action {
                    Action::File(entry, key, values) => {
                        tree.file(key, entry, values)?;
                        model.insert(entry, (key, values));
                    }
                    Action::Unfile(entry) => {
                        tree.unfile(entry);
                        model.remove(&entry);
                    }
                    Action::Walk(key, limits, doomed) => {
                        let wanted = model.iter().filter(|(_, (own, [a, b]))| *own == key && *a <= limits[0] && *b <= limits[1]);
                        let mut wanted = Vec::from_iter(wanted.map(|(entry, (_, [a, _]))| (*a, *entry)));
                        let mut met = Vec::new();
                        tree.start(key, limits)?;
                        while let Some(Filed { value, entry }) = tree.current() {
                            let is_kept = doomed >> (met.len() % 64) & 1 == 0;
                            met.push((value, entry));
                            tree.advance(is_kept)?;
                            prop_assert!(is_kept || model.remove(&entry).is_some());
                        }
                        prop_assert!(met.is_sorted_by_key(|&(value, _)| value));
                        met.sort_unstable();
                        wanted.sort_unstable();
                        prop_assert_eq!(met, wanted);
                    }
                }
            }
        }
    }

    #[test]
    fn entries_that_come_one_by_one_are_moved_a_logarithmic_number_of_times() {
        const ENTRIES: usize = 20_000;
        let mut tree = Tree::new(false);
        for slot in 0..ENTRIES {
            let entry = Handle::at(slot).bits();
            tree.file(0, entry, [7, slot as i64]).unwrap();
            tree.start(0, [7, slot as i64 / 2]).unwrap();
            assert!(tree.current().is_some() && tree.runs.len() <= 6);
        }
        assert!(tree.moves < 50 * ENTRIES as u64, "{}", tree.moves);
    }
}
