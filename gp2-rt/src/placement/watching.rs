//! Looking at a graph in the middle of a run, when its items may have been moved. Nothing here
//! changes what the run goes on to do.

use super::{Origins, Permutation};
use crate::{Exhausted, Graph, Handle, Name, Word};

impl Graph {
    /// The slot that an item has when the run ends. It names the item for as long as that lives.
    #[inline]
    pub fn home(&self, item: Handle) -> Handle {
        Permutation::of(&self.origins.0).apply(item)
    }

    /// The id of a node that has or had this word, unless a rule of this run made it.
    #[inline]
    pub fn name_in_run(&self, node: Handle, word: Word) -> Option<Name<'_>> {
        (word.0 & Word::UNNAMED == 0).then(|| self.names.of(self.home(node)))
    }

    /// The same for its position.
    pub fn position_in_run(&self, node: Handle, word: Word) -> Option<(f64, f64)> {
        let position = || self.positions.get(&self.home(node)).copied();
        self.name_in_run(node, word).and_then(|_| position())
    }

    /// The items that [`Self::undo`] would touch, some of them more than once.
    pub fn undoable(&self) -> impl Iterator<Item = Handle> {
        self.innermost_records().iter().map(|record| record.item())
    }

    /// A copy at rest. `id` gives each node that the run has made an unused id, by its home.
    pub fn snapshot(&self, mut id: impl FnMut(Handle) -> String) -> Result<Self, Exhausted> {
        let mut copy = self.try_clone()?;
        copy.origins = Origins(self.origins.0.try_clone()?);
        copy.move_items_back();
        for (index, slot) in copy.store.slots.iter_mut().enumerate() {
            if slot.word.0 & Word::UNNAMED != 0 {
                let (node, id) = (Handle::at(index), id(Handle::at(index)));
                let name = Name::parse(&id).expect("the caller gives ids");
                copy.names.rename(node, name)?;
                copy.positions.remove(&node);
                slot.word.0 &= !Word::UNNAMED;
            }
        }
        Ok(copy)
    }
}
