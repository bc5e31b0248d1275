//! Follows a program's commands, one operation of its [`Flow`] at a time.
//!
//! Between two operations no native code is running, so this is where a rule changes its search,
//! and where a run passes into a compiled loop and back.

use gp2_graph::internal::{MOST_DIAGNOSED, Occasion, diagnose, failure};
use gp2_plan::{Ending, Flow, LARGE_SET, Op, OpId, RuleCall};
use gp2_syntax::{ProcedureId, RuleId};

use super::agenda::Agenda;
use super::frame::Interruption;
use super::heat::Heats;
use super::rules::Rules;
use super::{FrameBox, Owner, Run, Status, Stopped, Work};
use crate::native::Unit;
use crate::{Failure, Options, Report};

pub(super) struct Interpreter<'r, 'a> {
    pub(super) run: Run<'r, 'a>,
    pub(super) unit: &'a Unit,
    pub(super) flow: &'a Flow,
    pub(super) options: &'a Options,
    pub(super) rules: Rules<'a>,
    /// The frame in whose name limits are checked between rules.
    pub(super) control: FrameBox<'a>,
    /// The calls that have not returned, outermost first.
    pub(super) calls: Vec<OpId>,
    /// The rules that have been called since a loop last started a round.
    pub(super) recent_calls: u64,
    pub(super) agenda: Agenda,
    pub(super) heats: Heats<'a>,
    /// The call of a rule that failed last, unless `fail` has been reached since.
    pub(super) unmatched: Option<OpId>,
    is_observed: bool,
    /// Whether anything is done around each call of a rule.
    pub(super) is_supervised: bool,
}

impl<'r, 'a> Interpreter<'r, 'a> {
    pub(super) fn new(mut run: Run<'r, 'a>, main: ProcedureId) -> Self {
        let (unit, options) = (run.machine().unit, run.machine().options);
        let (flow, is_observed) = (run.machine().flow(), run.machine().watch.is_some());
        Self {
            unit,
            flow,
            options,
            rules: Rules::new(&unit.program),
            control: run.new_frame(Owner::Procedure(main)),
            calls: Vec::new(),
            recent_calls: 0,
            agenda: Agenda::new(flow, if options.audit.eager { 1 } else { LARGE_SET }),
            is_observed,
            is_supervised: is_observed || options.profile || options.audit.verify,
            heats: Heats::new(flow, options),
            unmatched: None,
            run,
        }
    }

    /// Does some work that is no rule's.
    #[inline]
    pub(super) fn serve<T>(&mut self, work: impl Work<'a, T>) -> Result<T, Stopped> {
        self.run.serve(&mut self.control, work)
    }

    /// Does some work for a rule.
    pub(super) fn serve_rule<T>(
        &mut self,
        rule: RuleId,
        work: impl Work<'a, T>,
    ) -> Result<T, Stopped> {
        let frame = self.rules.frame(rule, &self.run);
        self.run.serve(frame, work)
    }

    pub(super) fn run(&mut self, main: ProcedureId) -> Result<Result<(), Failure>, Stopped> {
        let flow = self.flow;
        let mut at = flow.procedures[main].entry;
        self.poll(at)?;
        loop {
            at = match flow.ops[at] {
                Op::Apply { call, .. } if self.agenda.is_idle(at) => {
                    self.pass_idle_rules(at, &flow.calls[call])?
                }
                Op::Apply { rule, call, next } => {
                    self.apply(at, rule, &flow.calls[call], next[1])?
                }
                Op::Draw { call, next } => {
                    self.run.machine().note_site(at);
                    let has_failed = !self.draw(at, &flow.calls[call])?;
                    self.unmatched = has_failed.then_some(at).or(self.unmatched);
                    next[usize::from(has_failed)]
                }
                Op::Loop { body, .. } => self.start_round(at)?.unwrap_or(body),
                Op::Call { procedure, .. } => {
                    // Procedures that call each other twice over can run for ever without any loop.
                    self.tick(at)?;
                    self.calls.push(at);
                    flow.procedures[procedure].entry
                }
                Op::Return(ending) => match self.calls.pop() {
                    Some(call) => flow.after_call(call, ending),
                    None => return Ok(self.outcome(ending)),
                },
                Op::Begin(next) => {
                    self.serve(|it| Ok(it.graph.begin()?))?;
                    self.report(at)?;
                    next
                }
                Op::Commit(next) => {
                    self.run.graph().commit();
                    next
                }
                Op::Undo(_, next) => {
                    match self.is_observed {
                        true => self.report(at)?,
                        false => drop(self.run.graph().undo()),
                    }
                    next
                }
                Op::Toss(sides) => sides[usize::from(!self.run.machine().chance.toss())],
                Op::Fail(_, next) => {
                    self.unmatched = None;
                    self.report(at)?;
                    next
                }
                Op::Break(_, next) => {
                    self.report(at)?;
                    next
                }
            };
        }
    }

    fn outcome(&mut self, ending: Ending) -> Result<(), Failure> {
        if ending == Ending::Success {
            return Ok(());
        }
        let set = self.unmatched.and_then(|it| self.flow.call_at(it));
        let set = set.map_or(&[][..], |it| &it.rules);
        let rules = || set.iter().map(|it| &self.unit.program.rules[it.0]);
        // A failure that ends the run is in no checkpoint, so the graph is as those rules found it.
        self.run.graph().move_items_back();
        let (graph, options) = (&*self.run.graph(), self.options);
        let wanted = rules().take(MOST_DIAGNOSED).filter(|_| options.diagnose);
        let diagnoses =
            wanted.map(|rule| diagnose(rule, graph, options.root_reflecting, Occasion::FailedRun));
        let name = rules().next_back().map(|rule| rule.origin.name.clone());
        Err(failure(name, diagnoses.collect()))
    }

    #[inline]
    pub(super) fn tick(&mut self, at: OpId) -> Result<(), Stopped> {
        self.control.header.fuel -= 1;
        match self.control.header.fuel {
            ..0 => self.poll(at),
            _ => Ok(()),
        }
    }

    fn poll(&mut self, at: OpId) -> Result<(), Stopped> {
        self.control.owner = Owner::Procedure(self.flow.procedure_of(at));
        self.serve(|it| it.poll().map(drop))
    }

    /// Tells a watch of an operation, as in [`Context::pass`](super::Context::pass).
    #[inline]
    fn report(&mut self, at: OpId) -> Result<(), Stopped> {
        match self.is_observed {
            true => self.serve(|it| it.pass(at)),
            false => Ok(()),
        }
    }

    /// Returns where the compiled code of the loop has stopped, if it has any.
    #[inline]
    fn start_round(&mut self, head: OpId) -> Result<Option<OpId>, Stopped> {
        self.tick(head)?;
        self.run_compiled(head)
    }

    /// Tells a watch or an audit that the rules of a set from `first` up to `next` have no match.
    #[inline]
    fn pass_over(&mut self, first: OpId, next: OpId) -> Result<(), Stopped> {
        if self.options.audit.verify || (self.is_observed && self.run.graph().unwatched < 0) {
            for op in (first.as_u32()..next.as_u32()).map(OpId::from_u32) {
                if self.options.audit.verify {
                    let frame = self.rules.frame(self.flow.member(op).0, &self.run);
                    self.run.confirm(frame)?;
                }
                self.report(op)?;
            }
        }
        Ok(())
    }

    /// Goes on to the next rule of a set that may have a match, or to what follows its failure.
    #[inline]
    fn pass_idle_rules(&mut self, at: OpId, set: &RuleCall) -> Result<OpId, Stopped> {
        self.serve(|it| Ok(it.graph.catch_up()?))?;
        let end = set.first.plus(set.rules.len());
        let next = self.agenda.next(at, end, &mut self.run.graph().listeners);
        self.pass_over(at, next)?;
        if next < end {
            return Ok(next);
        }
        self.unmatched = Some(at);
        Ok(set.failure)
    }

    /// Calls a rule, and returns what follows.
    fn apply(
        &mut self,
        at: OpId,
        rule: RuleId,
        set: &RuleCall,
        failure: OpId,
    ) -> Result<OpId, Stopped> {
        let retry = self.heats.after_success(self.unit, self.options, at);
        let repeats = retry == at;
        // A rule that repeats gains from being compiled as a loop only if it has lists to feed.
        let is_fed = repeats && self.run.graph().listeners.are_awake();
        if (is_fed || self.options.audit.inline)
            && let Some(next) = self.run_compiled(at)?
        {
            return Ok(next);
        }
        let frame = self.rules.frame(rule, &self.run);
        self.recent_calls += 1;
        frame.adaptation.is_called_singly |= !repeats;
        self.run.link(frame)?;
        let before = frame.header.calls;
        if is_fed {
            frame.hot_at = before.saturating_add(self.heats.at(at).rounds_to_go());
        }
        let status = match self.is_supervised {
            true => self.run.supervise(frame, repeats, at)?,
            false => self.run.call(frame, repeats.into())?,
        };
        if is_fed {
            frame.hot_at = u64::MAX;
            self.heats.at(at).warm(frame.header.calls - before);
        }
        Ok(match status {
            Status::SUCCESS if set.is_repeated => match self.start_round(set.success)? {
                Some(next) => next,
                None => self.pass_over(set.first, retry).map(|()| retry)?,
            },
            Status::SUCCESS => set.success,
            Status::NO_MATCH => {
                if self.agenda.has(rule)
                    && let Some(views) = &frame.adaptation.views
                    && views.is_incremental
                {
                    let listeners = &mut self.run.graph().listeners;
                    self.agenda.set_aside(rule, views.follower, listeners);
                }
                self.unmatched = Some(at);
                failure
            }
            _ => self.attend_to(at).map(|()| at)?,
        })
    }

    /// Deals with whatever made the rule of an operation break off its search.
    #[cold]
    pub(super) fn attend_to(&mut self, apply: OpId) -> Result<(), Stopped> {
        let frame = self.rules.frame(self.flow.member(apply).0, &self.run);
        // The call starts over, and is counted again.
        frame.header.calls -= 1;
        self.run.machine().last_match = None;
        match frame.interruption.take() {
            None | Some(Interruption::Hot) => return Ok(()),
            Some(Interruption::Full(count)) => return self.run.make_room(frame, count),
            Some(Interruption::Woken) => self.run.graph().retune(),
            Some(Interruption::Adapt(remedy)) => self.adapt(apply, remedy)?,
        }
        self.agenda.wake_all();
        self.run.machine().generation += 1;
        Ok(())
    }

    pub(super) fn fill_in(&mut self, report: &mut Report) {
        for frame in self.rules.iter_mut() {
            report.steps += frame.steps();
            report.upkeep += frame.upkeep(&mut self.run.graph().listeners);
        }
        let rules = self.unit.program.rules.keys();
        for rule in rules.filter(|_| self.options.profile) {
            let (frame, sampler) = self.rules.frame_and_sampler(rule, &self.run);
            let profile = self.run.serve(frame, |it| it.profile(sampler));
            report.profile.extend(profile.ok());
        }
    }
}
