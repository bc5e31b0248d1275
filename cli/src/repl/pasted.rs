//! Recognises a graph that is typed or pasted at the prompt, and finds its end.

use gp2_formats::Format;
use gp2_jit::editor;

/// The format of the graph that a line starts, if it starts one. No command starts like these.
pub(super) fn format(line: &str) -> Option<Format> {
    if editor::starts_like_host(line) {
        return Some(Format::Gp2);
    }
    let (head, _) = line.split_once('{')?;
    let words: Vec<_> = head.split_whitespace().collect();
    match words[..] {
        ["strict", "graph" | "digraph", ..] | ["graph" | "digraph"] => Some(Format::Dot),
        ["graph" | "digraph", name] if name != "or" && !name.ends_with(';') => Some(Format::Dot),
        _ => None,
    }
}

/// Counts the brackets around a graph in a text that grows by whole lines.
pub(super) struct Brackets {
    pair: [&'static str; 2],
    depth: isize,
    /// The bytes that have been counted.
    seen: usize,
}

impl Brackets {
    pub(super) fn of(format: Format) -> Self {
        let pair = match format {
            Format::Gp2 => ["[", "]"],
            _ => ["{", "}"],
        };
        let (depth, seen) = (0, 0);
        Self { pair, depth, seen }
    }

    /// Whether the graph goes on. Brackets in strings and comments do not count.
    pub(super) fn are_open(&mut self, text: &str) -> bool {
        let new = &text[self.seen..];
        for (_, token) in editor::tokens(new) {
            let [opens, closes] = self.pair.map(|bracket| new[token.clone()] == *bracket);
            self.depth += isize::from(opens) - isize::from(closes);
        }
        self.seen = text.len();
        self.depth > 0
    }
}
