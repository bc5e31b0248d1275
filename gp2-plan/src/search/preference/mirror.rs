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
use itertools::Itertools;

use crate::normal::MOST_PAIRED;
use crate::search::query::{HalfEdge, Query};
use crate::{Ends, Item, Mirror, NormalRule, Terminal, Way};

impl Mirror {
    /// The mirror of a rule, if it has one. Few rules need to look at the `program`.
    pub fn of<'a>(
        rule: &NormalRule,
        mut program: impl Iterator<Item = &'a NormalRule>,
    ) -> Option<Self> {
        let query = Query::of(rule);
        let mirror = |[merged, kept]: [LeftNode; 2]| {
            Some(Self {
                merged,
                kept,
                swaps: swaps(&query, [merged, kept])?,
            })
        };
        let is_changed = |&node: &LeftNode| rule.rewrite.update_of(node).is_some();
        let changed = rule.nodes.keys().filter(is_changed);
        let pairs = changed.take(MOST_PAIRED).permutations(2);
        let marked = Vec::from_iter(pairs.filter_map(|it| mirror([it[0], it[1]])));
        let confirmed_by = |mover| marked.iter().find(|it| it.is_confirmed_by(rule, mover));
        let confirmed = (!marked.is_empty()).then(|| program.find_map(confirmed_by));
        let is_emptied =
            |it: &&Self| loses_edges(&query, it.merged) && !loses_edges(&query, it.kept);
        (confirmed.flatten().cloned())
            .or_else(|| joined_pairs(&query).find_map(mirror))
            .or_else(|| marked.iter().find(is_emptied).cloned())
    }

    /// Whether `mover` takes edges from what the rule makes of the merged node, and gives some to what
    /// it makes of the other.
    fn is_confirmed_by(&self, rule: &NormalRule, mover: &NormalRule) -> bool {
        let [merged, kept] = [self.merged, self.kept].map(|it| rule.outcome(it.into()));
        let gains = |own, other| {
            let is_only =
                move |&it: &_| rule.overlap(own, mover, it) && !rule.overlap(other, mover, it);
            mover.nodes.keys().filter(is_only).map(|it| gain(mover, it))
        };
        gains(&merged, &kept).any(|it| it < 0) && gains(&kept, &merged).any(|it| it > 0)
    }
}

/// How many more edges a node has after a rewrite.
fn gain(rule: &NormalRule, node: LeftNode) -> isize {
    let (edges, own) = (rule.edge_gains(), Terminal::Kept(node));
    edges.filter(|it| it.1.contains(&own)).map(|it| it.0).sum()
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
    (query.edges_at[node].iter()).any(|it| query.rule.rewrite.deletes(it.edge.into()))
}

/// The pairs of items that change places with two nodes, if no test can tell the difference.
fn swaps(query: &Query<'_>, [a, b]: [LeftNode; 2]) -> Option<Vec<[Item; 2]>> {
    let (rule, mut swaps) = (query.rule, vec![[a, b].map(Item::Node)]);
    let mut unpaired = query.edges_at[b].clone();
    for &HalfEdge { edge, way, to, .. } in &query.edges_at[a] {
        if to == b && way == Way::Either {
            unpaired.retain(|it| it.edge != edge);
            continue;
        }
        // Witnesses may coincide and drawn edges may not, so only lone ones can change places.
        let is_twin = |it: LeftEdge| it != edge && rule.edges_overlap(&rule.edges[edge], it);
        let is_image = |other: &HalfEdge| {
            (rule.edges[edge].role == rule.edges[other.edge].role || !query.edges().any(is_twin))
                && (other.to, other.way) == (to, way)
                && ![a, b].contains(&to)
                && are_alike(query, [edge, other.edge].map(Item::Edge))
        };
        let image = unpaired.remove(unpaired.iter().position(is_image)?);
        swaps.push([edge, image.edge].map(Item::Edge));
    }
    let is_read = |node| query.reads.nodes.contains(&node);
    (unpaired.is_empty() && are_alike(query, swaps[0]) && !is_read(a) && !is_read(b))
        .then_some(swaps)
}

fn are_alike(query: &Query<'_>, [a, b]: [Item; 2]) -> bool {
    let rule = query.rule;
    let is_alike = |pair: (&Expression, &Expression)| match pair {
        (&Expression::Variable(x), &Expression::Variable(y)) if x != y => {
            query.is_free(x) && query.is_free(y) && rule.variables[x].ty == rule.variables[y].ty
        }
        (x, y) => x == y,
    };
    let (a, b) = (rule.pattern(a), rule.pattern(b));
    a.state == b.state && a.list.len() == b.list.len() && a.list.iter().zip(&b.list).all(is_alike)
}
