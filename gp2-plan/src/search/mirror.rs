//! Recognises a rule that merges one node into another just like it.
//!
//! ```text
//! merge: (a, x) (b, x) (c, y) (e, a, c) (f, b, c)  =>  a is red, and points to b
//! ```
//!
//! Swapping `a` with `b`, and `e` with `f`, turns any match into another. The program will go on
//! to move the edges of `a`, so `a` should be the one with fewer. That is union by size: each edge
//! is then moved a logarithmic number of times, and not once for each merge.

use gp2_syntax::{LeftEdge, LeftNode, Pattern};

use super::LeftSide;
use super::wakes::is_free;
use crate::{Ends, Item, Mirror, Rewrite, Terminal};

pub(super) fn find(left: &LeftSide<'_>, rewrite: &Rewrite) -> Option<Mirror> {
    let mut pairs = joined_pairs(left, rewrite).chain(marked_pair(left, rewrite));
    pairs.find_map(|[merged, kept]| {
        let swaps = swaps(left, [merged, kept])?;
        Some(Mirror {
            merged,
            kept,
            swaps,
        })
    })
}

/// The ends of a new edge, if the rewrite changes the first or takes edges from it, and leaves the
/// second its mark. The edge may point either way.
fn joined_pairs(left: &LeftSide<'_>, rewrite: &Rewrite) -> impl Iterator<Item = [LeftNode; 2]> {
    let ends = rewrite.new_edges.iter().filter_map(|new| match new.ends {
        Ends::Between(Terminal::Kept(a), Terminal::Kept(b)) if a != b => Some([[a, b], [b, a]]),
        _ => None,
    });
    let update = |node| (rewrite.updates.iter()).find(|update| update.item == Item::Node(node));
    ends.flatten().filter(move |&[merged, kept]| {
        (update(merged).is_some() || loses_edges(left, rewrite, merged))
            && update(kept).is_none_or(|it| it.mark.is_none())
    })
}

/// The two nodes that a rewrite marks or roots for later rules, if only the first loses edges.
fn marked_pair(left: &LeftSide<'_>, rewrite: &Rewrite) -> Option<[LeftNode; 2]> {
    let marked = rewrite
        .updates
        .iter()
        .filter_map(|update| match update.item {
            Item::Node(node) if update.mark.is_some() || update.root.is_some() => Some(node),
            _ => None,
        });
    let (merged, kept): (Vec<_>, Vec<_>) = marked.partition(|&it| loses_edges(left, rewrite, it));
    match (&merged[..], &kept[..]) {
        (&[merged], &[kept]) => Some([merged, kept]),
        _ => None,
    }
}

fn loses_edges(left: &LeftSide<'_>, rewrite: &Rewrite, node: LeftNode) -> bool {
    (left.edges_at[node].iter()).any(|edge| rewrite.deleted_edges.contains(edge))
}

/// The pairs of items that change places with two nodes, if no test can tell the difference.
fn swaps(left: &LeftSide<'_>, [a, b]: [LeftNode; 2]) -> Option<Vec<[Item; 2]>> {
    let mut swaps = vec![[a, b].map(Item::Node)];
    let mut unpaired: Vec<LeftEdge> = left.edges_at[b].clone();
    for &edge in &left.edges_at[a] {
        let (far, way) = left.across(edge, a);
        let is_image = |&other: &LeftEdge| {
            left.across(other, b) == (far, way) && are_alike(left, [edge, other].map(Item::Edge))
        };
        let image = unpaired
            .iter()
            .position(is_image)
            .filter(|_| far != a && far != b)?;
        swaps.push([edge, unpaired.remove(image)].map(Item::Edge));
    }
    let is_read = |node| left.reads.nodes.contains(&node);
    (unpaired.is_empty() && are_alike(left, swaps[0]) && !is_read(a) && !is_read(b))
        .then_some(swaps)
}

fn are_alike(left: &LeftSide<'_>, [a, b]: [Item; 2]) -> bool {
    let is_alike = |pair: (&Pattern, &Pattern)| match pair {
        (&Pattern::Variable(x), &Pattern::Variable(y)) if x != y => {
            is_free(left, x)
                && is_free(left, y)
                && left.rule.variables[x].ty == left.rule.variables[y].ty
        }
        (x, y) => x == y,
    };
    let [first, second] = [a, b].map(|item| &left.label(item).list);
    left.state(a) == left.state(b)
        && first.len() == second.len()
        && first.iter().zip(second).all(is_alike)
}
