//! The stack and the clock, which WebAssembly does not have in the usual form.

pub use self::this::{Instant, with_stack};

/// The stack that Rust code may use. The passes recurse over expressions and commands, whose depth
/// the checker bounds.
pub const STACK_ROOM: usize = 4 << 20;

/// Keeps a deep recursion from ending the process that the library is a part of.
pub fn with_room_on_stack<T>(work: impl FnOnce() -> T) -> T {
    with_stack(STACK_ROOM, 2 * STACK_ROOM, work)
}

#[cfg(not(target_family = "wasm"))]
mod this {
    pub use std::time::Instant;

    /// Does some work on the present stack if that has `least` bytes left, or else on a `fresh` one.
    #[inline(always)]
    pub fn with_stack<T>(least: usize, fresh: usize, work: impl FnOnce() -> T) -> T {
        stacker::maybe_grow(least, fresh, work)
    }
}

#[cfg(target_family = "wasm")]
mod this {
    use std::time::Duration;

    /// Does some work. There is one stack, whose size is set when the module is linked.
    pub fn with_stack<T>(_least: usize, _fresh: usize, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[allow(unsafe_code)]
    #[link(wasm_import_module = "host")]
    // SAFETY: WebAssembly checks the type of an import, and this one is given no address.
    unsafe extern "C" {
        /// As JavaScript's `performance.now`.
        safe fn milliseconds() -> f64;
    }

    /// A moment, by the clock of whatever runs the module.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub struct Instant(Duration);

    impl Instant {
        /// The present one.
        pub fn now() -> Self {
            Self(Duration::try_from_secs_f64(milliseconds() / 1000.0).unwrap_or_default())
        }

        /// The time since then.
        pub fn elapsed(&self) -> Duration {
            Self::now() - *self
        }

        /// A later one, if it can be told.
        pub fn checked_add(&self, time: Duration) -> Option<Self> {
            self.0.checked_add(time).map(Self)
        }
    }

    impl std::ops::Sub for Instant {
        type Output = Duration;

        fn sub(self, earlier: Self) -> Duration {
            self.0.saturating_sub(earlier.0)
        }
    }
}
