//! A Markdown table that also reads well as plain text.

use std::fmt;

use super::Slowdown;

pub(crate) struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new(headings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            rows: vec![headings.into_iter().map(Into::into).collect()],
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
        let mut cells = vec![String::new(); column];
        cells[0] = name.to_owned();
        self.row(cells.into_iter().chain([figure]));
    }

    fn widths(&self) -> Vec<usize> {
        let width = |column: usize| {
            let cells = self.rows.iter().filter_map(|row| row.get(column));
            cells.map(|cell| cell.chars().count()).fold(3, usize::max)
        };
        (0..self.rows[0].len()).map(width).collect()
    }
}

/// The first column names the row and is set to the left; the others hold figures.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let widths = self.widths();
        let rule = widths
            .iter()
            .enumerate()
            .map(|(column, &width)| match column {
                0 => "-".repeat(width),
                _ => format!("{:->width$}", ':'),
            });
        let rule = rule.collect();
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            for (column, &width) in widths.iter().enumerate() {
                let cell = row.get(column).map_or("", String::as_str);
                match column {
                    0 => write!(f, "| {cell:<width$} |")?,
                    _ => write!(f, " {cell:>width$} |")?,
                }
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
