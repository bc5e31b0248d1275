//! The time that the phases of compilation take.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use gp2_graph::internal::Instant;

use super::with_room_on_stack;

/// The work spent so far on a program, and on those that it was derived from.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Timings {
    /// Parsing and checking.
    pub parse: Duration,
    /// Lowering to the matching IR.
    pub plan: Duration,
    /// Making native code.
    pub compile: Duration,
    /// How many functions have been compiled.
    pub functions: usize,
}

/// Adds up [`Timings`] from any thread.
#[derive(Default)]
pub(crate) struct Clock(Mutex<Timings>);

impl Clock {
    fn lock(&self) -> MutexGuard<'_, Timings> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn read(&self) -> Timings {
        *self.lock()
    }

    /// Every pass is run through here, so this is also where it is given its stack.
    fn time<T>(&self, work: impl FnOnce() -> T, add: impl FnOnce(&mut Timings, Duration)) -> T {
        let start = Instant::now();
        let result = with_room_on_stack(work);
        add(&mut self.lock(), start.elapsed());
        result
    }

    pub(crate) fn parsing<T>(&self, work: impl FnOnce() -> T) -> T {
        self.time(work, |timings, time| timings.parse += time)
    }

    pub(crate) fn planning<T>(&self, work: impl FnOnce() -> T) -> T {
        self.time(work, |timings, time| timings.plan += time)
    }

    pub(crate) fn compiling<T>(&self, work: impl FnOnce() -> T) -> T {
        self.time(work, |timings, time| {
            timings.compile += time;
            timings.functions += 1;
        })
    }
}
