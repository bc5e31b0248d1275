//! Checks the `where` clause of a rule.

use super::{Checked, Terms, label_of, without_parentheses};
use crate::ast::{self, Connective, Relation, Term, TermKind};
use crate::check::context::all;
use crate::{Condition, Span};

impl Terms<'_> {
    pub(in crate::check) fn condition(&mut self, term: &Term) -> Checked<Condition> {
        self.on_left = false;
        self.admit(term)?;
        self.test(term)
    }

    fn test(&mut self, term: &Term) -> Checked<Condition> {
        match &without_parentheses(term).kind {
            TermKind::HasType(ty, variable) => self
                .variable(*variable)
                .map(|(id, _)| Condition::HasType(id, *ty)),
            TermKind::Edge(source, target, label) => {
                self.edge_test(*source, *target, label.as_deref())
            }
            TermKind::Path(source, target) => {
                let [source, target] = [source, target].map(|end| self.kept_node(*end));
                Ok(Condition::Path(source?, target?))
            }
            TermKind::Relation(relation, left, right) => self.relation(*relation, left, right),
            TermKind::Not(times, operand) => {
                Ok((0..*times).fold(self.test(operand)?, |test, _| not(test)))
            }
            TermKind::Joined(Connective::And, parts) => {
                self.tests(parts, conjuncts).map(Condition::And)
            }
            TermKind::Joined(Connective::Or, parts) => {
                self.tests(parts, disjuncts).map(Condition::Or)
            }
            _ => {
                let hint = "compare it with `=`, `!=`, `<`, `<=`, `>` or `>=`";
                Err(self.context.error(
                    term.span,
                    "expected a condition, found a value",
                    Some(hint),
                ))
            }
        }
    }

    fn tests(
        &mut self,
        parts: &[Term],
        split: fn(Condition) -> Vec<Condition>,
    ) -> Checked<Vec<Condition>> {
        let tests = all(parts.iter().map(|part| self.test(part)))?;
        Ok(tests.into_iter().flat_map(split).collect())
    }

    fn edge_test(
        &mut self,
        source: Span,
        target: Span,
        label: Option<&ast::LabelSyntax>,
    ) -> Checked<Condition> {
        let (source, target) = (self.kept_node(source), self.kept_node(target));
        let label =
            label.map(|label| Ok(label_of(self.list(&label.list, Self::expression)?, label)));
        Ok(Condition::Edge(source?, target?, label.transpose()?))
    }

    fn relation(&mut self, relation: Relation, left: &Term, right: &Term) -> Checked<Condition> {
        match relation {
            Relation::Equal => {
                let [left, right] = [left, right].map(|side| self.list(side, Self::expression));
                Ok(Condition::Equal(left?, right?))
            }
            Relation::NotEqual => self.relation(Relation::Equal, left, right).map(not),
            Relation::Inequality(order) => {
                let demand = "only integers have an order";
                let [left, right] = [left, right].map(|side| self.integer(side, demand));
                Ok(Condition::Compare(order, left?, right?))
            }
        }
    }
}

fn not(test: Condition) -> Condition {
    Condition::Not(Box::new(test))
}

fn conjuncts(test: Condition) -> Vec<Condition> {
    match test {
        Condition::And(parts) => parts,
        test => vec![test],
    }
}

fn disjuncts(test: Condition) -> Vec<Condition> {
    match test {
        Condition::Or(parts) => parts,
        test => vec![test],
    }
}
