//! What happens around each call of a rule that is profiled, traced or audited.
//!
//! The code of an ordinary run knows nothing of this, so it costs nothing when it is off.

use std::time::Duration;

use gp2_graph::internal::Instant;
use gp2_plan::OpId;
use gp2_rt::{Graph, MARKS};

use super::draw::Sampler;
use super::{Context, Frame, FrameBox, Run, Status, Stopped};
use crate::abi::Lap;
use crate::{Error, RuleProfile};

/// Graphs up to this size are checked after every search that fails, in a run that checks itself.
const MOST_ITEMS_CHECKED: usize = 100;

/// What only a supervised rule counts.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) misses: u64,
    /// The calls in compiled loops that needed no search, which the frame does not count.
    spared: u64,
    /// Those by draws.
    pub(super) applications: u64,
    label_work: u64,
    time: Duration,
}

/// Measures the time and the work on labels from when it was started.
pub(super) struct Stopwatch(Instant, u64);

impl Stopwatch {
    pub(super) fn start(graph: &Graph) -> Self {
        Self(Instant::now(), graph.labels.work())
    }

    pub(super) fn stop(mut self, graph: &Graph, tally: &mut Tally) {
        self.restart(graph, tally);
    }

    fn restart(&mut self, graph: &Graph, tally: &mut Tally) {
        let Self(time, work) = std::mem::replace(self, Self::start(graph));
        tally.time += self.0 - time;
        tally.label_work += self.1 - work;
    }
}

impl<'a> Run<'_, 'a> {
    /// Calls a rule, from this operation.
    pub(super) fn supervise(
        &mut self,
        frame: &mut FrameBox<'a>,
        repeats: bool,
        at: OpId,
    ) -> Result<Status, Stopped> {
        self.machine().note_site(at);
        let is_timed = self.machine().options.profile;
        let stopwatch = is_timed.then(|| Stopwatch::start(self.graph()));
        let status = self.call(frame, repeats.into()).unwrap_or(Status::STOPPED);
        if let Some(stopwatch) = stopwatch {
            stopwatch.stop(self.graph(), &mut frame.accounts.tally);
        }
        if status != Status::AGAIN && status != Status::SUCCESS {
            frame.accounts.tally.misses += 1;
            self.serve(frame, |context| context.trace_member(at, status))?;
        }
        match status {
            Status::STOPPED => Err(Stopped),
            Status::NO_MATCH if self.machine().flavour.verified => {
                self.confirm(frame).map(|()| status)
            }
            _ => Ok(status),
        }
    }

    /// A compiled loop has been left in the middle of a call, which `has_stopped` the run or not.
    pub(super) fn break_off(
        &mut self,
        frame: &mut FrameBox<'a>,
        at: OpId,
        has_stopped: bool,
    ) -> Result<(), Stopped> {
        self.serve(frame, |context| {
            context.lap(if has_stopped { Lap::Missed } else { Lap::Done })?;
            match has_stopped {
                true => context.trace_member(at, Status::STOPPED),
                false => Ok(()),
            }
        })
    }
}

impl<'a> Context<'_, 'a> {
    /// Charges the frame with the time since the last lap of a compiled loop.
    pub(super) fn lap(&mut self, ending: Lap) -> Result<(), Error> {
        let tally = &mut self.frame.accounts.tally;
        tally.misses += u64::from(ending == Lap::Missed);
        tally.spared += u64::from(ending == Lap::Spared);
        if let Some(lap) = &mut self.machine.lap {
            lap.restart(self.graph, tally);
        }
        Ok(())
    }

    /// Checks the graph, and returns a frame that must confirm that the rule has no match, unless
    /// that was a matter of chance.
    pub(super) fn before_audit(&mut self) -> Result<Option<*mut Frame<'a>>, Error> {
        if self.graph.store.item_count() <= MOST_ITEMS_CHECKED {
            let sentinels = MARKS.len() * self.ungrouped_hubs().count();
            if self.machine.flavour.grouped && self.graph.has_room(sentinels) {
                self.group_hubs()?;
            }
            self.machine.options.audit.check(self.graph)?;
        }
        if let Some(auditor) = &self.frame.auditor {
            return Ok(Some(auditor.address()));
        }
        if self.plan()?.rule.matches_by_chance() {
            return Ok(None);
        }
        let mut auditor = self.lister(1);
        self.for_frame(&mut auditor).link()?;
        Ok(Some(self.frame.auditor.insert(auditor).address()))
    }

    pub(super) fn after_audit(&mut self, verdict: Status) -> Result<(), Error> {
        let has_found = (self.frame.auditor.iter()).any(|it| !it.job.pools[0].is_empty());
        match self.machine.error.take() {
            // A whole match that raises an error was missed too.
            None | Some(Error::Arithmetic { .. }) if has_found || verdict == Status::STOPPED => {
                Err(self.missed_match())
            }
            error => error.map_or(Ok(()), Err),
        }
    }

    pub(super) fn missed_match(&self) -> Error {
        Error::Internal(format!("rule `{}` missed a match", self.origin().path))
    }

    /// What a rule has done when it was called, and in draws.
    pub(super) fn profile(&mut self, sampler: Option<&Sampler<'_>>) -> Result<RuleProfile, Error> {
        let (plan, upkeep) = (self.plan()?, self.upkeep());
        let (header, called) = (&self.frame.header, self.frame.accounts.tally);
        let drawn = sampler.map(|it| it.tally).unwrap_or_default();
        let work = gp2_plan::describe_work(&plan.rule, &header.counts, upkeep, header.calls);
        let frames = sampler.into_iter().flat_map(Sampler::frames);
        Ok(RuleProfile {
            rule: self.origin().path.clone(),
            calls: header.calls + called.spared + sampler.map_or(0, |it| it.draws),
            applications: header.calls.saturating_sub(called.misses) + drawn.applications,
            candidates: self.frame.steps() + frames.map(|it| it.steps()).sum::<u64>(),
            label_work: called.label_work + drawn.label_work,
            time: called.time + drawn.time,
            cost: match sampler.filter(|it| it.draws > header.calls) {
                Some(sampler) => gp2_plan::describe_draw_cost(sampler.has_pools()).to_owned(),
                None => work.unwrap_or_else(|| gp2_plan::describe_cost(&plan)),
            },
        })
    }
}
