//! Strings of characters. A short one is interned UTF-8, and so is each leaf of a long one.

use std::ops::Range;

use super::heap::as_bytes;
use super::polynomial::Hash;
use super::sequence::Sequence;
use super::{Labels, StoredLabel, Tag};
use crate::Exhausted;

impl Labels {
    /// The label of a string.
    pub fn string(&mut self, text: &str) -> Result<StoredLabel, Exhausted> {
        let (mut rest, capacity) = (text, self.thresholds.characters);
        let mut length = match text.is_ascii() {
            true => text.len(),
            false => text.chars().count(),
        };
        if length <= capacity {
            return self.short_string(text, length);
        }
        let mut leaves = Vec::new();
        leaves.try_reserve_exact(length.div_ceil(capacity))?;
        while length > 0 {
            let count = length.min(capacity);
            let (leaf, after) = rest.split_at(byte_offset(rest.as_bytes(), length, count));
            leaves.push(self.short_string(leaf, count)?);
            (rest, length) = (after, length - count);
        }
        self.rope_of::<Characters>(&leaves)
    }

    #[inline]
    fn short_string(&mut self, text: &str, length: usize) -> Result<StoredLabel, Exhausted> {
        if let Some(label) = StoredLabel::small_string(text) {
            return Ok(label);
        }
        self.intern(Tag::String, length, text.len(), |heap, at| {
            heap[at..at + text.len()].copy_from_slice(text.as_bytes());
        })
    }

    /// `a . b . …`, where each part is a string.
    #[inline]
    pub fn join(&mut self, parts: &[StoredLabel]) -> Result<StoredLabel, Exhausted> {
        self.concatenate::<Characters>(parts)
    }

    /// The characters of `string` at these positions.
    #[inline]
    pub fn substring(
        &mut self,
        string: StoredLabel,
        range: Range<usize>,
    ) -> Result<StoredLabel, Exhausted> {
        self.slice::<Characters>(string, range)
    }

    /// Visits the UTF-8 of a string, in pieces that end between characters.
    #[inline]
    pub(crate) fn for_each_piece(&self, string: StoredLabel, mut visit: impl FnMut(&[u8])) {
        let mut visit_leaf = |leaf, _| visit(self.utf8(leaf, &mut [0; 4]));
        match string.is_long(Tag::String) {
            true => self.for_each_leaf::<Characters>(string, 0..usize::MAX, &mut visit_leaf),
            false => visit_leaf(string, 0..0),
        }
    }

    pub(super) fn to_text(&self, string: StoredLabel) -> String {
        let mut utf8 = Vec::with_capacity(self.elements_text_len::<Characters>(string));
        self.for_each_piece(string, |piece| utf8.extend_from_slice(piece));
        String::from_utf8(utf8).expect("strings are made from `str` and cut between characters")
    }

    /// The bytes of a leaf. Those of a single character go to `buffer`.
    #[inline]
    fn utf8<'a>(&'a self, leaf: StoredLabel, buffer: &'a mut [u8; 4]) -> &'a [u8] {
        match leaf.tag() {
            Tag::String => &as_bytes(&self.words)[body(leaf)],
            Tag::Char => character(leaf).encode_utf8(buffer).as_bytes(),
            _ => &[],
        }
    }

    /// Which bytes of a leaf hold the characters at these positions.
    #[inline]
    fn byte_range(&self, leaf: StoredLabel, at: Range<usize>) -> Range<usize> {
        let buffer = &mut [0; 4];
        let (utf8, length) = (self.utf8(leaf, buffer), Characters::leaf_length(leaf));
        byte_offset(utf8, length, at.start)..byte_offset(utf8, length, at.end)
    }
}

/// Where the bytes of an interned string are in the heap.
#[inline]
fn body(string: StoredLabel) -> Range<usize> {
    let start = (string.index() + 1) * size_of::<StoredLabel>();
    start..start + string.body_bytes()
}

#[inline]
fn character(label: StoredLabel) -> char {
    char::from_u32((label.0 >> StoredLabel::PAYLOAD_SHIFT) as u32).unwrap_or_default()
}

/// Where a character starts in the UTF-8 of `length` characters. It counts from the nearer end.
#[inline]
fn byte_offset(utf8: &[u8], length: usize, position: usize) -> usize {
    if utf8.len() == length {
        return position;
    }
    let mut starts = (0..utf8.len()).filter(|&at| utf8[at] & 0xc0 != 0x80);
    let start = match length - position {
        0 => None,
        after if after < position => starts.nth_back(after - 1),
        _ => starts.nth(position),
    };
    start.unwrap_or(utf8.len())
}

/// Labels as strings.
pub(super) struct Characters;

impl Sequence for Characters {
    const TAG: Tag = Tag::String;
    const ELEMENT_BYTES: usize = 1;

    #[inline]
    fn leaf_capacity(labels: &Labels) -> usize {
        labels.thresholds.characters
    }

    #[inline]
    fn leaf_length(leaf: StoredLabel) -> usize {
        match leaf.tag() {
            Tag::String => leaf.capped_length(),
            Tag::Char => 1,
            _ => 0,
        }
    }

    #[inline]
    fn leaf_element(labels: &Labels, leaf: StoredLabel, position: usize) -> StoredLabel {
        let bytes = labels.byte_range(leaf, position..position + 1);
        match &labels.utf8(leaf, &mut [0; 4])[bytes] {
            &[ascii] => StoredLabel::new(Tag::Char, ascii.into()),
            utf8 => (str::from_utf8(utf8).ok())
                .and_then(StoredLabel::small_string)
                .expect("the bytes are those of one character"),
        }
    }

    #[inline]
    fn slice_leaf(
        labels: &mut Labels,
        leaf: StoredLabel,
        at: Range<usize>,
    ) -> Result<StoredLabel, Exhausted> {
        match at.len() {
            0 => labels.short_string("", 0),
            1 => Ok(Self::leaf_element(labels, leaf, at.start)),
            length => {
                let (start, bytes) = (body(leaf).start, labels.byte_range(leaf, at));
                labels.intern(Tag::String, length, bytes.len(), |heap, to| {
                    heap.copy_within(start + bytes.start..start + bytes.end, to);
                })
            }
        }
    }

    fn join_leaves(
        labels: &mut Labels,
        all: &[StoredLabel],
        length: usize,
    ) -> Result<StoredLabel, Exhausted> {
        if let Some(&only) = all.iter().find(|&&leaf| Self::leaf_length(leaf) == length) {
            return Ok(only);
        }
        let bytes = all.iter().map(|&leaf| Self::leaf_text_len(labels, leaf));
        labels.intern(Tag::String, length, bytes.sum(), |heap, mut end| {
            for &leaf in all {
                if leaf.tag() == Tag::Char {
                    end += character(leaf).encode_utf8(&mut heap[end..]).len();
                } else {
                    heap.copy_within(body(leaf), end);
                    end += leaf.body_bytes();
                }
            }
        })
    }

    fn leaves_agree(labels: &Labels, stretches: [(StoredLabel, Range<usize>); 2]) -> bool {
        let [(a, in_a), (b, in_b)] =
            stretches.map(|(leaf, at)| (leaf, labels.byte_range(leaf, at)));
        labels.count_work(in_a.len().div_ceil(size_of::<StoredLabel>()));
        labels.utf8(a, &mut [0; 4])[in_a] == labels.utf8(b, &mut [0; 4])[in_b]
    }

    fn leaf_hash(labels: &Labels, leaf: StoredLabel) -> Hash {
        let buffer = &mut [0; 4];
        let utf8 = labels.utf8(leaf, buffer);
        labels.count_work(utf8.len().div_ceil(size_of::<StoredLabel>()));
        Hash::of_bytes(utf8)
    }

    #[inline]
    fn leaf_text_len(_: &Labels, leaf: StoredLabel) -> usize {
        match leaf.tag() {
            Tag::String => leaf.body_bytes(),
            Tag::Char => character(leaf).len_utf8(),
            _ => 0,
        }
    }
}
