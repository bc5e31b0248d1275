//! Refuses rows that cannot all be read in one way, because their numbers of cells differ.

use super::heading::Heading;
use super::rows::Row;
use super::sample::column;
use super::separator::{BLANKS, Separator};
use crate::fault::{Fault, excerpt};
use crate::notes::{Loss, Notes};
use crate::number::{is_digits, looks_like_number};

pub(super) enum Width {
    /// A header says how many cells there are.
    Declared { cells: usize, has_blanks: bool },
    /// Nothing does, but the rows so far allow these numbers. Empty cells at the end may not count.
    Open { least: usize, most: usize },
    /// Nothing does, but the third cells cannot be nodes, so they are labels that a row may lack.
    Labelled,
    /// The caller or the file has said where the ends are, and the rest may vary.
    Free,
}

impl Width {
    pub(super) fn of(heading: &Heading, data: &[Row], separator: Separator, is_free: bool) -> Self {
        let Some(header) = &heading.header else {
            let (least, most) = (0, usize::MAX);
            return match is_free {
                true => Self::Free,
                false if are_labels_apart(data) => Self::Labelled,
                false => Self::Open { least, most },
            };
        };
        // A header may have no name for a last column that all rows have.
        let shared = data.iter().map(|row| row.written).min().unwrap_or(0);
        Self::Declared {
            cells: heading.titles.len().max(header.written).max(shared),
            has_blanks: separator == BLANKS,
        }
    }

    #[inline]
    pub(super) fn check(&mut self, row: &Row, notes: &mut Notes) -> Result<(), Fault> {
        match self {
            Self::Declared { cells, .. } if row.width() > *cells => Err(row.fault(format!(
                "this row has {} cells, but the header has {cells}: put a cell that holds the \
                 separator in quotes, or pass `--separator`",
                row.width()
            ))),
            Self::Declared { cells, has_blanks } if row.written < *cells => {
                if *has_blanks && row.written > 2 {
                    return Err(row.fault(format!(
                        "this row has {} cells, but the header has {cells}, and blanks cannot show \
                         which is missing: separate the cells by tabs or commas",
                        row.written
                    )));
                }
                notes.note_example(Loss::ShortRow, || excerpt(row.text.trim()));
                Ok(())
            }
            Self::Labelled if row.width() > 3 => Err(ragged(row, 3)),
            Self::Open { least, most } if row.width() > *most || row.written < *least => Err(
                ragged(row, if row.width() > *most { *most } else { *least }),
            ),
            Self::Open { least, most } => {
                (*least, *most) = (row.width().max(*least), row.written.min(*most));
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

/// Whether the rows have at most three cells, of which the third is of another kind than the ends.
fn are_labels_apart(data: &[Row]) -> bool {
    let ends = || column(data, 0).chain(column(data, 1));
    let is_weight = |cell: &str| looks_like_number(cell) || cell.starts_with('{');
    data.iter().all(|row| row.width() <= 3)
        && column(data, 2).next().is_some()
        && (!ends().any(looks_like_number) && column(data, 2).all(is_weight)
            || ends().all(is_digits) && !column(data, 2).all(is_digits))
}

#[cold]
fn ragged(row: &Row, others: usize) -> Fault {
    row.fault(format!(
        "this row has {} cells, but one above it has {others}, so this is no plain list of edges. \
         For an adjacency list pass `--from adjlist` or `--from metis`; ids with spaces need tabs \
         between them; a title or a line of counts needs `#` before it; and `--source 1 --target 2` \
         reads each row as an edge all the same",
        row.width()
    ))
}
