//! Finds where a table's data starts, and the names of its columns.

use super::names;
use super::rows::{Row, Rows};
use super::sample::{Sample, column, count_titles, is_column_of, is_distinct};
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
        let rows = &sample.rows;
        if let Some(index) = rows.iter().take(MOST_ROWS).position(&is_known) {
            return Some(Self::ending_at(rows, index, false));
        }
        let comment = Rows::new(sample.comments().next_back()?, sample.separator);
        let header = comment.until_fault().next().filter(is_known)?;
        // A comment that is a sentence has other words than the names of the columns.
        (header.width() == rows.first()?.width()).then(|| Self::new(0, header, &[], false))
    }

    /// Tells a header of unusual names from the data below it, or finds that there is none.
    pub(super) fn guess(rows: &[Row<'a>]) -> Self {
        let (titles, most) = (count_titles(rows), rows.len().min(MOST_ROWS));
        let is_header = |&index: &usize| {
            let (above, row, below) = (&rows[..index], &rows[index], &rows[index + 1..]);
            let is_narrower = |title: &Row| title.filled_cells() < row.filled_cells();
            let is_first_full = index == titles
                || above.iter().all(is_narrower) && !starts_with_numbers(&rows[titles]);
            row.filled_cells() >= 2
                && !below.is_empty()
                && (is_first_full && (heads_an_index(row, below) || differs_from(row, below))
                    || is_last_above_numbers(&rows[..=index], below))
        };
        match (titles..most).find(is_header) {
            Some(index) => Self::ending_at(rows, index, true),
            None => Self::without_header(if titles < most { titles } else { 0 }),
        }
    }

    pub(super) fn without_header(length: usize) -> Self {
        Self {
            length,
            ..Self::default()
        }
    }

    /// The heading whose header is the row with this index.
    pub(super) fn ending_at(rows: &[Row<'a>], index: usize, is_guess: bool) -> Self {
        Self::new(index + 1, rows[index].clone(), &rows[index + 1..], is_guess)
    }

    fn new(length: usize, header: Row<'a>, below: &[Row], is_guess: bool) -> Self {
        let unnamed = has_row_names(&header, below).then(String::new);
        let cells = header.cells.iter().map(|cell| cell.to_string());
        let titles = Vec::from_iter(unnamed.into_iter().chain(cells));
        Self {
            length,
            header: Some(header),
            is_guess,
            names: names::all_plain(&titles),
            titles,
        }
    }

    /// Tells of a title that might have been meant as data.
    pub(super) fn note_titles(&self, rows: &[Row], notes: &mut Notes) {
        let has_header = self.header.is_some();
        let mut titles = rows[..self.length.saturating_sub(has_header.into())].iter();
        if let Some(row) = titles.find(|row| !has_header || row.filled_cells() >= 2) {
            notes.note_text(Loss::Title, row.text.trim());
        }
    }

    /// Whether a row is the header again, as in files that were joined end to end.
    #[inline]
    pub(super) fn is_repeated_by(&self, row: &Row) -> bool {
        let header = self.header.as_ref();
        header.is_some_and(|header| header.text == row.text && !starts_with_numbers(row))
    }
}

/// Whether a row names a source and a target in a usual way, and is no edge among `rows`.
pub(super) fn is_usual_header(row: &Row, rows: &[Row]) -> bool {
    let names = names::all_plain(&row.cells);
    if names::usual_ends(&names).next().is_none() {
        return false;
    }
    let (above, rest) = rows.split_at(rows.partition_point(|it| it.start < row.start));
    let is_wide = |title: &&Row| title.filled_cells() >= row.filled_cells();
    let mut wide = above.iter().filter(is_wide).peekable();
    if wide.peek().is_some() {
        // What stands above a header is a title, and a title is no edge among the others.
        return rest.len() > 1 && !wide.chain([row]).any(|it| shares_a_node(it, rows));
    }
    let has_weight = |row: &Row| looks_like_number(row.cell(2));
    names::is_surely_header(&names)
        || row.width() > 2 && !has_weight(row) && rest.iter().skip(1).all(has_weight)
        || !shares_a_node(row, rows)
}

/// Whether another row starts with one of this row's first two cells, which are nodes if so.
pub(super) fn shares_a_node(row: &Row, rows: &[Row]) -> bool {
    let is_other = |other: &&Row| other.cells != row.cells && other.filled_cells() >= 2;
    let mut ids = rows.iter().filter(is_other).flat_map(|it| it.ends());
    ids.any(|id| !id.is_empty() && row.ends().contains(&id))
}

fn starts_with_numbers(row: &Row) -> bool {
    row.ends().into_iter().all(looks_like_number)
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
    let is_figure = |cell: &str| looks_like_number(cell) || number::starts_with_digit(cell);
    if row.cells.iter().any(|cell| is_figure(cell)) || shares_a_node(row, below) {
        return false;
    }
    let names = names::all_plain(&row.cells);
    let heads_figures = |at| !row.cell(at).is_empty() && is_column_of(below, at, is_figure);
    let are_twins = names::twins(&names).is_some_and(|(ends, stem)| {
        let mut cells = ends.into_iter().flat_map(|end| column(below, end));
        !cells.any(|cell| names::plain(cell).starts_with(stem))
    });
    let kinds = names.iter().filter(|name| names::is_kind_of_node(name));
    (0..row.width()).any(heads_figures)
        || are_twins
        || kinds.count() >= 2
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
