//! Works on numbered blocks on several cores, with one stage that takes them in order.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

/// The ordered stage is a third or more of the work, so further threads would only queue for it.
const MOST_THREADS: usize = 4;
/// A turn mostly comes sooner than a sleeping thread would wake.
const SPINS: usize = 200;

/// A value that blocks use one after another, in the order of their numbers.
pub(crate) struct Turns<T> {
    value: Mutex<T>,
    turn: AtomicUsize,
    passed: Condvar,
}

impl<T> Turns<T> {
    pub(crate) fn new(value: T) -> Self {
        Self {
            value: Mutex::new(value),
            turn: AtomicUsize::new(0),
            passed: Condvar::new(),
        }
    }

    /// Waits for the blocks before this one. Every block that is started must take its turn.
    pub(crate) fn take<R>(&self, block: usize, act: impl FnOnce(&mut T) -> R) -> R {
        let is_early = || self.turn.load(Ordering::Acquire) != block;
        for _ in (0..SPINS).take_while(|_| is_early()) {
            std::thread::yield_now();
        }
        let value = self.value.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = self.passed.wait_while(value, |_| is_early());
        let mut value = waited.unwrap_or_else(PoisonError::into_inner);
        // It is passed on even if `act` panics, or the other threads would wait for ever.
        let _turn = Turn { turns: self, block };
        act(&mut value)
    }

    pub(crate) fn into_inner(self) -> T {
        self.value
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

/// Lets the next block go on when it is dropped, which must be under the lock.
struct Turn<'a, T> {
    turns: &'a Turns<T>,
    block: usize,
}

impl<T> Drop for Turn<'_, T> {
    fn drop(&mut self) {
        self.turns.turn.store(self.block + 1, Ordering::Release);
        self.turns.passed.notify_all();
    }
}

/// Calls `work` on blocks from 0 up to `count`, or until it returns false. Each thread has one
/// `Scratch`.
pub(crate) fn for_each_block<Scratch: Default>(
    count: usize,
    work: impl Fn(usize, &mut Scratch) -> bool + Sync,
) {
    let next = AtomicUsize::new(0);
    let worker = || {
        let mut scratch = Scratch::default();
        let blocks = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for block in blocks.take_while(|&block| block < count) {
            if !work(block, &mut scratch) {
                next.store(count, Ordering::Relaxed);
            }
        }
    };
    if count <= 2 {
        return worker();
    }
    let cores = crate::memory::threads_for_cores();
    std::thread::scope(|scope| {
        for _ in 1..cores.min(MOST_THREADS) {
            // If the system has no thread to give, this one does all the work.
            let _ = std::thread::Builder::new().spawn_scoped(scope, worker);
        }
        worker();
    });
}
