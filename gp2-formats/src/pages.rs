//! Large buffers in huge pages, which are quicker to fill and to reach into.

/// Asks for huge pages under all the room that a vector has, if that is large.
#[allow(unsafe_code)]
pub(crate) fn prefer_huge<T>(vector: &mut Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let bytes = vector.capacity() * size_of::<T>();
    #[cfg(target_os = "linux")]
    if bytes >= HUGE_PAGE {
        let start = vector.as_mut_ptr().cast::<libc::c_void>();
        let before = start.addr() % 4096;
        // SAFETY: this advice changes no byte of any mapping, and may be refused.
        unsafe {
            libc::madvise(
                start.wrapping_byte_sub(before),
                before + bytes,
                libc::MADV_HUGEPAGE,
            )
        };
    }
}
