//! Conditions, as code that goes on if they hold and jumps away if not.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::{Marks, Supply, Way};
use gp2_rt::Word;
use gp2_rt::layout::slot;
use gp2_syntax::{Condition, Expression, Inequality, LeftNode, RuleLabel};

use super::emitter::RuleEmitter;
use super::exact::Arithmetic;
use super::loops::{Candidate, Polling};
use crate::abi::services;

/// The list and mark that an `edge()` asks for, if any.
type Wanted = Option<(Value, Marks)>;

impl RuleEmitter<'_, '_> {
    pub(super) fn require(&mut self, condition: &Condition, otherwise: Block) {
        let holds = match condition {
            Condition::HasType(variable, ty) => {
                let value = self.variable(*variable);
                self.code.has_type(value, *ty)
            }
            Condition::Equal(left, right) => return self.require_equal(left, right, otherwise),
            Condition::Compare(inequality, left, right) => {
                let [a, b] = self.comparable([left, right]);
                self.code.ins().icmp(relation(*inequality), a, b)
            }
            Condition::Edge(source, target, label) => {
                return self.require_edge(*source, *target, label.as_ref(), otherwise);
            }
            Condition::Path(source, target) => {
                let ends = [source, target].map(|&end| self.node(end));
                self.code.request(services::HAS_PATH, ends)
            }
            Condition::Not(inner) => {
                let is_false = self.code.block();
                self.require(inner, is_false);
                self.code.jump(otherwise, &[]);
                return self.code.start(is_false);
            }
            Condition::And(parts) => {
                return parts.iter().for_each(|part| self.require(part, otherwise));
            }
            Condition::Or(parts) => return self.require_any(parts, otherwise),
        };
        self.code.require(holds, otherwise);
    }

    /// Goes on if the rule's verdict is true, and raises its error if it is undefined.
    pub(super) fn require_verdict(&mut self, otherwise: Block) {
        if let Some(verdict) = &self.rule.verdict {
            let fault = self.require_unless_undefined(verdict, true, otherwise);
            self.raise_at_match(fault);
        }
    }

    /// Goes on with zero if a condition has this truth, and with a fault if it is undefined.
    fn require_unless_undefined(
        &mut self,
        condition: &Condition,
        truth: bool,
        otherwise: Block,
    ) -> Value {
        let ((done, [result]), mut fault) = (self.code.block_with(), self.code.constant(0_u64));
        match condition {
            Condition::Not(inner) => {
                fault = self.require_unless_undefined(inner, !truth, otherwise)
            }
            Condition::And(parts) | Condition::Or(parts)
                if matches!(condition, Condition::And(_)) == truth =>
            {
                for part in parts {
                    let own = self.require_unless_undefined(part, truth, otherwise);
                    fault = self.code.ins().select(fault, fault, own);
                }
            }
            Condition::And(parts) | Condition::Or(parts) => {
                for part in parts {
                    let (refuted, (next, [so_far])) = (self.code.block(), self.code.block_with());
                    let own = self.require_unless_undefined(part, truth, refuted);
                    let first = self.code.ins().select(fault, fault, own);
                    self.code.branch(own, (next, &[first]), (done, &[own]));
                    self.code.start(refuted);
                    self.code.enter(next, &[fault]);
                    fault = so_far;
                }
                self.code.require(fault, otherwise);
            }
            _ => {
                let test = if truth {
                    condition.clone()
                } else {
                    Condition::Not(condition.clone().into())
                };
                self.calculating(Arithmetic::Partial(done), |this| {
                    this.require(&test, otherwise)
                });
            }
        }
        self.code.enter(done, &[fault]);
        result
    }

    fn require_any(&mut self, parts: &[Condition], otherwise: Block) {
        let holds = self.code.block();
        for part in parts {
            let next = self.code.block();
            self.require(part, next);
            self.code.jump(holds, &[]);
            self.code.start(next);
        }
        self.code.jump(otherwise, &[]);
        self.code.start(holds);
    }

    /// `edge(source, target)`: walks the cheaper of the two lists, or asks a table if both are long.
    ///
    /// The loop does not poll, as `wanted` may be a label that only a register holds.
    fn require_edge(
        &mut self,
        source: LeftNode,
        target: LeftNode,
        label: Option<&RuleLabel<Expression>>,
        otherwise: Block,
    ) {
        // The label may be undefined, whether there is an edge or not.
        let wanted = label.map(|label| (self.list(&label.list), label.mark.into()));
        let (edges, length) = self.cheaper_list(
            [source, target],
            Way::Out,
            wanted.map_or(Marks::ALL, |it| it.1),
        );
        let (ends, found) = (
            [source, target].map(|end| self.node(end)),
            self.code.block(),
        );
        if let Some((table, edges)) = self
            .plan
            .search
            .tables
            .iter()
            .find(|(_, it)| it.label.as_ref() == label)
        {
            let sparse = self.code.block();
            self.require_hub(length, sparse);
            if edges.is_fixed() {
                self.code.probe_edge_table(table, ends, [found, otherwise]);
            }
            self.filter_pair(ends, otherwise);
            let table = self.code.constant(table.as_u32());
            let list = wanted.map_or_else(
                || self.code.constant(gp2_rt::StoredLabel::EMPTY),
                |(list, _)| list,
            );
            let exists = self
                .code
                .request(services::HAS_EDGE, [table, ends[0], ends[1], list]);
            self.code.branch(exists, (found, &[]), (otherwise, &[]));
            self.code.start(sparse);
        }
        self.filter_pair(ends, otherwise);
        let edges = self.code.edge_loop(edges);
        let Candidate { item: edge, retry } =
            self.code
                .each_edge(edges, Polling::Never, otherwise, |_| {});
        self.count_candidate(Supply::EdgeTest, source.into());
        self.require_edge_like(edge, ends, wanted, retry);
        self.code.enter(found, &[]);
    }

    fn filter_pair(&mut self, ends: [Value; 2], otherwise: Block) {
        if self.plan.search.filters_pairs {
            self.code.require_maybe_joined(ends, otherwise);
        }
    }

    fn require_edge_like(&mut self, edge: Value, ends: [Value; 2], wanted: Wanted, retry: Block) {
        let found = self.code.ends(edge);
        let differences = [0, 1].map(|end| self.code.ins().bxor(found[end], ends[end]));
        let is_other = self.code.ins().bor(differences[0], differences[1]);
        self.code.jump_if(is_other, retry, &[]);
        if let Some((list, mark)) = wanted {
            let word = self.code.get(edge, slot::WORD);
            let label = self.code.masked(word, Word::LABEL);
            self.code.require_same_label(label, list, retry);
            self.require_mark(word, mark, (0, 0), retry);
        }
    }
}

fn relation(inequality: Inequality) -> IntCC {
    match inequality {
        Inequality::Less => IntCC::SignedLessThan,
        Inequality::LessOrEqual => IntCC::SignedLessThanOrEqual,
        Inequality::Greater => IntCC::SignedGreaterThan,
        Inequality::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
    }
}
