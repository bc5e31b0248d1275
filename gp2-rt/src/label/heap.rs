//! The heap of interned labels.
//!
//! An object is a header word and a body: the atoms of a list, the UTF-8 of a string padded with
//! zeros, or a wide integer. A label's payload is the index of its header. Objects never change
//! their index, since labels are held in registers and in the keys of indexes.

use std::ops::Range;

use super::{Label, Tag};
use crate::Exhausted;
use crate::array::{Array, Plain};
use crate::table::{Entry, Table, mix};

/// The most bytes in the body of one object.
const MOST_BYTES: usize = (1 << 29) - 1;

/// The interned labels of one graph.
#[repr(C)]
pub struct Labels {
    pub(crate) words: Array<Label>,
    pub(super) table: Table<Interned>,
    /// The free stretch that objects are cut from, and the others, largest last.
    pub(super) hole: Range<usize>,
    pub(super) holes: Vec<Range<usize>>,
    /// Words that may still be allocated before a collection is due.
    pub(super) allowance: isize,
    /// The size in words beyond which the heap refuses to grow.
    pub(crate) most_words: usize,
    /// Until an integer has needed interning, no sum of two labels can overflow.
    pub(crate) has_wide_ints: bool,
    /// Working space for the body of an object.
    draft: Array<Label>,
}

/// An object in the table: the high half of its hash, and one more than its index.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub(super) struct Interned(u64);

// SAFETY: a transparent `u64`.
unsafe impl Plain for Interned {}

impl Interned {
    #[inline]
    fn new(hash: u64, index: usize) -> Self {
        Self(hash >> 32 << 32 | (index as u64 + 1))
    }

    #[inline]
    fn index(self) -> usize {
        self.0 as u32 as usize - 1
    }
}

impl Entry for Interned {
    #[inline]
    fn hash(&self) -> u64 {
        self.0
    }

    #[inline]
    fn is_vacant(&self) -> bool {
        self.0 == 0
    }
}

#[inline]
fn hash(header: Header, body: &[Label]) -> u64 {
    body.iter().fold(header.0, |hash, word| mix(hash, word.0))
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
    pub(super) fn list(atoms: usize) -> Result<Self, Exhausted> {
        Self::new(Tag::List, atoms, atoms * size_of::<Label>())
    }

    #[inline]
    pub(super) fn length(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline]
    pub(super) fn bytes(self) -> usize {
        (self.0 >> 32) as usize & MOST_BYTES
    }

    /// The tag, in its place in a label.
    #[inline]
    fn tag_bits(self) -> u64 {
        self.0 >> 61 << Tag::SHIFT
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
            table: Table::default(),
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
        Ok(Self {
            words: self.words.try_clone()?,
            table: self.table.try_clone()?,
            hole: self.hole.clone(),
            holes: self.holes.clone(),
            allowance: self.allowance,
            has_wide_ints: self.has_wide_ints,
            ..Self::default()
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.words.bytes() + self.table.bytes()
    }

    #[inline]
    pub(super) fn header(&self, label: Label) -> Header {
        Header(self.words[label.payload()].0)
    }

    #[inline]
    pub(super) fn body(&self, label: Label) -> &[Label] {
        &object(&self.words, label)[1..]
    }

    /// The index of the object with this content, or else the place in the table for it.
    #[inline(always)]
    fn find(&self, hash: u64, header: Header, body: &[Label]) -> Result<usize, usize> {
        let is_it = |entry: &Interned| {
            let object = || &self.words[entry.index()..];
            let has_body = || object()[1..].iter().zip(body).all(|(a, b)| a == b);
            (entry.0 ^ hash) >> 32 == 0 && object()[0].0 == header.0 && has_body()
        };
        let position = self.table.find(hash, is_it)?;
        Ok(self.table.entries[position].index())
    }

    /// The one label that has this content.
    #[inline(always)]
    pub(super) fn intern(&mut self, header: Header, body: &[Label]) -> Result<Label, Exhausted> {
        let hash = hash(header, body);
        self.table.reserve()?;
        let index = match self.find(hash, header, body) {
            Ok(index) => {
                // Finding a long label is work too, and a collection that is due brings a poll.
                self.allowance -= (body.len() / 8) as isize;
                index
            }
            Err(place) => {
                let index = self.allocate(1 + body.len())?;
                self.words[index] = Label(header.0);
                copy_words(&mut self.words[index + 1..], body);
                self.table.insert_at(place, Interned::new(hash, index));
                index
            }
        };
        Ok(Label(
            Label::new(Tag::Empty, index as u64).0 | header.tag_bits(),
        ))
    }

    /// Interns a body that `fill` writes. It also gets the heap, to copy from.
    #[inline]
    pub(super) fn intern_with(
        &mut self,
        header: Header,
        fill: impl FnOnce(&mut [Label], &[Label]),
    ) -> Result<Label, Exhausted> {
        let len = header.words() - 1;
        let mut short = [Label::EMPTY; 8];
        if let Some(body) = short.get_mut(..len) {
            fill(body, &self.words);
            return self.intern(header, body);
        }
        if len > self.most_words {
            return Err(Exhausted::Limit);
        }
        self.draft.cover(len)?;
        let mut draft = std::mem::take(&mut self.draft);
        fill(&mut draft[..len], &self.words);
        let label = self.intern(header, &draft[..len]);
        self.draft = draft;
        label
    }

    #[inline(always)]
    fn allocate(&mut self, size: usize) -> Result<usize, Exhausted> {
        self.allowance -= size as isize;
        if self.hole.len() < size {
            self.find_room(size)?;
        }
        self.hole.start += size;
        Ok(self.hole.start - size)
    }

    #[cold]
    fn find_room(&mut self, size: usize) -> Result<(), Exhausted> {
        /// The heap grows by at least this many words.
        const STEP: usize = 256;
        if let Some(hole) = self.holes.pop_if(|hole| hole.len() >= size) {
            self.hole = hole;
            return Ok(());
        }
        let (start, end) = (self.words.len(), self.words.len() + size.max(STEP));
        if start + size > self.most_words {
            return Err(Exhausted::Limit);
        }
        if end >= u32::MAX as usize {
            return Err(Exhausted::Size);
        }
        self.words.cover(end)?;
        let adjoins = self.hole.end == start;
        self.hole = if adjoins { self.hole.start } else { start }..end;
        Ok(())
    }

    /// Whether an interned label is in the table.
    #[cfg(any(test, feature = "audit"))]
    pub(super) fn is_known(&self, label: Label) -> bool {
        let (header, body) = (self.header(label), self.body(label));
        self.find(hash(header, body), header, body) == Ok(label.payload())
    }

    /// Makes the table hold only these of its labels.
    pub(super) fn keep_only(&mut self, labels: &[Label]) {
        self.table.clear_for(labels.len() + Self::LEAST_ALLOWANCE);
        for &label in labels {
            let hash = hash(self.header(label), self.body(label));
            self.table.insert_new(Interned::new(hash, label.payload()));
        }
    }
}

/// Copies `from` to the start of `to`. Most labels are too short to be worth calling `memcpy`.
#[inline(always)]
pub(super) fn copy_words(to: &mut [Label], from: &[Label]) {
    match *from {
        [] => {}
        [a] => to[0] = a,
        [a, b] => [to[0], to[1]] = [a, b],
        [a, b, c] => [to[0], to[1], to[2]] = [a, b, c],
        _ => to[..from.len()].copy_from_slice(from),
    }
}
