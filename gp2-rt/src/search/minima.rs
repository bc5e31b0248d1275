//! A tree of minima over an array, which finds the least value in any stretch of it.
//!
//! Each level holds the least of every eight values of the level below. The array itself is the
//! lowest, and is handed to each method with the function that gives an element's value.

use std::ops::Range;

use crate::Exhausted;
use crate::array::{Array, Plain};

/// The value of an element that is never to be found.
pub(super) const NONE: i64 = i64::MAX;
/// So many values fill a cache line.
const WIDTH: usize = 8;

// SAFETY: an integer.
unsafe impl Plain for i64 {}

#[derive(Default)]
pub(super) struct Minima {
    levels: Vec<Array<i64>>,
}

/// The least value so far, with its height above the array and its position there.
type Best = (i64, usize, usize);

#[inline(always)]
fn block<T>(row: &[T], number: usize) -> &[T] {
    &row[number * WIDTH..row.len().min((number + 1) * WIDTH)]
}

#[inline(always)]
fn minimum<T>(row: &[T], value: impl Fn(&T) -> i64) -> i64 {
    row.iter().map(value).fold(NONE, i64::min)
}

/// Looks at what sticks out of the whole blocks of a stretch, and returns the numbers of those.
#[inline(always)]
fn trim<T>(
    row: &[T],
    value: impl Fn(&T) -> i64,
    Range { start, end }: Range<usize>,
    height: usize,
    best: &mut Best,
) -> Range<usize> {
    let first = start.next_multiple_of(WIDTH).min(end);
    let last = (end - end % WIDTH).max(first);
    for ends in [start..first, last..end] {
        for (element, position) in row[ends.clone()].iter().zip(ends) {
            let own = (value(element), height, position);
            *best = std::hint::select_unpredictable(own.0 < best.0, own, *best);
        }
    }
    first / WIDTH..last / WIDTH
}

impl Minima {
    /// Makes room for an array of this length.
    pub(super) fn reserve(&mut self, mut len: usize) -> Result<(), Exhausted> {
        for level in 0.. {
            if len < WIDTH {
                break;
            }
            len = len.div_ceil(WIDTH);
            if level == self.levels.len() {
                self.levels.push(Array::default());
            }
            self.levels[level].cover(len)?;
        }
        Ok(())
    }

    /// Takes note that the elements from `start` on are new. There must be room for them.
    pub(super) fn renew<T>(&mut self, array: &[T], value: fn(&T) -> i64, start: usize) {
        let mut changed = start..array.len();
        for level in 0..self.levels.len() {
            changed = changed.start / WIDTH..changed.end.div_ceil(WIDTH);
            for number in changed.clone() {
                self.levels[level][number] = self.below(array, value, level, number);
            }
        }
    }

    /// Takes note that the value of an element has risen.
    #[inline]
    pub(super) fn raise<T>(&mut self, array: &[T], value: fn(&T) -> i64, mut position: usize) {
        for level in 0..self.levels.len() {
            position /= WIDTH;
            let least = self.below(array, value, level, position);
            if std::mem::replace(&mut self.levels[level][position], least) == least {
                return;
            }
        }
    }

    #[inline(always)]
    fn below<T>(&self, array: &[T], value: fn(&T) -> i64, level: usize, number: usize) -> i64 {
        match level.checked_sub(1) {
            None => minimum(block(array, number), value),
            Some(lower) => minimum(block(&self.levels[lower], number), |&it| it),
        }
    }

    /// The least value in a stretch and its position, unless that is greater than `limit`.
    #[inline]
    pub(super) fn least<T>(
        &self,
        array: &[T],
        value: fn(&T) -> i64,
        stretch: Range<usize>,
        limit: i64,
    ) -> Option<(i64, usize)> {
        let mut best = (NONE, 0, 0);
        let mut blocks = trim(array, value, stretch, 0, &mut best);
        for (level, height) in self.levels.iter().zip(1..) {
            if blocks.is_empty() {
                break;
            }
            blocks = trim(level, |&it| it, blocks, height, &mut best);
        }
        let (least, height, mut position) = Some(best).filter(|it| it.0 <= limit)?;
        for level in self.levels[..height.saturating_sub(1)].iter().rev() {
            position =
                position * WIDTH + block(level, position).iter().position(|&it| it == least)?;
        }
        if height > 0 {
            let is_least = |it| value(it) == least;
            position = position * WIDTH + block(array, position).iter().position(is_least)?;
        }
        Some((least, position))
    }

    pub(super) fn bytes(&self) -> usize {
        self.levels.iter().map(Array::bytes).sum()
    }
}
