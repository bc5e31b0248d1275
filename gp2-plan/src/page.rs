//! What the printed plan and its explanation have in common: indented lines, and names.

use gp2_syntax::{Condition, Mark, Rule};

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
        self.text
            .extend(std::iter::repeat_n("  ", self.depth.min(Self::DEEPEST)));
        self.text.extend([line.as_ref(), "\n"]);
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

pub(crate) fn joined<T>(
    parts: impl IntoIterator<Item = T>,
    separator: &str,
    show: impl FnMut(T) -> String,
) -> String {
    parts
        .into_iter()
        .map(show)
        .collect::<Vec<_>>()
        .join(separator)
}

pub(crate) fn conjunction(rule: &Rule, clauses: &[Condition]) -> String {
    match clauses {
        [only] => rule.show_condition(only),
        _ => rule.show_condition(&Condition::And(clauses.to_vec())),
    }
}

pub(crate) fn mark_name(mark: Mark) -> String {
    if mark == Mark::Unmarked {
        "unmarked".to_owned()
    } else {
        mark.to_string()
    }
}
