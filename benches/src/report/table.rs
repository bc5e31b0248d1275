//! A Markdown table that also reads well as plain text.

use std::fmt;

use super::Slowdown;
use super::format::MISSING;

/// It leaves out what says nothing: a column without figures, and a summary of a single one.
pub(crate) struct Table {
    /// The first has the headings.
    rows: Vec<Vec<String>>,
    summaries: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new(headings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            rows: vec![headings.into_iter().map(Into::into).collect()],
            summaries: Vec::new(),
        }
    }

    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    /// Adds a row that gives the geometric mean of the factors in one column.
    pub(crate) fn mean(&mut self, column: usize, mean: String) {
        self.summary("Geometric mean", column, mean);
    }

    /// Adds two rows that sum up the `slowdowns` in one column.
    pub(crate) fn mean_and_worst(&mut self, column: usize, slowdowns: &[Slowdown]) {
        self.mean(column, Slowdown::mean(slowdowns).to_string());
        self.summary("Worst", column, Slowdown::worst(slowdowns).to_string());
    }

    fn summary(&mut self, name: &str, column: usize, figure: String) {
        if self.figures_in(column) > 1 {
            let mut cells = vec![String::new(); self.rows[0].len()];
            (cells[0], cells[column]) = (name.to_owned(), figure);
            self.summaries.push(cells);
        }
    }

    fn figures_in(&self, column: usize) -> usize {
        let cells = self.rows[1..].iter().map(|row| row[column].as_str());
        cells.filter(|cell| !["", MISSING].contains(cell)).count()
    }
}

/// The first column names the row and is set to the left; the others hold figures.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rows = || self.rows.iter().chain(&self.summaries);
        let width = |column: usize| {
            let lengths = rows().map(|row| row[column].chars().count());
            lengths.fold(3, usize::max)
        };
        let columns = 0..self.rows[0].len();
        let widths: Vec<_> = columns.clone().map(width).collect();
        let rule = columns.clone().map(|column| match column {
            0 => "-".repeat(widths[0]),
            _ => "-".repeat(widths[column] - 1) + ":",
        });
        let rule = rule.collect();
        let shown: Vec<_> = (columns.skip(1).filter(|&it| self.figures_in(it) > 0)).collect();
        for row in [&self.rows[0], &rule].into_iter().chain(rows().skip(1)) {
            write!(f, "| {:<1$} |", row[0], widths[0])?;
            for &column in &shown {
                write!(f, " {:>1$} |", row[column], widths[column])?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_mean(rows: &[[&str; 3]]) -> String {
        let mut table = Table::new(["Job", "Peer", "Ratio"]);
        for row in rows {
            table.row(row.map(str::to_owned));
        }
        table.mean(2, "4×".to_owned());
        table.to_string()
    }

    #[test]
    fn a_column_without_figures_is_left_out() {
        let expected = "\
| Job            | Ratio |
| -------------- | ----: |
| a              |    2× |
| b              |    8× |
| Geometric mean |    4× |
";
        assert_eq!(
            with_mean(&[["a", MISSING, "2×"], ["b", "", "8×"]]),
            expected
        );
    }

    #[test]
    fn one_figure_has_no_mean() {
        let text = with_mean(&[["a", "1 s", "4×"], ["b", MISSING, MISSING]]);
        assert!(text.contains("Peer") && !text.contains("mean"), "{text}");
    }
}
