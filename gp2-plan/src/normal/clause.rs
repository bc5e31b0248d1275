//! A condition without `not`, in which each sum is compared once and the parts are in one order.
//!
//! ```text
//! not (d >= old - w) and i <= j and j != i       d + w - old <= -1,  i - j <= -1
//! i / k = 2                                      k = 0 or i / k = 2
//! ```
//!
//! A clause holds wherever its condition is not false, so a test that is undefined passes, and so
//! does one with `path` or `rand_int`. The rule's verdict decides those for a whole match.

use std::collections::BTreeMap;

use gp2_syntax::{Condition, Expression, Inequality, LeftNode, Operator, RuleLabel, Type};

use super::intervals::Intervals;
use super::{NormalRule, Sum};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Clause {
    /// A sum has one of these values. It has no constant, its factors have no common divisor, and
    /// the first is positive.
    Range(Sum, Intervals),
    /// A test of a type, of an edge or of two lists has this result.
    Literal(Condition, bool),
    /// None of these is an `All` itself. Without any it is true.
    All(Vec<Clause>),
    /// None of these is an `Any` itself. Without any it is false.
    Any(Vec<Clause>),
}

/// An `edge()` in a clause.
#[derive(PartialEq)]
pub(crate) struct EdgeTest<'a> {
    pub(crate) ends: [LeftNode; 2],
    pub(crate) label: Option<&'a RuleLabel<Expression>>,
    /// Whether the edge helps the clause to hold.
    pub(crate) is_wanted: bool,
}

/// Whether a condition can change its value when nothing near the match has changed.
pub(super) fn is_volatile(condition: &Condition) -> bool {
    condition.draws() || condition.asks_for_paths()
}

pub(super) fn needs_verdict(condition: &Condition) -> bool {
    is_volatile(condition) || !divisors(condition).is_empty()
}

/// Those that may be zero.
fn divisors(condition: &Condition) -> Vec<&Expression> {
    let divisors = condition.expressions().filter_map(|it| match it {
        Expression::Arithmetic(Operator::Divide, _, divisor, _) => Some(&**divisor),
        _ => None,
    });
    Vec::from_iter(divisors.filter(|it| !matches!(it, Expression::Int(value) if *value != 0)))
}

impl Clause {
    /// Holds where a condition is true or undefined.
    pub(super) fn of(rule: &NormalRule, condition: &Condition) -> Self {
        Self::without_not(condition, true, &|test, truth| {
            if is_volatile(test) {
                return Self::constant(true);
            }
            let is_zero = |it| Self::range(Sum::of(it), &Intervals::zero());
            let undefined = divisors(test).into_iter().map(is_zero);
            Self::join(false, undefined.chain([Self::test(rule, test, truth)]))
        })
    }

    /// The same for the [`Self::condition`] of a clause, in which no test is undefined.
    pub(super) fn again(rule: &NormalRule, condition: &Condition) -> Self {
        Self::without_not(condition, true, &|test, truth| {
            Self::test(rule, test, truth)
        })
    }

    /// Holds where a condition has this truth, given the clause for each `test` and its truth.
    fn without_not(
        condition: &Condition,
        truth: bool,
        test: &dyn Fn(&Condition, bool) -> Self,
    ) -> Self {
        match condition {
            Condition::Not(inner) => Self::without_not(inner, !truth, test),
            Condition::And(parts) | Condition::Or(parts) => {
                let each = parts.iter().map(|it| Self::without_not(it, truth, test));
                Self::join(matches!(condition, Condition::And(_)) == truth, each)
            }
            _ => test(condition, truth),
        }
    }

    fn test(rule: &NormalRule, test: &Condition, truth: bool) -> Self {
        let tidy = |list: &[Expression]| {
            Vec::from_iter(list.iter().map(|part| match rule.type_of(part) {
                Type::Int => Sum::of(part).expression(),
                _ => part.clone(),
            }))
        };
        match test {
            Condition::Compare(inequality, left, right) => {
                let (low, high) = match inequality {
                    Inequality::Less => (None, Some(-1)),
                    Inequality::LessOrEqual => (None, Some(0)),
                    Inequality::Greater => (Some(1), None),
                    Inequality::GreaterOrEqual => (Some(0), None),
                };
                Self::comparison([left, right], Intervals::between(low, high), truth)
            }
            Condition::Equal(left, right) => Self::equation(rule, &tidy(left), &tidy(right), truth),
            &Condition::HasType(variable, wanted) => match rule.variables[variable].ty {
                ty if wanted.includes(ty) => Self::constant(truth),
                ty if !ty.includes(wanted) => Self::constant(!truth),
                _ => Self::Literal(test.clone(), truth),
            },
            Condition::Edge(source, target, Some(label)) => {
                let (list, mark) = (tidy(&label.list), label.mark);
                let test = Condition::Edge(*source, *target, Some(RuleLabel { list, mark }));
                Self::Literal(test, truth)
            }
            _ => Self::Literal(test.clone(), truth),
        }
    }

    fn comparison([left, right]: [&Expression; 2], allowed: Intervals, truth: bool) -> Self {
        let allowed = if truth { allowed } else { allowed.complement() };
        Self::range(Sum::difference(left, right), &allowed)
    }

    /// Compares the atoms at the ends of two lists one by one, and then what is left between them.
    fn equation(rule: &NormalRule, left: &[Expression], right: &[Expression], truth: bool) -> Self {
        let is_pair = |&(a, b): &(&Expression, &Expression)| {
            a == b || ![a, b].iter().any(|it| rule.type_of(it) == Type::List)
        };
        let front = left.iter().zip(right).take_while(is_pair).count();
        let [left_rest, right_rest] = [left, right].map(|list| list[front..].iter().rev());
        let back = left_rest.zip(right_rest).take_while(is_pair).count();
        let [lefts, rights] = [left, right].map(|list| {
            let (middle, end) = list[front..].split_at(list.len() - front - back);
            list[..front].chunks(1).chain([middle]).chain(end.chunks(1))
        });
        let parts = lefts.zip(rights).map(|pair| match pair {
            (a, b) if a == b => Self::constant(truth),
            (a, b) if !rule.may_equal(a, rule, b) => Self::constant(!truth),
            ([a], [b]) if [a, b].iter().all(|it| rule.type_of(it) == Type::Int) => {
                Self::comparison([a, b], Intervals::zero(), truth)
            }
            (a, b) => Self::Literal(Condition::Equal(a.max(b).into(), a.min(b).into()), truth),
        });
        Self::join(truth, parts)
    }

    pub(super) fn range(mut sum: Sum, allowed: &Intervals) -> Self {
        let Some(&first) = sum.terms.values().next() else {
            return Self::constant(allowed.contains(sum.constant));
        };
        let divisor = first.signum() * sum.terms.values().fold(0, |it, &factor| gcd(it, factor));
        sum.terms.values_mut().for_each(|it| *it /= divisor);
        let mut allowed = allowed.solved(divisor.into(), std::mem::take(&mut sum.constant));
        if (sum.terms.iter()).all(|(term, &factor)| factor > 0 && term.is_count()) {
            allowed = allowed.of_naturals();
        }
        match (allowed.is_empty(), allowed.complement().is_empty()) {
            (false, false) => Self::Range(sum, allowed),
            (_, is_all) => Self::constant(is_all),
        }
    }

    pub(super) fn constant(truth: bool) -> Self {
        match truth {
            true => Self::All(Vec::new()),
            false => Self::Any(Vec::new()),
        }
    }

    /// All of some clauses, or else any of them.
    pub(super) fn join(is_all: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut ranges, mut others) = (BTreeMap::<Sum, Intervals>::new(), Vec::new());
        for part in parts.into_iter().flat_map(|it| it.parts(is_all)) {
            let Self::Range(sum, more) = part else {
                others.push(part);
                continue;
            };
            let known = ranges.entry(sum).or_insert_with(|| more.clone());
            *known = match is_all {
                true => known.intersection(&more),
                false => known.union(&more),
            };
        }
        let ranges = ranges.into_iter().map(|(sum, it)| Self::range(sum, &it));
        others.extend(ranges.flat_map(|it| it.parts(is_all)));
        // Code tests the parts in this order, so the cheap ones come first.
        others.sort_by_cached_key(|it| (it.effort(), it.clone()));
        others.dedup();
        match others.len() {
            _ if others.contains(&Self::constant(!is_all)) => Self::constant(!is_all),
            1 => others.remove(0),
            _ if is_all => Self::All(others),
            _ => Self::Any(others),
        }
    }

    fn effort(&self) -> (bool, usize) {
        let asks_for_edges = self.edge_tests().next().is_some();
        (asks_for_edges, self.condition().expressions().count())
    }

    fn parts(self, of_all: bool) -> Vec<Self> {
        match (self, of_all) {
            (Self::All(parts), true) | (Self::Any(parts), false) => parts,
            (other, _) => vec![other],
        }
    }

    pub(super) fn conjuncts(self) -> Vec<Self> {
        self.parts(true)
    }

    /// The fewest clauses that all hold just where these do.
    pub(super) fn conjunction(parts: impl IntoIterator<Item = Self>) -> Vec<Self> {
        Self::join(true, parts).conjuncts()
    }

    /// The ranges and literals in it, from the last to the first.
    pub(crate) fn tests(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            loop {
                match waiting.pop()? {
                    Self::All(parts) | Self::Any(parts) => waiting.extend(parts),
                    test => return Some(test),
                }
            }
        })
    }

    pub(crate) fn edge_tests(&self) -> impl Iterator<Item = EdgeTest<'_>> {
        self.tests().filter_map(Self::as_edge_test)
    }

    pub(super) fn as_edge_test(&self) -> Option<EdgeTest<'_>> {
        let &Self::Literal(Condition::Edge(source, target, ref label), is_wanted) = self else {
            return None;
        };
        Some(EdgeTest {
            ends: [source, target],
            label: label.as_ref(),
            is_wanted,
        })
    }

    /// The clause in GP 2, to be shown or compiled.
    pub(crate) fn condition(&self) -> Condition {
        let each = |parts: &[Self]| parts.iter().map(Self::condition).collect();
        match self {
            Self::Range(sum, allowed) => match allowed.complement().point() {
                Some(value) => Condition::Not(compared(sum, None, value).into()),
                None => Condition::any(allowed.bounds().map(|it| within(sum, it)).collect()),
            },
            Self::Literal(test, true) => test.clone(),
            Self::Literal(test, false) => Condition::Not(test.clone().into()),
            Self::All(parts) => Condition::all(each(parts)),
            Self::Any(parts) => Condition::any(each(parts)),
        }
    }
}

fn within(sum: &Sum, [low, high]: [Option<i128>; 2]) -> Condition {
    if let Some(value) = low.filter(|_| low == high) {
        return compared(sum, None, value);
    }
    let above = low.map(|low| match low {
        1.. => compared(sum, Some(Inequality::Greater), low - 1),
        _ => compared(sum, Some(Inequality::GreaterOrEqual), low),
    });
    let below = high.map(|high| match high {
        ..0 => compared(sum, Some(Inequality::Less), high + 1),
        _ => compared(sum, Some(Inequality::LessOrEqual), high),
    });
    Condition::all(above.into_iter().chain(below).collect())
}

/// An inequality or else an equation, with the negative terms on the side of `value`.
fn compared(sum: &Sum, inequality: Option<Inequality>, value: i128) -> Condition {
    let [left, mut right] = sum.split(|_, factor| factor > 0);
    right.constant = value;
    let (left, right) = (left.expression(), right.expression());
    match inequality {
        Some(inequality) => Condition::Compare(inequality, left, right),
        None => Condition::Equal(vec![left], vec![right]),
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}
