//! The values of expressions, for a whole match on the host as it was.

use gp2_syntax::{Expression, Operator, Rule, Type, VariableId};
use num_bigint::BigInt;

use super::luck::Luck;
use super::matching::Match;
use crate::graph::{Atom, Edge, Graph};

/// Overflow, division by zero, or `rand_int` of a range that it cannot draw from.
pub(super) struct ArithmeticError;

pub(super) type Result<T> = std::result::Result<T, ArithmeticError>;

/// An atom whose integer may have any size.
#[derive(PartialEq, Eq)]
pub(super) enum Value {
    Int(BigInt),
    String(String),
}

impl Value {
    pub(super) fn list(atoms: &[Atom]) -> Vec<Self> {
        let value = |atom: &Atom| match atom {
            Atom::Int(value) => Self::Int((*value).into()),
            Atom::String(text) => Self::String(text.clone()),
        };
        atoms.iter().map(value).collect()
    }

    pub(super) fn into_atom(self) -> Result<Atom> {
        Ok(match self {
            Self::Int(value) => Atom::Int(narrow(&value)?),
            Self::String(text) => Atom::String(text),
        })
    }
}

#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    /// That of conditions.
    Exact,
    /// That of labels, where the result of each operation must fit 64 bits.
    Checked,
}

pub(super) struct Evaluator<'a> {
    pub(super) rule: &'a Rule,
    pub(super) found: &'a Match,
    pub(super) host: &'a Graph,
    pub(super) luck: &'a Luck,
    pub(super) arithmetic: Arithmetic,
}

impl Evaluator<'_> {
    pub(super) fn list(&self, items: &[Expression]) -> Result<Vec<Value>> {
        let mut list = Vec::new();
        for item in items {
            list.extend(self.value(item)?);
        }
        Ok(list)
    }

    fn value(&self, expression: &Expression) -> Result<Vec<Value>> {
        let count = |count: usize| Value::Int(count.into());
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
            Expression::Variable(variable) => return Ok(Value::list(&self.found.values[variable])),
            Expression::Int(value) => Value::Int((*value).into()),
            Expression::String(text) => Value::String(text.clone()),
            Expression::InDegree(node) => degree(node, |edge| edge.target),
            Expression::OutDegree(node) => degree(node, |edge| edge.source),
            Expression::Length(variable) => count(self.length(*variable)),
            Expression::Arithmetic(operator, left, right, _) => {
                Value::Int(self.calculate(*operator, self.int(left)?, self.int(right)?)?)
            }
            Expression::Bound(arguments) => {
                let [x, low, high] = &**arguments;
                Value::Int(match (self.int(x)?, self.int(low)?, self.int(high)?) {
                    (x, low, _) if x < low => low,
                    (x, _, high) if x > high => high,
                    (x, ..) => x,
                })
            }
            Expression::Random(range, _) => {
                let [low, high] = &**range;
                match (narrow(&self.int(low)?)?, narrow(&self.int(high)?)?) {
                    (low, high) if low > high => return Err(ArithmeticError),
                    (low, high) => Value::Int(self.luck.rand_int(low, high).into()),
                }
            }
            Expression::Concat(pieces) => Value::String(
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

    pub(super) fn int(&self, expression: &Expression) -> Result<BigInt> {
        match self.value(expression)?.pop() {
            Some(Value::Int(value)) => Ok(value),
            _ => unreachable!("a checked program calculates only with integers"),
        }
    }

    fn string(&self, expression: &Expression) -> Result<String> {
        match self.value(expression)?.pop() {
            Some(Value::String(text)) => Ok(text),
            _ => unreachable!("a checked program joins only strings"),
        }
    }

    fn calculate(&self, operator: Operator, left: BigInt, right: BigInt) -> Result<BigInt> {
        let result = match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => left.checked_div(&right).ok_or(ArithmeticError)?,
        };
        match self.arithmetic {
            Arithmetic::Exact => Ok(result),
            Arithmetic::Checked => narrow(&result).map(|_| result),
        }
    }
}

fn narrow(value: &BigInt) -> Result<i64> {
    value.try_into().map_err(|_| ArithmeticError)
}
