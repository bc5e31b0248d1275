//! A message about a place in a host, with the excerpt that shows it.

use std::ops::Range;

/// How much of a long line is quoted on each side of a fault, in bytes.
const CONTEXT: usize = 60;

/// A message about a place in a text that may be too large to keep.
#[derive(Clone, Debug)]
pub struct Excerpt {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// The place in the whole text.
    pub bytes: Range<usize>,
    /// The line, or the part of it around the place.
    pub excerpt: String,
    /// The place within `excerpt`.
    pub span: Range<usize>,
    /// What is the matter.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// The text that mends it, in the place of `bytes`.
    pub replacement: Option<String>,
}

pub(super) fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

impl Excerpt {
    pub(in crate::load) fn new(text: &[u8], span: Range<usize>, message: &str) -> Self {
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
            .map(|part| crate::text::copied(&text[part]));
        Self {
            line,
            column,
            span: head.len()..head.len() + marked.len(),
            excerpt: format!("{head}{marked}{tail}"),
            message: message.to_owned(),
            hint: None,
            replacement: None,
            bytes: span,
        }
    }
}
