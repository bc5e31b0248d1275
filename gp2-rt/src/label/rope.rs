//! Joining and slicing lists and strings of any length.
//!
//! A long one is a rope: a leaf at each end, perhaps empty, and a [`tree`](super::tree) between
//! them. It shares all three with the labels that it was made from. Adding or removing a few
//! elements copies at most one end. Only when that overflows or runs out does a leaf enter or
//! leave the tree, in logarithmic time.

use std::ops::Range;

use smallvec::SmallVec;

use super::sequence::{Sequence, Side};
use super::{Labels, StoredLabel, layout};
use crate::Exhausted;

/// The words of a rope: its length and its three parts.
pub(super) const ROPE_SIZE: usize = 4;
/// The most bytes that a label would take if it were flat.
const MOST_BYTES: usize = (1 << 29) - 1;

/// A rope that is being worked on, outside the heap.
#[derive(Clone, Copy)]
struct Rope {
    ends: [StoredLabel; 2],
    middle: StoredLabel,
}

impl Rope {
    fn of_leaf(leaf: StoredLabel) -> Self {
        Self {
            ends: [StoredLabel::EMPTY, leaf],
            middle: StoredLabel::EMPTY,
        }
    }

    fn as_leaf(self) -> Option<StoredLabel> {
        let [front, back] = self.ends;
        (front == StoredLabel::EMPTY && self.middle == StoredLabel::EMPTY).then_some(back)
    }
}

impl Labels {
    /// Lists or strings, one after another.
    #[inline]
    pub(super) fn concatenate<S: Sequence>(
        &mut self,
        parts: &[StoredLabel],
    ) -> Result<StoredLabel, Exhausted> {
        let lengths = parts.iter().map(|&part| self.length::<S>(part));
        let length = lengths.fold(0, usize::saturating_add);
        if length <= S::leaf_capacity(self) {
            return S::join_leaves(self, parts, length);
        }
        self.check_size::<S>(length)?;
        let mut rope = Rope::of_leaf(StoredLabel::EMPTY);
        for &part in parts {
            if self.length::<S>(part) > 0 {
                rope = self.append::<S>(rope, self.open::<S>(part))?;
            }
        }
        self.close::<S>(rope, length)
    }

    /// The elements of a list or string at these positions.
    #[inline]
    pub(super) fn slice<S: Sequence>(
        &mut self,
        whole: StoredLabel,
        range: Range<usize>,
    ) -> Result<StoredLabel, Exhausted> {
        if !whole.is_long(S::TAG) {
            return S::slice_leaf(self, whole, range);
        }
        if range.len() == 1 {
            return Ok(self.element::<S>(whole, range.start));
        }
        if range.len() <= S::leaf_capacity(self) {
            return self.gather::<S>(whole, range);
        }
        let after = self.length::<S>(whole) - range.end;
        let rope = self.trim::<S>(self.open::<S>(whole), Side::Front, range.start)?;
        let rope = self.trim::<S>(rope, Side::Back, after)?;
        self.close::<S>(rope, range.len())
    }

    /// The rope of these leaves, which are at least two and too long to be one.
    pub(super) fn rope_of<S: Sequence>(
        &mut self,
        leaves: &[StoredLabel],
    ) -> Result<StoredLabel, Exhausted> {
        let length = leaves.iter().map(|&leaf| S::leaf_length(leaf)).sum();
        self.check_size::<S>(length)?;
        let last = leaves.len() - 1;
        let middle = self.tree_of::<S>(&leaves[1..last])?;
        let ends = [leaves[0], leaves[last]];
        self.close::<S>(Rope { ends, middle }, length)
    }

    /// Doubling a rope takes next to no memory, so it is held to the limits as if it were flat.
    #[inline]
    fn check_size<S: Sequence>(&self, length: usize) -> Result<(), Exhausted> {
        match length.saturating_mul(S::ELEMENT_BYTES) {
            bytes if bytes > MOST_BYTES => Err(Exhausted::Size),
            bytes if bytes / size_of::<StoredLabel>() > self.most_words => Err(Exhausted::Limit),
            _ => Ok(()),
        }
    }

    #[inline]
    fn open<S: Sequence>(&self, label: StoredLabel) -> Rope {
        match self.children::<S>(label) {
            Some(&[front, middle, back]) => Rope {
                ends: [front, back],
                middle,
            },
            _ => Rope::of_leaf(label),
        }
    }

    #[inline]
    fn close<S: Sequence>(&mut self, rope: Rope, length: usize) -> Result<StoredLabel, Exhausted> {
        let [front, back] = rope.ends;
        let words: [StoredLabel; ROPE_SIZE] =
            [StoredLabel(length as u64), front, rope.middle, back];
        let form = S::TAG.bits() | layout::BY_CONTENT | layout::LONG;
        Ok(StoredLabel::boxed(form, length, self.store(&words)?))
    }

    #[inline]
    fn append<S: Sequence>(&mut self, first: Rope, second: Rope) -> Result<Rope, Exhausted> {
        if let Some(leaf) = second.as_leaf() {
            return self.push::<S>(first, Side::Back, leaf);
        }
        if let Some(leaf) = first.as_leaf() {
            return self.push::<S>(second, Side::Front, leaf);
        }
        let Rope { ends, middle } = self.push::<S>(first, Side::Back, second.ends[0])?;
        let middle = self.join_trees::<S>([middle, ends[1]])?;
        Ok(Rope {
            ends: [ends[0], second.ends[1]],
            middle: self.join_trees::<S>([middle, second.middle])?,
        })
    }

    #[inline]
    fn push<S: Sequence>(
        &mut self,
        rope: Rope,
        side: Side,
        leaf: StoredLabel,
    ) -> Result<Rope, Exhausted> {
        let ([mut near, mut far], mut middle) = (side.order(rope.ends), rope.middle);
        let length = S::leaf_length(near) + S::leaf_length(leaf);
        if leaf == StoredLabel::EMPTY {
            return Ok(rope);
        } else if near == StoredLabel::EMPTY {
            near = leaf;
        } else if length <= S::leaf_capacity(self) {
            near = S::join_leaves(self, &side.order([leaf, near]), length)?;
        } else if middle == StoredLabel::EMPTY && far == StoredLabel::EMPTY {
            (near, far) = (leaf, near);
        } else {
            middle = self.join_trees::<S>(side.order([near, middle]))?;
            near = leaf;
        }
        let ends = side.order([near, far]);
        Ok(Rope { ends, middle })
    }

    /// Removes `count` elements from one side. An end that is just used up stays empty, so that
    /// taking an element off and putting one back never reaches the tree twice running.
    #[inline]
    fn trim<S: Sequence>(
        &mut self,
        rope: Rope,
        side: Side,
        count: usize,
    ) -> Result<Rope, Exhausted> {
        let ([mut near, mut far], mut middle) = (side.order(rope.ends), rope.middle);
        let beyond_end = count.saturating_sub(S::leaf_length(near));
        if beyond_end == 0 {
            near = self.trim_leaf::<S>(near, side, count)?;
        } else if let Some(beyond_middle) = beyond_end.checked_sub(self.length::<S>(middle)) {
            (near, middle) = (StoredLabel::EMPTY, StoredLabel::EMPTY);
            far = self.trim_leaf::<S>(far, side, beyond_middle)?;
        } else {
            (near, middle) = self.trim_tree::<S>(middle, side, beyond_end)?;
        }
        let ends = side.order([near, far]);
        Ok(Rope { ends, middle })
    }

    /// Makes a leaf of a few elements of a rope.
    fn gather<S: Sequence>(
        &mut self,
        rope: StoredLabel,
        range: Range<usize>,
    ) -> Result<StoredLabel, Exhausted> {
        let (length, mut shares) = (range.len(), SmallVec::<[_; 4]>::new());
        self.for_each_leaf::<S>(rope, range, &mut |leaf, share| shares.push((leaf, share)));
        let mut leaves = SmallVec::<[StoredLabel; 4]>::new();
        for (leaf, share) in shares {
            leaves.push(S::slice_leaf(self, leaf, share)?);
        }
        match *leaves {
            [only] => Ok(only),
            _ => S::join_leaves(self, &leaves, length),
        }
    }
}
