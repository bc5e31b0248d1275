//! Recognises a rule that merges one node into another just like it.
//!
//! ```text
//! merge: (a, x) (b, x) (c, y) (e, a, c) (f, b, c)  =>  a is red, and points to b
//! ```
//!
//! Swapping `a` with `b`, and `e` with `f`, turns any match into another. The program will go on
//! to move the edges of `a`, so `a` should be the one with fewer. That is union by size: each edge
//! is then moved a logarithmic number of times, and not once for each merge.
//!
//! A rule that only marks the two nodes does not show which is to go. The rules that move edges do.

use gp2_syntax::{Expression, LeftEdge, LeftNode};

use crate::search::enabling::Writer;
use crate::search::query::Query;
use crate::{Ends, Item, Mirror, NormalRule, Terminal, Way};

/// Only so many of the nodes that a rule changes are paired up.
const MOST_MARKED: usize = 4;

impl Mirror {
    /// The mirror of a rule, if it has one. Few rules need to look at the `program`.
    pub fn of<'a>(
        rule: &NormalRule,
        mut program: impl Iterator<Item = &'a NormalRule>,
    ) -> Option<Self> {
        let query = Query::of(rule);
        let mirror = |[merged, kept]: [LeftNode; 2]| {
            let swaps = swaps(&query, [merged, kept])?;
            Some(Self {
                merged,
                kept,
                swaps,
            })
        };
        let marked = Vec::from_iter(marked_pairs(rule).into_iter().filter_map(mirror));
        let confirmed = (!marked.is_empty()).then(|| {
            let writer = Writer::new(rule);
            program.find_map(|mover| {
                (marked.iter()).find(|it| moves_edges(mover, &writer, [it.merged, it.kept]))
            })
        });
        let is_emptied =
            |it: &&Self| loses_edges(&query, it.merged) && !loses_edges(&query, it.kept);
        (confirmed.flatten().cloned())
            .or_else(|| joined_pairs(&query).find_map(mirror))
            .or_else(|| marked.iter().find(is_emptied).cloned())
    }
}

fn marked_pairs(rule: &NormalRule) -> Vec<[LeftNode; 2]> {
    let is_changed = |&node: &LeftNode| rule.rewrite.update_of(node).is_some();
    let changed = Vec::from_iter(rule.nodes.keys().filter(is_changed).take(MOST_MARKED));
    let pairs = (changed.iter()).flat_map(|&a| changed.iter().map(move |&b| [a, b]));
    pairs.filter(|[a, b]| a != b).collect()
}

/// Whether a rule takes edges from what `writer` makes of one node, and gives some to what it makes of
/// the other.
fn moves_edges(mover: &NormalRule, writer: &Writer<'_>, [from, to]: [LeftNode; 2]) -> bool {
    let gains = |own, other| {
        let is_only = move |&node: &LeftNode| {
            writer.may_leave(own, mover, node) && !writer.may_leave(other, mover, node)
        };
        mover.nodes.keys().filter(is_only).map(|it| gain(mover, it))
    };
    gains(from, to).any(|it| it < 0) && gains(to, from).any(|it| it > 0)
}

/// How many more edges a node has after a rewrite.
fn gain(rule: &NormalRule, node: LeftNode) -> isize {
    let is_at = |edge: &&LeftEdge| rule.edges[**edge].ends.contains(&node);
    let made = rule.rewrite.new_edges.iter().filter(|it| match &it.ends {
        Ends::Between(ends) => ends.contains(&Terminal::Kept(node)),
        Ends::Like(edge) => is_at(&edge),
    });
    made.count() as isize - rule.rewrite.deleted_edges.iter().filter(is_at).count() as isize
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
