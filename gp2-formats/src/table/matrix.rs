//! Adjacency matrices, which have a row and a column for each node.

use super::heading::plain_names;
use super::names;
use super::rows::Row;
use super::sample::{Sample, column, is_distinct};
use crate::builder::GraphBuilder;
use crate::fault::Fault;
use crate::number::{self, looks_like_number};
use crate::value::Value;

pub(super) struct Matrix<'a> {
    /// How many rows stand above the entries.
    heading: usize,
    /// The row that names the nodes, and the cell in which it starts to.
    header: Option<(&'a Row<'a>, usize)>,
    has_row_names: bool,
    size: usize,
}

impl<'a> Matrix<'a> {
    pub(super) fn of(sample: &'a Sample) -> Option<Self> {
        let titles = sample
            .rows
            .iter()
            .take_while(|row| row.filled_cells() < 2)
            .count();
        let rows = &sample.rows[titles..];
        let (first, below) = rows.split_first()?;
        let has_size =
            |rows: &[Row], size| rows.len() == size || !sample.is_whole() && rows.len() < size;
        let matrix = |header: Option<usize>, has_row_names| Self {
            heading: titles + usize::from(header.is_some()),
            header: header.map(|corner| (first, corner)),
            has_row_names,
            size: first.width() - header.unwrap_or(0),
        };
        let corner = usize::from(!column(below, 0).any(|name| name == first.cell(0)));
        let nodes = &first.cells[corner..];
        let is_named_row = |row: &Row| {
            let mut entries = row.cells[1..].iter();
            nodes.contains(&row.cells[0])
                && row.width() <= nodes.len() + 1
                && entries.all(|entry| entry.is_empty() || looks_like_number(entry))
        };
        let is_header = corner == 0 || !looks_like_number(first.cell(0));
        if is_header
            && nodes.len() >= 2
            && has_size(below, nodes.len())
            && below.iter().all(is_named_row)
            && below.iter().any(|row| row.width() > nodes.len().min(2))
            && is_distinct(below, 0)
        {
            Some(matrix(Some(corner), true))
        } else if are_entries(below, first.width())
            && is_list_of_nodes(first)
            && sample.all_rows().count_lines() == titles + 1 + first.width()
        {
            Some(matrix(Some(0), false))
        } else if has_size(rows, first.width()) && are_entries(rows, first.width()) {
            Some(matrix(None, false))
        } else {
            None
        }
    }

    pub(super) fn read(&self, sample: &Sample, builder: &mut GraphBuilder) -> Result<(), Fault> {
        let (size, separator) = (self.size, sample.separator);
        builder.notes().guess(format!(
            "this table is square, so it was read as the adjacency matrix of {size} nodes, with an \
             edge from row to column for each entry but a zero; if it lists edges, pass \
             `--source` and `--target`"
        ));
        let node = |index: usize| match self.header {
            Some((header, corner)) => separator.node(header, corner + index, "node", builder),
            None => builder.numbered_node(index as u64 + 1),
        };
        let nodes = (0..size).map(node).collect::<Result<Vec<_>, _>>()?;
        let mut rows = sample.all_rows().skip(self.heading)?;
        let (mut row, mut edges) = (Row::default(), Vec::new());
        for (index, &own) in nodes.iter().enumerate() {
            if !rows.read(&mut row)? {
                return Err(row.fault(format!("the matrix ends after {index} of its {size} rows")));
            }
            let entries = &row.cells[self.has_row_names.into()..];
            if entries.len() > size || entries.len() < size && !self.has_row_names {
                let count = entries.len();
                return Err(row.fault(format!(
                    "this row of the matrix has {count} entries, not {size}"
                )));
            }
            let source = match self.has_row_names {
                true => separator.node(&row, 0, "node", builder)?,
                false => own,
            };
            for (entry, &target) in entries
                .iter()
                .zip(&nodes)
                .filter(|(entry, _)| !is_zero(entry))
            {
                builder.tally.spend(0, 4 * size_of::<Value>() as u64)?;
                let value = separator.value(entry, &mut builder.decoder);
                edges.push(([source, target], value.kind.of(value.text.into_owned())));
            }
        }
        if rows.read(&mut row)? {
            return Err(row.fault(format!(
                "this row is one too many for a matrix of {size} columns"
            )));
        }
        // In a matrix of zeros and ones, a one only says that there is an edge.
        let has_weights = (edges.iter()).any(|(_, it)| number::whole(&it.text) != Some(1));
        for (ends, value) in edges {
            builder.add_edge_with(ends, has_weights.then_some(value))?;
        }
        Ok(())
    }
}

fn is_zero(entry: &str) -> bool {
    matches!(entry, "" | "0")
        || entry.starts_with('0') && entry.bytes().all(|byte| b"0,".contains(&byte))
        || number::whole(entry) == Some(0)
}

/// Whether the first rows of a square of numbers are more like a matrix than like a few edges.
fn are_entries(rows: &[Row], size: usize) -> bool {
    let entries = || rows.iter().flat_map(|row| &row.cells);
    let places = || (0..rows.len()).flat_map(|i| (0..rows.len()).map(move |j| (i, j)));
    size >= 3
        && rows.len() <= size
        && rows.iter().all(|row| row.width() == size)
        && entries().all(|entry| looks_like_number(entry))
        && (size >= 6
            || entries().all(|entry| is_zero(entry) || number::whole(entry) == Some(1))
            || rows.iter().enumerate().all(|(i, row)| is_zero(row.cell(i)))
            || size >= 4 && places().all(|(i, j)| rows[i].cell(j) == rows[j].cell(i)))
}

/// Whether a row is words that name no source and target, or the numbers that pandas gives columns.
fn is_list_of_nodes(row: &Row) -> bool {
    let is_word = |cell: &str| !cell.is_empty() && !looks_like_number(cell);
    let are_words = row.cells.iter().all(|cell| is_word(cell));
    let counts_from = |first| {
        (first..)
            .zip(&row.cells)
            .all(|(due, cell)| number::plain(cell) == Some(due))
    };
    are_words && names::usual_ends(&plain_names(row)).next().is_none()
        || row.width() >= 4 && (counts_from(0) || counts_from(1))
}
