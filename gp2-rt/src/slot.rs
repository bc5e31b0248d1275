//! The 32 bytes that hold one node or one edge, and the handles that name them.

use crate::array::Plain;
use crate::{Mark, StoredLabel};

/// Names a slot. It counts units of 8 bytes from the first slot, so that a field's address is
/// `base + 8 * handle + offset`: one operand on x86-64.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Handle(pub(crate) u32);

// SAFETY: a transparent `u32`.
unsafe impl Plain for Handle {}

impl Handle {
    /// Ends a list of edges. Its slot absorbs the writes that would otherwise need a branch.
    pub const NONE: Self = Self(0);
    /// A handle's unit, as a shift.
    pub const SHIFT: u32 = 3;
    /// The difference between the handles of two slots that lie side by side.
    pub const STRIDE: usize = size_of::<Slot>() >> Self::SHIFT;
    /// How many slots handles can name.
    pub(crate) const MOST_SLOTS: usize = u32::MAX as usize / Self::STRIDE;

    #[inline]
    pub(crate) const fn at(index: usize) -> Self {
        Self((index * Self::STRIDE) as u32)
    }

    #[inline]
    pub(crate) const fn index(self) -> usize {
        self.0 as usize / Self::STRIDE
    }

    /// The handle that generated code knows by this number.
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// The number that generated code works with.
    pub const fn bits(self) -> u32 {
        self.0
    }
}

/// All that a rule can ask of one item apart from its edges: a [`StoredLabel`], with the mark and some
/// flags in the low byte that labels leave clear. An empty slot's word is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Word(pub(crate) u64);

impl Word {
    /// The bits of the mark.
    pub const MARK: u64 = 7;
    /// Set in a root.
    pub const ROOT: u64 = 8;
    /// Set in a live node.
    pub const NODE: u64 = 16;
    /// Set in a live edge.
    pub const EDGE: u64 = 32;
    /// Set in a node that a rule made and that has no id yet.
    pub const UNNAMED: u64 = 64;
    /// Set in a node whose edges are grouped by their marks.
    pub const GROUPED: u64 = 128;
    /// The bits of the label.
    pub const LABEL: u64 = !0xff;
    /// How many values [`Self::state`] has.
    pub(crate) const STATES: usize = 64;
    pub(crate) const VACANT: Self = Self(0);

    /// The word of a node.
    #[inline]
    pub fn node(label: StoredLabel, mark: Mark, root: bool) -> Self {
        Self(label.bits() | mark as u64 | Self::NODE | if root { Self::ROOT } else { 0 })
    }

    /// The word of an edge.
    #[inline]
    pub fn edge(label: StoredLabel, mark: Mark) -> Self {
        Self(label.bits() | mark as u64 | Self::EDGE)
    }

    /// The word that generated code knows by this number.
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    /// The number that generated code works with.
    #[inline]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// The item's list.
    #[inline]
    pub fn label(self) -> StoredLabel {
        StoredLabel(self.0 & Self::LABEL)
    }

    /// The item's mark.
    #[inline]
    pub fn mark(self) -> Mark {
        let mark = crate::MARKS.get((self.0 & Self::MARK) as usize);
        mark.copied().unwrap_or_default()
    }

    /// Whether the slot holds a root.
    #[inline]
    pub fn is_root(self) -> bool {
        self.0 & Self::ROOT != 0
    }

    /// Whether the slot holds a node.
    #[inline]
    pub fn is_node(self) -> bool {
        self.0 & Self::NODE != 0
    }

    /// Whether the slot holds an edge.
    #[inline]
    pub fn is_edge(self) -> bool {
        self.0 & Self::EDGE != 0
    }

    #[inline]
    pub(crate) fn is_grouped(self) -> bool {
        self.0 & Self::GROUPED != 0
    }

    #[inline]
    pub(crate) fn is_vacant(self) -> bool {
        self == Self::VACANT
    }

    /// The kind, rootedness and mark together.
    #[inline]
    pub(crate) fn state(self) -> usize {
        self.0 as usize % Self::STATES
    }

    /// The list that a node with this word belongs on.
    #[inline]
    pub(crate) fn list(self) -> NodeList {
        if self.is_root() {
            NodeList::ROOTS
        } else {
            NodeList((self.0 & Self::MARK) as u8)
        }
    }
}

/// One of the lists that every node is on exactly one of: the roots, or the other nodes of a mark.
///
/// The lists are stretches of one chain, parted by sentinel slots, so that the lists of all marks
/// can be walked as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeList(u8);

impl NodeList {
    /// The roots, whatever their marks.
    pub const ROOTS: Self = Self(5);
    /// The first slot after [`Handle::NONE`] and the sentinels.
    pub(crate) const FIRST_ITEM: usize = Self::ROOTS.end().index() + 1;

    /// The nodes with this mark that are not roots.
    pub const fn of(mark: Mark) -> Self {
        assert!(!matches!(mark, Mark::Dashed), "no node is dashed");
        Self(mark as u8)
    }

    /// The sentinel before the first node.
    #[inline]
    pub const fn start(self) -> Handle {
        Handle::at(self.0 as usize + 1)
    }

    /// The sentinel after the last node, which is the start of the next list.
    #[inline]
    pub const fn end(self) -> Handle {
        Handle::at(self.0 as usize + 2)
    }
}

/// Which of a node's two lists of edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The edges whose source it is.
    Out,
    /// The edges whose target it is.
    In,
}

impl Direction {
    /// Both, in the order of their numbers.
    pub const BOTH: [Self; 2] = [Self::Out, Self::In];

    /// The other list.
    #[inline]
    pub fn reverse(self) -> Self {
        match self {
            Self::Out => Self::In,
            Self::In => Self::Out,
        }
    }
}

/// A node, an edge or a hole. Pairs are indexed by [`Direction`], except for a node's `links`.
///
/// | field   | node                         | edge                      | hole          |
/// |---------|------------------------------|---------------------------|---------------|
/// | `edges` | first edge                   | next edge                 |               |
/// | `links` | next and previous on its list | previous edge, or the node | next hole     |
/// | `ends`  | degree                       | source and target         |               |
///
/// A node's first edge and an edge's next edge share a field, so unlinking needs no special case.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Slot {
    pub(crate) word: Word,
    pub(crate) edges: [Handle; 2],
    pub(crate) links: [Handle; 2],
    pub(crate) ends: [u32; 2],
}

// SAFETY: one `u64` and six `u32`, without padding.
unsafe impl Plain for Slot {}

impl Slot {
    pub(crate) const NEXT: usize = 0;
    pub(crate) const PREVIOUS: usize = 1;
}
