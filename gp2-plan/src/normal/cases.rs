//! Takes `or` apart, so that each of its cases can have a search of its own.
//!
//! ```text
//! where j = i + 1 or j = i - 1            j = i + 1;   j = i - 1
//! where u <= t and (u != t or j < i)      u < t;       u = t and j < i
//! ```
//!
//! The second asks for the least of two values in turn. Each case has one inequality, so each gets
//! a plain heap. A `!=` is the cases `<` and `>`, if nothing else is to be taken apart.

use gp2_syntax::LeftEdge;
use itertools::Itertools;

use super::intervals::Intervals;
use super::{Clause, NormalRule, Role, unify};

/// Each has code of its own. A knight has this many moves.
const MOST_CASES: usize = 8;

/// A query that has some of a rule's matches.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    /// They stand in the place of the rule's.
    pub(crate) clauses: Vec<Clause>,
    /// Edges beside the rule's.
    pub(crate) witnesses: Vec<LeftEdge>,
}

/// The cases of a rule, whose witnesses are added to it.
pub(super) fn split(rule: &mut NormalRule) -> Vec<Case> {
    let whole = Clause::All(rule.clauses.clone());
    let mut splits = [false, true]
        .into_iter()
        .map(|it| multiplied_out(&whole, it));
    let Some(mut cases) = splits.find(|it| it[..] != [rule.clauses.clone()]) else {
        return Vec::new();
    };
    make_disjoint(&mut cases);
    let case = |clauses| {
        let first = rule.edges.len();
        let clauses = unify::add_witnesses(rule, clauses, Role::WitnessOfCase);
        let witnesses = rule.edges.keys().skip(first).collect();
        Case { clauses, witnesses }
    };
    cases.into_iter().map(case).collect()
}

/// Lists of clauses, all of one of which hold wherever `clause` does. What would give too many is
/// left whole.
fn multiplied_out(clause: &Clause, splits_unequal: bool) -> Vec<Vec<Clause>> {
    let cases_of = |part| multiplied_out(part, splits_unequal);
    let cases: Vec<_> = match clause {
        Clause::Range(sum, allowed) if splits_unequal || allowed.complement().point().is_none() => {
            let case =
                |[low, high]: [_; 2]| Clause::Range(sum.clone(), Intervals::between(low, high));
            allowed.bounds().map(|it| vec![case(it)]).collect()
        }
        Clause::Any(parts) if parts.len() <= MOST_CASES => {
            parts.iter().flat_map(cases_of).collect()
        }
        Clause::All(parts) => {
            let mut count = 1;
            let each = parts.iter().map(|part| {
                let mut cases = cases_of(part);
                if count * cases.len() > MOST_CASES {
                    cases = vec![vec![part.clone()]];
                }
                count *= cases.len();
                cases
            });
            let product = each.multi_cartesian_product();
            let cases = product.map(|it| Clause::conjunction(it.concat()));
            cases.filter(|it| !is_void(it)).collect()
        }
        _ => Vec::new(),
    };
    match cases.len() {
        1..=MOST_CASES => cases,
        _ => vec![clause.clone().conjuncts()],
    }
}

/// Takes out of each case's ranges what another case has covered.
fn make_disjoint(cases: &mut Vec<Vec<Clause>>) {
    cases.sort_by_cached_key(|case| (case.len(), case.clone()));
    for position in 1..cases.len() {
        let (earlier, later) = cases.split_at_mut(position);
        let case = &mut later[0];
        for other in earlier {
            let beyond = Vec::from_iter(other.iter().filter(|it| !case.contains(it)));
            if let [Clause::Range(sum, covered)] = beyond[..]
                && (case.iter()).any(|it| matches!(it, Clause::Range(own, _) if own == sum))
            {
                case.push(Clause::Range(sum.clone(), covered.complement()));
                *case = Clause::conjunction(std::mem::take(case));
            }
        }
    }
    cases.retain(|case| !is_void(case));
    cases.dedup();
}

fn is_void(case: &[Clause]) -> bool {
    case == [Clause::constant(false)]
}
