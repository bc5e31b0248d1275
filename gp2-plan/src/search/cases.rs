//! Takes an `or` apart, so that each of its cases can have a search of its own.
//!
//! ```text
//! (a(R), i) (b, j # grey)  where j = i + 1 or j = i - 1
//!
//! for a in roots
//!   for b in the index, under i + 1
//!   for b in the index, under i - 1
//! ```
//!
//! A case is only used to find candidates. Each search still tests the whole condition.

use gp2_syntax::{Condition, Rule};

use super::clauses::{Clause, Clauses};
use super::comparisons::{self, Comparison, Risk};
use super::reads::{Bound, Reads};
use crate::Test;

/// A route may have a branch for each case. A knight has this many moves.
const MOST_CASES: usize = 8;
/// Each is tried at every move of every route.
const MOST_ALTERNATIVES: usize = 3;

/// A part of a condition, and whether it holds.
pub(super) type Literal<'a> = (&'a Condition, bool);

/// One way in which a clause can hold.
pub(super) struct Case<'a> {
    literals: Vec<Literal<'a>>,
    reads: Reads,
    /// What follows from it.
    pub(super) comparisons: Vec<Comparison<'a>>,
    /// Whether an `edge()` in it may be followed as an edge would.
    may_guide: bool,
}

/// The cases of each of the first few clauses that have several.
pub(super) fn alternatives<'a>(rule: &Rule, clauses: &Clauses<'a>) -> Vec<Vec<Case<'a>>> {
    (comparisons::with_risks(clauses))
        .filter_map(|(clause, [_, through])| Case::all_of(rule, clause, through))
        .take(MOST_ALTERNATIVES)
        .collect()
}

impl<'a> Case<'a> {
    /// The cases of a clause, if it has several and not too many.
    fn all_of(rule: &Rule, clause: &Clause<'a>, risk: Risk) -> Option<Vec<Self>> {
        let case = |literals: Vec<Literal<'a>>| {
            let mut reads = Reads::default();
            literals.iter().for_each(|(it, _)| reads.add_condition(it));
            Self {
                comparisons: comparisons::of_case(rule, &literals, risk),
                may_guide: !clause.needs.can_raise,
                literals,
                reads,
            }
        };
        let cases = multiplied_out(clause.condition, true).filter(|cases| cases.len() > 1)?;
        Some(cases.into_iter().map(case).collect())
    }

    /// The test of the whole case, if all that it reads is bound.
    pub(super) fn test(&self, bound: &Bound) -> Option<Test> {
        let written = |&(condition, truth): &Literal<'_>| match truth {
            true => condition.clone(),
            false => Condition::Not(Box::new(condition.clone())),
        };
        (bound.covers(&self.reads))
            .then(|| Test::Filter(self.literals.iter().map(written).collect()))
    }

    /// Its parts that hold, if they may guide a search.
    pub(super) fn guides(&self) -> impl Iterator<Item = &'a Condition> {
        let holding = self
            .literals
            .iter()
            .filter(|&&(_, truth)| truth && self.may_guide);
        holding.map(|&(condition, _)| condition)
    }
}

/// Lists of literals, all of one of which hold if `condition` has this `truth`.
fn multiplied_out(condition: &Condition, truth: bool) -> Option<Vec<Vec<Literal<'_>>>> {
    let few = |cases: Vec<_>| Some(cases).filter(|cases| cases.len() <= MOST_CASES);
    match (condition, truth) {
        (Condition::Not(inner), _) => multiplied_out(inner, !truth),
        (Condition::Or(parts), true) | (Condition::And(parts), false) => {
            parts.iter().try_fold(Vec::new(), |cases, part| {
                few([cases, multiplied_out(part, truth)?].concat())
            })
        }
        (Condition::And(parts), true) | (Condition::Or(parts), false) => {
            parts.iter().try_fold(vec![Vec::new()], |cases, part| {
                let further = multiplied_out(part, truth)?;
                let each = |case: &Vec<_>| {
                    Vec::from_iter(further.iter().map(|it| [&case[..], it].concat()))
                };
                few(cases.iter().flat_map(each).collect())
            })
        }
        _ => Some(vec![vec![(condition, truth)]]),
    }
}
