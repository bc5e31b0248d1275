//! Keeps a reader within the memory limit, as a small file can stand for a huge graph.

use gp2_jit::{Limit, available_memory};

/// Less memory than this is not worth asking the system about.
pub(crate) const NEGLIGIBLE: u64 = 4 << 20;

pub(crate) struct Budget {
    /// The caller's limit, which is on the graph.
    most: Option<u64>,
    /// What the system had free, which must also hold what the reader keeps beside the graph.
    free: Option<u64>,
    graph: u64,
    all: u64,
    next_check: u64,
}

impl Budget {
    /// The bytes that a node or an edge takes in a graph.
    pub(crate) const ITEM: u64 = 32;

    pub(crate) fn new(most: Option<u64>) -> Self {
        Self {
            most,
            free: None,
            graph: 0,
            all: 0,
            next_check: 0,
        }
    }

    /// Counts bytes that the graph will need, and bytes that are needed only to build it.
    #[inline]
    pub(crate) fn spend(&mut self, graph: u64, beside: u64) -> Result<(), Limit> {
        self.graph += graph;
        self.all += graph + beside;
        if self.all < self.next_check {
            return Ok(());
        }
        self.check()
    }

    pub(crate) fn refund_all(&mut self) {
        (self.graph, self.all, self.next_check) = (0, 0, 0);
    }

    #[cold]
    fn check(&mut self) -> Result<(), Limit> {
        /// Handles of 32 bits reach this far.
        const LARGEST_GRAPH: u64 = 32 << 30;
        self.next_check = self.all + (64 << 10);
        if let Some(most) = self.most.filter(|&most| self.graph > most) {
            Err(Limit::Memory(most))
        } else if self.graph > LARGEST_GRAPH {
            Err(Limit::Size)
        } else if self.all > NEGLIGIBLE
            && self.all > *self.free.get_or_insert_with(available_memory)
        {
            Err(Limit::FreeMemory)
        } else {
            Ok(())
        }
    }
}
