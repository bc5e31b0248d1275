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
use itertools::Itertools;

use super::{replaced_in, uses_up_edges};
use crate::normal::Sum;
use crate::search::enabling::{Touched, Writer};
use crate::search::query::Query;
use crate::search::reads::Reads;
use crate::{Item, Marks, NormalRule, Offset, SortOrder, Way};

/// A rule's source, and what it writes.
pub(in crate::search) struct Improvement {
    pub(in crate::search) source: LeftNode,
    /// The order of the worklist.
    pub(in crate::search) order: SortOrder,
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
            let mut feeds = writer.feeds(rule, &query.list(source.into())).into_iter();
            feeds.any(|feed| feed.item == Touched::Matched(update.item))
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
    let (rule, read) = (query.rule, Reads::of(new).variables);
    let is_tested = |variable: &VariableId| query.reads.variables.contains(variable);
    let of_source = rule.pattern(source.into()).variables();
    let passed_on = Vec::from_iter(of_source.filter(|it| is_tested(it) || read.contains(it)));
    let [of_source, of_target] = [source, target].map(|node| replaced_in(rule, node.into()));
    let is_kept = !of_source.iter().any(|it| passed_on.contains(it));
    if passed_on.is_empty() || !is_kept || !of_target.iter().any(is_tested) {
        return None;
    }
    let candidate = |(start, (old, new)): (Offset, (&Expression, &Expression))| {
        if old == new || [old, new].map(|it| rule.type_of(it)) != [Type::Int; 2] {
            return None;
        }
        let value = integer_at(rule, source, start).filter(|it| passed_on.contains(it))?;
        let (rises, cases_without) = demand_on(query, old)?;
        let order = SortOrder::by(Expression::Variable(value), rises);
        Some((cases_without, order, (!new.draws()).then(|| new.clone())))
    };
    let atoms = rule.aligned(&rule.nodes[target].pattern.list, rule, new);
    // An atom that fewer cases ask for may just break the ties of another.
    let (mut order, written) = match atoms.filter_map(candidate).min_by_key(|it| it.0) {
        Some((_, order, written)) => (order, written),
        None => (SortOrder::by(Expression::Int(0), false), None),
    };
    order.flow = Some(flow(query, source, target)?);
    Some(Improvement {
        source,
        order,
        written,
    })
}

/// Whether the condition wants an atom to rise or else to fall, and how many cases of an `or` do not
/// compare it at all.
///
/// A condition that wants the old value to be large is there to lower it. It is enough if one case
/// of an `or` does, as in `old = -1 or d + w < old`, and no other wants the opposite.
fn demand_on(query: &Query<'_>, old: &Expression) -> Option<(bool, usize)> {
    let wants_rise = |query: &Query<'_>| {
        // A bound by a constant only says which nodes take part.
        let is_between_values = |sum: &&Sum| sum.terms.len() > 1 && sum.factor_of(old) != 0;
        Some(query.inequalities().find(is_between_values)?.factor_of(old) > 0)
    };
    if let Some(rises) = wants_rise(query) {
        return Some((rises, 0));
    }
    let cases = Vec::from_iter(Query::cases_of(query.rule));
    let rises = cases.iter().filter_map(wants_rise).all_equal_value().ok()?;
    let is_without = |case: &&Query<'_>| {
        !(case.clauses.iter()).any(|it| it.condition.expressions().contains(old))
    };
    Some((rises, cases.iter().filter(is_without).count()))
}

fn integer_at(rule: &NormalRule, node: LeftNode, start: Offset) -> Option<VariableId> {
    let (expected, _) = rule
        .parts_of(node.into())
        .find(|it| it.1.start() == start)?;
    match *expected {
        Expression::Variable(it) if rule.type_of(expected) == Type::Int => Some(it),
        _ => None,
    }
}

/// The edges that lead from the source to the target, in one step or through a third node.
fn flow(query: &Query<'_>, source: LeftNode, target: LeftNode) -> Option<(Way, Marks)> {
    let edge_to_target = |node| query.edges_at[node].iter().find(|it| it.to == target);
    let direct = edge_to_target(source).map(|it| (it.way, query.rule.state(it.edge).marks));
    let indirect = (query.edges_at[source].iter()).find(|it| edge_to_target(it.to).is_some());
    direct.or(indirect.map(|it| (it.way, Marks::ALL)))
}
