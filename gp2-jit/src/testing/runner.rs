//! Finds the ways in which one program can end on a host.
//!
//! Every search and every run here is bounded by counting, so that the same seed gives the same
//! findings on any machine. The clock is only a last resort.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use gp2_graph::internal::Budget;
use gp2_syntax::RuleId;

use crate::explore::{Overview, Reach, Survey};
use crate::{Error, Exploration, Goal, Graph, Limit, Monitor, Options, Outcome, Program, Trace};

/// A job asks its monitor about once in this many steps, or items handled.
const STEPS_PER_POLL: u64 = 4096;
/// The work that a search may do for each state that it is allowed.
const WORK_PER_STATE: u64 = 200;
/// The memory that a search may take, beside what its states need.
const SEARCH_MEMORY: u64 = 64 << 20;
/// The steps that a run may take on any host, and for each item of a large one.
const STEPS: (u64, u64) = (10_000_000, 1000);
/// A hasty run has this fraction of them.
const HASTE: u64 = 100;
/// The steps that it takes to fill the trace of a run without end.
const TRACED_STEPS: u64 = 1_000_000;
/// The time that a run may take for each of those, for steps that work on long labels.
const MICROSECONDS_PER_STEP: u64 = 3;

/// What all the runs of a test have in common.
#[derive(Clone)]
pub(super) struct Terms {
    /// They have neither a time limit nor a monitor, which are those of the budget.
    pub(super) options: Options,
    pub(super) budget: Arc<Budget>,
    pub(super) seed: u64,
    pub(super) max_steps: Option<u64>,
    pub(super) most_traced: usize,
}

/// The steps of a run, and how it ends.
type Run = (Trace, Result<Outcome, Error>);

/// How hard to look.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) states: u64,
    /// How many random runs follow if those states are not all, beside a plain one.
    pub(super) runs: usize,
    /// Whether results must have the ids of the host, and be fit to be traced.
    pub(super) is_detailed: bool,
    pub(super) pace: Pace,
}

/// How long to wait for a run to end.
#[derive(Clone, Copy)]
pub(super) enum Pace {
    Patient,
    /// A run that is broken off this soon proves nothing, and must be made again with patience.
    Hasty,
}

impl Effort {
    fn reach(self) -> Reach {
        Reach {
            states: self.states,
            work: self.states.saturating_mul(WORK_PER_STATE),
        }
    }
}

/// How a run can end.
pub(super) enum End {
    Graph(Graph),
    Failure,
    Error,
    /// It comes back to a state.
    Cycle,
    /// It was broken off, at this limit.
    Overrun(Limit),
}

/// How to bring an end about again.
#[derive(Clone, Copy)]
pub(super) enum Way {
    Explored(Goal),
    /// The number of a run.
    Sampled(usize),
}

#[derive(Default)]
pub(super) struct Endings {
    /// The gravest of those that a search found come first.
    pub(super) all: Vec<(End, Way)>,
    pub(super) is_complete: bool,
    exploration: Option<Box<Exploration>>,
}

pub(super) struct Runner<'t> {
    program: &'t Program,
    terms: &'t Terms,
    survey: Survey<'t>,
}

impl End {
    /// Whether GP 2 counts it as a result.
    pub(super) fn is_result(&self) -> bool {
        matches!(self, Self::Graph(_) | Self::Failure)
    }

    pub(super) fn graph(&self) -> Option<&Graph> {
        match self {
            Self::Graph(graph) => Some(graph),
            _ => None,
        }
    }

    /// What a program does that ends so.
    pub(super) fn describe(&self) -> String {
        match self {
            Self::Graph(_) => "can succeed".to_owned(),
            Self::Failure => "can fail".to_owned(),
            Self::Error => "can raise an error".to_owned(),
            Self::Cycle => "can run for ever".to_owned(),
            Self::Overrun(limit) => format!("has not ended when {limit}"),
        }
    }
}

impl Endings {
    pub(super) fn ends(&self) -> impl Iterator<Item = &End> {
        self.all.iter().map(|(end, _)| end)
    }

    fn of(overview: Overview) -> Self {
        let others = [
            (overview.can_error, End::Error, Goal::Error),
            (overview.can_diverge, End::Cycle, Goal::Divergence),
            (overview.can_fail, End::Failure, Goal::Failure),
        ];
        let others = (others.into_iter()).filter_map(|(can, end, goal)| can.then_some((end, goal)));
        let graphs = overview.results.into_iter().map(End::Graph);
        let all = others.chain(graphs.zip((0..).map(Goal::Result)));
        Self {
            all: all.map(|(end, goal)| (end, Way::Explored(goal))).collect(),
            is_complete: overview.is_complete,
            exploration: None,
        }
    }
}

impl<'t> Runner<'t> {
    pub(super) fn new(program: &'t Program, terms: &'t Terms) -> Result<Self, Error> {
        let survey = Survey::new(program, &terms.options)?;
        Ok(Self {
            program,
            terms,
            survey,
        })
    }

    /// What messages call the program.
    pub(super) fn name(&self) -> &'t str {
        let program = &self.program.unit.program;
        (program.main).map_or("", |main| program.procedures[main].origin.source.name())
    }

    pub(super) fn endings(&mut self, host: &Graph, effort: Effort) -> Result<Endings, Error> {
        let mut endings = match effort.is_detailed {
            true => self.explore(host, effort.reach())?,
            false => Endings::of(self.survey(host, effort.reach())?),
        };
        self.terms.budget.check()?;
        for number in 0..=effort.runs {
            if endings.is_complete || !endings.ends().all(End::is_result) {
                break;
            }
            endings.all.push(self.sample(host, number, effort.pace)?);
        }
        Ok(endings)
    }

    /// The rules that the program calls, and that were not noted to apply.
    pub(super) fn idle_rules(&self) -> BTreeSet<RuleId> {
        self.survey.idle_rules()
    }

    /// Notes which rules apply on a host. An effort that is not detailed does so as it goes.
    pub(super) fn note_rules(&mut self, host: &Graph, effort: Effort) -> Result<(), Error> {
        if !self.idle_rules().is_empty() {
            self.survey(host, effort.reach())?;
        }
        Ok(())
    }

    /// The options of a search. Only they bound the candidates that are no match.
    fn for_search(&self, Reach { work, .. }: Reach) -> Options {
        let mut options = self.terms.leashed(self.program, work.saturating_mul(2));
        let bytes = work.saturating_mul(8).saturating_add(SEARCH_MEMORY);
        options.limits.max_memory.get_or_insert(bytes);
        options
    }

    fn survey(&mut self, host: &Graph, reach: Reach) -> Result<Overview, Error> {
        let budget = self.for_search(reach).budget();
        self.survey.search(host, reach, &budget)
    }

    fn explore(&self, host: &Graph, reach: Reach) -> Result<Endings, Error> {
        let options = (self.for_search(reach).max_states(reach.states))
            .threads(1)
            .trace(self.terms.most_traced);
        let found = self.program.explore(host, &options.diagnose(true))?;
        let mut endings = Endings::of(Overview {
            results: found.results().collect::<Result<_, _>>()?,
            can_fail: found.can_fail(),
            can_error: found.can_error(),
            can_diverge: found.can_diverge(),
            is_complete: found.is_complete(),
        });
        endings.exploration = Some(found.into());
        Ok(endings)
    }

    /// Makes the run with this number.
    pub(super) fn sample(
        &self,
        host: &Graph,
        number: usize,
        pace: Pace,
    ) -> Result<(End, Way), Error> {
        let steps = match pace {
            Pace::Patient => self.steps(host),
            Pace::Hasty => self.steps(host) / HASTE,
        };
        // With a trace of no steps it makes the same choices as it will with a longer one.
        let end = match self.run(host, number, steps, 0)?.1 {
            Ok(Outcome::Graph(graph)) => End::Graph(graph),
            Ok(Outcome::Failed(_)) => End::Failure,
            Err(Error::Arithmetic { .. }) => End::Error,
            Err(Error::Limit { limit, .. }) => End::Overrun(limit),
            Err(other) => return Err(other),
        };
        Ok((end, Way::Sampled(number)))
    }

    /// The steps to one of the endings that a detailed effort has found.
    pub(super) fn trace(
        &self,
        host: &Graph,
        endings: &Endings,
        position: usize,
    ) -> Result<Run, Error> {
        let (steps, most) = (self.steps(host), self.terms.most_traced);
        match (&endings.all[position], &endings.exploration) {
            (&(End::Overrun(limit), Way::Sampled(number)), _) => {
                let (trace, _) = self.run(host, number, steps.min(TRACED_STEPS), most)?;
                Ok((trace, Err(limit.into())))
            }
            (&(_, Way::Sampled(number)), _) => self.run(host, number, steps, most),
            (&(_, Way::Explored(goal)), Some(found)) => {
                found.trace_within(goal, &Budget::unlimited())
            }
            (_, None) => unreachable!("a detailed effort keeps its exploration"),
        }
    }

    /// How many steps a run may take.
    fn steps(&self, host: &Graph) -> u64 {
        let items = (host.node_count() + host.edge_count()) as u64;
        self.terms.max_steps.unwrap_or(STEPS.0.max(STEPS.1 * items))
    }

    /// Run 0 takes its matches as a plain run does, which chance would hardly ever do on a large host.
    fn run(
        &self,
        host: &Graph,
        number: usize,
        steps: u64,
        most_traced: usize,
    ) -> Result<Run, Error> {
        let seed = fastrand::Rng::with_seed(self.terms.seed).u64(..) ^ number as u64;
        let time = Duration::from_micros(steps.max(STEPS.0).saturating_mul(MICROSECONDS_PER_STEP));
        let options = (self.terms.leashed(self.program, steps).timeout(time))
            .random_matches(number > 0)
            .seed(seed)
            .trace(most_traced)
            .diagnose(most_traced > 0);
        let (outcome, report) = self.program.run_with_report(host.try_clone()?, &options);
        self.terms.budget.check()?;
        let outcome = outcome.map_err(|error| match error {
            Error::Cancelled => Limit::Steps(steps).into(),
            other => other,
        });
        Ok((report.trace.unwrap_or_default(), outcome))
    }
}

impl Terms {
    /// Options that cancel a job after about this many steps, or when the test is stopped.
    fn leashed(&self, program: &Program, steps: u64) -> Options {
        // Each function of each rule also polls when it is first called.
        let most = steps / STEPS_PER_POLL + 8 * (1 + program.unit.program.rules.len() as u64);
        let (polls, budget) = (AtomicU64::new(0), self.budget.clone());
        let is_spent = move || polls.fetch_add(1, Relaxed) >= most || budget.check().is_err();
        (self.options.clone()).monitor(&Monitor::asking(is_spent))
    }
}
