//! Entries that have a key and two values. Among those whose second value is within a limit, a
//! walk meets the least first value first.
//!
//! They form one treap: a search tree by key and second value, which a hash of each entry keeps
//! balanced. Each branch knows the least first value below it, so a walk goes straight there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::buckets::Filed;
use super::locations::{Location, Locations};
use crate::Exhausted;
use crate::array::{Array, Plain};
use crate::table::short_hash;

/// One more than the position of a branch, or [`NONE`].
type Link = u32;
const NONE: Link = 0;

#[derive(Clone, Copy)]
#[repr(C)]
struct Branch {
    key: u32,
    entry: u32,
    values: [i64; 2],
    /// The least first value here and below.
    least: i64,
    /// Those before it and those after it. A free branch has the next free one first.
    children: [Link; 2],
}

// SAFETY: integers without padding.
unsafe impl Plain for Branch {}

impl Branch {
    #[inline]
    fn position(&self) -> (u32, i64, u32) {
        (self.key, self.values[1], self.entry)
    }

    /// No branch is below one of lower priority.
    #[inline]
    fn priority(&self) -> u32 {
        short_hash(self.entry.into())
    }
}

/// Something that a walk has still to look at. The greatest is next.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Lead {
    least: Reverse<i64>,
    is_entry: bool,
    /// Among equal values this takes the walk straight down to one of them.
    depth: u32,
    branch: Link,
}

#[derive(Default)]
pub(super) struct Tree {
    branches: Array<Branch>,
    root: Link,
    free: Link,
    locations: Locations,
    /// The key and the greatest values that the present walk wants.
    wanted: (u32, [i64; 2]),
    leads: BinaryHeap<Lead>,
    /// The entries that it has discarded. They stay until it ends, as leads may point to them.
    discarded: Array<u32>,
    /// Counts the branches that are passed.
    pub(super) moves: u64,
}

impl Tree {
    pub(super) fn new(has_two_ways: bool) -> Self {
        Self {
            locations: Locations::new(has_two_ways),
            ..Self::default()
        }
    }

    pub(super) fn key_of(&mut self, entry: u32) -> Option<u32> {
        self.end_walk();
        self.locations.key_of(entry)
    }

    /// Files an entry, wherever it was before.
    pub(super) fn file(&mut self, key: u32, entry: u32, values: [i64; 2]) -> Result<(), Exhausted> {
        self.locations.make_room_for(entry)?;
        if self.key_of(entry) == Some(key) {
            let present = self.locations.of(entry).after;
            if self.branch(present).values == values {
                return Ok(());
            }
        }
        self.remove(entry);
        let after = self.allocate(Branch {
            key,
            entry,
            values,
            least: values[0],
            children: [NONE; 2],
        })?;
        *self.locations.of(entry) = Location { key, after };
        self.root = self.with(self.root, after);
        Ok(())
    }

    pub(super) fn unfile(&mut self, entry: u32) {
        self.end_walk();
        self.remove(entry);
    }

    /// Starts a walk over the entries with a key and values within `limits`. Any other use ends it.
    pub(super) fn start(&mut self, key: u32, limits: [i64; 2]) {
        self.end_walk();
        self.wanted = (key, limits);
        self.follow(self.root, 0);
    }

    /// The entry that the walk is at, unless it is over.
    pub(super) fn current(&mut self) -> Result<Option<Filed>, Exhausted> {
        let (key, [first_limit, second_limit]) = self.wanted;
        while let Some(&Lead {
            is_entry,
            depth,
            branch: link,
            ..
        }) = self.leads.peek()
        {
            let branch = *self.branch(link);
            let (entry, [value, second]) = (branch.entry, branch.values);
            if is_entry {
                return Ok(Some(Filed { value, entry }));
            }
            self.leads.try_reserve(2)?;
            self.leads.pop();
            self.moves += 1;
            let (is_after_start, is_before_end) = (
                branch.key >= key,
                (branch.key, second) <= (key, second_limit),
            );
            if is_after_start {
                self.follow(branch.children[0], depth + 1);
            }
            if is_before_end {
                self.follow(branch.children[1], depth + 1);
            }
            if is_after_start && is_before_end && value <= first_limit {
                self.leads.push(Lead {
                    least: Reverse(value),
                    is_entry: true,
                    depth,
                    branch: link,
                });
            }
        }
        Ok(None)
    }

    /// Goes past the present entry, which is removed unless it `is_kept`.
    pub(super) fn advance(&mut self, is_kept: bool) -> Result<(), Exhausted> {
        match self.leads.pop() {
            Some(lead) if !is_kept => self.discarded.push(self.branch(lead.branch).entry),
            _ => Ok(()),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.branches.bytes() + self.locations.bytes() + self.leads.capacity() * size_of::<Lead>()
    }

    #[inline]
    fn follow(&mut self, branch: Link, depth: u32) {
        let (_, [limit, _]) = self.wanted;
        if branch != NONE && self.branch(branch).least <= limit {
            self.leads.push(Lead {
                least: Reverse(self.branch(branch).least),
                is_entry: false,
                depth,
                branch,
            });
        }
    }

    fn end_walk(&mut self) {
        self.leads.clear();
        while let Some(entry) = self.discarded.pop() {
            self.remove(entry);
        }
    }

    #[inline]
    fn branch(&self, link: Link) -> &Branch {
        &self.branches[link as usize - 1]
    }

    #[inline]
    fn branch_mut(&mut self, link: Link) -> &mut Branch {
        &mut self.branches[link as usize - 1]
    }

    fn allocate(&mut self, branch: Branch) -> Result<Link, Exhausted> {
        let link = self.free;
        if link == NONE {
            self.branches.push(branch)?;
            return Ok(self.branches.len() as Link);
        }
        [self.free, _] = std::mem::replace(self.branch_mut(link), branch).children;
        Ok(link)
    }

    fn remove(&mut self, entry: u32) {
        if self.locations.key_of(entry).is_some() {
            let gone = std::mem::replace(&mut self.locations.of(entry).after, NONE);
            self.root = self.without(self.root, gone);
            self.branch_mut(gone).children[0] = std::mem::replace(&mut self.free, gone);
        }
    }

    /// The side of `top` on which another branch belongs.
    #[inline]
    fn side(&self, top: Link, other: Link) -> usize {
        (self.branch(other).position() > self.branch(top).position()).into()
    }

    /// Adds a branch to the tree under `top`, and returns its new top.
    fn with(&mut self, top: Link, new: Link) -> Link {
        if top == NONE {
            return new;
        }
        self.moves += 1;
        let side = self.side(top, new);
        let child = self.with(self.branch(top).children[side], new);
        if self.branch(child).priority() > self.branch(top).priority() {
            self.adopt(top, side, self.branch(child).children[1 - side]);
            return self.adopt(child, 1 - side, top);
        }
        let (least, branch) = (self.branch(child).least, self.branch_mut(top));
        (branch.children[side], branch.least) = (child, branch.least.min(least));
        top
    }

    /// Takes a branch out of the tree under `top`, and returns its new top.
    fn without(&mut self, top: Link, gone: Link) -> Link {
        if top == gone {
            return self.joined(self.branch(gone).children);
        }
        let side = self.side(top, gone);
        let child = self.without(self.branch(top).children[side], gone);
        self.adopt(top, side, child)
    }

    /// Joins two trees, the first of which lies wholly before the second.
    fn joined(&mut self, mut trees: [Link; 2]) -> Link {
        if let [NONE, only] | [only, NONE] = trees {
            return only;
        }
        let [before, after] = trees.map(|tree| self.branch(tree).priority());
        let higher = usize::from(after > before);
        let top = trees[higher];
        trees[higher] = self.branch(top).children[1 - higher];
        let rest = self.joined(trees);
        self.adopt(top, 1 - higher, rest)
    }

    /// Gives a branch a new child, and returns it.
    #[inline]
    fn adopt(&mut self, parent: Link, side: usize, child: Link) -> Link {
        self.moves += 1;
        self.branch_mut(parent).children[side] = child;
        let &Branch {
            values, children, ..
        } = self.branch(parent);
        let below = children.into_iter().filter(|&it| it != NONE);
        let least = below.fold(values[0], |least, it| least.min(self.branch(it).least));
        self.branch_mut(parent).least = least;
        parent
    }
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
        let entry = || (1..33usize, 0..2u32).prop_map(|(slot, way)| Handle::at(slot).bits() | way);
        let value = || prop_oneof![8 => 0..20i64, 1 => Just(i64::MIN), 1 => Just(i64::MAX)];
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
                        tree.start(key, limits);
                        while let Some(Filed { value, entry }) = tree.current()? {
                            let is_kept = doomed >> met.len() & 1 == 0;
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
    fn entries_that_come_in_order_and_are_all_equal_are_found_by_a_short_walk() {
        let mut tree = Tree::new(false);
        for slot in 0..100_000 {
            let entry = Handle::at(slot).bits();
            tree.file(0, entry, [7, slot as i64]).unwrap();
        }
        for limit in (0..100_000).step_by(997) {
            tree.start(0, [7, limit]);
            assert!(tree.current().unwrap().is_some());
            assert!(tree.leads.len() < 60 && tree.leads.iter().all(|lead| lead.depth < 60));
        }
    }
}
