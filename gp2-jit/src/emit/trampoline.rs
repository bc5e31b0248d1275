//! The function through which generated code calls a service from a path that is seldom taken.
//!
//! An ordinary call destroys half of the registers, and the allocator then keeps values on the
//! stack along the usual path too. This function saves them all itself. The service and its
//! arguments are in the frame, and so is the answer.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Function, InstBuilder};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use super::Emitted;
use super::code::{access, load_unchecked, signature, trampoline_signature};
use crate::abi::{Needs, frame};

pub(crate) fn trampoline(isa: &dyn TargetIsa) -> Emitted {
    let (mut function, mut context) = (Function::new(), FunctionBuilderContext::new());
    function.signature = trampoline_signature();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let entry = builder.create_block();
    let own_frame = builder.append_block_param(entry, I64);
    builder.switch_to_block(entry);
    let mut load = |field| load_unchecked(&mut builder, own_frame, field);
    let [table, number] = [frame::SERVICES, frame::SERVICE].map(&mut load);
    // A service that takes fewer arguments never looks at the others.
    let mut arguments = vec![own_frame];
    arguments.extend(
        (0..frame::MOST_ARGUMENTS).map(|position| load(frame::ARGUMENTS.element(position))),
    );
    let offset = builder
        .ins()
        .imul_imm_s(number, frame::ROUTINE.bytes as i64);
    let entry = builder.ins().iadd(table, offset);
    let service = load_unchecked(&mut builder, entry, frame::ROUTINE);
    let callee = builder.import_signature(signature(isa.default_call_conv(), arguments.len()));
    let call = builder.ins().call_indirect(callee, service, &arguments);
    let (answer, (flags, offset)) = (builder.inst_results(call)[0], access(frame::ANSWER));
    builder.ins().store(flags, answer, own_frame, offset);
    builder.ins().return_(&[]);
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    Emitted {
        function,
        needs: Needs::default(),
    }
}
