//! Chooses the columns of a table of edges, and says which they are unless that is beyond doubt.

use super::columns::{self, Columns};
use super::rows::Row;
use super::sample::{Sample, column, is_column_of, is_distinct, overlap};
use super::{Asked, names};
use crate::attributes::{Item, Meaning};
use crate::fault::Fault;
use crate::notes::Notes;
use crate::number::{self, looks_like_number};

const FLAGS: &str = "`--source`, `--target` and `--label` choose other columns";

impl Sample<'_> {
    pub(super) fn columns(&self, asked: &Asked, notes: &mut Notes) -> Result<Columns, Fault> {
        let indexes = self.indexes();
        let usual = self.usual_ends(indexes);
        let ends = self.ends(asked, usual.unwrap_or_else(|| self.likely_ends(indexes)))?;
        let rest = || (indexes..self.width()).filter(|other| !ends.contains(other));
        let mark = rest().find(|&other| self.name(other) == "mark");
        let mut columns = Columns {
            item: Item::Edge,
            keys: ends.into(),
            others: Vec::from_iter(mark.map(|mark| (mark, Meaning::Mark(0)))),
            quiet: (0..indexes).chain(self.direction()).collect(),
            ..Columns::default()
        };
        if !columns.name_labels(self, asked.labels)? {
            let free = || (0..).filter(|&column| columns.is_free(column));
            let is_data = |name| !names::is_row_id(name) && name != "timeset";
            let mut filled = free().take_while(|&it| it < self.width());
            let relation = filled.find(|&it| names::is_relation(self.name(it)));
            let label = relation.or(free().find(|&it| is_data(self.name(it))));
            columns.labels.extend(label);
        }

        let is_usual = usual.is_some_and(|[it, _]| !names::is_among(self.name(it), "head tail h"));
        let are_ends_sure = ends == [0, 1] && (is_usual || self.heading.header.is_none());
        let unused = rest().filter(|&other| Some(other) != mark).count();
        let has_cells = |label: &&usize| column(self.data(), **label).next().is_some();
        let is_label_sure = matches!(
            (columns.labels.iter().find(has_cells), unused),
            (Some(2), 1) | (None, 0)
        );
        let reading = self.describe_reading(&columns);
        if asked.ends == [None; 2] && self.are_triples() {
            notes.guess(format!("each row looks like a triple, so {reading}"));
        } else if !(are_ends_sure || asked.has_ends()) || !is_label_sure && asked.labels.is_none() {
            notes.guess(reading);
        } else if let Some(doubt) = self.doubt().filter(|_| !asked.has_ends()) {
            notes.guess(format!("{doubt}, but {reading}"));
        }
        Ok(columns)
    }

    /// The ends that are asked for, and otherwise those that were `guessed`.
    fn ends(&self, asked: &Asked, guessed: [usize; 2]) -> Result<[usize; 2], Fault> {
        let find = |end: usize, flag| asked.ends[end].map(|it| columns::find(self, flag, it));
        let other = |end: usize, taken| guessed[if guessed[end] == taken { 1 - end } else { end }];
        let source = find(0, "--source").transpose()?;
        match (source, find(1, "--target").transpose()?) {
            (Some(source), Some(target)) if source == target => {
                let column = self.describe(source);
                Err(self.fault(format!("`--source` and `--target` are both {column}")))
            }
            (Some(source), target) => Ok([source, target.unwrap_or(other(1, source))]),
            (None, Some(target)) => Ok([other(0, target), target]),
            (None, None) => Ok(guessed),
        }
    }

    /// Gephi's `Type`, which says `Directed` or `Undirected`.
    pub(super) fn direction(&self) -> Option<usize> {
        let is_word = |it: &str| names::is_among(&it.to_lowercase(), "directed undirected mixed");
        let mut named = (0..self.width()).filter(|&it| !self.name(it).is_empty());
        named.find(|&it| is_column_of(self.data(), it, is_word))
    }

    /// How many columns at the left only number the rows.
    fn indexes(&self) -> usize {
        let names = &self.heading.names;
        // In `id,name,parent` the first column holds nodes.
        let is_tree = names.iter().any(|name| names::is_parent(name))
            && !names.iter().any(|it| names::is_among(it, "child employee"));
        let is_index = |&column: &usize| {
            let name = &names[column];
            let is_id = names::is_row_id(name) && !is_tree && is_distinct(self.data(), column);
            let has_two_more = self.first_nodes(column + 1..names.len()).is_some();
            (names::is_unnamed(name) || is_id) && has_two_more
        };
        (0..names.len().min(3)).take_while(is_index).count()
    }

    /// The first two of these columns that may hold nodes.
    fn first_nodes(&self, columns: impl Iterator<Item = usize>) -> Option<[usize; 2]> {
        let mut columns = columns.filter(|&column| self.may_hold_nodes(column));
        Some([columns.next()?, columns.next()?])
    }

    fn may_hold_nodes(&self, column: usize) -> bool {
        let name = self.name(column);
        !(matches!(name, "label" | "weight")
            || names::is_relation(name)
            || names::is_measure(name)
            || !name.is_empty() && is_column_of(self.data(), column, is_date_or_time))
    }

    /// The columns with the usual names of a source and a target, if any have those.
    fn usual_ends(&self, indexes: usize) -> Option<[usize; 2]> {
        let names = &self.heading.names;
        let [source, target] = names::usual_ends(names).find(|ends| {
            let others = (indexes..names.len()).filter(|other| !ends.contains(other));
            !self.is_period(*ends, indexes) || self.first_nodes(others).is_none()
        })?;
        // A triple runs from its head to its tail, and an arc of graph theory the other way.
        let has_relation = names.iter().any(|name| names::is_relation(name));
        match self.name(source).contains("head") && !has_relation {
            true => Some([source.min(target), source.max(target)]),
            false => Some([source, target]),
        }
    }

    /// Whether two columns with the names of ends are rather the bounds of a period.
    fn is_period(&self, [start, end]: [usize; 2], indexes: usize) -> bool {
        let is_ordered = |row: &Row| match [start, end].map(|it| row.cell(it).parse::<f64>()) {
            [Ok(start), Ok(end)] => start <= end,
            [start, _] => start.is_ok(),
        };
        let is_late = self.name(start) == "start" && start >= indexes + 2;
        !self.may_hold_nodes(start) || is_late && self.data().iter().all(is_ordered)
    }

    /// The best guess where the names say less.
    fn likely_ends(&self, indexes: usize) -> [usize; 2] {
        (self.are_triples().then_some([0, 2]))
            .or_else(|| Some(names::twins(&self.heading.names)?.0))
            .or_else(|| self.first_nodes(indexes..self.width()))
            .unwrap_or([indexes, indexes + 1])
    }

    fn has_three_unnamed_columns(&self) -> bool {
        let data = self.data();
        self.heading.header.is_none() && data.len() >= 2 && data.iter().all(|it| it.width() == 3)
    }

    /// Whether the first column shares names with the third, and not with the words between them.
    fn may_be_triples(&self) -> bool {
        let data = self.data();
        self.has_three_unnamed_columns()
            && !column(data, 1).any(looks_like_number)
            && overlap(data, 0, 2)
            && !overlap(data, 0, 1)
    }

    /// Whether the rows are a source, a relation and a target, though no header says so.
    fn are_triples(&self) -> bool {
        let data = self.data();
        self.may_be_triples() && !column(data, 2).any(looks_like_number) && !overlap(data, 1, 2)
    }

    /// Why the plain columns of a table without a header may be the wrong ones.
    fn doubt(&self) -> Option<&'static str> {
        let data = self.data();
        let counts_from = |first| number::count_from(first, column(data, 0));
        let is_path = (data.array_windows()).all(|[row, next]| row.cell(1) == next.cell(0));
        let is_index = (counts_from(0) || counts_from(1))
            && !is_path
            && overlap(data, 1, 2)
            && (data.len() >= 10 || !overlap(data, 0, 1));
        if self.has_three_unnamed_columns() && is_index {
            return Some("the first column counts up, as if it only numbered the rows");
        }
        let doubt = "the first and third columns share names, as if each row were a triple";
        self.may_be_triples().then_some(doubt)
    }

    fn describe_reading(&self, columns: &Columns) -> String {
        let [source, target] = [0, 1].map(|end| self.describe(columns.keys[end]));
        let labels = columns.labels.iter().filter(|&&label| label < self.width());
        let labels = Vec::from_iter(labels.map(|&label| self.describe(label)));
        let label = match labels.is_empty() {
            true => "no label".to_owned(),
            false if columns.has_parts() => format!("the label in {}", labels.join(" and ")),
            false => format!("the label in {}", labels.join(" or else ")),
        };
        let reading = format!("edges run from {source} to {target}, with {label}; {FLAGS}");
        match (&self.heading.header, self.heading.is_guess) {
            (Some(row), true) => format!("{} was taken for a header, and {reading}", row.quote()),
            _ => reading,
        }
    }
}

/// Whether a cell starts like `2019-03-01`, `1.3.2019`, `2019-03` or `9:30`.
fn is_date_or_time(cell: &str) -> bool {
    let first = cell.split([' ', 'T']).next().unwrap_or_default();
    let digits = |group: &str| number::is_digits(group).then_some(group.len());
    ['-', '/', '.', ':'].into_iter().any(|mark| {
        let lengths: Option<Vec<_>> = first.split(mark).take(4).map(digits).collect();
        matches!(
            (mark, &lengths.unwrap_or_default()[..]),
            ('-' | '/' | '.', [4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4])
                | ('/', [1 | 2, 1 | 2, 2])
                | ('-', [4, 2])
                | (':', [1 | 2, 2] | [1 | 2, 2, 2])
        )
    })
}
