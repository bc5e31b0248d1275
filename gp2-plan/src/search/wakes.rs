//! Works out which changes can give a rule a new match.
//!
//! Whether some items are a match depends on their states and lists, on the degrees that the
//! dangling condition or the condition reads, and on the edges that `edge()` sees. If they are a
//! match now and were none before, one of those has changed, and that change must list one of them.
//!
//! In `(a, d : p) (b, old : q) (e, a, b, w)` `where d + w < old`, the list for `b` is woken when a
//! label changes its shape or its first atom rises. `q` is read by no test, and a fall of `old`
//! can only make the condition false.

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Expression, Pattern, Type, VariableId};

use super::comparisons::Relation;
use super::reads::Reads;
use super::{LeftSide, labels};
use crate::{Change, EdgeWake, Item, List, ListId, Offset, Part, Trend};

/// Whether a list must hear of changes that can only spoil a match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interest {
    /// No: it is there to find new matches.
    NewMatches,
    /// Yes, if they are to values that tests read: an index files items by those.
    Values,
}

/// The list for `item`, which starts empty.
pub(super) fn list(left: &LeftSide<'_>, item: Item, interest: Interest) -> List {
    let state = left.state(item);
    let node = match item {
        Item::Node(node) => Some(node),
        Item::Edge(_) => None,
    };
    let reads_degree = |degrees: &std::collections::BTreeSet<_>| {
        node.is_some_and(|node| left.is_deleted(node) || degrees.contains(&node))
    };
    // A new node's edges are new too, and for finding matches, listing them is enough.
    let stands_alone = node.is_none_or(|node| left.edges_at[node].is_empty());
    let changes = [
        (Change::Made, stands_alone || interest == Interest::Values),
        (Change::Remarked, true),
        (Change::Rooted, state.root == Some(true)),
        (Change::Unrooted, state.root == Some(false)),
        (Change::OutDegree, reads_degree(&left.reads.out_degrees)),
        (Change::InDegree, reads_degree(&left.reads.in_degrees)),
    ];
    let wakes = changes
        .into_iter()
        .filter_map(|(change, matters)| matters.then_some(change));
    List {
        item,
        state,
        label: labels::constant(&left.label(item).list),
        wakes: wakes.chain(changes_of_list(left, item, interest)).collect(),
        starts_full: false,
    }
}

/// A variable that is used once, and not in the condition, cares only for its value's type.
pub(super) fn is_free(left: &LeftSide<'_>, variable: VariableId) -> bool {
    left.uses[variable].len() == 1 && !left.reads.variables.contains(&variable)
}

fn changes_of_list(left: &LeftSide<'_>, item: Item, interest: Interest) -> Vec<Change> {
    let list = &left.label(item).list;
    let is_list = |variable| left.rule.variables[variable].ty == Type::List;
    let mut changes = vec![Change::Reshaped];
    for (pattern, part) in list.iter().zip(labels::parts(left.rule, list).0) {
        let trend = match *pattern {
            Pattern::Variable(it) if is_free(left, it) && is_list(it) && list.len() == 1 => {
                return Vec::new();
            }
            Pattern::Variable(it) if is_free(left, it) => continue,
            Pattern::Variable(it) if is_list(it) => return vec![Change::Relabelled],
            Pattern::Variable(it) if interest == Interest::NewMatches => helpful_trend(left, it),
            _ => None,
        };
        changes.push(Change::Atom(start_of(part), trend));
    }
    changes
}

/// Where a part that is one atom starts.
pub(super) fn start_of(part: Part) -> Offset {
    match part {
        Part::Whole => Offset::Front(0),
        Part::Atom(start) | Part::Atoms(start, _) => start,
    }
}

/// The only direction in which a change of `variable` can help, if the rule's one use of it is as
/// a whole side of an inequality. In arithmetic, a change either way could overflow.
fn helpful_trend(left: &LeftSide<'_>, variable: VariableId) -> Option<Trend> {
    let reads = |reads: Reads| reads.variables.contains(&variable);
    let readers = left
        .clauses
        .iter()
        .filter(|clause| reads(Reads::of_condition(clause.condition)));
    if left.uses[variable].len() != 1 || readers.count() != 1 {
        return None;
    }
    let is_alone = |side: &[Expression], other| {
        side == [Expression::Variable(variable)] && !reads(Reads::of_list(other))
    };
    let inequalities = left
        .comparisons
        .iter()
        .filter(|it| it.is_whole_clause && it.relation != Relation::Equal);
    inequalities.into_iter().find_map(|it| {
        let falls = is_alone(it.left, it.right).then_some(Trend::Falls);
        falls.or(is_alone(it.right, it.left).then_some(Trend::Rises))
    })
}

/// The wake-ups for the `edge()` tests between nodes that have `lists`.
pub(super) fn edge_wakes(left: &LeftSide<'_>, lists: &PrimaryMap<ListId, List>) -> Vec<EdgeWake> {
    let list_of = |node| {
        lists
            .keys()
            .find(|&list| lists[list].item == Item::Node(node))
    };
    // In a condition that can raise, an `edge()` that turns either way can uncover an error.
    let can_raise = left.reads.can_raise;
    let mut wakes = Vec::new();
    for test in left.edge_tests() {
        let (Some(source), Some(target)) = (list_of(test.source), list_of(test.target)) else {
            continue;
        };
        for wanted in [true, false] {
            let wake = EdgeWake {
                lists: [source, target],
                wanted,
                labelled: test.label.is_some(),
            };
            if (can_raise || wanted != test.negated) && !wakes.contains(&wake) {
                wakes.push(wake);
            }
        }
    }
    wakes
}
