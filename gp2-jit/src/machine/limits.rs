//! The poll that every loop makes now and then, and the ways in which a run is stopped.

use gp2_graph::internal::{Budget, Claim, error_at, limit_at};
use gp2_plan::Task;
use gp2_syntax::{Origin, Span};

use super::frame::Interruption;
use super::{Context, Owner, Status, Stopped};
use crate::abi::Fault;
use crate::{Error, Limit};

/// The steps between two polls of one function: some tens of microseconds.
pub(super) const FUEL: i64 = 4096;

/// What a run has used of its budget.
pub(super) struct Spending<'a> {
    pub(super) budget: &'a Budget,
    claim: Claim<'a>,
    /// The rule calls that the frames have reported.
    calls: u64,
    /// The bytes that pools of matches take.
    pub(super) pooled: usize,
}

impl<'a> Spending<'a> {
    pub(super) fn of(budget: &'a Budget) -> Self {
        Self {
            budget,
            claim: budget.claim(),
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
        let (spending, calls) = (&mut self.machine.spending, self.frame.header.calls);
        let reported = std::mem::replace(&mut self.frame.accounts.reported_calls, calls);
        if self.frame.job.task.is_none_or(Task::rewrites) {
            spending.calls += calls.saturating_sub(reported);
        }
        spending.budget.publish(spending.calls, &self.graph.store);
        spending.budget.check()?;
        self.check_memory()
    }

    pub(super) fn check_memory(&mut self) -> Result<(), Error> {
        let Spending { claim, pooled, .. } = &mut self.machine.spending;
        let most = claim.hold(self.graph.bytes() + *pooled)?;
        Ok(self.graph.limit_memory(most.saturating_sub(*pooled))?)
    }

    pub(super) fn raise(&mut self, fault: Fault) -> Result<(), Error> {
        let origin = self.origin();
        let span = fault.span(origin.span.start);
        let place = self.place_of_error();
        let message = format!("{} in rule `{}`{place}", fault.cause(), origin.path);
        Err(Error::Arithmetic {
            rule: origin.path.clone(),
            diagnostic: error_at(&origin.source, span, message),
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
        let limit = self.machine.spending.budget.own_name_for(limit);
        let origin = self.origin();
        let message = match self.frame.owner {
            Owner::Rule(_) => format!("{limit}, in rule `{}`", origin.path),
            Owner::Procedure(_) if origin.name.is_empty() => limit.to_string(),
            Owner::Procedure(_) => format!("{limit}, in procedure `{}`", origin.path),
        };
        let name = Span::new(origin.span.start, origin.span.start + origin.name.len());
        limit_at(limit, error_at(&origin.source, name, message))
    }
}
