//! What searches and the trail may ask of labels, without knowing how they are stored.
//!
//! Long labels that differ are told apart by length or fingerprint. Equal ones must be walked, but
//! the walk skips the parts that they share and those that an earlier walk found equal. So after
//! a small change to each of two equal labels, comparing them again is cheap.

use std::iter::zip;
use std::sync::{Mutex, MutexGuard, PoisonError};

use hashbrown::HashSet;

use super::list::Atoms;
use super::sequence::Sequence;
use super::string::Characters;
use super::{Labels, StoredLabel, Tag, layout};

/// Up to this many leaves, comparing elements is no dearer than comparing fingerprints.
const FEW_LEAVES: usize = 4;
/// The heap has at least this many words for each proof that is kept.
const WORDS_PER_PROOF: usize = 8;

impl StoredLabel {
    /// Whether every equal label has the same bits.
    #[inline]
    pub fn is_canonical(self) -> bool {
        self.0 & layout::BY_CONTENT != layout::BY_CONTENT
    }
}

/// Two parts of ropes, by their indexes, of which the second starts `shift` elements after the first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Overlap {
    parts: [u32; 2],
    shift: i32,
}

/// The overlaps whose elements are known to be equal.
#[derive(Default)]
pub(super) struct Proofs(Mutex<HashSet<Overlap>>);

impl Proofs {
    fn lock(&self) -> MutexGuard<'_, HashSet<Overlap>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts afresh if there are `most` already. A proof that is lost costs only time.
    fn insert(&self, overlap: Overlap, most: usize) {
        let mut known = self.lock();
        if known.len() >= most {
            known.clear();
        }
        if known.try_reserve(1).is_ok() {
            known.insert(overlap);
        }
    }

    /// Forgets the parts that are about to be freed.
    pub(super) fn retain(&mut self, is_live: impl Fn(usize) -> bool) {
        let mut known = self.lock();
        known.retain(|overlap| overlap.parts.iter().all(|&part| is_live(part as usize)));
        if known.is_empty() {
            *known = HashSet::new();
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.lock().allocation_size()
    }
}

impl Labels {
    /// Whether two labels are the same list.
    #[inline]
    pub fn are_equal(&self, a: StoredLabel, b: StoredLabel) -> bool {
        a == b || (!StoredLabel(a.0 & b.0).is_canonical() && self.have_equal_content(a, b))
    }

    #[inline]
    fn have_equal_content(&self, a: StoredLabel, b: StoredLabel) -> bool {
        match a.tag() {
            _ if (a.0 ^ b.0) & (Tag::MASK | layout::LENGTH) != 0 => false,
            _ if (a.0 | b.0) & layout::LONG == 0 => {
                let length = a.capped_length();
                self.are_equal_atoms(self.object(a, length), self.object(b, length))
            }
            Tag::List => self.are_equal_ropes::<Atoms>(a, b),
            _ => self.are_equal_ropes::<Characters>(a, b),
        }
    }

    /// Compares runs of the same length. Words settle it, unless long strings are among them.
    #[inline]
    pub(super) fn are_equal_atoms(&self, a: &[StoredLabel], b: &[StoredLabel]) -> bool {
        self.count_work(a.len());
        match zip(a, b).find(|(a, b)| a != b) {
            None => true,
            Some((atom, _)) if atom.is_canonical() => false,
            Some(_) => self.are_equal_atoms_by_content(a, b),
        }
    }

    #[cold]
    #[inline(never)]
    fn are_equal_atoms_by_content(&self, a: &[StoredLabel], b: &[StoredLabel]) -> bool {
        zip(a, b).all(|(&a, &b)| self.are_equal(a, b))
    }

    #[inline(never)]
    fn are_equal_ropes<S: Sequence>(&self, a: StoredLabel, b: StoredLabel) -> bool {
        let length = self.length::<S>(a);
        let is_worth_hashing = length > FEW_LEAVES * S::leaf_capacity(self);
        length == self.length::<S>(b)
            && (!is_worth_hashing || self.fingerprint(a) == self.fingerprint(b))
            && self.agree::<S>(a, b, 0)
    }

    /// Whether two parts have equal elements where they overlap, if `b` starts `shift` after `a`.
    /// It always takes the longer one apart, so that a part that both have meets itself.
    fn agree<S: Sequence>(&self, a: StoredLabel, b: StoredLabel, shift: isize) -> bool {
        self.count_work(1);
        let [a_length, b_length] = [a, b].map(|part| self.length::<S>(part) as isize);
        let (start, end) = (shift.max(0), a_length.min(shift + b_length));
        if start >= end || (a == b && shift == 0) {
            return true;
        }
        match [a, b].map(|part| self.children::<S>(part)) {
            [None, None] => {
                let share = |offset: isize| (start - offset) as usize..(end - offset) as usize;
                S::leaves_agree(self, [(a, share(0)), (b, share(shift))])
            }
            [Some(children), None] => self.all_agree::<S>(children, b, shift),
            [Some(children), Some(_)] if a_length >= b_length => {
                let overlap = Overlap {
                    parts: [a, b].map(|part| part.index() as u32),
                    shift: shift as i32,
                };
                self.prove(overlap, || self.all_agree::<S>(children, b, shift))
            }
            _ => self.agree::<S>(b, a, -shift),
        }
    }

    fn all_agree<S: Sequence>(
        &self,
        children: &[StoredLabel],
        other: StoredLabel,
        mut shift: isize,
    ) -> bool {
        children.iter().all(|&child| {
            let agrees = self.agree::<S>(child, other, shift);
            shift -= self.length::<S>(child) as isize;
            agrees
        })
    }

    fn prove(&self, overlap: Overlap, walk: impl FnOnce() -> bool) -> bool {
        if self.proofs.lock().contains(&overlap) {
            return true;
        }
        let agrees = walk();
        if agrees {
            let most = Self::LEAST_ALLOWANCE + self.words.len() / WORDS_PER_PROOF;
            self.proofs.insert(overlap, most);
        }
        agrees
    }

    /// The length of a list.
    pub fn atom_count(&self, label: StoredLabel) -> usize {
        self.length::<Atoms>(label)
    }

    /// The atom at a position, if there is one. A negative position counts from the end, where
    /// the last atom is at -1.
    #[inline]
    pub fn atom(&self, label: StoredLabel, position: isize) -> Option<StoredLabel> {
        match label.tag() {
            Tag::List if label.0 & layout::LONG == 0 && position >= 0 => {
                let atoms = self.object(label, label.capped_length());
                atoms.get(position as usize).copied()
            }
            _ if label.0 & layout::ATOM != 0 => (-1..=0).contains(&position).then_some(label),
            _ => self.atom_of_any(label, position),
        }
    }

    fn atom_of_any(&self, label: StoredLabel, position: isize) -> Option<StoredLabel> {
        let length = self.length::<Atoms>(label);
        let start = if position < 0 { length } else { 0 };
        let position = start.checked_add_signed(position)?;
        (position < length).then(|| self.element::<Atoms>(label, position))
    }

    /// Whether two lists surely have the same length and, atom by atom, the same types.
    #[inline]
    pub(crate) fn have_same_shape(&self, a: StoredLabel, b: StoredLabel) -> bool {
        let atoms = |list: StoredLabel| self.object(list, list.capped_length()).iter();
        let tags = |list| atoms(list).map(|atom| atom.tag());
        let are_short = (a.0 | b.0) & layout::LONG == 0;
        a.tag() == b.tag() && (a.tag() != Tag::List || (are_short && tags(a).eq(tags(b))))
    }
}
