//! Cranelift: from its IR to executable memory.

use std::fmt::Display;
use std::sync::OnceLock;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable, Flags};
use cranelift_codegen::{Context, ir};

use super::processor::{self, Entry, Memory};
use crate::Error;
use crate::abi::{Flavour, Needs};
use crate::emit::{self, Emitted};

/// Optimising and allocating registers well take more than linear time. A function with more
/// instructions than this gets the linear passes.
const MOST_OPTIMISED: usize = 20_000;

/// A compiled function. Its code is freed when it is dropped.
pub(crate) struct Function {
    pub(crate) entry: Entry,
    pub(crate) needs: Needs,
    /// The bytes of stack that a call takes, without what it calls in turn.
    pub(crate) stack: usize,
    _memory: Memory,
}

pub(super) fn internal(error: impl Display) -> Error {
    Error::Internal(format!("cannot make native code: {error}"))
}

fn target(is_quick: bool) -> Result<&'static OwnedTargetIsa, Error> {
    static TARGETS: [OnceLock<Result<OwnedTargetIsa, String>>; 2] = [const { OnceLock::new() }; 2];
    let describe = || {
        let mut flags = settings::builder();
        let (level, allocator) = match is_quick {
            true => ("none", "single_pass"),
            false => ("speed", "backtracking"),
        };
        for (name, value) in [
            ("opt_level", level),
            ("regalloc_algorithm", allocator),
            // It would also check the work of each of Cranelift's own passes.
            ("enable_verifier", "false"),
            // Nothing unwinds through generated code.
            ("unwind_info", "false"),
            // A large frame must meet the guard page, not skip it.
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
        ] {
            flags.set(name, value).map_err(|error| error.to_string())?;
        }
        let isa = processor::builder()?.finish(Flags::new(flags));
        isa.map_err(|error| error.to_string())
    };
    let target = TARGETS[usize::from(is_quick)].get_or_init(describe);
    target.as_ref().map_err(internal)
}

fn target_for(function: &ir::Function, flavour: Flavour) -> Result<&'static OwnedTargetIsa, Error> {
    target(flavour.hasty || function.dfg.num_insts() > MOST_OPTIMISED)
}

/// This machine.
pub(crate) fn isa() -> Result<&'static dyn TargetIsa, Error> {
    Ok(&**target(false)?)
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
        .map(|it| it.entry.address())
        .map_err(|why| Error::Internal(why.clone()))
}

impl Function {
    /// A profiler shows it under this name.
    pub(super) fn compile(name: &str, emitted: Emitted, flavour: Flavour) -> Result<Self, Error> {
        let isa = target_for(&emitted.function, flavour)?.clone();
        let mut context = Context::for_function(processor::lowered(emitted.function));
        if flavour.verified && !flavour.hasty {
            cranelift_codegen::verify_function(&context.func, &*isa).map_err(internal)?;
        }
        let compiled = context.compile(&*isa, &mut ControlPlane::default());
        let compiled = compiled.map_err(|error| internal(error.inner))?;
        let layout = compiled.buffer.frame_layout();
        let stack = layout
            .ok_or_else(|| internal("a function has no frame"))?
            .frame_to_fp_offset;

        let (memory, entry) = Memory::holding(name, compiled, isa)?;
        Ok(Self {
            entry,
            needs: emitted.needs,
            stack: stack as usize,
            _memory: memory,
        })
    }
}

/// The machine code that a function compiles to.
pub(crate) fn disassemble(function: ir::Function) -> Result<String, Error> {
    let isa = target_for(&function, Flavour::default())?;
    let mut context = Context::for_function(processor::lowered(function));
    context.set_disasm(true);
    let code = context.compile(&**isa, &mut ControlPlane::default());
    let code = code.map_err(|error| internal(error.inner))?;
    Ok(code.vcode.clone().unwrap_or_default())
}
