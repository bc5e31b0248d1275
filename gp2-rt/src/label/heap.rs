//! The heap of boxed labels: an array of words, handed out a stretch at a time.
//!
//! An object never changes, and never moves to another index, since labels are held in registers
//! across a collection. None is larger than a short string, so holes are seldom too small to use.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::StoredLabel;
use super::compare::Proofs;
use crate::Exhausted;
use crate::array::Array;
use crate::table::Numbers;

/// The most words that are allocated between two looks at whether a collection is due.
const STRETCH: usize = 512;

/// The boxed labels of one graph.
#[repr(C)]
pub struct Labels {
    pub(crate) words: Array<StoredLabel>,
    /// Objects are cut from `next..limit`, by generated code too.
    pub(super) next: usize,
    pub(super) limit: usize,
    /// The other free stretches, largest last.
    pub(super) holes: Vec<Range<u32>>,
    pub(super) table: Numbers,
    pub(super) proofs: Proofs,
    /// Generated code must be made for these.
    pub thresholds: Thresholds,
    /// Words that may still be handed out before a collection is due.
    pub(super) allowance: isize,
    /// The size in words that neither the heap nor one label, if it were flat, may exceed.
    pub(crate) most_words: usize,
    pub(super) collections: u64,
    /// Atomic only so that a graph can be shared between threads.
    work: AtomicU64,
}

/// The greatest lengths at which lists and strings are made short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Thresholds {
    /// For a list.
    pub atoms: usize,
    /// For a string.
    pub characters: usize,
}

impl Thresholds {
    pub(super) const USUAL: Self = Self {
        atoms: 32,
        characters: 128,
    };

    /// With these, even small programs make ropes.
    pub(super) const LEAST: Self = Self {
        atoms: 3,
        characters: 3,
    };
}

impl Default for Thresholds {
    fn default() -> Self {
        Self::USUAL
    }
}

impl Default for Labels {
    fn default() -> Self {
        Self {
            words: Array::default(),
            next: 0,
            limit: 0,
            holes: Vec::new(),
            table: Numbers::default(),
            proofs: Proofs::default(),
            thresholds: Thresholds::USUAL,
            allowance: Self::LEAST_ALLOWANCE as isize,
            most_words: usize::MAX,
            collections: 0,
            work: AtomicU64::new(0),
        }
    }
}

impl Labels {
    /// Small enough that the garbage of a small graph stays in the first-level cache.
    pub(crate) const LEAST_ALLOWANCE: usize = 2048;

    pub(crate) fn try_clone(&self) -> Result<Self, Exhausted> {
        Ok(Self {
            words: self.words.try_clone()?,
            holes: self.holes.clone(),
            table: Numbers(self.table.0.try_clone()?),
            proofs: Proofs::default(),
            most_words: usize::MAX,
            work: AtomicU64::new(self.work()),
            ..*self
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.words.bytes() + self.table.0.bytes() + self.proofs.bytes()
    }

    /// About how many words have been copied, hashed or compared, and branches visited, so far.
    /// Collections do not count, and nor does what generated code does inline.
    #[inline]
    pub fn work(&self) -> u64 {
        self.work.load(Ordering::Relaxed)
    }

    #[inline]
    pub(super) fn count_work(&self, units: usize) {
        (self.work).store(self.work() + units as u64, Ordering::Relaxed);
    }

    /// The first `size` words of a boxed label.
    #[inline]
    pub(super) fn object(&self, label: StoredLabel, size: usize) -> &[StoredLabel] {
        &self.words[label.index()..label.index() + size]
    }

    /// Stores an object, and returns its index.
    #[inline]
    pub(super) fn store(&mut self, object: &[StoredLabel]) -> Result<usize, Exhausted> {
        let index = self.allocate(object.len())?;
        self.words[index..index + object.len()].copy_from_slice(object);
        Ok(index)
    }

    /// The index of `size` free words, which hold anything.
    #[inline]
    pub(super) fn allocate(&mut self, size: usize) -> Result<usize, Exhausted> {
        if self.next + size > self.limit {
            self.take_stretch(size)?;
        }
        self.count_work(size);
        self.next += size;
        Ok(self.next - size)
    }

    #[cold]
    fn take_stretch(&mut self, size: usize) -> Result<(), Exhausted> {
        self.holes.pop_if(|hole| hole.len() < size);
        let stretch = match self.holes.last_mut().filter(|hole| hole.len() >= size) {
            Some(hole) => {
                let start = hole.start as usize;
                let end = start + hole.len().min(STRETCH);
                hole.start = end as u32;
                start..end
            }
            None => self.grow(size)?,
        };
        self.allowance -= stretch.len() as isize;
        if stretch.start != self.limit {
            self.next = stretch.start;
        }
        self.limit = stretch.end;
        Ok(())
    }

    fn grow(&mut self, size: usize) -> Result<Range<usize>, Exhausted> {
        let start = self.words.len();
        if start + size > self.most_words {
            return Err(Exhausted::Limit);
        }
        let end = self.most_words.min(start + STRETCH);
        if end >= u32::MAX as usize {
            return Err(Exhausted::Size);
        }
        self.words.cover(end)?;
        Ok(start..end)
    }
}

/// Views words as the bytes that they are stored as.
#[inline]
pub(super) fn as_bytes(words: &[StoredLabel]) -> &[u8] {
    // SAFETY: a label is a `u64`, so all its bytes are initialised, and bytes need no alignment.
    unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), size_of_val(words)) }
}

#[inline]
pub(super) fn as_bytes_mut(words: &mut [StoredLabel]) -> &mut [u8] {
    // SAFETY: as above, and any bytes make a `u64`.
    unsafe { std::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), size_of_val(words)) }
}
