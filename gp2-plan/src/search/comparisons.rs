//! Finds the equations and inequalities that a condition implies, in one normal form.
//!
//! ```text
//! (a(R), v) (b, w # grey)  where not (v <= w)
//!
//! w < v       so the grey nodes are filed by `w`, and tried while that is below `v`
//! ```
//!
//! `not (v <= w)`, `w < v`, and `w < v or (w = v and i < j)` all say that `w` is at most `v`, and
//! the first two that it is less. An index can go by such a comparison if it can be *separated*:
//! written with all that one part of the rule gives on one side, and what is bound on the other.
//!
//! Skipping a candidate must not hide an error that the condition would raise for it. So a
//! comparison is used only if nothing that is evaluated on the way to it can raise, or can only
//! when the host has large integers. Its own two sides may raise if they stay as they are written:
//! an index has a fallback for that.

use std::slice::from_ref;

use gp2_syntax::{Condition, Expression, Order, Rule, Type};

use super::cases::Literal;
use super::clauses::{Clause, Clauses};
use super::linear::{Sum, is_safe_while_small};
use super::reads::{Bound, Reads};

/// Each is tried at every move of every route, so a long condition gives only its first few.
const MOST_COMPARISONS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Relation {
    Less,
    AtMost,
    Equal,
}

/// When evaluating something can raise an error.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Risk {
    Never,
    WithLargeIntegers,
    Always,
}

/// `left` stands in `relation` to `right` in every match.
#[derive(Clone, Copy)]
pub(super) struct Comparison<'a> {
    pub(super) relation: Relation,
    pub(super) left: &'a [Expression],
    pub(super) right: &'a [Expression],
    /// Whether it is a whole clause, and so no weaker than what it was found in.
    pub(super) is_whole_clause: bool,
    /// If the sides are equal, the first of these is at most the second.
    tie_break: Option<[&'a Expression; 2]>,
    is_between_integers: bool,
    /// That of all else that is evaluated before the comparison is known to be false.
    risk: Risk,
}

/// A comparison with its sides sorted.
pub(super) struct Separated {
    pub(super) relation: Relation,
    /// Reads only the part.
    pub(super) inner: Vec<Expression>,
    /// Reads only what is bound.
    pub(super) outer: Vec<Expression>,
    /// Whether `inner` is on the right of the relation.
    pub(super) is_turned: bool,
    /// The inner and the outer side of the tie-break, and whether that is turned.
    pub(super) tie_break: Option<([Expression; 2], bool)>,
    pub(super) needs_small_integers: bool,
}

/// Each clause, with the risk of the clauses before it, and that of those and itself.
pub(super) fn with_risks<'c, 'a>(
    clauses: &'c Clauses<'a>,
) -> impl Iterator<Item = (&'c Clause<'a>, [Risk; 2])> {
    clauses.iter().scan(Risk::Never, |through, clause| {
        let before = std::mem::replace(through, risk_of(clause.condition).max(*through));
        Some((clause, [before, *through]))
    })
}

pub(super) fn implied_by<'a>(rule: &Rule, clauses: &Clauses<'a>) -> Vec<Comparison<'a>> {
    let of_clause = |(clause, [before, through]): (&Clause<'a>, [Risk; 2])| {
        let found = implied(rule, clause.condition, true).into_iter();
        found.map(move |it| Comparison {
            risk: if it.is_whole_clause { before } else { through },
            ..it
        })
    };
    with_risks(clauses)
        .flat_map(of_clause)
        .take(MOST_COMPARISONS)
        .collect()
}

/// The comparisons of one case of a clause that has this `risk`.
pub(super) fn of_case<'a>(
    rule: &Rule,
    literals: &[Literal<'a>],
    risk: Risk,
) -> Vec<Comparison<'a>> {
    let found = (literals.iter()).flat_map(|&(condition, truth)| implied(rule, condition, truth));
    let weakened = |it| Comparison {
        risk,
        is_whole_clause: false,
        ..it
    };
    found.take(MOST_COMPARISONS).map(weakened).collect()
}

/// The comparisons that follow if `condition` has this `truth`.
fn implied<'a>(rule: &Rule, condition: &'a Condition, truth: bool) -> Vec<Comparison<'a>> {
    let whole = |relation, left: &'a [Expression], right: &'a [Expression]| {
        let is_integer = |side: &[Expression]| matches!(side, [only] if is_integer(rule, only));
        vec![Comparison {
            relation,
            left,
            right,
            is_whole_clause: true,
            tie_break: None,
            is_between_integers: is_integer(left) && is_integer(right),
            risk: Risk::Never,
        }]
    };
    match condition {
        Condition::Not(inner) => implied(rule, inner, !truth),
        Condition::Equal(left, right) if truth => whole(Relation::Equal, left, right),
        Condition::Compare(order, a, b) => {
            let is_upward = matches!(order, Order::Less | Order::LessOrEqual) == truth;
            let is_strict = matches!(order, Order::Less | Order::Greater) == truth;
            let (low, high) = if is_upward { (a, b) } else { (b, a) };
            let relation = if is_strict {
                Relation::Less
            } else {
                Relation::AtMost
            };
            whole(relation, from_ref(low), from_ref(high))
        }
        Condition::And(parts) | Condition::Or(parts) => {
            let each = parts.iter().map(|part| implied(rule, part, truth));
            let found = match matches!(condition, Condition::And(_)) == truth {
                true => each.flatten().take(MOST_COMPARISONS).collect(),
                false => each.reduce(|a, b| in_both(&a, &b)).unwrap_or_default(),
            };
            let weakened = |found| Comparison {
                is_whole_clause: false,
                ..found
            };
            found.into_iter().map(weakened).collect()
        }
        Condition::Equal(..)
        | Condition::Edge(..)
        | Condition::Path(..)
        | Condition::HasType(..) => Vec::new(),
    }
}

/// What holds if all of one set of comparisons do, or all of the other.
fn in_both<'a>(these: &[Comparison<'a>], those: &[Comparison<'a>]) -> Vec<Comparison<'a>> {
    let common = |a: &Comparison<'a>, b: &Comparison<'a>| {
        // An equation may be read either way round, so the other one gives the direction.
        let (first, second) = if a.relation <= b.relation {
            (a, b)
        } else {
            (b, a)
        };
        let has_sides = |left, right| are_alike(first.left, left) && are_alike(first.right, right);
        let is_shared = has_sides(second.left, second.right)
            || (second.relation == Relation::Equal && has_sides(second.right, second.left));
        let relation = if a.relation == b.relation {
            a.relation
        } else {
            Relation::AtMost
        };
        // Where one case rules out a tie, whatever else the other says decides it.
        let others = if a.relation <= b.relation {
            those
        } else {
            these
        };
        let mut inequalities = others
            .iter()
            .filter(|it| it.relation != Relation::Equal && !has_sides(it.left, it.right));
        let tie_break = inequalities
            .next()
            .filter(|_| first.relation == Relation::Less && second.relation != Relation::Less);
        is_shared.then_some(Comparison {
            relation,
            tie_break: tie_break.map(|it| [&it.left[0], &it.right[0]]),
            ..*first
        })
    };
    let shared = |a| those.iter().find_map(|b| common(a, b));
    these.iter().filter_map(shared).collect()
}

/// Whether two lists are written the same, wherever they stand.
fn are_alike(a: &[Expression], b: &[Expression]) -> bool {
    let is_alike = |pair| match pair {
        (
            &Expression::Arithmetic(x, ref a, ref b, _),
            &Expression::Arithmetic(y, ref c, ref d, _),
        ) => x == y && are_alike(from_ref(a), from_ref(c)) && are_alike(from_ref(b), from_ref(d)),
        (a, b) => a == b,
    };
    a.len() == b.len() && a.iter().zip(b).all(is_alike)
}

pub(super) fn is_integer(rule: &Rule, expression: &Expression) -> bool {
    match *expression {
        Expression::Variable(variable) => rule.variables[variable].ty == Type::Int,
        Expression::String(_) | Expression::Concat(_) => false,
        _ => true,
    }
}

fn risk_of(condition: &Condition) -> Risk {
    let of_expression = |expression: &Expression| match expression {
        Expression::Arithmetic(..) if is_safe_while_small(expression) => Risk::WithLargeIntegers,
        Expression::Arithmetic(..) | Expression::Bound(_) => Risk::Always,
        _ => Risk::Never,
    };
    let greatest = match condition {
        Condition::HasType(..) | Condition::Path(..) => None,
        Condition::Edge(.., label) => label
            .iter()
            .flat_map(|label| &label.list)
            .map(of_expression)
            .max(),
        Condition::Equal(left, right) => left.iter().chain(right).map(of_expression).max(),
        Condition::Compare(_, left, right) => [left, right].into_iter().map(of_expression).max(),
        Condition::Not(inner) => Some(risk_of(inner)),
        Condition::And(parts) | Condition::Or(parts) => parts.iter().map(risk_of).max(),
    };
    greatest.unwrap_or(Risk::Never)
}

impl Comparison<'_> {
    /// Whether both compare the same two things, either way round.
    pub(super) fn has_sides_of(&self, other: &Comparison<'_>) -> bool {
        let are_sides = |left, right| are_alike(self.left, left) && are_alike(self.right, right);
        are_sides(other.left, other.right) || are_sides(other.right, other.left)
    }

    /// `left - right`, if both are linear.
    pub(super) fn difference(&self) -> Option<Sum> {
        let sum = || Sum::difference(&self.left[0], &self.right[0]);
        self.is_between_integers.then(sum).flatten()
    }

    /// Sorts the sides, if the comparison ties `part` to what is `bound`.
    pub(super) fn separate(&self, part: &Bound, bound: &Bound) -> Option<Separated> {
        let is_tie = |inner: &[Expression], outer: &[Expression]| {
            let (own, other) = (Reads::of_list(inner), Reads::of_list(outer));
            part.covers(&own) && !bound.covers(&own) && bound.covers(&other) && !other.is_constant()
        };
        let tie_break = |[low, high]: [&Expression; 2]| {
            let mut ways = [([low, high], false), ([high, low], true)].into_iter();
            let (sides, is_turned) =
                ways.find(|([inner, outer], _)| is_tie(from_ref(inner), from_ref(outer)))?;
            Some((sides.map(Expression::clone), is_turned))
        };
        let separated = |inner: &[Expression], outer: &[Expression], is_turned, is_rearranged| {
            is_tie(inner, outer).then(|| Separated {
                relation: self.relation,
                inner: inner.to_vec(),
                outer: outer.to_vec(),
                is_turned,
                tie_break: self.tie_break.and_then(tie_break),
                needs_small_integers: is_rearranged || self.risk == Risk::WithLargeIntegers,
            })
        };
        let rearranged = || {
            let [inner, outer] = self.difference()?.split(|term| !bound.covers(term));
            separated(&[inner], &[outer], false, true)
        };
        if self.risk == Risk::Always {
            return None;
        }
        separated(self.left, self.right, false, false)
            .or_else(|| separated(self.right, self.left, true, false))
            .or_else(rearranged)
    }
}
