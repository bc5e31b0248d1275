//! What lists and strings have in common: each is a short *leaf*, or a rope of such leaves.
//!
//! A *part* is a leaf, a branch of a [`tree`](super::tree), or a whole [`rope`](super::rope).
//! Branches and ropes both start with their length, which their children follow.

use std::ops::Range;

use super::polynomial::Hash;
use super::{Labels, StoredLabel, Tag};
use crate::Exhausted;

/// A way to read labels: as lists of atoms, or as strings of characters. Each has its own leaves,
/// and takes [`StoredLabel::EMPTY`] for one without elements.
pub(super) trait Sequence {
    /// The tag of its ropes.
    const TAG: Tag;
    /// What an element counts for against the limits on a label's size.
    const ELEMENT_BYTES: usize;

    /// The most elements that are made into one leaf.
    fn leaf_capacity(labels: &Labels) -> usize;

    fn leaf_length(leaf: StoredLabel) -> usize;

    fn leaf_element(labels: &Labels, leaf: StoredLabel, position: usize) -> StoredLabel;

    fn slice_leaf(
        labels: &mut Labels,
        leaf: StoredLabel,
        at: Range<usize>,
    ) -> Result<StoredLabel, Exhausted>;

    /// One leaf of several, which have `length` elements in all.
    fn join_leaves(
        labels: &mut Labels,
        all: &[StoredLabel],
        length: usize,
    ) -> Result<StoredLabel, Exhausted>;

    /// Whether two stretches of leaves, of the same length, have equal elements.
    fn leaves_agree(labels: &Labels, stretches: [(StoredLabel, Range<usize>); 2]) -> bool;

    fn leaf_hash(labels: &Labels, leaf: StoredLabel) -> Hash;

    /// At least the bytes of a leaf's elements as text.
    fn leaf_text_len(labels: &Labels, leaf: StoredLabel) -> usize;
}

/// One end of a sequence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Front,
    Back,
}

impl Side {
    /// Turns what is nearer to this side and what is farther into front and back, or the reverse.
    #[inline]
    pub(super) fn order<T>(self, [near, far]: [T; 2]) -> [T; 2] {
        match self {
            Self::Front => [near, far],
            Self::Back => [far, near],
        }
    }
}

impl Labels {
    /// The parts that a part is made of, unless it is a leaf.
    #[inline]
    pub(super) fn children<S: Sequence>(&self, part: StoredLabel) -> Option<&[StoredLabel]> {
        match part.tag() {
            Tag::Branch => Some(&self.object(part, 3)[1..]),
            _ if part.is_long(S::TAG) => Some(&self.object(part, 4)[1..]),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn length<S: Sequence>(&self, part: StoredLabel) -> usize {
        match part.tag() == Tag::Branch || part.is_long(S::TAG) {
            true => self.words[part.index()].0 as usize,
            false => S::leaf_length(part),
        }
    }

    /// The element at a position that is less than the length.
    #[inline]
    pub(super) fn element<S: Sequence>(
        &self,
        mut part: StoredLabel,
        mut position: usize,
    ) -> StoredLabel {
        while let Some(children) = self.children::<S>(part) {
            self.count_work(1);
            for &child in children {
                part = child;
                match position.checked_sub(self.length::<S>(child)) {
                    Some(beyond) => position = beyond,
                    None => break,
                }
            }
        }
        S::leaf_element(self, part, position)
    }

    /// Visits in order the leaves that have elements in `range`, each with its share of that.
    pub(super) fn for_each_leaf<S: Sequence>(
        &self,
        part: StoredLabel,
        range: Range<usize>,
        visit: &mut impl FnMut(StoredLabel, Range<usize>),
    ) {
        let Some(children) = self.children::<S>(part) else {
            return visit(part, range);
        };
        let mut start = 0;
        for &child in children {
            let end = start + self.length::<S>(child);
            let [from, to] = [range.start, range.end].map(|at| at.clamp(start, end) - start);
            if from < to {
                self.for_each_leaf::<S>(child, from..to, visit);
            }
            start = end;
        }
    }

    /// A leaf without `count` elements at one side.
    #[inline]
    pub(super) fn trim_leaf<S: Sequence>(
        &mut self,
        leaf: StoredLabel,
        side: Side,
        count: usize,
    ) -> Result<StoredLabel, Exhausted> {
        let ([front, back], length) = (side.order([count, 0]), S::leaf_length(leaf));
        match count {
            0 => Ok(leaf),
            _ if count == length => Ok(StoredLabel::EMPTY),
            _ => S::slice_leaf(self, leaf, front..length - back),
        }
    }
}
