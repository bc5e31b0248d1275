//! The first rows of a table, from which its layout is worked out.

use super::heading::Heading;
use super::rows::{Row, Rows};
use super::separator::Separator;
use crate::fault::{Fault, excerpt};

const MOST_ROWS: usize = 50;

pub(crate) struct Sample<'a> {
    pub(super) text: &'a str,
    pub(super) separator: Separator,
    pub(super) rows: Vec<Row<'a>>,
    /// It is empty until one is found.
    pub(super) heading: Heading<'a>,
}

impl<'a> Sample<'a> {
    pub(super) fn split(text: &'a str, separator: Separator) -> Self {
        let rows = Rows::new(text, separator).until_fault();
        Self {
            text,
            separator,
            rows: rows.take(MOST_ROWS).collect(),
            heading: Heading::default(),
        }
    }

    /// Whether the table has no more rows than these.
    pub(super) fn is_whole(&self) -> bool {
        self.rows.len() < MOST_ROWS
    }

    /// All the rows of the table but the first so many, which must be in the sample.
    pub(super) fn rows_after(&self, count: usize) -> Rows<'a> {
        let mut rows = Rows::new(self.text, self.separator);
        (0..count).for_each(|_| _ = rows.read(&mut Row::default()));
        rows
    }

    /// The comments above the first row, without the signs that start them.
    pub(super) fn comments(&self) -> impl DoubleEndedIterator<Item = &'a str> {
        let end = self.rows.first().map_or(0, |row| row.start);
        let lines = self.text[..end].lines().map(str::trim);
        let comments = lines.filter(|line| line.starts_with(['#', '%', '/']));
        comments.map(|line| line.trim_start_matches(['#', '%', '/', ' ']))
    }

    /// The rows below the heading.
    pub(super) fn data(&self) -> &[Row<'a>] {
        &self.rows[self.heading.length..]
    }

    pub(super) fn width(&self) -> usize {
        let widths = self.data().iter().map(Row::width);
        widths.fold(self.heading.titles.len(), usize::max)
    }

    pub(super) fn title(&self, column: usize) -> &str {
        self.heading.titles.get(column).map_or("", String::as_str)
    }

    pub(super) fn name(&self, column: usize) -> &str {
        self.heading.names.get(column).map_or("", String::as_str)
    }

    /// A column as messages call it.
    pub(super) fn describe(&self, column: usize) -> String {
        match self.title(column) {
            "" => format!("column {}", column + 1),
            title => format!("column {} ({})", column + 1, excerpt(title)),
        }
    }

    /// A fault at the header, or else at the first row.
    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        let above = self
            .heading
            .header
            .as_ref()
            .filter(|_| self.heading.length > 0);
        let row = above.or(self.data().first());
        Fault::new(row.map_or(0..0, Row::span), message)
    }
}

/// The cells of one column that are not empty.
pub(super) fn column<'r>(rows: &'r [Row], index: usize) -> impl Iterator<Item = &'r str> + Clone {
    let cells = rows.iter().map(move |row| row.cell(index));
    cells.filter(|cell| !cell.is_empty())
}

/// Whether there are cells in a column, and all pass a test.
pub(super) fn is_column_of(rows: &[Row], index: usize, test: impl Fn(&str) -> bool) -> bool {
    column(rows, index).next().is_some() && column(rows, index).all(test)
}

/// Whether two columns have a value in common.
pub(super) fn overlap(rows: &[Row], one: usize, other: usize) -> bool {
    column(rows, one).any(|cell| column(rows, other).any(|it| it == cell))
}

/// Whether no value comes twice in a column.
pub(super) fn is_distinct(rows: &[Row], index: usize) -> bool {
    let mut cells = column(rows, index).enumerate();
    cells.all(|(place, cell)| column(rows, index).take(place).all(|it| it != cell))
}

/// How many rows at the top have a single cell, as a title does.
pub(super) fn count_titles(rows: &[Row]) -> usize {
    rows.iter().take_while(|row| row.filled_cells() < 2).count()
}
