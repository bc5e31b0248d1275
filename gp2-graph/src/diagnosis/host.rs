//! The graph as a diagnosis sees it: every look is paid for from a budget.

use std::cell::Cell;

use gp2_rt::{Atom, Direction, Graph, Handle, PathFinder};

/// Copying this many bytes of a label counts as one step.
const BYTES_PER_STEP: usize = 32;

/// The budget has run out.
pub(super) struct Spent;

pub(super) struct Host<'a> {
    pub(super) graph: &'a Graph,
    pub(super) steps_left: Cell<usize>,
}

impl Host<'_> {
    pub(super) fn spend(&self, steps: usize) -> Result<(), Spent> {
        self.steps_left
            .set(self.steps_left.get().checked_sub(steps).ok_or(Spent)?);
        Ok(())
    }

    pub(super) fn spend_on_text(&self, bytes: usize) -> Result<(), Spent> {
        self.spend(1 + bytes / BYTES_PER_STEP)
    }

    pub(super) fn list(&self, item: Handle) -> Result<Vec<Atom>, Spent> {
        let (labels, label) = (&self.graph.labels, self.graph.store.word(item).label());
        self.spend_on_text(labels.text_len(label))?;
        Ok(labels.to_list(label))
    }

    /// The edges from one node to another.
    pub(super) fn edges_between(&self, ends: [Handle; 2]) -> Result<Vec<Handle>, Spent> {
        let store = &self.graph.store;
        let [outgoing, incoming] = Direction::BOTH.map(|side| {
            let node = ends[side as usize];
            (store.degree(node, side), node, side)
        });
        let (degree, node, side) = std::cmp::min_by_key(outgoing, incoming, |it| it.0);
        self.spend(degree as usize)?;
        Ok(Vec::from_iter(
            store
                .edges_at(node, side)
                .filter(|&edge| store.ends(edge) == ends),
        ))
    }

    pub(super) fn has_path(&self, ends: [Handle; 2]) -> Result<bool, Spent> {
        let mut paths = PathFinder::default();
        let exists = paths.connects(&self.graph.store, ends, self.steps_left.get());
        self.spend(paths.cost())?;
        exists.ok().flatten().ok_or(Spent)
    }

    /// The edges that leave a node, and then those that enter it.
    pub(super) fn edges_at(&self, node: Handle) -> impl Iterator<Item = Handle> {
        let store = &self.graph.store;
        Direction::BOTH
            .into_iter()
            .flat_map(move |side| store.edges_at(node, side))
    }
}
