//! DOT's strings. They have two layers of escapes: the quoting of any string, and the backslash
//! sequences and HTML entities that Graphviz expands in labels.

use std::borrow::Cow;

use html_escape::decode_html_entities;

use crate::losses::{Loss, Losses};

/// A name or a value, without its quotes.
#[derive(Clone)]
pub(super) struct Id<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) is_html: bool,
}

impl Id<'_> {
    /// The text that Graphviz shows for this label on the node called `node`.
    pub(super) fn shown(&self, node: &str, losses: &mut Losses) -> Cow<'_, str> {
        if self.is_html {
            losses.note(Loss::Markup);
            decode_html_entities(&without_tags(&self.text))
                .trim()
                .to_owned()
                .into()
        } else if self.text == r"\N" {
            // Graphviz writes this on behalf of all nodes that have no label.
            "".into()
        } else if self.text.contains(['\\', '&']) {
            decode_html_entities(&expand_backslashes(&self.text, node))
                .into_owned()
                .into()
        } else {
            Cow::Borrowed(&self.text)
        }
    }
}

pub(super) fn unquote(quoted: &str) -> Cow<'_, str> {
    let text = &quoted[1..quoted.len() - 1];
    if !text.contains('\\') {
        return text.into();
    }
    let unquote = |part: &str| part.replace("\\\"", "\"").replace("\\\n", "");
    let parts: Vec<_> = text.split(r"\\").map(unquote).collect();
    parts.join(r"\\").into()
}

fn expand_backslashes(text: &str, node: &str) -> String {
    let expand = |part: &str| {
        let lines = [r"\n", r"\l", r"\r"].iter();
        let part = lines.fold(part.to_owned(), |part, end| part.replace(end, "\n"));
        part.replace(r"\N", node)
    };
    let parts: Vec<_> = text.split(r"\\").map(expand).collect();
    parts.join(r"\")
}

fn without_tags(html: &str) -> String {
    let between_tags = html.split('<').filter_map(|part| part.rsplit('>').next());
    let words: Vec<_> = between_tags.flat_map(str::split_whitespace).collect();
    words.join(" ")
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
