//! Keeps the nodes that sweeps scan in the order of memory.
//!
//! A node that changes its mark goes to the end of a list. So a loop that marks some nodes and then
//! the others shuffles the list a little in each round, until every step of a sweep misses the cache.

use gp2_rt::{CACHED_ITEMS, MARKS, NodeList};

use super::controller::MOVING;
use crate::Error;
use crate::machine::Context;

impl Context<'_, '_> {
    pub(crate) fn plan_tidying(&mut self) {
        let is_worth_it = self.graph.store.item_count() >= CACHED_ITEMS
            || self.machine.options.audit.stress_after.is_some();
        self.frame.header.is_tidying_due =
            u64::from(is_worth_it && self.frame.steps() >= self.frame.adaptation.tidy_at);
    }

    /// Tidies the lists of the marks with these numbers, and of those between.
    pub(crate) fn tidy(&mut self, first: usize, last: usize) -> Result<(), Error> {
        let mut nodes = 0;
        for &mark in &MARKS[first..=last] {
            nodes += self.graph.store.tidy(NodeList::of(mark))?;
        }
        self.frame.adaptation.tidy_at = self.frame.steps() + MOVING * nodes as u64;
        self.frame.header.is_tidying_due = 0;
        Ok(())
    }
}
