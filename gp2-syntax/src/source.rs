//! Named text, and places in it.

use std::ops::Range;
use std::sync::Arc;

/// The characters that end a line, alone or as a pair.
pub(crate) const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// How many lines end in a text.
pub(crate) fn line_ends(text: &str) -> usize {
    text.matches(LINE_ENDS).count() - text.matches("\r\n").count()
}

/// What ends the first line of a text, and so should end any that is added to it.
pub fn line_end(text: &str) -> &'static str {
    let rest = text.find(LINE_ENDS).map_or("", |at| &text[at..]);
    let found = ["\r\n", "\r"].into_iter().find(|end| rest.starts_with(end));
    found.unwrap_or("\n")
}

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

/// A text and the name that messages call it by. Clones share the text.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
}

impl Source {
    /// Names a text.
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
        }
    }

    /// The name, usually a path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text that `span` covers.
    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.start..span.end]
    }

    /// The part of its line that comes before `offset`.
    pub(crate) fn line_before(&self, offset: usize) -> &str {
        let line = self.text[..offset].rsplit(LINE_ENDS).next();
        line.unwrap_or_default().trim_start_matches('\u{feff}')
    }

    /// Where `offset` is, in lines and characters counted from 1.
    pub(crate) fn line_and_column(&self, offset: usize) -> (usize, usize) {
        (
            1 + line_ends(&self.text[..offset]),
            1 + self.line_before(offset).chars().count(),
        )
    }

    /// Whether the two are clones of one source.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.text, &other.text)
    }
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }

    /// The empty span just behind this one.
    pub(crate) fn after(self) -> Self {
        Self::new(self.end, self.end)
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

impl From<Span> for Range<usize> {
    fn from(span: Span) -> Self {
        span.start..span.end
    }
}
