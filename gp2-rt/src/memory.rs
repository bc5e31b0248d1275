//! How much memory the system will let this process use.

use crate::system::{free_address_space, free_memory};

/// A use of memory that is not worth asking the system about.
pub const NEGLIGIBLE: usize = 4 << 20;

/// How many more bytes a graph may use: three quarters of what the machine and the container have
/// left, since a hash table that doubles is counted only afterwards.
pub fn available() -> usize {
    let limits = [free_memory(), free_address_space()];
    limits.into_iter().flatten().min().unwrap_or(usize::MAX) / 4 * 3
}

/// How many of so many threads to use. Each takes address space for its stack and for a heap of its
/// own, and under `ulimit -v` most of that must be left to the work.
pub fn affordable_threads(wanted: usize) -> usize {
    const FOR_EACH: usize = 256 << 20;
    free_address_space().map_or(wanted, |room| wanted.min(1 + room / FOR_EACH))
}

/// How many threads keep all cores busy, as far as they can be afforded.
pub fn threads_for_cores() -> usize {
    affordable_threads(std::thread::available_parallelism().map_or(1, usize::from))
}
