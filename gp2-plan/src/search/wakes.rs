//! Works out which changes can give a rule a new match.
//!
//! Whether some items are a match depends on their states and lists, on the degrees that the
//! dangling condition or the condition reads, and on the edges that `edge()` sees. If they are a
//! match now and were none before, one of those has changed, and that change must list one of them.

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Pattern, Type};

use super::clauses::Reads;
use super::{LeftSide, labels};
use crate::{Change, EdgeWake, Item, List, ListId};

pub(super) fn list(left: &LeftSide<'_>, item: Item, starts_full: bool) -> List {
    let reads = left
        .rule
        .condition
        .as_ref()
        .map(Reads::of_condition)
        .unwrap_or_default();
    let state = left.state(item);
    let node = match item {
        Item::Node(node) => Some(node),
        Item::Edge(_) => None,
    };
    let changes = [
        // A new node's edges are new too, and listing them is enough.
        (
            Change::Made,
            node.is_none_or(|node| left.edges_at[node].is_empty()),
        ),
        (Change::Remarked, true),
        (Change::Rooted, state.root == Some(true)),
        (Change::Unrooted, state.root == Some(false)),
        (
            Change::OutDegree,
            node.is_some_and(|node| left.is_deleted(node) || reads.out_degrees.contains(&node)),
        ),
        (
            Change::InDegree,
            node.is_some_and(|node| left.is_deleted(node) || reads.in_degrees.contains(&node)),
        ),
    ];
    let wakes = changes
        .into_iter()
        .filter_map(|(change, matters)| matters.then_some(change));
    List {
        item,
        state,
        label: labels::constant(&left.label(item).list),
        wakes: wakes.chain(change_of_list(left, item, &reads)).collect(),
        starts_full,
    }
}

/// A variable that is used once, and not in the condition, cares only for its value's type.
fn change_of_list(left: &LeftSide<'_>, item: Item, reads: &Reads) -> Option<Change> {
    let free_type = |pattern: &Pattern| match *pattern {
        Pattern::Variable(variable)
            if left.uses[variable].len() == 1 && !reads.variables.contains(&variable) =>
        {
            Some(left.rule.variables[variable].ty)
        }
        _ => None,
    };
    let types: Option<Vec<Type>> = left.label(item).list.iter().map(free_type).collect();
    match types.as_deref() {
        Some([Type::List]) => None,
        Some(_) => Some(Change::Reshaped),
        None => Some(Change::Relabelled),
    }
}

pub(super) fn edge_wakes(left: &LeftSide<'_>, lists: &PrimaryMap<ListId, List>) -> Vec<EdgeWake> {
    let list_of = |node| {
        let list = lists
            .keys()
            .find(|&list| lists[list].item == Item::Node(node));
        list.expect("every node has a list")
    };
    // In a condition that can raise, an `edge()` that turns either way can uncover an error.
    let can_raise = left.clauses.strict().is_some();
    let mut wakes = Vec::new();
    for test in left.edge_tests() {
        for wanted in [true, false]
            .into_iter()
            .filter(|&wanted| can_raise || wanted != test.negated)
        {
            let wake = EdgeWake {
                lists: [test.source, test.target].map(list_of),
                wanted,
                labelled: test.labelled,
            };
            if !wakes.contains(&wake) {
                wakes.push(wake);
            }
        }
    }
    wakes
}
