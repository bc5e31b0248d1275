//! What the printed plan and its explanation have in common: indented lines, and names.

use crate::{Item, Marks, State};

/// Lines of text, with indentation.
#[derive(Default)]
pub(crate) struct Page {
    pub(crate) text: String,
    pub(crate) depth: usize,
}

impl Page {
    /// Deeper nests are printed flat, or a large rule would print as its square.
    const DEEPEST: usize = 24;

    pub(crate) fn line(&mut self, line: impl AsRef<str>) {
        let indent = "  ".repeat(self.depth.min(Self::DEEPEST));
        self.text.extend([&indent, line.as_ref(), "\n"]);
    }

    /// Prints `heading`, and under it what `body` prints.
    pub(crate) fn section(&mut self, heading: impl AsRef<str>, body: impl FnOnce(&mut Self)) {
        let depth = self.depth;
        self.line(heading);
        self.depth += 1;
        body(self);
        self.depth = depth;
    }
}

pub(crate) fn mark_name(marks: Marks) -> &'static str {
    match marks.single() {
        Some(mark) => ["unmarked", "red", "green", "blue", "grey", "dashed"][mark],
        None if marks == Marks::ALL => "marked or unmarked",
        None => "marked",
    }
}

/// "red root", "marked edge".
pub(crate) fn noun(item: Item, state: State) -> String {
    let noun = match item {
        Item::Node(_) if state.is_root() => "root",
        Item::Node(_) => "node",
        Item::Edge(_) => "edge",
    };
    format!("{} {noun}", mark_name(state.marks))
}
