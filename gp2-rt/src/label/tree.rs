//! The middle of a rope: a persistent AVL tree of leaves.
//!
//! A tree is [`StoredLabel::EMPTY`], a leaf with elements, or a branch of two such trees whose heights
//! differ by at most one. So no recursion here is deeper than about 40. Everything is built on
//! `join`, as in Blelloch, Ferizovic and Sun's "Just Join for Parallel Ordered Sets".
//!
//! A branch is its length, its children, and a summary of its elements that spares fingerprints
//! and the writer a walk. Its label has its height in place of a length.

use super::polynomial::Hash;
use super::sequence::{Sequence, Side};
use super::{Labels, StoredLabel, Tag};
use crate::Exhausted;

/// The words of a branch.
pub(super) const BRANCH_SIZE: usize = 6;
const HASH: usize = 3;
const TEXT_LEN: usize = 5;

fn height(tree: StoredLabel) -> usize {
    match tree.tag() {
        Tag::Branch => tree.capped_length(),
        _ => 0,
    }
}

impl Labels {
    /// The hash of the elements of any part.
    pub(super) fn hash<S: Sequence>(&self, part: StoredLabel) -> Hash {
        if part.tag() == Tag::Branch {
            let words = self.object(part, BRANCH_SIZE);
            return Hash::from_words([words[HASH].0, words[HASH + 1].0]);
        }
        match self.children::<S>(part) {
            Some(children) => (children.iter().map(|&child| self.hash::<S>(child)))
                .fold(Hash::EMPTY, Hash::followed_by),
            None => S::leaf_hash(self, part),
        }
    }

    /// At least the bytes of the elements of any part as text.
    pub(super) fn elements_text_len<S: Sequence>(&self, part: StoredLabel) -> usize {
        if part.tag() == Tag::Branch {
            return self.object(part, BRANCH_SIZE)[TEXT_LEN].0 as usize;
        }
        let of_child = |&child: &StoredLabel| self.elements_text_len::<S>(child);
        match self.children::<S>(part) {
            Some(children) => children.iter().map(of_child).fold(0, usize::saturating_add),
            None => S::leaf_text_len(self, part),
        }
    }

    fn branch<S: Sequence>(
        &mut self,
        [front, back]: [StoredLabel; 2],
    ) -> Result<StoredLabel, Exhausted> {
        let length = self.length::<S>(front) + self.length::<S>(back);
        let text_len =
            (self.elements_text_len::<S>(front)).saturating_add(self.elements_text_len::<S>(back));
        let hash = self.hash::<S>(front).followed_by(self.hash::<S>(back));
        let [sum, scale] = hash.to_words();
        let words: [u64; BRANCH_SIZE] =
            [length as u64, front.0, back.0, sum, scale, text_len as u64];
        let index = self.store(&words.map(StoredLabel))?;
        let height = 1 + height(front).max(height(back));
        Ok(StoredLabel::boxed(Tag::Branch.bits(), height, index))
    }

    /// The children of a branch, the one at `side` first.
    fn fork(&self, branch: StoredLabel, side: Side) -> [StoredLabel; 2] {
        let words = self.object(branch, BRANCH_SIZE);
        side.order([words[1], words[2]])
    }

    /// A tree of these leaves.
    pub(super) fn tree_of<S: Sequence>(
        &mut self,
        leaves: &[StoredLabel],
    ) -> Result<StoredLabel, Exhausted> {
        if leaves.len() < 2 {
            return Ok(leaves.first().copied().unwrap_or_default());
        }
        let (front, back) = leaves.split_at(leaves.len() / 2);
        let children = [self.tree_of::<S>(front)?, self.tree_of::<S>(back)?];
        self.branch::<S>(children)
    }

    /// One tree after another. It costs the difference of their heights.
    pub(super) fn join_trees<S: Sequence>(
        &mut self,
        [front, back]: [StoredLabel; 2],
    ) -> Result<StoredLabel, Exhausted> {
        match (front, back) {
            (StoredLabel::EMPTY, only) | (only, StoredLabel::EMPTY) => Ok(only),
            _ if height(front) < height(back) => self.attach::<S>(back, Side::Front, front),
            _ => self.attach::<S>(front, Side::Back, back),
        }
    }

    /// Puts a tree at one side of another that is at most one level lower.
    fn attach<S: Sequence>(
        &mut self,
        tall: StoredLabel,
        side: Side,
        low: StoredLabel,
    ) -> Result<StoredLabel, Exhausted> {
        let branch = |labels: &mut Self, near, far| labels.branch::<S>(side.order([near, far]));
        if height(tall) <= height(low) + 1 {
            return branch(self, low, tall);
        }
        let [near, far] = self.fork(tall, side);
        let grown = self.attach::<S>(near, side, low)?;
        if height(grown) <= height(far) + 1 {
            return branch(self, grown, far);
        }
        let [outer, inner] = self.fork(grown, side);
        let (near, far) = if height(inner) <= height(outer) {
            (outer, branch(self, inner, far)?)
        } else {
            let [first, second] = self.fork(inner, side);
            (branch(self, outer, first)?, branch(self, second, far)?)
        };
        branch(self, near, far)
    }

    /// Removes `count` elements, which are not all, from one side of a tree. Returns what is left
    /// of the leaf where that ends, and the tree beyond it.
    pub(super) fn trim_tree<S: Sequence>(
        &mut self,
        tree: StoredLabel,
        side: Side,
        count: usize,
    ) -> Result<(StoredLabel, StoredLabel), Exhausted> {
        if tree.tag() != Tag::Branch {
            return Ok((self.trim_leaf::<S>(tree, side, count)?, StoredLabel::EMPTY));
        }
        self.count_work(1);
        let [near, far] = self.fork(tree, side);
        if let Some(beyond) = count.checked_sub(self.length::<S>(near)) {
            return self.trim_tree::<S>(far, side, beyond);
        }
        let (leaf, rest) = self.trim_tree::<S>(near, side, count)?;
        Ok((leaf, self.join_trees::<S>(side.order([rest, far]))?))
    }

    /// Whether a branch's height is right and its children's are close enough.
    pub(super) fn is_balanced(&self, branch: StoredLabel) -> bool {
        let [front, back] = self.fork(branch, Side::Front).map(height);
        front.abs_diff(back) <= 1 && height(branch) == 1 + front.max(back)
    }
}
