//! A mapped file that another process may cut short without killing ours.

use std::fs::File;
use std::io;
use std::ops::Range;

use memmap2::Mmap;

#[cfg(unix)]
use super::bus_error::Guard;

/// Reading a smaller file is quicker than mapping it.
const LEAST_BYTES: u64 = 64 << 10;

pub(crate) struct Mapping {
    /// Windows needs none, as it lets nobody shorten a mapped file.
    #[cfg(unix)]
    guard: Guard,
    map: Mmap,
}

impl Mapping {
    /// Maps a regular file of some size, if it can be guarded.
    pub(crate) fn of(file: &File) -> Option<Self> {
        file.metadata()
            .ok()
            .filter(|about| about.is_file() && about.len() >= LEAST_BYTES)?;
        // SAFETY: another process can still change these bytes, which no mapping can rule out.
        // The loader only reads them, with every index checked, and makes a `str` only of
        // a copy, so the worst outcome is a wrong error. A file that shrinks is the guard's job.
        let map = unsafe { Mmap::map(file) }.ok()?;
        Some(Self {
            #[cfg(unix)]
            guard: Guard::of(&map)?,
            map,
        })
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Maps the pages of a block in one call instead of many faults.
    pub(crate) fn prefetch(&self, block: Range<usize>) {
        #[cfg(target_os = "linux")]
        let _ = self
            .map
            .advise_range(memmap2::Advice::PopulateRead, block.start, block.len());
        #[cfg(not(target_os = "linux"))]
        let _ = block;
    }

    /// Gives back pages that lie well behind a block that has been read.
    pub(crate) fn release(&self, block: Range<usize>) {
        /// Each step interrupts the other cores.
        #[cfg(unix)]
        const STEP: usize = 4 << 20;
        #[cfg(not(unix))]
        let _ = block;
        #[cfg(unix)]
        if block.start.is_multiple_of(STEP) && block.start > 0 {
            let (advice, start) = (memmap2::UncheckedAdvice::DontNeed, block.start - STEP);
            // SAFETY: the mapping is read-only, so a page that is touched again is read again
            // from the file, and no borrow sees a change.
            let _ = unsafe { self.map.unchecked_advise_range(advice, start, STEP) };
        }
    }

    /// Fails if the file was cut short while it was mapped.
    pub(crate) fn check_whole(&self, file: &File) -> io::Result<()> {
        let is_short = file.metadata()?.len() < self.map.len() as u64;
        #[cfg(unix)]
        let is_short = is_short || self.guard.has_faulted();
        if is_short {
            let message = "the file was cut short while it was being read";
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, message));
        }
        Ok(())
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_file_cut_short_is_an_error_even_after_a_foreign_signal() {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&vec![b'x'; 1 << 20]).unwrap();
        let mapping = Mapping::of(&file).unwrap();
        assert!(mapping.check_whole(&file).is_ok());
        // SAFETY: the handler of Rust's runtime lets a process survive one such signal.
        unsafe { libc::raise(libc::SIGBUS) };
        file.set_len(10).unwrap();
        assert_eq!(mapping.bytes()[1 << 19], 0);
        file.set_len(1 << 20).unwrap();
        let error = mapping.check_whole(&file).unwrap_err();
        assert!(error.to_string().contains("cut short"));
    }
}
