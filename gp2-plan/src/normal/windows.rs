//! Works out the bounds that a cycle of inequalities puts on the difference of any two of its values.
//!
//! ```text
//! a < b and b < c and c - a <= 10          also b - a <= 9 and c - b <= 9
//! ```
//!
//! A search that has bound only `a` can then look for `b` in a window, and need not wait for `c`.
//! This is the closure of a difference-bound matrix, by Floyd and Warshall's algorithm.

use gp2_syntax::Expression;
use itertools::{Itertools, iproduct};

use super::intervals::Intervals;
use super::{Clause, MOST_PAIRED, Sum};

/// The same clauses, with every window that follows from them.
pub(super) fn close(clauses: Vec<Clause>) -> Vec<Clause> {
    let differences = Vec::from_iter(clauses.iter().filter_map(difference));
    let values = Vec::from_iter(differences.iter().flat_map(|it| it.0).sorted().dedup());
    if !(3..=MOST_PAIRED).contains(&values.len()) {
        return clauses;
    }
    // The most by which each value can exceed each other.
    let mut most = [[None; MOST_PAIRED]; MOST_PAIRED];
    for (terms, [low, high]) in differences {
        let [a, b] = terms.map(|term| values.partition_point(|&it| it < term));
        (most[a][b], most[b][a]) = (high, low.map(|it| -it));
    }
    let all = || 0..values.len();
    for (via, a, b) in iproduct!(all(), all(), all()) {
        let detour = most[a][via].zip(most[via][b]).map(|(x, y)| x + y);
        most[a][b] = most[a][b].into_iter().chain(detour).min();
    }
    let window = |[a, b]: [usize; 2]| {
        let allowed = Intervals::between(Some(-most[b][a]?), Some(most[a][b]?));
        let sum = Sum::difference(values[a], values[b]);
        Some(Clause::range(sum, &allowed))
    };
    let windows = Vec::from_iter(all().array_combinations().filter_map(window));
    Clause::conjunction(clauses.into_iter().chain(windows))
}

/// The variables of a clause that bounds `a - b` by numbers of ordinary size, and those bounds.
fn difference(clause: &Clause) -> Option<([&Expression; 2], [Option<i128>; 2])> {
    let Clause::Range(sum, allowed) = clause else {
        return None;
    };
    let is_ordinary = |bound: &i128| i32::try_from(*bound).is_ok();
    match sum.terms.iter().collect_tuple()? {
        ((a @ Expression::Variable(_), 1), (b @ Expression::Variable(_), -1)) => {
            Some(([a, b], allowed.hull().map(|it| it.filter(is_ordinary))))
        }
        _ => None,
    }
}
