//! The heap of interned labels.
//!
//! An object is a header word and a body: the atoms of a list, the UTF-8 of a string padded with
//! zeros, or a wide integer. A label's payload is the index of its header. Objects never change
//! their index, since labels are held in registers and in the keys of indexes.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::{Label, Tag};
use crate::Exhausted;
use crate::array::Array;

/// The most bytes in the body of one object.
const MOST_BYTES: usize = (1 << 29) - 1;

/// The interned labels of one graph.
#[repr(C)]
pub struct Labels {
    pub(crate) words: Array<Label>,
    pub(super) table: HashTable<Label>,
    hasher: RandomState,
    /// The free stretch that objects are cut from, and the others, largest last.
    pub(super) hole: Range<usize>,
    pub(super) holes: Vec<Range<usize>>,
    /// Words that may still be allocated before a collection is due.
    pub(super) allowance: isize,
    /// The size in words beyond which the heap refuses to grow.
    pub(crate) most_words: usize,
    /// Until an integer has needed interning, no sum of two labels can overflow.
    pub(crate) has_wide_ints: bool,
    /// The object that is being built.
    pub(super) draft: Array<Label>,
}

/// The low half of a header is the length in atoms or characters, where generated code reads it.
#[derive(Clone, Copy)]
pub(super) struct Header(u64);

impl Header {
    #[inline]
    pub(super) fn new(tag: Tag, length: usize, bytes: usize) -> Result<Self, Exhausted> {
        if bytes > MOST_BYTES {
            return Err(Exhausted::Size);
        }
        Ok(Self(
            length as u64 | (bytes as u64) << 32 | (tag as u64) << 61,
        ))
    }

    #[inline]
    pub(super) fn length(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline]
    pub(super) fn bytes(self) -> usize {
        (self.0 >> 32) as usize & MOST_BYTES
    }

    /// The size of the object, header included.
    #[inline]
    pub(super) fn words(self) -> usize {
        1 + self.bytes().div_ceil(8)
    }
}

#[inline]
pub(super) fn object(words: &[Label], label: Label) -> &[Label] {
    let rest = &words[label.payload()..];
    &rest[..Header(rest[0].0).words()]
}

/// Views words as the bytes that they are stored as.
#[inline]
pub(super) fn as_bytes(words: &[Label]) -> &[u8] {
    // SAFETY: a label is a `u64`, so all its bytes are initialised, and bytes need no alignment.
    unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), size_of_val(words)) }
}

impl Default for Labels {
    fn default() -> Self {
        Self {
            words: Array::default(),
            table: HashTable::new(),
            hasher: RandomState::default(),
            hole: 0..0,
            holes: Vec::new(),
            allowance: Self::LEAST_ALLOWANCE as isize,
            most_words: usize::MAX,
            has_wide_ints: false,
            draft: Array::default(),
        }
    }
}

impl Labels {
    /// Small enough that the garbage of a small graph stays in the first-level cache.
    pub(crate) const LEAST_ALLOWANCE: usize = 2048;

    pub(crate) fn try_clone(&self) -> Result<Self, Exhausted> {
        let mut copy = Self {
            words: self.words.try_clone()?,
            hole: self.hole.clone(),
            holes: self.holes.clone(),
            allowance: self.allowance,
            has_wide_ints: self.has_wide_ints,
            ..Self::default()
        };
        copy.refill_table(self.table.len(), self.table.iter().copied())?;
        Ok(copy)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.words.bytes() + self.table.allocation_size()
    }

    #[inline]
    pub(super) fn header(&self, label: Label) -> Header {
        Header(self.words[label.payload()].0)
    }

    #[inline]
    pub(super) fn body(&self, label: Label) -> &[Label] {
        &object(&self.words, label)[1..]
    }

    #[inline]
    pub(super) fn hash(&self, object: &[Label]) -> u64 {
        self.hasher.hash_one(as_bytes(object))
    }

    /// Starts a draft, whose body the caller fills.
    #[inline]
    pub(super) fn start_draft(&mut self, header: Header) -> Result<(), Exhausted> {
        if header.words() > self.most_words {
            return Err(Exhausted::Limit);
        }
        self.draft.truncate(0);
        self.draft.extend_by(header.words())?[0] = Label(header.0);
        Ok(())
    }

    /// The one label that is equal to the draft.
    #[inline]
    pub(super) fn intern_draft(&mut self, tag: Tag) -> Result<Label, Exhausted> {
        let hash = self.hash(&self.draft);
        let is_draft = |&label: &Label| object(&self.words, label) == &*self.draft;
        if let Some(&label) = self.table.find(hash, is_draft) {
            return Ok(label);
        }
        let start = self.allocate(self.draft.len())?;
        self.words[start..][..self.draft.len()].copy_from_slice(&self.draft);
        let label = Label::new(tag, start as u64);
        let rehash = |&label: &Label| self.hasher.hash_one(as_bytes(object(&self.words, label)));
        self.table.try_reserve(1, rehash)?;
        self.table.insert_unique(hash, label, rehash);
        Ok(label)
    }

    #[inline]
    fn allocate(&mut self, size: usize) -> Result<usize, Exhausted> {
        self.allowance -= size as isize;
        if self.hole.len() < size {
            let Some(hole) = self.holes.pop_if(|hole| hole.len() >= size) else {
                if self.words.len() + size > self.most_words {
                    return Err(Exhausted::Limit);
                }
                self.words.extend_by(size)?;
                return Ok(self.words.len() - size);
            };
            self.hole = hole;
        }
        self.hole.start += size;
        Ok(self.hole.start - size)
    }

    /// Makes the table hold exactly these `count` labels.
    pub(super) fn refill_table(
        &mut self,
        count: usize,
        labels: impl Iterator<Item = Label>,
    ) -> Result<(), Exhausted> {
        let hash = |&label: &Label| self.hasher.hash_one(as_bytes(object(&self.words, label)));
        self.table.clear();
        self.table.try_reserve(count, hash)?;
        for label in labels {
            self.table.insert_unique(hash(&label), label, hash);
        }
        Ok(())
    }
}
