//! Gathers lines into entries.
//!
//! A rule is complete after its interface, yet a `where` may follow. Waiting to see would leave the
//! user without a reply, so the rule is entered at once, unless the next line is already there.
//! A line that turns out to continue it makes an [`Entry::Amendment`].

use gp2_formats::Format;
use gp2_jit::Source;
use gp2_jit::editor::{self, Entry as Kind};

use super::directive;
use super::line_editor::Line;
use super::lines::Lines;
use super::pasted::{self, Brackets};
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
    /// A graph, to be the host.
    Graph(Source, Format),
}

pub(super) struct Entries {
    lines: Lines,
    /// The last entry, if a further line could continue it.
    open: Option<PartialEntry>,
}

struct PartialEntry {
    first_line: usize,
    text: String,
    amends: bool,
}

impl PartialEntry {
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
    pub(super) fn next(
        &mut self,
        prompt: &str,
        names: impl Fn() -> Vec<String>,
    ) -> Result<Option<Entry>> {
        loop {
            let line = match self.lines.next(prompt, &names)? {
                Line::Text(line) if !is_blank(&line) => line,
                Line::Text(_) | Line::Abandoned => continue,
                Line::End => return Ok(None),
            };
            let open = self.open.take().filter(|open| continues(&open.text, &line));
            if open.is_none() && line.trim_start().starts_with(':') {
                self.lines.remember(&line);
                return Ok(Some(Entry::Directive(line)));
            }
            let graph = pasted::format(&line).filter(|_| open.is_none());
            let mut partial = self.begin(open, line);
            if let Some(format) = graph {
                let mut brackets = Brackets::of(format);
                if self.complete(&mut partial, &names, |_, text| brackets.are_open(text))? {
                    self.lines.remember(&partial.text);
                    return Ok(Some(Entry::Graph(partial.source(), format)));
                }
            } else if self.complete(&mut partial, &names, Self::wants_more)? {
                return Ok(Some(self.finish(partial)));
            }
        }
    }

    fn begin(&self, open: Option<PartialEntry>, line: String) -> PartialEntry {
        let Some(mut partial) = open else {
            return PartialEntry {
                first_line: self.lines.number(),
                text: line,
                amends: false,
            };
        };
        partial.push(&line);
        PartialEntry {
            amends: true,
            ..partial
        }
    }

    /// Adds lines while the entry needs them. False if the user gave it up.
    fn complete(
        &mut self,
        partial: &mut PartialEntry,
        names: impl Fn() -> Vec<String>,
        mut wants_more: impl FnMut(&Self, &str) -> bool,
    ) -> Result<bool> {
        while wants_more(self, &partial.text) {
            match self.lines.next("...> ", &names)? {
                // An unclosed bracket must not swallow the rest of a script.
                Line::Text(line) if directive::is_known(&line) => {
                    self.lines.put_back(line);
                    break;
                }
                Line::Text(line) => partial.push(&line),
                Line::Abandoned => {
                    self.lines.remember(&partial.text);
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

    fn finish(&mut self, partial: PartialEntry) -> Entry {
        self.lines.remember(&partial.text);
        let source = partial.source();
        let entry = match editor::classify(&partial.text) {
            _ if partial.amends => Entry::Amendment(source),
            Kind::Commands => return Entry::Commands(source),
            Kind::Incomplete if editor::guess_kind(&partial.text).is_none() => {
                return Entry::Commands(source);
            }
            _ => Entry::Declarations(source),
        };
        self.open = Some(partial);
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
