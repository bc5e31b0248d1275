//! Starts an exploration, and tells what it found.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::{fmt, thread};

use gp2_graph::internal::{Budget, Limits, STACK_ROOM, Stored, endless};
use gp2_graph::isomorphism::coloured::Coloured;
use gp2_rt::memory;
use gp2_syntax::ProcedureId;

use super::codec::Codec;
use super::expander::{Expander, with_expander};
use super::legend::Legend;
use super::origin::{NewNodes, Origin};
use super::recorder::{Findings, Recorder};
use super::replay::{Goal, Records, Replay};
use super::state::StateId;
use super::workers::Workers;
use crate::native::{self, Unit};
use crate::{Error, Graph, Options, Outcome, Program, Trace};

/// All that a program can do on a host, or as much of that as was found before a limit.
///
/// ```
/// use gp2_jit::{Options, Program, Source};
///
/// let text = "Main = pick  pick(x: list) [ (n, x) | ] => [ (n, x # red) | ] interface = {n}";
/// let program = Program::compile(&Source::new("pick.gp2", text))?;
/// let found = program.explore(&"[ (a, 1) (b, 1) (c, 2) | ]".parse()?, &Options::default())?;
///
/// // To pick `a` or to pick `b` is the same, up to isomorphism.
/// assert_eq!(found.results().len(), 2);
/// assert!(found.is_complete() && !found.can_fail());
/// # Ok::<(), gp2_jit::Error>(())
/// ```
pub struct Exploration {
    unit: Arc<Unit>,
    main: ProcedureId,
    options: Options,
    legend: Legend,
    origin: Origin,
    findings: Findings,
    cycle: Option<Vec<StateId>>,
    stopped_by: Option<Error>,
}

impl Program {
    /// Follows every choice that the program has on a host, on all cores: every match, every rule of
    /// a set, both sides of every `or`, and every outcome of a draw.
    ///
    /// A limit or a [`Monitor`](crate::Monitor) gives no error, but an exploration that is not
    /// [complete](Exploration::is_complete). A complete one is the same on any number of threads.
    pub fn explore(&self, host: &Graph, options: &Options) -> Result<Exploration, Error> {
        let (unit, main) = (&*self.unit, self.main()?);
        let budget = Budget::start(Limits {
            // The tables double as they grow, so they must be able to.
            rivals: 2 * options.limits.rivals + 1,
            ..options.limits.clone()
        });
        let legend = native::with_room_on_stack(|| Legend::new(unit, host.host(), &budget));
        let (mut origin, mut for_origin) = (Origin::default(), budget.claim());
        let max_states = options.max_states.unwrap_or(u64::MAX);
        let mut recorder = Recorder::new(unit.written(), &budget, max_states);
        guarded(&budget, || {
            let mut expander = Expander::new(&legend, &budget, options);
            origin = Origin::new(host, &mut expander, &mut for_origin)?;
            recorder.start(main, expander.code(), origin.nodes.len())
        });

        let size =
            (options.threads).map_or_else(memory::threads_for_cores, memory::affordable_threads);
        let workers = Workers::new(recorder, unit.written(), (&legend.palette, &budget), size);
        let shared = Options {
            trace: None,
            ..options.clone()
        };
        let work = || {
            guarded(&budget, || {
                with_expander(unit, &shared, (&legend, &budget), |expander, stepper| {
                    workers.work(expander, stepper)
                })
            })
        };
        thread::scope(|scope| {
            // A thread that cannot be started leaves its share to the others.
            let helper = || thread::Builder::new().stack_size(2 * STACK_ROOM);
            (1..size).for_each(|_| drop(helper().spawn_scoped(scope, work)));
            work();
        });

        let Recorder {
            findings,
            transitions,
            ..
        } = workers.into_recorder();
        let is_finished =
            transitions.open_state().as_u32() as usize == findings.states.len().max(1);
        let stopped_by = match budget.take_reason() {
            Some(fault @ Error::Internal(_)) => return Err(fault),
            reason => reason.filter(|_| !is_finished),
        };
        Ok(Exploration {
            unit: self.unit.clone(),
            main,
            options: options.clone(),
            cycle: transitions.cycle(findings.states.len()),
            legend,
            origin,
            findings,
            stopped_by,
        })
    }
}

/// Does some work, and stops the exploration if that fails or panics.
fn guarded(budget: &Budget, work: impl FnOnce() -> Result<(), Error>) {
    let done = catch_unwind(AssertUnwindSafe(|| native::with_room_on_stack(work)));
    if let Err(reason) = done.unwrap_or_else(|panic| Err(native::panicked(panic))) {
        budget.stop(reason);
    }
}

impl Exploration {
    /// The results, no two of which are isomorphic. Those that take fewer steps come first.
    pub fn results(&self) -> impl ExactSizeIterator<Item = Result<Graph, Error>> {
        (0..self.findings.results.len()).map(|position| self.result(position))
    }

    /// One of the results, counted from 0. Its nodes have the ids that one run gives them.
    pub fn result(&self, position: usize) -> Result<Graph, Error> {
        let results = &self.findings.results;
        let (state, ids) = results
            .get(position)
            .ok_or_else(|| not_found(Goal::Result(position)))?;
        let code = (self.findings.graphs).code(self.findings.states.get(*state).graph);
        let mut form = Coloured::default();
        Codec::new(&self.legend).decode(code, &mut form);
        (self.origin).restore(&form, ids, &self.legend.palette, NewNodes::Numbered)
    }

    /// Whether some run fails.
    pub fn can_fail(&self) -> bool {
        self.findings.failure.is_some()
    }

    /// Whether some run raises an error, such as a division by zero.
    pub fn can_error(&self) -> bool {
        self.error().is_some()
    }

    /// The error that a run can raise in the fewest steps.
    pub fn error(&self) -> Option<&Error> {
        self.findings.error.as_ref().map(|(_, error)| error)
    }

    /// Whether some run comes back to a state that it has been in, and so can go on for ever.
    pub fn can_diverge(&self) -> bool {
        self.cycle.is_some()
    }

    /// Whether every choice was followed. If not, all that was found is true, but there may be more.
    pub fn is_complete(&self) -> bool {
        self.stopped_by.is_none()
    }

    /// The [`Error::Limit`] or [`Error::Cancelled`] that left it incomplete.
    pub fn stopped_by(&self) -> Option<&Error> {
        self.stopped_by.as_ref()
    }

    /// How many states were found. A state is a graph at one point of a run, with the graphs that
    /// an undo may bring back.
    pub fn states(&self) -> u64 {
        self.findings.count
    }

    /// A run that reaches a goal in the fewest calls of rules and sets, and how that run ends.
    ///
    /// One that diverges is followed until it has gone round once, not always in the fewest calls,
    /// and ends as [`Error::Endless`]. The trace is cut where [`Options::trace`] asked for that.
    pub fn trace(&self, goal: Goal) -> Result<(Trace, Result<Outcome, Error>), Error> {
        self.trace_within(goal, &self.options.budget())
    }

    /// The same, where the trace is cut as this budget demands.
    pub(crate) fn trace_within(
        &self,
        goal: Goal,
        for_trace: &Budget,
    ) -> Result<(Trace, Result<Outcome, Error>), Error> {
        let path = self.path_to(goal).ok_or_else(|| not_found(goal))?;
        let records = Records {
            unit: &self.unit,
            options: &self.options,
            palette: &self.legend.palette,
            origin: &self.origin,
            findings: &self.findings,
        };
        // The search has taken these steps within its limits already.
        let budget = Budget::unlimited();
        let options = self.options.clone().trace(0);
        let mut since = 0;
        let (trace, ending) = with_expander(
            &self.unit,
            &options,
            (&self.legend, &budget),
            |expander, stepper| {
                let mut replay = Replay::start(records, self.main, expander, for_trace)?;
                for index in 0..path.len() - usize::from(goal != Goal::Error) {
                    if path.last() == Some(&path[index]) {
                        since = replay.step_count;
                    }
                    replay.step(
                        (path[index], path.get(index + 1).copied()),
                        expander,
                        stepper,
                    )?;
                }
                replay.finish()
            },
        )?;
        let outcome = match goal {
            Goal::Result(position) => Ok(Outcome::Graph(self.result(position)?)),
            Goal::Failure | Goal::Error => ending.map(Outcome::Failed),
            Goal::Divergence => Err(endless(since)),
        };
        Ok((trace, outcome))
    }

    fn path_to(&self, goal: Goal) -> Option<Vec<StateId>> {
        let found = &self.findings;
        Some(match goal {
            Goal::Result(position) => found.states.path_to(found.results.get(position)?.0),
            Goal::Failure => found.states.path_to(found.failure?),
            Goal::Error => found.states.path_to(found.error.as_ref()?.0),
            Goal::Divergence => {
                let (&first, rest) = self.cycle.as_ref()?.split_first()?;
                [&found.states.path_to(first), rest, &[first]].concat()
            }
        })
    }
}

fn not_found(goal: Goal) -> Error {
    Error::Usage(match goal {
        Goal::Result(position) => format!("no result was found at position {position}"),
        Goal::Failure => "no run was found that fails".to_owned(),
        Goal::Error => "no run was found that raises an error".to_owned(),
        Goal::Divergence => "no run was found that goes on for ever".to_owned(),
    })
}

impl fmt::Debug for Exploration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exploration")
            .field("results", &self.findings.results.len())
            .field("can_fail", &self.can_fail())
            .field("can_error", &self.can_error())
            .field("can_diverge", &self.can_diverge())
            .field("complete", &self.is_complete())
            .field("states", &self.states())
            .finish()
    }
}
