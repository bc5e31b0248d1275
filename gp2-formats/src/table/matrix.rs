//! Adjacency matrices, which have a row and a column for each node.

use super::cells::NodeCells;
use super::names;
use super::rows::Row;
use super::sample::{Sample, column, count_titles, is_distinct};
use crate::builder::GraphBuilder;
use crate::fault::Fault;
use crate::number::{self, looks_like_number};
use crate::value::Value;

/// Where a matrix has the names of its nodes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Matrix {
    Unnamed,
    Above,
    /// Above the columns, after so many cells in the corner, and also before the rows.
    Around {
        corner: usize,
    },
}

impl Matrix {
    pub(super) fn of(sample: &Sample) -> Option<Self> {
        let titles = count_titles(&sample.rows);
        let rows = &sample.rows[titles..];
        let (first, below) = rows.split_first()?;
        let has_size =
            |rows: &[Row], size| rows.len() == size || !sample.is_whole() && rows.len() < size;
        let corner = usize::from(!column(below, 0).any(|name| name == first.cell(0)));
        let nodes = &first.cells[corner..];
        let is_named_row = |row: &Row| {
            let mut entries = row.cells[1..].iter();
            nodes.contains(&row.cells[0])
                && row.width() <= nodes.len() + 1
                && entries.all(|entry| entry.is_empty() || looks_like_number(entry))
        };
        if (corner == 0 || !looks_like_number(first.cell(0)))
            && nodes.len() >= 2
            && has_size(below, nodes.len())
            && below.iter().all(is_named_row)
            && below.iter().any(|row| row.width() > 2)
            && is_distinct(below, 0)
        {
            return Some(Self::Around { corner });
        }
        let size = first.width();
        if are_entries(below, size)
            && is_list_of_nodes(first)
            && sample.rows_after(titles + 1).count_lines() == size
        {
            return Some(Self::Above);
        }
        (has_size(rows, size) && are_entries(rows, size)).then_some(Self::Unnamed)
    }

    pub(super) fn read(self, sample: &Sample, builder: &mut GraphBuilder) -> Result<(), Fault> {
        let (titles, separator) = (count_titles(&sample.rows), sample.separator);
        let (first, mut cells) = (&sample.rows[titles], NodeCells::new("node", separator));
        let (corner, has_row_names) = match self {
            Self::Around { corner } => (corner, true),
            _ => (0, false),
        };
        let node = |column: usize| match self {
            Self::Unnamed => builder.numbered_node(column as u64 + 1),
            _ => cells.node(first, column, builder),
        };
        let nodes: Vec<_> = (corner..first.width())
            .map(node)
            .collect::<Result<_, _>>()?;
        let size = nodes.len();
        builder.notes().guess(format!(
            "this table is square, so it was read as the adjacency matrix of {size} nodes, with an \
             edge from row to column for each entry but a zero; if it lists edges, pass \
             `--source` and `--target`"
        ));
        let mut rows = sample.rows_after(titles + usize::from(self != Self::Unnamed));
        let (mut row, mut edges) = (Row::default(), Vec::new());
        for (index, &own) in nodes.iter().enumerate() {
            if !rows.read(&mut row)? {
                return Err(row.fault(format!("the matrix ends after {index} of its {size} rows")));
            }
            let entries = &row.cells[has_row_names.into()..];
            let count = entries.len();
            if count > size || count < size && !has_row_names {
                let message = format!("this row of the matrix has {count} entries, not {size}");
                return Err(row.fault(message));
            }
            let source = match has_row_names {
                true => cells.node(&row, 0, builder)?,
                false => own,
            };
            for (entry, &target) in entries.iter().zip(&nodes).filter(|it| !is_zero(it.0)) {
                builder.tally.spend(0, 4 * size_of::<Value>() as u64)?;
                let value = separator.value(entry, &mut builder.decoder);
                edges.push(([source, target], value.kind.of(value.text.into_owned())));
            }
        }
        if rows.read(&mut row)? {
            let message = format!("this row is one too many for a matrix of {size} columns");
            return Err(row.fault(message));
        }
        // In a matrix of zeros and ones, a one only says that there is an edge.
        let has_weights = (edges.iter()).any(|(_, it)| number::whole(&it.text) != Some(1));
        (edges.into_iter())
            .try_for_each(|(ends, value)| builder.add_edge_with(ends, has_weights.then_some(value)))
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
    let names = names::all_plain(&row.cells);
    let are_words = row.filled_cells() == row.width() && !row.has_number();
    let counts_from = |first| number::count_from(first, row.cells.iter().map(|cell| &**cell));
    are_words && names::usual_ends(&names).next().is_none()
        || row.width() >= 4 && (counts_from(0) || counts_from(1))
}
