//! Where generated code finds things. Each offset comes from the one definition of its type.

use std::mem::offset_of;

use crate::array::Array;
pub use crate::label::layout as label;
use crate::search::Filed;
use crate::slot::Slot;
use crate::trail::Record;
use crate::{Direction, Graph, Handle, Pending, Window};

/// A field's place in its structure, and its width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// Bytes from the start of the structure.
    pub offset: usize,
    /// 1, 4 or 8.
    pub bytes: usize,
}

impl Field {
    /// A field of type `T`.
    pub const fn of<T>(offset: usize) -> Self {
        let bytes = size_of::<T>();
        Self { offset, bytes }
    }

    /// The same field of a structure that lies at `offset` in another.
    pub const fn within(self, offset: usize) -> Self {
        Self {
            offset: offset + self.offset,
            ..self
        }
    }

    /// Element `index` of an array that starts with this field.
    pub const fn element(self, index: usize) -> Self {
        self.within(index * self.bytes)
    }
}

pub(crate) const fn data<T: crate::array::Plain>(array: usize) -> Field {
    Field::of::<*mut T>(array + Array::<T>::DATA)
}

const fn len<T: crate::array::Plain>(array: usize) -> Field {
    Field::of::<usize>(array + Array::<T>::LEN)
}

/// The fields of a slot.
pub mod slot {
    use super::*;

    const EDGES: Field = Field::of::<Handle>(offset_of!(Slot, edges));
    const LINKS: Field = Field::of::<Handle>(offset_of!(Slot, links));
    const ENDS: Field = Field::of::<u32>(offset_of!(Slot, ends));

    /// The [`Word`](crate::Word).
    pub const WORD: Field = Field::of::<u64>(offset_of!(Slot, word));
    /// The next node on a node's list, or the next hole.
    pub const NEXT: Field = LINKS.element(Slot::NEXT);
    /// The previous node on a node's list.
    pub const PREVIOUS: Field = LINKS.element(Slot::PREVIOUS);
    /// Both first edges and both degrees of a node, for clearing them at once.
    pub const ADJACENCY: [Field; 2] = [
        Field::of::<u64>(EDGES.offset),
        Field::of::<u64>(ENDS.offset),
    ];

    /// A node's first edge, or an edge's next.
    pub const fn next_edge(direction: Direction) -> Field {
        EDGES.element(direction as usize)
    }

    /// The edge before an edge, or the node whose first it is.
    pub const fn previous_edge(direction: Direction) -> Field {
        LINKS.element(direction as usize)
    }

    /// A node's degree.
    pub const fn degree(direction: Direction) -> Field {
        ENDS.element(direction as usize)
    }

    /// An edge's source for `Out`, and its target for `In`.
    pub const fn end(direction: Direction) -> Field {
        ENDS.element(direction as usize)
    }
}

/// The fields of a [`Graph`].
pub mod graph {
    use super::*;

    /// The first hole.
    pub const FIRST_HOLE: Field = Field::of::<Handle>(offset_of!(Graph, store.first_hole));
    /// The number of holes.
    pub const HOLES: Field = Field::of::<u32>(offset_of!(Graph, store.holes));
    /// The number of nodes.
    pub const NODES: Field = Field::of::<u32>(offset_of!(Graph, store.nodes));
    /// The number of edges.
    pub const EDGES: Field = Field::of::<u32>(offset_of!(Graph, store.edges));
    /// Whether a rule has made a node.
    pub const HAS_UNNAMED: Field = Field::of::<bool>(offset_of!(Graph, has_unnamed));
    /// The address of the trail's first record.
    pub const RECORDS: Field = data::<Record>(offset_of!(Graph, trail.records));
    /// The number of records.
    pub const RECORD_COUNT: Field = len::<Record>(offset_of!(Graph, trail.records));
    /// The number of records that there is room for.
    pub const RECORD_LIMIT: Field = Field::of::<usize>(offset_of!(Graph, trail.limit));
    /// The number of records that the listeners know of.
    pub const ANNOUNCED: Field = Field::of::<usize>(offset_of!(Graph, trail.announced));
    /// Not zero if records are wanted outside checkpoints.
    pub const LISTENING: Field = Field::of::<usize>(offset_of!(Graph, trail.listening));
    /// The address of the stack of checkpoints, each a number of records.
    pub const CHECKPOINTS: Field = data::<usize>(offset_of!(Graph, trail.checkpoints));
    /// The number of open checkpoints.
    pub const DEPTH: Field = len::<usize>(offset_of!(Graph, trail.checkpoints));
}

/// The fields of a record on the trail.
pub mod record {
    use super::*;

    /// The size of a record.
    pub const SIZE: usize = size_of::<Record>();
    /// The word that the slot held.
    pub const OLD: Field = Field::of::<u64>(offset_of!(Record, old));
    /// The slot's handle.
    pub const ITEM: Field = Field::of::<u32>(offset_of!(Record, item));
    /// Added to the handle when the change is a deletion.
    pub const DELETION: u32 = Record::DELETION;
}

/// The fields of a pending list.
pub mod pending {
    use super::*;

    /// The distance from one list to the next.
    pub const SIZE: usize = size_of::<Pending>();
    /// The address of its handles.
    pub const ITEMS: Field = data::<Handle>(offset_of!(Pending, items));
    /// The position of the first that has not been dropped.
    pub const HEAD: Field = Field::of::<usize>(offset_of!(Pending, head));
    /// The position after the last.
    pub const END: Field = len::<Handle>(offset_of!(Pending, items));
    /// The number of positions that there is room for.
    pub const CAPACITY: Field =
        Field::of::<usize>(offset_of!(Pending, items) + Array::<Handle>::CAPACITY);
    /// The address of 64-bit words with a bit for each slot, which is set if that is listed.
    pub const LISTED: Field = data::<u64>(offset_of!(Pending, listed.bits));
}

/// The fields of a [`Window`].
pub mod window {
    use super::*;

    /// The address of its bucket's entries.
    pub const ENTRIES: Field = Field::of::<*const Filed>(offset_of!(Window, entries));
    /// The address of a 32-bit position.
    pub const CURSOR: Field = Field::of::<*mut u32>(offset_of!(Window, cursor));
    /// The position after the last that may be stepped to, or zero.
    pub const END: Field = Field::of::<usize>(offset_of!(Window, end));
    /// The distance from one entry to the next.
    pub const STRIDE: usize = size_of::<Filed>();
    /// The handle in an entry, with its low bit.
    pub const ENTRY: Field = Field::of::<u32>(offset_of!(Filed, entry));
}
