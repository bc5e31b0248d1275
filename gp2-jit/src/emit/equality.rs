//! Comparing lists, without making those whose atoms can be compared one by one.

use cranelift_codegen::ir::{Block, Value};
use gp2_plan::{Offset, Place};
use gp2_syntax::{Expression, Type};

use super::concat::MOST_INLINE_ATOMS;
use super::emitter::RuleEmitter;
use super::label::unboxed_label;
use crate::abi::constant_list;

impl RuleEmitter<'_, '_> {
    /// Goes on if two lists are equal. Both are evaluated in full, so no error is missed.
    pub(super) fn require_equal(
        &mut self,
        left: &[Expression],
        right: &[Expression],
        otherwise: Block,
    ) {
        let are_atoms = |list: &[Expression]| self.shape_of_list(list).lists == 0;
        match (left, right) {
            _ if left.len() == right.len() && are_atoms(left) && are_atoms(right) => {
                self.require_equal_atoms(left, right, otherwise);
            }
            ([Expression::Variable(list)], []) | ([], [Expression::Variable(list)])
                if self.is_slice_of_list(*list) =>
            {
                let length = self.length(*list);
                self.code.jump_if(length, otherwise, &[]);
            }
            // A variable raises no error, so it may be evaluated first.
            (_, [Expression::Variable(_)]) if !self.has_one_label(right) => {
                let found = self.list(right);
                self.require_label(found, left, otherwise);
            }
            _ => {
                let found = self.list(left);
                self.require_label(found, right, otherwise);
            }
        }
    }

    /// Goes on if a part of a matched label is this list.
    pub(super) fn require_value(&mut self, place: Place, list: &[Expression], otherwise: Block) {
        if let [expected] = list
            && self.is_integer(expected)
            && let Some(found) = self.integer_of_two_at(place)
        {
            let expected = self.integer(expected);
            return self.code.require_same_word(found, expected, otherwise);
        }
        let found = self.value_at(place);
        self.require_label(found, list, otherwise);
    }

    /// A number that equal lists share, and others seldom do.
    pub(super) fn fingerprint(&mut self, list: &[Expression]) -> Value {
        let label = self.list(list);
        self.code.fingerprint_of(label)
    }

    fn require_equal_atoms(&mut self, left: &[Expression], right: &[Expression], otherwise: Block) {
        let pairs =
            left.iter()
                .zip(right)
                .map(|(a, b)| match self.is_integer(a) && self.is_integer(b) {
                    true => (self.comparable([a, b]), true),
                    false => {
                        let atoms = [a, b].map(std::slice::from_ref);
                        (
                            atoms.map(|it| self.list(it)),
                            atoms.iter().any(|it| self.has_one_label(it)),
                        )
                    }
                });
        for (values, is_by_word) in Vec::from_iter(pairs) {
            self.require_same(values, is_by_word, otherwise);
        }
    }

    /// Goes on if a label is this list.
    fn require_label(&mut self, found: Value, list: &[Expression], otherwise: Block) {
        let (shape, is_by_word) = (self.shape_of_list(list), self.has_one_label(list));
        if is_by_word || shape.lists > 0 || !(2..=MOST_INLINE_ATOMS).contains(&list.len()) {
            let expected = self.list(list);
            return self.require_same([found, expected], is_by_word, otherwise);
        }
        let expected = self.labels(list);
        self.code.require_shape(found, shape, otherwise);
        for (position, atom) in list.chunks(1).enumerate() {
            let found = self.code.atom_of(found, shape, Offset::Front(position));
            let is_by_word = self.has_one_label(atom);
            self.require_same([found, expected[position]], is_by_word, otherwise);
        }
    }

    fn require_same(&mut self, [a, b]: [Value; 2], is_by_word: bool, otherwise: Block) {
        match is_by_word {
            true => self.code.require_same_word(a, b, otherwise),
            false => self.code.require_same_label(a, b, otherwise),
        }
    }

    /// Whether the label of a list is sure to be canonical.
    fn has_one_label(&self, list: &[Expression]) -> bool {
        match list {
            [Expression::String(text)] => {
                text.chars().count() <= self.flavour.thresholds.characters
            }
            [only] => matches!(self.type_of(only), Type::Int | Type::Char),
            _ => constant_list(list).is_some_and(|atoms| unboxed_label(&atoms).is_some()),
        }
    }
}
