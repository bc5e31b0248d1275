//! The first rows of a table, from which its layout is worked out.

use super::python::leading_literal;
use super::rows::{Row, Rows, Separator};
use crate::number::looks_like_number;

const MOST_ROWS: usize = 50;

pub(super) struct Sample<'a> {
    text: &'a str,
    pub(super) separator: Separator,
    pub(super) rows: Vec<Row<'a>>,
}

impl<'a> Sample<'a> {
    /// Splits the rows at the separator that makes the most of them edges. `expected` is the one
    /// that the file's name promises.
    pub(super) fn of(text: &'a str, expected: Separator) -> Self {
        use Separator::{Bar, Blanks, Comma, Semicolon, Tab};
        let others = [Blanks, Bar, Comma, Semicolon, Tab].into_iter();
        let others = others.map(|separator| Self::split(text, separator));
        // Among equals the last wins.
        let best = others
            .chain([Self::split(text, expected)])
            .max_by_key(|sample| sample.fit(expected));
        best.unwrap_or_else(|| Self::split(text, expected))
    }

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

    /// How many rows are split well, and whether a separator that stands out splits them all.
    fn fit(&self, expected: Separator) -> (usize, bool) {
        let is_split = |row: &&Row| row.filled_cells() >= 2;
        let titles = self.rows.iter().take_while(|row| !is_split(row)).count();
        let rest = &self.rows[titles..];
        let clean = (rest.iter().filter(is_split)).filter(|row| !self.shows_other_separator(row));
        let clean = clean.filter(|row| expected != Separator::Blanks || !self.splits_a_label(row));
        let clean = clean.count();
        // Blanks would split a title too, which must not count for them.
        if self.separator != Separator::Blanks && clean == rest.len() && clean > titles {
            return (self.rows.len(), true);
        }
        (clean, false)
    }

    /// Whether the first cells look as if the row should have been split in another way.
    fn shows_other_separator(&self, row: &Row) -> bool {
        let first = row.cell(0);
        let mut words = first.split_whitespace();
        let starts_with_two_numbers = (0..2).all(|_| words.next().is_some_and(looks_like_number));
        starts_with_two_numbers
            || first.contains([';', '\t', '{'])
            || first.contains(" \"")
            || leading_literal(first).is_some_and(|literal| literal != first)
            || self.separator == Separator::Blanks && first.contains(',') && !first.ends_with(')')
            || self.separator == Separator::Bar && first.contains(',')
    }

    /// Whether a row is like `a b 1,5`, and was split at the comma.
    fn splits_a_label(&self, row: &Row) -> bool {
        let third_word = row.cell(0).split_whitespace().nth(2);
        self.separator == Separator::Comma && third_word.is_some_and(looks_like_number)
    }

    /// Whether the table has no more rows than these.
    pub(super) fn is_whole(&self) -> bool {
        self.rows.len() < MOST_ROWS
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
