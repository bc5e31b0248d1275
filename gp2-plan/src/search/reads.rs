//! What an expression or a condition looks at, and whether a search has bound all of that.
//!
//! ```text
//! indeg(a) > j / i       reads the variables j and i and the in-degree of a
//! ```
//!
//! So that test is placed at the first step by which `a`, `i` and `j` are all bound.

use std::collections::BTreeSet;

use gp2_syntax::{Condition, Expression, LeftNode, VariableId};

use crate::{Item, NormalRule, Pattern, Way};

/// What evaluating something looks at.
#[derive(Clone, Debug, Default)]
pub(super) struct Reads {
    pub(super) variables: BTreeSet<VariableId>,
    pub(super) nodes: BTreeSet<LeftNode>,
    pub(super) degrees: Vec<(LeftNode, Way)>,
    /// Whether it has an `edge()`.
    pub(super) asks_for_edges: bool,
}

impl Reads {
    pub(super) fn of<'a>(expressions: impl IntoIterator<Item = &'a Expression>) -> Self {
        let mut reads = Self::default();
        for part in expressions.into_iter().flat_map(Expression::parts) {
            reads.add(part);
        }
        reads
    }

    pub(super) fn of_conditions<'a>(conditions: impl IntoIterator<Item = &'a Condition>) -> Self {
        let mut reads = Self::default();
        for test in conditions.into_iter().flat_map(Condition::tests) {
            test.expressions().for_each(|it| reads.add(it));
            match *test {
                Condition::HasType(variable, _) => reads.variables.extend([variable]),
                Condition::Edge(a, b, _) | Condition::Path(a, b) => reads.nodes.extend([a, b]),
                _ => {}
            }
            reads.asks_for_edges |= matches!(test, Condition::Edge(..));
        }
        reads
    }

    /// Whether it reads a variable of this label.
    pub(super) fn touches(&self, pattern: &Pattern) -> bool {
        pattern.variables().any(|it| self.variables.contains(&it))
    }

    fn add(&mut self, part: &Expression) {
        let degree = match *part {
            Expression::Variable(it) | Expression::Length(it) => {
                return self.variables.extend([it]);
            }
            Expression::InDegree(node) => (node, Way::In),
            Expression::OutDegree(node) => (node, Way::Out),
            _ => return,
        };
        self.nodes.insert(degree.0);
        self.degrees.push(degree);
    }
}

/// What some steps have bound.
#[derive(Clone, Debug, Default)]
pub(super) struct Bound {
    pub(super) items: BTreeSet<Item>,
    pub(super) variables: BTreeSet<VariableId>,
}

impl Bound {
    /// These items, and the variables of their labels.
    pub(super) fn by(rule: &NormalRule, items: &[Item]) -> Self {
        Self::default().with(rule, items)
    }

    pub(super) fn with(mut self, rule: &NormalRule, items: &[Item]) -> Self {
        self.items.extend(items);
        (self.variables).extend(items.iter().flat_map(|&it| rule.pattern(it).variables()));
        self
    }

    pub(super) fn has(&self, item: impl Into<Item>) -> bool {
        self.items.contains(&item.into())
    }

    pub(super) fn covers(&self, reads: &Reads) -> bool {
        reads.variables.is_subset(&self.variables) && reads.nodes.iter().all(|&node| self.has(node))
    }

    /// Whether it has all that an expression reads.
    pub(super) fn knows(&self, expression: &Expression) -> bool {
        expression.parts().all(|part| match *part {
            Expression::Variable(it) | Expression::Length(it) => self.variables.contains(&it),
            Expression::InDegree(node) | Expression::OutDegree(node) => self.has(node),
            _ => true,
        })
    }
}
