//! Finds items by their label, and the edges of a node of high degree by mark, label and far end.
//!
//! An index costs nothing until it is asked: one of the whole graph is filled by its first lookup,
//! and one of hubs takes in a node's edges at the first lookup there. Keys are hashes, so a bucket may
//! hold strangers; the search tests every candidate anyway.

use super::buckets::Buckets;
use crate::bitset::ItemSet;
use crate::table::mix;
use crate::{Direction, Exhausted, Filter, Handle, Label, Labels, Store, Word};

/// What an index holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// Nodes or edges, from the whole graph.
    Anywhere,
    /// Edges, by the node that has them on its list for one of `directions`.
    Edges {
        /// Which of a node's lists. An entry's low bit is the direction that it was found by.
        directions: &'static [Direction],
        /// Whether the node at the other end is part of the key.
        by_far_end: bool,
    },
}

/// A part of a label that goes into a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyPart {
    /// The whole list.
    Whole,
    /// The atom with this many before it.
    Front(usize),
    /// The atom with this many after it.
    Back(usize),
}

/// Describes an index.
#[derive(Clone, Debug)]
pub struct IndexSpec {
    /// What it holds, and by which nodes.
    pub subject: Subject,
    /// Which of them it holds.
    pub filter: Filter,
    /// The parts of their labels that they are found by.
    pub parts: Vec<KeyPart>,
}

pub(super) struct Index {
    spec: IndexSpec,
    pub(super) buckets: Buckets,
    /// The nodes whose edges are filed.
    hubs: ItemSet,
    pub(super) in_use: bool,
}

/// The key of a bucket. Ends that are no part of it are `NONE`.
#[inline]
fn bucket_key(label_key: u64, near: Handle, far: Handle) -> u64 {
    mix(
        label_key,
        u64::from(near.bits()) << 32 | u64::from(far.bits()),
    )
}

impl Index {
    pub(super) fn new(spec: IndexSpec) -> Self {
        let two_ways = matches!(
            spec.subject,
            Subject::Edges {
                directions: [_, _],
                ..
            }
        );
        Self {
            spec,
            buckets: Buckets::new(two_ways),
            hubs: ItemSet::default(),
            in_use: false,
        }
    }

    pub(super) fn filter(&self) -> Filter {
        self.spec.filter
    }

    /// The key of an item with this word, or `None` if it does not belong here.
    #[inline]
    fn label_key(&self, labels: &Labels, word: Word) -> Option<u64> {
        if !self.spec.filter.accepts(word) {
            return None;
        }
        let label = word.label();
        self.spec.parts.iter().try_fold(0, |key, part| {
            let value = match *part {
                KeyPart::Whole => label,
                KeyPart::Front(skip) => labels.atom(label, skip as isize)?,
                KeyPart::Back(skip) => labels.atom(label, !skip as isize)?,
            };
            Some(mix(key, labels.fingerprint(value)))
        })
    }

    /// Moves an item whose word was `old` to where it now belongs.
    pub(super) fn refile(
        &mut self,
        store: &Store,
        labels: &Labels,
        item: Handle,
        old: Word,
    ) -> Result<(), Exhausted> {
        let (from, to) = (
            self.label_key(labels, old),
            self.label_key(labels, store.word(item)),
        );
        if from == to {
            return Ok(());
        }
        let Subject::Edges {
            directions,
            by_far_end,
        } = self.spec.subject
        else {
            return self.move_entry(item.bits(), [Handle::NONE; 2], from, to);
        };
        for &direction in directions {
            let near = store.end(item, direction);
            if self.hubs.contains(near) {
                let far = if by_far_end {
                    store.end(item, direction.reverse())
                } else {
                    Handle::NONE
                };
                self.move_entry(item.bits() | direction as u32, [near, far], from, to)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn move_entry(
        &mut self,
        entry: u32,
        [near, far]: [Handle; 2],
        from: Option<u64>,
        to: Option<u64>,
    ) -> Result<(), Exhausted> {
        if let Some(key) = from {
            self.buckets.remove(bucket_key(key, near, far), entry);
        }
        if let Some(key) = to {
            self.buckets.insert(bucket_key(key, near, far), entry)?;
        }
        Ok(())
    }

    /// Which bucket has the candidates for some values. For an index of hubs they include `near`,
    /// and perhaps `far`.
    #[inline]
    pub(super) fn key(
        &mut self,
        store: &Store,
        labels: &Labels,
        [near, far]: [Handle; 2],
        values: &[Label],
    ) -> Result<u64, Exhausted> {
        // An index of the whole graph files everything under the hub `NONE`.
        if !self.hubs.contains(near) {
            self.fill(store, labels, near)?;
        }
        let key = values
            .iter()
            .fold(0, |key, &value| mix(key, labels.fingerprint(value)));
        Ok(bucket_key(key, near, far))
    }

    #[cold]
    fn fill(&mut self, store: &Store, labels: &Labels, hub: Handle) -> Result<(), Exhausted> {
        self.hubs.insert(hub)?;
        let subject = self.spec.subject;
        let mut file = |item| self.refile(store, labels, item, Word::VACANT);
        match subject {
            Subject::Anywhere => store.items().try_for_each(|(item, _)| file(item)),
            Subject::Edges { directions, .. } => directions
                .iter()
                .flat_map(|&direction| store.edges_at(hub, direction))
                .try_for_each(&mut file),
        }
    }

    pub(super) fn key_len(&self) -> usize {
        self.spec.parts.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.buckets.bytes() + self.hubs.bytes()
    }
}
