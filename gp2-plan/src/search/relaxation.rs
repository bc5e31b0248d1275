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
//! A rule that corrects a label either way, as `where old != d + w` does, takes passes at once.

use gp2_syntax::{Expression, LeftNode, Mark, Pattern, Type, VariableId};

use super::comparisons::{Comparison, Relation};
use super::enabling::{Touched, Writer};
use super::reads::Reads;
use super::relabelling::{ChangedAtom, Relabelling};
use super::wakes::{self, Interest, start_of};
use super::{LeftSide, labels};
use crate::{Item, Offset, Order, Rewrite, Trend, Way};

/// A rule's source, and what it writes.
pub(super) struct Improvement {
    pub(super) source: LeftNode,
    /// The order of the worklist.
    pub(super) order: Order,
    /// Absent if the rule may move the target either way.
    pub(super) written: Option<Expression>,
}

pub(super) fn find(left: &LeftSide<'_>, rewrite: &Rewrite) -> Option<Improvement> {
    // An `edge()` test wakes the pending lists of its nodes, and a source has none.
    if left.rule.condition.is_none() || left.reads.asks_for_edges || left.uses_up_edges() {
        return None;
    }
    let writer = Writer::new(left.rule, rewrite, left.root_reflecting);
    // A root passes no value on, as the target would have to be a root too.
    let may_be_source = |&node: &LeftNode| {
        !left.is_deleted(node)
            && !left.rule.left_nodes[node].root
            && rewrite
                .updates
                .iter()
                .all(|update| update.item != Item::Node(node))
    };
    let sources: Vec<_> = left.rule.left_nodes.keys().filter(may_be_source).collect();
    rewrite.updates.iter().find_map(|update| {
        let (Item::Node(target), Some(new)) = (update.item, &update.list) else {
            return None;
        };
        let can_follow = |&&source: &&LeftNode| {
            let list = wakes::list(left, Item::Node(source), Interest::NewMatches);
            (writer.feeds(left.rule, &list).iter())
                .any(|feed| feed.item == Touched::Matched(update.item))
        };
        let atoms = Relabelling::of(left, update.item, new)?.atoms;
        (sources.iter().filter(can_follow)).find_map(|&source| {
            atoms
                .iter()
                .find_map(|atom| improvement(left, source, target, atom))
        })
    })
}

fn improvement(
    left: &LeftSide<'_>,
    source: LeftNode,
    target: LeftNode,
    atom: &ChangedAtom<'_>,
) -> Option<Improvement> {
    let value = integer_at(left, source, atom.start)?;
    let is_read = |reads: &Reads| reads.variables.contains(&value);
    if !is_read(&left.reads) && !is_read(&Reads::of_list(std::slice::from_ref(atom.new))) {
        return None;
    }
    let trend = demanded_trend(left, atom.old);
    let is_tested = matches!(atom.old, Pattern::Variable(it) if left.reads.variables.contains(it));
    if trend.is_none() && !is_tested {
        return None;
    }
    Some(Improvement {
        source,
        order: Order {
            value: Expression::Variable(value),
            descends: trend == Some(Trend::Rises),
            tie_break: None,
            flow: Some(flow(left, source, target)?),
        },
        written: trend.map(|_| atom.new.clone()),
    })
}

/// A condition that wants the old value to be large is there to lower it. It is enough if one case
/// of an `or` does, as in `old = -1 or d + w < old`, and no other wants the opposite.
fn demanded_trend(left: &LeftSide<'_>, old: &Pattern) -> Option<Trend> {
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
    left.comparisons.iter().find_map(demand).or_else(|| {
        let mut demands = left
            .alternatives
            .iter()
            .flatten()
            .flatten()
            .filter_map(demand);
        demands
            .next()
            .filter(|&first| demands.all(|it| it == first))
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
