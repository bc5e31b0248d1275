//! The labels of a block that need the heap, which only the ordered stage may touch.

use std::ops::Range;

use crate::StoredLabel;
use crate::table::mix;

/// Hosts mostly use a few strings again and again, to tell kinds of item apart.
const RECENT_STRINGS: usize = 256;

/// An atom that may need interning.
#[derive(Clone, Copy)]
pub(super) enum RawAtom {
    Int(i64),
    /// The number of one of [`RawLabels::strings`].
    String(usize),
}

#[derive(Default)]
pub(super) struct RawLabels {
    /// Which item has each, nodes counted first, and its `atoms`.
    pub(super) lists: Vec<(usize, Range<usize>)>,
    pub(super) atoms: Vec<RawAtom>,
    text: String,
    /// Where each string lies in that.
    pieces: Vec<Range<usize>>,
    /// Some short strings, with their closing quotes, and their numbers. Empty until one is met.
    recent: Vec<(u128, usize)>,
}

impl RawLabels {
    pub(super) fn clear(&mut self) {
        self.lists.clear();
        self.atoms.clear();
        self.text.clear();
        self.pieces.clear();
        self.recent.clear();
    }

    pub(super) fn strings(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().map(|it| &self.text[it.clone()])
    }

    pub(super) fn string(&mut self, text: &str) -> RawAtom {
        self.pieces
            .push(self.text.len()..self.text.len() + text.len());
        self.text.push_str(text);
        RawAtom::String(self.pieces.len() - 1)
    }

    /// The same for the first `len` bytes of a word, if they are ASCII and end no line. A quote
    /// follows them, and the other bytes are zero.
    #[inline]
    pub(super) fn short_string(&mut self, bytes: u128, len: usize) -> Option<RawAtom> {
        let position = (mix((bytes >> 64) as u64, bytes as u64) >> 32) as usize % RECENT_STRINGS;
        if let Some(&(known, number)) = self.recent.get(position)
            && known == bytes
        {
            return Some(RawAtom::String(number));
        }
        let text = &bytes.to_le_bytes()[..len];
        let is_plain = |byte: &u8| byte.is_ascii() && !matches!(byte, b'\n' | b'\r');
        let text = str::from_utf8(text)
            .ok()
            .filter(|_| text.iter().all(is_plain))?;
        self.recent.resize(RECENT_STRINGS, (0, 0));
        self.recent[position] = (bytes, self.pieces.len());
        Some(self.string(text))
    }

    /// The label of the atoms from `first` on. One that needs the heap is noted for an item, and
    /// returned as empty.
    #[inline]
    pub(super) fn finish(&mut self, item: usize, first: usize) -> StoredLabel {
        let label = match self.atoms[first..] {
            [] => Some(StoredLabel::EMPTY),
            [RawAtom::Int(value)] => StoredLabel::small_int(value),
            [RawAtom::Int(first), RawAtom::Int(second)] => StoredLabel::small_pair([first, second]),
            _ => None,
        };
        match label {
            Some(_) => self.atoms.truncate(first),
            None => self.lists.push((item, first..self.atoms.len())),
        }
        label.unwrap_or_default()
    }
}
