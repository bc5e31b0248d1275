//! Matrix Market files, in which the entry in row i and column j is an edge from i to j.
//!
//! ```text
//! %%MatrixMarket matrix coordinate integer general
//! % rows, columns and entries
//! 3 3 2
//! 1 2 14
//! 2 3 9
//! ```

use crate::builder::{Ends, GraphBuilder};
use crate::fault::{Fault, excerpt};
use crate::ids::NodeIndex;
use crate::lines::{self, Line, Lines};
use crate::number;

const FIELDS: [&str; 5] = ["integer", "unsigned-integer", "real", "double", "complex"];
/// Those of which just the lower triangle is stored, and what the entry opposite each is.
const SYMMETRIES: [(&str, Option<&str>); 3] = [
    ("symmetric", None),
    ("hermitian", Some("conjugate")),
    ("skew-symmetric", Some("negative")),
];

pub(crate) fn has_banner(text: &str) -> bool {
    let (name, _) = lines::first_word(text.trim_start_matches('%').trim_start());
    text.starts_with('%') && name.eq_ignore_ascii_case("MatrixMarket")
}

/// A file without a banner is taken for a general, sparse matrix.
#[derive(Default)]
struct Matrix {
    /// Whether all entries are listed, column by column and without their places.
    is_dense: bool,
    has_values: bool,
    symmetry: Option<(&'static str, Option<&'static str>)>,
    rows: u64,
    columns: u64,
}

pub(crate) fn read(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let mut matrix = Matrix::default();
    if let Some(banner) = Lines::new(text, "").next().filter(|it| has_banner(it.text)) {
        matrix.read_banner(&banner)?;
    }
    let mut lines = Lines::new(text, "%#");
    let mut size = lines.expect(|| "the file ends before the size of the matrix".into())?;
    let rows = size.number("the number of rows")?;
    let columns = size.number("the number of columns")?;
    (matrix.rows, matrix.columns) = (rows, columns);
    builder.count_nodes(1, columns.saturating_add(matrix.nodes_before_columns()))?;
    if rows != columns {
        builder.notes().guess(format!(
            "the matrix is not square, so its {rows} rows are the first nodes, and its {columns} \
             columns are further nodes, from {} on",
            rows + 1
        ));
    }
    match matrix.symmetry {
        Some((kind, Some(opposite))) => builder.notes().guess(format!(
            "the matrix is {kind}, and only its stored entries became edges: the entry opposite \
             each, which is its {opposite}, has no edge"
        )),
        Some(_) => builder.decoder.set_undirected(),
        None => {}
    }
    match matrix.is_dense {
        true => matrix.read_dense(&mut lines, builder)?,
        false => matrix.read_sparse(size.number("the number of entries")?, &mut lines, builder)?,
    }
    let size = excerpt(size.text.trim_end());
    lines.expect_end(format!(
        "this is one entry more than the size line, {size}, allows"
    ))
}

impl Matrix {
    fn read_banner(&mut self, line: &Line) -> Result<(), Fault> {
        for word in line.text.trim_start_matches('%').split_whitespace().skip(1) {
            match word.to_ascii_lowercase().as_str() {
                "matrix" | "coordinate" | "pattern" | "general" => {}
                "array" => self.is_dense = true,
                field if FIELDS.contains(&field) => self.has_values = true,
                kind => {
                    let unknown =
                        format!("{} is no kind of matrix that gp2-jit reads", excerpt(word));
                    let symmetry = SYMMETRIES.into_iter().find(|it| it.0 == kind);
                    self.symmetry = Some(symmetry.ok_or_else(|| line.fault(unknown))?);
                }
            }
        }
        Ok(())
    }

    fn read_sparse(
        &self,
        entries: u64,
        lines: &mut Lines,
        builder: &mut GraphBuilder,
    ) -> Result<(), Fault> {
        let (rows, columns) = (self.rows, self.columns);
        while builder.edge_count() < entries {
            let read = builder.edge_count();
            let mut line = lines.expect(|| cut_short(read, entries))?;
            let ends = self.ends(line.node("a row", rows)?, line.node("a column", columns)?);
            if self.has_values && !line.has_values() {
                let message = "this entry has no value, but the first line does not say `pattern`";
                return Err(line.fault(message));
            }
            let mut left = read + 1..entries;
            lines.add_edges(line, ends, builder, |_, [row, column]| {
                let place = lines::node(row, rows).zip(lines::node(column, columns));
                Ok(left.next().and(place).map(|it| self.ends(it.0, it.1)))
            })?;
        }
        Ok(())
    }

    fn read_dense(&self, lines: &mut Lines, builder: &mut GraphBuilder) -> Result<(), Fault> {
        (builder.notes()).guess("this is a dense matrix, so each entry but a zero became an edge");
        let top = |column: u64| match self.symmetry {
            Some(("skew-symmetric", _)) => self.rows.min(column + 1),
            Some(_) => self.rows.min(column),
            None => 0,
        };
        let entries = (0..self.columns).map(|it| self.rows - top(it)).sum();
        let places =
            (0..self.columns).flat_map(|it| (top(it)..self.rows).map(move |row| [row, it]));
        for (read, place) in (0..).zip(places) {
            let values = lines.expect(|| cut_short(read, entries))?.values();
            if values.clone().any(|it| number::whole(&it.text) != Some(0)) {
                let [row, column] = place.map(|index| NodeIndex(index as u32));
                builder.add_edge_with(self.ends(row, column), values)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn nodes_before_columns(&self) -> u64 {
        u64::from(self.rows != self.columns) * self.rows
    }

    #[inline]
    fn ends(&self, row: NodeIndex, column: NodeIndex) -> Ends {
        [
            row,
            NodeIndex(column.0 + self.nodes_before_columns() as u32),
        ]
    }
}

fn cut_short(read: u64, entries: u64) -> String {
    format!("the file ends after {read} of its {entries} entries, so it may have been cut short")
}
