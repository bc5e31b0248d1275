//! The random choices behind the shapes.
//!
//! They are those of Python's `random.Random(seed)`, a generator that will not change: a host of a
//! given shape and size must stay the same for benchmark figures to be comparable.

use std::io;

use rand_mt::Mt;

pub(super) struct Random(Mt);

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        let high = Some((seed >> 32) as u32).filter(|&it| it != 0);
        let key = Vec::from_iter([seed as u32].into_iter().chain(high));
        Self(Mt::new_with_key(key))
    }

    /// How many trials with this chance of success fail before one succeeds.
    pub(super) fn misses(&mut self, chance: f64) -> u64 {
        match chance {
            1.0.. => 0,
            ..=0.0 => u64::MAX,
            _ => {
                let fraction = (f64::from(self.0.next_u32()) + 0.5) / 2_f64.powi(32);
                (libm::log(fraction) / libm::log1p(-chance)) as u64
            }
        }
    }

    /// A number from 0 up to but not including `bound`, which must not be 0.
    pub(super) fn below(&mut self, bound: u32) -> u32 {
        loop {
            let number = self.0.next_u32() >> bound.leading_zeros();
            if number < bound {
                return number;
            }
        }
    }

    /// The numbers below `count`, shuffled.
    pub(super) fn permutation(&mut self, count: u32) -> io::Result<Vec<u32>> {
        let mut numbers = Vec::new();
        numbers.try_reserve_exact(count as usize)?;
        numbers.extend(0..count);
        for last in (0..count).rev() {
            numbers.swap(self.below(last + 1) as usize, last as usize);
        }
        numbers.reverse();
        Ok(numbers)
    }
}
