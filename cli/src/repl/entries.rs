//! Gathers lines into entries.
//!
//! A rule is complete after its interface, yet a `where` may follow. Waiting to see would leave the
//! user without a reply, so the rule is entered at once, unless the next line is already there.
//! A line that turns out to continue it makes an [`Entry::Amendment`].

use gp2_jit::Source;
use gp2_jit::editor::{self, Entry as Kind};

use super::directive;
use super::lines::{Line, Lines};
use crate::problem::Result;

/// How the name starts that an entry has in messages, where a file would have its path.
const ENTRY_NAME: &str = "<entry at line";

pub(super) enum Entry {
    /// A line that starts with a colon.
    Directive(String),
    Commands(Source),
    Declarations(Source),
    /// The declarations entered last, with more lines. It stands in their place.
    Amendment(Source),
}

pub(super) struct Entries {
    lines: Lines,
    /// The last entry, if a further line could continue it.
    open: Option<Draft>,
}

struct Draft {
    first_line: usize,
    text: String,
    amends: bool,
}

impl Draft {
    fn push(&mut self, line: &str) {
        self.text.push('\n');
        self.text.push_str(line);
    }

    fn source(&self) -> Source {
        Source::new(&format!("{ENTRY_NAME} {}>", self.first_line), &self.text)
    }
}

impl Entries {
    pub(super) fn new(lines: Lines) -> Self {
        Self { lines, open: None }
    }

    /// Whether part of a paste or a script is still to be taken.
    pub(super) fn more_is_waiting(&self) -> bool {
        self.lines.arrived().any(|line| !is_blank(line))
    }

    /// The next entry, or `None` at the end of the input. `names` are those to complete.
    pub(super) fn next(&mut self, names: impl Fn() -> Vec<String>) -> Result<Option<Entry>> {
        loop {
            let line = match self.lines.next("gp2> ", &names)? {
                Line::Text(line) if !is_blank(&line) => line,
                Line::Text(_) | Line::Abandoned => continue,
                Line::End => return Ok(None),
            };
            let open = self.open.take().filter(|open| continues(&open.text, &line));
            if open.is_none() && line.trim_start().starts_with(':') {
                self.lines.remember(&line);
                return Ok(Some(Entry::Directive(line)));
            }
            let mut draft = self.begin(open, line);
            if self.complete(&mut draft, &names)? {
                return Ok(Some(self.finish(draft)));
            }
        }
    }

    fn begin(&self, open: Option<Draft>, line: String) -> Draft {
        let Some(mut draft) = open else {
            return Draft {
                first_line: self.lines.number(),
                text: line,
                amends: false,
            };
        };
        draft.push(&line);
        Draft {
            amends: true,
            ..draft
        }
    }

    /// Adds lines while the draft needs them. False if the user gave it up.
    fn complete(&mut self, draft: &mut Draft, names: impl Fn() -> Vec<String>) -> Result<bool> {
        while self.wants_more(&draft.text) {
            match self.lines.next("...> ", &names)? {
                // An unclosed bracket must not swallow the rest of a script.
                Line::Text(line) if directive::is_known(&line) => {
                    self.lines.put_back(line);
                    break;
                }
                Line::Text(line) => draft.push(&line),
                Line::Abandoned => {
                    self.lines.remember(&draft.text);
                    return Ok(false);
                }
                Line::End => break,
            }
        }
        Ok(true)
    }

    fn wants_more(&self, text: &str) -> bool {
        match editor::classify(text) {
            Kind::Incomplete => true,
            Kind::Declarations => {
                let next = self.lines.arrived().find(|line| !is_blank(line));
                next.is_some_and(|line| continues(text, line))
            }
            _ => false,
        }
    }

    fn finish(&mut self, draft: Draft) -> Entry {
        self.lines.remember(&draft.text);
        let source = draft.source();
        let entry = match editor::classify(&draft.text) {
            _ if draft.amends => Entry::Amendment(source),
            Kind::Commands => return Entry::Commands(source),
            Kind::Incomplete if editor::guess_kind(&draft.text).is_none() => {
                return Entry::Commands(source);
            }
            _ => Entry::Declarations(source),
        };
        self.open = Some(draft);
        entry
    }
}

/// Whether the source of this name was typed.
pub(super) fn is_entry(name: &str) -> bool {
    name.starts_with(ENTRY_NAME)
}

fn is_blank(line: &str) -> bool {
    matches!(editor::classify(line), Kind::Empty)
}

/// A colon also joins lists, so a line of a condition may start with one.
fn continues(text: &str, line: &str) -> bool {
    let is_directive = line
        .trim_start()
        .strip_prefix(':')
        .is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    !is_directive && editor::continues(text, line)
}
