//! Keeps a panic or a deep stack from ending the process that the library is a part of.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use gp2_graph::internal::{STACK_ROOM, with_stack};

use crate::Error;

/// [`STACK_ROOM`] also covers native frames up to this size. At most three are open at once: those of a
/// rule or loop, of the trampoline, and of an index or a confirming search.
const ORDINARY_FRAME: usize = 16 << 10;

/// Calls native code whose frame has this many bytes, from inside `with_room_on_stack`.
#[inline(always)]
pub(crate) fn with_room_for_frame<T>(bytes: usize, call: impl FnOnce() -> T) -> T {
    if bytes <= ORDINARY_FRAME {
        return call();
    }
    std::hint::cold_path();
    with_stack(bytes + STACK_ROOM / 2, bytes + STACK_ROOM, call)
}

/// Does some work, and gives an error if that panics.
pub(super) fn without_panic<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(panicked(panic)))
}

/// The error that stands for a panic.
#[cold]
pub(crate) fn panicked(panic: Box<dyn Any + Send>) -> Error {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let cause = text.or(panic.downcast_ref::<&str>().copied());
    let cause = cause.unwrap_or("its cause is not known");
    Error::Internal(format!("gp2-jit has a fault of its own: {cause}"))
}
