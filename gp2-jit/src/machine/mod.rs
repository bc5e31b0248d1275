//! One run: the state that generated code works in, and all that it calls back for.
//!
//! Each rule and procedure that a run reaches gets a [`Frame`]. Generated code calls the
//! [`services`], each of which is a method of [`Context`]; they are grouped by job in the files
//! beside this one. All the `unsafe` of calling in and out is in [`frame`] and [`services`].

mod adapt;
pub(crate) mod frame;
pub(crate) mod label_services;
mod limits;
mod link;
mod observe;
pub(crate) mod services;
mod statistics;
mod supervise;
mod tracer;

use std::collections::HashMap;
use std::mem::offset_of;

use gp2_plan::Callee;
use gp2_rt::layout::Field;
use gp2_rt::{Graph, Label};
use gp2_syntax::{ProcedureId, RuleId};

use self::frame::{Context, FrameBox};
pub(crate) use self::frame::{Entry, Frame};
use self::limits::Limits;
pub(crate) use self::observe::Verdict;
pub(crate) use self::services::Service;
pub(crate) use self::statistics::sample;
use self::tracer::Tracer;
use crate::native::Unit;
use crate::{Error, Failure, Match, Options, Report, RuleProfile};

/// How a function ends. Any other value is that of [`Status::no_match`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Status(pub(crate) u64);

impl Status {
    pub(crate) const SUCCESS: Self = Self(0);
    pub(crate) const BREAK: Self = Self(1);
    /// The command `fail`.
    pub(crate) const FAIL: Self = Self(2);
    /// The run is over, and the machine holds the error. No label has these bits.
    pub(crate) const STOPPED: Self = Self(u64::MAX);

    fn no_match(rule: RuleId) -> Self {
        Self(Self::FAIL.0 + 1 + u64::from(rule.as_u32()))
    }

    fn unmatched_rule(self) -> Option<RuleId> {
        let number = self.0.checked_sub(Self::FAIL.0 + 1)?;
        Some(RuleId::from_u32(number.try_into().ok()?))
    }
}

/// The address of the first pending list, which moves when one is added.
pub(crate) const LISTS: Field = Field::of::<*mut u8>(offset_of!(Machine<'_>, lists));

/// What the frames of a run have in common.
pub(crate) struct Machine<'a> {
    unit: &'a Unit,
    options: &'a Options,
    lists: *mut u8,
    frames: HashMap<Callee, FrameBox<'a>>,
    /// The labels that generated code and listeners hold, which a collection must keep.
    constants: Vec<Label>,
    limits: Limits,
    random: fastrand::Rng,
    tracer: Option<Tracer>,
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
    let outermost = |shared| FrameBox::new(Callee::Procedure(main), shared);
    let ending = machine.enter(graph, unit.plans[main].depth, outermost);
    machine.fill_in(report);
    Ok(match ending?.0 {
        Status::SUCCESS => Ok(()),
        failure => {
            let name = |rule| unit.program.rules[rule].origin.name.clone();
            Err(Failure::new(failure.unmatched_rule().map(name)))
        }
    })
}

/// Finds up to `most` matches of a rule, and changes nothing.
pub(crate) fn matches(
    unit: &Unit,
    rule: RuleId,
    graph: &mut Graph,
    options: &Options,
    most: usize,
) -> Result<Vec<Match>, Error> {
    let mut machine = Machine::new(unit, options);
    let (_, mut frame) = machine.enter(graph, 0, |shared| FrameBox::survey(rule, most, shared))?;
    let (rule, found) = (&unit.program.rules[rule], frame.get_mut().take_sightings());
    Ok(found
        .into_iter()
        .map(|one| one.describe(rule, graph))
        .collect())
}

impl<'a> Machine<'a> {
    fn new(unit: &'a Unit, options: &'a Options) -> Self {
        Self {
            unit,
            options,
            lists: std::ptr::null_mut(),
            frames: HashMap::new(),
            constants: Vec::new(),
            limits: Limits::new(options),
            random: (options.seed).map_or_else(fastrand::Rng::new, fastrand::Rng::with_seed),
            tracer: None,
            error: None,
        }
    }

    fn fill_in(&mut self, report: &mut Report) {
        report.trace = self.tracer.take().map(Tracer::finish);
        for (id, rule) in &self.unit.program.rules {
            let frame = self
                .frames
                .get_mut(&Callee::Rule(id))
                .map(FrameBox::get_mut);
            report.steps += frame.as_ref().map_or(0, |frame| frame.steps());
            if self.options.profile {
                let mut row = RuleProfile::new(&rule.origin.path);
                if let Some(frame) = frame {
                    (row.calls, row.candidates) = (frame.calls, frame.steps());
                    (row.applications, row.time) = (frame.calls - frame.misses, frame.time);
                }
                report.profile.push(row);
            }
        }
    }
}
