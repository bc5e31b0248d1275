//! The clauses of a condition.

use super::item::{Cell, Kind, node_id};
use super::left::Left;
use super::theme::Field;
use crate::generate::sum;
use crate::graph::Atom;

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
            match dice.below(15) {
                0 | 1 => self.test_edge([dice.pick(&nodes), dice.pick(&nodes)]),
                2 => self
                    .clauses
                    .push(format!("({} or {})", self.test(), self.test())),
                3 | 4 => self.clauses.extend(self.bounds_on_a_sum()),
                5 => self.clauses.extend(self.guarded_division()),
                6 => self.test_beside_an_edge(),
                _ => self.clauses.push(self.test()),
            }
        }
    }

    fn bounds_on_a_sum(&self) -> Option<String> {
        let dice = self.theme.dice;
        let integers = self.cells().filter_map(|cell| match cell.value[..] {
            [Atom::Int(value)] if cell.measure() == cell.text => Some((cell.text.clone(), value)),
            _ => None,
        });
        let mut terms = dice.shuffled(integers.collect());
        terms.truncate(dice.between(1..=3));
        (!terms.is_empty()).then(|| sum::bounds(dice, terms))
    }

    /// A division by something of the match, with its guard before or after it.
    fn guarded_division(&self) -> Option<String> {
        let dice = self.theme.dice;
        let measure = || dice.any_of(self.measures(dice.below(self.items.len())));
        let (dividend, divisor) = (measure()?, measure()?);
        let relation = dice.pick(&["=", "!=", "<=", ">="]);
        let test = format!("{dividend} / {divisor} {relation} {}", dice.below(2));
        let (guard, joint) = dice.pick(&[("!=", " and "), (">", " and "), ("=", " or ")]);
        let parts = dice.shuffled(vec![test, format!("{divisor} {guard} 0")]);
        Some(format!("({})", parts.join(joint)))
    }

    /// Asks for an edge between nodes that a matched one joins, which may or may not serve.
    fn test_beside_an_edge(&mut self) {
        let dice = self.theme.dice;
        let joined = self.items.iter().filter_map(|item| match item.kind {
            Kind::Edge { ends, .. } => Some(ends),
            Kind::Node { .. } => None,
        });
        if let Some([source, target]) = dice.any_of(joined) {
            self.test_edge(dice.pick(&[[source, target], [source, target], [target, source]]));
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
