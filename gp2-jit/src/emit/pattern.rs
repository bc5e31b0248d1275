//! The parts of matched labels: measuring them, reading them, and binding variables to them.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::{Count, Item, Offset, Part, Place};
use gp2_rt::{Label, Tag, Word};
use gp2_syntax::{Expression, Pattern, Type, VariableId};

use super::code::{Bits, Odds};
use super::rule::RuleEmitter;
use crate::machine::label_services as services;

/// The value of a variable.
#[derive(Clone, Copy)]
pub(super) enum Binding {
    /// An `int`, as a label and as a number.
    Integer { label: Value, value: Value },
    /// A label that the graph holds, or that needs no interning.
    Label(Value),
    /// A part that must be interned to be used. It is made at each use, since a poll may free it.
    Slice(Place),
}

impl RuleEmitter<'_, '_> {
    pub(super) fn bind_variable(&mut self, variable: VariableId, place: Place) {
        let is_slice = matches!(place.part, Part::Atoms(..)) || place.characters.is_some();
        let binding = match self.rule.variables[variable].ty {
            Type::Int => {
                let label = self.value_at(place);
                let value = self.code.integer_in(label);
                Binding::Integer { label, value }
            }
            _ if is_slice => Binding::Slice(place),
            _ => Binding::Label(self.value_at(place)),
        };
        self.bindings[variable] = Some(binding);
    }

    pub(super) fn binding(&self, variable: VariableId) -> Binding {
        self.bindings[variable].expect("a plan binds a variable before it uses it")
    }

    pub(super) fn variable(&mut self, variable: VariableId) -> Value {
        match self.binding(variable) {
            Binding::Integer { label, .. } | Binding::Label(label) => label,
            Binding::Slice(place) => self.value_at(place),
        }
    }

    /// `length(variable)`, which takes no slice apart.
    pub(super) fn length(&mut self, variable: VariableId) -> Value {
        let is_list = self.rule.variables[variable].ty == Type::List;
        let (whole, bounds) = match self.binding(variable) {
            Binding::Integer { label, .. } | Binding::Label(label) => (label, None),
            Binding::Slice(place) => match place.part {
                Part::Atoms(start, end) => (self.list_of(place.item), Some((start, end))),
                _ => (self.part_at(place), place.characters),
            },
        };
        let length = match is_list {
            true => self.code.atom_count(whole),
            false => self.code.character_count(whole),
        };
        match bounds {
            None => length,
            Some((Offset::Front(before), Offset::Back(after))) => {
                self.code.plus(length, -(before + after).bits())
            }
            // Any other slice is a `char`.
            Some(_) => self.code.constant(1_i64),
        }
    }

    fn list_of(&mut self, item: Item) -> Value {
        self.code.masked(self.item(item).word, Word::LABEL)
    }

    /// Whether an item that has passed the test of its length has two atoms or more.
    fn is_long(&self, item: Item) -> bool {
        let patterns = match item {
            Item::Node(node) => &self.rule.left_nodes[node].label.list,
            Item::Edge(edge) => &self.rule.left_edges[edge].label.list,
        };
        let is_atom = |pattern: &&Pattern| match **pattern {
            Pattern::Variable(variable) => self.rule.variables[variable].ty != Type::List,
            _ => true,
        };
        patterns.iter().filter(is_atom).nth(1).is_some()
    }

    pub(super) fn value_at(&mut self, place: Place) -> Value {
        let part = self.part_at(place);
        let Some((start, end)) = place.characters else {
            return part;
        };
        let length = self.code.character_count(part);
        let [start, end] = [start, end].map(|offset| self.position_of(offset, length));
        self.code.request(services::SUBSTRING, [part, start, end])
    }

    fn part_at(&mut self, place: Place) -> Value {
        let list = self.list_of(place.item);
        match place.part {
            Part::Whole => list,
            Part::Atom(offset) if self.is_long(place.item) => self.code.atom_by(list, offset),
            Part::Atom(offset) => {
                let is_long = self.code.has_tag(list, Tag::List);
                (self.code).replace_if(is_long, Odds::Even, list, |code| code.atom_by(list, offset))
            }
            Part::Atoms(start, end) => {
                let length = self.code.atom_count(list);
                let [start, end] = [start, end].map(|offset| self.position_of(offset, length));
                let (any, empty) = (
                    self.code.ins().isub(end, start),
                    self.code.constant(Label::EMPTY),
                );
                self.code.replace_if(any, Odds::Even, empty, |code| {
                    code.request(services::SUBLIST, [list, start, end])
                })
            }
        }
    }

    fn position_of(&mut self, offset: Offset, length: Value) -> Value {
        match offset {
            Offset::Front(before) => self.code.constant(before),
            Offset::Back(after) => self.code.plus(length, -after.bits()),
        }
    }

    pub(super) fn require_type(&mut self, place: Place, ty: Type, otherwise: Block) {
        let value = self.value_at(place);
        let holds = self.code.has_type(value, ty);
        self.code.require(holds, otherwise);
    }

    pub(super) fn require_value(&mut self, place: Place, list: &[Expression], otherwise: Block) {
        let (found, expected) = (self.value_at(place), self.list(list));
        self.code.require_same_label(found, expected, otherwise);
    }

    pub(super) fn require_atoms(&mut self, item: Item, count: Count, otherwise: Block) {
        let list = self.list_of(item);
        let length = if self.is_long(item) {
            let is_long = self.code.has_tag(list, Tag::List);
            self.code.require(is_long, otherwise);
            self.code.interned_length(list)
        } else {
            self.code.atom_count(list)
        };
        self.require_count(length, count, otherwise);
    }

    pub(super) fn require_characters(&mut self, place: Place, count: Count, otherwise: Block) {
        let string = self.value_at(place);
        let length = self.code.character_count(string);
        self.require_count(length, count, otherwise);
    }

    fn require_count(&mut self, length: Value, count: Count, otherwise: Block) {
        let holds = match count {
            Count::Exactly(count) => self.code.is(length, count),
            Count::AtLeast(count) => {
                (self.code).compare(length, IntCC::UnsignedGreaterThanOrEqual, count)
            }
        };
        self.code.require(holds, otherwise);
    }
}
