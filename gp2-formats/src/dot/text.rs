//! The quoting of DOT's strings. Labels have a second layer of escapes inside it.

use std::borrow::Cow;

/// A name or a value, without its quotes.
#[derive(Clone)]
pub(super) struct Id<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) is_html: bool,
}

#[inline]
pub(super) fn unquote(quoted: &str) -> Cow<'_, str> {
    let text = &quoted[1..quoted.len() - 1];
    if !text.bytes().any(|byte| byte == b'\\') {
        return text.into();
    }
    let unquote = |part: &str| part.replace("\\\"", "\"").replace("\\\n", "");
    let parts: Vec<_> = text.split(r"\\").map(unquote).collect();
    parts.join(r"\\").into()
}

/// A quoted string that Graphviz shows as `text`.
pub(super) fn quote(text: &str) -> String {
    // Graphviz refuses a string of more than 16 kB unless it comes in pieces.
    const PIECE_CHARACTERS: usize = 3000;
    let may_hold_entity = text.contains(';');
    let mut quoted = String::from('"');
    for (index, character) in text.chars().enumerate() {
        if index > 0 && index % PIECE_CHARACTERS == 0 {
            quoted += "\" + \"";
        }
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '&' if may_hold_entity => quoted += "&amp;",
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
