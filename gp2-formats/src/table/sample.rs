//! The first rows of a table, from which its layout is worked out.

use super::rows::{Row, Rows};
use super::separator::Separator;

const MOST_ROWS: usize = 50;

pub(super) struct Sample<'a> {
    text: &'a str,
    pub(super) separator: Separator,
    pub(super) rows: Vec<Row<'a>>,
}

impl<'a> Sample<'a> {
    pub(super) fn split(text: &'a str, separator: Separator) -> Self {
        let rows = Rows::new(text, separator)
            .until_fault()
            .take(MOST_ROWS)
            .collect();
        Self {
            text,
            separator,
            rows,
        }
    }

    /// Whether the table has no more rows than these.
    pub(super) fn is_whole(&self) -> bool {
        self.rows.len() < MOST_ROWS
    }

    /// The text up to the end of these rows.
    pub(super) fn start(&self) -> &'a str {
        &self.text[..self.rows.last().map_or(0, |row| row.span().end)]
    }

    /// All the rows of the table.
    pub(super) fn all_rows(&self) -> Rows<'a> {
        Rows::new(self.text, self.separator)
    }

    /// The comments above the first row, without the signs that start them.
    pub(super) fn comments(&self) -> impl DoubleEndedIterator<Item = &'a str> {
        let end = self.rows.first().map_or(0, |row| row.span().start);
        let lines = self.text[..end].lines().map(str::trim);
        let comments = lines.filter(|line| line.starts_with(['#', '%', '/']));
        comments.map(|line| line.trim_start_matches(['#', '%', '/', ' ']))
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
