//! The services that make labels, take them apart and compare them.

use gp2_rt::{Exhausted, StoredLabel};

use super::Context;
use crate::Error;

impl Context<'_, '_> {
    /// Labels are collected at a poll, where generated code holds none of its own.
    #[inline]
    pub(super) fn made(
        &mut self,
        label: Result<StoredLabel, Exhausted>,
    ) -> Result<StoredLabel, Error> {
        if self.graph.labels.collection_is_due() {
            self.frame.refuel(-1);
        }
        Ok(label?)
    }

    pub(super) fn wide_integer(&mut self, value: i64) -> Result<StoredLabel, Error> {
        let label = self.graph.labels.int(value);
        self.made(label)
    }

    #[inline]
    pub(super) fn two_integers(&mut self, first: i64, second: i64) -> Result<StoredLabel, Error> {
        let labels = &mut self.graph.labels;
        let atoms = [labels.int(first)?, labels.int(second)?];
        let label = labels.list_of_atoms(&atoms);
        self.made(label)
    }

    #[inline]
    pub(super) fn concat(&mut self, count: usize) -> Result<StoredLabel, Error> {
        let label = self.graph.labels.concat(&self.frame.header.labels[..count]);
        self.made(label)
    }

    pub(super) fn join(&mut self, count: usize) -> Result<StoredLabel, Error> {
        let label = self.graph.labels.join(&self.frame.header.labels[..count]);
        self.made(label)
    }

    pub(super) fn sublist(
        &mut self,
        list: StoredLabel,
        before: usize,
        after: usize,
    ) -> Result<StoredLabel, Error> {
        let label = self.graph.labels.sublist(list, before, after);
        self.made(label)
    }

    pub(super) fn substring(
        &mut self,
        string: StoredLabel,
        start: usize,
        end: usize,
    ) -> Result<StoredLabel, Error> {
        let label = self.graph.labels.substring(string, start..end);
        self.made(label)
    }

    pub(super) fn atom(
        &mut self,
        list: StoredLabel,
        position: isize,
    ) -> Result<StoredLabel, Error> {
        let atom = self.graph.labels.atom(list, position);
        Ok(atom.expect("an atom is read only after the test of the list's length"))
    }

    #[inline]
    pub(super) fn are_equal(&mut self, a: StoredLabel, b: StoredLabel) -> Result<bool, Error> {
        Ok(self.graph.labels.are_equal(a, b))
    }

    pub(super) fn fingerprint(&mut self, label: StoredLabel) -> Result<u64, Error> {
        Ok(self.graph.labels.fingerprint(label))
    }
}
