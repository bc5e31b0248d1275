//! One call of a rule: search, rewrite, and perhaps go round again.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_codegen::isa::TargetIsa;
use gp2_plan::{Mirror, Passes, RulePlan, Step, Task, Way};

use super::Emitted;
use super::call_site::CallSite;
use super::code::{Code, Switch};
use super::emitter::{Call, RuleEmitter};
use super::loops::Nest;
use crate::abi::Flavour;
use crate::abi::{Status, frame, services};

/// Emits the function of a rule. It is applied as long as it matches if the argument is not zero.
pub(crate) fn rule(isa: &dyn TargetIsa, plan: &RulePlan, flavour: Flavour) -> Emitted {
    Code::build(isa, flavour, |code| {
        let site = CallSite {
            op: None,
            success: code.block(),
            failure: code.block(),
            repeats: Switch::When(code.argument),
            inlining: None,
        };
        let lists = code.setting(frame::LISTS);
        RuleEmitter::with(code, plan, flavour, lists, |emitter| emitter.call(site));
        for (block, status) in [
            (site.success, Status::SUCCESS),
            (site.failure, Status::NO_MATCH),
        ] {
            code.start(block);
            code.finish(status);
        }
    })
}

impl<'a> RuleEmitter<'a, '_> {
    pub(super) fn call(&mut self, site: CallSite<'a>) {
        let search = &self.plan.search;
        let has_several_ends = search.routes().count() > search.cases[0].len()
            || search.cases.len() > 1
            || search
                .steps()
                .iter()
                .any(|step| matches!(step, Step::Fork(_)));
        let resumes = search.resumes && site.repeats != Switch::Fixed(false);
        let is_rebound = (has_several_ends && !resumes) || search.mirror.is_some();
        let needs_passes = search
            .sweep
            .as_ref()
            .is_some_and(|sweep| sweep.passes != Passes::One);
        let call = Call {
            site,
            again: self.code.block(),
            pass: self.code.block(),
            needs_another_pass: (needs_passes && site.repeats != Switch::Fixed(false))
                .then(|| self.code.flag()),
            shared_rewrite: is_rebound.then(|| self.code.block()),
        };
        self.call = Some(call);
        let handles = Vec::from_iter(call.shared_rewrite.iter().flat_map(|&block| {
            Vec::from_iter(
                self.items_of_match()
                    .iter()
                    .map(|_| self.code.parameter(block)),
            )
        }));
        self.code.enter(call.again, &[]);
        self.count_call();
        if (self.flavour.task).map_or(self.rule.matches_by_chance(), Task::rewrites) {
            // To start over for want of room would give the condition a second draw.
            self.code.provide_holes(self.rule.rewrite.new_items());
        }
        if search.listens() && site.inlining.is_none() {
            self.code.catch_up();
        }
        self.tidy_before_sweep(site.repeats);
        self.code.enter(call.pass, &[]);
        call.needs_another_pass
            .inspect(|&flag| self.code.set_flag(flag, false));
        self.cases();

        self.code.start(self.no_match);
        if let Some(flag) = call.needs_another_pass {
            let needs_another_pass = self.code.flag_is_set(flag);
            self.code.jump_if(needs_another_pass, call.pass, &[]);
        }
        if self.flavour.verified && site.inlining.is_some() {
            self.code.request(services::CONFIRM, []);
        }
        self.code.jump(site.failure, &[]);

        if let Some(block) = call.shared_rewrite {
            self.code.start(block);
            self.rebind(&handles);
            self.apply(&call);
        }
    }

    fn count_call(&mut self) {
        self.code.add_to(self.code.frame, frame::CALLS, 1);
        self.code.poll();
    }

    /// Ends the innermost loop of a route, where a match is whole.
    pub(super) fn accept_match(&mut self, nest: Nest) {
        let call = self.call.expect("only a call has matches");
        let items = self.items_of_match();
        let mut handles = Vec::from_iter(items.iter().map(|&it| self.item(it).handle));
        if let Some(mirror) = &self.plan.search.mirror {
            self.turn_round(mirror, &mut handles);
        }
        if self.flavour.task == Some(Task::Show) {
            self.report_match(&handles);
        } else if self.flavour.observed {
            self.report_match_if_watched(&handles);
        }
        let outer = self.swept.map_or(0, |swept| swept.depth);
        self.code.count_steps((nest.depth - outer).max(1));
        match call.shared_rewrite {
            Some(block) => self.code.jump(block, &handles),
            None if self.flavour.task == Some(Task::Show) => self.code.jump(self.no_match, &[]),
            None => self.apply(&call),
        }
    }

    fn turn_round(&mut self, mirror: &Mirror, handles: &mut [Value]) {
        let [merged, kept] =
            [mirror.merged, mirror.kept].map(|node| self.degree(node, Way::Either));
        let is_turned = self
            .code
            .ins()
            .icmp(IntCC::UnsignedGreaterThan, merged, kept);
        for pair in &mirror.swaps {
            let [a, b] = pair.map(|item| self.rule.position(item));
            [handles[a], handles[b]] = [[b, a], [a, b]]
                .map(|[yes, no]| self.code.ins().select(is_turned, handles[yes], handles[no]));
        }
    }

    fn apply(&mut self, call: &Call<'_>) {
        let (site, outer) = (call.site, self.swept.map_or(0, |swept| swept.depth));
        let swept = self.swept.filter(|_| site.repeats != Switch::Fixed(false));
        let resumption = swept.map(|swept| (swept.cursor, self.place_to_resume(swept)));
        self.code.add_to(
            self.code.frame,
            frame::APPLICATIONS,
            self.plan.depends_on_order.into(),
        );
        self.watch_relaxation();
        let rewritten = self.rewrite(site.inlining.map(|(_, is_guarded)| is_guarded));
        if let Some((subscriptions, _)) = site.inlining {
            self.feed(subscriptions, &rewritten);
        }
        if self.flavour.observed {
            self.report_application(site.op, &rewritten);
        }
        if site.repeats != Switch::Fixed(true) {
            let repeating = self.code.block();
            if let Switch::When(repeats) = site.repeats {
                self.code.jump_if(repeats, repeating, &[]);
            }
            self.code.count_steps(outer);
            self.code.jump(site.success, &[]);
            self.code.start(repeating);
        }
        let Some((cursor, place)) = resumption else {
            return match self.plan.search.resumes && call.shared_rewrite.is_none() {
                true => self.resume_at_false_clause(call),
                false => self.code.jump(call.again, &[]),
            };
        };
        call.needs_another_pass
            .inspect(|&flag| self.ask_for_another_pass(flag, cursor, place));
        self.count_call();
        self.code.resume(cursor, place);
    }

    /// Starts the next call where the match just rewritten now fails, or else from nothing.
    fn resume_at_false_clause(&mut self, call: &Call<'_>) {
        self.count_call();
        if call.site.inlining.is_none() {
            self.code.catch_up();
        }
        for (clause, retry) in self.edge_clauses.clone() {
            self.require(clause, retry);
        }
        self.code.jump(call.pass, &[]);
    }

    fn rebind(&mut self, handles: &[Value]) {
        for (item, &handle) in self.items_of_match().into_iter().zip(handles) {
            self.bind_item(item, handle);
        }
        for &(variable, place) in &self.plan.bindings {
            self.bind_variable(variable, place);
        }
    }
}
