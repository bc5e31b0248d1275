//! Calls of the machine's services: directly on the usual path, and by the trampoline on a rare one.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Value};
use cranelift_codegen::isa::CallConv;

use super::{Bits, Code, load_unchecked};
use crate::abi::{Service, Status, frame, services};

/// The signature of generated functions and of services, which differ only in arity.
pub(in crate::emit) fn signature(convention: CallConv, parameters: usize) -> Signature {
    let mut signature = Signature::new(convention);
    signature.params.resize(parameters, AbiParam::new(I64));
    signature.returns.push(AbiParam::new(I64));
    signature
}

/// That of the trampoline, which takes a frame and saves every register.
pub(in crate::emit) fn trampoline_signature() -> Signature {
    let mut signature = Signature::new(CallConv::PreserveAll);
    signature.params.push(AbiParam::new(I64));
    signature
}

impl Code<'_> {
    pub(super) fn call_directly<const N: usize>(
        &mut self,
        service: Service<N>,
        frame: Value,
        with: [Value; N],
    ) -> Value {
        let table = load_unchecked(&mut self.builder, frame, frame::SERVICES);
        let address = load_unchecked(&mut self.builder, table, frame::ROUTINE.element(service.0));
        let convention = self.builder.func.signature.call_conv;
        let signature = self.builder.import_signature(signature(convention, 1 + N));
        let arguments = [&[frame], &with[..]].concat();
        let call = self.ins().call_indirect(signature, address, &arguments);
        self.builder.inst_results(call)[0]
    }

    /// Calls a service, whose answer may be an interruption.
    fn call<const N: usize>(&mut self, service: Service<N>, with: [Value; N]) -> Value {
        if !self.is_cold() {
            let frame = self.own_frame();
            return self.call_directly(service, frame, with);
        }
        const { assert!(N <= frame::MOST_ARGUMENTS) };
        let number = self.constant(service.0);
        self.store(self.frame, frame::SERVICE, number);
        for (position, argument) in with.into_iter().enumerate() {
            self.store(self.frame, frame::ARGUMENTS.element(position), argument);
        }
        let (trampoline, own_frame) = (self.of_frame(frame::TRAMPOLINE), self.own_frame());
        let signature = self.builder.import_signature(trampoline_signature());
        self.ins()
            .call_indirect(signature, trampoline, &[own_frame]);
        self.of_frame(frame::ANSWER)
    }

    /// Calls a service, and leaves the function if that interrupts it.
    pub(in crate::emit) fn request<const N: usize>(
        &mut self,
        service: Service<N>,
        with: [Value; N],
    ) -> Value {
        let answer = self.call(service, with);
        let is_interrupted = self.compare(answer, IntCC::UnsignedGreaterThanOrEqual, Status::AGAIN);
        self.jump_if(is_interrupted, self.leave, &[answer]);
        answer
    }

    /// Requests a service that has no answer, if `test` holds, which it seldom does.
    pub(in crate::emit) fn request_if<const N: usize>(
        &mut self,
        test: Value,
        service: Service<N>,
        with: [Value; N],
    ) {
        let (rare, next) = (self.cold_block(), self.next_block());
        self.branch(test, (rare, &[]), (next, &[]));
        self.start(rare);
        let status = self.call(service, with);
        self.branch(status, (self.leave, &[status]), (next, &[]));
        self.start(next);
    }

    /// Ends the block with a service that stops the run.
    pub(in crate::emit) fn raise(&mut self, fault: Value) {
        let stopped = self.call(services::RAISE, [fault]);
        self.jump(self.leave, &[stopped]);
    }

    pub(in crate::emit) fn count_steps(&mut self, steps: usize) {
        self.add_to(self.frame, frame::FUEL, -steps.bits());
    }

    /// Polls the machine if the fuel has run out.
    ///
    /// A poll may collect labels, so none that is only in a register may be used after it.
    pub(in crate::emit) fn poll(&mut self) {
        let fuel = self.load(self.frame, frame::FUEL);
        let is_out = self.compare(fuel, IntCC::SignedLessThan, 0_i64);
        self.request_if(is_out, services::POLL, []);
    }
}
