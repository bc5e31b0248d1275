//! Keeps a reader within its limits, as a small file can stand for a huge graph.

use gp2_graph::Limit;
use gp2_graph::internal::{Budget, Limits};

use crate::fault::Fault;

/// Counts what a reader is building.
pub(crate) struct Tally {
    /// The caller's limits, which are on the graph and its labels.
    budget: Budget,
    /// What the system has free, which must also hold what the reader keeps beside those.
    free: Budget,
    graph: u64,
    all: u64,
    next_check: u64,
}

impl Tally {
    /// The bytes that a node or an edge takes in a graph.
    pub(crate) const ITEM: u64 = 32;

    pub(crate) fn new(limits: Limits) -> Self {
        Self {
            budget: Budget::start(limits),
            free: Budget::start(Limits::default()),
            graph: 0,
            all: 0,
            next_check: 0,
        }
    }

    /// Counts bytes that the graph will need, and bytes that are needed only to build it.
    #[inline]
    pub(crate) fn spend(&mut self, graph: u64, beside: u64) -> Result<(), Fault> {
        self.graph += graph;
        self.all += graph + beside;
        if self.all < self.next_check {
            return Ok(());
        }
        self.check()
    }

    /// Counts the bytes of a list. A short one takes next to nothing in the graph, which holds it once.
    pub(crate) fn spend_on_list(&mut self, bytes: u64, beside: usize) -> Result<(), Fault> {
        const SHORT: u64 = 128;
        self.spend(
            bytes.saturating_sub(SHORT),
            bytes.min(SHORT) + beside as u64,
        )
    }

    #[cold]
    fn check(&mut self) -> Result<(), Fault> {
        /// Handles of 32 bits reach this far.
        const LARGEST_GRAPH: u64 = 32 << 30;
        self.next_check = self.all + (64 << 10);
        if self.graph > LARGEST_GRAPH {
            return Err(Limit::Size.into());
        }
        self.budget.check()?;
        self.budget.check_room(self.graph as usize)?;
        Ok(self.free.check_room(self.all as usize)?)
    }
}
