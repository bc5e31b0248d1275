//! The lines of the formats that have words and no cells, such as Matrix Market and DIMACS.

use std::ops::Range;

use crate::fault::{Fault, excerpt};
use crate::ids::NodeIndex;
use crate::number::looks_like_number;
use crate::repeat::{Numbers, Parts, Repeater};
use crate::value::{Kind, Value};

pub(crate) struct Lines<'a> {
    text: &'a str,
    at: usize,
    repeater: Repeater,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self::for_edges(text, false)
    }

    /// Lines that [`Self::repeat`] takes, if the edges `can_repeat`.
    pub(crate) fn for_edges(text: &'a str, can_repeat: bool) -> Self {
        Self {
            text,
            at: 0,
            repeater: Repeater::new(can_repeat),
        }
    }

    #[inline]
    pub(crate) fn next_even_if_blank(&mut self) -> Option<Line<'a>> {
        let rest = Some(&self.text[self.at..]).filter(|rest| !rest.is_empty())?;
        let length = memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len());
        let (text, end) = (rest[..length].trim_start(), self.at + length);
        self.at = self.text.len().min(end + 1);
        Some(Line {
            text,
            rest: text,
            end,
        })
    }

    /// Takes the lines after `line`, which was read last, that are edges just like it: `skip` words,
    /// two ends and perhaps a label. `add` is as for [`Repeater::repeat`].
    #[inline]
    pub(crate) fn repeat(
        &mut self,
        line: &Line<'a>,
        skip: usize,
        add: impl FnMut(&[Numbers], bool) -> Result<usize, Fault>,
    ) -> Result<(), Fault> {
        if self.repeater.is_ready() {
            let mut words = line.text.split_whitespace().skip(skip);
            let parts = match [(); 4].map(|()| words.next()) {
                [Some(source), Some(target), label, None] => Some(Parts {
                    ends: [source, target],
                    label,
                    unused: &[],
                }),
                _ => None,
            };
            let start = self.text[..line.end].rfind('\n').map_or(0, |at| at + 1);
            self.at = self
                .repeater
                .repeat(self.text, start..self.at, parts, add)?;
        }
        Ok(())
    }

    /// A fault at the end of the text.
    pub(crate) fn fault_at_end(&self, message: String) -> Fault {
        let end = self.text.trim_end().len();
        Fault::new(end..end, message)
    }
}

/// Yields the lines that are not blank.
impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        std::iter::from_fn(|| self.next_even_if_blank()).find(|line| !line.text.is_empty())
    }
}

/// A line, and an iterator over its words.
#[derive(Clone)]
pub(crate) struct Line<'a> {
    pub(crate) text: &'a str,
    rest: &'a str,
    end: usize,
}

impl<'a> Iterator for Line<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let word;
        (word, self.rest) = first_word(self.rest.trim_start());
        Some(word).filter(|word| !word.is_empty())
    }
}

/// Splits a text at its first blank.
#[inline]
pub(crate) fn first_word(text: &str) -> (&str, &str) {
    let ascii = text.bytes().take_while(u8::is_ascii_graphic).count();
    let more = text[ascii..].find(char::is_whitespace);
    text.split_at(more.map_or(text.len(), |more| ascii + more))
}

impl<'a> Line<'a> {
    /// Reads a number that is not negative, which messages call `what`.
    #[inline]
    pub(crate) fn number(&mut self, what: &str) -> Result<u64, Fault> {
        let word = self.next().unwrap_or_default();
        word.parse().map_err(|_| self.expected(what, word))
    }

    /// Reads the text of any number.
    #[inline]
    pub(crate) fn numeral(&mut self, what: &str) -> Result<&'a str, Fault> {
        let word = self.next().unwrap_or_default();
        Some(word)
            .filter(|word| looks_like_number(word))
            .ok_or_else(|| self.expected(what, word))
    }

    #[cold]
    fn expected(&self, what: &str, word: &str) -> Fault {
        let found = match word {
            "" => "the end of the line".to_owned(),
            word => excerpt(word),
        };
        Fault::new(
            self.span_of(word),
            format!("expected {what}, found {found}"),
        )
    }

    /// Reads the number of one of `count` nodes, which messages call `what`.
    #[inline]
    pub(crate) fn node(&mut self, what: &str, count: u64) -> Result<NodeIndex, Fault> {
        let word = self.clone().next().unwrap_or_default();
        let number = self.number(what)?;
        node(number, count).ok_or_else(|| {
            let message = format!("expected {what} from 1 to {count}, found {number}");
            Fault::new(self.span_of(word), message)
        })
    }

    /// Reads the rest of the line as a list of numbers.
    #[inline]
    pub(crate) fn values(self) -> impl Iterator<Item = Value<'a>> + Clone {
        let words = self.take_while(|word| !word.starts_with(['%', '#']));
        // Fortran writes `1.0D+02`.
        words.map(|word| match word.contains("D+") || word.contains("D-") {
            true => Kind::Number.of(word.replace('D', "E")),
            false => Kind::Number.of(word),
        })
    }

    /// The place of the word that has just been read.
    fn span_of(&self, word: &str) -> Range<usize> {
        let end = self.end - self.rest.len();
        end - word.len()..end
    }

    pub(crate) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.end - self.text.len()..self.end, message)
    }
}

/// The node with this number, among `count` that are numbered from 1.
#[inline]
pub(crate) fn node(number: u64, count: u64) -> Option<NodeIndex> {
    (number.wrapping_sub(1) < count).then(|| NodeIndex(number as u32 - 1))
}
