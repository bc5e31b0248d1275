//! Tells the user which columns were taken, unless they are beyond doubt.

use super::asked::AskedColumns;
use super::{Chooser, Columns};
use crate::fault::excerpt;
use crate::notes::Notes;
use crate::number::{self, looks_like_number};
use crate::table::sample::{column, overlap};

const FLAGS: &str = "`--source`, `--target` and `--label` choose other columns";

impl Chooser<'_> {
    /// `usual` are the columns that have the usual names of a source and a target.
    pub(super) fn tell_doubts(
        &self,
        columns: &Columns,
        usual: Option<[usize; 2]>,
        asked: &AskedColumns,
        notes: &mut Notes,
    ) {
        let has_usual_names =
            usual.is_some_and(|[source, _]| !matches!(self.name(source), "head" | "tail" | "h"));
        let are_ends_sure = asked.has_ends()
            || columns.ends == [0, 1] && (has_usual_names || self.heading.header.is_none());
        if asked.source.is_none() && asked.target.is_none() && self.are_triples() {
            let reading = self.describe(columns);
            notes.guess(format!("each row looks like a triple, so {reading}"));
        } else if !are_ends_sure || asked.labels.is_none() && !self.is_label_sure(columns) {
            notes.guess(self.describe(columns));
        } else if let Some(doubt) = self.doubt().filter(|_| !asked.has_ends()) {
            notes.guess(format!("{doubt}, but {}", self.describe(columns)));
        }
    }

    fn is_label_sure(&self, columns: &Columns) -> bool {
        let has_cells = |&&label: &&usize| column(self.data, label).next().is_some();
        let is_used = |&other: &usize| columns.ends.contains(&other) || columns.mark == Some(other);
        let unused = (columns.indexes..self.width())
            .filter(|other| !is_used(other))
            .count();
        match columns.labels.iter().find(has_cells) {
            Some(&label) => label == 2 && unused == 1,
            None => unused == 0,
        }
    }

    /// Why the plain columns of a table without a header may be the wrong ones.
    fn doubt(&self) -> Option<&'static str> {
        let data = self.data;
        if self.heading.header.is_some()
            || data.len() < 2
            || data.iter().any(|row| row.width() != 3)
        {
            return None;
        }
        let numbers = |index| {
            column(data, index)
                .map(number::plain)
                .collect::<Option<Vec<_>>>()
        };
        let counts_up =
            |index| numbers(index).is_some_and(|all| all.array_windows().all(|[a, b]| a + 1 == *b));
        let is_index = counts_up(0)
            && matches!(data[0].cell(0), "0" | "1")
            && !data
                .array_windows()
                .all(|[row, next]| row.cell(1) == next.cell(0));
        if is_index && overlap(data, 1, 2) && (data.len() >= 10 || !overlap(data, 0, 1)) {
            Some("the first column counts up, as if it only numbered the rows")
        } else if !column(data, 1).any(looks_like_number)
            && overlap(data, 0, 2)
            && !overlap(data, 0, 1)
        {
            Some("the first and third columns share names, as if each row were a triple")
        } else {
            None
        }
    }

    fn describe(&self, columns: &Columns) -> String {
        let [source, target] = columns.ends.map(|end| self.heading.describe(end));
        let labels = columns.labels.iter().filter(|&&label| label < self.width());
        let labels: Vec<_> = labels.map(|&label| self.heading.describe(label)).collect();
        let label = match labels.is_empty() {
            true => "no label".to_owned(),
            false => format!(
                "the label in {}",
                labels.join(if columns.are_parts {
                    " and "
                } else {
                    " or else "
                })
            ),
        };
        let header = match self
            .heading
            .header
            .as_ref()
            .filter(|_| self.heading.is_guess)
        {
            Some(header) => format!(
                "{} was taken for a header, and ",
                excerpt(header.text.trim())
            ),
            None => String::new(),
        };
        format!("{header}edges run from {source} to {target}, with {label}; {FLAGS}")
    }
}
