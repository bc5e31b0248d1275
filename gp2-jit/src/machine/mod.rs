//! One run: the state that generated code works in, and all that it calls back for.
//!
//! The [`interpreter`] follows a program's commands, and calls the native code of each rule, or of
//! a whole loop once that is [`hot`]. Each piece of native code has a [`Frame`]. It calls the
//! [`services`], each of which is a method of [`Context`]; they are grouped by job in the files
//! beside this one. All the `unsafe` of calling in and out is in [`frame`] and [`services`].
//!
//! That is running. Changing how a rule searches is in [`adapt`], and choosing at random in [`draw`].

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
mod tracer;

use std::cell::OnceCell;

use gp2_plan::Writers;
use gp2_rt::{Graph, PathFinder, StoredLabel};
use gp2_syntax::{ProcedureId, RuleId};

use self::adapt::Placement;
pub(crate) use self::adapt::{Effort, statistics_of};
use self::draw::Chance;
pub(crate) use self::draw::{Script, Stepper, stepping};
use self::frame::{Context, Frame, FrameBox, Owner, Run, Stopped};
use self::interpreter::Interpreter;
use self::limits::Limits;
use self::tracer::Tracer;
use crate::abi::{Flavour, Status};
use crate::native::Unit;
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
    limits: Limits,
    chance: Chance,
    paths: PathFinder,
    tracer: Option<Tracer>,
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
    report: &mut Report,
) -> Result<Result<(), Failure>, Error> {
    let mut machine = Machine::new(unit, options);
    if let Some(most_steps) = options.trace {
        machine.tracer = Some(Tracer::new(graph, most_steps)?);
    }
    let label_work = graph.labels.work();
    let outcome = machine.enter(
        graph,
        unit.commands(options.wording()).plans[main].depth,
        |run| {
            let mut interpreter = Interpreter::new(run, main);
            let outcome = interpreter.run(main);
            interpreter.fill_in(report);
            outcome
        },
    );
    report.label_work = graph.labels.work() - label_work;
    report.seed = machine.chance.used_seed();
    report.trace = machine.tracer.map(Tracer::finish);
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
    let found = Machine::new(unit, options).enter(graph, 0, |mut run| {
        let mut frame = run.new_frame(Owner::Rule(rule)).for_listing(most);
        run.link(&mut frame)?;
        run.call(&mut frame, 0)?;
        Ok(frame.take_matches())
    })?;
    let rule = &unit.program.rules[rule];
    Ok(Vec::from_iter(
        found.into_iter().map(|one| one.describe(rule, graph)),
    ))
}

impl<'a> Machine<'a> {
    fn new(unit: &'a Unit, options: &'a Options) -> Self {
        Self {
            unit,
            options,
            flavour: options.flavour(),
            generation: 0,
            constants: Vec::new(),
            has_hubs: [false; 2],
            writers: OnceCell::new(),
            placement: Placement::default(),
            limits: Limits::new(options),
            chance: Chance::random(options.seed),
            paths: PathFinder::default(),
            tracer: None,
            services_before_panic: options.audit.panic_after,
            error: None,
        }
    }

    fn writers(&self) -> &Writers<'a> {
        (self.writers).get_or_init(|| self.unit.writers(self.options.wording(), self.flavour))
    }

    /// Why the run has just stopped.
    fn take_error(&mut self) -> Error {
        (self.error.take()).expect("whatever stops a run leaves an error")
    }
}
