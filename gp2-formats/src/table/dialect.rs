//! Works out from a table's first rows what separates its cells, where its edges start, and which
//! columns hold what.

use super::python::leading_literal;
use super::rows::{Row, Rows, Separator};
use crate::attributes::LIST_NAMES;
use crate::value::looks_like_number;

const SAMPLE_ROWS: usize = 50;
/// The most rows that a title and a header can take together.
const MOST_HEADING_ROWS: usize = 6;

/// The usual names of the first two columns, as [`plain_name`] leaves them.
const END_NAMES: [(&str, &str); 16] = [
    ("source", "target"),
    ("source", "destination"),
    ("origin", "destination"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("from", "to"),
    ("start", "end"),
    ("tail", "head"),
    ("parent", "child"),
    ("sender", "receiver"),
    ("subject", "object"),
    ("follower", "followee"),
    ("node1", "node2"),
    ("id1", "id2"),
    ("u", "v"),
];

pub(super) struct Dialect {
    pub(super) separator: Separator,
    /// The rows before the first edge.
    pub(super) heading: Vec<Row>,
    /// A row of the heading that might have been meant as an edge.
    pub(super) doubtful: Option<Row>,
    pub(super) columns: Columns,
}

pub(super) struct Columns {
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) label: usize,
}

impl Dialect {
    /// `expected` is the separator that the file's name promises.
    pub(super) fn of(text: &str, expected: Separator) -> Dialect {
        let separator = separator(text, expected);
        let mut rows = sample(text, separator);
        let mut first_rows = rows.iter().take(MOST_HEADING_ROWS).enumerate();
        let named = first_rows.find_map(|(index, row)| {
            let columns = named_columns(row).filter(|_| !shares_a_node(row, &rows))?;
            Some((index, columns))
        });
        let (length, doubtful, columns) = match named {
            Some((header, columns)) => (header + 1, like_an_edge(&rows[..header]), columns),
            None => {
                let (length, doubtful) = guess_heading(&rows);
                let columns = Columns {
                    source: 0,
                    target: 1,
                    label: 2,
                };
                (length, doubtful, columns)
            }
        };
        let doubtful = doubtful.cloned();
        rows.truncate(length);
        Dialect {
            separator,
            heading: rows,
            doubtful,
            columns,
        }
    }
}

fn sample(text: &str, separator: Separator) -> Vec<Row> {
    let rows = Rows::new(text, separator).take(SAMPLE_ROWS);
    rows.map_while(Result::ok).collect()
}

/// The separator that splits the most rows into edges.
fn separator(text: &str, expected: Separator) -> Separator {
    use Separator::{Blanks, Comma, Semicolon, Tab};
    let fit = |separator: &Separator| {
        let rows = sample(text, *separator);
        let edges = || rows.iter().filter(|row| row.filled_cells() >= 2);
        let clean = edges().filter(|row| !shows_other_separator(row, *separator));
        (
            clean.count(),
            *separator != Blanks && edges().count() == rows.len(),
        )
    };
    // Among equals the last wins.
    let candidates = [Blanks, Comma, Semicolon, Tab, expected].into_iter();
    candidates.max_by_key(fit).unwrap_or(expected)
}

/// Whether the first cells look as if the row should have been split in another way.
fn shows_other_separator(row: &Row, separator: Separator) -> bool {
    let mut words = row.cell(0).split_whitespace();
    let starts_with_two_numbers = (0..2).all(|_| words.next().is_some_and(looks_like_number));
    starts_with_two_numbers
        || row.cell(0).contains([';', '\t', '{'])
        || row.cell(0).contains(" \"")
        || leading_literal(row.cell(0)).is_some_and(|literal| literal != row.cell(0))
        || separator == Separator::Blanks
            && row.cell(0).contains(',')
            && !row.cell(0).ends_with(')')
}

/// The columns, if `row` is a header with well-known names.
fn named_columns(row: &Row) -> Option<Columns> {
    let names: Vec<_> = row.cells.iter().map(|cell| plain_name(cell)).collect();
    let column = |wanted: &str| names.iter().position(|name| name == wanted);
    let mut known = END_NAMES.iter();
    let known = known.find_map(|(source, target)| column(source).zip(column(target)));
    let (source, target) = known.or_else(|| qualified_ends(&names))?;
    let mut others = (0..names.len()).filter(|&other| other != source && other != target);
    let label = (LIST_NAMES.into_iter().find_map(column))
        .or_else(|| others.find(|&other| !row.cell(other).is_empty()))
        .unwrap_or(names.len());
    Some(Columns {
        source,
        target,
        label,
    })
}

/// Finds two names such as `source_city` and `target_city`, or `user_from` and `user_to`.
fn qualified_ends(names: &[String]) -> Option<(usize, usize)> {
    // Shorter words begin and end too many ids.
    let mut known = END_NAMES.iter().filter(|(source, _)| source.len() > 2);
    known.find_map(|(source, target)| {
        names.iter().enumerate().find_map(|(column, name)| {
            let before = name
                .strip_prefix(source)
                .map(|rest| format!("{target}{rest}"));
            let after = name
                .strip_suffix(source)
                .map(|rest| format!("{rest}{target}"));
            let partner = before.or(after)?;
            Some((column, names.iter().position(|name| *name == partner)?))
        })
    })
}

/// `FromNodeId` and `from_node` both give `from`.
fn plain_name(cell: &str) -> String {
    let name = cell
        .to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "");
    let name = name.strip_suffix("id").unwrap_or(&name);
    name.strip_suffix("node").unwrap_or(name).to_owned()
}

/// Whether a different row starts with one of this row's first two cells, which are nodes if so.
fn shares_a_node(row: &Row, rows: &[Row]) -> bool {
    let others = || {
        rows.iter()
            .filter(|other| other.cells != row.cells && other.filled_cells() >= 2)
    };
    let is_node = |id: &str| others().any(|other| other.cell(0) == id || other.cell(1) == id);
    (0..2)
        .map(|column| row.cell(column))
        .any(|id| !id.is_empty() && is_node(id))
}

fn like_an_edge(rows: &[Row]) -> Option<&Row> {
    rows.iter().find(|row| row.filled_cells() >= 2)
}

/// The length of a heading without well-known names, and a row of it that is in doubt. It shows
/// as words above a column of numbers, or as rows of one cell.
fn guess_heading(rows: &[Row]) -> (usize, Option<&Row>) {
    let is_number = |row: &Row, column| looks_like_number(row.cell(column));
    let words_above_numbers = |has_numbers: &dyn Fn(&Row) -> bool| {
        let length = rows.iter().position(has_numbers)?;
        let (heading, edges) = rows.split_at(length);
        let is_heading = (1..=MOST_HEADING_ROWS).contains(&length)
            && !heading.iter().any(|row| shares_a_node(row, edges))
            && edges
                .iter()
                .filter(|row| row.filled_cells() >= 2)
                .all(has_numbers);
        is_heading.then_some(length)
    };
    if let Some(length) = words_above_numbers(&|row| is_number(row, 0) && is_number(row, 1)) {
        let (title, header) = rows[..length].split_at(length - 1);
        let is_odd = |row: &&Row| row.filled_cells() < 2 || is_number(row, 0) || is_number(row, 1);
        return (
            length,
            like_an_edge(title).or(header.first().filter(is_odd)),
        );
    }
    let titles = rows.iter().take_while(|row| row.filled_cells() < 2).count();
    let has_third_cell = |row: &Row| !row.cell(2).is_empty();
    match words_above_numbers(&|row| is_number(row, 2)) {
        Some(length) if length == titles + 1 && has_third_cell(&rows[titles]) => {
            (length, Some(&rows[titles]))
        }
        _ if titles < rows.len().min(MOST_HEADING_ROWS) => (titles, rows[..titles].first()),
        _ => (0, None),
    }
}
