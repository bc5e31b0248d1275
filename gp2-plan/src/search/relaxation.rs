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

use gp2_syntax::{Expression, LeftNode, Mark, Pattern, Type, VariableId};

use super::comparisons::{Comparison, Relation};
use super::enabling::{Touched, Writer};
use super::reads::Reads;
use super::wakes::{self, Interest, start_of};
use super::{LeftSide, labels, relabelling};
use crate::{Item, Offset, Order, Rewrite, Trend, Way};

/// A rule's source, and what it writes.
pub(super) struct Improvement {
    pub(super) source: LeftNode,
    /// The order of the worklist.
    pub(super) order: Order,
    /// What the target gets in the place of the order's value, if sources are taken best first.
    pub(super) written: Option<Expression>,
}

pub(super) fn find(left: &LeftSide<'_>, rewrite: &Rewrite) -> Option<Improvement> {
    if left.rule.condition.is_none() || left.uses_up_edges() {
        return None;
    }
    let writer = Writer::new(left.rule, rewrite, left.root_reflecting);
    // A root passes no value on, as the target would have to be a root too.
    let may_be_source =
        |&node: &LeftNode| !left.is_deleted(node) && !left.rule.left_nodes[node].root;
    let mut found = Vec::new();
    for update in &rewrite.updates {
        let (Item::Node(target), Some(new)) = (update.item, &update.list) else {
            continue;
        };
        let can_follow = |&source: &LeftNode| {
            let list = wakes::list(left, Item::Node(source), Interest::NewMatches);
            (writer.feeds(left.rule, &list).iter())
                .any(|feed| feed.item == Touched::Matched(update.item))
        };
        let others = left.rule.left_nodes.keys().filter(|&node| node != target);
        let sources = others.filter(may_be_source).filter(can_follow);
        found.extend(sources.filter_map(|source| improvement(left, source, target, new)));
    }
    found.into_iter().min_by_key(|it| it.written.is_none())
}

fn improvement(
    left: &LeftSide<'_>,
    source: LeftNode,
    target: LeftNode,
    new: &[Expression],
) -> Option<Improvement> {
    let is_tested = |variable: &VariableId| left.reads.variables.contains(variable);
    let read = Reads::of_list(new).variables;
    let mut passed_on = labels::variables(&left.label(Item::Node(source)).list);
    passed_on.retain(|it| is_tested(it) || read.contains(it));
    let [of_source, of_target] = [source, target].map(|node| left.replaced_in(Item::Node(node)));
    let is_kept = !of_source.iter().any(|it| passed_on.contains(it));
    if passed_on.is_empty() || !is_kept || !of_target.iter().any(is_tested) {
        return None;
    }
    let atoms = relabelling::aligned_atoms(left, Item::Node(target), new);
    let orders = atoms.filter_map(|(start, old, new)| {
        let value = integer_at(left, source, start).filter(|it| passed_on.contains(it))?;
        Some((demand_on(left, old)?, value, new))
    });
    // An atom that only some case asks for may just break the ties of another.
    let (value, descends, written) = match orders.min_by_key(|(demand, ..)| demand.is_of_a_case) {
        Some((demand, value, new)) => (
            Expression::Variable(value),
            demand.trend == Trend::Rises,
            Some(new.clone()),
        ),
        None => (Expression::Int(0), false, None),
    };
    Some(Improvement {
        source,
        order: Order {
            value,
            descends,
            tie_break: None,
            flow: Some(flow(left, source, target)?),
        },
        written,
    })
}

/// The way in which a condition wants an atom to change.
struct Demand {
    trend: Trend,
    is_of_a_case: bool,
}

/// A condition that wants the old value to be large is there to lower it. It is enough if one case
/// of an `or` does, as in `old = -1 or d + w < old`, and no other wants the opposite.
fn demand_on(left: &LeftSide<'_>, old: &Pattern) -> Option<Demand> {
    let old = labels::as_expression(old);
    let demand = |comparison: &Comparison<'_>| {
        if comparison.relation == Relation::Equal {
            return None;
        }
        let as_written = || {
            i64::from(*comparison.left == [old.clone()])
                - i64::from(*comparison.right == [old.clone()])
        };
        match comparison
            .difference()
            .map_or_else(as_written, |sum| sum.factor_of(&old))
        {
            0 => None,
            1.. => Some(Trend::Rises),
            _ => Some(Trend::Falls),
        }
    };
    let of_cases = || {
        let cases = left.alternatives.iter().flatten();
        let mut trends = cases.flat_map(|case| &case.comparisons).filter_map(demand);
        trends.next().filter(|&first| trends.all(|it| it == first))
    };
    let shared = left.comparisons.iter().find_map(demand);
    Some(Demand {
        trend: shared.or_else(of_cases)?,
        is_of_a_case: shared.is_none(),
    })
}

fn integer_at(left: &LeftSide<'_>, node: LeftNode, start: Offset) -> Option<VariableId> {
    let list = &left.label(Item::Node(node)).list;
    let mut parts = list.iter().zip(labels::parts(left.rule, list).0);
    parts.find_map(|(pattern, part)| match *pattern {
        Pattern::Variable(it)
            if left.rule.variables[it].ty == Type::Int && start_of(part) == start =>
        {
            Some(it)
        }
        _ => None,
    })
}

/// The edges that lead from the source to the target, in one step or through a third node.
fn flow(left: &LeftSide<'_>, source: LeftNode, target: LeftNode) -> Option<(Way, Option<Mark>)> {
    let steps = || {
        left.edges_at[source]
            .iter()
            .map(|&edge| (edge, left.across(edge, source)))
    };
    let direct = steps().find(|&(_, (far, _))| far == target);
    let direct = direct.map(|(edge, (_, way))| (way, Some(left.label(Item::Edge(edge)).mark)));
    let indirect = || steps().find(|&(_, (far, _))| left.are_adjacent(far, target));
    direct.or_else(|| indirect().map(|(_, (_, way))| (way, None)))
}
