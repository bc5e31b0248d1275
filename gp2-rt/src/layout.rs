//! Where generated code finds things. Each offset comes from the one definition of its type.

use std::mem::offset_of;
use std::ops::Range;

use crate::array::{Array, Plain};
pub use crate::label::layout as label;
use crate::search::{Pairs, Piece};
use crate::slot::Slot;
use crate::trail::Record;
use crate::{Direction, Graph, Handle, Pending, Window};

/// A structure or an array that generated code reads or writes. No two of them overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Area {
    /// The [`Graph`] itself.
    Graph,
    /// Its nodes and edges.
    Slots,
    /// Its boxed labels.
    Heap,
    /// The records on its trail.
    Records,
    /// The stack of its checkpoints.
    Checkpoints,
    /// The pending lists of one search.
    Lists,
    /// The items on one pending list.
    ListItems,
    /// The bits that say which items those are.
    ListBits,
    /// The buckets of one index, with their entries.
    Buckets,
    /// The head of one edge table.
    EdgeTable,
    /// Its pieces.
    Pieces,
    /// The bits of the filter of joined pairs.
    Joined,
    /// The state that the caller keeps for a function, which points to the six that follow.
    Frame,
    /// The function's constant labels.
    Constants,
    /// The labels that it hands to a service.
    LabelArguments,
    /// The handles that it hands to a service.
    HandleArguments,
    /// Its [`Window`] on each index.
    Windows,
    /// The address of each edge table that it asks.
    Tables,
    /// What it counts for a profile.
    Counts,
}

impl Area {
    /// A field of type `T`, at this offset in the structure or in each element of the array.
    pub const fn field<T>(self, offset: usize) -> Field {
        let (area, bytes) = (self, size_of::<T>());
        Field {
            area,
            offset,
            bytes,
        }
    }
}

/// The addresses of the bytes of an array.
pub fn extent<T>(array: &[T]) -> Range<usize> {
    let Range { start, end } = array.as_ptr_range();
    start.addr()..end.addr()
}

impl Graph {
    /// Whether `test` holds for the addresses of some array of this kind, as far as generated code
    /// may use it.
    pub fn any_extent(&self, area: Area, test: &dyn Fn(Range<usize>) -> bool) -> bool {
        let (trail, mut followers) = (&self.trail, self.listeners.followers.iter());
        let mut lists = followers.clone().flat_map(|it| &it.lists);
        let mut indexes = followers.clone().flat_map(|it| &it.indexes);
        let mut tables = self.listeners.tables.iter().map(|it| &*it.pairs);
        match area {
            Area::Graph => test(extent(std::slice::from_ref(self))),
            Area::Slots => test(extent(&self.store.slots)),
            Area::Heap => test(extent(&self.labels.words)),
            Area::Records => test(trail.records.extent_of(trail.limit)),
            Area::Checkpoints => test(trail.checkpoints.extent_of(usize::MAX)),
            Area::Lists => followers.any(|it| test(extent(&it.lists))),
            Area::ListItems => lists.any(|it| test(it.items.extent_of(usize::MAX))),
            Area::ListBits => lists.any(|it| test(extent(&it.listed.bits))),
            Area::Buckets => indexes.any(|it| it.extents().into_iter().any(test)),
            Area::EdgeTable => tables.any(|it| test(extent(std::slice::from_ref(it)))),
            Area::Pieces => tables.any(|it| test(extent(&it.pieces.entries))),
            Area::Joined => test(extent(&self.listeners.joined.bits)),
            Area::Frame
            | Area::Constants
            | Area::LabelArguments
            | Area::HandleArguments
            | Area::Windows
            | Area::Tables
            | Area::Counts => false,
        }
    }
}

/// A field's place in its structure, and its width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// Where that structure lies.
    pub area: Area,
    /// Bytes from the start of the structure.
    pub offset: usize,
    /// 1, 4 or 8.
    pub bytes: usize,
}

impl Field {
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

pub(crate) const fn data<T: Plain>(area: Area, array: usize) -> Field {
    area.field::<*mut T>(array + Array::<T>::DATA)
}

const fn len<T: Plain>(area: Area, array: usize) -> Field {
    area.field::<usize>(array + Array::<T>::LEN)
}

/// The fields of a slot.
pub mod slot {
    use super::*;

    const EDGES: Field = Area::Slots.field::<Handle>(offset_of!(Slot, edges));
    const LINKS: Field = Area::Slots.field::<Handle>(offset_of!(Slot, links));
    const ENDS: Field = Area::Slots.field::<u32>(offset_of!(Slot, ends));

    /// The [`Word`](crate::Word).
    pub const WORD: Field = Area::Slots.field::<u64>(offset_of!(Slot, word));
    /// The next node on a node's list, or the next hole.
    pub const NEXT: Field = LINKS.element(Slot::NEXT);
    /// The previous node on a node's list.
    pub const PREVIOUS: Field = LINKS.element(Slot::PREVIOUS);
    /// Both first edges and both degrees of a node, for clearing them at once.
    pub const ADJACENCY: [Field; 2] = [
        Area::Slots.field::<u64>(EDGES.offset),
        Area::Slots.field::<u64>(ENDS.offset),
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

    /// The address of the first slot.
    pub const SLOTS: Field = data::<Slot>(Area::Graph, offset_of!(Graph, store.slots));
    /// The number of slots.
    pub const SLOT_COUNT: Field = len::<Slot>(Area::Graph, offset_of!(Graph, store.slots));
    /// The first hole.
    pub const FIRST_HOLE: Field = Area::Graph.field::<Handle>(offset_of!(Graph, store.first_hole));
    /// The number of holes.
    pub const HOLES: Field = Area::Graph.field::<u32>(offset_of!(Graph, store.holes));
    /// The number of nodes.
    pub const NODES: Field = Area::Graph.field::<u32>(offset_of!(Graph, store.nodes));
    /// The number of edges.
    pub const EDGES: Field = Area::Graph.field::<u32>(offset_of!(Graph, store.edges));
    /// Whether a rule has made a node.
    pub const HAS_UNNAMED: Field = Area::Graph.field::<bool>(offset_of!(Graph, has_unnamed));
    /// The applications that pass before observed code reports.
    pub const UNWATCHED: Field = Area::Graph.field::<i64>(offset_of!(Graph, unwatched));
    /// The address of the trail's first record.
    pub const RECORDS: Field = data::<Record>(Area::Graph, offset_of!(Graph, trail.records));
    /// The number of records.
    pub const RECORD_COUNT: Field = len::<Record>(Area::Graph, offset_of!(Graph, trail.records));
    /// The number of records that there is room for.
    pub const RECORD_LIMIT: Field = Area::Graph.field::<usize>(offset_of!(Graph, trail.limit));
    /// The number of records that the listeners know of.
    pub const ANNOUNCED: Field = Area::Graph.field::<usize>(offset_of!(Graph, trail.announced));
    /// Not zero if records are wanted outside checkpoints.
    pub const LISTENING: Field = Area::Graph.field::<usize>(offset_of!(Graph, trail.listening));
    /// The address of the stack of checkpoints, each a number of records.
    pub const CHECKPOINTS: Field = data::<usize>(Area::Graph, offset_of!(Graph, trail.checkpoints));
    /// One of those checkpoints.
    pub const CHECKPOINT: Field = Area::Checkpoints.field::<usize>(0);
    /// The number of open checkpoints.
    pub const DEPTH: Field = len::<usize>(Area::Graph, offset_of!(Graph, trail.checkpoints));
}

/// The fields of a record on the trail.
pub mod record {
    use super::*;

    /// The size of a record.
    pub const SIZE: usize = size_of::<Record>();
    /// The word that the slot held.
    pub const OLD: Field = Area::Records.field::<u64>(offset_of!(Record, old));
    /// The slot's handle.
    pub const ITEM: Field = Area::Records.field::<u32>(offset_of!(Record, item));
    /// Added to the handle when the change is a deletion.
    pub const DELETION: u32 = Record::DELETION;
}

/// The fields of a pending list.
pub mod pending {
    use super::*;

    /// The distance from one list to the next.
    pub const SIZE: usize = size_of::<Pending>();
    /// The address of its handles.
    pub const ITEMS: Field = data::<Handle>(Area::Lists, offset_of!(Pending, items));
    /// The position of the first that has not been dropped.
    pub const HEAD: Field = Area::Lists.field::<usize>(offset_of!(Pending, head));
    /// The position after the last.
    pub const END: Field = len::<Handle>(Area::Lists, offset_of!(Pending, items));
    /// The number of positions that there is room for.
    pub const CAPACITY: Field =
        Area::Lists.field::<usize>(offset_of!(Pending, items) + Array::<Handle>::CAPACITY);
    /// The address of 64-bit words with a bit for each slot, which is set if that is listed.
    pub const LISTED: Field = data::<u64>(Area::Lists, offset_of!(Pending, listed.bits));
    /// One of the [`ITEMS`].
    pub const ITEM: Field = Area::ListItems.field::<Handle>(0);
    /// One of the words of [`LISTED`].
    pub const BITS: Field = Area::ListBits.field::<u64>(0);
}

/// The fields of a [`Window`].
pub mod window {
    use super::*;

    /// The address of its bucket's entries.
    pub const ENTRIES: Field = Area::Windows.field::<*const u32>(offset_of!(Window, entries));
    /// The address of a 32-bit position.
    pub const CURSOR: Field = Area::Windows.field::<*mut u32>(offset_of!(Window, cursor));
    /// The position after the last that may be stepped to, or zero.
    pub const END: Field = Area::Windows.field::<usize>(offset_of!(Window, end));
    /// One of the [`ENTRIES`]: a handle, with its low bit.
    pub const ENTRY: Field = Area::Buckets.field::<u32>(0);
    /// What [`CURSOR`] points to.
    pub const POSITION: Field = Area::Buckets.field::<u32>(0);
}

/// The fields of the [`Pairs`] of an edge table, which is a hash table of pieces of a bit matrix.
pub mod pairs {
    use super::*;
    pub use crate::table::{MIX_FACTOR, MIX_SEED};

    /// The address of its pieces.
    pub const PIECES: Field = data::<Piece>(Area::EdgeTable, offset_of!(Pairs, pieces.entries));
    /// How many there is room for: a power of two. Some are vacant.
    pub const CAPACITY: Field = len::<Piece>(Area::EdgeTable, offset_of!(Pairs, pieces.entries));
    /// The distance from one piece to the next.
    pub const STRIDE: usize = size_of::<Piece>();
    /// A source's handle in the high half and a 64th of a target's index in the low, or zero.
    pub const KEY: Field = Area::Pieces.field::<u64>(offset_of!(Piece, key));
    /// A bit for each of those 64 targets.
    pub const BITS: Field = Area::Pieces.field::<u64>(offset_of!(Piece, bits));
}

/// The fields of the filter of the pairs of nodes that edges join.
pub mod joined {
    use super::*;
    pub use crate::search::joined::FACTOR;

    /// The address of its words, which a new edge may move.
    pub const WORDS: Field = data::<u64>(Area::Graph, offset_of!(Graph, listeners.joined.bits));
    /// How far the product of [`FACTOR`] and a pair, lesser handle first, is shifted to give its bit.
    pub const SHIFT: Field = Area::Graph.field::<u64>(offset_of!(Graph, listeners.joined.shift));
    /// One of the [`WORDS`].
    pub const BITS: Field = Area::Joined.field::<u64>(0);
}
