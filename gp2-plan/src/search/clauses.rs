//! Splits a condition into clauses that can be checked before a match is whole.
//!
//! Checking early must neither raise an error that whole matches would not, nor hide one that
//! they would. So a clause is checked together with every clause before it that can raise, and
//! rejects a candidate only if that gives false without an error.

use std::collections::BTreeSet;

use gp2_syntax::{Condition, Expression, LeftNode, VariableId};

use crate::Test;

/// An early check that would repeat more than this of earlier ones is left to the strict check.
const MOST_REPEATED: usize = 64;

/// What evaluating something looks at.
#[derive(Clone, Debug, Default)]
pub(super) struct Reads {
    pub(super) variables: BTreeSet<VariableId>,
    pub(super) nodes: BTreeSet<LeftNode>,
    pub(super) out_degrees: BTreeSet<LeftNode>,
    pub(super) in_degrees: BTreeSet<LeftNode>,
    pub(super) can_raise: bool,
    /// Whether it joins lists or strings, which takes time and memory by their length.
    pub(super) joins: bool,
    /// How many operands, operators and tests it has.
    pub(super) size: usize,
}

impl Reads {
    pub(super) fn of_list(list: &[Expression]) -> Self {
        let mut reads = Self::default();
        reads.add_list(list);
        reads
    }

    pub(super) fn of_condition(condition: &Condition) -> Self {
        let mut reads = Self::default();
        reads.add_condition(condition);
        reads
    }

    fn add_list(&mut self, list: &[Expression]) {
        self.joins |= list.len() > 1;
        list.iter()
            .for_each(|expression| self.add_expression(expression));
    }

    fn add_expression(&mut self, expression: &Expression) {
        self.size += 1;
        match expression {
            Expression::Int(_) | Expression::String(_) => {}
            Expression::Variable(variable) | Expression::Length(variable) => {
                self.variables.extend([variable])
            }
            Expression::InDegree(node) => {
                self.nodes.insert(*node);
                self.in_degrees.insert(*node);
            }
            Expression::OutDegree(node) => {
                self.nodes.insert(*node);
                self.out_degrees.insert(*node);
            }
            Expression::Arithmetic(_, left, right, _) => {
                self.can_raise = true;
                self.add_expression(left);
                self.add_expression(right);
            }
            Expression::Concat(parts) => self.add_list(parts),
        }
    }

    fn add_condition(&mut self, condition: &Condition) {
        self.size += 1;
        match condition {
            Condition::HasType(variable, _) => self.variables.extend([variable]),
            Condition::Edge(source, target, label) => {
                self.nodes.extend([source, target]);
                label.iter().for_each(|label| self.add_list(&label.list));
            }
            Condition::Equal(left, right) => {
                self.add_list(left);
                self.add_list(right);
            }
            Condition::Compare(_, left, right) => {
                self.add_expression(left);
                self.add_expression(right);
            }
            Condition::Not(inner) => self.add_condition(inner),
            Condition::And(parts) | Condition::Or(parts) => {
                parts.iter().for_each(|part| self.add_condition(part))
            }
        }
    }
}

/// One operand of the condition's outermost `and`.
pub(super) struct Clause<'a> {
    pub(super) condition: &'a Condition,
    can_raise: bool,
    /// What must be bound to check it: what it reads, and what the raising clauses before it do.
    pub(super) needs: Reads,
    /// Whether no clause before it can raise, so that it may also guide the search.
    pub(super) stands_alone: bool,
}

pub(super) struct Clauses<'a> {
    whole: Option<&'a Condition>,
    clauses: Vec<Clause<'a>>,
}

impl<'a> Clauses<'a> {
    pub(super) fn of(whole: Option<&'a Condition>) -> Self {
        let operands = match whole {
            Some(Condition::And(operands)) => operands,
            _ => whole.map_or(&[][..], std::slice::from_ref),
        };
        let mut raising = Reads::default();
        let clause = |condition| {
            let (mut needs, stands_alone) = (raising.clone(), !raising.can_raise);
            needs.add_condition(condition);
            let can_raise = Reads::of_condition(condition).can_raise;
            if can_raise {
                raising = needs.clone();
            }
            Clause {
                condition,
                can_raise,
                needs,
                stands_alone,
            }
        };
        Self {
            whole,
            clauses: operands.iter().map(clause).collect(),
        }
    }

    pub(super) fn iter(&self) -> std::slice::Iter<'_, Clause<'a>> {
        self.clauses.iter()
    }

    /// The early check of these clauses, which are given in ascending order.
    pub(super) fn filter(&self, due: &[usize]) -> Option<Test> {
        let clauses = &self.clauses[..=*due.last()?];
        let repeated = clauses[..due[0]].iter().rfind(|clause| clause.can_raise);
        if repeated.is_some_and(|clause| clause.needs.size > MOST_REPEATED) {
            return None;
        }
        let clauses = clauses.iter().enumerate();
        let checked = clauses
            .filter(|(position, clause)| clause.can_raise || due.binary_search(position).is_ok());
        Some(Test::Filter(
            checked
                .map(|(_, clause)| clause.condition.clone())
                .collect(),
        ))
    }

    /// The check that a whole match still needs after every early one: none, if nothing can raise.
    pub(super) fn strict(&self) -> Option<Test> {
        let can_raise = self.clauses.iter().any(|clause| clause.can_raise);
        self.whole
            .filter(|_| can_raise)
            .cloned()
            .map(Test::Condition)
    }
}
