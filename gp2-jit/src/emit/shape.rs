//! Testing the length of a list and reading its parts, with code only for the forms that it can have.
//!
//! A list that matches `x : i` may be one atom, a pair, a short list or a long one. One that matches
//! `i : j : k` can only be short, so its length is one comparison and each atom is one load.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::{Count, Offset};
use gp2_rt::layout::label as layout;
use gp2_rt::{StoredLabel, Tag};
use gp2_syntax::Type;

use super::code::{Bits, Code};
use crate::abi::services;

/// What the types of a list's parts, which are at least two, say about its form.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// How many of the parts are atoms.
    pub(super) atoms: usize,
    /// How many are lists of any length.
    pub(super) lists: usize,
    has_string: bool,
    has_only_integers: bool,
    may_be_long: bool,
}

impl Shape {
    pub(super) fn of(parts: impl Iterator<Item = Type>, thresholds: layout::Thresholds) -> Self {
        let mut shape = Self {
            atoms: 0,
            lists: 0,
            has_string: false,
            has_only_integers: true,
            may_be_long: false,
        };
        for part in parts {
            match part {
                Type::List => shape.lists += 1,
                _ => shape.atoms += 1,
            }
            shape.has_string |= matches!(part, Type::String | Type::Char);
            shape.has_only_integers &= part == Type::Int;
        }
        shape.may_be_long = shape.lists > 0 || shape.atoms > thresholds.atoms;
        shape
    }

    pub(super) fn count(self) -> Count {
        match self.lists {
            0 => Count::Exactly(self.atoms),
            _ => Count::AtLeast(self.atoms),
        }
    }

    /// Whether it is two integers, which are nearly always a pair.
    pub(super) fn is_two_integers(self) -> bool {
        self.atoms == 2 && self.has_only_integers
    }

    fn may_be_atom(self) -> bool {
        self.atoms <= 1
    }

    pub(super) fn may_be_pair(self) -> bool {
        self.atoms <= 2 && !self.has_string
    }
}

/// The position of the atom that starts at `offset` in a list of `length`.
fn position(offset: Offset, length: usize) -> usize {
    match offset {
        Offset::Front(before) => before,
        Offset::Back(after) => length - after,
    }
}

impl Code<'_> {
    /// Goes on if a list has the length that `shape` needs, and a form that it allows. The other
    /// methods here rely on that. If the shape is two integers, their types are tested too.
    pub(super) fn require_shape(&mut self, list: Value, shape: Shape, otherwise: Block) {
        if shape.is_two_integers() {
            return self.require_two_integers(list, otherwise);
        }
        if shape.atoms >= layout::MANY {
            let length = self.atom_count(list);
            return self.require_count(length, shape.count(), otherwise);
        }
        if shape.may_be_atom() {
            self.require(list, otherwise);
            if !shape.may_be_pair() {
                let is_pair = self.has_tag(list, Tag::Pair);
                self.jump_if(is_pair, otherwise, &[]);
            }
            return;
        }
        let mut holds = match shape.count() {
            Count::Exactly(length) => self.is_boxed_list_of(list, length),
            Count::AtLeast(_) => self.has_tag(list, Tag::List),
        };
        if shape.may_be_pair() {
            let is_pair = self.has_tag(list, Tag::Pair);
            holds = self.ins().bor(holds, is_pair);
        }
        self.require(holds, otherwise);
        if let count @ Count::AtLeast(3..) = shape.count() {
            let length = self.capped_length(list);
            self.require_count(length, count, otherwise);
        }
    }

    fn require_two_integers(&mut self, list: Value, otherwise: Block) {
        let (holds, unpacked) = (self.block(), self.block());
        let is_pair = self.has_tag(list, Tag::Pair);
        self.branch(is_pair, (holds, &[]), (unpacked, &[]));
        self.start(unpacked);
        let has_two = self.is_boxed_list_of(list, 2);
        self.rarely(has_two, otherwise, &[]);
        let [first, second] = [0, 1].map(|at| self.boxed_atom(list, Offset::Front(at)));
        let either = self.ins().bor(first, second);
        let are_integers = self.has_type(either, Type::Int);
        self.branch(are_integers, (holds, &[]), (otherwise, &[]));
        self.start(holds);
    }

    pub(super) fn require_count(&mut self, length: Value, count: Count, otherwise: Block) {
        let holds = match count {
            Count::Exactly(count) => self.is(length, count),
            Count::AtLeast(count) => self.compare(length, IntCC::UnsignedGreaterThanOrEqual, count),
        };
        self.require(holds, otherwise);
    }

    /// Whether a label is a boxed list of this length, which is below [`layout::MANY`].
    fn is_boxed_list_of(&mut self, label: Value, length: usize) -> Value {
        let mask = Tag::MASK | layout::LENGTH;
        self.has_form(label, mask, layout::short_list(length))
    }

    /// Compares bits of the low half of a label, which needs no constant in a register.
    fn has_form(&mut self, label: Value, mask: u64, form: u64) -> Value {
        let low = self.ins().ireduce(I32, label);
        let bits = self.ins().band_imm_u(low, mask.bits());
        self.ins()
            .icmp_imm_u(IntCC::Equal, bits, (form & mask).bits())
    }

    /// The atom that starts at `offset`.
    pub(super) fn atom_of(&mut self, list: Value, shape: Shape, offset: Offset) -> Value {
        if !shape.may_be_atom() && !shape.may_be_pair() && !shape.may_be_long {
            return self.boxed_atom(list, offset);
        }
        let (done, [atom]) = self.block_with();
        if shape.may_be_atom() {
            let is_atom = self.masked(list, layout::ATOM);
            self.jump_if(is_atom, done, &[list]);
        }
        if shape.may_be_pair() {
            let half = self.half_of_pair(list, position(offset, 2));
            let half = self.small_integer_label(half);
            self.pass_if_unboxed(list, shape, done, half);
        }
        if shape.may_be_long {
            let (short, is_long) = (self.block(), self.masked(list, layout::LONG));
            self.rarely(is_long, short, &[]);
            let position = self.constant(match offset {
                Offset::Front(before) => before.bits(),
                Offset::Back(after) => -after.bits(),
            });
            let found = self.request(services::ATOM, [list, position]);
            self.jump(done, &[found]);
            self.start(short);
        }
        let found = self.boxed_atom(list, offset);
        self.enter(done, &[found]);
        atom
    }

    /// The value of the integer that starts at `offset` in a list of two integers.
    pub(super) fn integer_of_two(&mut self, list: Value, offset: Offset) -> Value {
        let (done, [value]) = self.block_with();
        let half = self.half_of_pair(list, position(offset, 2));
        let is_boxed = self.masked(list, layout::BOXED);
        self.rarely(is_boxed, done, &[half]);
        let atom = self.boxed_atom(list, offset);
        self.pass_integer_in(atom, done);
        self.start(done);
        value
    }

    /// What the one list among the parts of `shape` matches, if `before` atoms precede it.
    pub(super) fn rest_of(&mut self, list: Value, shape: Shape, before: usize) -> Value {
        let ((done, [rest]), empty) = (self.block_with(), self.constant(StoredLabel::EMPTY));
        if shape.may_be_atom() {
            let is_atom = self.masked(list, layout::ATOM);
            self.jump_if(is_atom, done, &[empty]);
        }
        if shape.may_be_pair() {
            let left = match shape.atoms {
                1 => {
                    let half = self.half_of_pair(list, before);
                    self.small_integer_label(half)
                }
                _ => empty,
            };
            self.pass_if_unboxed(list, shape, done, left);
        }
        if shape.atoms < layout::MANY - 1 {
            if !shape.may_be_atom() {
                let has_no_more = self.is_boxed_list_of(list, shape.atoms);
                self.jump_if(has_no_more, done, &[empty]);
            }
            let (mask, longer) = (layout::LONG | layout::LENGTH, self.block());
            let has_one_more = self.has_form(list, mask, layout::short_list(shape.atoms + 1));
            self.require(has_one_more, longer);
            let only = self.boxed_atom(list, Offset::Front(before));
            self.jump(done, &[only]);
            self.start(longer);
        }
        let [before, after] = [before, shape.atoms - before].map(|count| self.constant(count));
        let slice = self.request(services::SUBLIST, [list, before, after]);
        self.enter(done, &[slice]);
        rest
    }

    /// Jumps to `done` with `value` if a list is not boxed.
    fn pass_if_unboxed(&mut self, list: Value, shape: Shape, done: Block, value: Value) {
        let (boxed, is_boxed) = (self.block(), self.masked(list, layout::BOXED));
        if shape.is_two_integers() {
            self.mark_cold(boxed);
        }
        self.branch(is_boxed, (boxed, &[]), (done, &[value]));
        self.start(boxed);
    }

    fn half_of_pair(&mut self, pair: Value, position: usize) -> Value {
        let half = layout::PAIR[position];
        let at_top = self.ins().ishl_imm_u(pair, half.above().bits());
        (self.ins()).sshr_imm_u(at_top, (u64::BITS - half.width).bits())
    }

    /// The atom that starts at `offset` in a short list.
    fn boxed_atom(&mut self, list: Value, offset: Offset) -> Value {
        let start = self.object(list);
        match offset {
            Offset::Front(before) => self.load(start, layout::ATOMS.element(before)),
            Offset::Back(after) => {
                let length = self.capped_length(list);
                let position = self.plus(length, -after.bits());
                let address = self.element(start, position, layout::ATOMS.bytes);
                self.load(address, layout::ATOMS)
            }
        }
    }
}
