//! Integer expressions as sums, so that terms can be compared and moved across a comparison.
//!
//! `2 * (d + w) - 1` becomes `2d + 2w - 1`. What is not linear, such as `i * j`, is one term. Here a
//! division by zero gives zero: [`Clause`](super::Clause) sees to it that this decides nothing.

use std::collections::BTreeMap;

use gp2_syntax::{Expression, Operator, Span};

/// Longer sums are written as balanced trees, which keeps every later pass shallow.
const LONGEST_CHAIN: usize = 16;

/// A constant, and terms that each have a factor other than zero. Every number can be negated.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Sum {
    pub(crate) terms: BTreeMap<Expression, i64>,
    pub(crate) constant: i128,
}

impl Sum {
    /// What an integer expression without `rand_int` comes to.
    pub(crate) fn of(expression: &Expression) -> Self {
        match expression {
            &Expression::Int(value) => Self::number(value.into()),
            Expression::Arithmetic(operator, left, right, _) => {
                Self::operation(*operator, Self::of(left), Self::of(right))
            }
            Expression::Bound(arguments) => {
                let arguments = arguments.each_ref().map(|it| Self::of(it).expression());
                Self::term(Expression::Bound(arguments.into()))
            }
            _ => Self::term(expression.clone()),
        }
    }

    /// `left - right`
    pub(crate) fn difference(left: &Expression, right: &Expression) -> Self {
        Self::operation(Operator::Subtract, Self::of(left), Self::of(right))
    }

    pub(crate) fn number(constant: i128) -> Self {
        let terms = BTreeMap::new();
        Self { terms, constant }
    }

    fn term(term: Expression) -> Self {
        let terms = [(term, 1)].into();
        Self { terms, constant: 0 }
    }

    fn operation(operator: Operator, a: Self, b: Self) -> Self {
        let linear = match (operator, a.as_constant(), b.as_constant()) {
            (Operator::Add, ..) => a.clone().plus(&b, 1),
            (Operator::Subtract, ..) => a.clone().plus(&b, -1),
            (Operator::Multiply, Some(factor), _) => Self::default().plus(&b, factor),
            (Operator::Multiply, _, Some(factor)) => Self::default().plus(&a, factor),
            (Operator::Divide, Some(a), Some(b)) => a.checked_div(b).map(Self::number),
            _ => None,
        };
        linear.unwrap_or_else(|| {
            let mut operands = [a, b].map(|it| it.expression());
            if operator == Operator::Multiply {
                operands.sort();
            }
            let [a, b] = operands;
            Self::term(apply(operator, a, b))
        })
    }

    /// `self + factor * other`, unless a number in that is too large.
    pub(crate) fn plus(mut self, other: &Self, factor: i128) -> Option<Self> {
        let scaled = |sum: i128, more: i128| sum.checked_add(more.checked_mul(factor)?);
        self.constant =
            scaled(self.constant, other.constant).filter(|it| it.unsigned_abs() < 1 << 100)?;
        for (term, &more) in &other.terms {
            let sum = scaled(self.factor_of(term).into(), more.into())?;
            match i64::try_from(sum).ok().filter(|&sum| sum != i64::MIN)? {
                0 => self.terms.remove(term),
                sum => self.terms.insert(term.clone(), sum),
            };
        }
        Some(self)
    }

    pub(crate) fn negated(mut self) -> Self {
        self.terms.values_mut().for_each(|it| *it = -*it);
        self.constant = -self.constant;
        self
    }

    pub(crate) fn as_constant(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub(crate) fn factor_of(&self, term: &Expression) -> i64 {
        self.terms.get(term).copied().unwrap_or(0)
    }

    /// Writes it as `a - b`, where `a` has the terms that are `chosen`, and `b` the constant.
    pub(crate) fn split(&self, chosen: impl Fn(&Expression, i64) -> bool) -> [Self; 2] {
        let (mut a, mut b) = (Self::default(), Self::number(self.constant));
        for (term, &factor) in &self.terms {
            let side = if chosen(term, factor) { &mut a } else { &mut b };
            side.terms.insert(term.clone(), factor);
        }
        [a, b.negated()]
    }

    /// An expression with this value.
    pub(crate) fn expression(&self) -> Expression {
        if let Some(Ok(value)) = self.as_constant().map(i64::try_from) {
            return Expression::Int(value);
        }
        let [added, taken] = [1, -1].map(|sign: i64| {
            let terms = self.terms.iter().filter(|(_, it)| it.signum() == sign);
            let scaled = terms.map(|(term, factor)| match factor.abs() {
                1 => term.clone(),
                size => apply(Operator::Multiply, Expression::Int(size), term.clone()),
            });
            let constant = Some(self.constant * i128::from(sign)).filter(|&it| it > 0);
            total(&Vec::from_iter(scaled.chain(constant.map(natural))))
        });
        let added = added.unwrap_or(Expression::Int(0));
        match taken {
            Some(taken) => apply(Operator::Subtract, added, taken),
            None => added,
        }
    }
}

fn apply(operator: Operator, a: Expression, b: Expression) -> Expression {
    Expression::Arithmetic(operator, a.into(), b.into(), Span::default())
}

fn total(terms: &[Expression]) -> Option<Expression> {
    let (front, back) = match terms.len() {
        0 | 1 => return terms.first().cloned(),
        count @ ..=LONGEST_CHAIN => terms.split_at(count - 1),
        count => terms.split_at(count / 2),
    };
    Some(apply(Operator::Add, total(front)?, total(back)?))
}

/// A number that is not negative, and may be too large for a constant.
fn natural(value: i128) -> Expression {
    const BASE: i128 = 1 << 62;
    if let Ok(value) = value.try_into() {
        return Expression::Int(value);
    }
    let high = apply(Operator::Multiply, natural(value / BASE), natural(BASE));
    apply(Operator::Add, high, natural(value % BASE))
}
