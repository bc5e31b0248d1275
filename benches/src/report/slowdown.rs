//! How many times longer one run took than another.

use std::fmt;

use super::figures::{geometric_mean, greatest, ratio};
use super::format;
use crate::run::Run;

/// Only a lower bound if the slower run was cut off, and missing if the other one was.
#[derive(Clone, Copy)]
pub(crate) struct Slowdown {
    factor: Option<f64>,
    is_exact: bool,
}

impl Slowdown {
    pub(crate) fn of(run: &Run, base: &Run) -> Self {
        Self {
            factor: ratio(run.seconds(), base.finished_seconds()),
            is_exact: run.is_finished(),
        }
    }

    pub(crate) fn mean(all: &[Self]) -> Self {
        Self::summary(all, geometric_mean(all.iter().map(|it| it.factor)))
    }

    pub(crate) fn worst(all: &[Self]) -> Self {
        Self::summary(all, greatest(all.iter().map(|it| it.factor)))
    }

    fn summary(all: &[Self], factor: Option<f64>) -> Self {
        let is_exact = all.iter().all(|it| it.is_exact);
        Self { factor, is_exact }
    }

    pub(crate) fn is_within(self, target: f64) -> bool {
        self.is_exact && self.factor.is_some_and(|factor| factor <= target)
    }
}

impl fmt::Display for Slowdown {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format::bound("over", self.factor, self.is_exact))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_that_was_cut_off_makes_every_summary_a_bound() {
        let (base, cut_off) = (Run::taking(2.0, 1.0), Run::CutOff { seconds: 3.0 });
        let all = [Run::taking(12.0, 1.0), cut_off].map(|run| Slowdown::of(&run, &base));
        assert_eq!(all.map(|it| it.to_string()), ["6.00×", "over 1.50×"]);
        assert_eq!(all.map(|it| it.is_within(10.0)), [true, false]);
        assert_eq!(Slowdown::mean(&all).to_string(), "over 3.00×");
        assert_eq!(Slowdown::worst(&all).to_string(), "over 6.00×");
    }
}
