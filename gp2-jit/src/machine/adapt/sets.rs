//! Gives all the rules of a large set their views at once.
//!
//! Left to itself, each rule would waste a few passes over the graph and then make two more, to count
//! it and to fill a list. The rules of a set are called alike, so when a few have proved wasteful the
//! rest follow, on one count and one pass.

use std::rc::Rc;
use std::thread;

use gp2_plan::{LARGE_SET, OpId, RulePlan};
use gp2_syntax::RuleId;

use super::Effort;
use super::controller::Stage;
use crate::Error;
use crate::abi::Flavour;
use crate::machine::interpreter::Interpreter;
use crate::machine::{Context, Stopped};
use crate::native::Unit;

impl Interpreter<'_, '_> {
    /// Is called when the rule of `apply` has changed its search.
    #[cold]
    pub(super) fn adapt_set_of(&mut self, apply: OpId) -> Result<(), Stopped> {
        let members = self.flow.call_at(apply).map_or(&[][..], |it| &it.rules);
        let mut set = Vec::from_iter(members.iter().map(|it| it.0));
        let has_views = |rule: &mut RuleId| {
            let adaptation = &self.rules.frame(*rule, &self.run).adaptation;
            adaptation.controller.stage().has_views()
        };
        if set.len() < LARGE_SET || set.extract_if(.., has_views).count() < 2 {
            return Ok(());
        }
        let mut plans = Vec::new();
        for rule in set {
            plans.extend(self.serve_rule(rule, |it| it.follow_its_set())?);
        }
        self.serve(|it| it.fill_lists())?;
        let plans = Vec::from_iter(plans.iter().map(|(rule, plan)| (*rule, &**plan)));
        let has_second_thread = self.options.limits.rivals == 0;
        for batch in plans.chunks(LARGE_SET).filter(|_| has_second_thread) {
            compile_on_two_threads(self.unit, self.run.machine().flavour, batch);
            self.serve(|it| it.check_limits())?;
        }
        Ok(())
    }
}

impl Context<'_, '_> {
    /// Gives a rule views, unless it starts from a root or has been judged by itself.
    fn follow_its_set(&mut self) -> Result<Option<(RuleId, Rc<RulePlan>)>, Error> {
        self.check_limits()?;
        let (rule, controller) = (self.machine.normal(self.frame.rule()), self.controller());
        let is_rooted = rule.nodes.keys().any(|node| rule.state(node).is_root());
        if is_rooted || !controller.is_first_trial() || controller.stage().has_views() {
            return Ok(None);
        }
        let (statistics, now) = (self.statistics(Effort::Sample), self.usage());
        let plan = Rc::new(self.plan_for(Stage::Indexed, &statistics)?);
        self.end_trial(now).distrust_plain();
        self.controller().enter(Stage::Indexed, now);
        self.fit_unfilled(plan.clone())?;
        Ok(Some((self.frame.rule(), plan)))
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
