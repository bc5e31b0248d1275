//! Answers an `edge()` test between two hubs.
//!
//! A table takes in the edges that leave a node at the first question about that node.

use super::buckets::{Buckets, Filed};
use super::pairs::Pairs;
use crate::bitset::ItemSet;
use crate::table::{mix, short_hash};
use crate::{Direction, Exhausted, Filter, Handle, Labels, Store, StoredLabel};

/// The edges that a test asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgePattern {
    /// Those with certain marks and, if it is given, one list.
    Fixed(Filter, Option<StoredLabel>),
    /// Those with certain marks, and a list that each question gives.
    Varying(Filter),
}

pub(crate) struct EdgeTable {
    pub(super) pattern: EdgePattern,
    /// The nodes whose outgoing edges it holds.
    sources: ItemSet,
    pub(super) is_awake: bool,
    /// The edges of a fixed pattern. Generated code holds their address.
    pub(crate) pairs: Box<Pairs>,
    /// Those of a varying one, by their ends and their list.
    buckets: Buckets,
}

fn key(labels: &Labels, [source, target]: [Handle; 2], label: StoredLabel) -> u32 {
    let ends = u64::from(source.bits()) << 32 | u64::from(target.bits());
    short_hash(mix(0, ends) ^ labels.fingerprint(label))
}

impl EdgeTable {
    pub(super) fn new(pattern: EdgePattern) -> Result<Self, Exhausted> {
        Ok(Self {
            pattern,
            sources: ItemSet::default(),
            is_awake: false,
            pairs: Box::new(Pairs::new()?),
            buckets: Buckets::new(false, false),
        })
    }

    /// Whether there is such an edge from the first node to the second. Only a varying pattern
    /// looks at `label`.
    #[inline]
    pub(super) fn contains(
        &mut self,
        store: &Store,
        labels: &Labels,
        ends: [Handle; 2],
        label: StoredLabel,
    ) -> Result<bool, Exhausted> {
        if !self.sources.contains(ends[0]) {
            self.take_in(store, labels, ends[0])?;
        }
        let is_it = |&entry: &u32| {
            let edge = Handle(entry);
            store.ends(edge) == ends && labels.are_equal(store.word(edge).label(), label)
        };
        Ok(match self.pattern {
            EdgePattern::Fixed(..) => self.pairs.contains(ends),
            EdgePattern::Varying(_) => self
                .buckets
                .entries(key(labels, ends, label))
                .iter()
                .any(is_it),
        })
    }

    #[cold]
    fn take_in(&mut self, store: &Store, labels: &Labels, source: Handle) -> Result<(), Exhausted> {
        self.sources.insert(source)?;
        store
            .edges_at(source, Direction::Out)
            .try_for_each(|edge| self.update(store, labels, edge))
    }

    /// Takes note of an edge that may have been made, changed or deleted.
    #[inline]
    pub(super) fn update(
        &mut self,
        store: &Store,
        labels: &Labels,
        edge: Handle,
    ) -> Result<(), Exhausted> {
        let (word, ends) = (store.word(edge), store.ends(edge));
        match self.pattern {
            _ if !self.sources.contains(ends[0]) => Ok(()),
            EdgePattern::Fixed(filter, label) => {
                let fits = filter.accepts(word)
                    && label.is_none_or(|it| labels.are_equal(it, word.label()));
                self.pairs.set(edge, ends, fits)
            }
            EdgePattern::Varying(filter) if filter.accepts(word) => {
                let filed = Filed {
                    value: 0,
                    entry: edge.bits(),
                };
                self.buckets.file(key(labels, ends, word.label()), filed)
            }
            EdgePattern::Varying(_) => {
                self.buckets.unfile(edge.bits());
                Ok(())
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.sources.bytes() + self.pairs.bytes() + self.buckets.bytes()
    }
}
