//! Wide integers and short strings, of which the heap holds each value once.
//!
//! Such an object is a header and a body: the integer, or UTF-8 padded with zeros. The header is
//! the object's label with a hash of the body in place of the index. It depends on the value
//! alone, so it also serves as the fingerprint.

use super::heap::as_bytes_mut;
use super::{Labels, StoredLabel, Tag, layout};
use crate::Exhausted;
use crate::table::{Numbers, mix};

/// Where an interned label says how many bytes its body has.
const BYTES_SHIFT: u32 = 14;

impl StoredLabel {
    /// The bytes in the body of an interned label.
    #[inline]
    pub(super) fn body_bytes(self) -> usize {
        (self.0 as usize & ((1 << layout::LENGTH_SHIFT) - 1)) >> BYTES_SHIFT
    }

    /// The words of an interned label, header included.
    #[inline(always)]
    pub(super) fn interned_size(self) -> usize {
        1 + self.body_bytes().div_ceil(size_of::<Self>())
    }
}

impl Labels {
    /// The label of an integer.
    #[inline]
    pub fn int(&mut self, value: i64) -> Result<StoredLabel, Exhausted> {
        StoredLabel::small_int(value).map_or_else(|| self.wide_int(value), Ok)
    }

    fn wide_int(&mut self, value: i64) -> Result<StoredLabel, Exhausted> {
        let body = value.to_ne_bytes();
        self.intern(Tag::WideInt, 1, body.len(), |heap, at| {
            heap[at..at + body.len()].copy_from_slice(&body);
        })
    }

    /// The value of an atom, if it is an integer.
    #[inline]
    pub(crate) fn as_int(&self, atom: StoredLabel) -> Option<i64> {
        let wide = || (atom.tag() == Tag::WideInt).then(|| self.object(atom, 2)[1].0 as i64);
        atom.as_small_int().or_else(wide)
    }

    /// The one label whose body is the `bytes` that `fill` writes at an offset in the heap.
    #[inline(always)]
    pub(super) fn intern(
        &mut self,
        tag: Tag,
        length: usize,
        bytes: usize,
        fill: impl FnOnce(&mut [u8], usize),
    ) -> Result<StoredLabel, Exhausted> {
        let form = StoredLabel::boxed(tag.bits() | (bytes as u64) << BYTES_SHIFT, length, 0);
        self.table.reserve()?;
        let index = self.allocate(form.interned_size())?;
        self.words[self.next - 1] = StoredLabel::EMPTY;
        fill(
            as_bytes_mut(&mut self.words),
            (index + 1) * size_of::<StoredLabel>(),
        );
        let index = self.keep_if_new(form, index);
        Ok(StoredLabel::boxed(form.0, length, index))
    }

    /// Enters the last object allocated in the table, or frees it if its like is there already.
    /// Returns the index of the one that stays.
    #[inline(always)]
    fn keep_if_new(&mut self, form: StoredLabel, index: usize) -> usize {
        let body = &self.words[index + 1..self.next];
        let hash = body.iter().fold(form.0, |hash, word| mix(hash, word.0));
        let header = StoredLabel(hash & !Numbers::LOW_HALF | form.0);
        self.words[index] = header;
        match self.find(&self.words[index..self.next]) {
            Ok(older) => {
                self.next = index;
                older
            }
            Err(place) => {
                self.table.insert_at(place, header.0, index);
                index
            }
        }
    }

    /// The index of the interned object with these words, or else its place in the table.
    #[inline]
    pub(super) fn find(&self, object: &[StoredLabel]) -> Result<usize, usize> {
        let is_it = |index: usize| self.words[index..].iter().zip(object).all(|(a, b)| a == b);
        self.table.find(object[0].0, is_it)
    }
}
