//! Generated code where no machine code can be made, as in WebAssembly.
//!
//! Cranelift compiles the same IR to the bytecode of Pulley, its portable interpreter. That reads and
//! writes our memory directly, and stops for each service.

mod lower;

use std::cell::RefCell;
use std::mem::transmute;
use std::ptr::NonNull;

use cranelift_codegen::CompiledCode;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use pulley_interpreter::interp::{DoneReason, Vm};
use pulley_interpreter::regs::XReg;

pub(super) use self::lower::lowered;
use crate::Error;
use crate::abi::frame::MOST_ARGUMENTS;
use crate::abi::{Header, Status};

/// The stack of a machine that is kept for the next call. The trampoline needs a little of it.
const STACK: usize = 64 << 10;

thread_local! {
    /// A service may call generated code in turn, so each open call has a machine of its own.
    #[expect(clippy::vec_box, reason = "a machine is large, and is moved at each call")]
    static IDLE: RefCell<Vec<Box<Vm>>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn builder() -> Result<isa::Builder, String> {
    isa::lookup_by_name("pulley32").map_err(|error| error.to_string())
}

/// WebAssembly checks the signature of an indirect call, so all services have this one.
type Routine = unsafe fn(*mut Header, [u64; MOST_ARGUMENTS]) -> u64;

/// The address of a service, whose body gets a frame and some words, and answers with a word.
macro_rules! routine {
    ($name:ident, |$frame:ident: $pointer:ty $(, $word:ident)*| $body:expr) => {{
        #[expect(non_snake_case)]
        unsafe fn $name(
            $frame: $pointer,
            [$($word,)* ..]: [u64; $crate::abi::frame::MOST_ARGUMENTS],
        ) -> u64 {
            $body
        }
        $name as *const ()
    }};
}
pub(crate) use routine;

/// The way into a generated function.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    code: NonNull<u8>,
    /// The bytes of its frame.
    stack: usize,
}

// SAFETY: the bytecode is only ever read.
unsafe impl Send for Entry {}
// SAFETY: as above.
unsafe impl Sync for Entry {}

impl Entry {
    pub(super) fn address(self) -> *const () {
        self.code.as_ptr().cast()
    }

    /// # Safety
    ///
    /// The function is still in its [`Memory`], and [the contract](crate::abi#the-contract) holds.
    pub(crate) unsafe fn call(self, frame: *mut Header, argument: usize) -> Status {
        let is_ordinary = self.stack < STACK / 2;
        let idle = IDLE.with_borrow_mut(|idle| idle.pop_if(|_| is_ordinary));
        let new = || Vm::with_stack(STACK + self.stack).expect("out of memory");
        let mut machine = idle.unwrap_or_else(|| Box::new(new()));
        let arguments = [frame.expose_provenance(), argument].map(|it| (it as u64).into());
        // SAFETY: by the contract. The function takes two words and returns one.
        let status = unsafe {
            let return_address = machine.call_start(&arguments);
            let status = run(&mut machine, self.code);
            machine.set_lr(return_address);
            status
        };
        if is_ordinary {
            IDLE.with_borrow_mut(|idle| idle.push(machine));
        }
        status
    }
}

/// # Safety
///
/// The machine is set up for a call of the function at `next`.
unsafe fn run(machine: &mut Vm, mut next: NonNull<u8>) -> Status {
    use XReg::{x0, x1, x2, x3, x4, x5, x6};
    loop {
        // SAFETY: `next` is that function's start, or the place at which it has stopped.
        let reason = unsafe { machine.call_run(next) };
        let registers = machine.state_mut();
        next = match reason {
            DoneReason::ReturnToHost(()) => return Status(registers[x0].get_u64()),
            DoneReason::CallIndirectHost { resume, .. } => resume,
            DoneReason::Trap { .. } => unreachable!("generated code does not trap"),
        };
        let words = [x2, x3, x4, x5, x6].map(|it| registers[it].get_u64());
        // SAFETY: `lowered` puts the address of a routine in front of a service's arguments, and the
        // routine does not look at the words that were not passed.
        let answer = unsafe {
            let routine = transmute::<*mut (), Routine>(registers[x0].get_ptr());
            routine(registers[x1].get_ptr(), words)
        };
        registers[x0].set_u64(answer);
    }
}

/// A function's bytecode.
pub(super) struct Memory {
    _code: Vec<u8>,
}

impl Memory {
    /// The only relocations number the calls to the host, which [`run`] does not tell apart.
    pub(super) fn holding(
        _name: &str,
        compiled: &CompiledCode,
        _isa: OwnedTargetIsa,
    ) -> Result<(Self, Entry), Error> {
        let mut bytes = compiled.code_buffer().to_vec();
        let code = NonNull::new(bytes.as_mut_ptr()).expect("an allocation is not at address 0");
        let stack = (compiled.buffer.frame_layout()).map_or(0, |it| it.frame_to_fp_offset as usize);
        Ok((Self { _code: bytes }, Entry { code, stack }))
    }
}
