//! Looking a pair of nodes up in an edge table, or in the filter of joined pairs.

use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::TableId;
use gp2_rt::Handle;
use gp2_rt::layout::{joined, pairs};

use super::code::{Bits, Code};
use crate::abi::frame;

impl Code<'_> {
    /// Goes on unless the filter knows that no edge joins two nodes.
    pub(super) fn require_maybe_joined(&mut self, [a, b]: [Value; 2], otherwise: Block) {
        let (lesser, greater) = (self.ins().umin(a, b), self.ins().umax(a, b));
        let high = self.ins().ishl_imm_u(lesser, 32);
        let key = self.ins().bor(high, greater);
        let hash = self.ins().imul_imm_s(key, joined::FACTOR.bits());
        let [words, shift] = [joined::WORDS, joined::SHIFT].map(|it| self.of_graph(it));
        let bit = self.ins().ushr(hash, shift);
        let word = self.ins().ushr_imm_u(bit, u64::BITS.ilog2().bits());
        let address = self.element(words, word, joined::BITS.bytes);
        let bits = self.load(address, joined::BITS);
        let shifted = self.ins().ushr(bits, bit);
        let is_set = self.masked(shifted, 1);
        self.require(is_set, otherwise);
    }

    /// Jumps to `yes` or `no` if the table has a piece for these ends. Without one it goes on, as
    /// the table may not have taken in their source yet.
    pub(super) fn probe_edge_table(
        &mut self,
        table: TableId,
        [source, target]: [Value; 2],
        [yes, no]: [Block; 2],
    ) {
        let tables = self.of_frame(frame::TABLES);
        let table = self.load(tables, frame::TABLE.element(table.as_u32() as usize));
        let [pieces, capacity] = [pairs::PIECES, pairs::CAPACITY].map(|it| self.load(table, it));
        let column = self.ins().ushr_imm_u(target, Handle::STRIDE.ilog2().bits());
        let (high, low) = (
            self.ins().ishl_imm_u(source, 32),
            self.ins().ushr_imm_u(column, u64::BITS.ilog2().bits()),
        );
        let key = self.ins().bor(high, low);
        let home = self.home_position(key, capacity);

        let ((probe, [position]), [other, unknown]) =
            (self.block_with(), [(); 2].map(|()| self.block()));
        self.enter(probe, &[home]);
        let piece = self.element(pieces, position, pairs::STRIDE);
        let found = self.load(piece, pairs::KEY);
        self.require_same_word(found, key, other);
        let bits = self.load(piece, pairs::BITS);
        let shifted = self.ins().ushr(bits, column);
        let is_joined = self.masked(shifted, 1);
        self.branch(is_joined, (yes, &[]), (no, &[]));

        self.start(other);
        let (after, last) = (self.plus(position, 1), self.plus(capacity, -1));
        let next = self.ins().band(after, last);
        self.branch(found, (probe, &[next]), (unknown, &[]));
        self.start(unknown);
    }

    /// Where the search for a key starts in a hash table.
    fn home_position(&mut self, key: Value, capacity: Value) -> Value {
        let (seeded, factor) = (
            self.ins().bxor_imm_s(key, pairs::MIX_SEED.bits()),
            self.constant(pairs::MIX_FACTOR),
        );
        let (low, high) = (
            self.ins().imul(seeded, factor),
            self.ins().umulhi(seeded, factor),
        );
        let hash = self.ins().bxor(low, high);
        let short = self.ins().ushr_imm_u(hash, 32);
        let scaled = self.ins().imul(short, capacity);
        self.ins().ushr_imm_u(scaled, 32)
    }
}
