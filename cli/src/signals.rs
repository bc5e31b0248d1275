//! What Ctrl-C and its kin do.
//!
//! They end the process at once, with two exceptions. While a temporary file exists the end is
//! put off by a [`Hold`]: writers see [`interrupted`] and give up, the file is removed, and the
//! last hold to go delivers the signal. And under a [`Diversion`], Ctrl-C only cancels the run.

use std::ffi::c_int;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize};
use std::sync::{Once, OnceLock};

use gp2_jit::Monitor;

use crate::system;

/// The signal that is waiting to end the process, or 0.
static CAUGHT: AtomicI32 = AtomicI32::new(0);
static HOLDS: AtomicUsize = AtomicUsize::new(0);
static DIVERTED: AtomicBool = AtomicBool::new(false);
static MONITOR: OnceLock<Monitor> = OnceLock::new();

/// Puts off the end of the process until it is dropped.
pub(crate) struct Hold(());

impl Hold {
    pub(crate) fn new() -> Self {
        static INSTALL: Once = Once::new();
        INSTALL.call_once(system::catch_endings);
        HOLDS.fetch_add(1, SeqCst);
        Self(())
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        HOLDS.fetch_sub(1, SeqCst);
        deliver_unless_held();
    }
}

/// Until it is dropped, Ctrl-C cancels a monitor and leaves the process alive.
pub(crate) struct Diversion(&'static Monitor);

impl Diversion {
    pub(crate) fn new() -> Self {
        let monitor = MONITOR.get_or_init(Monitor::default);
        monitor.reset();
        DIVERTED.store(true, SeqCst);
        system::catch_interrupt();
        Self(monitor)
    }

    pub(crate) fn monitor(&self) -> &'static Monitor {
        self.0
    }
}

impl Drop for Diversion {
    fn drop(&mut self) {
        DIVERTED.store(false, SeqCst);
    }
}

/// Whether the user wants the work in hand to stop.
pub(crate) fn interrupted() -> bool {
    CAUGHT.load(SeqCst) != 0 || diverted_to().is_some_and(Monitor::is_cancelled)
}

fn diverted_to() -> Option<&'static Monitor> {
    MONITOR.get().filter(|_| DIVERTED.load(SeqCst))
}

/// Acts on a signal. This may be called from a handler, so it uses only atomics.
pub(crate) fn receive(signal: c_int) {
    match diverted_to() {
        Some(monitor) if signal == system::INTERRUPT => monitor.cancel(),
        _ => {
            CAUGHT.store(signal, SeqCst);
            deliver_unless_held();
        }
    }
}

/// The handler and a departing hold each write their own variable before they read the other's,
/// so at least one of them delivers the signal.
fn deliver_unless_held() {
    let signal = CAUGHT.load(SeqCst);
    if signal != 0 && HOLDS.load(SeqCst) == 0 {
        system::end_by(signal);
    }
}
