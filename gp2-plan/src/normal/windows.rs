//! Works out the bounds that a cycle of inequalities puts on the difference of any two of its values.
//!
//! ```text
//! a < b and b < c and c - a <= 10          also b - a <= 9 and c - b <= 9
//! ```
//!
//! A search that has bound only `a` can then look for `b` in a window, and need not wait for `c`.
//! This is the closure of a difference-bound matrix, by Floyd and Warshall's algorithm.

use gp2_syntax::Expression;

use super::intervals::Intervals;
use super::{Clause, Sum};

/// There may be a clause for each pair, so no more values than this are looked at.
const MOST_VALUES: usize = 8;

/// The same clauses, with every window that follows from them.
pub(super) fn close(clauses: Vec<Clause>) -> Vec<Clause> {
    let differences = Vec::from_iter(clauses.iter().filter_map(difference));
    let mut values = Vec::from_iter(differences.iter().flat_map(|it| it.0));
    values.sort_unstable();
    values.dedup();
    if !(3..=MOST_VALUES).contains(&values.len()) {
        return clauses;
    }
    // The most by which each value can exceed each other.
    let mut most = [[None; MOST_VALUES]; MOST_VALUES];
    for (terms, [low, high]) in differences {
        let [a, b] = terms.map(|term| values.partition_point(|&it| it < term));
        (most[a][b], most[b][a]) = (high, low.map(|it| -it));
    }
    let pairs = || (0..values.len()).flat_map(|a| (0..values.len()).map(move |b| (a, b)));
    for via in 0..values.len() {
        for (a, b) in pairs() {
            let detour = most[a][via].zip(most[via][b]).map(|(x, y)| x + y);
            most[a][b] = most[a][b].into_iter().chain(detour).min();
        }
    }
    let window = |(a, b): (usize, usize)| {
        let allowed = Intervals::between(Some(-most[b][a]?), Some(most[a][b]?));
        Some(Clause::range(
            Sum::difference(values[a], values[b]),
            &allowed,
        ))
    };
    let windows = Vec::from_iter(pairs().filter(|(a, b)| a < b).filter_map(window));
    Clause::join(true, clauses.into_iter().chain(windows)).conjuncts()
}

/// The variables of a clause that bounds `a - b` by numbers of ordinary size, and those bounds.
fn difference(clause: &Clause) -> Option<([&Expression; 2], [Option<i128>; 2])> {
    let Clause::Range(sum, allowed) = clause else {
        return None;
    };
    let [
        (a @ Expression::Variable(_), 1),
        (b @ Expression::Variable(_), -1),
    ] = Vec::from_iter(&sum.terms)[..]
    else {
        return None;
    };
    let ends = [allowed.bounds().next()?[0], allowed.bounds().last()?[1]];
    Some((
        [a, b],
        ends.map(|it| it.filter(|&it| i32::try_from(it).is_ok())),
    ))
}
