//! What happens around each call of a rule that is profiled, traced or audited.
//!
//! The rule's own code knows nothing of this, so it costs nothing when it is off.

use std::time::{Duration, Instant};

use gp2_syntax::Span;

use super::{Context, Frame, FrameBox, Run, Status, Stopped};
use crate::diagnosis::{Occasion, diagnose};
use crate::{Error, RuleProfile};

/// Graphs up to this size are checked after every search that fails, in a run that checks itself.
const MOST_ITEMS_CHECKED: usize = 100;

/// What only a supervised rule counts.
#[derive(Default)]
pub(super) struct Tally {
    misses: u64,
    label_work: u64,
    time: Duration,
}

impl<'a> Run<'_, 'a> {
    /// Calls a rule, from the command at `span`.
    pub(super) fn supervise(
        &mut self,
        frame: &mut FrameBox<'a>,
        repeats: bool,
        span: Span,
    ) -> Result<Status, Stopped> {
        let (start, label_work) = (Instant::now(), self.graph().labels.work());
        let status = self.call(frame, repeats.into()).unwrap_or(Status::STOPPED);
        frame.tally.time += start.elapsed();
        frame.tally.label_work += self.graph().labels.work() - label_work;
        if status != Status::AGAIN {
            frame.tally.misses += u64::from(status != Status::SUCCESS);
            let rule = &self.machine().unit.program.rules[frame.rule()];
            self.serve(frame, |context| {
                if let Some(tracer) = context.machine.tracer.as_mut().filter(|it| it.is_on())
                    && status == Status::NO_MATCH
                {
                    let (graph, options) = (&*context.graph, context.machine.options);
                    tracer.diagnosis = Some(diagnose(rule, graph, options, Occasion::FailedCall));
                }
                context.trace(span, |tracer| tracer.call_event(rule, status))
            })?;
        }
        match status {
            Status::STOPPED => Err(Stopped),
            Status::NO_MATCH if self.machine().flavour.verified => {
                self.confirm(frame).map(|()| status)
            }
            _ => Ok(status),
        }
    }
}

impl<'a> Context<'_, 'a> {
    /// Checks the graph, and returns a frame that must confirm that the rule has no match.
    pub(super) fn before_audit(&mut self) -> Result<*mut Frame<'a>, Error> {
        if self.graph.store.item_count() <= MOST_ITEMS_CHECKED {
            if self.machine.flavour.grouped {
                self.group_hubs()?;
            }
            self.machine.options.audit.check(self.graph)?;
        }
        if let Some(auditor) = &self.frame.auditor {
            return Ok(auditor.address());
        }
        let mut auditor = FrameBox::new(self.frame.owner, self.frame.shared).for_listing(1);
        self.for_frame(&mut auditor).link()?;
        Ok(self.frame.auditor.insert(auditor).address())
    }

    pub(super) fn after_audit(&mut self, verdict: Status) -> Result<(), Error> {
        let has_found = self
            .frame
            .auditor
            .as_mut()
            .is_some_and(|auditor| !auditor.take_matches().is_empty());
        match self.machine.error.take() {
            // A whole match that raises an error was missed too.
            None | Some(Error::Arithmetic { .. }) if has_found || verdict == Status::STOPPED => {
                let rule = &self.origin().path;
                Err(Error::Internal(format!("rule `{rule}` missed a match")))
            }
            error => error.map_or(Ok(()), Err),
        }
    }

    pub(super) fn profile(&mut self) -> Result<RuleProfile, Error> {
        let (rule, plan) = (
            &self.machine.unit.program.rules[self.frame.rule()],
            self.plan()?,
        );
        let Tally {
            misses,
            label_work,
            time,
        } = self.frame.tally;
        Ok(RuleProfile {
            rule: rule.origin.path.clone(),
            calls: self.frame.calls,
            applications: self.frame.calls - misses,
            candidates: self.frame.steps(),
            label_work,
            time,
            cost: gp2_plan::describe_cost(rule, &plan),
        })
    }
}
