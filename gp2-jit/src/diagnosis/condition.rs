//! Evaluates a condition at a near match.

use gp2_rt::{Atom, Direction};
use gp2_syntax::{
    Condition, Expression, LeftNode, Operator, Order, Rule, RuleLabel, Type, VariableId,
};

use super::host::{Host, Spent};
use super::labels::{has_type, mark_fits};
use super::near_match::NearMatch;

/// Why something has no value.
pub(super) enum Undefined {
    /// It reads a variable whose label did not fit.
    Unbound,
    /// An integer overflows, or is divided by zero.
    Raises,
    /// It depends on `rand_int`.
    Drawn,
    Spent,
}

impl From<Spent> for Undefined {
    fn from(_: Spent) -> Self {
        Self::Spent
    }
}

pub(super) struct Evaluator<'a> {
    pub(super) rule: &'a Rule,
    pub(super) host: &'a Host<'a>,
    pub(super) at: &'a NearMatch<'a>,
}

impl Evaluator<'_> {
    /// The first operand of an `and` that is false, or else the whole condition if that is.
    pub(super) fn false_part<'c>(
        &self,
        condition: &'c Condition,
    ) -> Result<Option<&'c Condition>, Undefined> {
        let Condition::And(operands) = condition else {
            return Ok((!self.holds(condition)?).then_some(condition));
        };
        let mut parts = operands.iter().map(|operand| self.false_part(operand));
        parts.find_map(Result::transpose).transpose()
    }

    fn holds(&self, condition: &Condition) -> Result<bool, Undefined> {
        self.host.spend(1)?;
        match condition {
            Condition::HasType(variable, ty) => Ok(has_type(self.value(*variable)?, *ty)),
            Condition::Edge(source, target, label) => {
                self.has_edge([*source, *target], label.as_ref())
            }
            Condition::Path(source, target) => Ok(self
                .host
                .has_path([source, target].map(|&end| self.at.nodes[end]))?),
            Condition::Equal(left, right) => Ok(self.list(left)? == self.list(right)?),
            Condition::Compare(order, left, right) => {
                let found = self.integer(left)?.cmp(&self.integer(right)?);
                Ok(match order {
                    Order::Less => found.is_lt(),
                    Order::LessOrEqual => found.is_le(),
                    Order::Greater => found.is_gt(),
                    Order::GreaterOrEqual => found.is_ge(),
                })
            }
            Condition::Not(inner) => Ok(!self.holds(inner)?),
            Condition::And(_) => Ok(self.false_part(condition)?.is_none()),
            Condition::Or(operands) => {
                let mut values = operands.iter().map(|operand| self.holds(operand));
                values
                    .find(|it| !matches!(it, Ok(false)))
                    .unwrap_or(Ok(false))
            }
        }
    }

    fn has_edge(
        &self,
        ends: [LeftNode; 2],
        label: Option<&RuleLabel<Expression>>,
    ) -> Result<bool, Undefined> {
        let edges = self
            .host
            .edges_between(ends.map(|end| self.at.nodes[end]))?;
        let Some(label) = label else {
            return Ok(!edges.is_empty());
        };
        let list = self.list(&label.list)?;
        for edge in edges {
            let mark = self.host.graph.store.word(edge).mark();
            if mark_fits(label.mark, mark) && self.host.list(edge)? == list {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn value(&self, variable: VariableId) -> Result<&[Atom], Undefined> {
        let value = self.at.values[variable]
            .as_deref()
            .ok_or(Undefined::Unbound)?;
        let bytes = value.iter().map(|atom| match atom {
            Atom::Int(_) => size_of::<Atom>(),
            Atom::String(text) => size_of::<Atom>() + text.len(),
        });
        self.host.spend_on_text(bytes.sum())?;
        Ok(value)
    }

    fn list(&self, parts: &[Expression]) -> Result<Vec<Atom>, Undefined> {
        let mut list = Vec::new();
        for part in parts {
            match part {
                Expression::Variable(variable) => list.extend_from_slice(self.value(*variable)?),
                Expression::String(text) => list.push(Atom::String(text.clone())),
                Expression::Concat(pieces) => {
                    let strings = self
                        .list(pieces)?
                        .into_iter()
                        .filter_map(|atom| match atom {
                            Atom::String(text) => Some(text),
                            Atom::Int(_) => None,
                        });
                    list.push(Atom::String(strings.collect()));
                }
                _ => list.push(Atom::Int(self.integer(part)?)),
            }
        }
        Ok(list)
    }

    fn integer(&self, expression: &Expression) -> Result<i64, Undefined> {
        self.host.spend(1)?;
        let degree = |node, side| {
            self.host
                .graph
                .store
                .degree(self.at.nodes[node], side)
                .into()
        };
        Ok(match *expression {
            Expression::Int(value) => value,
            Expression::InDegree(node) => degree(node, Direction::In),
            Expression::OutDegree(node) => degree(node, Direction::Out),
            Expression::Length(variable) => {
                match (self.value(variable)?, self.rule.variables[variable].ty) {
                    ([Atom::String(text)], ty) if ty != Type::List => text.chars().count() as i64,
                    (atoms, _) => atoms.len() as i64,
                }
            }
            Expression::Arithmetic(operator, ref left, ref right, _) => {
                let apply = match operator {
                    Operator::Add => i64::checked_add,
                    Operator::Subtract => i64::checked_sub,
                    Operator::Multiply => i64::checked_mul,
                    Operator::Divide => i64::checked_div,
                };
                apply(self.integer(left)?, self.integer(right)?).ok_or(Undefined::Raises)?
            }
            Expression::Bound(ref arguments) => {
                let [value, low, high] = arguments.each_ref().map(|it| self.integer(it));
                let (value, low, high) = (value?, low?, high?);
                if value < low { low } else { value.min(high) }
            }
            Expression::Random(..) => return Err(Undefined::Drawn),
            Expression::Variable(variable) if let [Atom::Int(value)] = *self.value(variable)? => {
                value
            }
            _ => unreachable!("the checker lets only integers be calculated with"),
        })
    }
}
