//! Recognises a rule that merges one node into another just like it.
//!
//! ```text
//! merge: (a, x) (b, x) (c, y) (e, a, c) (f, b, c)  =>  a is red, and points to b
//! ```
//!
//! Swapping `a` with `b`, and `e` with `f`, turns any match into another. The program will go on
//! to move the edges of `a`, so `a` should be the one with fewer. That is union by size: each edge
//! is then moved a logarithmic number of times, and not once for each merge.

use gp2_syntax::{Expression, LeftEdge, LeftNode};

use crate::search::query::Query;
use crate::{Ends, Item, Mirror, Terminal, Way};

pub(in crate::search) fn find(query: &Query<'_>) -> Option<Mirror> {
    let mut pairs = joined_pairs(query).chain(marked_pair(query));
    pairs.find_map(|[merged, kept]| {
        let swaps = swaps(query, [merged, kept])?;
        Some(Mirror {
            merged,
            kept,
            swaps,
        })
    })
}

/// The ends of a new edge, if the rewrite changes the first or takes edges from it, and leaves the
/// second its mark. The edge may point either way.
fn joined_pairs(query: &Query<'_>) -> impl Iterator<Item = [LeftNode; 2]> {
    let rewrite = &query.rule.rewrite;
    let ends = rewrite.new_edges.iter().filter_map(|new| match new.ends {
        Ends::Between([Terminal::Kept(a), Terminal::Kept(b)]) if a != b => Some([[a, b], [b, a]]),
        _ => None,
    });
    ends.flatten().filter(move |&[merged, kept]| {
        (rewrite.update_of(merged).is_some() || loses_edges(query, merged))
            && rewrite.update_of(kept).is_none_or(|it| it.mark.is_none())
    })
}

/// The two nodes that a rewrite marks or roots for later rules, if only the first loses edges.
fn marked_pair(query: &Query<'_>) -> Option<[LeftNode; 2]> {
    let marked = query
        .rule
        .rewrite
        .updates
        .iter()
        .filter_map(|update| match update.item {
            Item::Node(node) if update.mark.is_some() || update.root.is_some() => Some(node),
            _ => None,
        });
    let (merged, kept): (Vec<_>, Vec<_>) = marked.partition(|&it| loses_edges(query, it));
    match (&merged[..], &kept[..]) {
        (&[merged], &[kept]) => Some([merged, kept]),
        _ => None,
    }
}

fn loses_edges(query: &Query<'_>, node: LeftNode) -> bool {
    (query.edges_at[node].iter()).any(|edge| query.rule.rewrite.deleted_edges.contains(edge))
}

/// The pairs of items that change places with two nodes, if no test can tell the difference.
fn swaps(query: &Query<'_>, [a, b]: [LeftNode; 2]) -> Option<Vec<[Item; 2]>> {
    let (rule, mut swaps) = (query.rule, vec![[a, b].map(Item::Node)]);
    let mut unpaired: Vec<LeftEdge> = query.edges_at[b].clone();
    for &edge in &query.edges_at[a] {
        let (far, way) = query.rule.across(edge, a);
        if far == b && way == Way::Either {
            unpaired.retain(|&it| it != edge);
            continue;
        }
        let is_image = |&other: &LeftEdge| {
            // Witnesses may coincide and drawn edges may not, so only lone ones can change places.
            let is_lone = |it| {
                !query.edges().any(|rest| {
                    rest != it && rule.edges_overlap(&rule.edges[it], &rule.edges[rest])
                })
            };
            (rule.edges[edge].role == rule.edges[other].role || is_lone(edge))
                && rule.across(other, b) == (far, way)
                && are_alike(query, [edge, other].map(Item::Edge))
        };
        let image = unpaired
            .iter()
            .position(is_image)
            .filter(|_| far != a && far != b)?;
        swaps.push([edge, unpaired.remove(image)].map(Item::Edge));
    }
    let is_read = |node| query.reads.nodes.contains(&node);
    (unpaired.is_empty() && are_alike(query, swaps[0]) && !is_read(a) && !is_read(b))
        .then_some(swaps)
}

fn are_alike(query: &Query<'_>, [a, b]: [Item; 2]) -> bool {
    let is_alike = |pair: (&Expression, &Expression)| match pair {
        (&Expression::Variable(x), &Expression::Variable(y)) if x != y => {
            query.is_free(x)
                && query.is_free(y)
                && query.rule.variables[x].ty == query.rule.variables[y].ty
        }
        (x, y) => x == y,
    };
    let [first, second] = [a, b].map(|item| &query.rule.pattern(item).list);
    query.rule.state(a) == query.rule.state(b)
        && first.len() == second.len()
        && first.iter().zip(second).all(is_alike)
}
