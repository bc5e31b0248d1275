//! The parts of matched labels: measuring them, reading them, and binding variables to them.

use cranelift_codegen::ir::{Block, Value};
use gp2_plan::{Count, Item, Offset, Part, Place};
use gp2_rt::Word;
use gp2_rt::layout::label::MANY;
use gp2_syntax::{Expression, Type, VariableId};

use super::code::Bits;
use super::emitter::{Binding, RuleEmitter, Source, Tested};
use super::shape::Shape;
use crate::abi::services;

impl RuleEmitter<'_, '_> {
    pub(super) fn bind_variable(&mut self, variable: VariableId, place: Place) {
        let is_lazy = match place.part {
            _ if place.characters.is_some() => self.rule.variables[variable].ty != Type::Char,
            Part::Whole => false,
            Part::Atom(_) => self.shape_of_item(place.item).is_two_integers(),
            Part::Atoms(..) => true,
        };
        let source = match (is_lazy, place.part, self.rule.variables[variable].ty) {
            (true, ..) => Source::Place(place),
            (_, Part::Whole, Type::Int) => {
                let label = self.value_at(place);
                let value = self.code.integer_in(label);
                Source::Integer { label, value }
            }
            _ => {
                let tested = self.tested_atom(variable, place);
                Source::Label(tested.unwrap_or_else(|| self.value_at(place)))
            }
        };
        self.bindings[variable] = Some(Binding {
            source: Some(source),
            tested: None,
        });
    }

    fn tested_atom(&self, variable: VariableId, place: Place) -> Option<Value> {
        let Tested { word, part, atom } = self.bindings[variable]?.tested?;
        (word == self.item(place.item).word && part == place.part).then_some(atom)
    }

    fn source(&self, variable: VariableId) -> Source {
        let source = self.bindings[variable].and_then(|binding| binding.source);
        source.expect("a plan binds a variable before it uses it")
    }

    pub(super) fn variable(&mut self, variable: VariableId) -> Value {
        match self.source(variable) {
            Source::Integer { label, .. } | Source::Label(label) => label,
            Source::Place(place) => self.value_at(place),
        }
    }

    /// The value of a variable of type `int`.
    pub(super) fn integer_variable(&mut self, variable: VariableId) -> Value {
        let known = match self.source(variable) {
            Source::Integer { value, .. } => Some(value),
            Source::Label(_) => None,
            Source::Place(place) => self.integer_of_two_at(place),
        };
        known.unwrap_or_else(|| {
            let label = self.variable(variable);
            self.code.integer_in(label)
        })
    }

    /// The number at a place, if that is in a list of two integers.
    pub(super) fn integer_of_two_at(&mut self, place: Place) -> Option<Value> {
        match place.part {
            Part::Atom(offset) if self.shape_of_item(place.item).is_two_integers() => {
                let list = self.list_of(place.item);
                Some(self.code.integer_of_two(list, offset))
            }
            _ => None,
        }
    }

    pub(super) fn is_slice_of_list(&self, variable: VariableId) -> bool {
        matches!(self.source(variable), Source::Place(it) if matches!(it.part, Part::Atoms(..)))
    }

    /// `length(variable)`, which takes no slice apart.
    pub(super) fn length(&mut self, variable: VariableId) -> Value {
        let is_list = self.rule.variables[variable].ty == Type::List;
        let (whole, bounds) = match self.source(variable) {
            Source::Integer { label, .. } | Source::Label(label) => (label, None),
            Source::Place(place) => match place.part {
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

    fn shape_of_item(&self, item: Item) -> Shape {
        self.shape_of_list(&self.rule.pattern(item).list)
    }

    pub(super) fn value_at(&mut self, place: Place) -> Value {
        let part = self.part_at(place);
        let Some((start, end)) = place.characters else {
            return part;
        };
        let mut length = None;
        let [start, end] = [start, end].map(|offset| match offset {
            Offset::Front(before) => self.code.constant(before),
            Offset::Back(after) => {
                let length = *length.get_or_insert_with(|| self.code.character_count(part));
                self.code.plus(length, -after.bits())
            }
        });
        self.code.request(services::SUBSTRING, [part, start, end])
    }

    fn part_at(&mut self, place: Place) -> Value {
        let (list, shape) = (self.list_of(place.item), self.shape_of_item(place.item));
        match place.part {
            Part::Whole => list,
            Part::Atom(offset) => self.code.atom_of(list, shape, offset),
            Part::Atoms(Offset::Front(before), _) => self.code.rest_of(list, shape, before),
            Part::Atoms(Offset::Back(_), _) => unreachable!("a pattern has one list variable"),
        }
    }

    pub(super) fn require_type(&mut self, place: Place, ty: Type, otherwise: Block) {
        let is_atom = matches!(place.part, Part::Atom(_));
        if is_atom && ty == Type::Int && self.shape_of_item(place.item).is_two_integers() {
            return;
        }
        let value = self.value_at(place);
        let holds = self.code.has_type(value, ty);
        self.code.require(holds, otherwise);
        if let Some(variable) = self.atom_variable_at(place) {
            let (word, part, atom) = (self.item(place.item).word, place.part, value);
            self.bindings[variable].get_or_insert_default().tested =
                Some(Tested { word, part, atom });
        }
    }

    /// The variable that stands for the atom at a place, if one does.
    fn atom_variable_at(&self, place: Place) -> Option<VariableId> {
        let patterns = &self.rule.pattern(place.item).list;
        let pattern = match place.part {
            Part::Atom(Offset::Front(before)) => &patterns[before],
            Part::Atom(Offset::Back(after)) => &patterns[patterns.len() - after],
            _ => return None,
        };
        match *pattern {
            Expression::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// Goes on if an item's list has the length of its pattern. It may also turn away a list whose
    /// form shows that an atom has the wrong type.
    pub(super) fn require_atoms(&mut self, item: Item, count: Count, otherwise: Block) {
        let (list, shape) = (self.list_of(item), self.shape_of_item(item));
        debug_assert_eq!(count, shape.count());
        self.code.require_shape(list, shape, otherwise);
    }

    pub(super) fn require_characters(&mut self, place: Place, count: Count, otherwise: Block) {
        let string = self.value_at(place);
        let length = match count {
            Count::Exactly(..MANY) | Count::AtLeast(..=MANY) => {
                self.code.capped_character_count(string)
            }
            _ => self.code.character_count(string),
        };
        self.code.require_count(length, count, otherwise);
    }
}
