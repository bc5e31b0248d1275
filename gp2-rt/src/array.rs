//! A growable array that generated code can read, and whose growth can fail.
//!
//! `Vec` will not do: its layout is private, and it cannot ask for huge pages, without which the
//! first touch of a large graph costs more than parsing it. Small arrays live on the heap. Large
//! ones are anonymous mappings, whose pages cost nothing until they are touched.

use std::mem::offset_of;
use std::ops::{Deref, DerefMut, Range};
use std::ptr::NonNull;

use crate::Exhausted;
use crate::system::{HUGE_PAGE, Pages, Untouched};

/// From this many bytes on, clearing one huge page is cheaper than faulting in small ones.
const LARGE: usize = 512 << 10;

/// Plain data.
///
/// # Safety
///
/// The type has no padding, every bit pattern is a value of it, and its alignment is at most 8.
pub(crate) unsafe trait Plain: Copy {}
// SAFETY: integers have all three properties.
unsafe impl Plain for u8 {}
// SAFETY: as above.
unsafe impl Plain for u32 {}
// SAFETY: as above.
unsafe impl Plain for u64 {}
// SAFETY: as above.
unsafe impl Plain for usize {}

/// Invariant: `data` points to `capacity` initialised elements owned by `backing`, and
/// `len <= capacity`. Elements that were never written are zero.
#[repr(C)]
pub(crate) struct Array<T: Plain> {
    data: NonNull<T>,
    len: usize,
    capacity: usize,
    backing: Backing,
}

enum Backing {
    Heap(Vec<u64>),
    Mapped {
        map: Pages,
        huge: bool,
        /// How many of its bytes [`Array::untouched`] has handed out.
        touched: usize,
    },
}

// SAFETY: `data` points into `backing`, which the array owns alone.
unsafe impl<T: Plain + Send> Send for Array<T> {}
// SAFETY: nothing changes behind a shared reference.
unsafe impl<T: Plain + Sync> Sync for Array<T> {}

impl<T: Plain> Default for Array<T> {
    fn default() -> Self {
        Self {
            data: NonNull::dangling(),
            len: 0,
            capacity: 0,
            backing: Backing::Heap(Vec::new()),
        }
    }
}

impl<T: Plain> Array<T> {
    pub(crate) const DATA: usize = offset_of!(Self, data);
    pub(crate) const LEN: usize = offset_of!(Self, len);
    pub(crate) const CAPACITY: usize = offset_of!(Self, capacity);

    pub(crate) fn capacity(&self) -> usize {
        self.capacity
    }

    pub(crate) fn bytes(&self) -> usize {
        self.len * size_of::<T>()
    }

    /// The addresses of the first `len` elements, as far as there is room for them.
    pub(crate) fn extent_of(&self, len: usize) -> Range<usize> {
        let start = self.data.addr().get();
        start..start + len.min(self.capacity) * size_of::<T>()
    }

    /// Makes room for `more` elements. The array moves only if its capacity is too small.
    #[inline]
    pub(crate) fn reserve(&mut self, more: usize) -> Result<(), Exhausted> {
        if more > self.capacity - self.len {
            self.grow(self.len.checked_add(more).ok_or(Exhausted::Size)?)?;
        }
        Ok(())
    }

    #[cold]
    fn grow(&mut self, needed: usize) -> Result<(), Exhausted> {
        self.set_capacity(needed.max(2 * self.capacity).max(16))
            .or_else(|_| self.set_capacity(needed + needed / 16))?;
        self.expect(needed);
        Ok(())
    }

    /// Asks for huge pages if `len` elements are enough to be worth them.
    pub(crate) fn expect(&mut self, len: usize) {
        if let Backing::Mapped { map, huge, .. } = &mut self.backing
            && !*huge
            && len >= LARGE / size_of::<T>()
        {
            *huge = true;
            map.prefer_huge();
        }
    }

    /// The next huge page after those in use, once, if `expected` elements would reach into it.
    pub(crate) fn untouched(&mut self, expected: usize) -> Untouched {
        let next = self.bytes().next_multiple_of(HUGE_PAGE);
        let end = expected.min(self.capacity) * size_of::<T>();
        match &mut self.backing {
            Backing::Mapped { map, touched, .. } if (*touched..end).contains(&next) => {
                *touched = next + HUGE_PAGE;
                Untouched(Some(map.start().addr() + next))
            }
            _ => Untouched(None),
        }
    }

    /// Resizes the allocation to hold `capacity` elements, or the present ones if those are more.
    pub(crate) fn set_capacity(&mut self, capacity: usize) -> Result<(), Exhausted> {
        let bytes = capacity.max(self.len).checked_mul(size_of::<T>());
        let bytes = bytes.filter(|&bytes| bytes < isize::MAX as usize / 2);
        let bytes = bytes.ok_or(Exhausted::Size)?;
        if bytes < LARGE {
            self.move_to(Backing::Heap(zeros(bytes)?));
            return Ok(());
        }
        let (bytes, used) = (bytes.next_multiple_of(HUGE_PAGE), self.bytes());
        if let Backing::Mapped { map, .. } = &mut self.backing
            && map.resize(bytes, used)?
        {
            (self.data, self.capacity) = self.backing.elements();
            return Ok(());
        }
        let (map, huge) = (Pages::new(bytes)?, used >= LARGE);
        if huge {
            map.prefer_huge();
        }
        self.move_to(Backing::Mapped {
            map,
            huge,
            touched: 0,
        });
        Ok(())
    }

    /// Gives back the memory that is not in use.
    pub(crate) fn shrink(&mut self) {
        // Keeping the larger allocation does no harm.
        let _ = self.set_capacity(0);
    }

    fn move_to(&mut self, mut backing: Backing) {
        let (data, capacity) = backing.elements::<T>();
        assert!(self.len <= capacity);
        // SAFETY: both allocations hold `len` elements, and the new one is not the old one.
        unsafe { data.copy_from_nonoverlapping(self.data, self.len) };
        (self.data, self.capacity, self.backing) = (data, capacity, backing);
    }

    #[inline]
    pub(crate) fn push(&mut self, element: T) -> Result<(), Exhausted> {
        self.extend_by(1)?[0] = element;
        Ok(())
    }

    /// Lengthens the array and returns the new elements: zero, unless an earlier length covered them.
    #[inline]
    pub(crate) fn extend_by(&mut self, more: usize) -> Result<&mut [T], Exhausted> {
        self.reserve(more)?;
        let start = self.len;
        self.len += more;
        Ok(&mut self[start..])
    }

    /// Lengthens the array to at least `len`, as [`Self::extend_by`] does.
    #[inline]
    pub(crate) fn cover(&mut self, len: usize) -> Result<(), Exhausted> {
        if len > self.len {
            self.extend_by(len - self.len)?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<T> {
        let last = *self.last()?;
        self.len -= 1;
        Some(last)
    }

    pub(crate) fn remove_front(&mut self, count: usize) {
        self.copy_within(count.., 0);
        self.len -= count;
    }

    pub(crate) fn try_clone(&self) -> Result<Self, Exhausted> {
        let mut copy = Self::default();
        copy.extend_by(self.len)?.copy_from_slice(self);
        Ok(copy)
    }
}

/// Has the processor fetch an element that is about to be used, if there is one.
#[inline(always)]
pub(crate) fn prefetch<T>(array: &[T], index: usize) {
    let address = array.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has this instruction, which reads nothing and accepts any address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// At least so many bytes, on the heap.
pub(crate) fn zeros(bytes: usize) -> Result<Vec<u64>, Exhausted> {
    let mut words = Vec::new();
    words.try_reserve_exact(bytes.div_ceil(8))?;
    words.resize(bytes.div_ceil(8), 0);
    Ok(words)
}

impl Backing {
    fn elements<T: Plain>(&mut self) -> (NonNull<T>, usize) {
        let (data, bytes) = match self {
            Self::Heap(words) => (words.as_mut_ptr().cast(), words.len() * 8),
            Self::Mapped { map, .. } => (map.start().cast(), map.bytes()),
        };
        let data = NonNull::new(data).expect("an allocation is not at address 0");
        (data, bytes / size_of::<T>())
    }
}

impl<T: Plain> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: by the invariant.
        unsafe { std::slice::from_raw_parts(self.data.as_ptr(), self.len) }
    }
}

impl<T: Plain> DerefMut for Array<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: by the invariant, and `&mut self` makes the borrow unique.
        unsafe { std::slice::from_raw_parts_mut(self.data.as_ptr(), self.len) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elements_survive_moves_between_heap_and_mapping() {
        let mut array = Array::<u32>::default();
        (0..1_000_000).for_each(|n| array.push(n).unwrap());
        assert!(array.iter().copied().eq(0..1_000_000));
        array.truncate(10);
        array.set_capacity(0).unwrap();
        assert!(array.capacity() < 100);
        array.set_capacity(1 << 24).unwrap();
        array.cover(12).unwrap();
        assert_eq!(*array, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 0, 0]);
    }

    #[test]
    fn giving_back_spare_room_does_not_copy_a_large_array() {
        let mut array = Array::<u64>::default();
        array.set_capacity(1 << 22).unwrap();
        array.cover(1 << 20).unwrap();
        let start = array.as_ptr();
        array.shrink();
        assert_eq!(array.as_ptr(), start);
    }

    #[test]
    fn growth_that_is_refused_changes_nothing() {
        let mut array = Array::<u64>::default();
        array.push(7).unwrap();
        assert_eq!(array.reserve(1 << 55), Err(Exhausted::Memory));
        assert_eq!(*array, [7]);
    }
}
