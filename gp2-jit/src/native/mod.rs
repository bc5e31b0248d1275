//! Native code: made by Cranelift, kept for as long as a program needs it, and then freed.
//!
//! What runs it is the `processor`: the machine's own, or in WebAssembly an interpreter.

mod backend;
mod clock;
mod guard;
mod pending;
#[cfg_attr(target_family = "wasm", path = "pulley/mod.rs")]
mod processor;
mod unit;

pub(crate) use gp2_graph::internal::with_room_on_stack;

pub(crate) use self::backend::{Function, disassemble, isa, trampoline};
pub(crate) use self::clock::Clock;
pub use self::clock::Timings;
pub(crate) use self::guard::{panicked, with_room_for_frame};
pub(crate) use self::pending::PendingFunction;
pub(crate) use self::processor::routine;
pub(crate) use self::unit::Unit;
