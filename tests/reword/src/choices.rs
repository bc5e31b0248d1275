//! The seeded choice of where each way is used.

use fastrand::Rng;

use crate::Way;

/// Below 1, so that old and new wordings meet in one program, and a chain of rewordings ends.
const CHANCE_OF_USE: f64 = 0.8;

pub(crate) struct Choices<'a> {
    rng: Rng,
    ways: &'a [Way],
}

impl<'a> Choices<'a> {
    pub(crate) fn new(seed: u64, ways: &'a [Way]) -> Self {
        // A stream of its own, as `ways_of` may have used the same seed.
        let rng = Rng::with_seed(seed).fork();
        Self { rng, ways }
    }

    /// Whether to use `way` in a place where it fits.
    pub(crate) fn uses(&mut self, way: Way) -> bool {
        self.ways.contains(&way) && self.rng.f64() < CHANCE_OF_USE
    }

    pub(crate) fn shuffled<T>(&mut self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut items: Vec<T> = items.into_iter().collect();
        self.rng.shuffle(&mut items);
        items
    }

    /// The items, in another order if `way` is used here.
    pub(crate) fn ordered<T>(&mut self, way: Way, items: impl IntoIterator<Item = T>) -> Vec<T> {
        if self.uses(way) {
            self.shuffled(items)
        } else {
            items.into_iter().collect()
        }
    }
}
