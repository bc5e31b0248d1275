//! Lets the items of a host share a list that many of them have.

use crate::table::mix;
use crate::{Exhausted, Labels, StoredLabel};

/// So few entries stay in the second-level cache.
const MOST_ENTRIES: usize = 1 << 15;
/// The text has at least this many bytes for each entry.
const BYTES_PER_ENTRY: usize = 16;

/// For each of some classes of lists, the last that was read, and its hash.
pub(super) struct RecentLists {
    /// Empty until a list is met, and then a power of two long.
    entries: Vec<(u64, StoredLabel)>,
    capacity: usize,
}

impl RecentLists {
    pub(super) fn for_text(bytes: usize) -> Self {
        Self {
            entries: Vec::new(),
            capacity: (bytes / BYTES_PER_ENTRY)
                .min(MOST_ENTRIES)
                .next_power_of_two(),
        }
    }

    /// The label of the list of these atoms.
    #[inline]
    pub(super) fn list(
        &mut self,
        labels: &mut Labels,
        atoms: &[StoredLabel],
    ) -> Result<StoredLabel, Exhausted> {
        if let [only] = *atoms {
            return Ok(only);
        }
        if self.entries.is_empty() {
            self.entries = vec![(0, StoredLabel::EMPTY); self.capacity];
        }
        let hash = atoms.iter().fold(0, |hash, atom| mix(hash, atom.bits()));
        let entry = &mut self.entries[(hash >> 32) as usize & (self.capacity - 1)];
        if entry.0 != hash || !labels.is_short_list_of(entry.1, atoms) {
            *entry = (hash, labels.list_of_atoms(atoms)?);
        }
        Ok(entry.1)
    }
}
