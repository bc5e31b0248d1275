//! What an expression or a condition looks at, and whether a search has bound all of that.
//!
//! ```text
//! indeg(a) > j / i       reads the variables j and i and the in-degree of a, and can raise
//! ```
//!
//! So that test is placed at the first step by which `a`, `i` and `j` are all bound.

use std::collections::BTreeSet;

use gp2_syntax::{Condition, Expression, LeftNode, Rule, VariableId};

use crate::Item;

/// What evaluating something looks at.
#[derive(Clone, Debug, Default)]
pub(super) struct Reads {
    pub(super) variables: BTreeSet<VariableId>,
    pub(super) nodes: BTreeSet<LeftNode>,
    pub(super) out_degrees: BTreeSet<LeftNode>,
    pub(super) in_degrees: BTreeSet<LeftNode>,
    pub(super) can_raise: bool,
    /// Whether it has an `edge()`.
    pub(super) asks_for_edges: bool,
    pub(super) asks_for_paths: bool,
    /// Whether it has a `rand_int()`.
    pub(super) draws: bool,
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

    pub(super) fn is_constant(&self) -> bool {
        self.variables.is_empty() && self.nodes.is_empty()
    }

    /// Whether its value can change when nothing near the match has.
    pub(super) fn is_volatile(&self) -> bool {
        self.asks_for_paths || self.draws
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
            // It cannot raise, but like a product it is no sum, and is planned as one of those.
            Expression::Bound(arguments) => {
                self.can_raise = true;
                arguments.iter().for_each(|it| self.add_expression(it));
            }
            Expression::Random(range, _) => {
                self.draws = true;
                self.can_raise |= !matches!(**range, [Expression::Int(low), Expression::Int(high)] if low <= high);
                range.iter().for_each(|it| self.add_expression(it));
            }
            Expression::Concat(parts) => self.add_list(parts),
        }
    }

    pub(super) fn add_condition(&mut self, condition: &Condition) {
        self.size += 1;
        match condition {
            Condition::HasType(variable, _) => self.variables.extend([variable]),
            Condition::Edge(source, target, label) => {
                self.nodes.extend([source, target]);
                self.asks_for_edges = true;
                label.iter().for_each(|label| self.add_list(&label.list));
            }
            Condition::Path(source, target) => {
                self.nodes.extend([source, target]);
                self.asks_for_paths = true;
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

/// Whether two searches of one graph can differ on whether a rule has a match.
pub fn matches_by_chance(rule: &Rule) -> bool {
    (rule.condition.as_ref()).is_some_and(|it| Reads::of_condition(it).draws)
}

pub(crate) fn asks_for_paths(condition: &Condition) -> bool {
    Reads::of_condition(condition).asks_for_paths
}

/// What some steps have bound.
#[derive(Clone, Default)]
pub(super) struct Bound {
    pub(super) items: BTreeSet<Item>,
    pub(super) variables: BTreeSet<VariableId>,
    /// An `or` and one of its cases, if the steps seek only the matches in which that holds.
    pub(super) case: Option<[usize; 2]>,
}

impl Bound {
    pub(super) fn has(&self, node: LeftNode) -> bool {
        self.items.contains(&Item::Node(node))
    }

    pub(super) fn covers(&self, reads: &Reads) -> bool {
        reads.variables.is_subset(&self.variables) && reads.nodes.iter().all(|&node| self.has(node))
    }
}
