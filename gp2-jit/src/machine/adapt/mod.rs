//! Changes how a rule searches, while the run goes on.
//!
//! At each poll the [`controller`] says whether the present search has wasted too much. The rule
//! then has the graph gathered ([`placement`]) or the edges of hubs grouped, or is planned again for
//! the stage that promises most, from a [`census`] of the graph and with its own [`views`].
//!
//! A count cannot show that cheap calls were needless, or that steps waited for memory. So each time
//! that a plain search has cost a few times more, the planner is also asked for a proposal.

mod candidates;
mod census;
mod controller;
mod placement;
mod sets;
mod tidy;
mod views;

use std::rc::Rc;

use gp2_plan::{OpId, RulePlan, Statistics, Step, Strategy};
use gp2_rt::{Handle, Listeners};

pub(crate) use self::census::{Effort, statistics_of};
pub(super) use self::controller::{COMPILING, CREDIT, Terms, Trial, Usage};
use self::controller::{Controller, RESERVE, Stage};
pub(super) use self::placement::Placement;
pub(super) use self::views::Views;
use super::interpreter::Interpreter;
use super::{Context, Frame, Owner, Stopped};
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

impl Adaptation<'_> {
    pub(super) fn fitted_plan(&self) -> Option<&Rc<RulePlan>> {
        self.views.as_ref().and(self.plan.as_ref())
    }
}

impl Frame<'_> {
    /// The work that its rule's views have done beside its own steps.
    pub(super) fn upkeep(&self, listeners: &mut Listeners) -> u64 {
        let views = self.adaptation.views.as_ref();
        self.adaptation.past_upkeep + views.map_or(0, |it| listeners.follower(it.follower).upkeep())
    }
}

impl Interpreter<'_, '_> {
    /// Carries out what the review of an operation's rule has asked for.
    pub(super) fn adapt(&mut self, apply: OpId, remedy: Remedy) -> Result<(), Stopped> {
        let (rule, _) = self.flow.member(apply);
        match remedy {
            Remedy::Gather => self.gather_items(),
            Remedy::Group => {
                if self.serve_rule(rule, |it| it.group_hubs())? {
                    self.rules.iter_mut().for_each(|frame| frame.unlink());
                }
                Ok(())
            }
            Remedy::Fit(plan) => {
                self.serve_rule(rule, |it| it.fit(plan))?;
                self.adapt_set_of(apply)
            }
            Remedy::Unfit => self.serve_rule(rule, |it| it.unfit()),
        }
    }

    /// Stops following changes for the rules that the run can never come back to.
    pub(super) fn retire_views_before(&mut self, head: OpId) -> Result<(), Stopped> {
        let reached = self.flow.rules_reached(head, &self.calls);
        let fitted = (self.rules.iter_mut()).filter(|it| it.adaptation.views.is_some());
        let mut retired = fitted.filter(|it| !reached.contains(&it.rule()));
        retired.try_for_each(|frame| self.run.serve(frame, |it| it.unfit()))
    }
}

impl Context<'_, '_> {
    fn controller(&mut self) -> &mut Controller {
        &mut self.frame.adaptation.controller
    }

    fn items(&self) -> u64 {
        self.graph.store.item_count() as u64
    }

    fn may_adapt(&self) -> bool {
        self.machine.options.incremental
            && matches!(self.frame.owner, Owner::Rule(_))
            && self.frame.job.task.is_none()
    }

    pub(super) fn upkeep(&mut self) -> u64 {
        self.frame.upkeep(&mut self.graph.listeners)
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
        let is_filling = (self.frame.adaptation.views.iter()).any(|it| it.filling_since.is_some());
        if is_filling || !self.may_adapt() {
            return Ok(None);
        }
        let (now, audit) = (self.usage(), self.machine.options.audit);
        match audit.fixed_search {
            Some(most) if now.cost > most => return Err(Error::Cancelled),
            Some(_) => return Ok(None),
            None => {}
        }
        let compiling = audit.price_of_compiling.unwrap_or(COMPILING);
        let price = compiling + self.price_of_a_pass(now.calls);
        let controller = self.controller();
        let (stage, is_first) = (controller.stage(), controller.is_first_trial());
        let terms = match audit.stress_after {
            Some(price) if is_first && stage < Stage::Incremental => Terms { price, credit: 0 },
            _ => controller.terms(price),
        };
        let is_over = controller.is_over(now, terms);
        if self.is_gathering_due(is_over) {
            return Ok(Some(Remedy::Gather));
        }
        if is_over {
            return self.replace_search(now);
        }
        let proposed_at = &mut self.frame.adaptation.proposed_at;
        let is_due =
            now.cost > 4 * *proposed_at + compiling || (*proposed_at..now.cost).contains(&price);
        if !is_due || stage.has_views() {
            return Ok(None);
        }
        *proposed_at = now.cost;
        self.proposal(now, now.cost > price)
    }

    /// A search may make one pass over the graph before it is judged. One that starts afresh again
    /// and again gets less, as its steps are dearer than those that would fill a list.
    fn price_of_a_pass(&self, calls: u64) -> u64 {
        let adaptation = &self.frame.adaptation;
        match adaptation.views.is_none() && adaptation.is_called_singly && calls >= RESERVE {
            true => self.items() / 4,
            false => self.items(),
        }
    }

    fn replace_search(&mut self, now: Usage) -> Result<Option<Remedy>, Error> {
        let (present, items) = (self.plan()?, self.items());
        let mut views = self.frame.adaptation.views.iter();
        let is_scanning = views.any(|it| self.graph.listeners.follower(it.follower).is_scanning());
        let controller = self.controller();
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
        let statistics = self.statistics(Effort::Count);
        if self.would_grouping_help(&present, &statistics) {
            if !self.machine.flavour.grouped {
                self.controller().pardon();
            }
            return Ok(Some(Remedy::Group));
        }
        // Another stage is no remedy if it would have the same plan, and nor is a slightly other plan.
        let renewed = self.plan_for(stage, &statistics)?;
        if stage.has_views() && present.is_outdone_by(&renewed, &statistics, is_scanning) {
            return Ok(Some(self.change_to(stage, renewed, now)));
        }
        loop {
            let next = self.controller().cheapest(now, items);
            if next == stage {
                return Ok(None);
            }
            let plan = self.plan_for(next, &statistics)?;
            if plan.search != renewed.search {
                return Ok(Some(self.change_to(next, plan, now)));
            }
            self.controller().equate(next);
        }
    }

    /// A search that takes matches in a better order, or else a far cheaper scan of the edges.
    fn proposal(&mut self, now: Usage, may_build: bool) -> Result<Option<Remedy>, Error> {
        let present = self.plan()?;
        if present.depends_on_order
            && may_build
            && self.frame.header.applications >= now.calls / CALLS_PER_APPLICATION
        {
            let statistics = self.statistics(Effort::Count);
            let plan = self.plan_for(Stage::Indexed, &statistics)?;
            if plan.search.is_ordered() {
                if self.is_gathering_due(true) {
                    // The proposal is made again when the items have moved.
                    self.frame.adaptation.proposed_at = 0;
                    return Ok(Some(Remedy::Gather));
                }
                self.end_trial(now).distrust_plain();
                return Ok(Some(self.change_to(Stage::Indexed, plan, now)));
            }
        }
        if present.rule.edges.len() != 1 || self.frame.adaptation.is_called_singly {
            return Ok(None);
        }
        let statistics = self.statistics(Effort::Sample);
        let plan = self.plan_for(Stage::EdgeScan, &statistics)?;
        if !plan.search.scans_edges() || !present.is_outdone_by(&plan, &statistics, true) {
            return Ok(None);
        }
        self.end_trial(now);
        Ok(Some(self.change_to(Stage::EdgeScan, plan, now)))
    }

    /// Has the controller note what the present search has cost.
    fn end_trial(&mut self, now: Usage) -> &mut Controller {
        let items = self.items();
        self.controller().record(now, items);
        self.controller()
    }

    fn change_to(&mut self, stage: Stage, plan: RulePlan, now: Usage) -> Remedy {
        self.controller().enter(stage, now);
        match stage {
            Stage::Plain => Remedy::Unfit,
            _ => Remedy::Fit(Rc::new(plan)),
        }
    }

    /// In a run that checks itself, a rule may have a fitted plan from its first call.
    pub(super) fn start_eagerly(&mut self) -> Result<(), Error> {
        let audit = self.machine.options.audit;
        let is_eager = audit.eager && audit.stress_after.is_none();
        let stage = match audit {
            _ if is_eager && audit.indexed => Stage::Indexed,
            _ if is_eager || audit.fixed_search.is_some() => Stage::Incremental,
            _ if audit.edge_scans => Stage::EdgeScan,
            _ => return Ok(()),
        };
        let has_started = self.controller().stage() != Stage::Plain || self.frame.header.calls > 0;
        if has_started || !self.may_adapt() {
            return Ok(());
        }
        let statistics = self.statistics(Effort::Count);
        let plan = self.plan_for(stage, &statistics)?;
        self.controller().enter(stage, Usage::default());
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

    /// A sample could miss the hubs, so it goes by those of the last full count.
    fn statistics(&mut self, effort: Effort) -> Statistics {
        let rule = self.machine.normal(self.frame.rule());
        let mut statistics = statistics_of(self.graph, rule, effort);
        match effort {
            Effort::Count => self.machine.has_hubs = statistics.has_hubs,
            Effort::Sample => statistics.has_hubs = self.machine.has_hubs,
        }
        self.machine.options.audit.distort(statistics)
    }

    /// Whether a walk wants a mark that a good share of the edges lack, and some hub is not grouped.
    fn would_grouping_help(&self, plan: &RulePlan, statistics: &Statistics) -> bool {
        let edges = self.graph.store.edge_count() as f64;
        let passes_over_many = |step: &Step| {
            matches!(step, Step::Walk(walk) if !plan.rule.nodes[walk.from].is_deleted
                && statistics.edges[walk.edge].listed < 0.75 * edges)
        };
        plan.search.steps().into_iter().any(passes_over_many)
            && self.ungrouped_hubs().next().is_some()
    }

    pub(super) fn ungrouped_hubs(&self) -> impl Iterator<Item = Handle> {
        (self.graph.store).ungrouped_hubs(self.machine.flavour.hub_degree())
    }

    /// Returns whether these are the first groups, which no code so far knows how to keep.
    pub(super) fn group_hubs(&mut self) -> Result<bool, Error> {
        self.graph.group_hubs(self.machine.flavour.hub_degree())?;
        Ok(!std::mem::replace(&mut self.machine.flavour.grouped, true))
    }
}
