//! Labels: lists of integers and strings, each held in one word.
//!
//! | Value | Where it is | Equal values have |
//! |---|---|---|
//! | `empty`, a character, a small integer, two smaller ones | In the word | The same word |
//! | A wide integer, a short string | Interned ([`intern`]) | The same word |
//! | A short list | Its atoms, side by side in the heap ([`list`]) | Any words |
//! | A long list or string | A [`rope`] of short ones | Any words |
//!
//! A value takes the first form that can hold it. The word of a boxed label, one that is in the
//! [`heap`], says enough to test its length and to read a short list without a header:
//!
//! ```text
//! 63      32 31    24 23   14  12      11        10  8 7     0
//! | index   | length | bytes | long | by content | tag | clear |
//! ```

mod audit;
mod collect;
mod compare;
mod fingerprint;
mod heap;
mod intern;
pub mod layout;
mod list;
mod polynomial;
mod rope;
mod sequence;
mod string;
#[cfg(test)]
mod tests;
mod tree;

use std::fmt;

pub use heap::Labels;

use crate::array::Plain;

/// A list: 53 bits of payload, a [`Tag`], and a clear low byte that a [`Word`](crate::Word) uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct StoredLabel(pub(crate) u64);

// SAFETY: a transparent `u64`.
unsafe impl Plain for StoredLabel {}

/// What a label's payload means. The numbers make each type test one mask and one comparison:
/// bit 2 is set in atoms, then bit 1 in strings, and bit 0 in whatever is boxed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Tag {
    /// The empty list.
    Empty = 0,
    /// A boxed list of two or more atoms.
    List = 1,
    /// A list of two integers that share the payload.
    Pair = 2,
    /// An inner part of a long list or string. No item has such a label.
    Branch = 3,
    /// An integer that fits in the payload.
    Int = 4,
    /// An interned integer that does not.
    WideInt = 5,
    /// A string of one character.
    Char = 6,
    /// A boxed string of any other length.
    String = 7,
}

impl Tag {
    /// Where the tag starts in a label.
    pub const SHIFT: u32 = 8;
    /// The bits of the tag in a label.
    pub const MASK: u64 = 7 << Self::SHIFT;

    /// The tag in its place in a label.
    pub const fn bits(self) -> u64 {
        (self as u64) << Self::SHIFT
    }
}

impl StoredLabel {
    /// The label that generated code knows by this number.
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    /// `empty`
    pub const EMPTY: Self = Self(0);
    /// Where the payload starts.
    pub const PAYLOAD_SHIFT: u32 = 11;

    #[inline]
    const fn new(tag: Tag, payload: u64) -> Self {
        Self(payload << Self::PAYLOAD_SHIFT | tag.bits())
    }

    /// The label of what is at `index` in the heap. `form` is its tag and flags.
    #[inline]
    fn boxed(form: u64, length: usize, index: usize) -> Self {
        let length = length.min(layout::MANY) as u64;
        Self(form | length << layout::LENGTH_SHIFT | (index as u64) << layout::INDEX_SHIFT)
    }

    /// The label of an integer, if it fits in the word.
    #[inline]
    pub const fn small_int(value: i64) -> Option<Self> {
        let label = Self::new(Tag::Int, value as u64);
        if label.0 as i64 >> Self::PAYLOAD_SHIFT == value {
            Some(label)
        } else {
            None
        }
    }

    /// The label of a string, if it fits in the word.
    #[inline]
    pub fn small_string(text: &str) -> Option<Self> {
        let mut characters = text.chars();
        let only = characters.next().filter(|_| characters.as_str().is_empty());
        only.map(|character| Self::new(Tag::Char, character.into()))
    }

    /// The label of a list of two integers, if it fits in the word.
    #[inline]
    pub fn small_pair(values: [i64; 2]) -> Option<Self> {
        let [first, second] = [0, 1].map(|half| layout::PAIR[half].pack(values[half]));
        let label = Self(first | second | Tag::Pair.bits());
        (label.halves() == values).then_some(label)
    }

    /// The number that generated code works with.
    #[inline]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub(crate) fn tag(self) -> Tag {
        match (self.0 & Tag::MASK) >> Tag::SHIFT {
            1 => Tag::List,
            2 => Tag::Pair,
            3 => Tag::Branch,
            4 => Tag::Int,
            5 => Tag::WideInt,
            6 => Tag::Char,
            7 => Tag::String,
            _ => Tag::Empty,
        }
    }

    /// Whether it is one integer.
    pub fn is_integer(self) -> bool {
        matches!(self.tag(), Tag::Int | Tag::WideInt)
    }

    /// Its value, if it is an integer that fits in the word.
    #[inline]
    pub fn as_small_int(self) -> Option<i64> {
        (self.0 & Tag::MASK == Tag::Int.bits()).then_some(self.0 as i64 >> Self::PAYLOAD_SHIFT)
    }

    /// The integers of a pair.
    #[inline]
    fn halves(self) -> [i64; 2] {
        layout::PAIR.map(|half| half.unpack(self.0))
    }

    /// Where a boxed label is in the heap.
    #[inline]
    fn index(self) -> usize {
        (self.0 >> layout::INDEX_SHIFT) as usize
    }

    /// The length of a boxed list or string, or [`layout::MANY`] if that is less.
    #[inline]
    fn capped_length(self) -> usize {
        ((self.0 & layout::LENGTH) >> layout::LENGTH_SHIFT) as usize
    }

    #[inline]
    fn is_boxed(self) -> bool {
        self.0 & layout::BOXED != 0
    }

    /// Whether it is a rope with this tag.
    #[inline]
    fn is_long(self, tag: Tag) -> bool {
        self.0 & (Tag::MASK | layout::LONG) == tag.bits() | layout::LONG
    }
}

/// One element of a list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// An integer.
    Int(i64),
    /// A string. In a graph it holds no `"` and no line end.
    String(String),
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => write!(f, "{value}"),
            Self::String(text) => write!(f, "\"{text}\""),
        }
    }
}
