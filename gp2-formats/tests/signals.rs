//! A handler for `SIGBUS` is installed only on request. This has a process to itself.

#![cfg(unix)]

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use gp2_formats::Reader;
use gp2_jit::Graph;

static CALLS: AtomicUsize = AtomicUsize::new(0);

extern "C" fn count(_: libc::c_int) {
    CALLS.fetch_add(1, SeqCst);
}

fn handler() -> usize {
    // SAFETY: zeros are a valid `sigaction`, and without a new action nothing is changed.
    unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGBUS, std::ptr::null(), &raw mut present);
        present.sa_sigaction
    }
}

#[test]
fn only_a_memory_map_installs_a_handler_and_that_passes_on_other_signals() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("[ | {}]", " ".repeat(1 << 20))).unwrap();
    let own = count as *const () as usize;
    // SAFETY: the handler only counts.
    unsafe { libc::signal(libc::SIGBUS, own) };

    Graph::read(&file).unwrap();
    Reader::new().read(&file).unwrap();
    assert_eq!(handler(), own);

    Reader::new().memory_map(true).read(&file).unwrap();
    let guarding = handler();
    assert_ne!(guarding, own);
    for calls in 1..=2 {
        // SAFETY: the signal goes to this thread, and is handled.
        unsafe { libc::raise(libc::SIGBUS) };
        assert_eq!((CALLS.load(SeqCst), handler()), (calls, guarding));
    }
}
