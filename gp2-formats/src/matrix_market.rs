//! Matrix Market files, in which the entry in row i and column j is an edge from i to j.
//!
//! ```text
//! %%MatrixMarket matrix coordinate integer general
//! % rows, columns and entries
//! 3 3 2
//! 1 2 14
//! 2 3 9
//! ```

use crate::attributes::Item;
use crate::builder::GraphBuilder;
use crate::fault::{Fault, excerpt};
use crate::ids::NodeIndex;
use crate::lines::{self, Line, Lines};
use crate::notes::Loss;
use crate::number;

pub(crate) fn has_banner(text: &str) -> bool {
    let name = text.trim_start_matches('%').trim_start();
    let (name, _) = lines::first_word(name);
    text.starts_with('%') && name.eq_ignore_ascii_case("MatrixMarket")
}

/// What the first line says. A file without one is taken for a general, sparse matrix.
#[derive(Default)]
struct Banner {
    /// Whether all entries are listed, column by column and without their places.
    is_dense: bool,
    has_values: bool,
    /// Whether just the lower triangle is stored.
    is_triangle: bool,
    has_no_diagonal: bool,
    /// Its kind, and what the entries that are not stored are, if they differ from those that are.
    mirror: Option<[&'static str; 2]>,
}

impl Banner {
    fn of(line: Line) -> Result<Self, Fault> {
        let mut banner = Self::default();
        let words = line.text.trim_start_matches('%').split_whitespace();
        for word in words.skip(1) {
            match word.to_ascii_lowercase().as_str() {
                "matrix" | "coordinate" | "pattern" | "general" => {}
                "array" => banner.is_dense = true,
                "integer" | "unsigned-integer" | "real" | "double" | "complex" => {
                    banner.has_values = true;
                }
                "symmetric" => banner.is_triangle = true,
                "hermitian" => {
                    (banner.is_triangle, banner.mirror) = (true, Some(["hermitian", "conjugate"]));
                }
                "skew-symmetric" => {
                    (banner.is_triangle, banner.has_no_diagonal) = (true, true);
                    banner.mirror = Some(["skew-symmetric", "negative"]);
                }
                _ => {
                    let word = excerpt(word);
                    return Err(
                        line.fault(format!("{word} is no kind of matrix that gp2-jit reads"))
                    );
                }
            }
        }
        Ok(banner)
    }
}

struct Matrix<'a> {
    lines: Lines<'a>,
    banner: Banner,
    rows: u64,
    columns: u64,
    /// How many nodes come before that of the first column.
    column_offset: u32,
}

pub(crate) fn read(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let first = Lines::new(text).next().filter(|line| has_banner(line.text));
    let banner = first.map(Banner::of).transpose()?.unwrap_or_default();
    let mut lines = Lines::for_edges(text, builder.decoder.is_plain(Item::Edge));
    let Some(mut size) = lines.find(is_data) else {
        return Err(lines.fault_at_end("the file ends before the size of the matrix".into()));
    };
    let rows = size.number("the number of rows")?;
    let columns = size.number("the number of columns")?;
    let entries = (!banner.is_dense).then(|| size.number("the number of entries"));
    let entries = entries.transpose()?;
    let column_offset = if rows == columns { 0 } else { rows };
    builder.count_nodes(1, columns.saturating_add(column_offset))?;
    if rows != columns {
        builder.notes().guess(format!(
            "the matrix is not square, so its {rows} rows are the first nodes, and its {columns} \
             columns are further nodes, from {} on",
            rows + 1
        ));
    }
    if let Some([kind, value]) = banner.mirror {
        builder.notes().guess(format!(
            "the matrix is {kind}, and only its stored entries became edges: the entry opposite \
             each, which is its {value}, has no edge"
        ));
    } else if banner.is_triangle {
        builder.notes().note(Loss::Undirected);
        builder.decoder.set_undirected();
    }
    let mut matrix = Matrix {
        lines,
        banner,
        rows,
        columns,
        column_offset: column_offset as u32,
    };
    match entries {
        Some(entries) => matrix.read_sparse(entries, builder)?,
        None => matrix.read_dense(builder)?,
    }
    match matrix.lines.find(is_data) {
        Some(extra) => Err(extra.fault(format!(
            "this is one entry more than the size line, {}, allows",
            excerpt(size.text.trim_end())
        ))),
        None => Ok(()),
    }
}

fn is_data(line: &Line) -> bool {
    !line.text.starts_with(['%', '#'])
}

impl<'a> Matrix<'a> {
    fn read_sparse(&mut self, entries: u64, builder: &mut GraphBuilder) -> Result<(), Fault> {
        let (rows, columns, has_values) = (self.rows, self.columns, self.banner.has_values);
        let offset = self.column_offset;
        while builder.edge_count() < entries {
            let mut line = self.entry(builder.edge_count(), entries)?;
            let ends = self.ends(line.node("a row", rows)?, line.node("a column", columns)?);
            let mut values = line.clone().values().peekable();
            if has_values && values.peek().is_none() {
                let message = "this entry has no value, but the first line does not say `pattern`";
                return Err(line.fault(message));
            }
            builder.add_edge_with(ends, values)?;
            self.lines.repeat(&line, 0, |edges, has_labels| {
                let wanted = edges.len().min((entries - builder.edge_count()) as usize);
                builder.add_plain_edges(&edges[..wanted], has_labels, |_, [row, column]| {
                    let ends = lines::node(row, rows).zip(lines::node(column, columns));
                    Ok(ends.map(|(row, column)| [row, NodeIndex(column.0 + offset)]))
                })
            })?;
        }
        Ok(())
    }

    fn read_dense(&mut self, builder: &mut GraphBuilder) -> Result<(), Fault> {
        builder
            .notes()
            .guess("this is a dense matrix, so each entry but a zero became an edge");
        let (rows, columns, is_triangle) = (self.rows, self.columns, self.banner.is_triangle);
        let below = u64::from(self.banner.has_no_diagonal);
        let rows_of = |column| {
            if is_triangle {
                rows.min(column + below)..rows
            } else {
                0..rows
            }
        };
        let entries = (0..columns)
            .map(|column| rows - rows_of(column).start)
            .sum();
        let places = (0..columns).flat_map(|column| rows_of(column).map(move |row| [row, column]));
        for (read, place) in (0..).zip(places) {
            let values = self.entry(read, entries)?.values();
            if values
                .clone()
                .any(|value| number::whole(&value.text) != Some(0))
            {
                let [row, column] = place.map(|index| NodeIndex(index as u32));
                builder.add_edge_with(self.ends(row, column), values)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn entry(&mut self, read: u64, entries: u64) -> Result<Line<'a>, Fault> {
        self.lines.find(is_data).ok_or_else(|| {
            self.lines.fault_at_end(format!(
                "the file ends after {read} of its {entries} entries, so it may have been cut short"
            ))
        })
    }

    #[inline]
    fn ends(&self, row: NodeIndex, column: NodeIndex) -> [NodeIndex; 2] {
        [row, NodeIndex(column.0 + self.column_offset)]
    }
}
