//! Pending lists as generated code sees them: going through one, and adding to one.

use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_rt::Handle;
use gp2_rt::layout::pending;

use super::code::{Bits, Code, Flag};
use super::loops::{Candidate, Polling};
use crate::abi::services;

impl Code<'_> {
    pub(super) fn jump_if_pending(&mut self, list: Value, block: Block) {
        let [head, end] = [pending::HEAD, pending::END].map(|field| self.load(list, field));
        let any = self.ins().bxor(head, end);
        self.jump_if(any, block, &[]);
    }

    /// Loops over a pending list, and drops each item that is retried, unless `keeper` is set.
    pub(super) fn each_pending(
        &mut self,
        list: Value,
        keeper: Option<Flag>,
        exhausted: Block,
    ) -> Candidate {
        let ((take, [position]), body) = (self.block_with(), self.block());
        let head = self.load(list, pending::HEAD);
        self.enter(take, &[head]);
        let end = self.load(list, pending::END);
        let is_done = self.equal(position, end);
        self.jump_if(is_done, exhausted, &[]);
        let entry = self.pending_entry(list, position);
        let item = self.load(entry, pending::ITEM);
        keeper.inspect(|&keeper| self.set_flag(keeper, false));
        self.jump(body, &[]);

        self.open(body, item, Polling::Never, |code| {
            // A search that resumes may have added to the list, which can move its items.
            let position = keeper.map_or_else(|| code.load(list, pending::HEAD), |_| position);
            let (next, passed) = (code.plus(position, 1), code.block());
            if let Some(keeper) = keeper {
                let is_kept = code.flag_is_set(keeper);
                code.jump_if(is_kept, passed, &[]);
                code.swap_with_head(list, position);
            }
            code.add_to(list, pending::HEAD, 1);
            let (address, bits, bit) = code.listed_bit(list, item);
            let cleared = code.ins().bxor(bits, bit);
            code.store(address, pending::BITS, cleared);
            code.enter(passed, &[]);
            code.poll();
            code.jump(take, &[next]);
        })
    }

    /// Adds an item to a list, unless it is there already.
    pub(super) fn push_pending(&mut self, list: Value, item: Value) {
        let ((address, bits, bit), done) = (self.listed_bit(list, item), self.block());
        let is_listed = self.ins().band(bits, bit);
        self.jump_if(is_listed, done, &[]);
        let with_item = self.ins().bor(bits, bit);
        self.store(address, pending::BITS, with_item);
        let [end, capacity] = [pending::END, pending::CAPACITY].map(|field| self.load(list, field));
        let is_full = self.equal(end, capacity);
        self.request_if(is_full, services::MAKE_ROOM, [list]);
        let end = self.load(list, pending::END);
        let entry = self.pending_entry(list, end);
        self.store(entry, pending::ITEM, item);
        let end = self.plus(end, 1);
        self.store(list, pending::END, end);
        self.enter(done, &[]);
    }

    /// The address of the word that says whether an item is listed, that word, and the item's bit.
    fn listed_bit(&mut self, list: Value, item: Value) -> (Value, Value, Value) {
        let slot = self.ins().ushr_imm_u(item, Handle::STRIDE.ilog2().bits());
        let (words, word) = (
            self.load(list, pending::LISTED),
            self.ins().ushr_imm_u(slot, u64::BITS.ilog2().bits()),
        );
        let (address, one) = (
            self.element(words, word, pending::BITS.bytes),
            self.constant(1_i64),
        );
        (
            address,
            self.load(address, pending::BITS),
            self.ins().ishl(one, slot),
        )
    }

    fn pending_entry(&mut self, list: Value, position: Value) -> Value {
        let items = self.load(list, pending::ITEMS);
        self.element(items, position, pending::ITEM.bytes)
    }

    fn swap_with_head(&mut self, list: Value, position: Value) {
        let head = self.load(list, pending::HEAD);
        let entries = [head, position].map(|position| self.pending_entry(list, position));
        let items = entries.map(|entry| self.load(entry, pending::ITEM));
        self.store(entries[0], pending::ITEM, items[1]);
        self.store(entries[1], pending::ITEM, items[0]);
    }
}
