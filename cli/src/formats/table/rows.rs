//! Splits a table into rows and cells, passing over comments and empty rows.

use std::ops::Range;

use csv_core::{ReadFieldResult, ReaderBuilder};

use crate::formats::input::Fault;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) enum Separator {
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
    /// `None` if blanks separate the cells.
    csv: Option<csv_core::Reader>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, separator: Separator) -> Self {
        let delimiter = match separator {
            Separator::Comma => Some(b','),
            Separator::Semicolon => Some(b';'),
            Separator::Tab => Some(b'\t'),
            Separator::Blanks => None,
        };
        let csv = delimiter.map(|byte| ReaderBuilder::new().delimiter(byte).build());
        Rows {
            text,
            offset: 0,
            csv,
        }
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Row, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (start, rest) = (self.offset, &self.text[self.offset..]);
            let line = rest.split_inclusive('\n').next()?;
            let split = match &mut self.csv {
                _ if is_blank_or_comment(line) => Some((Vec::new(), line.len())),
                Some(csv) => split_record(csv, rest),
                None => split_at_blanks(line).map(|cells| (cells, line.len())),
            };
            let Some((cells, length)) = split else {
                self.offset = self.text.len();
                let quote = start + line.rfind('"').unwrap_or(0);
                return Some(Err(Fault::at(quote, "this quote is never closed")));
            };
            self.offset += length;
            let span = start..self.offset;
            let row = Row { cells, span };
            if row.filled_cells() > 0 {
                return Some(Ok(row));
            }
        }
    }
}

fn is_blank_or_comment(line: &str) -> bool {
    let line = line.trim_start();
    line.is_empty() || line.starts_with(['#', '%']) || line.starts_with("//")
}

/// The cells of the record that `text` starts with and its length, or `None` if a quote stays open.
fn split_record(csv: &mut csv_core::Reader, text: &str) -> Option<(Vec<String>, usize)> {
    let (mut cells, mut cell, mut buffer) = (Vec::new(), Vec::new(), [0; 256]);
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
                cells.push(String::from_utf8_lossy(&cell).trim().to_owned());
                cell.clear();
                if record_end {
                    return Some((cells, length));
                }
            }
            _ if rest.is_empty() => return None,
            _ => {}
        }
    }
}

/// A cell in quotes may hold blanks, and so may the Python dictionary that NetworkX ends a line with.
fn split_at_blanks(line: &str) -> Option<Vec<String>> {
    let mut cells = Vec::new();
    let mut rest = line.trim();
    while !rest.is_empty() {
        let (cell, after) = match rest.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"')?,
            None if rest.starts_with('{') && rest.ends_with('}') => (rest, ""),
            None => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
        };
        cells.push(cell.to_owned());
        rest = after.trim_start();
    }
    Some(cells)
}
