//! Rows of cells, lined up in columns.

use gp2_syntax::visible;

/// Lines up rows of equal length. The columns that `is_figure` picks stand flush right.
pub(crate) fn text(rows: &[Vec<String>], is_figure: impl Fn(usize) -> bool) -> String {
    let width = |column: usize| {
        rows.iter()
            .map(move |row| visible(&row[column]).chars().count())
    };
    let columns = 0..rows.first().map_or(0, Vec::len);
    let widths = Vec::from_iter(columns.map(|column| width(column).max().unwrap_or(0)));
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate();
        let padded = cells.map(|(column, (cell, &width))| match is_figure(column) {
            true => format!("{:>width$}  ", visible(cell)),
            false => format!("{:<width$}  ", visible(cell)),
        });
        format!("{}\n", String::from_iter(padded).trim_end())
    };
    rows.iter().map(line).collect()
}

/// The row of these words.
pub(crate) fn headings(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}
