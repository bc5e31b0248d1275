//! What Ctrl-C and its kin do.
//!
//! They end the process at once, with two exceptions. While a temporary file exists the end is
//! put off by a [`Hold`]: writers see [`interrupted`] and give up, the file is removed, and the
//! last hold to go delivers the signal. And under a [`Diversion`], Ctrl-C only cancels the run.

use std::ffi::c_int;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize};
use std::sync::{Once, OnceLock};
use std::{mem, ptr};

use gp2_jit::Monitor;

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
        INSTALL.call_once(|| {
            // A signal that the parent has switched off, as `nohup` does, stays off.
            let signals = [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM];
            signals
                .into_iter()
                .filter(|&signal| !is_ignored(signal))
                .for_each(catch);
        });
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
        catch(libc::SIGINT);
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

/// Makes a write beyond `ulimit -f` an error like a full disk, where it would kill the process.
pub(crate) fn survive_file_size_limit() {
    set_action(libc::SIGXFSZ, libc::SIG_IGN);
}

fn diverted_to() -> Option<&'static Monitor> {
    MONITOR.get().filter(|_| DIVERTED.load(SeqCst))
}

extern "C" fn on_signal(signal: c_int) {
    match diverted_to() {
        Some(monitor) if signal == libc::SIGINT => monitor.cancel(),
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
        set_action(signal, libc::SIG_DFL);
        // SAFETY: `raise` takes no pointer and may be called from a signal handler.
        unsafe { libc::raise(signal) };
    }
}

fn catch(signal: c_int) {
    set_action(
        signal,
        on_signal as extern "C" fn(c_int) as libc::sighandler_t,
    );
}

fn set_action(signal: c_int, action: libc::sighandler_t) {
    // SAFETY: the action is one of the system's own or `on_signal`, which uses only atomics,
    // `signal` and `raise`. POSIX allows all three in a handler.
    unsafe { libc::signal(signal, action) };
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and without a new action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut current);
        current.sa_sigaction == libc::SIG_IGN
    }
}
