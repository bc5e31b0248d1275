//! The lines of the formats that have words and no cells, such as Matrix Market and DIMACS.

use crate::attributes::{Attributes, Item};
use crate::builder::{Ends, Found, GraphBuilder};
use crate::fault::{Fault, excerpt};
use crate::ids::NodeIndex;
use crate::number::looks_like_number;
use crate::repeat::Model;
use crate::value::{Kind, Value};

pub(crate) struct Lines<'a> {
    text: &'a str,
    at: usize,
    /// The characters with which a comment starts.
    comments: &'static str,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a str, comments: &'static str) -> Self {
        Self {
            text,
            at: 0,
            comments,
        }
    }

    /// The next line that is no comment.
    #[inline]
    pub(crate) fn next_even_if_blank(&mut self) -> Option<Line<'a>> {
        loop {
            let rest = Some(&self.text[self.at..]).filter(|rest| !rest.is_empty())?;
            let length = memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len());
            let (text, end) = (rest[..length].trim_start(), self.at + length);
            self.at = self.text.len().min(end + 1);
            if !self
                .comments
                .bytes()
                .any(|it| text.as_bytes().first() == Some(&it))
            {
                let rest = text;
                return Some(Line { text, rest, end });
            }
        }
    }

    #[inline]
    pub(crate) fn expect(&mut self, why: impl FnOnce() -> String) -> Result<Line<'a>, Fault> {
        self.next().ok_or_else(|| self.fault_at_end(why()))
    }

    pub(crate) fn expect_end(&mut self, why: String) -> Result<(), Fault> {
        self.next().map_or(Ok(()), |extra| Err(extra.fault(why)))
    }

    /// Adds the edge of the last `line`, of which only its values are left, and those after it that
    /// are just like it. A letter may stand before its ends.
    #[inline]
    pub(crate) fn add_edges(
        &mut self,
        line: Line<'a>,
        ends: Ends,
        builder: &mut GraphBuilder,
        find: impl FnMut(&mut GraphBuilder, [u64; 2]) -> Found,
    ) -> Result<(), Fault> {
        let (mut attributes, text, end) = (Attributes::of(Item::Edge), line.text, line.end);
        builder.decoder.set_unnamed(&mut attributes, line.values());
        if !builder.wants_model(Item::Edge) {
            return builder.add_edge(ends, attributes);
        }
        let mut words = text
            .trim_start_matches(char::is_alphabetic)
            .split_whitespace();
        let written = [(); 2].map(|()| words.next().unwrap_or_default());
        let start = self.text[..end].rfind('\n').map_or(0, |at| at + 1);
        let model = Model::new(self.text, start..self.at, &written, &[]);
        self.at = builder.add_edges_like(model, ends, attributes, find)?;
        Ok(())
    }

    /// A fault at the end of the text.
    pub(crate) fn fault_at_end(&self, message: String) -> Fault {
        let end = self.text.trim_end().len();
        Fault::new(end..end, message)
    }
}

/// Yields the lines that are neither blank nor comments.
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
        (looks_like_number(word).then_some(word)).ok_or_else(|| self.expected(what, word))
    }

    #[cold]
    fn expected(&self, what: &str, word: &str) -> Fault {
        let found = match word {
            "" => "the end of the line".to_owned(),
            word => excerpt(word),
        };
        self.fault_in(word, format!("expected {what}, found {found}"))
    }

    /// A fault in the word that has just been read.
    fn fault_in(&self, word: &str, message: String) -> Fault {
        let end = self.end - self.rest.len();
        Fault::new(end - word.len()..end, message)
    }

    /// Reads the number of one of `count` nodes, which messages call `what`.
    #[inline]
    pub(crate) fn node(&mut self, what: &str, count: u64) -> Result<NodeIndex, Fault> {
        let word = self.next().unwrap_or_default();
        let number = word.parse().map_err(|_| self.expected(what, word))?;
        node(number, count).ok_or_else(|| {
            self.fault_in(
                word,
                format!("expected {what} from 1 to {count}, found {number}"),
            )
        })
    }

    #[inline]
    pub(crate) fn has_values(&self) -> bool {
        self.rest
            .trim_start()
            .starts_with(|first| !matches!(first, '%' | '#'))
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

    pub(crate) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.end - self.text.len()..self.end, message)
    }
}

/// The node with this number, among `count` that are numbered from 1.
#[inline]
pub(crate) fn node(number: u64, count: u64) -> Option<NodeIndex> {
    (number.wrapping_sub(1) < count).then(|| NodeIndex(number as u32 - 1))
}
