//! Random choices through a shared reference, so that one choice can be an argument of another.

use std::cell::RefCell;
use std::ops::RangeInclusive;

pub(super) struct Dice(RefCell<fastrand::Rng>);

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self(RefCell::new(fastrand::Rng::with_seed(seed)))
    }

    pub(super) fn between(&self, range: RangeInclusive<usize>) -> usize {
        // Drawing a `usize` would give other cases on a machine of another width.
        self.0
            .borrow_mut()
            .u32(*range.start() as u32..=*range.end() as u32) as usize
    }

    pub(super) fn below(&self, end: usize) -> usize {
        self.between(0..=end - 1)
    }

    pub(super) fn chance(&self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub(super) fn pick<T: Clone>(&self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// One of `choices`, if there are any.
    pub(super) fn any_of<T>(&self, choices: impl IntoIterator<Item = T>) -> Option<T> {
        let mut choices: Vec<_> = choices.into_iter().collect();
        (!choices.is_empty()).then(|| choices.swap_remove(self.below(choices.len())))
    }

    pub(super) fn several<T>(
        &self,
        count: RangeInclusive<usize>,
        make: impl FnMut() -> T,
    ) -> Vec<T> {
        std::iter::repeat_with(make)
            .take(self.between(count))
            .collect()
    }

    pub(super) fn shuffled<T>(&self, mut items: Vec<T>) -> Vec<T> {
        for last in 1..items.len() {
            items.swap(last, self.between(0..=last));
        }
        items
    }
}
