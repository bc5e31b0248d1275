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

use super::{Context, survey};
use crate::Error;

/// The candidates that a trial may cost: for each call, for each item of the graph, and in any
/// case, since compiling a rule again costs about as much as those.
const STEPS_PER_CALL: u64 = 16;
const STEPS_PER_ITEM: u64 = 1;
const FREE_STEPS: u64 = 50_000;
/// A step of a search that follows changes stands for this many, as it had to be listed too.
const UPKEEP: u64 = 2;
/// A fitted search may cost half as much for each call as the plain one did, up to this much.
const MOST_STEPS_PER_CALL: u64 = 128;
/// Until it has made this many calls, a trial may be doing what any search must do once. It says
/// too little about a call to be held against its search.
const FEW_CALLS: u64 = 3;
/// Such a trial is given this many times as long, and so is one that has indexes to fill.
const SLOW_START: u64 = 4;
/// Beside an ordered search, a plain call is reckoned at this much at least, as it may be wasted.
const UNORDERED_CALL: u64 = 512;
/// A trial is remembered until the rule has cost this many times as much, and this much at least.
const MEMORY: u64 = 16;
const LEAST_MEMORY: u64 = 4_000_000;
/// A node with more edges than this has them grouped.
const GROUPED_DEGREE: usize = 32;

/// The searches, in the order in which they are tried.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    #[default]
    Plain,
    Indexed,
    Incremental,
}

/// A remedy.
pub(super) enum Change {
    Group,
    Fit(Rc<RulePlan>),
    Unfit,
}

/// What a trial has shown.
#[derive(Clone, Copy)]
struct Finding {
    cost_per_call: u64,
    /// The rule's total cost at which this is forgotten.
    lasts_until: u64,
}

/// What a rule's searches have cost.
#[derive(Default)]
pub(super) struct History {
    pub(super) stage: Stage,
    /// The frame's steps and calls when the present trial began.
    start: [u64; 2],
    /// The cost of all earlier trials.
    total: u64,
    findings: [Option<Finding>; 3],
    /// How often the length of a trial has been doubled.
    patience: u32,
    /// The steps that the rule had taken when an ordered search was last looked for.
    order_sought_at: u64,
}

impl History {
    fn credit_per_call(&self) -> u64 {
        let plain = self.findings[Stage::Plain as usize].map_or(u64::MAX, |it| it.cost_per_call);
        match self.stage {
            Stage::Plain => STEPS_PER_CALL,
            _ => (plain / 2).clamp(STEPS_PER_CALL, MOST_STEPS_PER_CALL),
        }
    }
}

impl Context<'_, '_> {
    pub(super) fn may_adapt(&self) -> bool {
        self.machine.options.incremental
            && matches!(self.frame.owner, super::Owner::Rule(_))
            && self.frame.survey.is_none()
    }

    /// Ends the trial if it is spent, and returns what is then to change.
    pub(super) fn review(&mut self) -> Result<Option<Change>, Error> {
        let History {
            stage,
            start,
            patience,
            ..
        } = self.frame.history;
        let (steps, calls) = (
            self.frame.steps() - start[0],
            self.frame.calls.saturating_sub(start[1]),
        );
        let cost = if stage == Stage::Plain {
            steps
        } else {
            UPKEEP * steps
        };
        let restless = self
            .machine
            .options
            .audit
            .restless
            .filter(|_| stage < Stage::Incremental && patience == 0);
        let allowed = STEPS_PER_ITEM * self.graph.store.item_count() as u64 + FREE_STEPS;
        let allowed = if calls < FEW_CALLS || stage != Stage::Plain {
            SLOW_START * allowed
        } else {
            allowed
        };
        let allowed = restless.unwrap_or(allowed.saturating_mul(1 << patience.min(u32::BITS)));
        if cost <= allowed || !self.may_adapt() {
            return Ok(None);
        }
        let (plan, is_wasteful) = (
            self.plan()?,
            restless.is_some() || cost - allowed > self.frame.history.credit_per_call() * calls,
        );
        if !is_wasteful {
            return self.seek_an_order(&plan);
        }
        let history = &mut self.frame.history;
        history.total += cost;
        history.findings[stage as usize] = Some(Finding {
            cost_per_call: cost / calls.max(1),
            lasts_until: history.total + (MEMORY * cost).max(LEAST_MEMORY),
        });
        self.frame.history.start = [self.frame.steps(), self.frame.calls];
        self.choose(&plan, calls >= FEW_CALLS)
    }

    /// The calls of a rule may be cheap and yet a waste, if a better order would spare them.
    fn seek_an_order(&mut self, plan: &RulePlan) -> Result<Option<Change>, Error> {
        let (steps, history) = (self.frame.steps(), &mut self.frame.history);
        if history.stage != Stage::Plain
            || !plan.depends_on_order
            || steps < MEMORY * history.order_sought_at
        {
            return Ok(None);
        }
        history.order_sought_at = steps;
        let ordered = Some(self.plan_for(Stage::Indexed, &self.statistics())?)
            .filter(|it| it.search.is_ordered());
        if ordered.is_some() {
            (self.frame.history.stage, self.frame.history.start) =
                (Stage::Indexed, [steps, self.frame.calls]);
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
        let best = if is_telling {
            self.cheapest(plan)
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

    /// The stage that has cost least for each call. A fitted one must be clearly beaten.
    fn cheapest(&self, plan: &RulePlan) -> Stage {
        let History {
            stage, findings, ..
        } = self.frame.history;
        let cost = |other: &Stage| {
            let found = findings[*other as usize].map(|it| it.cost_per_call);
            if *other == Stage::Plain && plan.search.is_ordered() {
                return found.unwrap_or(0).max(UNORDERED_CALL);
            }
            let found = found.unwrap_or(u64::MAX);
            match *other {
                _ if *other == stage && stage != Stage::Plain => found - found / 4,
                _ => found,
            }
        };
        [stage, Stage::Plain, Stage::Indexed, Stage::Incremental]
            .into_iter()
            .min_by_key(cost)
            .unwrap_or(stage)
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
        self.machine.options.audit.distort(survey(self.graph))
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

    fn grouped_degree(&self) -> usize {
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
