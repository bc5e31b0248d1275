//! Finds where a table's data starts, and the names of its columns.

use super::names;
use super::rows::{Row, Rows};
use super::sample::{Sample, column, is_column_of, is_distinct};
use crate::fault::excerpt;
use crate::notes::{Loss, Notes};
use crate::number::{self, looks_like_number};

/// The most rows that titles and a header can take together.
pub(super) const MOST_ROWS: usize = 6;

/// The rows above the data.
#[derive(Default)]
pub(super) struct Heading<'a> {
    pub(super) length: usize,
    /// The row that names the columns: the last of the heading, or a comment.
    pub(super) header: Option<Row<'a>>,
    /// Whether only the look of the data showed that to be a header.
    pub(super) is_guess: bool,
    /// The name of each column of the data, as it is written.
    pub(super) titles: Vec<String>,
    /// The same, as [`names::plain`] leaves it.
    pub(super) names: Vec<String>,
}

impl<'a> Heading<'a> {
    /// Looks for a header that `is_known` by its names, also in the last comment above the rows.
    pub(super) fn known(sample: &Sample<'a>, is_known: impl Fn(&Row) -> bool) -> Option<Self> {
        if let Some(index) = sample.rows.iter().take(MOST_ROWS).position(&is_known) {
            return Some(Self::ending_in_header(sample, index + 1, false));
        }
        let comment = Rows::new(sample.comments().next_back()?, sample.separator);
        let header = comment.until_fault().next().filter(is_known)?;
        // A comment that is a sentence has other words than the names of the columns.
        (header.width() == sample.rows.first()?.width()).then(|| Self::new(0, header, false))
    }

    /// Tells a header of unusual names from the data below it, or finds that there is none.
    pub(super) fn guess(sample: &Sample<'a>) -> Self {
        let rows = &sample.rows[..];
        let titles = rows.iter().take_while(|row| row.filled_cells() < 2).count();
        let mut candidates = (0..rows.len().min(MOST_ROWS)).filter(|&index| {
            let (above, row, below) = (&rows[..index], &rows[index], &rows[index + 1..]);
            let is_narrower = |title: &Row| title.filled_cells() < row.filled_cells();
            let is_first_full = index == titles
                || above.iter().all(is_narrower) && !starts_with_numbers(&rows[titles.min(index)]);
            row.filled_cells() >= 2
                && !below.is_empty()
                && (is_first_full && (heads_an_index(row, below) || differs_from(row, below))
                    || is_last_above_numbers(&rows[..=index], below))
        });
        match candidates.next() {
            Some(index) => Self::ending_in_header(sample, index + 1, true),
            None if titles < rows.len().min(MOST_ROWS) => Self::without_header(titles),
            None => Self::default(),
        }
    }

    pub(super) fn without_header(length: usize) -> Self {
        Self {
            length,
            ..Self::default()
        }
    }

    pub(super) fn ending_in_header(sample: &Sample<'a>, length: usize, is_guess: bool) -> Self {
        let mut heading = Self::new(length, sample.rows[length - 1].clone(), is_guess);
        if has_row_names(&sample.rows[length - 1], &sample.rows[length..]) {
            heading.titles.insert(0, String::new());
            heading.names.insert(0, String::new());
        }
        heading
    }

    fn new(length: usize, header: Row<'a>, is_guess: bool) -> Self {
        Self {
            length,
            is_guess,
            titles: header.cells.iter().map(|cell| cell.to_string()).collect(),
            names: plain_names(&header),
            header: Some(header),
        }
    }

    /// Tells of a title that might have been meant as data.
    pub(super) fn note_titles(&self, sample: &Sample, notes: &mut Notes) {
        let has_header = self.header.is_some();
        let titles = &sample.rows[..self.length.saturating_sub(has_header.into())];
        if let Some(row) = titles
            .iter()
            .find(|row| !has_header || row.filled_cells() >= 2)
        {
            notes.note_example(Loss::Title, || excerpt(row.text.trim()));
        }
    }

    /// A column as messages call it.
    pub(super) fn describe(&self, column: usize) -> String {
        match self.titles.get(column).filter(|title| !title.is_empty()) {
            Some(title) => format!("column {} ({})", column + 1, excerpt(title)),
            None => format!("column {}", column + 1),
        }
    }

    /// Whether a row is the header again, as in files that were joined end to end.
    #[inline]
    pub(super) fn is_repeated_by(&self, row: &Row) -> bool {
        let header = self.header.as_ref();
        header.is_some_and(|header| header.text == row.text && !starts_with_numbers(row))
    }
}

pub(super) fn plain_names(row: &Row) -> Vec<String> {
    row.cells.iter().map(|cell| names::plain(cell)).collect()
}

/// Whether another row starts with one of this row's first two cells, which are nodes if so.
pub(super) fn shares_a_node(row: &Row, rows: &[Row]) -> bool {
    let others =
        (rows.iter()).filter(|other| other.cells != row.cells && other.filled_cells() >= 2);
    let mut ids = others.flat_map(|other| [other.cell(0), other.cell(1)]);
    ids.any(|id| !id.is_empty() && (id == row.cell(0) || id == row.cell(1)))
}

fn starts_with_numbers(row: &Row) -> bool {
    looks_like_number(row.cell(0)) && looks_like_number(row.cell(1))
}

/// Whether the edges below are between numbers, and no row of the heading is one.
fn is_last_above_numbers(heading: &[Row], below: &[Row]) -> bool {
    let mut edges = below.iter().filter(|row| row.filled_cells() >= 2);
    starts_with_numbers(&below[0])
        && edges.all(starts_with_numbers)
        && !(heading.iter()).any(|row| starts_with_numbers(row) || shares_a_node(row, below))
}

/// Whether the first cell is the empty name of an index, as pandas and R write it.
fn heads_an_index(row: &Row, below: &[Row]) -> bool {
    names::is_unnamed(&row.cell(0).to_lowercase()) && column(below, 0).count() == below.len()
}

/// Whether a row is words of another kind than the cells below them.
fn differs_from(row: &Row, below: &[Row]) -> bool {
    let is_figure = |cell: &str| {
        looks_like_number(cell) || cell.starts_with(|first: char| first.is_ascii_digit())
    };
    if row.cells.iter().any(|cell| is_figure(cell)) || shares_a_node(row, below) {
        return false;
    }
    let names = plain_names(row);
    let is_above_figures =
        |index| !row.cell(index).is_empty() && is_column_of(below, index, is_figure);
    let are_twins = names::twins(&names).is_some_and(|(ends, stem)| {
        let mut cells = ends.into_iter().flat_map(|end| column(below, end));
        !cells.any(|cell| names::plain(cell).starts_with(stem))
    });
    (0..row.width()).any(is_above_figures)
        || are_twins
        || names
            .iter()
            .filter(|name| names::is_kind_of_node(name))
            .count()
            >= 2
        || has_row_names(row, below)
}

/// Whether each row starts with a name that the header has no cell for, as R's `write.table` does.
fn has_row_names(header: &Row, below: &[Row]) -> bool {
    let numbers: Option<Vec<_>> = column(below, 0).map(number::plain).collect();
    let counts_up = numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b));
    let is_quoted = |row: &Row| row.text.trim_start().starts_with('"');
    let is_wider = |row: &Row| row.width() == header.width() + 1 && !row.text.ends_with('}');
    !below.is_empty()
        && below.iter().all(is_wider)
        && (counts_up || is_quoted(header) && below.iter().all(is_quoted) && is_distinct(below, 0))
}
