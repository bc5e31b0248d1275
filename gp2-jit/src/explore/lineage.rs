//! What a run remembers of its graphs that isomorphism forgets, such as the ids of their nodes.

use gp2_plan::Op;

/// The number of an item that a rule has made.
pub(super) const NEW: u32 = u32::MAX;

/// Something known of the present graph, and of the one that each open checkpoint has saved.
#[derive(Clone)]
pub(super) struct Lineage<T> {
    pub(super) present: T,
    saved: Box<[T]>,
}

impl<T: Clone> Lineage<T> {
    pub(super) fn new(present: T) -> Self {
        let saved = Box::default();
        Self { present, saved }
    }

    /// The lineage after a rule has been applied.
    pub(super) fn with(&self, present: T) -> Self {
        let saved = self.saved.clone();
        Self { present, saved }
    }

    pub(super) fn pass(&mut self, op: Op) {
        match (op, self.saved.split_last()) {
            (Op::Begin(..), _) => {
                let present = std::slice::from_ref(&self.present);
                self.saved = [&self.saved, present].concat().into();
            }
            (Op::Commit(..), Some((_, outer))) => self.saved = outer.into(),
            (Op::Undo(..), Some((last, outer))) => {
                self.present = last.clone();
                self.saved = outer.into();
            }
            _ => {}
        }
    }
}
