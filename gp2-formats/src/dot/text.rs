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

/// A quoted string that is read as `id`, in which nothing is shown, and whether it is exactly that.
/// DOT has no way to write a lone backslash before a quote or the end of a line.
pub(super) fn quote_id(id: &str) -> (String, bool) {
    if !id.contains(['\\', '&']) {
        return (quote(id), true);
    }
    let (mut quoted, mut is_exact, mut is_escaped) = (String::from('"'), true, false);
    for character in id.chars().map(Some).chain([None]) {
        if is_escaped && matches!(character, None | Some('"' | '\n')) {
            quoted.push('\\');
            is_exact = false;
        }
        quoted.extend((character == Some('"')).then_some('\\'));
        quoted.push(character.unwrap_or('"'));
        is_escaped = character == Some('\\') && !is_escaped;
    }
    (quoted, is_exact)
}
