//! Rewords a `where` clause.
//!
//! Its arithmetic is exact and its parts have no order of evaluation. So the laws of the integers
//! and De Morgan's laws all hold, and a test that is undefined stays so in each new wording.

use gp2_syntax::Condition::{self, And, Compare, Equal, Not, Or};
use gp2_syntax::Inequality::{self, Greater, GreaterOrEqual, Less, LessOrEqual};
use gp2_syntax::{Expression, Operator, Rule, Type};

use super::value;
use crate::Way;
use crate::choices::Choices;

/// The parts of the outermost `and`.
pub(super) fn conjuncts(rule: &Rule) -> &[Condition] {
    match &rule.condition {
        Some(And(parts)) => parts,
        other => other.as_slice(),
    }
}

pub(super) fn conjunction(mut parts: Vec<Condition>) -> Option<Condition> {
    match parts.len() {
        0 | 1 => parts.pop(),
        _ => Some(And(parts)),
    }
}

pub(super) fn reword(rule: &mut Rule, choices: &mut Choices) {
    let condition = rule.condition.take();
    rule.condition = condition.map(|it| Tests { rule, choices }.reword(it));
}

struct Tests<'a, 'ways> {
    rule: &'a Rule,
    choices: &'a mut Choices<'ways>,
}

type Connective = fn(Vec<Condition>) -> Condition;

impl Tests<'_, '_> {
    fn reword(&mut self, condition: Condition) -> Condition {
        match condition {
            And(parts) => self.joined(parts, And, Or),
            Or(parts) => self.joined(parts, Or, And),
            Not(operand) => match *operand {
                Equal(left, right) => self.inequation(left, right),
                operand => not(self.reword(operand)),
            },
            Equal(left, right) => self.equation(left, right),
            Compare(order, left, right) => self.comparison(order, left, right),
            other => other,
        }
    }

    fn joined(&mut self, parts: Vec<Condition>, own: Connective, dual: Connective) -> Condition {
        let parts: Vec<_> = parts.into_iter().map(|part| self.reword(part)).collect();
        let parts = self.choices.ordered(Way::Commute, parts);
        if self.choices.uses(Way::Negate) {
            not(dual(parts.into_iter().map(not).collect()))
        } else {
            own(parts)
        }
    }

    fn equation(&mut self, left: Vec<Expression>, right: Vec<Expression>) -> Condition {
        let sides = self.sides(left, right);
        if let Some(both) = self.as_orders(&sides, Way::Squeeze, [LessOrEqual, GreaterOrEqual]) {
            return And(both);
        }
        let equal = Equal(sides.0, sides.1);
        // This is written `not a != b`.
        if self.choices.uses(Way::Negate) {
            not(not(equal))
        } else {
            equal
        }
    }

    fn inequation(&mut self, left: Vec<Expression>, right: Vec<Expression>) -> Condition {
        let sides = self.sides(left, right);
        match self.as_orders(&sides, Way::Cases, [Less, Greater]) {
            Some(either) => Or(either),
            None => not(Equal(sides.0, sides.1)),
        }
    }

    /// Rewords the two sides of `=` or `!=`.
    fn sides(&mut self, mut left: Vec<Expression>, mut right: Vec<Expression>) -> Sides {
        for expression in left.iter_mut().chain(&mut right) {
            value::turn(expression, self.choices);
        }
        if self.is_integer(&left) && self.is_integer(&right) {
            self.compare_with_zero(&mut left[0], &mut right[0]);
        }
        if self.choices.uses(Way::Turn) {
            (right, left)
        } else {
            (left, right)
        }
    }

    /// A test for each of the `orders`, if the sides are integers and `way` is used.
    fn as_orders(
        &mut self,
        sides: &Sides,
        way: Way,
        orders: [Inequality; 2],
    ) -> Option<Vec<Condition>> {
        let (left, right) = sides;
        let test = |order| Compare(order, left[0].clone(), right[0].clone());
        let fits = self.is_integer(left) && self.is_integer(right);
        (fits && self.choices.uses(way)).then(|| orders.map(test).into())
    }

    fn comparison(
        &mut self,
        mut order: Inequality,
        mut left: Expression,
        mut right: Expression,
    ) -> Condition {
        value::turn(&mut left, self.choices);
        value::turn(&mut right, self.choices);
        self.compare_with_zero(&mut left, &mut right);
        if self.choices.uses(Way::Strict) {
            let step = match order {
                Less | GreaterOrEqual => Operator::Add,
                Greater | LessOrEqual => Operator::Subtract,
            };
            (order, left) = (
                other_strictness(order),
                self.apply(step, left, Expression::Int(1)),
            );
        }
        if self.choices.uses(Way::Turn) {
            (order, left, right) = (turned(order), right, left);
        }
        if matches!(order, LessOrEqual | GreaterOrEqual) && self.choices.uses(Way::Cases) {
            let strictly = Compare(other_strictness(order), left.clone(), right.clone());
            Or(vec![strictly, Equal(vec![left], vec![right])])
        } else if self.choices.uses(Way::Negate) {
            not(Compare(other_strictness(turned(order)), left, right))
        } else {
            Compare(order, left, right)
        }
    }

    fn compare_with_zero(&mut self, left: &mut Expression, right: &mut Expression) {
        const ZERO: Expression = Expression::Int(0);
        if *right != ZERO && self.choices.uses(Way::Zero) {
            *left = self.apply(
                Operator::Subtract,
                left.clone(),
                std::mem::replace(right, ZERO),
            );
        }
    }

    fn apply(&self, operator: Operator, left: Expression, right: Expression) -> Expression {
        Expression::Arithmetic(operator, left.into(), right.into(), self.rule.origin.span)
    }

    fn is_integer(&self, list: &[Expression]) -> bool {
        match list {
            [Expression::Variable(id)] => self.rule.variables[*id].ty == Type::Int,
            [Expression::String(_) | Expression::Concat(_)] => false,
            _ => list.len() == 1,
        }
    }
}

type Sides = (Vec<Expression>, Vec<Expression>);

fn not(condition: Condition) -> Condition {
    Not(Box::new(condition))
}

fn turned(order: Inequality) -> Inequality {
    match order {
        Less => Greater,
        LessOrEqual => GreaterOrEqual,
        Greater => Less,
        GreaterOrEqual => LessOrEqual,
    }
}

fn other_strictness(order: Inequality) -> Inequality {
    match order {
        Less => LessOrEqual,
        LessOrEqual => Less,
        Greater => GreaterOrEqual,
        GreaterOrEqual => Greater,
    }
}
