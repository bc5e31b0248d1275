//! The entries of an index, in the structure that suits the number of its orders.

use super::buckets::{Buckets, Filed, Window};
use super::tree::Tree;
use crate::Exhausted;

/// An entry's value in each order of its index, or the greatest that a walk wants. Those of
/// orders that the index lacks are ignored.
pub type Ranks = [i64; 2];

#[expect(clippy::large_enum_variant, reason = "the large one is the usual one")]
pub(super) enum Entries {
    /// For no order, or one.
    Buckets(Buckets),
    /// For two.
    Tree(Tree),
}

impl Entries {
    pub(super) fn new(has_two_ways: bool, orders: usize) -> Self {
        match orders {
            0 | 1 => Self::Buckets(Buckets::new(has_two_ways, orders == 1)),
            _ => Self::Tree(Tree::new(has_two_ways)),
        }
    }

    /// The key that an entry is filed under.
    pub(super) fn key_of(&self, entry: u32) -> Option<u32> {
        match self {
            Self::Buckets(buckets) => buckets.key_of(entry),
            Self::Tree(tree) => tree.key_of(entry),
        }
    }

    /// Files an entry, wherever it was before.
    #[inline]
    pub(super) fn file(&mut self, key: u32, entry: u32, ranks: Ranks) -> Result<(), Exhausted> {
        let [value, _] = ranks;
        match self {
            Self::Buckets(buckets) => buckets.file(key, Filed { value, entry }),
            Self::Tree(tree) => tree.file(key, entry, ranks),
        }
    }

    pub(super) fn unfile(&mut self, entry: u32) {
        match self {
            Self::Buckets(buckets) => buckets.unfile(entry),
            Self::Tree(tree) => tree.unfile(entry),
        }
    }

    /// Starts a walk over the entries that have a key, and ranks within `limits`.
    #[inline]
    pub(super) fn start(&mut self, key: u32, limits: Ranks) -> Result<(), Exhausted> {
        match self {
            Self::Buckets(buckets) => buckets.start(key, limits[0]),
            Self::Tree(tree) => tree.start(key, limits)?,
        }
        Ok(())
    }

    /// The entry that the walk is at, unless it is over.
    #[inline]
    pub(super) fn current(&mut self) -> Option<Filed> {
        match self {
            Self::Buckets(buckets) => buckets.current(),
            Self::Tree(tree) => tree.current(),
        }
    }

    /// A window on up to `most` of the entries that follow the present one, while they are `valid`.
    #[inline]
    pub(super) fn window(&mut self, most: usize, is_valid: impl Fn(u32) -> bool) -> Window {
        match self {
            Self::Buckets(buckets) => buckets.window(most, is_valid),
            Self::Tree(_) => Window::CLOSED,
        }
    }

    /// Takes note of the steps that have been made through a window.
    #[inline]
    pub(super) fn follow_cursor(&mut self) {
        if let Self::Buckets(buckets) = self {
            buckets.follow_cursor();
        }
    }

    /// Goes past the present entry, which is removed unless it `is_kept`.
    #[inline]
    pub(super) fn advance(&mut self, is_kept: bool) -> Result<(), Exhausted> {
        match self {
            Self::Buckets(buckets) if is_kept => buckets.keep(),
            Self::Buckets(buckets) => buckets.discard(),
            Self::Tree(tree) => tree.advance(is_kept)?,
        }
        Ok(())
    }

    /// How often an entry has been placed in a heap, or a branch of the tree passed.
    pub(super) fn moves(&self) -> u64 {
        match self {
            Self::Buckets(buckets) => buckets.moves(),
            Self::Tree(tree) => tree.moves,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Buckets(buckets) => buckets.bytes(),
            Self::Tree(tree) => tree.bytes(),
        }
    }
}
