//! What is wrong with a host, and where.

use std::ops::Range;

use super::LoadError;
use crate::Exhausted;
use crate::names::is_name_byte;

/// How much of a long line is quoted on each side of a fault, in bytes.
const CONTEXT: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Expected(&'static str),
    NoGraph,
    NotAnAtom,
    NotAMark,
    DashedNode,
    Bidirectional,
    IntegerTooLarge,
    OpenString,
    RepeatedId,
    NoSuchNode,
    TextAfterEnd,
    /// Makes the loader decode the file and start again.
    NotUtf8,
    Exhausted(Exhausted),
}

/// A fault in the token that starts at byte `at`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    pub(super) at: usize,
    pub(super) cause: Cause,
}

impl From<Exhausted> for Fault {
    fn from(exhausted: Exhausted) -> Self {
        let cause = Cause::Exhausted(exhausted);
        Self { at: 0, cause }
    }
}

/// A message about a place in a text that may be too large to keep.
#[derive(Clone, Debug)]
pub struct Place {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// The line, or the part of it around the place.
    pub excerpt: String,
    /// The place within `excerpt`.
    pub span: Range<usize>,
    /// What is the matter.
    pub message: String,
    /// What to do about it.
    pub hint: Option<&'static str>,
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

impl Place {
    pub(super) fn new(text: &[u8], span: Range<usize>, message: &str) -> Self {
        let before = &text[..span.start];
        let lone_returns =
            memchr::memchr_iter(b'\r', before).filter(|&at| text.get(at + 1) != Some(&b'\n'));
        let line = 1 + memchr::memchr_iter(b'\n', before).count() + lone_returns.count();
        let line_start = memchr::memrchr2(b'\n', b'\r', before).map_or(0, |at| at + 1);
        let column = 1 + before[line_start..]
            .iter()
            .filter(|&&byte| !is_continuation(byte))
            .count();

        let whole = |at: usize| {
            at + text[at..]
                .iter()
                .take(3)
                .take_while(|&&byte| is_continuation(byte))
                .count()
        };
        let start = whole(line_start.max(span.start.saturating_sub(CONTEXT))).min(span.start);
        let far = whole(text.len().min(span.start + 2 * CONTEXT));
        let end =
            memchr::memchr2(b'\n', b'\r', &text[span.start..far]).map_or(far, |at| span.start + at);
        let middle = whole(span.end.min(end)).min(end);
        let [head, marked, tail] = [start..span.start, span.start..middle, middle..end]
            .map(|part| String::from_utf8_lossy(&text[part]));
        Self {
            line,
            column,
            span: head.len()..head.len() + marked.len(),
            excerpt: format!("{head}{marked}{tail}"),
            message: message.to_owned(),
            hint: None,
        }
    }
}

impl Fault {
    pub(super) fn explain(self, text: &[u8]) -> LoadError {
        if let Cause::Exhausted(exhausted) = self.cause {
            return exhausted.into();
        }
        let token = token_at(&text[self.at..]);
        let shown = String::from_utf8_lossy(&text[self.at..][..token.min(40)]);
        let (message, hint) = self.cause.describe(&shown);
        // The end of a file that is cut off is best shown after its last token.
        let at = if token == 0 {
            text.trim_ascii_end().len()
        } else {
            self.at
        };
        let place = Place::new(text, at..at + token, &message);
        let hint = hint_for_token(&shown).or(hint);
        LoadError::Invalid(Box::new(Place { hint, ..place }))
    }
}

/// The length of the word, number or character that `text` starts with.
fn token_at(text: &[u8]) -> usize {
    let rest = text.iter().skip(1);
    match text.first() {
        None => 0,
        Some(&byte) if is_name_byte(byte) || byte == b'-' => {
            1 + rest.take_while(|&&byte| is_name_byte(byte)).count()
        }
        Some(_) => {
            1 + rest
                .take(3)
                .take_while(|&&byte| is_continuation(byte))
                .count()
        }
    }
}

fn hint_for_token(token: &str) -> Option<&'static str> {
    match token {
        "“" | "”" | "„" | "‘" | "’" | "'" => {
            Some("write strings in straight double quotes: \"text\"")
        }
        "−" | "–" | "—" => Some("write a minus sign as `-`"),
        _ => None,
    }
}

impl Cause {
    fn describe(self, token: &str) -> (String, Option<&'static str>) {
        const SHAPE: &str = "a host looks like `[ (0, empty) (1, \"a\" # red) | (0, 0, 1, 5) ]`";
        let found = match token.chars().next() {
            Some(character) if character.is_control() => {
                format!("the character U+{:04X}", u32::from(character))
            }
            _ => format!("`{token}`"),
        };
        let is_word = token.starts_with(|first: char| first.is_ascii_alphabetic());
        match self {
            Self::NoGraph if token.is_empty() => (
                "the file is empty, and a host graph was expected".into(),
                Some("the graph without nodes is `[ | ]`"),
            ),
            _ if token.is_empty() => (
                "the text ends in the middle of the graph".into(),
                Some("the file may have been cut off"),
            ),
            Self::NoGraph => (
                format!("expected `[` to start a host graph, found {found}"),
                Some(SHAPE),
            ),
            Self::Expected(what) => (format!("expected {what}, found {found}"), Some(SHAPE)),
            Self::NotAnAtom if is_word => (
                format!("{found} is a variable, and a host's labels are constants"),
                Some("put a string in double quotes, and write the empty list as `empty`"),
            ),
            Self::NotAnAtom => (
                format!("expected an integer, a string or `empty`, found {found}"),
                None,
            ),
            Self::NotAMark if token == "any" => {
                ("the mark `any` can be used only in rules".into(), None)
            }
            Self::NotAMark => (
                format!("{found} is not a mark"),
                Some("the marks are red, green, blue, grey and, for edges, dashed"),
            ),
            Self::DashedNode => ("only an edge can be dashed".into(), None),
            Self::Bidirectional => ("an edge can be bidirectional only in a rule".into(), None),
            Self::IntegerTooLarge => (
                format!("the integer {found} is too large for 64 bits"),
                Some("integers range from -9223372036854775808 to 9223372036854775807"),
            ),
            Self::OpenString => (
                "this string is not closed on its line".into(),
                Some("end it with `\"`"),
            ),
            Self::RepeatedId => (
                format!("the node id {found} is repeated"),
                Some("every node needs an id of its own"),
            ),
            Self::NoSuchNode => (
                format!("this edge names node {found}, but there is no such node"),
                Some("an edge is `(id, source, target, label)`"),
            ),
            Self::TextAfterEnd => (
                format!("found {found} after the end of the graph"),
                Some("a host file holds one graph"),
            ),
            Self::NotUtf8 => ("this is not text".into(), None),
            Self::Exhausted(exhausted) => (exhausted.to_string(), None),
        }
    }
}
