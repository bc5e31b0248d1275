//! Refuses rows that cannot all be read in one way, because their numbers of cells differ.

use foldhash::HashSet;

use super::rows::Row;
use super::sample::Sample;
use super::separator::BLANKS;
use crate::fault::Fault;
use crate::notes::{Loss, Notes};
use crate::number::{self, looks_like_number};

/// The numbers of cells that a row may have. Empty cells at its end need not count.
pub(super) struct Width {
    least: usize,
    most: usize,
    /// Whether each row must agree with those above it, as nothing else says what is right.
    narrows: bool,
}

impl Width {
    /// Without a header, rows may differ if it `is_known` where their ids are.
    pub(super) fn of(sample: &Sample, is_known: bool) -> Self {
        let declared = sample.heading.header.as_ref().map(|header| {
            // A header may have no name for a last column that all rows have.
            let shared = sample.data().iter().map(|row| row.written).min();
            (sample.heading.titles.len().max(header.written)).max(shared.unwrap_or(0))
        });
        Self {
            least: declared.unwrap_or(0),
            most: declared.unwrap_or(usize::MAX),
            narrows: declared.is_none() && !is_known,
        }
    }

    #[inline]
    pub(super) fn check(&mut self, row: &Row, of: &Sample, notes: &mut Notes) -> Result<(), Fault> {
        if row.width() > self.most || row.written < self.least {
            return self.misfit(row, of, notes);
        }
        if self.narrows {
            (self.least, self.most) = (row.width().max(self.least), row.written.min(self.most));
        }
        Ok(())
    }

    #[cold]
    fn misfit(&mut self, row: &Row, sample: &Sample, notes: &mut Notes) -> Result<(), Fault> {
        let (cells, due) = match row.width() > self.most {
            true => (row.width(), self.most),
            false => (row.written, self.least),
        };
        let cause = match sample.heading.header {
            Some(_) if cells > due => format!(
                "the header has {due}: put a cell that holds the separator in quotes, or pass \
                 `--separator`"
            ),
            Some(_) if sample.separator == BLANKS && cells > 2 => format!(
                "the header has {due}, and blanks cannot show which is missing: separate the cells \
                 by tabs or commas"
            ),
            Some(_) => {
                notes.note_text(Loss::ShortRow, row.text.trim());
                return Ok(());
            }
            None if cells.max(due) == 3 && has_optional_labels(sample, notes) => {
                (self.least, self.most, self.narrows) = (2, 3, false);
                return Ok(());
            }
            None => format!(
                "one above it has {due}, so this is no plain list of edges. For an adjacency list \
                 pass `--from adjlist` or `--from metis`; ids with spaces need tabs between them; \
                 a title or a line of counts needs `#` before it; and `--source 1 --target 2` \
                 reads each row as an edge all the same"
            ),
        };
        Err(row.fault(format!("this row has {cells} cells, but {cause}")))
    }
}

/// Whether the third cells, which some rows lack, are labels. They could also be second neighbours,
/// or the rest of a name with a space in it.
fn has_optional_labels(sample: &Sample, notes: &mut Notes) -> bool {
    let rows = || sample.rows_after(sample.heading.length).until_fault();
    let thirds = || rows().filter_map(|row| row.cells.into_iter().nth(2));
    let ids = || sample.data().iter().flat_map(Row::ends);
    let is_numbered = ids().all(number::is_digits);
    let is_weight = |cell: &str| looks_like_number(cell) || cell.starts_with('{');
    if is_numbered && thirds().take(50).any(|cell| !number::is_digits(&cell))
        || !ids().any(looks_like_number) && thirds().take(50).all(|cell| is_weight(&cell))
    {
        return true;
    }
    // An adjacency list has one row for each node.
    let mut sources = HashSet::default();
    let mut repeats_a_source = || rows().any(|row| !sources.insert(row.cell(0).to_owned()));
    let first = &sample.data()[0];
    let are_labels = if is_numbered {
        let ids_below = rows().skip(1).flat_map(|row| row.ends().map(number::plain));
        let last_id = ids_below.flatten().max();
        // Even if each were a new node, they could not carry on the numbering.
        let reach = last_id.map(|last| last + thirds().count() as u64);
        // The ids of METIS, and those below a line of counts, go no higher than the first number.
        number::plain(first.cell(0)) < last_id
            && (repeats_a_source() || thirds().any(|cell| number::plain(&cell) > reach))
    } else {
        let may_be_title = || rows().skip(1).all(|row| row.written != first.written);
        sample.separator != BLANKS && !may_be_title() && repeats_a_source()
    };
    if are_labels {
        notes.note(Loss::ThirdCell);
    }
    are_labels
}
