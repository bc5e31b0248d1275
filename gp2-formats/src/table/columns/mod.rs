//! Chooses the columns that hold the sources, targets and labels of edges, and says so where that
//! could be wrong.

mod asked;
mod doubts;
mod ends;

pub(crate) use self::asked::AskedColumns;
pub(super) use self::asked::has_any;
use super::fields::Uses;
use super::heading::Heading;
use super::names;
use super::rows::Row;
use super::sample::{column, is_column_of};
use crate::attributes::Meaning;
use crate::fault::Fault;
use crate::notes::Notes;
use crate::number::looks_like_number;

pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    /// The first of these that is not empty in a row is its label.
    pub(super) labels: Vec<usize>,
    /// Whether they were chosen to make one list together instead.
    pub(super) are_parts: bool,
    /// The column of labels that starts mostly with numbers, if one does.
    pub(super) weights: Option<usize>,
    pub(super) mark: Option<usize>,
    /// Gephi's `Type`, which says `Directed` or `Undirected`.
    pub(super) direction: Option<usize>,
    /// How many columns at the left only number the rows.
    pub(super) indexes: usize,
}

impl Columns {
    pub(super) fn uses(&self) -> Uses {
        Uses {
            keys: self.ends.into(),
            labels: self.labels.clone(),
            are_parts: self.are_parts,
            others: Vec::from_iter(self.mark.map(|mark| (mark, Meaning::Mark { rank: 0 }))),
            quiet: (0..self.indexes).chain(self.direction).collect(),
        }
    }
}

/// A table's heading and first rows of data.
pub(super) struct Chooser<'a> {
    pub(super) heading: &'a Heading<'a>,
    pub(super) data: &'a [Row<'a>],
}

impl Chooser<'_> {
    pub(super) fn choose(&self, asked: &AskedColumns, notes: &mut Notes) -> Result<Columns, Fault> {
        let indexes = self.indexes();
        let usual = self.usual_ends(indexes);
        let guessed = usual.unwrap_or_else(|| self.likely_ends(indexes));
        let find = |flag, asked: &Option<String>| {
            asked
                .as_ref()
                .map(|it| self.find(flag, it.trim()))
                .transpose()
        };
        let other_than = |taken, [best, next]: [usize; 2]| if best == taken { next } else { best };
        let ends = match (
            find("--source", &asked.source)?,
            find("--target", &asked.target)?,
        ) {
            (Some(source), Some(target)) if source == target => {
                let column = self.heading.describe(source);
                return Err(self.fault(format!("`--source` and `--target` are both {column}")));
            }
            (Some(source), Some(target)) => [source, target],
            (Some(source), None) => [source, other_than(source, [guessed[1], guessed[0]])],
            (None, Some(target)) => [other_than(target, guessed), target],
            (None, None) => guessed,
        };
        let others = || (indexes..self.width()).filter(|other| !ends.contains(other));
        let mut columns = Columns {
            ends,
            labels: Vec::new(),
            are_parts: false,
            weights: None,
            mark: others().find(|&other| self.name(other) == "mark"),
            direction: others().find(|&other| self.is_direction(other)),
            indexes,
        };
        columns.labels = match &asked.labels {
            Some(names) => self.find_all("--label", names)?,
            None => self.labels(&columns),
        };
        columns.are_parts = asked.labels.is_some() && columns.labels.len() > 1;
        columns.weights = columns.labels.iter().copied().find(|&label| {
            let cells = column(self.data, label);
            let numbers = cells.clone().filter(|cell| looks_like_number(cell)).count();
            self.name(label) != "label" && 2 * numbers > cells.count()
        });
        self.tell_doubts(&columns, usual, asked, notes);
        Ok(columns)
    }

    fn width(&self) -> usize {
        let widths = self.data.iter().map(Row::width);
        widths.fold(self.heading.names.len(), usize::max)
    }

    pub(super) fn name(&self, column: usize) -> &str {
        self.heading.names.get(column).map_or("", String::as_str)
    }

    fn is_direction(&self, column: usize) -> bool {
        let is_word = |cell: &str| {
            ["directed", "undirected", "mixed"]
                .iter()
                .any(|it| it.eq_ignore_ascii_case(cell))
        };
        !self.name(column).is_empty() && is_column_of(self.data, column, is_word)
    }

    fn labels(&self, columns: &Columns) -> Vec<usize> {
        let is_free = |column: &usize| {
            !columns.ends.contains(column)
                && ![columns.mark, columns.direction].contains(&Some(*column))
        };
        let named = labels_by_name(self.heading, is_free);
        if !named.is_empty() {
            return named;
        }
        let is_data = |&column: &usize| {
            !names::is_row_id(self.name(column)) && self.name(column) != "timeset"
        };
        let mut others = (columns.indexes..).filter(is_free).filter(is_data);
        let relation = (0..self.width())
            .filter(is_free)
            .find(|&it| names::is_relation(self.name(it)));
        relation.or(others.next()).into_iter().collect()
    }
}

/// The columns that pass a test and have the name of a label, the best first.
pub(super) fn labels_by_name(heading: &Heading, test: impl Fn(&usize) -> bool) -> Vec<usize> {
    let ranked = (0..heading.titles.len()).filter(test).filter_map(|column| {
        match Meaning::of(&heading.titles[column]) {
            Some(Meaning::List { rank }) => Some((rank, column)),
            _ => None,
        }
    });
    let mut ranked: Vec<_> = ranked.collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, column)| column).collect()
}
