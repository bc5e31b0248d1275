//! A trace as JSON Lines: one object for each step, written as soon as the step is taken.

use std::collections::HashMap;
use std::fmt::{self, Write as _};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};

use gp2_graph::internal::match_of;
use gp2_jit::{Atom, Mark, Source, TraceEvent, TraceItem, TraceShape, TraceStep};
use serde_json::Value;

use crate::output::Destination;
use crate::output::form::WriteError;
use crate::problem::{Problem, Result, cause};
use crate::system;

/// Unlike a result, the file is written in place, so that it can be read while the run goes on and
/// keeps its steps however that ends.
pub(super) struct Lines<'a> {
    destination: &'a Destination,
    /// It is opened at the first step, so that a run that cannot start leaves it as it was.
    file: Option<Box<dyn Write + Send>>,
    /// The offsets at which the lines of the program end.
    line_ends: Vec<usize>,
    count: usize,
    text: String,
}

impl<'a> Lines<'a> {
    pub(super) fn new(destination: &'a Destination, source: &Source) -> Self {
        Self {
            destination,
            file: None,
            line_ends: source.text().match_indices('\n').map(|it| it.0).collect(),
            count: 0,
            text: String::new(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    pub(super) fn add(&mut self, step: &TraceStep) -> Result<()> {
        self.count += 1;
        let line = 1 + self.line_ends.partition_point(|&end| end < step.span.start);
        let (out, items) = (&mut self.text, step.items());
        (Object { out, items }.step(step, self.count, line)).expect("a string takes any text");
        self.flush()
    }

    /// Ends the trace. A file is then written again with these ids, which a stream cannot be.
    pub(super) fn finish(mut self, ids_in_result: &HashMap<String, String>) -> Result<()> {
        self.flush()?;
        let (destination, path) = (self.destination, self.destination.path());
        drop(self);
        if ids_in_result.is_empty() || !destination.replaces(path) {
            return Ok(());
        }
        destination.write(|out| {
            let copy = || {
                let mut out = BufWriter::new(out);
                for line in BufReader::new(File::open(path)?).lines() {
                    write_renamed(&line?, ids_in_result, &mut out)?;
                }
                out.flush()
            };
            copy().map_err(WriteError::Io)
        })
    }

    fn flush(&mut self) -> Result<()> {
        let written = self.write();
        self.text.clear();
        written.map_err(|error| match system::is_closed_pipe(&error) {
            true => Problem::ClosedPipe,
            false => Problem::limit(format!(
                "cannot write to {}: {}",
                self.destination.path().display(),
                cause(&error)
            )),
        })
    }

    fn write(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            unopened => unopened.insert(self.destination.open_in_place()?),
        };
        file.write_all(self.text.as_bytes())
    }
}

/// Writes a line again, with other ids for some nodes. From `match` on, a string behind a colon is an id
/// or a mark: those of labels stand in lists, and have their own quotes escaped.
fn write_renamed(
    line: &str,
    ids: &HashMap<String, String>,
    out: &mut impl Write,
) -> io::Result<()> {
    let (head, rest) = line.split_at(line.find(r#""match":"#).unwrap_or(0));
    out.write_all(head.as_bytes())?;
    for piece in rest.split_inclusive(r#":""#) {
        let (value, after) = piece.split_at(piece.find('"').unwrap_or(0));
        out.write_all(ids.get(value).map_or(value, String::as_str).as_bytes())?;
        out.write_all(after.as_bytes())?;
    }
    out.write_all(b"\n")
}

/// Writes the object of one step. A tree of values would take several times as long.
struct Object<'a> {
    out: &'a mut String,
    items: HashMap<usize, &'a TraceItem>,
}

impl Object<'_> {
    fn step(&mut self, step: &TraceStep, number: usize, line: usize) -> fmt::Result {
        let (event, rule) = (step.event.name(), Value::from(step.event.rule()));
        let TraceStep {
            applications,
            drawn,
            ..
        } = step;
        write!(
            self.out,
            r#"{{"step":{number},"event":"{event}","rule":{rule},"line":{line},"#
        )?;
        write!(
            self.out,
            r#""applications":{applications},"drawn":{drawn},"#
        )?;
        if let TraceEvent::Undone = step.event {
            write!(
                self.out,
                r#""returns_to":{},"#,
                Value::from(step.returns_to)
            )?;
        }
        self.out.push_str(r#""match":"#);
        self.found(&step.event)?;
        self.out.push_str(r#","changes":["#);
        self.each(&step.changes, |this, (before, after)| {
            this.change(before.as_ref(), after.as_ref())
        })?;
        self.out.write_str("]}\n")
    }

    /// The names in a rule and the ids of nodes need no escapes.
    fn found(&mut self, event: &TraceEvent) -> fmt::Result {
        let Some((nodes, edges, variables)) = match_of(event) else {
            return self.out.write_str("null");
        };
        self.out.push_str(r#"{"nodes":{"#);
        self.each(nodes, |this, (name, key)| {
            write!(this.out, r#""{name}":"#)?;
            this.id(*key)
        })?;
        self.out.push_str(r#"},"edges":{"#);
        self.each(edges, |this, (name, key)| {
            write!(this.out, r#""{name}":{{"#)?;
            this.identity(this.items[key])?;
            this.out.write_char('}')
        })?;
        self.out.push_str(r#"},"variables":{"#);
        self.each(variables, |this, (name, list)| {
            write!(this.out, r#""{name}":"#)?;
            this.list(list)
        })?;
        self.out.write_str("}}")
    }

    fn change(&mut self, before: Option<&TraceItem>, after: Option<&TraceItem>) -> fmt::Result {
        self.out.push('{');
        before
            .or(after)
            .map_or(Ok(()), |item| self.identity(item))?;
        for (name, item) in [("before", before), ("after", after)] {
            write!(self.out, r#","{name}":"#)?;
            match item {
                Some(item) => self.state(item)?,
                None => self.out.push_str("null"),
            }
        }
        self.out.write_char('}')
    }

    fn identity(&mut self, item: &TraceItem) -> fmt::Result {
        match &item.shape {
            TraceShape::Node { id, .. } => write!(self.out, r#""node":"{id}""#),
            TraceShape::Edge { source, target } => {
                write!(self.out, r#""edge":{},"source":"#, item.key)?;
                self.id(*source)?;
                self.out.push_str(r#","target":"#);
                self.id(*target)
            }
        }
    }

    fn id(&mut self, key: usize) -> fmt::Result {
        match &self.items[&key].shape {
            TraceShape::Node { id, .. } => write!(self.out, r#""{id}""#),
            TraceShape::Edge { .. } => unreachable!("only a node has an id"),
        }
    }

    fn state(&mut self, item: &TraceItem) -> fmt::Result {
        self.out.push_str(r#"{"label":"#);
        self.list(&item.label.list)?;
        match item.label.mark {
            Mark::Unmarked => self.out.push_str(r#","mark":null"#),
            mark => write!(self.out, r#","mark":"{mark}""#)?,
        }
        if let TraceShape::Node { root, .. } = item.shape {
            write!(self.out, r#","root":{root}"#)?;
        }
        self.out.write_char('}')
    }

    fn list(&mut self, list: &[Atom]) -> fmt::Result {
        self.out.push('[');
        self.each(list, |this, atom| match atom {
            Atom::Int(value) => write!(this.out, "{value}"),
            Atom::String(text) => write!(this.out, "{}", Value::from(text.as_str())),
        })?;
        self.out.write_char(']')
    }

    /// Writes some things with commas between them.
    fn each<T>(
        &mut self,
        things: &[T],
        write: impl Fn(&mut Self, &T) -> fmt::Result,
    ) -> fmt::Result {
        for (position, thing) in things.iter().enumerate() {
            if position > 0 {
                self.out.push(',');
            }
            write(self, thing)?;
        }
        Ok(())
    }
}
