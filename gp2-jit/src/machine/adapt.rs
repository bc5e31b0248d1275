//! Decides when a rule is to search in another way.
//!
//! A search that tries a few candidates for each call, or scans the graph once or twice, is as
//! good as any, and following changes would only slow the rest of the program. A *trial* of a
//! search ends when it has cost more than that. The rule then tries the next remedy: grouping the
//! edges of hubs, an indexed search, an incremental one. When it has tried them all, it takes the
//! one that cost least for each call, which may be the plain one.
//!
//! What a search cost is forgotten once the rule has spent many times as much in other ways, and
//! each later trial is longer. So a rule cannot flap, and cannot be stuck with a bad choice.

use std::rc::Rc;

use gp2_plan::{RulePlan, Statistics, Step, Strategy};

use super::history::{History, MEMORY, Stage, TELLING_CALLS};
use super::{Context, Owner, statistics_of};
use crate::Error;

/// A node with more edges than this has them grouped.
const GROUPED_DEGREE: usize = 32;
/// An order can spare only calls that succeed, so it is not sought for a rule with more than this.
const CALLS_PER_APPLICATION: u64 = 16;

/// A remedy.
pub(super) enum Change {
    Group,
    Fit(Rc<RulePlan>),
    Unfit,
}

impl Context<'_, '_> {
    pub(super) fn may_adapt(&self) -> bool {
        self.machine.options.incremental
            && matches!(self.frame.owner, Owner::Rule(_))
            && self.frame.listing.is_none()
            && self.frame.task.is_none()
    }

    /// Ends the trial if it is spent, and returns what is then to change.
    pub(super) fn review(&mut self) -> Result<Option<Change>, Error> {
        if !self.may_adapt() {
            return Ok(None);
        }
        let now = [self.frame.steps(), self.frame.calls];
        let (items, history) = (self.graph.store.item_count(), &mut self.frame.history);
        let is_stressed = |_: &u64| history.stage < Stage::Incremental && history.patience == 0;
        let stress_after = self.machine.options.audit.stress_after.filter(is_stressed);
        let (cost, calls) = history.spent(now);
        let ordinary = || (history.allowance(items, calls)).saturating_add(history.credit(calls));
        if cost <= stress_after.unwrap_or_else(ordinary) {
            history.limit_savings(now, items);
            return match self.seek_an_order()? {
                None => self.seek_an_edge_scan(),
                change => Ok(change),
            };
        }
        if history.scans_edges {
            return Ok(Some(self.give_up_edge_scan()));
        }
        history.end_trial(now, items);
        let plan = self.plan()?;
        self.choose(&plan, calls >= TELLING_CALLS)
    }

    /// The calls of a rule may be cheap and yet a waste, if a better order would spare them.
    fn seek_an_order(&mut self) -> Result<Option<Change>, Error> {
        let (steps, calls, history) = (self.frame.steps(), self.frame.calls, &self.frame.history);
        let allowance = history.allowance(self.graph.store.item_count(), calls);
        if history.stage != Stage::Plain
            || history.scans_edges
            || steps <= allowance.max(history.order_due)
            || self.frame.applications < calls / CALLS_PER_APPLICATION
            || !self.plan()?.depends_on_order
        {
            return Ok(None);
        }
        self.frame.history.order_due = MEMORY * steps;
        let ordered = Some(self.plan_for(Stage::Indexed, &self.statistics())?)
            .filter(|it| it.search.is_ordered());
        if ordered.is_some() {
            self.frame.history.start_trial([steps, calls]);
            self.frame.history.stage = Stage::Indexed;
        }
        Ok(ordered.map(|plan| Change::Fit(Rc::new(plan))))
    }

    fn choose(&mut self, plan: &RulePlan, is_telling: bool) -> Result<Option<Change>, Error> {
        let History {
            stage,
            total,
            findings,
            ..
        } = self.frame.history;
        let is_known =
            |stage: Stage| findings[stage as usize].is_some_and(|it| it.lasts_until > total);
        let later = [Stage::Indexed, Stage::Incremental]
            .into_iter()
            .filter(|&next| next > stage);
        let untried: Vec<_> = later.filter(|&next| !is_known(next)).collect();
        let best = if is_telling || stage == Stage::Plain {
            self.frame
                .history
                .cheapest(plan.search.is_ordered(), self.graph.store.item_count())
        } else {
            stage
        };
        if untried.is_empty() && [stage, best] == [Stage::Plain; 2] {
            return Ok(None);
        }
        let statistics = self.statistics();
        if self.would_grouping_help(plan, &statistics) {
            self.frame.history.patience += u32::from(self.machine.flavour.grouped);
            return Ok(Some(Change::Group));
        }
        for next in untried {
            self.frame.history.patience += u32::from(findings[next as usize].is_some());
            if let Some(change) = self.change_to(next, plan, &statistics)? {
                return Ok(Some(change));
            }
            self.frame.history.findings[next as usize] = findings[stage as usize];
        }
        match best {
            Stage::Plain if stage == Stage::Plain => Ok(None),
            Stage::Plain => {
                self.frame.history.stage = Stage::Plain;
                Ok(Some(Change::Unfit))
            }
            // Even if that is the present stage, the host may by now call for another plan.
            best => {
                self.frame.history.patience += 1;
                self.change_to(best, plan, &statistics)
            }
        }
    }

    /// The change to the plan of a stage, unless that is the present plan.
    fn change_to(
        &mut self,
        stage: Stage,
        present: &RulePlan,
        statistics: &Statistics,
    ) -> Result<Option<Change>, Error> {
        let plan = self.plan_for(stage, statistics)?;
        let is_new = plan.search != present.search;
        if is_new || self.frame.aids.is_some() {
            self.frame.history.stage = stage;
        }
        Ok(is_new.then(|| Change::Fit(Rc::new(plan))))
    }

    pub(super) fn plan_for(
        &self,
        stage: Stage,
        statistics: &Statistics,
    ) -> Result<RulePlan, Error> {
        let strategy = match stage {
            Stage::Plain => Strategy::Plain,
            Stage::Indexed => Strategy::Indexed(statistics),
            Stage::Incremental => Strategy::Incremental(statistics),
        };
        self.machine
            .unit
            .plan(self.frame.rule(), self.machine.flavour, strategy)
    }

    pub(super) fn statistics(&self) -> Statistics {
        self.machine
            .options
            .audit
            .distort(statistics_of(self.graph))
    }

    /// Whether a walk wants a mark that a good share of the edges lack, and some hub is not grouped.
    fn would_grouping_help(&self, plan: &RulePlan, statistics: &Statistics) -> bool {
        let rule = &self.machine.unit.program.rules[self.frame.rule()];
        let passes_over_many = |step: &Step| match step {
            Step::Walk(walk) if !plan.rewrite.deleted_nodes.contains(&walk.from) => walk
                .edge
                .is_some_and(|edge| statistics.edge_share(rule.left_edges[edge].label.mark) < 0.75),
            _ => false,
        };
        plan.search.steps().into_iter().any(passes_over_many)
            && self
                .graph
                .store
                .ungrouped_hubs(self.grouped_degree())
                .next()
                .is_some()
    }

    pub(super) fn grouped_degree(&self) -> usize {
        if self.machine.flavour.eager {
            1
        } else {
            GROUPED_DEGREE
        }
    }

    /// Returns whether these are the first groups, which no code so far knows how to keep.
    pub(super) fn group_hubs(&mut self) -> Result<bool, Error> {
        self.graph.group_hubs(self.grouped_degree())?;
        Ok(!std::mem::replace(&mut self.machine.flavour.grouped, true))
    }
}
