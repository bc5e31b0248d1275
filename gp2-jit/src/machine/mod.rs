//! One run: the state that generated code works in, and all that it calls back for.
//!
//! The [`interpreter`] follows a program's commands, and calls the native code of each rule, or of
//! a whole loop once that is [`hot`]. Each piece of native code has a [`Frame`]. It calls the
//! [`services`], each of which is a method of [`Context`]; they are grouped by job in the files
//! beside this one. All the `unsafe` of calling in and out is in [`frame`] and [`services`].
//!
//! That is running. Changing how a rule searches is in [`adapt`], choosing at random in [`draw`], and
//! telling the steps in [`watch`].

mod accesses;
mod adapt;
mod agenda;
mod calculator;
mod draw;
mod frame;
mod heat;
mod hot;
mod indexes;
mod interpreter;
mod label_services;
mod limits;
mod link;
mod observe;
mod rules;
mod services;
mod supervise;
mod watch;

use std::cell::OnceCell;

use gp2_graph::internal::Budget;
use gp2_plan::{Factoring, Flow, NormalRule, OpId, Task, Writers};
use gp2_rt::{Graph, PathFinder, StoredLabel};
use gp2_syntax::{ProcedureId, RuleId};

use self::adapt::Placement;
pub(crate) use self::adapt::{Effort, statistics_of};
use self::draw::Chance;
pub(crate) use self::draw::{Script, Stepper, stepping};
use self::frame::{Context, Frame, FrameBox, Owner, Run, Stopped, Work};
use self::interpreter::Interpreter;
use self::limits::Spending;
use self::observe::FoundMatch;
use self::supervise::Stopwatch;
use self::watch::Watch;
pub(crate) use self::watch::{Catalogue, RADIUS, SURROUNDINGS};
use crate::abi::{Flavour, Status};
use crate::native::Unit;
use crate::watch::Watcher;
use crate::{Error, Failure, Match, Options, Report};

/// What the frames of a run have in common.
pub(crate) struct Machine<'a> {
    unit: &'a Unit,
    options: &'a Options,
    /// That of all the code that may run from now on.
    flavour: Flavour,
    /// Counts the changes to how rules search, each of which outdates the code of every loop.
    generation: u64,
    /// The labels that generated code and listeners hold, which a collection must keep.
    constants: Vec<StoredLabel>,
    /// As of the last full count of the graph.
    has_hubs: [bool; 2],
    writers: OnceCell<Writers<'a>>,
    placement: Placement,
    spending: Spending<'a>,
    chance: Chance,
    paths: PathFinder,
    watch: Option<Box<Watch<'a>>>,
    /// In a compiled loop that is profiled, started when the present call was.
    lap: Option<Stopwatch>,
    /// Whether the nodes have ids that the user knows, which those of an exploration do not.
    has_ids: bool,
    /// The match that code has reported last.
    last_match: Option<FoundMatch>,
    /// In a run that is to panic, how many more services it calls first.
    services_before_panic: Option<u64>,
    /// Why the run has stopped.
    error: Option<Error>,
}

/// Runs a procedure. After an error the graph is consistent, and has the checkpoints that were
/// open then.
pub(crate) fn run(
    unit: &Unit,
    main: ProcedureId,
    graph: &mut Graph,
    options: &Options,
    watcher: Option<Watcher<'_>>,
    report: &mut Report,
) -> Result<Result<(), Failure>, Error> {
    if options.trace.is_none() && watcher.is_none() {
        let budget = options.budget();
        return Machine::new(unit, options, &budget).run(main, graph, report);
    }
    let (awaited, options) = watch::rehearse(unit, main, graph, options)?;
    // A trace must not change the run, so it takes nothing from that one's budget.
    let (budget, for_trace) = (options.budget(), options.budget());
    let watcher = watcher.map(|it| it as Watcher<'_>);
    let watch = Watch::new((unit, &options), graph, &for_trace, watcher, awaited)?;
    let mut machine = Machine::new(unit, &options, &budget);
    machine.watch = Some(watch.into());
    let outcome = machine.run(main, graph, report);
    if let Some(watch) = machine.watch {
        watch.finish(graph, matches!(outcome, Ok(Ok(()))), report)?;
    }
    outcome
}

/// Finds up to `most` matches of a rule, and changes nothing.
pub(crate) fn matches(
    unit: &Unit,
    rule: RuleId,
    graph: &mut Graph,
    options: &Options,
    most: usize,
) -> Result<Vec<Match>, Error> {
    let budget = options.budget();
    let mut machine = Machine::new(unit, options, &budget);
    machine.has_ids = true;
    machine.enter(graph, 0, |mut run| {
        let mut shower = run.new_frame(Owner::Rule(rule)).for_task(Task::Show);
        let mut lister = run.serve(&mut shower, |it| Ok(it.lister(most.max(1))))?;
        run.list(&mut lister, u64::MAX)?;
        let (pool, mut matches) = (&lister.job.pools[0], Vec::new());
        for number in 0..pool.len().min(most) {
            run.call_at(&mut shower, pool.row(number))?;
            let found = run.machine().last_match.take().unwrap_or_default();
            run.machine().spending.pooled += found.bytes(run.graph());
            run.serve(&mut shower, |it| it.check_limits())?;
            matches.push(found.describe(&unit.program.rules[rule], run.graph()));
        }
        Ok(matches)
    })
}

impl<'a> Machine<'a> {
    fn new(unit: &'a Unit, options: &'a Options, budget: &'a Budget) -> Self {
        Self {
            unit,
            options,
            flavour: options.flavour(),
            generation: 0,
            constants: Vec::new(),
            has_hubs: [false; 2],
            writers: OnceCell::new(),
            placement: Placement::default(),
            spending: Spending::of(budget),
            chance: Chance::random(options.seed),
            paths: PathFinder::default(),
            watch: None,
            lap: None,
            has_ids: false,
            last_match: None,
            services_before_panic: options.audit.panic_after,
            error: None,
        }
    }

    fn run(
        &mut self,
        main: ProcedureId,
        graph: &mut Graph,
        report: &mut Report,
    ) -> Result<Result<(), Failure>, Error> {
        (self.has_ids, self.flavour.observed) = (true, self.watch.is_some());
        let label_work = graph.labels.work();
        let depth = self.flow().depth_of(main);
        let outcome = self.enter(graph, depth, |run| {
            let mut interpreter = Interpreter::new(run, main);
            let outcome = interpreter.run(main);
            interpreter.fill_in(report);
            outcome
        });
        report.label_work = graph.labels.work() - label_work;
        report.seed = self.chance.used_seed();
        outcome
    }

    fn flow(&self) -> &'a Flow {
        self.unit.flow(self.options.wording())
    }

    fn normal(&self, rule: RuleId) -> &'a NormalRule {
        self.unit.normal(rule, self.flavour.root_reflecting)
    }

    fn factoring(&self, rule: RuleId) -> Factoring {
        Factoring::of(self.normal(rule))
    }

    /// Tells a watch from where rules are about to be called.
    #[inline]
    fn note_site(&mut self, at: OpId) {
        self.watch.iter_mut().for_each(|it| it.site = Some(at));
    }

    fn writers(&self) -> &Writers<'a> {
        (self.writers).get_or_init(|| self.unit.writers(self.options.wording(), self.flavour))
    }

    /// Why the run has just stopped.
    fn take_error(&mut self) -> Error {
        (self.error.take()).expect("whatever stops a run leaves an error")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Program;

    #[test]
    fn a_panic_between_calls_is_an_error_and_retires_the_graph() {
        let (program, options) = (Program::empty(), Options::default());
        let (budget, mut graph) = (options.budget(), Graph::new().unwrap());
        let mut enter = |work: fn()| {
            let mut machine = Machine::new(&program.unit, &options, &budget);
            let outcome = machine.enter(&mut graph, 0, |_| {
                work();
                Ok(())
            });
            outcome.unwrap_err().to_string()
        };
        assert!(enter(|| std::panic::resume_unwind(Box::new("oh"))).ends_with("of its own: oh"));
        assert!(enter(|| ()).contains("may have damaged this graph"));
    }
}
