//! Works out what is known of an item's label before the item is sought.
//!
//! A part of a label is known if it is a constant, if its variables are bound, or if a clause
//! such as `j = i + 1` gives its variable in terms of what is bound.

use gp2_syntax::{Condition, Expression, Operator, Pattern, VariableId};

use super::clauses::Reads;
use super::route::Bound;
use super::{LeftSide, labels};
use crate::{Item, Part};

/// No sum of two integers below this overflows. The runtime's small integers are below it.
const SMALL: u64 = 1 << 60;

/// The known parts of a label, and their values.
#[derive(Default)]
pub(super) struct Key {
    pub(super) parts: Vec<Part>,
    pub(super) values: Vec<Vec<Expression>>,
    /// Whether some value is not a constant.
    pub(super) varies: bool,
    pub(super) can_raise: bool,
    pub(super) needs_small_integers: bool,
}

impl Key {
    pub(super) fn of(left: &LeftSide<'_>, item: Item, bound: &Bound) -> Self {
        let list = &left.label(item).list;
        let mut key = Self::default();
        let parts = labels::parts(left.rule, list).0;
        let expressions: Vec<_> = list.iter().map(labels::as_expression).collect();
        let has_open_part = parts.iter().any(|part| matches!(part, Part::Atoms(..)));
        if (has_open_part || list.is_empty()) && bound.covers(&Reads::of_list(&expressions)) {
            key.add(Part::Whole, expressions);
            return key;
        }
        for ((pattern, expression), part) in list.iter().zip(expressions).zip(parts) {
            let value = vec![expression];
            match *pattern {
                _ if matches!(part, Part::Atoms(..)) => {}
                _ if bound.covers(&Reads::of_list(&value)) => key.add(part, value),
                Pattern::Variable(variable) => key.add_solution(left, part, variable, bound),
                _ => {}
            }
        }
        key
    }

    fn add(&mut self, part: Part, value: Vec<Expression>) {
        let reads = Reads::of_list(&value);
        self.varies |= !reads.variables.is_empty() || !reads.nodes.is_empty();
        self.can_raise |= reads.can_raise;
        self.parts.push(part);
        self.values.push(value);
    }

    fn add_solution(
        &mut self,
        left: &LeftSide<'_>,
        part: Part,
        variable: VariableId,
        bound: &Bound,
    ) {
        for clause in left.clauses.iter().take_while(|clause| clause.stands_alone) {
            let Condition::Equal(a, b) = clause.condition else {
                continue;
            };
            for (side, other) in [(a, b), (b, a)] {
                let is_alone = *side == [Expression::Variable(variable)];
                let value = if is_alone {
                    Some(other.clone())
                } else {
                    solve(left, side, other, variable)
                };
                if let Some(value) = value.filter(|value| bound.covers(&Reads::of_list(value))) {
                    self.needs_small_integers |= !is_alone;
                    return self.add(part, value);
                }
            }
        }
    }
}

/// Solves `unknown + a = b`, `a + unknown = b`, `unknown - a = b` or `a - unknown = b`, where `a`
/// is a variable or a small constant.
fn solve(
    left: &LeftSide<'_>,
    side: &[Expression],
    other: &[Expression],
    unknown: VariableId,
) -> Option<Vec<Expression>> {
    let ([Expression::Arithmetic(operator, x, y, span)], [result]) = (side, other) else {
        return None;
    };
    let is_integer = match *result {
        Expression::Variable(variable) => left.rule.variables[variable].ty == gp2_syntax::Type::Int,
        Expression::String(_) | Expression::Concat(_) => false,
        _ => true,
    };
    let is_unknown = |operand: &Expression| *operand == Expression::Variable(unknown);
    let is_small = |operand: &Expression| match *operand {
        Expression::Int(value) => value.unsigned_abs() < SMALL,
        _ => matches!(operand, Expression::Variable(_)),
    };
    let result = Box::new(result.clone());
    let (operator, a, b) = match operator {
        _ if !is_integer || !is_small(x) || !is_small(y) => return None,
        Operator::Add if is_unknown(x) => (Operator::Subtract, result, y.clone()),
        Operator::Add if is_unknown(y) => (Operator::Subtract, result, x.clone()),
        Operator::Subtract if is_unknown(x) => (Operator::Add, result, y.clone()),
        Operator::Subtract if is_unknown(y) => (Operator::Subtract, x.clone(), result),
        _ => return None,
    };
    Some(vec![Expression::Arithmetic(operator, a, b, *span)])
}
