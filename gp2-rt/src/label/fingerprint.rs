//! Fingerprints, which depend on a label's value alone: not on its form, nor on where it is.

use super::list::Atoms;
use super::polynomial::{Hash, SPARE_BITS};
use super::string::Characters;
use super::{Labels, StoredLabel, Tag, layout};

impl Labels {
    /// A number that equal labels share, and others seldom do. Collections do not change it.
    #[inline(always)]
    pub fn fingerprint(&self, label: StoredLabel) -> u64 {
        match label {
            _ if !label.is_boxed() => label.bits(),
            _ if label.is_canonical() => self.words[label.index()].0,
            _ => self.fingerprint_of_elements(label),
        }
    }

    #[inline(never)]
    fn fingerprint_of_elements(&self, label: StoredLabel) -> u64 {
        let hash = match label.tag() {
            _ if label.0 & layout::LONG == 0 => {
                self.hash_of_atoms(self.object(label, label.capped_length()))
            }
            Tag::List => self.hash::<Atoms>(label),
            _ => self.hash::<Characters>(label),
        };
        hash.sum << SPARE_BITS
    }

    #[inline]
    pub(super) fn hash_of_atoms(&self, atoms: &[StoredLabel]) -> Hash {
        self.count_work(atoms.len());
        let term = |&atom: &StoredLabel| self.fingerprint(atom) >> SPARE_BITS;
        Hash::of_terms(atoms.iter().map(term))
    }
}
