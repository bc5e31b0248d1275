//! Generated code as the machine's own processor runs it.

use std::mem::{ManuallyDrop, transmute};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::{CompiledCode, ir};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Linkage, Module, default_libcall_names};

use super::backend::internal;
use crate::Error;
use crate::abi::{Header, Status};

/// The size of a cache line, which is more alignment than any code needs.
const LINE: usize = 64;

pub(super) fn builder() -> Result<isa::Builder, String> {
    Ok(cranelift_native::builder()?)
}

/// The emitter's IR is written for such a processor.
pub(super) fn lowered(function: ir::Function) -> ir::Function {
    function
}

/// The address of a service, whose body gets a frame and some words, and answers with a word. A
/// profiler shows it under this name.
macro_rules! routine {
    ($name:ident, |$frame:ident: $pointer:ty $(, $word:ident)*| $body:expr) => {{
        #[expect(non_snake_case)]
        unsafe extern "C" fn $name($frame: $pointer, $($word: u64),*) -> u64 {
            $body
        }
        $name as *const ()
    }};
}
pub(crate) use routine;

/// The way into a generated function.
#[derive(Clone, Copy)]
pub(crate) struct Entry(Signature);

type Signature = unsafe extern "C" fn(*mut Header, usize) -> Status;

impl Entry {
    pub(super) fn address(self) -> *const () {
        self.0 as *const ()
    }

    /// # Safety
    ///
    /// The function is still in its [`Memory`], and [the contract](crate::abi#the-contract) holds.
    #[inline(always)]
    pub(crate) unsafe fn call(self, frame: *mut Header, argument: usize) -> Status {
        // SAFETY: by the contract.
        unsafe { self.0(frame, argument) }
    }
}

/// Each function has a module of its own, since a module can only be freed whole.
pub(super) struct Memory(ManuallyDrop<JITModule>);

// SAFETY: the module is never reached through a shared reference.
unsafe impl Sync for Memory {}

impl Memory {
    /// A profiler shows the code under this name.
    pub(super) fn holding(
        name: &str,
        compiled: &CompiledCode,
        isa: OwnedTargetIsa,
    ) -> Result<(Self, Entry), Error> {
        assert!(
            compiled.buffer.relocs().is_empty(),
            "every call is indirect"
        );
        let module = JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()));
        let mut memory = Self(ManuallyDrop::new(module));
        let module = &mut *memory.0;
        let (code, offset) = staggered(compiled.code_buffer());
        // Nothing in the module calls it, so the signature that is declared does not matter.
        let id = module.declare_function(name, Linkage::Local, &module.make_signature());
        let id = id.map_err(internal)?;
        (module.define_function_bytes(id, LINE as u64, &code, &[])).map_err(internal)?;
        module.finalize_definitions().map_err(internal)?;
        let address = module.get_finalized_function(id).wrapping_add(offset);
        // SAFETY: the function was built with this signature, in the target's default calling
        // convention, which is that of C. Only generated code calls the trampoline.
        let entry = unsafe { transmute::<*const u8, Signature>(address) };
        Ok((memory, Entry(entry)))
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        // SAFETY: the module is not used again. Nor is its code running or called later, as every
        // frame that holds its address also holds the `Function`.
        unsafe { ManuallyDrop::take(&mut self.0).free_memory() }
    }
}

/// Pads code in front, to where it would start within a page if all functions were packed, and
/// returns that offset too. Functions that all started a page would fight over a few cache sets.
fn staggered(code: &[u8]) -> (Vec<u8>, usize) {
    static PACKED: AtomicUsize = AtomicUsize::new(0);
    let offset = PACKED.fetch_add(code.len().next_multiple_of(LINE), Relaxed) % 4096;
    ([&vec![0; offset], code].concat(), offset)
}
