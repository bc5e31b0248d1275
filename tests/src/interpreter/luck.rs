//! Goes through every way in which the calls of `rand_int` in one application can turn out.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::RangeInclusive;

/// The results of the first few calls. Each later call takes its least result.
pub(super) struct Luck {
    fixed: RefCell<VecDeque<i64>>,
    /// The result of each call so far, and for those that were not fixed, the other results.
    calls: RefCell<Vec<(i64, Option<RangeInclusive<i64>>)>>,
}

impl Luck {
    pub(super) fn starting_with(fixed: Vec<i64>) -> Self {
        Self {
            fixed: RefCell::new(fixed.into()),
            calls: RefCell::default(),
        }
    }

    pub(super) fn rand_int(&self, low: i64, high: i64) -> i64 {
        let call = match self.fixed.borrow_mut().pop_front() {
            Some(result) => (result, None),
            None => (low, low.checked_add(1).map(|next| next..=high)),
        };
        let result = call.0;
        self.calls.borrow_mut().push(call);
        result
    }

    /// The starts of the runs that first differ from this one at a call that was not fixed.
    pub(super) fn alternatives(self) -> impl Iterator<Item = Vec<i64>> {
        let (results, others): (Vec<_>, Vec<_>) = self.calls.into_inner().into_iter().unzip();
        others
            .into_iter()
            .enumerate()
            .flat_map(move |(position, others)| {
                let before = results[..position].to_vec();
                others
                    .into_iter()
                    .flatten()
                    .map(move |other| [&before[..], &[other]].concat())
            })
    }
}
