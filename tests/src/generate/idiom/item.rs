//! A node or an edge of a rule, together with a host item that it matches.

use gp2_syntax::RuleMark;

use super::theme::Field;
use crate::generate::side::{Side, SideEdge, SideLabel, SideNode};
use crate::graph::{Atom, HostLabel, Mark, label_text};

#[derive(Clone)]
pub(super) struct Item {
    pub(super) kind: Kind,
    pub(super) cells: Vec<Cell>,
    /// The mark of the host item.
    pub(super) mark: Mark,
    /// Whether the rule says `any` for that mark.
    pub(super) any: bool,
}

/// An edge knows its ends by their places among the items.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Node { root: bool },
    Edge { ends: [usize; 2], both_ways: bool },
}

/// What a rule says for one field of a label.
#[derive(Clone)]
pub(super) struct Cell {
    pub(super) field: Field,
    pub(super) text: String,
    /// What the host item holds there.
    pub(super) value: Vec<Atom>,
    /// None for a constant.
    pub(super) variable: Option<String>,
    /// A variable for the first or last element, which `variable` then lacks.
    pub(super) element: Option<String>,
}

impl Item {
    pub(super) fn is_node(&self) -> bool {
        matches!(self.kind, Kind::Node { .. })
    }

    pub(super) fn touches(&self, node: usize) -> bool {
        matches!(self.kind, Kind::Edge { ends, .. } if ends.contains(&node))
    }

    pub(super) fn cell(&self, field: Field) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.field == field)
    }

    pub(super) fn label(&self) -> SideLabel {
        SideLabel {
            list: self.cells.iter().map(|cell| cell.text.clone()).collect(),
            mark: if self.any {
                RuleMark::Any
            } else {
                self.mark.into()
            },
        }
    }

    pub(super) fn host_label(&self) -> HostLabel {
        let atoms = self.cells.iter().flat_map(|cell| &cell.value);
        HostLabel {
            list: atoms.cloned().collect(),
            mark: self.mark,
        }
    }
}

impl Cell {
    pub(super) fn constant(field: Field, value: Vec<Atom>) -> Self {
        Self {
            field,
            text: label_text(&value, Mark::Unmarked),
            value,
            variable: None,
            element: None,
        }
    }

    pub(super) fn declarations(&self) -> impl Iterator<Item = String> {
        let types = match self.field {
            Field::Key | Field::Number | Field::Weight => ["int", "int"],
            Field::Tag | Field::Text => ["string", "char"],
            Field::List | Field::Whole => ["list", "atom"],
        };
        let names = [&self.variable, &self.element].into_iter().zip(types);
        names.filter_map(|(name, ty)| Some(format!("{}: {ty}", name.as_ref()?)))
    }

    /// An expression for the integer that the field holds, or else for its length.
    pub(super) fn measure(&self) -> String {
        match (self.field, &self.variable, &self.value[..]) {
            (Field::Key | Field::Number | Field::Weight, ..) => self.text.clone(),
            (_, Some(rest), _) if self.element.is_some() => format!("(length({rest}) + 1)"),
            (_, Some(all), _) => format!("length({all})"),
            (Field::Tag | Field::Text, _, [Atom::String(text)]) => text.chars().count().to_string(),
            (.., atoms) => atoms.len().to_string(),
        }
    }
}

pub(super) fn node_id(place: usize) -> String {
    format!("n{place}")
}

/// The side that has these items, each given with its place.
pub(super) fn side<'a>(items: impl Iterator<Item = (usize, &'a Item)>) -> Side {
    let mut side = Side::default();
    for (place, item) in items {
        match item.kind {
            Kind::Node { root } => side.nodes.push(SideNode {
                id: node_id(place),
                root,
                label: item.label(),
            }),
            Kind::Edge { ends, both_ways } => side.edges.push(SideEdge {
                id: format!("e{place}"),
                bidirectional: both_ways,
                ends: ends.map(node_id),
                label: item.label(),
            }),
        }
    }
    side
}
