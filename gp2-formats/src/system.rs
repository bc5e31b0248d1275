//! What differs between operating systems in the reading of large files.

use std::fs::File;
use std::io;

/// Asks for huge pages, which are quicker to fill and to reach into, under all the room that a
/// vector has, if that is large.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(crate) fn prefer_huge<T>(vector: &mut Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let bytes = vector.capacity() * size_of::<T>();
    if bytes >= HUGE_PAGE {
        let start = vector.as_mut_ptr().cast::<libc::c_void>();
        let before = start.addr() % 4096;
        let page = start.wrapping_byte_sub(before);
        // SAFETY: this advice changes no byte of any mapping, and may be refused.
        unsafe { libc::madvise(page, before + bytes, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn prefer_huge<T>(_: &mut Vec<T>) {}

/// Fills a buffer from an offset in a file, which other threads may be reading too.
#[cfg(unix)]
pub(crate) fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

/// Elsewhere a file has one position, so the threads take turns.
#[cfg(not(unix))]
pub(crate) fn read_at(mut file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    use std::io::{Read, Seek, SeekFrom};

    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(buffer)
}
