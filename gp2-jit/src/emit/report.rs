//! What code tells the machine beside doing its work: the steps of a run that is watched, the ends of
//! calls in a loop that is profiled, and the match at which an error arises.
//!
//! A report spends no fuel and makes no label, so code takes the same course with it as without.

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;
use gp2_plan::{OpId, Rewrite, Touched};
use gp2_rt::layout::graph;
use gp2_syntax::Expression;

use super::code::Code;
use super::emitter::RuleEmitter;
use super::feed::Rewritten;
use crate::abi::{OWN_SITE, services};

impl Code<'_> {
    /// Emits code, away from the usual path, that runs if fewer than `ahead` applications are still
    /// to pass unwatched.
    fn aside_if_watched(&mut self, ahead: i64) -> impl FnOnce(&mut Code<'_>) + use<> {
        let unwatched = self.of_graph(graph::UNWATCHED);
        let is_watched = self.compare(unwatched, IntCC::SignedLessThan, ahead);
        let (report, done) = (self.cold_block(), self.block());
        self.branch(is_watched, (report, &[]), (done, &[]));
        self.start(report);
        move |code| code.enter(done, &[])
    }

    /// Says that the run has passed an operation of the flow, if it is being watched by now.
    pub(super) fn report_passing(&mut self, op: OpId) {
        let rejoin = self.aside_if_watched(0);
        let op = self.constant(op.as_u32());
        self.request(services::PASSED, [op]);
        rejoin(self);
    }
}

impl RuleEmitter<'_, '_> {
    /// Shows the machine a match, whose `handles` are those of [`Self::items_of_match`].
    pub(super) fn report_match(&mut self, handles: &[Value]) {
        let items = self.items_of_match();
        let written = self.rule.written.items.iter().map(|item| {
            let position = items.iter().position(|it| it == item);
            handles[position.expect("a match has each item that is written")]
        });
        self.hand_over_handles(&Vec::from_iter(written));
        self.code.request(services::MATCHED, []);
    }

    /// The same, if the application that is about to follow will be reported.
    pub(super) fn report_match_if_watched(&mut self, handles: &[Value]) {
        let rejoin = self.code.aside_if_watched(1);
        self.report_match(handles);
        rejoin(self.code);
    }

    /// Counts an application by the operation `site`, and reports it with the items that it has made.
    pub(super) fn report_application(&mut self, site: Option<OpId>, rewritten: &Rewritten) {
        self.code.add_in_graph(graph::UNWATCHED, -1);
        let rejoin = self.code.aside_if_watched(0);
        let made = (rewritten.iter()).filter(|it| !matches!(it.0, Touched::Matched(_)));
        let made = Vec::from_iter(made.map(|it| it.1.handle));
        self.hand_over_handles(&made);
        let site = (self.code).constant(site.map_or(OWN_SITE, |op| op.as_u32().into()));
        let count = self.code.constant(made.len());
        self.code.request(services::APPLIED, [site, count]);
        rejoin(self.code);
    }

    /// Raises a fault at the present match unless it is zero.
    pub(super) fn raise_at_match(&mut self, fault: Value) {
        self.raising_at_match(|this| this.code.jump_if(fault, this.raise, &[fault]));
    }

    /// Emits code whose faults are those of the present match, which must be whole.
    pub(super) fn raising_at_match<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> T {
        let ((handler, [fault]), done) = (self.code.block_with(), self.code.block());
        self.code.mark_cold(handler);
        let raise = std::mem::replace(&mut self.raise, handler);
        let result = emit(self);
        self.raise = raise;
        self.code.jump(done, &[]);

        self.code.start(handler);
        let written = self.rule.written.items.iter();
        let handles = Vec::from_iter(written.map(|&item| self.item(item).handle));
        self.hand_over_handles(&handles);
        self.code.request(services::MATCHED, []);
        self.code.jump(raise, &[fault]);
        self.code.start(done);
        result
    }
}

/// Whether a label that a rewrite calculates may have no value.
pub(super) fn may_raise(rewrite: &Rewrite) -> bool {
    fn is_partial(expression: &Expression) -> bool {
        match expression {
            Expression::Arithmetic(..) | Expression::Random(..) => true,
            Expression::Bound(arguments) => arguments.iter().any(is_partial),
            _ => false,
        }
    }
    let updated = rewrite.updates.iter().filter_map(|it| it.list.as_ref());
    let nodes = rewrite.new_nodes.iter().map(|it| &it.list);
    let edges = rewrite.new_edges.iter().map(|it| &it.pattern.list);
    updated.chain(nodes).chain(edges).flatten().any(is_partial)
}
