//! Rewrites the emitter's IR for Pulley with addresses of 32 bits.
//!
//! The emitter takes every value for 64 bits wide, and uses three things that Pulley lacks:
//!
//! | The emitter writes | This makes it |
//! |---|---|
//! | `load v0`, `store v1, v0` | The same on `ireduce.i32 v0` |
//! | `call_indirect v0(v1, v2)` of a service | `call host(v0, v1, v2)` |
//! | `sadd_overflow`, `ssub_overflow`, `smul_overflow` | The wrapping operation, and a test of signs |

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    AbiParam, ExtFuncData, ExternalName, Function, Inst, InstBuilder, InstructionData, Opcode,
    SigRef, Value,
};
use cranelift_codegen::isa::CallConv;

pub(in crate::native) fn lowered(mut function: Function) -> Function {
    let mut cursor = FuncCursor::new(&mut function);
    while cursor.next_block().is_some() {
        while let Some(inst) = cursor.next_inst() {
            lower(&mut cursor, inst);
        }
    }
    function
}

fn lower(cursor: &mut FuncCursor<'_>, inst: Inst) {
    match cursor.func.dfg.insts[inst] {
        InstructionData::Load { .. } => narrow(cursor, inst, 0),
        InstructionData::Store { .. } => narrow(cursor, inst, 1),
        // Only loads and stores use such an address.
        InstructionData::StackAddr {
            stack_slot, offset, ..
        } => {
            let address = cursor.ins().stack_addr(I32, stack_slot, offset);
            cursor.func.replace(inst).uextend(I64, address);
        }
        InstructionData::CallIndirect { sig_ref, .. } => {
            match cursor.func.dfg.signatures[sig_ref].call_conv {
                // The trampoline is bytecode too.
                CallConv::PreserveAll => narrow(cursor, inst, 0),
                _ => call_host(cursor, inst, sig_ref),
            }
        }
        InstructionData::Binary { opcode, args } => {
            if let Some(results) = checked(cursor, opcode, args) {
                let old = cursor.func.dfg.inst_results(inst).to_vec();
                cursor.func.dfg.clear_results(inst);
                cursor.remove_inst_and_step_back();
                for (old, new) in old.into_iter().zip(results) {
                    cursor.func.dfg.change_to_alias(old, new);
                }
            }
        }
        _ => {}
    }
}

/// Cuts the address at this position among an instruction's arguments to 32 bits.
fn narrow(cursor: &mut FuncCursor<'_>, inst: Inst, position: usize) {
    let wide = cursor.func.dfg.inst_args(inst)[position];
    cursor.func.dfg.inst_args_mut(inst)[position] = cursor.ins().ireduce(I32, wide);
}

fn call_host(cursor: &mut FuncCursor<'_>, inst: Inst, signature: SigRef) {
    let mut signature = cursor.func.dfg.signatures[signature].clone();
    signature.params.insert(0, AbiParam::new(I64));
    let signature = cursor.func.import_signature(signature);
    let host = cursor.func.import_function(ExtFuncData {
        name: ExternalName::testcase("host"),
        signature,
        colocated: false,
        patchable: false,
    });
    let arguments = cursor.func.dfg.inst_args(inst).to_vec();
    cursor.func.replace(inst).call(host, &arguments);
}

/// The result of an operation that can overflow, and whether it has.
fn checked(cursor: &mut FuncCursor<'_>, opcode: Opcode, [a, b]: [Value; 2]) -> Option<[Value; 2]> {
    let both_differ = |cursor: &mut FuncCursor<'_>, pairs: [[Value; 2]; 2]| {
        let [first, second] = pairs.map(|[x, y]| cursor.ins().bxor(x, y));
        let signs = cursor.ins().band(first, second);
        cursor.ins().icmp_imm_s(IntCC::SignedLessThan, signs, 0)
    };
    Some(match opcode {
        Opcode::SaddOverflow => {
            let sum = cursor.ins().iadd(a, b);
            [sum, both_differ(cursor, [[sum, a], [sum, b]])]
        }
        Opcode::SsubOverflow => {
            let difference = cursor.ins().isub(a, b);
            [difference, both_differ(cursor, [[a, b], [a, difference]])]
        }
        Opcode::SmulOverflow => {
            let (low, high) = (cursor.ins().imul(a, b), cursor.ins().smulhi(a, b));
            let sign = cursor.ins().sshr_imm_u(low, 63);
            [low, cursor.ins().icmp(IntCC::NotEqual, high, sign)]
        }
        _ => return None,
    })
}
