//! Splits a table into rows and cells, passing over comments and empty rows.

use std::ops::Range;

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::python::leading_literal;
use crate::fault::Fault;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Separator {
    Comma,
    Semicolon,
    Tab,
    /// Any run of spaces and tabs.
    Blanks,
}

/// A row with at least one cell that is not empty. Cells are trimmed.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) cells: Vec<String>,
    pub(super) span: Range<usize>,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(super) fn filled_cells(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

pub(super) struct Rows<'a> {
    text: &'a str,
    offset: usize,
    /// With its delimiter. `None` if blanks separate the cells.
    csv: Option<(csv_core::Reader, char)>,
    has_begun: bool,
    /// The first comment among the rows that could be a row itself, such as `#tag,ann`.
    pub(super) doubtful_comment: Option<&'a str>,
}

/// The cells that a text starts with and their length, or else the offset of a quote left open.
type Split = Result<(Vec<String>, usize), usize>;

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, separator: Separator) -> Self {
        let delimiter = match separator {
            Separator::Comma => Some(b','),
            Separator::Semicolon => Some(b';'),
            Separator::Tab => Some(b'\t'),
            Separator::Blanks => None,
        };
        let csv = delimiter.map(|byte| (ReaderBuilder::new().delimiter(byte).build(), byte.into()));
        Rows {
            text,
            offset: 0,
            csv,
            has_begun: false,
            doubtful_comment: None,
        }
    }

    fn split(&mut self, rest: &'a str, line: &'a str) -> Split {
        let content = line.trim();
        if content.is_empty() || content.starts_with(['#', '%']) || content.starts_with("//") {
            let is_like_a_row = |&(_, delimiter): &(_, char)| {
                let first = content.split_once(delimiter).map(|(first, _)| first);
                first.is_some_and(|first| !first.contains(' '))
            };
            if self.has_begun && self.csv.as_ref().is_some_and(is_like_a_row) {
                self.doubtful_comment.get_or_insert(content);
            }
            return Ok((Vec::new(), line.len()));
        }
        match &mut self.csv {
            Some((csv, _)) => split_record(csv, rest),
            None => split_at_blanks(line),
        }
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Row, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (start, rest) = (self.offset, &self.text[self.offset..]);
            let line = rest.split_inclusive('\n').next()?;
            let (cells, length) = match self.split(rest, line) {
                Ok(split) => split,
                Err(quote) => {
                    self.offset = self.text.len();
                    return Some(Err(Fault::at(start + quote, "this quote is never closed")));
                }
            };
            self.offset += length;
            let span = start..self.offset;
            let row = Row { cells, span };
            if row.filled_cells() > 0 {
                self.has_begun = true;
                return Some(Ok(row));
            }
        }
    }
}

fn split_record(csv: &mut csv_core::Reader, text: &str) -> Split {
    let mut cells = Vec::new();
    let mut rest = text;
    loop {
        // A quote opens a cell after spaces too.
        rest = rest.trim_start_matches([' ', '\u{a0}']);
        let start = text.len() - rest.len();
        let literal = leading_literal(rest).unwrap_or_default();
        rest = &rest[literal.len()..];
        let (cell, length, is_last) = read_cell(csv, literal, rest).ok_or(start)?;
        let (raw, after) = rest.split_at(length);
        // An open quote that is "closed" by the one that opens a later cell has swallowed rows.
        if cell.contains('\n') && raw.matches('"').count() % 2 == 1 {
            return Err(start);
        }
        cells.push(cell);
        rest = after;
        if is_last {
            return Ok((cells, text.len() - rest.len()));
        }
    }
}

/// The cell that starts with `literal` and goes on in `text`, the bytes of `text` that it takes, and
/// whether it ends its row. `None` if a quote stays open.
fn read_cell(
    csv: &mut csv_core::Reader,
    literal: &str,
    text: &str,
) -> Option<(String, usize, bool)> {
    let (mut cell, mut buffer) = (Vec::from(literal), [0; 64]);
    if !literal.is_empty() {
        // The reader must know that the row has begun, or it would pass over its end.
        csv.read_field(b" ", &mut buffer);
    }
    let mut length = 0;
    loop {
        // A line end ends the last record too, unless it is inside quotes.
        let rest = &text.as_bytes()[length..];
        let input = if rest.is_empty() { b"\n" } else { rest };
        let (result, read, written) = csv.read_field(input, &mut buffer);
        length += read.min(rest.len());
        cell.extend_from_slice(&buffer[..written]);
        match result {
            ReadFieldResult::Field { record_end } => {
                let cell = String::from_utf8_lossy(&cell).trim().to_owned();
                return Some((cell, length, record_end));
            }
            _ if rest.is_empty() => return None,
            _ => {}
        }
    }
}

/// A cell in quotes may hold blanks, and so may a Python value. A lone `#` starts a comment.
fn split_at_blanks(line: &str) -> Split {
    let mut cells = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() && !rest.starts_with("# ") {
        let (cell, after) = match (rest.strip_prefix('"'), leading_literal(rest)) {
            (Some(quoted), _) => quoted.split_once('"').ok_or(line.len() - rest.len())?,
            (_, Some(literal)) => rest.split_at(literal.len()),
            _ => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
        };
        cells.push(cell.to_owned());
        rest = after.trim_start();
    }
    Ok((cells, line.len()))
}
