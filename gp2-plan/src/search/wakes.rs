//! Works out which changes can give a rule a new match.
//!
//! Whether some items are a match depends on their states and lists, on the degrees that the
//! dangling condition or the condition reads, and on the edges that `edge()` sees. If they are a
//! match now and were none before, one of those has changed, and that change must list one of them.
//!
//! In `(a, d : p) (b, old : q) (e, a, b, w)` `where d + w < old`, the list for `b` is woken when a
//! label changes its shape or its first atom rises. `q` is read by no test, and a fall of `old`
//! can only make the condition false.

use gp2_syntax::{Expression, LeftNode, Type, VariableId};
use itertools::Itertools;

use super::query::Query;
use super::reads::Reads;
use crate::normal::{Clause, EdgeTest};
use crate::{Change, EdgeWake, Item, List, ListId, Part, Trend, Way};

/// Whether a list must hear of changes that can only spoil a match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interest {
    /// No: it is there to find new matches.
    NewMatches,
    /// Yes, if they are to values that tests read: an index files items by those.
    Values,
}

impl Query<'_> {
    /// The list that hears of new matches at `item`. It starts empty.
    pub(super) fn list(&self, item: Item) -> List {
        self.list_for(item, Interest::NewMatches)
    }

    /// The same, for either interest.
    pub(super) fn list_for(&self, item: Item, interest: Interest) -> List {
        let (pattern, state) = (self.rule.pattern(item), self.rule.state(item));
        let [out, into] = [Way::Out, Way::In].map(|way| match item {
            Item::Node(node) => degree_limit(self, node, way),
            Item::Edge(_) => 0,
        });
        // A new node's edges are new too, and for finding matches, listing them is enough.
        let stands_alone = !matches!(item, Item::Node(it) if !self.edges_at[it].is_empty());
        let changes = [
            (Change::Made, stands_alone || interest == Interest::Values),
            (Change::Remarked, true),
            (Change::Rooted, state.root == Some(true)),
            (Change::Unrooted, state.root == Some(false)),
            (Change::OutDegree, out > 0),
            (Change::InDegree, into > 0),
        ];
        let wakes = changes.into_iter().filter(|it| it.1).map(|it| it.0);
        List {
            item,
            state,
            label: pattern.constant().map(<[_]>::to_vec),
            wakes: wakes.chain(changes_of_list(self, item, interest)).collect(),
            degree_limits: [out, into],
            starts_full: false,
            heeds_neighbours: false,
        }
    }
}

/// A number from which on no test tells two degrees apart. It is zero if none reads them.
fn degree_limit(query: &Query<'_>, node: LeftNode, way: Way) -> u32 {
    if !query.rule.nodes[node].is_deleted && !query.reads.degrees.contains(&(node, way)) {
        return 0;
    }
    let degree = match way {
        Way::Out => Expression::OutDegree(node),
        _ => Expression::InDegree(node),
    };
    let readers = (query.clauses.iter()).filter(|it| it.reads.degrees.contains(&(node, way)));
    let tests = readers.flat_map(|it| it.clause.tests());
    let limits = tests.map(|it| greatest_told_apart(it, &degree));
    // The dangling condition counts the rule's own edges.
    let greatest = limits.fold(query.edges_at[node].len() as u128, u128::max);
    greatest.saturating_add(1).try_into().unwrap_or(u32::MAX)
}

/// A value of `degree` above which a test says the same of all, as in `indeg(a) + outdeg(a) < 4`.
fn greatest_told_apart(test: &Clause, degree: &Expression) -> u128 {
    let adds_degree = |(term, &factor): (&Expression, _)| {
        matches!(term, Expression::InDegree(_) | Expression::OutDegree(_)) && factor > 0
    };
    match test {
        Clause::Range(sum, allowed) if sum.terms.iter().all(adds_degree) => {
            let bounds = allowed.bounds().flatten().flatten();
            bounds.map(i128::unsigned_abs).fold(0, u128::max)
        }
        _ if test.condition().expressions().contains(degree) => u128::MAX,
        _ => 0,
    }
}

fn changes_of_list(query: &Query<'_>, item: Item, interest: Interest) -> Vec<Change> {
    let mut changes = vec![Change::Reshaped];
    for (expected, part) in query.rule.parts_of(item) {
        let is_list = query.rule.type_of(expected) == Type::List;
        let trend = match *expected {
            Expression::Variable(it) if query.is_free(it) => match is_list && part == Part::Whole {
                true => return Vec::new(),
                false => continue,
            },
            _ if is_list => return vec![Change::Relabelled],
            Expression::Variable(it) if interest == Interest::NewMatches => {
                helpful_trend(query, it)
            }
            _ => None,
        };
        changes.push(Change::Atom(part.start(), trend));
    }
    changes
}

/// The only direction in which a change of `variable` can help, if there is one.
fn helpful_trend(query: &Query<'_>, variable: VariableId) -> Option<Trend> {
    let readers = (query.clauses.iter()).filter(|it| it.reads.variables.contains(&variable));
    let tests = Vec::from_iter(readers.flat_map(|it| it.clause.tests()));
    let cannot_help = |trend| tests.iter().all(|it| is_monotone(it, variable, trend));
    match query.uses[variable].len() {
        1 if cannot_help(Trend::Falls) => Some(Trend::Rises),
        1 if cannot_help(Trend::Rises) => Some(Trend::Falls),
        _ => None,
    }
}

/// Whether a test that is false stays so when `variable` changes in this direction.
fn is_monotone(test: &Clause, variable: VariableId, trend: Trend) -> bool {
    let Clause::Range(sum, allowed) = test else {
        let reads = Reads::of_conditions([&test.condition()]);
        return !reads.variables.contains(&variable);
    };
    let itself = Expression::Variable(variable);
    let others = sum.terms.keys().filter(|&term| *term != itself);
    let factor = sum.factor_of(&itself);
    // A sum that rises can only leave values that have no lower bound.
    let open_end = usize::from((factor > 0) != (trend == Trend::Rises));
    !others.flat_map(Expression::parts).contains(&itself)
        && (factor == 0 || allowed.bounds().all(|ends| ends[open_end].is_none()))
}

/// The wake-ups for the `edge()` tests between nodes that have one of `lists`.
pub(super) fn edge_wakes(query: &Query<'_>, lists: &[(Item, ListId)]) -> Vec<EdgeWake> {
    let wake = |test: EdgeTest<'_>| {
        let [source, target] = (test.ends).map(|node| lists.iter().find(|it| it.0 == node.into()));
        Some(EdgeWake {
            lists: [source?.1, target?.1],
            wanted: test.is_wanted,
            labelled: test.label.is_some(),
        })
    };
    query.edge_tests().filter_map(wake).unique().collect()
}
