//! The clauses of a condition, and the many wordings of an inequality.

use super::item::{Cell, node_id};
use super::left::Left;
use super::theme::Field;
use crate::generate::dice::Dice;

/// A test that means `low < high`, unless it overflows.
pub(super) fn less(dice: &Dice, low: &str, high: &str) -> String {
    match dice.below(12) {
        0 => worded(dice, &format!("{low} + 1"), false, high),
        1 => worded(dice, low, false, &format!("{high} - 1")),
        _ => rearranged(dice, low, true, high),
    }
}

/// A test that means `low <= high`, unless it overflows.
pub(super) fn at_most(dice: &Dice, low: &str, high: &str) -> String {
    rearranged(dice, low, false, high)
}

/// A test that the first pair is in order, or else level and the second in order.
pub(super) fn lexicographic(dice: &Dice, [a, b]: [&str; 2], [c, d]: [&str; 2]) -> String {
    let tie = dice.shuffled(vec![format!("{a} = {b}"), less(dice, c, d)]);
    let cases = dice.shuffled(vec![less(dice, a, b), format!("({})", tie.join(" and "))]);
    format!("({})", cases.join(" or "))
}

fn rearranged(dice: &Dice, low: &str, strict: bool, high: &str) -> String {
    let (low, high) = match dice.below(14) {
        0 => (format!("{low} - ({high})"), "0".to_owned()),
        1 => ("0".to_owned(), format!("{high} - ({low})")),
        2 => (format!("-({high})"), format!("-({low})")),
        3 => (format!("2 * ({low})"), format!("({high}) * 2")),
        4 => (format!("{low} - ({high}) + 3"), "3".to_owned()),
        _ => (low.to_owned(), high.to_owned()),
    };
    worded(dice, &low, strict, &high)
}

fn worded(dice: &Dice, low: &str, strict: bool, high: &str) -> String {
    let (equal, negated) = if strict { ("", "=") } else { ("=", "") };
    match dice.below(6) {
        0 | 1 => format!("{low} <{equal} {high}"),
        2 | 3 => format!("{high} >{equal} {low}"),
        4 => format!("not ({low} >{negated} {high})"),
        _ => format!("not ({high} <{negated} {low})"),
    }
}

impl Left<'_> {
    /// The integers that can be read off an item, in the same order for its copies. Those of its
    /// label come several times, to be the likelier choice.
    pub(super) fn measures(&self, place: usize) -> Vec<String> {
        let item = &self.items[place];
        let cells = item.cells.iter().filter(|cell| cell.field != Field::Tag);
        let mut measures: Vec<_> = cells.flat_map(|cell| vec![cell.measure(); 5]).collect();
        if item.is_node() {
            measures.extend(["indeg", "outdeg"].map(|it| format!("{it}({})", node_id(place))));
        }
        measures
    }

    /// `measure`, perhaps changed by arithmetic that reads only `part`.
    pub(super) fn term(&self, measure: &str, part: &[usize]) -> String {
        let dice = self.theme.dice;
        let other = dice.any_of(part.iter().flat_map(|&item| self.measures(item)));
        match (dice.below(16), other) {
            (0 | 1, Some(other)) => format!("{measure} {} {other}", dice.pick(&["+", "-"])),
            (2, Some(other)) => format!("{measure} {} {other}", dice.pick(&["*", "/"])),
            (3, _) => format!(
                "{measure} {} {}",
                dice.pick(&["*", "/"]),
                dice.pick(&[2, -2])
            ),
            (4 | 5, _) => format!("{measure} + {}", dice.pick(&[-2, 1, 3])),
            _ => measure.to_owned(),
        }
    }

    /// Adds up to two clauses that have no bearing on whether a loop of the rule ends.
    pub(super) fn add_clauses(&mut self) {
        let dice = self.theme.dice;
        for _ in 0..dice.pick(&[0, 0, 0, 1, 1, 2]) {
            let nodes = self.nodes();
            match dice.below(10) {
                0 | 1 => self.test_edge([dice.pick(&nodes), dice.pick(&nodes)]),
                2 => self
                    .clauses
                    .push(format!("({} or {})", self.test(), self.test())),
                _ => self.clauses.push(self.test()),
            }
        }
    }

    fn test(&self) -> String {
        let dice = self.theme.dice;
        let relation = dice.pick(&["=", "!=", "<", "<=", ">", ">="]);
        let Some(cell) = dice.any_of(self.cells()).filter(|_| dice.chance(70)) else {
            let (degree, node) = (dice.pick(&["indeg", "outdeg"]), dice.pick(&self.nodes()));
            return format!("{degree}({}) {relation} {}", node_id(node), dice.below(3));
        };
        let other = match self.known(cell.field) {
            Some(other) if other.text != cell.text => other.clone(),
            _ => Cell::constant(cell.field, self.theme.value(cell.field)),
        };
        match dice.chance(40) {
            true => format!("{} {} {}", cell.text, dice.pick(&["=", "!="]), other.text),
            false => format!("{} {relation} {}", cell.measure(), other.measure()),
        }
    }

    /// Keeps `key` near the usual keys, so that it cannot be improved for long.
    pub(super) fn bound(&mut self, key: &str) {
        let [least, greatest] = self.theme.key_bounds();
        self.clauses
            .push(format!("{key} >= {least} and {key} <= {greatest}"));
    }
}
