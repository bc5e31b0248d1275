//! Builds a left side item by item, and with it a small host that it matches.

use super::item::{Cell, Item, Kind, node_id};
use super::theme::{Field, Theme};
use crate::generate::rule::Model;
use crate::graph::{Atom, Graph, Mark, label_text};

pub(super) struct Left<'a> {
    pub(super) theme: &'a Theme<'a>,
    /// A node comes before its edges.
    pub(super) items: Vec<Item>,
    /// The conjuncts of the condition.
    pub(super) clauses: Vec<String>,
    /// The edges that the condition asks for.
    tested: Vec<Item>,
    variables: usize,
}

impl<'a> Left<'a> {
    pub(super) fn new(theme: &'a Theme<'a>) -> Self {
        Self {
            theme,
            items: Vec::new(),
            clauses: Vec::new(),
            tested: Vec::new(),
            variables: 0,
        }
    }

    pub(super) fn node(&mut self) -> usize {
        let Theme { dice, .. } = self.theme;
        let layout = dice.pick(&self.theme.node_layouts);
        let root = dice.chance(10);
        self.add(Kind::Node { root }, &layout, &self.theme.node_marks)
    }

    /// An edge that most likely has this direction.
    pub(super) fn edge(&mut self, mut ends: [usize; 2]) -> usize {
        let Theme { dice, .. } = self.theme;
        let is_parallel = |item: &Item| ends.iter().all(|&end| item.touches(end));
        let both_ways = dice.chance(20) && !self.items.iter().any(is_parallel);
        if dice.chance(30) {
            ends.reverse();
        }
        let kind = Kind::Edge { ends, both_ways };
        self.add(kind, self.theme.edge_layout, &self.theme.edge_marks)
    }

    /// The new items of a path of this many edges, which starts at `hub` if there is one.
    pub(super) fn path(&mut self, hub: Option<usize>, edges: usize) -> Vec<usize> {
        let first = self.items.len();
        let mut last = hub.unwrap_or_else(|| self.node());
        for _ in 0..edges {
            let next = self.node();
            self.edge([last, next]);
            last = next;
        }
        (first..self.items.len()).collect()
    }

    /// Adds items like those of `part`, joined to the same nodes outside it. They have the same
    /// pattern for `sharing` percent of the fields.
    pub(super) fn copy(&mut self, part: &[usize], sharing: usize) -> Vec<usize> {
        let first = self.items.len();
        let image = |node| (part.iter().position(|&it| it == node)).map_or(node, |at| first + at);
        for &original in part {
            let mut item = self.items[original].clone();
            if let Kind::Edge { ends, .. } = &mut item.kind {
                *ends = ends.map(image);
            }
            for cell in &mut item.cells {
                if !self.theme.dice.chance(sharing) {
                    *cell = self.pattern(cell.field);
                }
            }
            self.items.push(item);
        }
        (first..self.items.len()).collect()
    }

    /// Matches the item's list with one variable, unless it could then match the counter of rounds.
    pub(super) fn ignore_list(&mut self, item: usize) {
        if !self.items[item].any {
            let value = self.items[item].host_label().list.to_vec();
            self.items[item].cells = vec![self.variable(Field::Whole, value)];
        }
    }

    /// Asks with `edge()` that an edge be there, or that it be absent.
    pub(super) fn test_edge(&mut self, ends: [usize; 2]) {
        let Theme { dice, .. } = self.theme;
        let cell = |&field| match self.known(field) {
            Some(cell) if dice.chance(60) => cell.clone(),
            _ => Cell::constant(field, self.theme.value(field)),
        };
        let cells = self.theme.edge_layout.iter().map(cell).collect();
        let both_ways = false;
        let edge = self.marked(
            Kind::Edge { ends, both_ways },
            cells,
            &self.theme.edge_marks,
        );
        let mut arguments = ends.map(node_id).to_vec();
        if dice.chance(75) {
            let label = edge.label();
            arguments.push(label_text(&label.list, label.mark));
        }
        let test = format!("edge({})", arguments.join(", "));
        if dice.chance(40) {
            self.clauses.push(format!("not {test}"));
        } else {
            self.clauses.push(test);
            self.tested.push(edge);
        }
    }

    pub(super) fn nodes(&self) -> Vec<usize> {
        let places = 0..self.items.len();
        places.filter(|&it| self.items[it].is_node()).collect()
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.items.iter().flat_map(|item| &item.cells)
    }

    /// One of the patterns so far for such a field.
    pub(super) fn known(&self, field: Field) -> Option<&Cell> {
        let alike = self.cells().filter(|cell| cell.field == field);
        self.theme.dice.any_of(alike)
    }

    /// A mark for this item other than the one it has.
    pub(super) fn other_mark(&self, place: usize) -> Mark {
        let item = &self.items[place];
        let marks = match item.is_node() {
            true => &self.theme.node_marks,
            false => &self.theme.edge_marks,
        };
        let others = marks.iter().copied().filter(|&mark| mark != item.mark);
        self.theme
            .dice
            .any_of(others)
            .expect("a theme has two marks")
    }

    /// A host that the items match, and which of its items are which. The condition may not hold.
    pub(super) fn instance(&self) -> (Graph, Model) {
        let (mut host, mut model) = (Graph::default(), Model::default());
        let nodes = self.nodes();
        for (place, item) in self.items.iter().chain(&self.tested).enumerate() {
            match item.kind {
                Kind::Node { root } => {
                    let node = host.add_node(item.host_label());
                    host.nodes[node].root = root;
                    model.nodes.push(node);
                }
                Kind::Edge { ends, .. } => {
                    match place < self.items.len() {
                        true => model.edges.push(host.edges.len()),
                        false => model.tested.push(host.edges.len()),
                    }
                    let [source, target] = ends.map(|end| nodes.partition_point(|&it| it < end));
                    host.add_edge(source, target, item.host_label());
                }
            }
        }
        (host, model)
    }

    fn add(&mut self, kind: Kind, layout: &[Field], marks: &[Mark]) -> usize {
        let cell = |&field| match self.known(field) {
            Some(cell)
                if self
                    .theme
                    .dice
                    .chance(if field == Field::Key { 6 } else { 15 }) =>
            {
                cell.clone()
            }
            _ => self.pattern(field),
        };
        let cells = layout.iter().map(cell).collect();
        self.items.push(self.marked(kind, cells, marks));
        self.items.len() - 1
    }

    fn marked(&self, kind: Kind, cells: Vec<Cell>, marks: &[Mark]) -> Item {
        let mark = self.theme.dice.pick(marks);
        Item {
            kind,
            cells,
            mark,
            any: mark != Mark::Unmarked && self.theme.dice.chance(25),
        }
    }

    fn pattern(&mut self, field: Field) -> Cell {
        let Theme { dice, .. } = self.theme;
        let value = self.theme.value(field);
        if dice.chance(if field == Field::Tag { 70 } else { 8 }) {
            return Cell::constant(field, value);
        }
        let joint = match (field, &value[..]) {
            (Field::List, [_, ..]) => Some(" : "),
            (Field::Text, [Atom::String(text)]) if !text.is_empty() => Some(" . "),
            _ => None,
        };
        let mut cell = self.variable(field, value);
        if let Some(joint) = joint.filter(|_| dice.chance(35)) {
            let element = format!("{}_end", cell.text);
            cell.text = dice.shuffled(vec![element.clone(), cell.text]).join(joint);
            cell.element = Some(element);
        }
        cell
    }

    fn variable(&mut self, field: Field, value: Vec<Atom>) -> Cell {
        self.variables += 1;
        let name = format!("v{}", self.variables);
        Cell {
            field,
            text: name.clone(),
            value,
            variable: Some(name),
            element: None,
        }
    }
}
