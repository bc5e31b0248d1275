//! The settings of a run.

use std::time::Duration;

use gp2_graph::internal::{Budget, Limits};
use gp2_plan::Wording;

use crate::abi::Flavour;
use crate::audit::Audit;
use crate::{Difference, Error, Focus, Graph, Monitor};

/// How a program is run.
///
/// ```
/// use std::time::Duration;
///
/// let options = gp2_jit::Options::default()
///     .timeout(Duration::from_secs(10))
///     .max_memory(1 << 30);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) root_reflecting: bool,
    pub(crate) incremental: bool,
    pub(crate) seed: Option<u64>,
    pub(crate) limits: Limits,
    pub(crate) diagnose: bool,
    pub(crate) profile: bool,
    pub(crate) trace: Option<usize>,
    pub(crate) random_matches: bool,
    pub(crate) focus: Option<Focus>,
    pub(crate) ordered_sets: bool,
    pub(crate) max_states: Option<u64>,
    pub(crate) threads: Option<usize>,
    pub(crate) audit: Audit,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            root_reflecting: false,
            incremental: true,
            seed: None,
            limits: Limits::default(),
            diagnose: false,
            profile: false,
            trace: None,
            random_matches: false,
            focus: None,
            ordered_sets: false,
            max_states: None,
            threads: None,
            audit: Audit::default(),
        }
    }
}

impl Options {
    /// Whether a plain node of a rule matches only nodes that are not roots. By default, no.
    pub fn root_reflecting(mut self, on: bool) -> Self {
        self.root_reflecting = on;
        self
    }

    /// Whether a rule may search from what has changed, instead of afresh. By default, yes.
    pub fn incremental(mut self, on: bool) -> Self {
        self.incremental = on;
        self
    }

    /// Fixes what `or`, draws and `rand_int` choose.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Whether a run takes each match at random, and each rule of a set that has one. With
    /// [`Self::ordered_sets`] it takes the first such rule. By default, no.
    pub fn random_matches(mut self, on: bool) -> Self {
        self.random_matches = on;
        self
    }

    /// Stops a run that takes longer than this.
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.limits.timeout = Some(limit);
        self
    }

    /// Stops a run whose graph, history and indexes take more bytes than this. By default they may
    /// take three quarters of the memory that is free.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.limits.max_memory = Some(bytes);
        self
    }

    /// Says how many runs go on at once, so that each takes only its share of the free memory.
    pub fn share_memory(mut self, runs: usize) -> Self {
        self.limits.rivals = runs.saturating_sub(1);
        self
    }

    /// Lets a monitor watch and cancel the run.
    pub fn monitor(mut self, monitor: &Monitor) -> Self {
        self.limits.monitor = Some(monitor.clone());
        self
    }

    /// Whether a [`Failure`](crate::Failure) says why its rules had no match. That takes up to a few
    /// milliseconds, and costs a run that succeeds nothing. By default, no.
    pub fn diagnose(mut self, on: bool) -> Self {
        self.diagnose = on;
        self
    }

    /// Whether the [`Report`](crate::Report) has figures for each rule. The run takes the same matches.
    pub fn profile(mut self, on: bool) -> Self {
        self.profile = on;
        self
    }

    /// Puts a trace of up to this many steps in the [`Report`](crate::Report). It is cut sooner if it
    /// would take more than a quarter as much memory as the run may use. The run takes the same matches as one
    /// without a trace.
    pub fn trace(mut self, most_steps: usize) -> Self {
        self.trace = Some(most_steps);
        self
    }

    /// Says which steps of a run are traced or [watched](crate::Program::run_watched). With any
    /// focus, the trace of a graph that is too large to draw is [partial](crate::Trace::partial).
    pub fn focus(mut self, focus: Focus) -> Self {
        self.focus = Some(focus);
        self
    }

    /// Whether an [exploration](crate::Program::explore) follows only the first rule of a set that
    /// has a match, as a run does. By default it follows them all.
    pub fn ordered_sets(mut self, on: bool) -> Self {
        self.ordered_sets = on;
        self
    }

    /// Stops an exploration that finds more states than this.
    pub fn max_states(mut self, count: u64) -> Self {
        self.max_states = Some(count);
        self
    }

    /// How many threads an exploration uses. By default, one for each core. Under a limit on
    /// the process's address space it may use fewer.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = Some(count.clamp(1, 1024));
        self
    }

    #[cfg(feature = "audit")]
    #[doc(hidden)]
    pub fn audit(mut self, audit: Audit) -> Self {
        self.audit = audit;
        self
    }

    /// Starts the clock for a job with these limits.
    pub(crate) fn budget(&self) -> Budget {
        Budget::start(self.limits.clone())
    }

    /// Searching afresh is for those who count each call.
    pub(crate) fn wording(&self) -> Wording {
        match self.incremental {
            true => Wording::Normal,
            false => Wording::Written,
        }
    }

    pub(crate) fn flavour(&self) -> Flavour {
        Flavour {
            root_reflecting: self.root_reflecting,
            afresh: !self.incremental,
            task: None,
            thresholds: Default::default(),
            observed: self.trace.is_some(),
            profiled: self.profile,
            grouped: self.audit.grouped,
            eager: self.audit.eager,
            hasty: self.audit.hasty,
            verified: self.audit.verify,
            checked: self.audit.check_accesses,
        }
    }
}

/// Does what [`Graph::difference`] does, but heeds the time limit, the memory limit and the monitor of
/// the options. That memory is what it needs beside the two graphs.
pub fn compare(
    first: &Graph,
    second: &Graph,
    options: &Options,
) -> Result<Option<Difference>, Error> {
    gp2_graph::isomorphism::difference([first, second], &options.budget())
}
