//! Which two columns hold nodes, judged by their names and their first cells.

use super::Chooser;
use crate::number;
use crate::table::names;
use crate::table::rows::Row;
use crate::table::sample::{column, is_column_of, is_distinct, overlap};

impl Chooser<'_> {
    /// How many columns at the left only number the rows.
    pub(super) fn indexes(&self) -> usize {
        let names = &self.heading.names;
        // In `id,name,parent` the first column holds nodes.
        let is_tree = names.iter().any(|name| names::is_parent(name))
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

    /// The columns with the usual names of a source and a target, if any have those.
    pub(super) fn usual_ends(&self, indexes: usize) -> Option<[usize; 2]> {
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

    /// Whether the rows are a source, a relation and a target, though no header says so.
    pub(super) fn are_triples(&self) -> bool {
        let data = self.data;
        self.heading.header.is_none()
            && data.iter().all(|row| row.width() == 3)
            && !column(data, 1)
                .chain(column(data, 2))
                .any(number::looks_like_number)
            && data.len() >= 2
            && overlap(data, 0, 2)
            && !overlap(data, 0, 1)
            && !overlap(data, 1, 2)
    }

    /// The best guess where the names say less.
    pub(super) fn likely_ends(&self, indexes: usize) -> [usize; 2] {
        if self.are_triples() {
            return [0, 2];
        }
        if let Some((twins, _)) = names::twins(&self.heading.names) {
            return twins;
        }
        let mut columns = (indexes..self.width()).filter(|&column| self.may_hold_nodes(column));
        match (columns.next(), columns.next()) {
            (Some(source), Some(target)) => [source, target],
            _ => [indexes, indexes + 1],
        }
    }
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
