//! Chooses the columns that hold the sources, targets and labels of edges, and says so where that
//! could be wrong.

use super::heading::Heading;
use super::names;
use super::rows::Row;
use super::sample::{column, is_column_of, is_distinct, overlap};
use crate::attributes::Meaning;
use crate::fault::{Fault, excerpt};
use crate::notes::Notes;
use crate::number::{self, looks_like_number};

const FLAGS: &str = "`--source`, `--target` and `--label` choose other columns";

/// The columns that the caller has named or numbered.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AskedColumns {
    pub(crate) source: Option<String>,
    pub(crate) target: Option<String>,
    pub(crate) label: Option<String>,
}

impl AskedColumns {
    /// Those that are no numbers, and so must be in the header.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        let asked = [&self.source, &self.target, &self.label]
            .into_iter()
            .flatten();
        asked
            .map(|it| it.trim())
            .filter(|it| !number::is_digits(it))
    }

    pub(super) fn has_ends(&self) -> bool {
        self.source.is_some() && self.target.is_some()
    }
}

pub(super) fn is_called(title: &str, asked: &str) -> bool {
    title.to_lowercase() == asked.to_lowercase()
}

pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    /// The first of these that is not empty in a row is its label.
    pub(super) labels: Vec<usize>,
    /// The column of labels that starts mostly with numbers, if one does.
    pub(super) weights: Option<usize>,
    pub(super) mark: Option<usize>,
    /// Gephi's `Type`, which says `Directed` or `Undirected`.
    pub(super) direction: Option<usize>,
    /// How many columns at the left only number the rows.
    pub(super) indexes: usize,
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
            weights: None,
            mark: others().find(|&other| self.name(other) == "mark"),
            direction: others().find(|&other| self.is_direction(other)),
            indexes,
        };
        columns.labels = match asked.label.as_deref().map(str::trim) {
            Some("0") => Vec::new(),
            Some(label) => vec![self.find("--label", label)?],
            None => self.labels(&columns),
        };
        columns.weights = columns.labels.iter().copied().find(|&label| {
            let cells = column(self.data, label);
            2 * cells.clone().filter(|cell| looks_like_number(cell)).count() > cells.count()
        });
        let has_usual_names =
            usual.is_some_and(|[source, _]| !matches!(self.name(source), "head" | "tail"));
        let are_ends_sure = asked.has_ends()
            || ends == [0, 1] && (has_usual_names || self.heading.header.is_none());
        if !are_ends_sure || asked.label.is_none() && !self.is_label_sure(&columns) {
            notes.guess(self.describe(&columns));
        } else if let Some(doubt) = self.doubt().filter(|_| !asked.has_ends()) {
            notes.guess(format!("{doubt}, but {}", self.describe(&columns)));
        }
        Ok(columns)
    }

    fn width(&self) -> usize {
        let widths = self.data.iter().map(Row::width);
        widths.fold(self.heading.names.len(), usize::max)
    }

    fn name(&self, column: usize) -> &str {
        self.heading.names.get(column).map_or("", String::as_str)
    }

    /// The column that a flag names or numbers.
    fn find(&self, flag: &str, asked: &str) -> Result<usize, Fault> {
        let titles = &self.heading.titles;
        let numbered = asked
            .parse()
            .ok()
            .filter(|it| (1..=self.width()).contains(it));
        let found = (numbered.map(|number: usize| number - 1))
            .or_else(|| {
                titles
                    .iter()
                    .position(|title| title == asked && !asked.is_empty())
            })
            .or_else(|| {
                titles
                    .iter()
                    .position(|title| is_called(title, asked) && !asked.is_empty())
            });
        found.ok_or_else(|| {
            let named = titles.iter().filter(|title| !title.is_empty()).take(20);
            let named: Vec<_> = named.map(|title| excerpt(title)).collect();
            let (asked, width) = (excerpt(asked), self.width());
            let choice = match named.is_empty() {
                true => "no header names them".to_owned(),
                false => format!("called {}", named.join(", ")),
            };
            self.fault(format!(
                "`{flag}` asks for the column {asked}, but the columns are numbered 1 to {width}, \
                 and {choice}"
            ))
        })
    }

    fn fault(&self, message: String) -> Fault {
        let header = self
            .heading
            .header
            .as_ref()
            .filter(|_| self.heading.length > 0);
        Fault::new(
            header.or(self.data.first()).map_or(0..0, Row::span),
            message,
        )
    }

    fn indexes(&self) -> usize {
        let names = &self.heading.names;
        // In `id,name,parent` the first column holds nodes.
        let is_tree = names
            .iter()
            .any(|name| ["parent", "manager", "boss"].contains(&&**name))
            && !names
                .iter()
                .any(|name| name == "child" || name == "employee");
        let is_index = |&column: &usize| {
            let has_two_more =
                (column + 1..names.len()).filter(|&other| self.may_hold_nodes(other));
            has_two_more.take(2).count() == 2
                && (names::is_unnamed(&names[column])
                    || names::is_row_id(&names[column])
                        && !is_tree
                        && is_distinct(self.data, column))
        };
        (0..names.len().min(3)).take_while(is_index).count()
    }

    fn may_hold_nodes(&self, column: usize) -> bool {
        let name = self.name(column);
        !(matches!(name, "label" | "weight")
            || names::is_relation(name)
            || names::is_measure(name)
            || !name.is_empty() && is_column_of(self.data, column, is_date_or_time))
    }

    fn usual_ends(&self, indexes: usize) -> Option<[usize; 2]> {
        let names = &self.heading.names;
        let has_other_ends = |ends: &[usize; 2]| {
            let others = (indexes..names.len()).filter(|other| !ends.contains(other));
            others
                .filter(|&other| self.may_hold_nodes(other))
                .take(2)
                .count()
                == 2
        };
        let mut candidates = names::usual_ends(names);
        let [source, target] =
            candidates.find(|ends| !(self.is_interval(*ends, indexes) && has_other_ends(ends)))?;
        // A triple runs from its head to its tail, and an arc of graph theory the other way.
        let is_arc = self.name(source).contains("head")
            && !names.iter().any(|name| names::is_relation(name));
        Some(if is_arc && target < source {
            [target, source]
        } else {
            [source, target]
        })
    }

    /// Whether two columns with the names of ends are rather the bounds of a period.
    fn is_interval(&self, [start, end]: [usize; 2], indexes: usize) -> bool {
        let is_ordered = |row: &Row| match [start, end].map(|it| row.cell(it).parse::<f64>()) {
            [Ok(start), Ok(end)] => start <= end,
            [start, _] => start.is_ok(),
        };
        !self.may_hold_nodes(start)
            || self.name(start) == "start"
                && start >= indexes + 2
                && self.data.iter().all(is_ordered)
    }

    fn likely_ends(&self, indexes: usize) -> [usize; 2] {
        if let Some((twins, _)) = names::twins(&self.heading.names) {
            return twins;
        }
        let mut columns = (indexes..self.width()).filter(|&column| self.may_hold_nodes(column));
        match (columns.next(), columns.next()) {
            (Some(source), Some(target)) => [source, target],
            _ => [indexes, indexes + 1],
        }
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
        } else if !column(data, 2).any(looks_like_number)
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
            false => format!("the label in {}", labels.join(" or else ")),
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

/// Whether a cell starts like `2019-03-01`, `1.3.2019`, `2019-03` or `9:30`.
fn is_date_or_time(cell: &str) -> bool {
    let first = cell.split([' ', 'T']).next().unwrap_or_default();
    let lengths = |separator: char| {
        let groups = first.split(separator);
        groups
            .map(|group| {
                if number::is_digits(group) {
                    group.len()
                } else {
                    0
                }
            })
            .take(4)
            .collect::<Vec<_>>()
    };
    let is_date = |separator| {
        matches!(
            lengths(separator)[..],
            [4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4]
        )
    };
    ['-', '/', '.'].into_iter().any(is_date)
        || matches!(lengths('/')[..], [1 | 2, 1 | 2, 2])
        || matches!(lengths('-')[..], [4, 2])
        || matches!(lengths(':')[..], [1 | 2, 2] | [1 | 2, 2, 2])
}
