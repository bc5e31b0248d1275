//! Recognises a rule that keeps improving labels, and says in which order it should.
//!
//! ```text
//! shorten: (a, d) (b, old) (e, a, b, w)  =>  b gets d + w  where d + w < old
//! ```
//!
//! The rule lowers an atom of its *target* `b` from the same atom of its *source* `a`, and the
//! target can then be a source. Sources wait on a worklist, least `d` first. While no written
//! value beats the one that it came from, that settles each node once, as Dijkstra's algorithm
//! does. When one does, as in longest paths, best-first order can take exponential time. The
//! worklist then changes to passes in a topological order, which is linear on an acyclic graph
//! and keeps the bound of Bellman and Ford on any other.
//!
//! A rule takes passes from the start if no value is plainly the best: if it corrects a label
//! either way, as `where old != d + w` does, or works out one atom from another.

use gp2_syntax::{Expression, LeftNode, Type, VariableId};

use super::{replaced_in, uses_up_edges};
use crate::normal::Sum;
use crate::search::enabling::{Touched, Writer};
use crate::search::query::Query;
use crate::search::reads::Reads;
use crate::search::relabelling::aligned_atoms;
use crate::search::wakes::{self, Interest};
use crate::{Item, Marks, NormalRule, Offset, Order, Trend, Way};

/// A rule's source, and what it writes.
pub(in crate::search) struct Improvement {
    pub(in crate::search) source: LeftNode,
    /// The order of the worklist.
    pub(in crate::search) order: Order,
    /// What the target gets in the place of the order's value, if sources are taken best first.
    pub(in crate::search) written: Option<Expression>,
}

pub(in crate::search) fn find(query: &Query<'_>) -> Option<Improvement> {
    let rule = query.rule;
    if query.clauses.is_empty() || uses_up_edges(rule) {
        return None;
    }
    let writer = Writer::new(rule);
    // A root passes no value on, as the target would have to be a root too.
    let may_be_source =
        |&node: &LeftNode| !rule.nodes[node].is_deleted && !rule.state(node).is_root();
    let mut found = Vec::new();
    for update in &rule.rewrite.updates {
        let (Item::Node(target), Some(new)) = (update.item, &update.list) else {
            continue;
        };
        let can_follow = |&source: &LeftNode| {
            let list = wakes::list(query, source.into(), Interest::NewMatches);
            (writer.feeds(rule, &list).iter())
                .any(|feed| feed.item == Touched::Matched(update.item))
        };
        let others = rule.nodes.keys().filter(|&node| node != target);
        let sources = others.filter(may_be_source).filter(can_follow);
        found.extend(sources.filter_map(|source| improvement(query, source, target, new)));
    }
    found.into_iter().min_by_key(|it| it.written.is_none())
}

fn improvement(
    query: &Query<'_>,
    source: LeftNode,
    target: LeftNode,
    new: &[Expression],
) -> Option<Improvement> {
    let (rule, read) = (query.rule, Reads::of_list(new).variables);
    let is_tested = |variable: &VariableId| query.reads.variables.contains(variable);
    let of_source = rule.pattern(source.into()).variables();
    let passed_on = Vec::from_iter(of_source.filter(|it| is_tested(it) || read.contains(it)));
    let [of_source, of_target] = [source, target].map(|node| replaced_in(rule, node.into()));
    let is_kept = !of_source.iter().any(|it| passed_on.contains(it));
    if passed_on.is_empty() || !is_kept || !of_target.iter().any(is_tested) {
        return None;
    }
    let orders = aligned_atoms(rule, target.into(), new).filter_map(|(start, [old, new])| {
        let value = integer_at(rule, source, start).filter(|it| passed_on.contains(it))?;
        Some((demand_on(query, old)?, value, new))
    });
    // An atom that fewer cases ask for may just break the ties of another.
    let (value, descends, written) = match orders.min_by_key(|(demand, ..)| demand.cases_without) {
        Some((demand, value, new)) => (
            Expression::Variable(value),
            demand.trend == Trend::Rises,
            Some(new).filter(|it| !it.draws()).cloned(),
        ),
        None => (Expression::Int(0), false, None),
    };
    Some(Improvement {
        source,
        order: Order {
            value,
            descends,
            flow: Some(flow(query, source, target)?),
        },
        written,
    })
}

/// The way in which a condition wants an atom to change.
struct Demand {
    trend: Trend,
    /// How many cases of an `or` do not compare the atom at all.
    cases_without: usize,
}

/// A condition that wants the old value to be large is there to lower it. It is enough if one case
/// of an `or` does, as in `old = -1 or d + w < old`, and no other wants the opposite.
fn demand_on(query: &Query<'_>, old: &Expression) -> Option<Demand> {
    let trend_of = |query: &Query<'_>| {
        // A bound by a constant only says which nodes take part.
        let is_between_values = |sum: &&Sum| sum.terms.len() > 1 && sum.factor_of(old) != 0;
        let factor = query.inequalities().find(is_between_values)?.factor_of(old);
        Some(if factor > 0 {
            Trend::Rises
        } else {
            Trend::Falls
        })
    };
    if let Some(trend) = trend_of(query) {
        return Some(Demand {
            trend,
            cases_without: 0,
        });
    }
    let cases = Vec::from_iter(Query::cases_of(query.rule));
    let mut trends = cases.iter().filter_map(trend_of);
    let is_without = |case: &&Query<'_>| {
        !case
            .clauses
            .iter()
            .any(|it| it.condition.expressions().any(|it| it == old))
    };
    Some(Demand {
        trend: trends
            .next()
            .filter(|&first| trends.all(|it| it == first))?,
        cases_without: cases.iter().filter(is_without).count(),
    })
}

fn integer_at(rule: &NormalRule, node: LeftNode, start: Offset) -> Option<VariableId> {
    rule.parts_of(node.into())
        .find_map(|(expected, part)| match *expected {
            Expression::Variable(it)
                if rule.type_of(expected) == Type::Int && part.start() == start =>
            {
                Some(it)
            }
            _ => None,
        })
}

/// The edges that lead from the source to the target, in one step or through a third node.
fn flow(query: &Query<'_>, source: LeftNode, target: LeftNode) -> Option<(Way, Marks)> {
    let rule = query.rule;
    let steps = || (query.edges_at[source].iter()).map(|&edge| (edge, rule.across(edge, source)));
    let direct = steps().find(|&(_, (far, _))| far == target);
    let direct = direct.map(|(edge, (_, way))| (way, rule.state(edge).marks));
    let indirect = || steps().find(|&(_, (far, _))| query.neighbours(far).any(|it| it == target));
    direct.or_else(|| indirect().map(|(_, (_, way))| (way, Marks::ALL)))
}
