//! The handler for `SIGBUS`, which is raised by touching a mapped page beyond the end of its file.
//!
//! In a guarded mapping it puts zeros in place of the file, and notes the fact. Any other `SIGBUS`
//! is treated as it would be without the handler, which stays in place if the process goes on.

use std::ffi::{c_int, c_void};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// The addresses of one mapping, where a signal handler can find them without a lock.
struct Watched {
    taken: AtomicBool,
    start: AtomicUsize,
    end: AtomicUsize,
    faulted: AtomicBool,
}

static WATCHED: [Watched; 64] = [const {
    Watched {
        taken: AtomicBool::new(false),
        start: AtomicUsize::new(0),
        end: AtomicUsize::new(0),
        faulted: AtomicBool::new(false),
    }
}; 64];

/// The [`Action`] that our handler stands in for.
static PREVIOUS: AtomicUsize = AtomicUsize::new(libc::SIG_DFL);
static WAS_INSTALLED: AtomicBool = AtomicBool::new(false);

/// Keeps a fault in one mapping from ending the process. It must be dropped before the mapping.
pub(super) struct Guard(&'static Watched);

impl Guard {
    /// Guards a mapping, unless too many are guarded or another handler has replaced ours.
    pub(super) fn of(map: &memmap2::Mmap) -> Option<Self> {
        ensure_handler().then_some(())?;
        let watched = WATCHED.iter().find(|one| !one.taken.swap(true, SeqCst))?;
        watched.faulted.store(false, SeqCst);
        watched.start.store(map.as_ptr().addr(), SeqCst);
        watched.end.store(map.as_ptr().addr() + map.len(), SeqCst);
        Some(Self(watched))
    }

    pub(super) fn has_faulted(&self) -> bool {
        self.0.faulted.load(SeqCst)
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        self.0.end.store(0, SeqCst);
        self.0.taken.store(false, SeqCst);
    }
}

/// What is done on a signal: the address of a handler and two flags, in a word that can be atomic.
#[derive(Clone, Copy)]
struct Action(usize);

impl Action {
    const TAKES_INFO: usize = 1 << 63;
    const ONCE: usize = 1 << 62;

    /// Installs `new`, if there is one, and returns what was there.
    fn swap(new: Option<&libc::sigaction>) -> Self {
        let new = new.map_or(std::ptr::null(), std::ptr::from_ref);
        // SAFETY: `sigaction` is plain data for which zeros are valid. `old` is live, and `new` is
        // live or null.
        let old = unsafe {
            let mut old: libc::sigaction = std::mem::zeroed();
            libc::sigaction(libc::SIGBUS, new, &raw mut old);
            old
        };
        let flag = |flag, bit| if old.sa_flags & flag == 0 { 0 } else { bit };
        let flags = flag(libc::SA_SIGINFO, Self::TAKES_INFO) | flag(libc::SA_RESETHAND, Self::ONCE);
        Self(old.sa_sigaction | flags)
    }

    fn handler(self) -> usize {
        self.0 & !(Self::TAKES_INFO | Self::ONCE)
    }

    fn is_ours(self) -> bool {
        self.handler() == on_bus_error as *const () as usize
    }
}

/// Whether our handler is in place. It never replaces one that came after it, which may call it.
fn ensure_handler() -> bool {
    let present = Action::swap(None);
    let is_free = matches!(present.handler(), libc::SIG_DFL | libc::SIG_IGN);
    if is_free || !WAS_INSTALLED.swap(true, SeqCst) {
        install_handler();
        return true;
    }
    present.is_ours()
}

fn install_handler() {
    // SAFETY: `sigaction` is plain data for which zeros are valid.
    let mut ours: libc::sigaction = unsafe { std::mem::zeroed() };
    ours.sa_sigaction = on_bus_error as *const () as usize;
    ours.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESTART;
    WAS_INSTALLED.store(true, SeqCst);
    let replaced = Action::swap(Some(&ours));
    if !replaced.is_ours() {
        PREVIOUS.store(replaced.0, SeqCst);
    }
}

extern "C" fn on_bus_error(signal: c_int, info: *mut libc::siginfo_t, context: *mut c_void) {
    // The codes of a signal that a process has sent lie below these on Linux, and above on macOS.
    let faults = 1..0x100;
    // SAFETY: the kernel passes a valid `siginfo_t`, which holds an address if it tells of a fault.
    let fault = unsafe {
        faults
            .contains(&(*info).si_code)
            .then(|| (*info).si_addr().addr())
    };
    if fault.is_some_and(replace_mapping_at) {
        return;
    }
    type Plain = extern "C" fn(c_int);
    type WithInfo = extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);
    let previous = Action(PREVIOUS.load(SeqCst));
    match previous.handler() {
        libc::SIG_IGN if fault.is_none() => {}
        // SAFETY: both calls are async-signal-safe. The process ends when this handler returns.
        libc::SIG_DFL | libc::SIG_IGN => unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        },
        handler => {
            if previous.0 & Action::ONCE != 0 {
                PREVIOUS.store(libc::SIG_DFL, SeqCst);
            }
            // SAFETY: the address came from `sigaction`, with the flag that tells its signature.
            unsafe {
                match previous.0 & Action::TAKES_INFO {
                    0 => std::mem::transmute::<usize, Plain>(handler)(signal),
                    _ => std::mem::transmute::<usize, WithInfo>(handler)(signal, info, context),
                }
            }
            // A handler may remove itself, as that of Rust's runtime does, and so remove ours.
            install_handler();
        }
    }
}

/// Puts zeros in the place of the mapping that holds this address, if one of ours does.
fn replace_mapping_at(address: usize) -> bool {
    for watched in &WATCHED {
        let (end, start) = (watched.end.load(SeqCst), watched.start.load(SeqCst));
        // Reading `end` twice shows that both bounds belong to one mapping.
        if (start..end).contains(&address) && watched.end.load(SeqCst) == end {
            watched.faulted.store(true, SeqCst);
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
            // SAFETY: the range is exactly one of our mappings, alive because this thread is
            // reading it. `mmap` is a bare system call, which takes no lock in the process.
            let zeros =
                unsafe { libc::mmap(start as _, end - start, libc::PROT_READ, flags, -1, 0) };
            return zeros != libc::MAP_FAILED;
        }
    }
    false
}
