//! Text for a hover, as Markdown or plain, in which the user's own text stays text.

use base64::prelude::{BASE64_STANDARD, Engine};
use lsp_types::{MarkupContent, MarkupKind};

/// What a client can show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Display {
    PlainText,
    Markdown,
    MarkdownWithPictures,
}

pub(crate) struct Markup {
    display: Display,
    blocks: Vec<String>,
}

impl Markup {
    pub(crate) fn new(display: Display) -> Self {
        let blocks = Vec::new();
        Self { display, blocks }
    }

    pub(crate) fn code(&mut self, code: &str) {
        let longest_run = code.split(|c| c != '`').map(str::len).max();
        let fence = "`".repeat(longest_run.unwrap_or(0).max(2) + 1);
        self.blocks.push(match self.display {
            Display::PlainText => code.to_owned(),
            _ => format!("{fence}gp2\n{code}\n{fence}"),
        });
    }

    /// Only what stands between backquotes is marked up, as code.
    pub(crate) fn paragraph(&mut self, text: &str) {
        let lines = text.lines().map(|line| match self.display {
            Display::PlainText => line.to_owned(),
            _ => escape_outside_code(line),
        });
        let lines: Vec<_> = lines.collect();
        (self.blocks).extend((!lines.is_empty()).then(|| lines.join("\n")));
    }

    pub(crate) fn picture(&mut self, name: &str, svg: &str) {
        let (name, data) = (escape_outside_code(name), BASE64_STANDARD.encode(svg));
        (self.blocks).push(format!("![{name}](data:image/svg+xml;base64,{data})"));
    }

    pub(crate) fn finish(self) -> MarkupContent {
        MarkupContent {
            kind: match self.display {
                Display::PlainText => MarkupKind::PlainText,
                _ => MarkupKind::Markdown,
            },
            value: self.blocks.join("\n\n"),
        }
    }
}

fn escape_outside_code(line: &str) -> String {
    let (mut escaped, mut rest) = (String::new(), line);
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        let is_within_word =
            escaped.ends_with(char::is_alphanumeric) && rest.starts_with(char::is_alphanumeric);
        match (character, rest.split_once('`')) {
            // Markdown takes two backquotes in a row for one longer mark.
            ('`', Some((code, after))) if !code.is_empty() && !after.starts_with('`') => {
                escaped.extend(["`", code, "`"]);
                rest = after;
            }
            ('_', _) if is_within_word => escaped.push('_'),
            ('\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '#' | '|' | '~', _) => {
                escaped.extend(['\\', character]);
            }
            ('-' | '=', _) if escaped.is_empty() => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}
