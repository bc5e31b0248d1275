//! Makes labels and takes them apart.

use std::ops::Range;

use super::heap::{Header, as_bytes, copy_words, object};
use super::{Atom, Label, Labels, Tag};
use crate::Exhausted;

/// The atoms of `label`, which is its own only atom unless it is empty or a longer list.
#[inline]
fn atoms<'a>(words: &'a [Label], label: &'a Label) -> &'a [Label] {
    match label.tag() {
        Tag::Empty => &[],
        Tag::List => &object(words, *label)[1..],
        _ => std::slice::from_ref(label),
    }
}

impl Labels {
    /// The label of an integer.
    #[inline]
    pub fn int(&mut self, value: i64) -> Result<Label, Exhausted> {
        if let Some(label) = Label::small_int(value) {
            return Ok(label);
        }
        self.has_wide_ints = true;
        self.intern(Header::new(Tag::WideInt, 1, 8)?, &[Label(value as u64)])
    }

    /// The label of a string.
    pub fn string(&mut self, text: &str) -> Result<Label, Exhausted> {
        if let Some(label) = Label::small_string(text) {
            return Ok(label);
        }
        let length = if text.is_ascii() {
            text.len()
        } else {
            text.chars().count()
        };
        self.intern_with(Header::new(Tag::String, length, text.len())?, |body, _| {
            let (whole, rest) = text.as_bytes().as_chunks();
            let last = rest
                .iter()
                .rfold(0, |word, &byte| word << 8 | u64::from(byte));
            let words = whole.iter().map(|&bytes| u64::from_ne_bytes(bytes));
            for (place, word) in body.iter_mut().zip(words.chain([last.to_le()])) {
                *place = Label(word);
            }
        })
    }

    /// The label of a list.
    pub fn list(&mut self, list: &[Atom]) -> Result<Label, Exhausted> {
        let parts = list.iter().map(|atom| match atom {
            Atom::Int(value) => self.int(*value),
            Atom::String(text) => self.string(text),
        });
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        self.concat(&parts)
    }

    /// `a : b : …`, where each part is any list.
    #[inline]
    pub fn concat(&mut self, parts: &[Label]) -> Result<Label, Exhausted> {
        // Short lists of atoms are the usual case, and get code without loops.
        match *parts {
            [a, b] => self.concat_few([a, b]),
            [a, b, c] => self.concat_few([a, b, c]),
            [a, b, c, d] => self.concat_few([a, b, c, d]),
            _ => self.concat_lists(parts),
        }
    }

    #[inline(always)]
    fn concat_few<const N: usize>(&mut self, parts: [Label; N]) -> Result<Label, Exhausted> {
        match parts.iter().all(|part| part.is_atom()) {
            true => self.intern(Header::list(N)?, &parts),
            false => self.concat_lists(&parts),
        }
    }

    fn concat_lists(&mut self, parts: &[Label]) -> Result<Label, Exhausted> {
        let mut filled = parts.iter().filter(|&&part| part != Label::EMPTY);
        if let (only, None) = (filled.next(), filled.next()) {
            return Ok(only.copied().unwrap_or_default());
        }
        let length = parts.iter().map(|part| self.atoms(part).len()).sum();
        self.intern_with(Header::list(length)?, |mut body, heap| {
            for atoms in parts.iter().map(|part| atoms(heap, part)) {
                copy_words(body, atoms);
                body = &mut body[atoms.len()..];
            }
        })
    }

    /// The atoms of `list` at these positions.
    pub fn sublist(&mut self, list: Label, range: Range<usize>) -> Result<Label, Exhausted> {
        if range.len() < 2 {
            return Ok(self.atoms(&list)[range]
                .first()
                .copied()
                .unwrap_or_default());
        }
        self.intern_with(Header::list(range.len())?, |body, heap| {
            copy_words(body, &atoms(heap, &list)[range]);
        })
    }

    /// `a . b . …`, where each part is a string.
    pub fn join(&mut self, parts: &[Label]) -> Result<Label, Exhausted> {
        let buffer = &mut [0; 4];
        let bytes = parts
            .iter()
            .map(|&part| self.utf8(part, buffer).len())
            .sum();
        if Header::new(Tag::String, 0, bytes)?.words() > self.most_words {
            return Err(Exhausted::Limit);
        }
        let mut joined = String::new();
        joined.try_reserve_exact(bytes)?;
        for &part in parts {
            joined.push_str(self.text(part, buffer));
        }
        self.string(&joined)
    }

    /// The characters of `string` at these positions.
    pub fn substring(&mut self, string: Label, range: Range<usize>) -> Result<Label, Exhausted> {
        let buffer = &mut [0; 4];
        let utf8 = self.utf8(string, buffer);
        let is_ascii = string.tag() == Tag::String && self.header(string).length() == utf8.len();
        let offset = |position: usize| {
            let mut starts = (0..utf8.len()).filter(|&at| utf8[at] & 0xc0 != 0x80);
            if is_ascii {
                position
            } else {
                starts.nth(position).unwrap_or(utf8.len())
            }
        };
        let part = expect_utf8(&utf8[offset(range.start)..offset(range.end)]);
        if let Some(label) = Label::small_string(part) {
            return Ok(label);
        }
        let mut copy = String::new();
        copy.try_reserve_exact(part.len())?;
        copy.push_str(part);
        self.string(&copy)
    }

    /// The atoms of a label.
    #[inline]
    pub(crate) fn atoms<'a>(&'a self, label: &'a Label) -> &'a [Label] {
        atoms(&self.words, label)
    }

    /// The value of an atom, if it is an integer.
    #[inline]
    pub(crate) fn as_int(&self, atom: Label) -> Option<i64> {
        let wide = || (atom.tag() == Tag::WideInt).then(|| self.body(atom)[0].0 as i64);
        atom.as_small_int().or_else(wide)
    }

    /// The bytes of a string. Those of a single character go to `buffer`.
    #[inline]
    pub(crate) fn utf8<'a>(&'a self, string: Label, buffer: &'a mut [u8; 4]) -> &'a [u8] {
        if string.tag() == Tag::String {
            return &as_bytes(self.body(string))[..self.header(string).bytes()];
        }
        let character = char::from_u32(string.payload() as u32).unwrap_or_default();
        character.encode_utf8(buffer).as_bytes()
    }

    fn text<'a>(&'a self, string: Label, buffer: &'a mut [u8; 4]) -> &'a str {
        expect_utf8(self.utf8(string, buffer))
    }

    /// At least the bytes of a label as text. Lists share their strings, so that can be vast.
    #[inline]
    pub fn text_len(&self, label: Label) -> usize {
        /// Enough for a separator, and for an integer or a string's quotes.
        const ATOM: usize = 24;
        let len = |&atom: &Label| match atom.tag() {
            Tag::String => ATOM + self.header(atom).bytes(),
            _ => ATOM,
        };
        match label.is_interned() {
            true => self.atoms(&label).iter().map(len).sum(),
            false => ATOM,
        }
    }

    /// A label as a list that belongs to no graph.
    pub fn to_list(&self, label: Label) -> Vec<Atom> {
        let to_atom = |&atom: &Label| match self.as_int(atom) {
            Some(value) => Atom::Int(value),
            None => Atom::String(self.text(atom, &mut [0; 4]).to_owned()),
        };
        self.atoms(&label).iter().map(to_atom).collect()
    }

    /// Whether two lists have the same length and, atom by atom, the same types.
    #[inline]
    pub(crate) fn have_same_shape(&self, a: Label, b: Label) -> bool {
        let tags = |list| self.body(list).iter().map(|atom| atom.tag());
        a.tag() == b.tag() && (a.tag() != Tag::List || tags(a).eq(tags(b)))
    }
}

fn expect_utf8(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).expect("strings are made from `str` and cut between characters")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn any_list() -> impl Strategy<Value = Vec<Atom>> {
        let atom = prop_oneof![
            (-2..2i64).prop_map(Atom::Int),
            (-2..2i64).prop_map(|near| Atom::Int((1 << 52) + near)),
            any::<i64>().prop_map(Atom::Int),
            any_text().prop_map(Atom::String),
        ];
        prop::collection::vec(atom, 0..4)
    }

    fn any_text() -> impl Strategy<Value = String> {
        let character = prop::sample::select(&['a', '\0', 'é', '😀'][..]);
        prop::collection::vec(character, 0..10).prop_map(String::from_iter)
    }

    proptest! {
        #[test]
        fn lists_are_equal_exactly_when_their_words_are(a in any_list(), b in any_list()) {
            let mut labels = Labels::default();
            let (x, y) = (labels.list(&a)?, labels.list(&b)?);
            prop_assert_eq!(x == y, a == b);
            let both = labels.concat(&[x, y])?;
            prop_assert_eq!(labels.to_list(both), [a.clone(), b.clone()].concat());
            prop_assert_eq!(labels.sublist(both, 0..a.len())?, x);
            prop_assert_eq!(labels.sublist(both, a.len()..a.len() + b.len())?, y);
        }

        #[test]
        fn strings_are_cut_by_characters(a in any_text(), b in any_text()) {
            let mut labels = Labels::default();
            let (x, y) = (labels.string(&a)?, labels.string(&b)?);
            let (cut, end) = (a.chars().count(), a.chars().count() + b.chars().count());
            let both = labels.join(&[x, y])?;
            prop_assert_eq!(labels.to_list(both), [Atom::String(a + &b)]);
            prop_assert_eq!(labels.substring(both, 0..cut)?, x);
            prop_assert_eq!(labels.substring(both, cut..end)?, y);
        }

        #[test]
        fn a_collection_keeps_what_is_reachable(lists in prop::collection::vec((any_list(), any::<bool>()), 0..40)) {
            let mut labels = Labels::default();
            let mut kept = Vec::new();
            for (list, keep) in lists {
                let label = labels.list(&list)?;
                if keep {
                    kept.push((label, list));
                } else {
                    labels.collect(kept.iter().map(|(label, _)| *label))?;
                }
            }
            for (label, list) in kept {
                prop_assert_eq!(&labels.to_list(label), &list);
                prop_assert_eq!(labels.list(&list)?, label);
            }
        }
    }

    #[test]
    fn garbage_is_reused() {
        let mut labels = Labels::default();
        for n in 0..100_000 {
            let label = labels.list(&[Atom::Int(n), Atom::Int(n)]).unwrap();
            if labels.collection_is_due() {
                labels.collect([label].into_iter()).unwrap();
            }
        }
        assert!(labels.words.len() < 4 * Labels::LEAST_ALLOWANCE);
    }
}
