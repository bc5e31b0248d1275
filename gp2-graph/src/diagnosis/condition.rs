//! Evaluates a condition at a near match, exactly and whatever the order of its parts.

use gp2_rt::{Atom, Direction};
use gp2_syntax::{
    Condition, Expression, Inequality, LeftNode, Operator, Rule, RuleLabel, Type, VariableId,
};
use num_bigint::BigInt;

use super::host::{Host, Spent};
use super::labels::has_type;
use super::near_match::NearMatch;
use super::value::{Value, steps_of_arithmetic};

/// Why something has no value. Where several parts have none, the greatest reason is that of the
/// whole: a part whose value is only unknown might have settled it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum NoValue {
    /// It divides by zero.
    Undefined,
    /// It depends on `rand_int`.
    Drawn,
    /// It reads a variable whose label did not fit.
    Unbound,
    Spent,
}

impl From<Spent> for NoValue {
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
    ) -> Result<Option<&'c Condition>, NoValue> {
        match condition {
            Condition::And(operands) => self.first_that_is(false, operands),
            _ => self.first_that_is(false, std::slice::from_ref(condition)),
        }
    }

    /// Parts without a value matter only if no other, before or after them, has this one.
    fn first_that_is<'c>(
        &self,
        wanted: bool,
        parts: &'c [Condition],
    ) -> Result<Option<&'c Condition>, NoValue> {
        let mut reason = None;
        for part in parts {
            match self.holds(part) {
                Ok(found) if found == wanted => return Ok(Some(part)),
                Ok(_) => {}
                Err(NoValue::Spent) => return Err(NoValue::Spent),
                Err(other) => reason = reason.max(Some(other)),
            }
        }
        reason.map_or(Ok(None), Err)
    }

    fn holds(&self, condition: &Condition) -> Result<bool, NoValue> {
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
                    Inequality::Less => found.is_lt(),
                    Inequality::LessOrEqual => found.is_le(),
                    Inequality::Greater => found.is_gt(),
                    Inequality::GreaterOrEqual => found.is_ge(),
                })
            }
            Condition::Not(inner) => Ok(!self.holds(inner)?),
            Condition::And(operands) => Ok(self.first_that_is(false, operands)?.is_none()),
            Condition::Or(operands) => Ok(self.first_that_is(true, operands)?.is_some()),
        }
    }

    fn has_edge(
        &self,
        ends: [LeftNode; 2],
        label: Option<&RuleLabel<Expression>>,
    ) -> Result<bool, NoValue> {
        let edges = self
            .host
            .edges_between(ends.map(|end| self.at.nodes[end]))?;
        let Some(label) = label else {
            return Ok(!edges.is_empty());
        };
        let list = self.list(&label.list)?;
        for edge in edges {
            let mark = self.host.graph.store.word(edge).mark();
            if label.mark.admits(mark)
                && Vec::from_iter(self.host.list(edge)?.into_iter().map(Value::from)) == list
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn value(&self, variable: VariableId) -> Result<&[Atom], NoValue> {
        let value = self.at.values[variable]
            .as_deref()
            .ok_or(NoValue::Unbound)?;
        let bytes = value.iter().map(|atom| match atom {
            Atom::Int(_) => size_of::<Atom>(),
            Atom::String(text) => size_of::<Atom>() + text.len(),
        });
        self.host.spend_on_text(bytes.sum())?;
        Ok(value)
    }

    fn list(&self, parts: &[Expression]) -> Result<Vec<Value>, NoValue> {
        let mut list = Vec::new();
        for part in parts {
            match part {
                Expression::Variable(variable) => {
                    list.extend(self.value(*variable)?.iter().cloned().map(Value::from))
                }
                Expression::String(text) => list.push(Value::String(text.clone())),
                Expression::Concat(pieces) => {
                    let strings = self
                        .list(pieces)?
                        .into_iter()
                        .filter_map(|piece| match piece {
                            Value::String(text) => Some(text),
                            Value::Int(_) => None,
                        });
                    list.push(Value::String(strings.collect()));
                }
                _ => list.push(Value::Int(self.integer(part)?)),
            }
        }
        Ok(list)
    }

    fn integer(&self, expression: &Expression) -> Result<BigInt, NoValue> {
        self.host.spend(1)?;
        let degree = |node, side| {
            self.host
                .graph
                .store
                .degree(self.at.nodes[node], side)
                .into()
        };
        Ok(match *expression {
            Expression::Int(value) => value.into(),
            Expression::InDegree(node) => degree(node, Direction::In),
            Expression::OutDegree(node) => degree(node, Direction::Out),
            Expression::Length(variable) => {
                match (self.value(variable)?, self.rule.variables[variable].ty) {
                    ([Atom::String(text)], ty) if ty != Type::List => text.chars().count().into(),
                    (atoms, _) => atoms.len().into(),
                }
            }
            Expression::Arithmetic(operator, ref left, ref right, _) => {
                let (left, right) = (self.integer(left)?, self.integer(right)?);
                self.host.spend(steps_of_arithmetic([&left, &right]))?;
                match operator {
                    Operator::Add => left + right,
                    Operator::Subtract => left - right,
                    Operator::Multiply => left * right,
                    Operator::Divide => left.checked_div(&right).ok_or(NoValue::Undefined)?,
                }
            }
            Expression::Bound(ref arguments) => {
                let [value, low, high] = arguments.each_ref().map(|it| self.integer(it));
                let (value, low, high) = (value?, low?, high?);
                if value < low { low } else { value.min(high) }
            }
            Expression::Random(..) => return Err(NoValue::Drawn),
            Expression::Variable(variable) if let [Atom::Int(value)] = *self.value(variable)? => {
                value.into()
            }
            _ => unreachable!("the checker lets only integers be calculated with"),
        })
    }
}
