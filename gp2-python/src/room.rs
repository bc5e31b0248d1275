//! Keeps a conversion within the memory that is free.
//!
//! Python shares one long string among many items, and so does a graph. A conversion copies it for
//! each, so its result can be far larger than what it was given.

use gp2_graph::internal::{Budget, Limits, Stored};
use gp2_jit::{Atom, Error, Graph};
use gp2_rt::Word;
use pyo3::prelude::*;

use crate::error::{Blame, Input};

/// A label of up to so many bytes is no larger than the item that has it.
const SHORT: usize = 256;

/// Counts the bytes that a conversion makes against its budget.
pub(crate) struct Room {
    budget: Budget,
    bytes: usize,
}

impl Room {
    pub(crate) fn new() -> Self {
        let (budget, bytes) = (Budget::start(Limits::default()), 0);
        Self { budget, bytes }
    }

    pub(crate) fn spend(&mut self, bytes: usize) -> Result<(), Error> {
        self.bytes = self.bytes.saturating_add(bytes);
        self.budget.check_room(self.bytes)
    }

    /// Counts a copy of a list. A graph doubles its room as it grows, and may have to move.
    #[inline]
    pub(crate) fn spend_on(&mut self, list: &[Atom]) -> PyResult<()> {
        let bytes = |atom: &Atom| match atom {
            Atom::Int(_) => size_of::<Atom>(),
            Atom::String(text) => size_of::<Atom>() + text.len(),
        };
        match list.iter().map(bytes).sum() {
            ..=SHORT => Ok(()),
            bytes => self.spend(bytes.saturating_mul(4)).blame(Input::Graph),
        }
    }
}

/// Fails unless the labels of the items with these words can all be copied out of a graph.
pub(crate) fn check_copies(graph: &Graph, words: impl Iterator<Item = Word>) -> PyResult<()> {
    let sizes = words.map(|word| graph.host().labels.copy_bytes(word.label()));
    let bytes = sizes
        .filter(|&it| it > SHORT)
        .fold(0, usize::saturating_add);
    Room::new().spend(bytes).blame(Input::Graph)
}

/// The same for all its items.
pub(crate) fn check_all_copies(graph: &Graph) -> PyResult<()> {
    check_copies(graph, graph.host().store.items().map(|(_, word)| word))
}
