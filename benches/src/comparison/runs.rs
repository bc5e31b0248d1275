//! Each implementation's run on one workload.

use crate::fastest::AotRuns;
use crate::report::Slowdown;
use crate::run::Run;
use crate::workload::Workload;

pub(crate) struct Comparison {
    pub(crate) workload: Workload,
    pub(crate) jit: Run,
    pub(crate) plain: Run,
    pub(crate) earlier: Run,
    pub(crate) by_hand: Run,
    pub(crate) aot: AotRuns,
}

impl Comparison {
    pub(super) fn speed_up(&self) -> Option<f64> {
        self.jit.time_over(self.aot.best()).map(f64::recip)
    }

    pub(super) fn over_plain(&self) -> Option<f64> {
        self.jit.time_over(&self.plain)
    }

    pub(super) fn over_hand(&self) -> Slowdown {
        Slowdown::of(&self.jit, &self.by_hand)
    }
}
