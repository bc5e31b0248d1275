//! Cranelift: from its IR to executable memory.

use std::fmt::Display;
use std::mem::{ManuallyDrop, transmute};
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable, Flags};
use cranelift_codegen::{Context, ir};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Linkage, Module, default_libcall_names};

use crate::Error;
use crate::abi::{Entry, Flavour, Needs};
use crate::emit::{self, Emitted};

/// Optimising and allocating registers well take more than linear time. A function with more
/// instructions than this gets the linear passes.
const MOST_OPTIMISED: usize = 20_000;

/// The size of a cache line, which is more alignment than any code needs.
const LINE: usize = 64;

/// A compiled function. Its code is freed when it is dropped.
pub(crate) struct Function {
    pub(crate) entry: Entry,
    pub(crate) needs: Needs,
    /// The bytes of stack that a call takes, without what it calls in turn.
    pub(crate) stack: usize,
    _memory: Memory,
}

/// Each function has a module of its own, since a module can only be freed whole.
struct Memory(ManuallyDrop<JITModule>);

// SAFETY: the module is never reached through a shared reference.
unsafe impl Sync for Memory {}

impl Drop for Memory {
    fn drop(&mut self) {
        // SAFETY: the module is not used again. Nor is its code running or called later, as every
        // frame that holds its address also holds the `Function`.
        unsafe { ManuallyDrop::take(&mut self.0).free_memory() }
    }
}

fn internal(error: impl Display) -> Error {
    Error::Internal(format!("cannot make native code: {error}"))
}

fn target(is_quick: bool, is_verified: bool) -> Result<&'static OwnedTargetIsa, Error> {
    static TARGETS: [[OnceLock<Result<OwnedTargetIsa, String>>; 2]; 2] =
        [const { [const { OnceLock::new() }; 2] }; 2];
    let describe = || {
        let mut flags = settings::builder();
        let (level, allocator) = match is_quick {
            true => ("none", "single_pass"),
            false => ("speed", "backtracking"),
        };
        for (name, value) in [
            ("opt_level", level),
            ("regalloc_algorithm", allocator),
            ("enable_verifier", &is_verified.to_string()),
            // Nothing unwinds through generated code.
            ("unwind_info", "false"),
            // A large frame must meet the guard page, not skip it.
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
        ] {
            flags.set(name, value).map_err(|error| error.to_string())?;
        }
        let isa = cranelift_native::builder()?.finish(Flags::new(flags));
        isa.map_err(|error| error.to_string())
    };
    let target = TARGETS[usize::from(is_quick)][usize::from(is_verified)].get_or_init(describe);
    target.as_ref().map_err(internal)
}

fn target_for(function: &ir::Function, flavour: Flavour) -> Result<&'static OwnedTargetIsa, Error> {
    let is_quick = flavour.hasty || function.dfg.num_insts() > MOST_OPTIMISED;
    target(is_quick, flavour.verified && !flavour.hasty)
}

/// This machine.
pub(crate) fn isa() -> Result<&'static dyn TargetIsa, Error> {
    Ok(&**target(false, false)?)
}

/// The address of the [`emit::trampoline`], which is made once and kept.
pub(crate) fn trampoline() -> Result<*const (), Error> {
    static TRAMPOLINE: OnceLock<Result<Function, String>> = OnceLock::new();
    let flavour = Flavour {
        hasty: true,
        ..Flavour::default()
    };
    let compile = || Function::compile("trampoline", emit::trampoline(isa()?), flavour);
    let function = TRAMPOLINE.get_or_init(|| compile().map_err(|error| error.to_string()));
    function
        .as_ref()
        .map(|it| it.entry as *const ())
        .map_err(|why| Error::Internal(why.clone()))
}

impl Function {
    /// A profiler shows it under this name.
    pub(super) fn compile(name: &str, emitted: Emitted, flavour: Flavour) -> Result<Self, Error> {
        let isa = target_for(&emitted.function, flavour)?.clone();
        let signature = emitted.function.signature.clone();
        let mut context = Context::for_function(emitted.function);
        let compiled = context.compile(&*isa, &mut ControlPlane::default());
        // Only `Debug` gives the verifier's findings.
        let compiled = compiled.map_err(|error| internal(format_args!("{:?}", error.inner)))?;
        assert!(
            compiled.buffer.relocs().is_empty(),
            "every call is indirect"
        );

        let layout = compiled.buffer.frame_layout();
        let stack = layout
            .ok_or_else(|| internal("a function has no frame"))?
            .frame_to_fp_offset;

        let module = JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()));
        let mut memory = Memory(ManuallyDrop::new(module));
        let module = &mut *memory.0;
        let (code, offset) = staggered(compiled.code_buffer());
        let id = module
            .declare_function(name, Linkage::Local, &signature)
            .map_err(internal)?;
        (module.define_function_bytes(id, LINE as u64, &code, &[])).map_err(internal)?;
        module.finalize_definitions().map_err(internal)?;
        let address = module.get_finalized_function(id).wrapping_add(offset);
        // SAFETY: the function was built with the signature of `Entry`, in the target's default
        // calling convention, which is that of C. Only generated code calls the trampoline.
        let entry = unsafe { transmute::<*const u8, Entry>(address) };
        Ok(Self {
            entry,
            needs: emitted.needs,
            stack: stack as usize,
            _memory: memory,
        })
    }
}

/// Pads code in front, to where it would start within a page if all functions were packed, and
/// returns that offset too. Functions that all started a page would fight over a few cache sets.
fn staggered(code: &[u8]) -> (Vec<u8>, usize) {
    static PACKED: AtomicUsize = AtomicUsize::new(0);
    let offset = PACKED.fetch_add(code.len().next_multiple_of(LINE), Relaxed) % 4096;
    ([&vec![0; offset], code].concat(), offset)
}

/// The machine code that a function compiles to.
pub(crate) fn disassemble(function: ir::Function) -> Result<String, Error> {
    let isa = target_for(&function, Flavour::default())?;
    let mut context = Context::for_function(function);
    context.set_disasm(true);
    let code = context.compile(&**isa, &mut ControlPlane::default());
    let code = code.map_err(|error| internal(error.inner))?;
    Ok(code.vcode.clone().unwrap_or_default())
}
