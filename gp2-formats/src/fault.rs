//! What all readers need of the text they read: faults that have a place, and plain line ends and spaces.

use std::borrow::Cow;
use std::ops::Range;

use gp2_jit::{Error, Source};

/// What is wrong with a file, and at which bytes.
#[derive(Debug)]
pub(crate) struct Fault {
    span: Range<usize>,
    message: String,
}

impl Fault {
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Fault {
        let message = message.into();
        Fault { span, message }
    }

    /// A fault at the character that holds the byte at `offset`.
    pub(crate) fn at(offset: usize, message: impl Into<String>) -> Fault {
        Fault::new(offset..offset + 1, message)
    }

    pub(crate) fn into_error(self, source: &Source) -> Error {
        let text = source.text();
        let start = text.floor_char_boundary(self.span.start);
        let end = text.ceil_char_boundary(self.span.end);
        let line_end = text[start..end].find('\n').map_or(end, |at| start + at);
        let mut message = self.message;
        if text[start..line_end].contains(['“', '”']) {
            message += "; quotes must be straight, not curly";
        }
        Error::Invalid(vec![source.error(start..line_end, &message)])
    }
}

/// The same text, with every line ended by `\n` alone.
pub(crate) fn with_plain_line_ends(source: Source) -> Source {
    if !source.text().contains('\r') {
        return source;
    }
    let text = source.text().replace("\r\n", "\n").replace('\r', "\n");
    Source::new(source.name(), &text)
}

/// Replaces each no-break space for which `is_layout` holds by spaces, moving no other character.
/// `is_layout` sees every character in order, so that it can keep track of quotes.
pub(crate) fn with_plain_spaces(
    text: &str,
    mut is_layout: impl FnMut(char) -> bool,
) -> Cow<'_, str> {
    if !text.contains(NO_BREAK_SPACES) {
        return Cow::Borrowed(text);
    }
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        if is_layout(character) && NO_BREAK_SPACES.contains(&character) {
            plain.extend(std::iter::repeat_n(' ', character.len_utf8()));
        } else {
            plain.push(character);
        }
    }
    Cow::Owned(plain)
}

pub(crate) const NO_BREAK_SPACES: [char; 2] = ['\u{a0}', '\u{202f}'];

/// The start of some text of the file, fit to be quoted in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const MOST_CHARACTERS: usize = 40;
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(MOST_CHARACTERS).collect();
    let more = characters.next().map_or("", |_| "…");
    format!("`{start}{more}`")
}
