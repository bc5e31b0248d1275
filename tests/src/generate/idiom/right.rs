//! Derives a right side from a left one by a few small changes, and writes the rule.

use std::collections::BTreeSet;

use super::item::{Cell, Item, Kind, node_id, side};
use super::left::Left;
use super::theme::Field;
use crate::generate::side::Side;
use crate::graph::Mark;

pub(super) struct Right<'a> {
    left: &'a Left<'a>,
    /// The left side's items in their places, and then the new ones.
    items: Vec<Item>,
    deleted: Vec<usize>,
}

impl<'a> Right<'a> {
    pub(super) fn new(left: &'a Left<'a>) -> Self {
        Self {
            left,
            items: left.items.clone(),
            deleted: Vec::new(),
        }
    }

    /// Leaves the host one item fewer with the mark of this one.
    pub(super) fn consume(&mut self, place: usize) {
        let (left, item) = (self.left, &mut self.items[place]);
        let is_named = left.clauses.concat().contains(&node_id(place));
        if !is_named && left.theme.dice.chance(if item.is_node() { 20 } else { 30 }) {
            let edges = (0..left.items.len()).filter(|&edge| left.items[edge].touches(place));
            self.deleted.extend(edges.chain([place]));
        } else {
            item.mark = match std::mem::take(&mut item.any) {
                true => Mark::Unmarked,
                false => left.other_mark(place),
            };
        }
    }

    /// Exchanges the marks of two items, and whether they are roots.
    pub(super) fn exchange(&mut self, one: usize, other: usize) {
        for (to, from) in [(one, other), (other, one)] {
            let from = &self.left.items[from];
            self.items[to].mark = from.mark;
            if from.is_node() {
                self.items[to].kind = from.kind;
            }
        }
    }

    pub(super) fn set_key(&mut self, node: usize, text: &str) {
        let cells = self.items[node].cells.iter_mut();
        for key in cells.filter(|cell| cell.field == Field::Key) {
            key.text = text.to_owned();
        }
    }

    pub(super) fn change_key(&mut self) {
        let node = self.left.theme.dice.pick(&self.left.nodes());
        if let Some(key) = self.left.items[node].cell(Field::Key) {
            self.set_key(node, &self.changed(key));
        }
    }

    /// Changes a root, a field or the layout of a label, but no key and no mark.
    pub(super) fn change_detail(&mut self, place: usize) {
        let theme = self.left.theme;
        let mut item = self.items[place].clone();
        let key = item.cell(Field::Key).cloned();
        let details = (item.cells.iter_mut()).filter(|cell| cell.field != Field::Key);
        match (theme.dice.any_of(details), &mut item.kind, key) {
            (Some(cell), ..) if theme.dice.chance(75) => cell.text = self.changed(cell),
            (.., Some(key)) if theme.node_layouts.len() > 1 && theme.dice.chance(60) => {
                let cell = |field| match field {
                    Field::Key => key.clone(),
                    _ => self.any_cell(field),
                };
                let layout = theme.dice.pick(&theme.node_layouts);
                item.cells = layout.into_iter().map(cell).collect();
            }
            (_, Kind::Node { root }, _) => *root ^= true,
            _ => {}
        }
        self.items[place] = item;
    }

    /// Changes the item's list or string at an end, if it has one.
    pub(super) fn resize(&mut self, place: usize) -> Option<()> {
        let is_sequence = |cell: &Cell| matches!(cell.field, Field::List | Field::Text);
        let at = self.items[place].cells.iter().position(is_sequence)?;
        self.items[place].cells[at].text = self.changed(&self.items[place].cells[at]);
        Some(())
    }

    pub(super) fn add_edge(&mut self) {
        let theme = self.left.theme;
        let mut nodes = self.left.nodes();
        nodes.retain(|node| !self.deleted.contains(node));
        if !nodes.is_empty() {
            let cells = theme.edge_layout.iter().map(|&field| self.any_cell(field));
            self.items.push(Item {
                kind: Kind::Edge {
                    ends: [theme.dice.pick(&nodes), theme.dice.pick(&nodes)],
                    both_ways: false,
                },
                cells: cells.collect(),
                mark: theme.dice.pick(&theme.edge_marks),
                any: false,
            });
        }
    }

    /// Whether the rule lowers the host's [weight](Side::weight).
    pub(super) fn is_lighter(&self) -> bool {
        let [left, right] = self.sides();
        right.weight() < left.weight()
    }

    /// All of the rule that follows its name.
    pub(super) fn text(&self) -> String {
        let dice = self.left.theme.dice;
        let variables: BTreeSet<_> = self.left.cells().flat_map(Cell::declarations).collect();
        let [left, right] = self.sides();
        let interface: Vec<_> = right.nodes.iter().map(|node| node.id.as_str()).collect();
        let mut text = format!(
            "({})\n{}\n=> {}\ninterface = {{{}}}\n",
            Vec::from_iter(variables).join("; "),
            left.text(dice),
            right.text(dice),
            interface.join(", "),
        );
        if !self.left.clauses.is_empty() {
            let clauses = dice.shuffled(self.left.clauses.clone());
            text += &format!("where {}\n", clauses.join(" and "));
        }
        text
    }

    fn sides(&self) -> [Side; 2] {
        let kept = (self.items.iter().enumerate()).filter(|(it, _)| !self.deleted.contains(it));
        [side(self.left.items.iter().enumerate()), side(kept)]
    }

    /// A value for the field, from the left side or constant.
    fn any_cell(&self, field: Field) -> Cell {
        let theme = self.left.theme;
        match self.left.known(field) {
            Some(cell) if theme.dice.chance(65) => cell.clone(),
            _ => Cell::constant(field, theme.value(field)),
        }
    }

    fn changed(&self, cell: &Cell) -> String {
        let dice = self.left.theme.dice;
        let other = self.any_cell(cell.field);
        let source = if dice.chance(75) { cell } else { &other };
        match cell.field {
            Field::Whole => cell.text.clone(),
            Field::Key | Field::Number if dice.chance(70) => {
                format!(
                    "{} {}",
                    source.text,
                    dice.pick(&["+ 1", "- 1", "+ 3", "- 3"])
                )
            }
            Field::Weight if dice.chance(50) => format!("{} + 1", source.text),
            Field::List => self.resized(source, &other, " : ", &["0", "0", "0 : 0", "1"]),
            Field::Text => self.resized(source, &other, " . ", &["\"a\"", "\"aa\"", "\"é\""]),
            _ => other.text,
        }
    }

    /// A list or a string that is shortened, rotated or extended at either end.
    fn resized(&self, cell: &Cell, other: &Cell, joint: &str, elements: &[&str]) -> String {
        let theme = self.left.theme;
        let rest = cell.variable.as_deref().unwrap_or(&cell.text);
        let addition = match (theme.dice.below(8), &cell.element) {
            (0..4, Some(_)) => return rest.to_owned(),
            (4..6, Some(element)) => element,
            (6, _) if !theme.tame => &other.text,
            _ => theme.dice.pick(elements),
        };
        theme.dice.shuffled(vec![rest, addition]).join(joint)
    }
}
