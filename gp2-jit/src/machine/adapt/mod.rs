//! Changes how a rule searches, while the run goes on.
//!
//! At each poll the [`controller`] says whether the present search has wasted too much. The rule
//! then has the graph gathered ([`placement`]) or the edges of hubs grouped, or is planned again for
//! the stage that promises most, from a [`census`] of the graph and with its own [`views`].
//!
//! A count cannot show that cheap calls were needless, or that steps waited for memory. So each time
//! that a plain search has cost a few times more, the planner is also asked for a proposal.

mod census;
mod controller;
mod placement;
mod sets;
mod tidy;
mod views;

use std::rc::Rc;

use gp2_plan::{RulePlan, Statistics, Step, Strategy};

pub(crate) use self::census::{Effort, statistics_of};
pub(super) use self::controller::{COMPILING, CREDIT, Terms, Trial, Usage};
use self::controller::{Controller, RESERVE, Stage};
pub(super) use self::placement::Placement;
pub(super) use self::views::Views;
use super::{Context, Owner};
use crate::Error;

/// An order can spare only calls that succeed, so it is not sought for a rule with more than this.
const CALLS_PER_APPLICATION: u64 = 16;

/// How a rule searches, and when that is next to be looked at.
#[derive(Default)]
pub(super) struct Adaptation<'a> {
    /// A plain plan is made only when something needs it.
    pub(super) plan: Option<Rc<RulePlan>>,
    /// Present while that plan is one that is fitted to the host.
    pub(super) views: Option<Views<'a>>,
    controller: Controller,
    /// The upkeep of the views that it no longer has.
    past_upkeep: u64,
    /// The steps that the functions of its indexes have taken.
    pub(super) filing_steps: u64,
    /// What it has cost to fill indexes, which their price has paid for.
    prepaid: u64,
    /// The cost at which the planner was last asked for a proposal.
    proposed_at: u64,
    /// Its steps as of its last review.
    reviewed_steps: u64,
    /// The count of steps from which tidying is due.
    tidy_at: u64,
    /// Whether the rule has been called anywhere but under a `!` of its own.
    pub(super) is_called_singly: bool,
}

/// What is to be done about a wasteful search.
pub(super) enum Remedy {
    Gather,
    Group,
    Fit(Rc<RulePlan>),
    Unfit,
}

impl Context<'_, '_> {
    fn may_adapt(&self) -> bool {
        self.machine.options.incremental
            && matches!(self.frame.owner, Owner::Rule(_))
            && self.frame.job.task.is_none()
    }

    /// The work that the rule's views have done beside its own steps.
    pub(super) fn upkeep(&mut self) -> u64 {
        let Adaptation {
            views, past_upkeep, ..
        } = &self.frame.adaptation;
        let present = views
            .as_ref()
            .map(|it| self.graph.listeners.follower(it.follower).upkeep());
        past_upkeep + present.unwrap_or(0)
    }

    fn usage(&mut self) -> Usage {
        let (upkeep, adaptation) = (self.upkeep(), &self.frame.adaptation);
        Usage {
            cost: self.frame.steps() + upkeep - adaptation.prepaid,
            upkeep: (adaptation.filing_steps + upkeep).saturating_sub(adaptation.prepaid),
            calls: self.frame.header.calls,
        }
    }

    /// Says that an index is about to take in candidates for the first time.
    pub(super) fn start_filling(&mut self) {
        let cost = self.usage().cost;
        self.frame.views().filling_since = Some(cost);
    }

    #[cold]
    pub(super) fn end_filling(&mut self) {
        let since = self.frame.views().filling_since.take();
        self.frame.adaptation.prepaid += since.map_or(0, |since| self.usage().cost - since);
    }

    /// What is to change, if anything.
    pub(super) fn review(&mut self) -> Result<Option<Remedy>, Error> {
        if !self.may_adapt()
            || (self.frame.adaptation.views.as_ref()).is_some_and(|it| it.filling_since.is_some())
        {
            return Ok(None);
        }
        let (now, audit) = (self.usage(), &self.machine.options.audit);
        if let Some(most) = audit.fixed_search {
            return if now.cost > most {
                Err(Error::Cancelled)
            } else {
                Ok(None)
            };
        }
        let compiling = audit.price_of_compiling.unwrap_or(COMPILING);
        let price = compiling + self.price_of_a_pass(now.calls);
        let controller = &mut self.frame.adaptation.controller;
        let terms = match audit.stress_after {
            Some(price)
                if controller.is_first_trial() && controller.stage() < Stage::Incremental =>
            {
                Terms { price, credit: 0 }
            }
            _ => controller.terms(price),
        };
        let is_over = controller.is_over(now, terms);
        if self.is_gathering_due(is_over) {
            return Ok(Some(Remedy::Gather));
        }
        if is_over {
            return self.replace_search(now);
        }
        let Adaptation {
            controller,
            proposed_at,
            ..
        } = &mut self.frame.adaptation;
        let is_due =
            now.cost > 4 * *proposed_at + compiling || (*proposed_at..now.cost).contains(&price);
        if !is_due || controller.stage().has_views() {
            return Ok(None);
        }
        *proposed_at = now.cost;
        self.proposal(now, now.cost > price)
    }

    /// A search may make one pass over the graph before it is judged. One that starts afresh again
    /// and again gets less, as its steps are dearer than those that would fill a list.
    fn price_of_a_pass(&self, calls: u64) -> u64 {
        let (adaptation, items) = (&self.frame.adaptation, self.graph.store.item_count() as u64);
        let starts_afresh = adaptation.views.is_none() && adaptation.is_called_singly;
        if starts_afresh && calls >= RESERVE {
            items / 4
        } else {
            items
        }
    }

    fn replace_search(&mut self, now: Usage) -> Result<Option<Remedy>, Error> {
        let (present, items) = (self.plan()?, self.graph.store.item_count() as u64);
        let Adaptation {
            controller, views, ..
        } = &mut self.frame.adaptation;
        let is_scanning = views
            .as_ref()
            .is_some_and(|it| self.graph.listeners.follower(it.follower).is_scanning());
        let stage = controller.stage();
        match is_scanning {
            true => controller.record_scan(now, items),
            false => controller.record(now, items),
        }
        controller.enter(stage, now);
        if present.search.is_ordered() && present.depends_on_order {
            controller.distrust_plain();
        }
        if [stage, controller.cheapest(now, items)] == [Stage::Plain; 2] {
            return Ok(None);
        }
        let statistics = self.statistics(&present, Effort::Count);
        if self.would_grouping_help(&present, &statistics) {
            if !self.machine.flavour.grouped {
                self.frame.adaptation.controller.pardon();
            }
            return Ok(Some(Remedy::Group));
        }
        // Another stage is no remedy if it would have the same plan, and nor is a slightly other plan.
        let renewed = self.plan_for(stage, &statistics)?;
        if stage.has_views() && present.is_outdone_by(&renewed, &statistics, is_scanning) {
            return Ok(Some(self.change_to(stage, renewed, now)));
        }
        loop {
            let next = self.frame.adaptation.controller.cheapest(now, items);
            if next == stage {
                return Ok(None);
            }
            let plan = self.plan_for(next, &statistics)?;
            if plan.search != renewed.search {
                return Ok(Some(self.change_to(next, plan, now)));
            }
            self.frame.adaptation.controller.equate(next);
        }
    }

    /// A search that takes matches in a better order, or else a far cheaper scan of the edges.
    fn proposal(&mut self, now: Usage, may_build: bool) -> Result<Option<Remedy>, Error> {
        let present = self.plan()?;
        if present.depends_on_order
            && may_build
            && self.frame.header.applications >= now.calls / CALLS_PER_APPLICATION
        {
            let statistics = self.statistics(&present, Effort::Count);
            let plan = self.plan_for(Stage::Indexed, &statistics)?;
            if plan.search.is_ordered() {
                if self.is_gathering_due(true) {
                    // The proposal is made again when the items have moved.
                    self.frame.adaptation.proposed_at = 0;
                    return Ok(Some(Remedy::Gather));
                }
                self.give_up_plain(now);
                return Ok(Some(self.change_to(Stage::Indexed, plan, now)));
            }
        }
        if present.rule.edges.len() != 1 || self.frame.adaptation.is_called_singly {
            return Ok(None);
        }
        let statistics = self.statistics(&present, Effort::Sample);
        let plan = self.plan_for(Stage::EdgeScan, &statistics)?;
        if !plan.search.scans_edges() || !present.is_outdone_by(&plan, &statistics, true) {
            return Ok(None);
        }
        (self.frame.adaptation.controller).record(now, self.graph.store.item_count() as u64);
        Ok(Some(self.change_to(Stage::EdgeScan, plan, now)))
    }

    /// Ends the trial of a plain search for a reason that its cost does not show.
    fn give_up_plain(&mut self, now: Usage) {
        let controller = &mut self.frame.adaptation.controller;
        controller.record(now, self.graph.store.item_count() as u64);
        controller.distrust_plain();
    }

    fn change_to(&mut self, stage: Stage, plan: RulePlan, now: Usage) -> Remedy {
        self.frame.adaptation.controller.enter(stage, now);
        match stage {
            Stage::Plain => Remedy::Unfit,
            _ => Remedy::Fit(Rc::new(plan)),
        }
    }

    /// In a run that checks itself, a rule may have a fitted plan from its first call.
    pub(super) fn start_eagerly(&mut self) -> Result<(), Error> {
        let stage = match self.machine.options.audit {
            audit if audit.eager && audit.stress_after.is_none() && audit.indexed => Stage::Indexed,
            audit if audit.eager && audit.stress_after.is_none() => Stage::Incremental,
            audit if audit.fixed_search.is_some() => Stage::Incremental,
            audit if audit.edge_scans => Stage::EdgeScan,
            _ => return Ok(()),
        };
        if self.frame.adaptation.controller.stage() != Stage::Plain
            || self.frame.header.calls > 0
            || !self.may_adapt()
        {
            return Ok(());
        }
        let plain = self
            .machine
            .unit
            .plain_plan(self.frame.rule(), self.machine.flavour)?;
        let statistics = self.statistics(&plain, Effort::Count);
        let plan = self.plan_for(stage, &statistics)?;
        self.frame
            .adaptation
            .controller
            .enter(stage, Usage::default());
        self.fit(Rc::new(plan))
    }

    fn plan_for(&self, stage: Stage, statistics: &Statistics) -> Result<RulePlan, Error> {
        let strategy = match stage {
            Stage::Plain => Strategy::Plain,
            Stage::EdgeScan => Strategy::EdgeScan(statistics),
            Stage::Indexed => Strategy::Indexed(statistics, self.machine.writers()),
            Stage::Incremental => Strategy::Incremental(statistics, self.machine.writers()),
        };
        (self.machine.unit).plan(self.frame.rule(), self.machine.flavour, strategy)
    }

    fn statistics(&mut self, plan: &RulePlan, effort: Effort) -> Statistics {
        let statistics = statistics_of(self.graph, &plan.rule, effort);
        if effort == Effort::Count {
            self.machine.has_hubs = statistics.has_hubs;
        }
        self.machine.options.audit.distort(statistics)
    }

    /// Whether a walk wants a mark that a good share of the edges lack, and some hub is not grouped.
    fn would_grouping_help(&self, plan: &RulePlan, statistics: &Statistics) -> bool {
        let store = &self.graph.store;
        let passes_over_many = |step: &Step| {
            matches!(step, Step::Walk(walk) if !plan.rule.nodes[walk.from].is_deleted
                && statistics.edges[walk.edge].listed < 0.75 * store.edge_count() as f64)
        };
        plan.search.steps().into_iter().any(passes_over_many)
            && store
                .ungrouped_hubs(self.machine.flavour.hub_degree())
                .next()
                .is_some()
    }

    /// Returns whether these are the first groups, which no code so far knows how to keep.
    pub(super) fn group_hubs(&mut self) -> Result<bool, Error> {
        self.graph.group_hubs(self.machine.flavour.hub_degree())?;
        Ok(!std::mem::replace(&mut self.machine.flavour.grouped, true))
    }
}
