//! Splits a table into rows and cells, passing over comments and empty rows.

use std::borrow::Cow;
use std::ops::Range;

use super::formula;
use super::python::leading_literal;
use super::separator::Separator;
use crate::fault::{Fault, excerpt};
use crate::lines::first_word;
use crate::number::{is_digits, looks_like_number};

/// A row with at least one cell that is not empty. Cells are trimmed, and the last is not empty.
#[derive(Clone, Default)]
pub(super) struct Row<'a> {
    pub(super) cells: Vec<Cow<'a, str>>,
    /// How many cells it has, with the empty ones at its end.
    pub(super) written: usize,
    /// The cells that have space at their ends within their quotes, with that space.
    padded: Vec<(usize, Cow<'a, str>)>,
    /// As it is in the file.
    pub(super) text: &'a str,
    pub(super) start: usize,
}

impl Row<'_> {
    #[inline]
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// A cell with any space that it has within its quotes.
    #[inline]
    pub(super) fn exact_cell(&self, column: usize) -> &str {
        let place = self.padded.binary_search_by_key(&column, |(at, _)| *at);
        place.map_or(self.cell(column), |place| &self.padded[place].1)
    }

    /// The cells in which a plain edge has its ends.
    pub(super) fn ends(&self) -> [&str; 2] {
        [self.cell(0), self.cell(1)]
    }

    pub(super) fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| looks_like_number(cell))
    }

    /// The row as messages show it.
    pub(super) fn quote(&self) -> String {
        excerpt(self.text.trim())
    }

    pub(super) fn width(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn filled_cells(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub(super) fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.span(), message)
    }
}

#[derive(Default)]
pub(super) struct Rows<'a> {
    text: &'a str,
    /// Where the next line starts.
    pub(super) offset: usize,
    /// `None` if blanks separate the cells.
    delimiter: Option<u8>,
    has_begun: bool,
    /// The sign of a comment that has turned out to start ids here.
    id_sign: Option<&'static str>,
    /// The first comment among the rows that could be a row itself, such as `#tag,ann`.
    pub(super) doubtful_comment: Option<&'a str>,
}

/// The length of a row, or else the offset in it of a quote left open.
type Split = Result<usize, usize>;

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, separator: Separator) -> Self {
        Rows {
            text,
            delimiter: separator.0,
            ..Self::default()
        }
    }

    /// Reads the next row into `row`, whose memory it reuses. Returns whether there was one.
    #[inline]
    pub(super) fn read(&mut self, row: &mut Row<'a>) -> Result<bool, Fault> {
        while self.offset < self.text.len() {
            let (start, rest) = (self.offset, &self.text[self.offset..]);
            row.cells.clear();
            row.padded.clear();
            let is_skipped = is_comment(rest) && !self.starts_with_id(first_line(rest));
            let split = match self.delimiter {
                _ if is_skipped => Ok(self.comment(rest)),
                Some(delimiter) => split_record(rest, delimiter, row),
                None => split_at_blanks(first_line(rest), &mut row.cells),
            };
            let length =
                split.map_err(|quote| Fault::at(start + quote, "this quote is never closed"))?;
            self.offset = self.text.len().min(start + length + 1);
            row.written = row.cells.len();
            while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if !row.cells.is_empty() {
                (row.text, row.start, self.has_begun) = (&rest[..length], start, true);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The rows that are left, up to any fault.
    pub(super) fn until_fault(mut self) -> impl Iterator<Item = Row<'a>> {
        std::iter::from_fn(move || {
            let mut row = Row::default();
            self.read(&mut row).ok()?.then_some(row)
        })
    }

    /// How many lines are left that are neither blank nor comments.
    pub(super) fn count_lines(&self) -> usize {
        let is_blank = |c: char| c.is_whitespace() || self.delimiter.map(char::from) == Some(c);
        let lines = self.text[self.offset..].split('\n');
        let is_row = |line: &&str| !line.chars().all(is_blank) && !is_comment(line);
        lines.filter(is_row).count()
    }

    /// Whether the sign that starts a line belongs to an id, such as LLVM's `%1` or Bazel's `//lib`.
    /// The target shows that by having the same sign. In CSV, only `#` is usual for a row that is
    /// switched off.
    fn starts_with_id(&mut self, line: &str) -> bool {
        let sign_of = |cell: &str| {
            let is_name =
                |rest: &str| rest.starts_with(char::is_alphanumeric) && !rest.contains(' ');
            (["#", "%", "//"].into_iter()).find(|sign| cell.strip_prefix(sign).is_some_and(is_name))
        };
        let delimiter = self.delimiter.map(char::from);
        let cells = line.split(|it: char| delimiter.map_or(it.is_whitespace(), |own| it == own));
        let mut cells = cells.map(str::trim).filter(|it| !it.is_empty());
        let (Some(sign), Some(second)) = (cells.next().and_then(sign_of), cells.next()) else {
            return false;
        };
        let is_id = match (sign, self.delimiter) {
            // As in `#nodes #edges`.
            ("#", None) if !self.has_begun => false,
            _ if [self.id_sign, sign_of(second)].contains(&Some(sign)) => true,
            ("#", _) | (_, None) => false,
            _ => self.has_begun && !is_digits(second),
        };
        self.id_sign = is_id.then_some(sign).or(self.id_sign);
        is_id
    }

    fn comment(&mut self, rest: &'a str) -> usize {
        let line = first_line(rest);
        let first_cell = (self.delimiter).and_then(|byte| line.trim().split_once(char::from(byte)));
        if self.has_begun && first_cell.is_some_and(|(first, _)| !first.contains(' ')) {
            self.doubtful_comment.get_or_insert(line.trim());
        }
        line.len()
    }
}

#[inline]
fn is_comment(text: &str) -> bool {
    let text = text.trim_start_matches([' ', '\t', '\u{a0}']);
    matches!(text.as_bytes(), [b'#' | b'%', ..] | [b'/', b'/', ..])
}

#[inline]
fn first_line(text: &str) -> &str {
    &text[..memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len())]
}

#[inline]
fn split_record<'a>(text: &'a str, delimiter: u8, row: &mut Row<'a>) -> Split {
    let mut rest = text;
    loop {
        // A quote opens a cell after spaces too.
        let is_layout = |c: char| c.is_whitespace() && c != '\n' && c != char::from(delimiter);
        rest = rest.trim_start_matches(is_layout);
        let start = text.len() - rest.len();
        // Within this much, a delimiter does not end the cell.
        let whole = match rest.as_bytes().first() {
            Some(b'"') => quoted_length(rest).ok_or(start)?,
            Some(b'(' | b'{') => leading_literal(rest).map_or(0, str::len),
            _ => 0,
        };
        let goes_on = |byte: &&u8| **byte != delimiter && **byte != b'\n';
        let length = whole + rest.as_bytes()[whole..].iter().take_while(goes_on).count();
        let raw = rest[..length].trim_end();
        let cell = formula::restored(match raw.starts_with('"') {
            // An open quote that is "closed" by the one that opens a later cell has swallowed rows.
            true if raw.len() > whole && raw.contains('\n') => return Err(start),
            true => unquote(&raw[1..whole - 1], &raw[whole..]),
            false => raw.into(),
        });
        if whole > 0 && cell.trim().len() < cell.len() {
            row.cells.push(cell.trim().to_owned().into());
            row.padded.push((row.cells.len() - 1, cell));
        } else {
            row.cells.push(cell);
        }
        if rest.as_bytes().get(length) != Some(&delimiter) {
            return Ok(start + length);
        }
        rest = &rest[length + 1..];
    }
}

/// The length of the quoted text that `text` starts with, in which `""` is a quote.
#[inline]
fn quoted_length(text: &str) -> Option<usize> {
    let mut length = 0;
    while text[length..].starts_with('"') {
        length += 2 + text[length + 1..].bytes().position(|byte| byte == b'"')?;
    }
    Some(length)
}

#[inline]
fn unquote<'a>(inside: &'a str, after: &str) -> Cow<'a, str> {
    match after.is_empty() && !inside.bytes().any(|byte| byte == b'"') {
        true => inside.into(),
        false => (inside.replace("\"\"", "\"") + after).into(),
    }
}

/// A cell in quotes may hold blanks, and so may a Python value. A lone `#` starts a comment.
#[inline]
fn split_at_blanks<'a>(line: &'a str, cells: &mut Vec<Cow<'a, str>>) -> Split {
    let mut rest = line.trim_start();
    while !rest.is_empty() && !rest.starts_with("# ") {
        let (cell, after) = if rest.starts_with('"') {
            let length = quoted_length(rest).ok_or(line.len() - rest.len())?;
            (unquote(rest[1..length - 1].trim(), ""), &rest[length..])
        } else {
            let literal = leading_literal(rest).map(|literal| rest.split_at(literal.len()));
            let (cell, after) = literal.unwrap_or_else(|| first_word(rest));
            (cell.into(), after)
        };
        cells.push(cell);
        rest = after.trim_start();
    }
    Ok(line.len())
}
