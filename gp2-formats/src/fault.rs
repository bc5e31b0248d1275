//! Why a reader gave up, and where.

use std::ops::Range;

use gp2_graph::internal::visible;
use gp2_graph::{Error, Limit, Source};

#[derive(Debug)]
pub(crate) enum Fault {
    /// What is wrong with the text, and at which bytes. The box keeps results small.
    Invalid(Box<(Range<usize>, String)>),
    /// A limit is reached, or the reading is cancelled.
    Stopped(Box<Error>),
}

impl Fault {
    #[cold]
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Fault {
        Fault::Invalid(Box::new((span, message.into())))
    }

    /// A fault at the character that holds the byte at `offset`.
    pub(crate) fn at(offset: usize, message: impl Into<String>) -> Fault {
        Fault::new(offset..offset + 1, message)
    }

    pub(crate) fn into_error(self, name: &str, text: &str) -> Error {
        let (span, mut message) = match self {
            Fault::Invalid(details) => *details,
            Fault::Stopped(error) => return *error,
        };
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.ceil_char_boundary(span.end).clamp(start, line_end);
        let nearby = text.floor_char_boundary(start.saturating_sub(40).max(line_start))..end;
        if text[nearby].contains(['“', '”']) {
            message += "; quotes must be straight, not curly";
        }
        let source = Source::new(name, &text[..line_end]);
        Error::Invalid(vec![source.error(start..end, &message)])
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Error::from(limit).into()
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Fault::Stopped(Box::new(error))
    }
}

/// The start of some text of the file, fit to be quoted in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const MOST_CHARACTERS: usize = 40;
    let mut characters = text.chars();
    let start: String = characters.by_ref().take(MOST_CHARACTERS).collect();
    let more = characters.next().map_or("", |_| "…");
    format!("`{}{more}`", visible(&start))
}

/// The same for several, with commas between them.
pub(crate) fn excerpts(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    Vec::from_iter(texts.into_iter().map(|text| excerpt(text.as_ref()))).join(", ")
}
