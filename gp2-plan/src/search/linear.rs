//! Integer expressions as sums of terms, so that terms can be moved across a comparison.
//!
//! `2 * (d + w) - 1` becomes `2d + 2w - 1`. Only an expression that cannot overflow while every
//! integer of the host is *small*, of at most 53 bits, has such a form.

use gp2_syntax::{Expression, Operator, Span};

use super::reads::Reads;

/// No small integer, degree or length is greater than this in size.
const SMALL: u128 = 1 << 52;
/// The difference of two sums within this size, with its terms in any order, fits in 64 bits.
const MOST_SIZE: u128 = 1 << 61;

/// A constant, and variables, degrees and lengths that each have a factor other than zero.
#[derive(Clone, Debug, Default)]
pub(super) struct Sum {
    terms: Vec<(Expression, i64)>,
    constant: i64,
}

impl Sum {
    /// The sum that an integer expression comes to, if it is linear and safe.
    pub(super) fn of(expression: &Expression) -> Option<Self> {
        let sum = match expression {
            Expression::Int(value) => Self {
                terms: Vec::new(),
                constant: *value,
            },
            Expression::String(_)
            | Expression::Concat(_)
            | Expression::Bound(_)
            | Expression::Random(..) => return None,
            Expression::Arithmetic(operator, left, right, _) => {
                let (a, b) = (Self::of(left)?, Self::of(right)?);
                match (operator, a.as_constant(), b.as_constant()) {
                    (Operator::Add, ..) => a.plus(&b, 1)?,
                    (Operator::Subtract, ..) => a.plus(&b, -1)?,
                    (Operator::Multiply, Some(factor), _) => Self::default().plus(&b, factor)?,
                    (Operator::Multiply, _, Some(factor)) => Self::default().plus(&a, factor)?,
                    _ => return None,
                }
            }
            term => Self {
                terms: vec![(term.clone(), 1)],
                constant: 0,
            },
        };
        (sum.size() <= MOST_SIZE).then_some(sum)
    }

    /// `left - right`
    pub(super) fn difference(left: &Expression, right: &Expression) -> Option<Self> {
        Self::of(left)?.plus(&Self::of(right)?, -1)
    }

    /// `self + factor * other`
    pub(super) fn plus(mut self, other: &Self, factor: i64) -> Option<Self> {
        let scaled = |sum: i64, more: i64| sum.checked_add(more.checked_mul(factor)?);
        self.constant = scaled(self.constant, other.constant)?;
        for (term, more) in &other.terms {
            match self.terms.iter_mut().find(|(known, _)| known == term) {
                Some((_, sum)) => *sum = scaled(*sum, *more)?,
                None => self.terms.push((term.clone(), scaled(0, *more)?)),
            }
        }
        self.terms.retain(|&(_, factor)| factor != 0);
        Some(self)
    }

    fn size(&self) -> u128 {
        let size = |value: i64| u128::from(value.unsigned_abs());
        let terms = self.terms.iter().map(|&(_, factor)| size(factor) * SMALL);
        terms.fold(size(self.constant), u128::saturating_add)
    }

    pub(super) fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub(super) fn factor_of(&self, term: &Expression) -> i64 {
        let found = self.terms.iter().find(|(known, _)| known == term);
        found.map_or(0, |&(_, factor)| factor)
    }

    /// Writes the sum as `a - b`, where `a` has the terms that are `chosen`.
    pub(super) fn split(&self, chosen: impl Fn(&Reads) -> bool) -> [Expression; 2] {
        let mut sides = [
            None,
            Some(Expression::Int(-self.constant)).filter(|_| self.constant != 0),
        ];
        for (term, factor) in &self.terms {
            let side = usize::from(!chosen(&Reads::of_list(std::slice::from_ref(term))));
            let factor = if side == 0 { *factor } else { -factor };
            sides[side] = Some(add_term(sides[side].take(), term.clone(), factor));
        }
        sides.map(|side| side.unwrap_or(Expression::Int(0)))
    }
}

/// Whether an integer expression is sure to have a value while every integer of the host is small.
/// It need not be linear: `i - i / 2 * 2` is safe.
pub(super) fn is_safe_while_small(expression: &Expression) -> bool {
    greatest_size(expression).is_some()
}

fn greatest_size(expression: &Expression) -> Option<u128> {
    let size = match expression {
        Expression::Int(value) => value.unsigned_abs().into(),
        Expression::Variable(_)
        | Expression::Length(_)
        | Expression::InDegree(_)
        | Expression::OutDegree(_) => SMALL,
        Expression::Arithmetic(operator, left, right, _) => {
            let (a, b) = (greatest_size(left)?, greatest_size(right)?);
            match operator {
                Operator::Add | Operator::Subtract => a + b,
                Operator::Multiply => a * b,
                Operator::Divide if matches!(**right, Expression::Int(_)) => a.checked_div(b)?,
                Operator::Divide => return None,
            }
        }
        Expression::String(_)
        | Expression::Concat(_)
        | Expression::Bound(_)
        | Expression::Random(..) => return None,
    };
    (size <= MOST_SIZE).then_some(size)
}

fn add_term(sum: Option<Expression>, term: Expression, factor: i64) -> Expression {
    let apply = |operator, a, b| {
        Expression::Arithmetic(operator, Box::new(a), Box::new(b), Span::default())
    };
    let term = match factor.abs() {
        1 => term,
        size => apply(Operator::Multiply, Expression::Int(size), term),
    };
    match (sum, factor > 0) {
        (None, true) => term,
        (Some(sum), true) => apply(Operator::Add, sum, term),
        (sum, false) => apply(Operator::Subtract, sum.unwrap_or(Expression::Int(0)), term),
    }
}
