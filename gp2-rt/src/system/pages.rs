//! Large blocks of zeros, which cost nothing until they are touched.

use crate::Exhausted;

pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// A whole number of huge pages.
pub(crate) struct Pages(Block);

#[cfg(not(target_family = "wasm"))]
type Block = memmap2::MmapMut;
#[cfg(target_family = "wasm")]
type Block = Vec<u64>;

impl Pages {
    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn new(bytes: usize) -> Result<Self, Exhausted> {
        let mut options = memmap2::MmapOptions::new();
        let map = options.len(bytes).no_reserve_swap().map_anon();
        map.map(Self).map_err(|_| Exhausted::Memory)
    }

    #[cfg(target_family = "wasm")]
    pub(crate) fn new(bytes: usize) -> Result<Self, Exhausted> {
        crate::array::zeros(bytes).map(Self)
    }

    pub(crate) fn start(&mut self) -> *mut u8 {
        self.0.as_mut_ptr().cast()
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }

    /// Comes to hold at least so many bytes without copying the `used` ones, or returns false.
    #[cfg(all(target_os = "linux", not(feature = "without-remap")))]
    pub(crate) fn resize(&mut self, bytes: usize, _used: usize) -> Result<bool, Exhausted> {
        let anywhere = memmap2::RemapOptions::new().may_move(true);
        // SAFETY: the mapping is anonymous, so no file can be too short for it, and `&mut self`
        // shows that nothing borrows from it.
        let resized = unsafe { self.0.remap(bytes, anywhere) };
        resized.map(|()| true).map_err(|_| Exhausted::Memory)
    }

    /// The same where a mapping cannot change its size. Spare pages have mostly never been touched,
    /// so only a block that is nearly empty is worth copying to a smaller one.
    #[cfg(any(not(target_os = "linux"), feature = "without-remap"))]
    pub(crate) fn resize(&mut self, bytes: usize, used: usize) -> Result<bool, Exhausted> {
        let present = self.bytes();
        Ok(bytes == present || bytes < present && used >= present / 8)
    }

    /// Only advice: a system without huge pages refuses, and small ones work too.
    pub(crate) fn prefer_huge(&self) {
        #[cfg(target_os = "linux")]
        let _ = self.0.advise(memmap2::Advice::HugePage);
    }
}

/// The address of a huge page that will soon be written.
#[derive(Default)]
pub(crate) struct Untouched(pub(crate) Option<usize>);

impl Untouched {
    /// Has the system make the page ready, if it can. Another thread may be using it meanwhile.
    pub(crate) fn touch(self) {
        #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
        let Some(address) = self.0 else { return };
        #[cfg(target_os = "linux")]
        // SAFETY: this advice changes no byte of any mapping, and fails where there is none. So it
        // does no harm even if the array has moved.
        unsafe {
            let page = std::ptr::without_provenance_mut(address);
            libc::madvise(page, HUGE_PAGE, libc::MADV_POPULATE_WRITE);
        }
    }
}
