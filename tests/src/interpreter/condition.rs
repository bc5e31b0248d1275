//! Whether a condition is true, false or undefined for a whole match.

use gp2_syntax::{Condition, Expression, Inequality, RuleLabel};

use super::evaluate::{Evaluator, Result, Value};
use super::matching::{has_type, mark_agrees};

impl Evaluator<'_> {
    /// An error stands for "undefined".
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
                    Inequality::Less => left < right,
                    Inequality::LessOrEqual => left <= right,
                    Inequality::Greater => left > right,
                    Inequality::GreaterOrEqual => left >= right,
                }
            }
            Condition::Not(inner) => !self.holds(inner)?,
            Condition::And(operands) => !self.any_is(false, operands)?,
            Condition::Or(operands) => self.any_is(true, operands)?,
        })
    }

    /// An undefined operand matters only if no other, before or after it, has this value.
    fn any_is(&self, value: bool, operands: &[Condition]) -> Result<bool> {
        let mut otherwise = Ok(false);
        for operand in operands {
            match self.holds(operand) {
                Ok(found) if found == value => return Ok(true),
                Ok(_) => {}
                undefined => otherwise = undefined,
            }
        }
        otherwise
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
        label: Option<&RuleLabel<Expression>>,
    ) -> Result<bool> {
        let mut between =
            (self.host.edges.iter()).filter(|edge| (edge.source, edge.target) == (source, target));
        let Some(wanted) = label else {
            return Ok(between.next().is_some());
        };
        let list = self.list(&wanted.list)?;
        Ok(between.any(|edge| {
            mark_agrees(wanted.mark, edge.label.mark) && Value::list(&edge.label.list) == list
        }))
    }
}
