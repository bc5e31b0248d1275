//! Gives all the rules of a large set their views at once.
//!
//! Left to itself, each rule would waste a few passes over the graph and then make two more, to count
//! it and to fill a list. The rules of a set are called alike, so when a few have proved wasteful the
//! rest follow, on one count and one pass.

use std::rc::Rc;
use std::thread;

use gp2_plan::{LARGE_SET, OpId, RulePlan};
use gp2_syntax::RuleId;

use super::controller::Stage;
use super::{Effort, statistics_of};
use crate::Error;
use crate::abi::Flavour;
use crate::machine::interpreter::Interpreter;
use crate::machine::{Context, Stopped};
use crate::native::Unit;

impl Interpreter<'_, '_> {
    /// Is called when the rule of `apply` has changed its search.
    #[cold]
    pub(crate) fn adapt_set_of(&mut self, apply: OpId) -> Result<(), Stopped> {
        let members = self
            .flow
            .call_at(apply)
            .into_iter()
            .flat_map(|it| &it.rules);
        let mut set = Vec::from_iter(members.map(|it| it.0));
        let has_views = |rule: &mut RuleId| {
            self.rules
                .frame(*rule, &self.run)
                .adaptation
                .controller
                .stage()
                .has_views()
        };
        if set.len() < LARGE_SET || set.extract_if(.., has_views).count() < 2 {
            return Ok(());
        }
        let mut plans = Vec::new();
        for rule in set {
            let frame = self.rules.frame(rule, &self.run);
            plans.extend(
                self.run
                    .serve(frame, |it| it.follow_its_set())?
                    .map(|plan| (rule, plan)),
            );
        }
        self.run.serve(&mut self.control, |context| {
            context.fill_lists()?;
            let plans = Vec::from_iter(plans.iter().map(|(rule, plan)| (*rule, &**plan)));
            for batch in plans
                .chunks(LARGE_SET)
                .filter(|_| self.options.limits.rivals == 0)
            {
                compile_on_two_threads(self.unit, context.machine.flavour, batch);
                context.check_limits()?;
            }
            Ok(())
        })
    }
}

impl Context<'_, '_> {
    /// Gives a rule views, unless it starts from a root or has been judged by itself.
    fn follow_its_set(&mut self) -> Result<Option<Rc<RulePlan>>, Error> {
        self.check_limits()?;
        let rule = self
            .machine
            .unit
            .normal(self.frame.rule(), self.machine.flavour.root_reflecting);
        let controller = &self.frame.adaptation.controller;
        let is_rooted = rule.nodes.keys().any(|node| rule.state(node).is_root());
        if is_rooted || !controller.is_first_trial() || controller.stage().has_views() {
            return Ok(None);
        }
        let mut statistics = statistics_of(self.graph, rule, Effort::Sample);
        statistics.has_hubs = self.machine.has_hubs;
        let plan = Rc::new(self.plan_for(
            Stage::Indexed,
            &self.machine.options.audit.distort(statistics),
        )?);
        let now = self.usage();
        self.give_up_plain(now);
        self.frame.adaptation.controller.enter(Stage::Indexed, now);
        self.fit_unfilled(plan.clone())?;
        Ok(Some(plan))
    }
}

/// An error is met again when the rule is linked.
fn compile_on_two_threads(unit: &Unit, flavour: Flavour, plans: &[(RuleId, &RulePlan)]) {
    let compile = |plans: &[(RuleId, &RulePlan)]| {
        (plans.iter()).for_each(|&(rule, plan)| drop(unit.fitted(rule, flavour, plan, None)));
    };
    let (own, others) = plans.split_at(plans.len() / 2);
    thread::scope(|scope| {
        // Without a thread, that half is compiled when it is called.
        let _ = thread::Builder::new().spawn_scoped(scope, || compile(others));
        compile(own);
    });
}
