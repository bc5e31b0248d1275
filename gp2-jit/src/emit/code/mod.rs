//! A function under construction: its values, memory accesses and branches.
//!
//! Every value is a 64-bit integer, except the result of a comparison. Loops carry their state in
//! block parameters, so no block needs sealing until the end.

mod bits;
mod calls;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    Block, BlockArg, Function, InstBuilder, MemFlagsData, StackSlot, StackSlotData, StackSlotKind,
    Value,
};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, FunctionBuilderContext};
use gp2_rt::layout::Field;

pub(super) use self::bits::Bits;
pub(super) use self::calls::{signature, trampoline_signature};
use super::Emitted;
use crate::abi::{Flavour, Needs, Status, frame, services};

pub(super) struct Code<'f> {
    builder: FunctionBuilder<'f>,
    pub(super) needs: Needs,
    /// The function's own frame, which holds its constants.
    home: Value,
    /// The frame of the rule that the code is working for, which services are given.
    pub(super) frame: Value,
    pub(super) argument: Value,
    /// Returns its one parameter.
    pub(super) leave: Block,
    /// Whether the machine confirms each access to memory before it is made.
    checks_accesses: bool,
}

impl Code<'_> {
    /// Builds a function. `body` must leave its last block filled.
    pub(super) fn build(
        isa: &dyn TargetIsa,
        flavour: Flavour,
        body: impl FnOnce(&mut Code<'_>),
    ) -> Emitted {
        let mut function = Function::new();
        function.signature = signature(isa.default_call_conv(), 2);
        let mut context = FunctionBuilderContext::new();
        let mut builder = FunctionBuilder::new(&mut function, &mut context);
        let [entry, leave] = [(); 2].map(|()| builder.create_block());
        let [home, argument, status] =
            [entry, entry, leave].map(|block| builder.append_block_param(block, I64));
        builder.switch_to_block(entry);
        let mut code = Code {
            builder,
            needs: Needs::default(),
            home,
            frame: home,
            argument,
            leave,
            checks_accesses: flavour.checked,
        };
        code.home = code.own_frame();
        code.frame = code.home;
        body(&mut code);
        code.start(leave);
        code.ins().return_(&[status]);
        code.builder.seal_all_blocks();
        code.builder.finalize(isa.frontend_config());
        let needs = code.needs;
        Emitted { function, needs }
    }
}

impl<'f> Code<'f> {
    pub(super) fn ins(&mut self) -> FuncInstBuilder<'_, 'f> {
        self.builder.ins()
    }

    pub(super) fn constant(&mut self, value: impl Bits) -> Value {
        self.ins().iconst(I64, value.bits())
    }

    pub(super) fn compare(&mut self, value: Value, relation: IntCC, with: impl Bits) -> Value {
        self.ins().icmp_imm_s(relation, value, with.bits())
    }

    pub(super) fn is(&mut self, value: Value, expected: impl Bits) -> Value {
        self.compare(value, IntCC::Equal, expected)
    }

    pub(super) fn equal(&mut self, a: Value, b: Value) -> Value {
        self.ins().icmp(IntCC::Equal, a, b)
    }

    pub(super) fn plus(&mut self, value: Value, amount: i64) -> Value {
        self.ins().iadd_imm_s(value, amount)
    }

    pub(super) fn masked(&mut self, value: Value, mask: u64) -> Value {
        self.ins().band_imm_s(value, mask.bits())
    }

    pub(super) fn with_bits(&mut self, value: Value, bits: u64) -> Value {
        self.ins().bor_imm_s(value, bits.bits())
    }

    /// Whether the bits of `mask` in `value` are `expected`.
    pub(super) fn has_bits(&mut self, value: Value, mask: u64, expected: u64) -> Value {
        let bits = self.masked(value, mask);
        self.is(bits, expected)
    }

    /// The address of element `index` of an array.
    pub(super) fn element(&mut self, array: Value, index: Value, size: usize) -> Value {
        let offset = match size.is_power_of_two() {
            true => self.ins().ishl_imm_u(index, size.ilog2().bits()),
            false => self.ins().imul_imm_s(index, size.bits()),
        };
        self.ins().iadd(array, offset)
    }

    /// Readies a load or a store. Every one goes through here.
    fn access(&mut self, base: Value, field: Field) -> (MemFlagsData, i32) {
        if self.checks_accesses {
            let address = self.plus(base, field.offset.bits());
            let [area, bytes] = [field.area as usize, field.bytes].map(|it| self.constant(it));
            let verdict = self.call_directly(
                services::CHECK_ACCESS,
                self.frame,
                [area, address, bytes, self.home],
            );
            self.jump_if(verdict, self.leave, &[verdict]);
        }
        access(field)
    }

    pub(super) fn load(&mut self, base: Value, field: Field) -> Value {
        let (flags, _) = self.access(base, field);
        load(&mut self.builder, flags, base, field)
    }

    pub(super) fn of_frame(&mut self, field: Field) -> Value {
        self.load(self.frame, field)
    }

    /// The frame's address as a new value. One that is also an argument or a parameter is tied to a
    /// register, and the allocator would keep it on the stack throughout.
    fn own_frame(&mut self) -> Value {
        self.of_frame(frame::ITSELF)
    }

    /// The address of something that lies at a known distance from the function's own frame.
    pub(super) fn beside_home(&mut self, offset: i64) -> Value {
        self.plus(self.home, offset)
    }

    /// Loads a word of the function's own frame that stays the same while it runs.
    pub(super) fn setting(&mut self, field: Field) -> Value {
        self.load_fixed(self.home, field)
    }

    /// Loads any word that stays the same while the function runs.
    pub(super) fn load_fixed(&mut self, base: Value, field: Field) -> Value {
        let flags = self.access(base, field).0.with_readonly().with_can_move();
        load(&mut self.builder, flags, base, field)
    }

    /// The label of a constant that each graph must store.
    pub(super) fn stored_constant(&mut self, list: Vec<gp2_rt::Atom>) -> Value {
        let field = frame::CONSTANT.element(self.needs.constants.len());
        self.needs.constants.push(list);
        let constants = self.load(self.home, frame::CONSTANTS);
        self.load(constants, field)
    }

    pub(super) fn store(&mut self, base: Value, field: Field, value: Value) {
        let (flags, offset) = self.access(base, field);
        match field.bytes {
            1 => self.ins().istore8(flags, value, base, offset),
            4 => self.ins().istore32(flags, value, base, offset),
            _ => self.ins().store(flags, value, base, offset),
        };
    }

    /// Adds to a counter in memory.
    pub(super) fn add_to(&mut self, base: Value, field: Field, amount: i64) {
        if amount != 0 {
            let (flags, offset) = self.access(base, field);
            let width = if field.bytes == 4 { I32 } else { I64 };
            let old = self.ins().load(width, flags, base, offset);
            let new = self.plus(old, amount);
            self.ins().store(flags, new, base, offset);
        }
    }

    pub(super) fn local(&mut self) -> Local {
        let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3);
        Local(self.builder.create_sized_stack_slot(slot))
    }

    pub(super) fn set_local(&mut self, local: Local, value: Value) {
        self.ins().stack_store(I64, value, local.0, 0);
    }

    pub(super) fn of_local(&mut self, local: Local) -> Value {
        self.ins().stack_load(I64, I64, local.0, 0)
    }

    pub(super) fn flag(&mut self) -> Flag {
        Flag(self.local())
    }

    pub(super) fn set_flag(&mut self, flag: Flag, value: bool) {
        let value = self.constant(value);
        self.set_local(flag.0, value);
    }

    pub(super) fn flag_is_set(&mut self, flag: Flag) -> Value {
        self.of_local(flag.0)
    }

    pub(super) fn block(&mut self) -> Block {
        self.builder.create_block()
    }

    /// A block that is laid out away from the usual path.
    pub(super) fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.mark_cold(block);
        block
    }

    fn is_cold(&self) -> bool {
        (self.builder.current_block()).is_some_and(|block| self.builder.func.layout.is_cold(block))
    }

    /// A block for going on from the present one, and so just as cold.
    fn next_block(&mut self) -> Block {
        if self.is_cold() {
            self.cold_block()
        } else {
            self.block()
        }
    }

    pub(super) fn mark_cold(&mut self, block: Block) {
        self.builder.set_cold_block(block);
    }

    pub(super) fn block_with<const N: usize>(&mut self) -> (Block, [Value; N]) {
        let block = self.block();
        (block, [(); N].map(|()| self.parameter(block)))
    }

    pub(super) fn parameter(&mut self, block: Block) -> Value {
        self.builder.append_block_param(block, I64)
    }

    /// Goes on in `block`. The present one must have ended in a jump or a branch.
    pub(super) fn start(&mut self, block: Block) {
        self.builder.switch_to_block(block);
    }

    pub(super) fn jump(&mut self, block: Block, arguments: &[Value]) {
        self.ins().jump(block, &block_arguments(arguments));
    }

    /// Jumps to `block`, and goes on there.
    pub(super) fn enter(&mut self, block: Block, arguments: &[Value]) {
        self.jump(block, arguments);
        self.start(block);
    }

    /// Ends the block with a choice, by whether `test` is other than zero.
    pub(super) fn branch(&mut self, test: Value, yes: (Block, &[Value]), no: (Block, &[Value])) {
        let (yes_arguments, no_arguments) = (block_arguments(yes.1), block_arguments(no.1));
        self.ins()
            .brif(test, yes.0, &yes_arguments, no.0, &no_arguments);
    }

    /// Jumps to `block` if `test` holds, and goes on otherwise.
    pub(super) fn jump_if(&mut self, test: Value, block: Block, arguments: &[Value]) {
        let next = self.next_block();
        self.branch(test, (block, arguments), (next, &[]));
        self.start(next);
    }

    /// Goes on if `test` holds, and jumps to `otherwise` if not.
    pub(super) fn require(&mut self, test: Value, otherwise: Block) {
        let next = self.next_block();
        self.branch(test, (next, &[]), (otherwise, &[]));
        self.start(next);
    }

    /// Emits code that runs only if a switch is set as `wanted`.
    pub(super) fn only_if(&mut self, switch: Switch, wanted: bool, emit: impl FnOnce(&mut Self)) {
        match switch {
            Switch::Fixed(is_on) if is_on == wanted => emit(self),
            Switch::Fixed(_) => {}
            Switch::When(is_on) => {
                let done = self.block();
                match wanted {
                    true => self.require(is_on, done),
                    false => self.jump_if(is_on, done, &[]),
                }
                emit(self);
                self.enter(done, &[]);
            }
        }
    }

    /// `if test { compute() } else { otherwise }`
    pub(super) fn replace_if(
        &mut self,
        test: Value,
        odds: Odds,
        otherwise: Value,
        compute: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (computing, (merge, [result])) = (self.block(), self.block_with());
        if odds == Odds::Rare {
            self.mark_cold(computing);
        }
        self.branch(test, (computing, &[]), (merge, &[otherwise]));
        self.start(computing);
        let value = compute(self);
        self.enter(merge, &[value]);
        result
    }

    /// Returns from the function.
    pub(super) fn finish(&mut self, status: Status) {
        let status = self.constant(status);
        self.jump(self.leave, &[status]);
    }
}

/// A word on the stack.
#[derive(Clone, Copy)]
pub(super) struct Local(StackSlot);

/// A truth value, which an inner loop can set for an outer one.
#[derive(Clone, Copy)]
pub(super) struct Flag(Local);

/// A choice that is made when the code is emitted, or else when it runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Switch {
    Fixed(bool),
    /// On if this is not zero.
    When(Value),
}

/// How often a branch is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Odds {
    Even,
    Rare,
}

/// No access can trap. None claims to be aligned, since the trail's records are packed.
pub(super) fn access(field: Field) -> (MemFlagsData, i32) {
    let offset = i32::try_from(field.offset).expect("the limits on a program keep offsets small");
    (MemFlagsData::new().with_notrap(), offset)
}

/// Reads a field of any width as a value of 64 bits.
fn load(
    builder: &mut FunctionBuilder<'_>,
    flags: MemFlagsData,
    base: Value,
    field: Field,
) -> Value {
    let (_, offset) = access(field);
    match field.bytes {
        1 => builder.ins().uload8(I64, flags, base, offset),
        4 => builder.ins().uload32(flags, base, offset),
        _ => builder.ins().load(I64, flags, base, offset),
    }
}

/// For the way to a service, since checking an access takes that way too.
pub(super) fn load_unchecked(
    builder: &mut FunctionBuilder<'_>,
    base: Value,
    field: Field,
) -> Value {
    load(builder, access(field).0, base, field)
}

fn block_arguments(values: &[Value]) -> Vec<BlockArg> {
    values.iter().copied().map(BlockArg::Value).collect()
}
