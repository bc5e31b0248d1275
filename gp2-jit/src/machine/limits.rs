//! The poll that every loop makes now and then, and the ways in which a run is stopped.

use std::time::{Duration, Instant};

use gp2_plan::Task;
use gp2_rt::memory;
use gp2_syntax::{Origin, Span};

use super::frame::Interruption;
use super::{Context, Owner, Status, Stopped};
use crate::abi::Fault;
use crate::{Diagnostic, Error, Limit, Options};

/// The steps between two polls of one function: some tens of microseconds.
pub(super) const FUEL: i64 = 4096;
/// Below this size a graph is not worth asking the system how much memory is free.
const SMALL: usize = memory::NEGLIGIBLE / 16;

pub(super) struct Limits {
    deadline: Option<(Instant, Duration)>,
    /// The most bytes that the graph may use, once that is known.
    memory: Option<usize>,
    /// The rule calls that the frames have reported.
    calls: u64,
    /// The bytes that the pools of draws take.
    pub(super) pooled: usize,
}

impl Limits {
    pub(super) fn new(options: &Options) -> Self {
        let deadline = |time| Some((Instant::now().checked_add(time)?, time));
        Self {
            deadline: options.timeout.and_then(deadline),
            memory: (options.max_memory).map(|bytes| bytes.try_into().unwrap_or(usize::MAX)),
            calls: 0,
            pooled: 0,
        }
    }
}

impl<'a> Context<'_, 'a> {
    pub(super) fn poll(&mut self) -> Result<Status, Error> {
        let is_stressed = self.machine.options.audit.stress_after.is_some();
        if is_stressed || self.graph.labels.collection_is_due() {
            (self.graph).collect_labels(self.machine.constants.iter().copied())?;
        }
        self.check_limits()?;
        // A collection looks at every item, so even a stressed run spaces them by the size.
        let few = self.graph.store.item_count() as i64 / 32;
        // A search is reviewed only at a poll, so it must not waste more than its price between two.
        let price = self.machine.options.audit.price_of_compiling;
        let fuel = price.map_or(FUEL, |price| FUEL.min(price as i64));
        self.frame.refuel(if is_stressed { few } else { fuel });
        self.plan_tidying();
        let is_hot = self.frame.header.calls > self.frame.hot_at;
        self.frame.interruption = self
            .review()?
            .map(Interruption::Adapt)
            .or(is_hot.then_some(Interruption::Hot));
        let is_spent = (self.frame.job.last_step).is_some_and(|last| self.frame.steps() > last);
        Ok(if self.frame.interruption.is_some() || is_spent {
            Status::AGAIN
        } else {
            Status::SUCCESS
        })
    }

    /// The rule or procedure that the frame works for.
    pub(super) fn origin(&self) -> &'a Origin {
        let program = &self.machine.unit.program;
        match self.frame.owner {
            Owner::Rule(rule) => &program.rules[rule].origin,
            Owner::Procedure(procedure) => &program.procedures[procedure].origin,
        }
    }

    pub(super) fn check_limits(&mut self) -> Result<(), Error> {
        let limits = &mut self.machine.limits;
        if let Some(monitor) = &self.machine.options.monitor {
            if self.frame.job.task.is_none_or(Task::rewrites) {
                limits.calls += self
                    .frame
                    .header
                    .calls
                    .saturating_sub(self.frame.accounts.reported_calls);
            }
            self.frame.accounts.reported_calls = self.frame.header.calls;
            monitor.publish(limits.calls, &self.graph.store);
            if monitor.is_cancelled() {
                return Err(Error::Cancelled);
            }
        }
        match limits.deadline {
            Some((deadline, time)) if Instant::now() >= deadline => {
                Err(Limit::Time(time).into_error())
            }
            _ => self.check_memory(),
        }
    }

    pub(super) fn check_memory(&mut self) -> Result<(), Error> {
        let pooled = self.machine.limits.pooled;
        let limit = match &mut self.machine.limits.memory {
            Some(limit) => *limit,
            None if self.graph.bytes() + pooled < SMALL => return Ok(()),
            unknown => {
                let share = memory::available() / self.machine.options.sharers;
                *unknown.insert(self.graph.bytes().saturating_add(share))
            }
        };
        Ok(self.graph.limit_memory(limit.saturating_sub(pooled))?)
    }

    pub(super) fn raise(&mut self, fault: Fault) -> Result<(), Error> {
        let origin = self.origin();
        let span = fault.span(origin.span.start);
        let message = format!("{} in rule `{}`", fault.cause(), origin.path);
        Err(Error::Arithmetic {
            rule: origin.path.clone(),
            diagnostic: Diagnostic::error(&origin.source, span, message),
        })
    }

    /// Ends the run. The first error is the one that is reported.
    #[cold]
    pub(super) fn stop(&mut self, error: Error) -> Stopped {
        let error = match error {
            Error::Limit { limit, .. } => self.limit_reached(limit),
            other => other,
        };
        self.machine.error.get_or_insert(error);
        Stopped
    }

    fn limit_reached(&self, limit: Limit) -> Error {
        let limit = match (limit, self.machine.options.max_memory) {
            (Limit::FreeMemory, Some(bytes)) => Limit::Memory(bytes),
            (limit, _) => limit,
        };
        let origin = self.origin();
        let message = match self.frame.owner {
            Owner::Rule(_) => format!("{limit}, in rule `{}`", origin.path),
            Owner::Procedure(_) if origin.name.is_empty() => limit.to_string(),
            Owner::Procedure(_) => format!("{limit}, in procedure `{}`", origin.path),
        };
        let name = Span::new(origin.span.start, origin.span.start + origin.name.len());
        let place = Some(Diagnostic::error(&origin.source, name, message));
        Error::Limit { limit, place }
    }
}
