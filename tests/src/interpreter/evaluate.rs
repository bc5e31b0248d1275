//! The values of expressions and conditions, for a whole match on the host as it was.

use gp2_syntax::{self as syntax, Condition, Expression, Operator, Order, Rule, Type, VariableId};

use super::luck::Luck;
use super::matching::{Match, has_type, mark_agrees};
use crate::graph::{Atom, Edge, Graph};

/// Overflow, division by zero, or `rand_int` of an empty range.
pub(super) struct ArithmeticError;

pub(super) type Result<T> = std::result::Result<T, ArithmeticError>;

pub(super) struct Evaluator<'a> {
    pub(super) rule: &'a Rule,
    pub(super) found: &'a Match,
    pub(super) host: &'a Graph,
    pub(super) luck: &'a Luck,
}

impl Evaluator<'_> {
    pub(super) fn holds(&self, condition: &Condition) -> Result<bool> {
        Ok(match condition {
            Condition::HasType(variable, ty) => has_type(&self.found.values[variable], *ty),
            Condition::Edge(source, target, label) => self.has_edge(
                self.found.nodes[source],
                self.found.nodes[target],
                label.as_ref(),
            )?,
            Condition::Path(source, target) => self
                .reachable_from(self.found.nodes[source])
                .contains(&self.found.nodes[target]),
            Condition::Equal(left, right) => self.list(left)? == self.list(right)?,
            Condition::Compare(order, left, right) => {
                let (left, right) = (self.int(left)?, self.int(right)?);
                match order {
                    Order::Less => left < right,
                    Order::LessOrEqual => left <= right,
                    Order::Greater => left > right,
                    Order::GreaterOrEqual => left >= right,
                }
            }
            Condition::Not(inner) => !self.holds(inner)?,
            Condition::And(operands) => !self.any_is(false, operands)?,
            Condition::Or(operands) => self.any_is(true, operands)?,
        })
    }

    /// Evaluates from the left, and stops at the first operand that has this value.
    fn any_is(&self, value: bool, operands: &[Condition]) -> Result<bool> {
        for operand in operands {
            if self.holds(operand)? == value {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn reachable_from(&self, start: usize) -> Vec<usize> {
        let mut reached = vec![start];
        while let Some(edge) = (self.host.edges.iter())
            .find(|edge| reached.contains(&edge.source) && !reached.contains(&edge.target))
        {
            reached.push(edge.target);
        }
        reached
    }

    fn has_edge(
        &self,
        source: usize,
        target: usize,
        label: Option<&syntax::RuleLabel<Expression>>,
    ) -> Result<bool> {
        let mut between =
            (self.host.edges.iter()).filter(|edge| (edge.source, edge.target) == (source, target));
        let Some(wanted) = label else {
            return Ok(between.next().is_some());
        };
        let list = self.list(&wanted.list)?;
        Ok(
            between
                .any(|edge| edge.label.list == list && mark_agrees(wanted.mark, edge.label.mark)),
        )
    }

    pub(super) fn list(&self, items: &[Expression]) -> Result<Vec<Atom>> {
        let mut list = Vec::new();
        for item in items {
            list.extend(self.value(item)?);
        }
        Ok(list)
    }

    fn value(&self, expression: &Expression) -> Result<Vec<Atom>> {
        let count = |count: usize| Atom::Int(count as i64);
        let degree = |node, end: fn(&Edge) -> usize| {
            let node = self.found.nodes[node];
            count(
                self.host
                    .edges
                    .iter()
                    .filter(|edge| end(edge) == node)
                    .count(),
            )
        };
        Ok(vec![match expression {
            Expression::Variable(variable) => return Ok(self.found.values[variable].clone()),
            Expression::Int(value) => Atom::Int(*value),
            Expression::String(text) => Atom::String(text.clone()),
            Expression::InDegree(node) => degree(node, |edge| edge.target),
            Expression::OutDegree(node) => degree(node, |edge| edge.source),
            Expression::Length(variable) => count(self.length(*variable)),
            Expression::Arithmetic(operator, left, right, _) => {
                Atom::Int(calculate(*operator, self.int(left)?, self.int(right)?)?)
            }
            Expression::Bound(arguments) => {
                let [x, low, high] = &**arguments;
                Atom::Int(match (self.int(x)?, self.int(low)?, self.int(high)?) {
                    (x, low, _) if x < low => low,
                    (x, _, high) if x > high => high,
                    (x, ..) => x,
                })
            }
            Expression::Random(range, _) => match (self.int(&range[0])?, self.int(&range[1])?) {
                (low, high) if low > high => return Err(ArithmeticError),
                (low, high) => Atom::Int(self.luck.rand_int(low, high)),
            },
            Expression::Concat(pieces) => Atom::String(
                pieces
                    .iter()
                    .map(|piece| self.string(piece))
                    .collect::<Result<_>>()?,
            ),
        }])
    }

    fn length(&self, variable: VariableId) -> usize {
        match &self.found.values[&variable][..] {
            [Atom::String(text)] if self.rule.variables[variable].ty != Type::List => {
                text.chars().count()
            }
            atoms => atoms.len(),
        }
    }

    fn int(&self, expression: &Expression) -> Result<i64> {
        match self.value(expression)?[..] {
            [Atom::Int(value)] => Ok(value),
            _ => unreachable!("a checked program calculates only with integers"),
        }
    }

    fn string(&self, expression: &Expression) -> Result<String> {
        match &self.value(expression)?[..] {
            [Atom::String(text)] => Ok(text.clone()),
            _ => unreachable!("a checked program joins only strings"),
        }
    }
}

fn calculate(operator: Operator, left: i64, right: i64) -> Result<i64> {
    let result = match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div(right),
    };
    result.ok_or(ArithmeticError)
}
