//! Labels: lists of integers and strings, each held in one word.
//!
//! Every list has exactly one representation, so two labels of a graph are equal exactly when
//! their words are. What does not fit in the word is interned in the graph's [`Labels`].

mod collect;
mod compare;
mod heap;
pub mod layout;
mod operations;

use std::fmt;

pub use heap::Labels;

use crate::array::Plain;

/// A list: 53 bits of payload, a [`Tag`], and a clear low byte that a [`Word`](crate::Word) uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Label(pub(crate) u64);

// SAFETY: a transparent `u64`.
unsafe impl Plain for Label {}

/// What a label's payload means. The numbers make each type test one mask and one comparison:
/// bit 2 is set in atoms, then bit 1 in strings, and bit 0 in whatever is interned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Tag {
    /// The empty list.
    Empty = 0,
    /// An interned list of two or more atoms.
    List = 1,
    /// An integer that fits in the payload.
    Int = 4,
    /// An interned integer that does not.
    WideInt = 5,
    /// A string of one character.
    Char = 6,
    /// An interned string of any other length.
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

impl Label {
    /// `empty`
    pub const EMPTY: Self = Self(0);
    /// Where the payload starts.
    pub const PAYLOAD_SHIFT: u32 = 11;

    #[inline]
    const fn new(tag: Tag, payload: u64) -> Self {
        Self(payload << Self::PAYLOAD_SHIFT | tag.bits())
    }

    /// The label of an integer, if it needs no interning.
    #[inline]
    pub const fn small_int(value: i64) -> Option<Self> {
        let label = Self::new(Tag::Int, value as u64);
        if label.0 as i64 >> Self::PAYLOAD_SHIFT == value {
            Some(label)
        } else {
            None
        }
    }

    /// The label of a string, if it needs no interning.
    #[inline]
    pub fn small_string(text: &str) -> Option<Self> {
        let mut characters = text.chars();
        let only = characters.next().filter(|_| characters.as_str().is_empty());
        only.map(|character| Self::new(Tag::Char, character.into()))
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
            4 => Tag::Int,
            5 => Tag::WideInt,
            6 => Tag::Char,
            7 => Tag::String,
            _ => Tag::Empty,
        }
    }

    #[inline]
    fn payload(self) -> usize {
        (self.0 >> Self::PAYLOAD_SHIFT) as usize
    }

    #[inline]
    pub(crate) fn as_small_int(self) -> Option<i64> {
        (self.0 & Tag::MASK == Tag::Int.bits()).then_some(self.0 as i64 >> Self::PAYLOAD_SHIFT)
    }

    #[inline]
    fn is_atom(self) -> bool {
        self.0 & Tag::Int.bits() != 0
    }

    #[inline]
    fn is_interned(self) -> bool {
        self.0 & Tag::List.bits() != 0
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
