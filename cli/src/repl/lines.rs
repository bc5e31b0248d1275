//! Lines of input, from a line editor or from a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Stdin};

use gp2_jit::Source;

use super::line_editor::{Line, LineEditor};
use crate::input::TOO_LONG;
use crate::problem::{Problem, Result};
use crate::terminal;

pub(super) struct Lines {
    reader: Reader,
    /// Lines that have arrived and not been taken: the rest of a paste, or of a script.
    arrived: VecDeque<String>,
    taken: usize,
}

enum Reader {
    Terminal(Box<LineEditor>),
    Pipe(BufReader<Stdin>),
}

impl Lines {
    pub(super) fn open() -> Result<Self> {
        let reader = if io::stdin().is_terminal() {
            Reader::Terminal(Box::new(LineEditor::open()?))
        } else {
            Reader::Pipe(BufReader::new(io::stdin()))
        };
        Ok(Self {
            reader,
            arrived: VecDeque::new(),
            taken: 0,
        })
    }

    pub(super) fn is_terminal(&self) -> bool {
        matches!(self.reader, Reader::Terminal(_))
    }

    /// Takes a line, waiting for one if need be. `names` are those to complete.
    pub(super) fn next(&mut self, prompt: &str, names: impl Fn() -> Vec<String>) -> Result<Line> {
        if self.arrived.is_empty() {
            let line = match &mut self.reader {
                Reader::Terminal(editor) => editor.read(prompt, names())?,
                Reader::Pipe(pipe) => read_pipe(pipe)?,
            };
            match line {
                Line::Text(text) => {
                    let lines = text.lines().flat_map(|line| line.split('\r'));
                    self.arrived.extend(lines.map(str::to_owned));
                }
                other => return Ok(other),
            }
        }
        self.taken += 1;
        Ok(Line::Text(self.arrived.pop_front().unwrap_or_default()))
    }

    pub(super) fn put_back(&mut self, line: String) {
        self.taken -= 1;
        self.arrived.push_front(line);
    }

    /// The lines that can be had without waiting.
    pub(super) fn arrived(&self) -> impl Iterator<Item = &str> {
        self.arrived.iter().map(String::as_str)
    }

    /// The number of the line last taken, counted from 1.
    pub(super) fn number(&self) -> usize {
        self.taken
    }

    /// Puts a whole entry into the history, if there is one.
    pub(super) fn remember(&mut self, entry: &str) {
        if let Reader::Terminal(editor) = &mut self.reader {
            editor.remember(entry);
        }
    }
}

/// Waits for one line, and takes with it all that have come too.
fn read_pipe(pipe: &mut BufReader<Stdin>) -> Result<Line> {
    let mut bytes = Vec::new();
    let mut bounded = pipe.take(TOO_LONG as u64);
    let mut read = bounded.read_until(b'\n', &mut bytes);
    // UTF-16 cannot be split into lines before it is decoded.
    if matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
        read = bounded.read_to_end(&mut bytes);
    }
    read.map_err(|error| Problem::unreadable("standard input".as_ref(), error))?;
    if bytes.len() == TOO_LONG {
        return Err(Problem::usage(
            "standard input has a line that is far too long",
        ));
    }
    if let Some(last) = pipe.buffer().iter().rposition(|&byte| byte == b'\n') {
        bytes.extend(&pipe.buffer()[..=last]);
        pipe.consume(last + 1);
    }
    if bytes.is_empty() {
        return Ok(Line::End);
    }
    let source = Source::decode("<stdin>", &bytes);
    terminal::show_diagnostics(source.warnings());
    Ok(Line::Text(source.text().to_owned()))
}
