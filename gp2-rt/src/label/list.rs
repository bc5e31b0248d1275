//! Lists of atoms.
//!
//! A short list is its atoms in the heap and nothing else, since its label holds its length. So a
//! slice of one is a label for some of the same words.

use std::ops::Range;

use super::polynomial::Hash;
use super::sequence::Sequence;
use super::string::Characters;
use super::{Atom, Labels, StoredLabel, Tag, layout};
use crate::Exhausted;

/// Enough bytes for a separator, and for an integer or a string's quotes.
const ATOM_TEXT_LEN: usize = 24;
/// More text than any machine holds, and little enough that sums of it do not overflow.
const VAST_TEXT_LEN: usize = 1 << if usize::BITS == 64 { 48 } else { 30 };

impl Labels {
    /// The label of a list.
    pub fn list(&mut self, list: &[Atom]) -> Result<StoredLabel, Exhausted> {
        let atoms = list.iter().map(|atom| match atom {
            Atom::Int(value) => self.int(*value),
            Atom::String(text) => self.string(text),
        });
        let atoms = atoms.collect::<Result<Vec<_>, _>>()?;
        self.list_of_atoms(&atoms)
    }

    /// The label of a list, given those of its atoms.
    #[inline]
    pub fn list_of_atoms(&mut self, atoms: &[StoredLabel]) -> Result<StoredLabel, Exhausted> {
        if atoms.len() <= self.thresholds.atoms {
            return self.short_list(atoms);
        }
        let mut leaves = Vec::new();
        leaves.try_reserve_exact(atoms.len().div_ceil(self.thresholds.atoms))?;
        for chunk in atoms.chunks(self.thresholds.atoms) {
            leaves.push(self.short_list(chunk)?);
        }
        self.rope_of::<Atoms>(&leaves)
    }

    #[inline]
    fn short_list(&mut self, atoms: &[StoredLabel]) -> Result<StoredLabel, Exhausted> {
        match unboxed(atoms) {
            Some(label) => Ok(label),
            None => Ok(boxed(self.store(atoms)?, atoms.len())),
        }
    }

    /// `a : b : …`, where each part is any list.
    #[inline]
    pub fn concat(&mut self, parts: &[StoredLabel]) -> Result<StoredLabel, Exhausted> {
        self.concatenate::<Atoms>(parts)
    }

    /// A list without its first `before` and its last `after` atoms.
    #[inline]
    pub fn sublist(
        &mut self,
        list: StoredLabel,
        before: usize,
        after: usize,
    ) -> Result<StoredLabel, Exhausted> {
        self.slice::<Atoms>(list, before..self.length::<Atoms>(list) - after)
    }

    /// The atoms of a list that is not long. Those that are not in the heap go to `buffer`.
    #[inline]
    pub(super) fn short_atoms<'a>(
        &'a self,
        list: StoredLabel,
        buffer: &'a mut [StoredLabel; 2],
    ) -> &'a [StoredLabel] {
        match list.tag() {
            Tag::Empty => &[],
            Tag::List => self.object(list, list.capped_length()),
            Tag::Pair => {
                *buffer = list
                    .halves()
                    .map(|half| StoredLabel::new(Tag::Int, half as u64));
                buffer
            }
            _ => {
                buffer[0] = list;
                &buffer[..1]
            }
        }
    }

    /// Whether a list is short and has atoms with exactly these bits.
    #[inline]
    pub(crate) fn is_short_list_of(&self, list: StoredLabel, atoms: &[StoredLabel]) -> bool {
        !list.is_long(Tag::List) && self.short_atoms(list, &mut [StoredLabel::EMPTY; 2]) == atoms
    }

    /// Visits the atoms of a list in order, a run at a time.
    #[inline]
    pub(crate) fn for_each_run(&self, list: StoredLabel, mut visit: impl FnMut(&[StoredLabel])) {
        let mut visit_leaf = |leaf, _| visit(self.short_atoms(leaf, &mut [StoredLabel::EMPTY; 2]));
        match list.is_long(Tag::List) {
            true => self.for_each_leaf::<Atoms>(list, 0..usize::MAX, &mut visit_leaf),
            false => visit_leaf(list, 0..0),
        }
    }

    /// At least the bytes of a label as text. Labels share their parts, so that can be vast.
    #[inline]
    pub fn text_len(&self, label: StoredLabel) -> usize {
        let len = match label {
            _ if !label.is_boxed() => 2 * ATOM_TEXT_LEN,
            _ if label.is_long(Tag::List) => self.elements_text_len::<Atoms>(label),
            _ => Atoms::leaf_text_len(self, label),
        };
        len.min(VAST_TEXT_LEN)
    }

    /// At least the bytes that [`Self::to_list`] takes.
    #[inline]
    pub fn copy_bytes(&self, label: StoredLabel) -> usize {
        2 * self.text_len(label)
    }

    /// A label as a list that belongs to no graph.
    pub fn to_list(&self, label: StoredLabel) -> Vec<Atom> {
        let mut list = Vec::with_capacity(self.length::<Atoms>(label));
        let to_atom = |&atom: &StoredLabel| match self.as_int(atom) {
            Some(value) => Atom::Int(value),
            None => Atom::String(self.to_text(atom)),
        };
        self.for_each_run(label, |atoms| list.extend(atoms.iter().map(to_atom)));
        list
    }
}

/// The label of a list that needs no words of its own in the heap.
#[inline]
fn unboxed(atoms: &[StoredLabel]) -> Option<StoredLabel> {
    match *atoms {
        [] => Some(StoredLabel::EMPTY),
        [only] => Some(only),
        [first, second] => StoredLabel::small_pair([first.as_small_int()?, second.as_small_int()?]),
        _ => None,
    }
}

#[inline]
fn boxed(index: usize, length: usize) -> StoredLabel {
    StoredLabel::boxed(layout::short_list(length), length, index)
}

/// Labels as lists. A leaf is any list that is not long, even one atom that is a long string.
pub(super) struct Atoms;

impl Sequence for Atoms {
    const TAG: Tag = Tag::List;
    const ELEMENT_BYTES: usize = size_of::<StoredLabel>();

    #[inline]
    fn leaf_capacity(labels: &Labels) -> usize {
        labels.thresholds.atoms
    }

    #[inline]
    fn leaf_length(leaf: StoredLabel) -> usize {
        match leaf.tag() {
            Tag::Empty => 0,
            Tag::List => leaf.capped_length(),
            Tag::Pair => 2,
            _ => 1,
        }
    }

    #[inline]
    fn leaf_element(labels: &Labels, leaf: StoredLabel, position: usize) -> StoredLabel {
        labels.short_atoms(leaf, &mut [StoredLabel::EMPTY; 2])[position]
    }

    #[inline]
    fn slice_leaf(
        labels: &mut Labels,
        leaf: StoredLabel,
        at: Range<usize>,
    ) -> Result<StoredLabel, Exhausted> {
        let shared = boxed(leaf.index() + at.start, at.len());
        Ok(unboxed(&labels.short_atoms(leaf, &mut [StoredLabel::EMPTY; 2])[at]).unwrap_or(shared))
    }

    #[inline]
    fn join_leaves(
        labels: &mut Labels,
        all: &[StoredLabel],
        length: usize,
    ) -> Result<StoredLabel, Exhausted> {
        let index = labels.allocate(length)?;
        let mut end = index;
        for &leaf in all {
            let count = Self::leaf_length(leaf);
            match leaf.tag() {
                Tag::Empty => {}
                Tag::List => (labels.words).copy_within(leaf.index()..leaf.index() + count, end),
                Tag::Pair => {
                    let atoms = [0, 1].map(|position| Self::leaf_element(labels, leaf, position));
                    labels.words[end..end + 2].copy_from_slice(&atoms);
                }
                _ => labels.words[end] = leaf,
            }
            end += count;
        }
        let Some(label) = unboxed(&labels.words[index..end]) else {
            return Ok(boxed(index, length));
        };
        labels.next = index;
        Ok(label)
    }

    #[inline]
    fn leaves_agree(
        labels: &Labels,
        [(a, in_a), (b, in_b)]: [(StoredLabel, Range<usize>); 2],
    ) -> bool {
        let [for_a, for_b] = &mut [[StoredLabel::EMPTY; 2]; 2];
        let (a, b) = (labels.short_atoms(a, for_a), labels.short_atoms(b, for_b));
        labels.are_equal_atoms(&a[in_a], &b[in_b])
    }

    fn leaf_hash(labels: &Labels, leaf: StoredLabel) -> Hash {
        labels.hash_of_atoms(labels.short_atoms(leaf, &mut [StoredLabel::EMPTY; 2]))
    }

    #[inline]
    fn leaf_text_len(labels: &Labels, leaf: StoredLabel) -> usize {
        let of_atom = |&atom: &StoredLabel| match atom.tag() {
            Tag::String if atom.is_canonical() => ATOM_TEXT_LEN + atom.body_bytes(),
            Tag::String => ATOM_TEXT_LEN + labels.elements_text_len::<Characters>(atom),
            _ => ATOM_TEXT_LEN,
        };
        (labels
            .short_atoms(leaf, &mut [StoredLabel::EMPTY; 2])
            .iter())
        .map(of_atom)
        .fold(0, usize::saturating_add)
    }
}
