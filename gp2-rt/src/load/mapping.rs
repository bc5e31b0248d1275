//! A mapped file that another process may cut short without killing ours.
//!
//! Touching a page beyond the end of a file raises `SIGBUS`. A handler puts zeros in place of the
//! mapping and notes the fact, which the loader reports when it is done.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use memmap2::{Mmap, UncheckedAdvice};

/// Reading a smaller file is quicker than mapping it.
const LEAST_BYTES: u64 = 64 << 10;
/// Pages are given back in steps of this size, as each step interrupts the other cores.
const RELEASE_STEP: usize = 4 << 20;

/// The addresses of one mapping, where a signal handler can find them without a lock.
struct Guard {
    taken: AtomicBool,
    start: AtomicUsize,
    end: AtomicUsize,
    faulted: AtomicBool,
}

static GUARDS: [Guard; 64] = [const {
    Guard {
        taken: AtomicBool::new(false),
        start: AtomicUsize::new(0),
        end: AtomicUsize::new(0),
        faulted: AtomicBool::new(false),
    }
}; 64];

/// The handler that ours replaced, or `None` if ours could not be installed.
static PREVIOUS: OnceLock<Option<libc::sigaction>> = OnceLock::new();

pub(super) struct Mapping {
    map: Mmap,
    guard: &'static Guard,
}

impl Mapping {
    /// Maps a regular file of some size, if a guard is free.
    pub(super) fn of(file: &File) -> Option<Self> {
        file.metadata()
            .ok()
            .filter(|about| about.is_file() && about.len() >= LEAST_BYTES)?;
        PREVIOUS.get_or_init(install_handler).as_ref()?;
        // SAFETY: another process can still change these bytes, which no mapping can rule out.
        // The loader only reads them, with every index checked, and keeps a string only after
        // validating a copy, so the worst outcome is a wrong error. A file that shrinks is the guard's job.
        let map = unsafe { Mmap::map(file) }.ok()?;
        let guard = GUARDS
            .iter()
            .find(|guard| !guard.taken.swap(true, SeqCst))?;
        guard.faulted.store(false, SeqCst);
        guard.start.store(map.as_ptr().addr(), SeqCst);
        guard.end.store(map.as_ptr().addr() + map.len(), SeqCst);
        Some(Self { map, guard })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Maps the pages of a block in one call instead of many faults.
    pub(super) fn prefetch(&self, block: Range<usize>) {
        #[cfg(target_os = "linux")]
        let _ = self
            .map
            .advise_range(memmap2::Advice::PopulateRead, block.start, block.len());
        #[cfg(not(target_os = "linux"))]
        let _ = block;
    }

    /// Gives back pages that lie well behind a block that has been read.
    pub(super) fn release(&self, block: Range<usize>) {
        if block.start.is_multiple_of(RELEASE_STEP) && block.start > 0 {
            let start = block.start - RELEASE_STEP;
            // SAFETY: the mapping is read-only, so a page that is touched again is read again
            // from the file, and no borrow sees a change.
            let _ = unsafe {
                self.map
                    .unchecked_advise_range(UncheckedAdvice::DontNeed, start, RELEASE_STEP)
            };
        }
    }

    /// Fails if the file was cut short while it was mapped.
    pub(super) fn check_whole(&self, file: &File) -> io::Result<()> {
        if self.guard.faulted.load(SeqCst) || file.metadata()?.len() < self.map.len() as u64 {
            let message = "the file was cut short while it was being read";
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, message));
        }
        Ok(())
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        self.guard.end.store(0, SeqCst);
        self.guard.taken.store(false, SeqCst);
    }
}

fn install_handler() -> Option<libc::sigaction> {
    // SAFETY: `sigaction` is plain data for which zeros are valid, both pointers are to live
    // values, and the handler has the signature that `SA_SIGINFO` asks for.
    unsafe {
        let (mut ours, mut previous): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        ours.sa_sigaction = on_bus_error as *const () as usize;
        ours.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        (libc::sigaction(libc::SIGBUS, &raw const ours, &raw mut previous) == 0).then_some(previous)
    }
}

extern "C" fn on_bus_error(signal: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the kernel passes a valid `siginfo_t`, which for this signal holds an address.
    let address = unsafe { (*info).si_addr() }.addr();
    for guard in &GUARDS {
        let (end, start) = (guard.end.load(SeqCst), guard.start.load(SeqCst));
        // Reading `end` twice shows that both bounds belong to one mapping.
        if (start..end).contains(&address) && guard.end.load(SeqCst) == end {
            guard.faulted.store(true, SeqCst);
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
            // SAFETY: the range is exactly one of our mappings, alive because this thread is
            // reading it. `mmap` is a bare system call, which takes no lock in the process.
            let zeros =
                unsafe { libc::mmap(start as _, end - start, libc::PROT_READ, flags, -1, 0) };
            if zeros != libc::MAP_FAILED {
                return;
            }
        }
    }
    // Not ours. On return the instruction faults again, into the handler that was there before.
    // SAFETY: both calls are async-signal-safe, and `previous` came from `sigaction`.
    unsafe {
        match PREVIOUS.get() {
            Some(Some(previous)) => _ = libc::sigaction(signal, previous, std::ptr::null_mut()),
            _ => _ = libc::signal(signal, libc::SIG_DFL),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_file_cut_short_is_an_error() {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&vec![b'x'; 1 << 20]).unwrap();
        let mapping = Mapping::of(&file).unwrap();
        assert!(mapping.check_whole(&file).is_ok());
        file.set_len(10).unwrap();
        assert_eq!(mapping.bytes()[1 << 19], 0);
        file.set_len(1 << 20).unwrap();
        let error = mapping.check_whole(&file).unwrap_err();
        assert!(error.to_string().contains("cut short"));
    }
}
