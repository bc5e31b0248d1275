//! Splits a condition into clauses that can be checked before a match is whole.
//!
//! ```text
//! (a(R), i) (b, j) (e, a, b, empty)  where i != 0 and j / i > 1
//!
//! for a in roots
//!   test i != 0                        it needs only `a`, and cannot raise
//!   for e in out(a) binding b
//!     test or raise the whole condition
//! ```
//!
//! Checking early must neither raise an error that whole matches would not, nor hide one that
//! they would. So a clause is checked together with every clause before it that can raise, and
//! rejects a candidate only if that gives false without an error.
//!
//! A clause with `path` or `rand_int` is never checked early, and nor is any after one that can raise.

use gp2_syntax::Condition;

use super::reads::Reads;
use crate::Test;

/// An early check that would repeat more than this of earlier ones is left to the strict check.
const MOST_REPEATED: usize = 64;

/// One operand of the condition's outermost `and`.
pub(super) struct Clause<'a> {
    pub(super) condition: &'a Condition,
    can_raise: bool,
    /// What must be bound to check it: what it reads, and what the raising clauses before it do.
    pub(super) needs: Reads,
    /// Whether no clause before it can raise, so that it may also guide the search.
    pub(super) stands_alone: bool,
}

pub(super) struct Clauses<'a> {
    whole: Option<&'a Condition>,
    clauses: Vec<Clause<'a>>,
    /// Whether some operand is no clause.
    has_more: bool,
}

impl<'a> Clauses<'a> {
    pub(super) fn of(whole: Option<&'a Condition>) -> Self {
        let operands = match whole {
            Some(Condition::And(operands)) => operands,
            _ => whole.map_or(&[][..], std::slice::from_ref),
        };
        let mut raising = Reads::default();
        let clause = |(condition, Reads { can_raise, .. })| {
            let (mut needs, stands_alone) = (raising.clone(), !raising.can_raise);
            needs.add_condition(condition);
            if can_raise {
                raising = needs.clone();
            }
            Clause {
                condition,
                can_raise,
                needs,
                stands_alone,
            }
        };
        let read = operands.iter().map(|it| (it, Reads::of_condition(it)));
        let early = read
            .take_while(|(_, reads)| !(reads.is_volatile() && reads.can_raise))
            .filter(|(_, reads)| !reads.is_volatile());
        let clauses = Vec::from_iter(early.map(clause));
        Self {
            whole,
            has_more: clauses.len() < operands.len(),
            clauses,
        }
    }

    pub(super) fn iter(&self) -> std::slice::Iter<'_, Clause<'a>> {
        self.clauses.iter()
    }

    /// The early check of these clauses, which are given in ascending order.
    pub(super) fn filter(&self, due: &[usize]) -> Option<Test> {
        let clauses = &self.clauses[..=*due.last()?];
        let repeated = clauses[..due[0]].iter().rfind(|clause| clause.can_raise);
        if repeated.is_some_and(|clause| clause.needs.size > MOST_REPEATED) {
            return None;
        }
        let clauses = clauses.iter().enumerate();
        let checked = clauses
            .filter(|(position, clause)| clause.can_raise || due.binary_search(position).is_ok());
        Some(Test::Filter(
            checked
                .map(|(_, clause)| clause.condition.clone())
                .collect(),
        ))
    }

    /// The check that a whole match still needs after every early one, if any.
    pub(super) fn strict(&self) -> Option<Test> {
        let can_raise = self.clauses.iter().any(|clause| clause.can_raise);
        self.whole
            .filter(|_| can_raise || self.has_more)
            .cloned()
            .map(Test::Condition)
    }
}
