//! Making a list of several parts: in the word if it fits, inline if it is short, else by a service.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_rt::Tag;
use gp2_rt::layout::label as layout;

use super::code::{Bits, Code, Odds};
use super::shape::Shape;
use crate::abi::services;

/// The most atoms that code is emitted for one by one.
pub(super) const MOST_INLINE_ATOMS: usize = 8;

impl Code<'_> {
    /// The label of a list of two integers.
    pub(super) fn two_integers(&mut self, values: [Value; 2]) -> Value {
        let (pair, lost) = self.pack(values);
        self.replace_if(lost, Odds::Rare, pair, |code| {
            code.request(services::TWO_INTEGERS, values)
        })
    }

    /// The label of a list of atoms.
    pub(super) fn list_of_atoms(&mut self, atoms: &[Value], shape: Shape) -> Value {
        if atoms.len() > MOST_INLINE_ATOMS {
            return self.combine(services::CONCAT, atoms);
        }
        self.concat_inline(atoms, shape, |_, _, _| {})
    }

    /// The label of an atom and a list, which is `parts[open]`. That is often empty or one atom.
    pub(super) fn atom_and_list(&mut self, parts: [Value; 2], shape: Shape, open: usize) -> Value {
        self.concat_inline(&parts, shape, |code, done, by_service| {
            let is_empty = code.is(parts[open], 0_u64);
            code.jump_if(is_empty, done, &[parts[1 - open]]);
            let is_atom = code.masked(parts[open], layout::ATOM);
            code.require(is_atom, by_service);
        })
    }

    /// `require_atoms` goes on only if every part is an atom. Its ways out are a block that takes
    /// the result, and one that asks the service for it.
    fn concat_inline(
        &mut self,
        parts: &[Value],
        shape: Shape,
        require_atoms: impl FnOnce(&mut Self, Block, Block),
    ) -> Value {
        let ((done, [label]), by_service) = (self.block_with(), self.cold_block());
        require_atoms(self, done, by_service);
        if let (&[first, second], true) = (parts, shape.may_be_pair()) {
            self.pass_if_pair([first, second], done);
        }
        let short = self.short_list(parts, by_service);
        self.jump(done, &[short]);
        self.start(by_service);
        let made = self.combine(services::CONCAT, parts);
        self.enter(done, &[made]);
        label
    }

    /// Jumps to `done` with the pair of two atoms, if they make one.
    fn pass_if_pair(&mut self, atoms: [Value; 2], done: Block) {
        let values = atoms.map(|atom| self.payload(atom));
        let (pair, lost) = self.pack(values);
        let either = self.ins().bor(atoms[0], atoms[1]);
        let other_tag = self.masked(either, Tag::MASK & !Tag::Int.bits());
        let (misfit, boxed) = (self.ins().bor(lost, other_tag), self.block());
        self.branch(misfit, (boxed, &[]), (done, &[pair]));
        self.start(boxed);
    }

    /// The pair of two integers, and a word that is zero only if they fit.
    fn pack(&mut self, values: [Value; 2]) -> (Value, Value) {
        let [(first, first_lost), (second, second_lost)] = [0, 1].map(|position| {
            let (value, half) = (values[position], layout::PAIR[position]);
            let at_top = (self.ins()).ishl_imm_u(value, (u64::BITS - half.width).bits());
            let placed = self.ins().ushr_imm_u(at_top, half.above().bits());
            let unsigned = self.plus(value, 1 << (half.width - 1));
            (placed, self.ins().ushr_imm_u(unsigned, half.width.bits()))
        });
        let both = self.ins().bor(first, second);
        let pair = self.with_bits(both, Tag::Pair.bits());
        (pair, self.ins().bor(first_lost, second_lost))
    }

    /// Stores atoms in the heap's free stretch. If that is too short it jumps to `no_room`, where a
    /// service takes another, and brings on a poll if a collection is due.
    fn short_list(&mut self, atoms: &[Value], no_room: Block) -> Value {
        let (index, limit) = (self.of_graph(layout::NEXT), self.of_graph(layout::LIMIT));
        let end = self.plus(index, atoms.len().bits());
        let fits = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, end, limit);
        self.require(fits, no_room);
        self.set_in_graph(layout::NEXT, end);
        let start = self.heap_address(index);
        for (position, &atom) in atoms.iter().enumerate() {
            self.store(start, layout::ATOMS.element(position), atom);
        }
        let place = self.ins().ishl_imm_u(index, layout::INDEX_SHIFT.bits());
        self.with_bits(place, layout::short_list(atoms.len()))
    }
}
