//! What generated code knows of labels: the bits of a word, and where the heap is in a [`Graph`].

use std::mem::offset_of;

pub use super::heap::Thresholds;
use crate::layout::{Area, Field, data};
use crate::{Graph, StoredLabel, Tag};

/// The address of the heap of labels, which a service that makes a label may move.
pub const HEAP: Field = data::<StoredLabel>(Area::Graph, offset_of!(Graph, labels.words));
/// The index of the next free word.
pub const NEXT: Field = Area::Graph.field::<usize>(offset_of!(Graph, labels.next));
/// How far [`NEXT`] may be advanced.
pub const LIMIT: Field = Area::Graph.field::<usize>(offset_of!(Graph, labels.limit));

/// The first atom of a short list.
pub const ATOMS: Field = Area::Heap.field::<StoredLabel>(0);
/// The fingerprint of an interned atom.
pub const FINGERPRINT: Field = Area::Heap.field::<u64>(0);
/// The value of a wide integer.
pub const WIDE_VALUE: Field = Area::Heap.field::<i64>(8);
/// The length of a long list or string.
pub const LONG_LENGTH: Field = Area::Heap.field::<u64>(0);

/// Set in an atom.
pub const ATOM: u64 = Tag::Int.bits();
/// Set in a label that is in the heap.
pub const BOXED: u64 = Tag::List.bits();
/// Both are set in a label that may equal one with other bits, and then in that one too.
pub const BY_CONTENT: u64 = BOXED | 1 << 11;
/// Set in a boxed label that is a rope.
pub const LONG: u64 = 1 << 12;
/// Where a boxed label's length starts.
pub const LENGTH_SHIFT: u32 = 24;
/// The bits of that length.
pub const LENGTH: u64 = (MANY as u64) << LENGTH_SHIFT;
/// As the length in a word, stands for this or more.
pub const MANY: usize = 255;
/// Where a boxed label's index in the heap starts.
pub const INDEX_SHIFT: u32 = 32;

/// The word of a short list of this length, apart from its index.
pub const fn short_list(length: usize) -> u64 {
    Tag::List.bits() | BY_CONTENT | (length as u64) << LENGTH_SHIFT
}

/// The two integers of a [`Tag::Pair`].
pub const PAIR: [Half; 2] = [
    Half {
        shift: StoredLabel::PAYLOAD_SHIFT,
        width: 26,
    },
    Half {
        shift: StoredLabel::PAYLOAD_SHIFT + 26,
        width: 27,
    },
];

/// The bits of a word that hold a signed integer.
#[derive(Clone, Copy)]
pub struct Half {
    /// The position of the lowest.
    pub shift: u32,
    /// How many they are.
    pub width: u32,
}

impl Half {
    /// How many bits of the word are above it.
    pub const fn above(self) -> u32 {
        u64::BITS - self.shift - self.width
    }

    #[inline]
    pub(super) fn pack(self, value: i64) -> u64 {
        (value as u64) << (u64::BITS - self.width) >> self.above()
    }

    #[inline]
    pub(super) fn unpack(self, word: u64) -> i64 {
        (word << self.above()) as i64 >> (u64::BITS - self.width)
    }
}
