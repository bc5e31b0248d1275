//! Puts large arrays on huge pages, as gp2-jit does, so that the baseline pays no more for page
//! faults. Only the pages that are touched are paid for, so a generous capacity is free.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;

const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;
/// Below this size, clearing a huge page costs more than the faults that it saves.
const LARGE: usize = 256 << 10;

pub(crate) struct HugePages;

/// The length of the block's own mapping, if it is to have one.
fn mapped_length(layout: Layout) -> Option<usize> {
    let is_mapped = layout.size() >= LARGE && layout.align() <= PAGE;
    is_mapped.then(|| layout.size().next_multiple_of(HUGE_PAGE))
}

/// Zeroed memory, or null.
fn map(length: usize) -> *mut u8 {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: the kernel chooses the address, so no other memory is affected.
    let block = unsafe { libc::mmap(ptr::null_mut(), length, access, kind, -1, 0) };
    if block == libc::MAP_FAILED {
        return ptr::null_mut();
    }
    #[cfg(target_os = "linux")]
    // SAFETY: the range is the new mapping, and the advice does not change its contents.
    unsafe {
        libc::madvise(block, length, libc::MADV_HUGEPAGE)
    };
    block.cast()
}

// SAFETY: a mapping is long enough and aligned to a page, and a block's layout alone decides both
// where it comes from and where it goes back to.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        mapped_length(layout).map_or_else(|| unsafe { System.alloc(layout) }, map)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        mapped_length(layout).map_or_else(|| unsafe { System.alloc_zeroed(layout) }, map)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match mapped_length(layout) {
            // SAFETY: the block was mapped with this length, and the caller is done with it.
            Some(length) => _ = unsafe { libc::munmap(block.cast(), length) },
            // SAFETY: the block came from `System` with this layout.
            None => unsafe { System.dealloc(block, layout) },
        }
    }
}
