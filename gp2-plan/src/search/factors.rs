//! Splits a left side into *factors*, whose matches a draw can keep and choose one by one.
//!
//! ```text
//! join: (a, x) (b, y) (c, z) (e, a, b, empty)  where not edge(b, c)
//!
//! factor 0: a, b and e, with the key (e)
//! factor 1: c, with the key (c)
//! ```
//!
//! Every match of the rule is one match of each factor. So a draw that takes one of each uniformly,
//! and starts over unless they fit together, takes each match of the rule equally often. A *key*
//! is the few items that settle all the others.

use gp2_syntax::{LeftEdge, Rule};

use super::LeftSide;
use super::reads::Bound;
use crate::{Grain, Item};

/// How the matches of a rule can be kept.
#[derive(Clone, Debug)]
pub struct Factoring {
    /// The length of each factor's key. A match of the rule is named by all the keys in a row.
    pub widths: Vec<usize>,
    /// The grains that are worth trying, in order. There is none if every draw must list.
    pub grains: &'static [Grain],
    /// Whether a search may meet a match more than once.
    pub has_repeats: bool,
}

impl Factoring {
    /// That of a rule.
    pub fn of(rule: &Rule, root_reflecting: bool) -> Self {
        let left = LeftSide::new(rule, root_reflecting);
        let factors = Factor::all(&left);
        let is_large = |factor: &Factor| left.is_too_large_for_lists(factor.items.len());
        Self {
            widths: factors.iter().map(|factor| factor.key.len()).collect(),
            grains: match &factors[..] {
                // Each match has its own draw of the condition, and all of them count.
                all if left.reads.draws || all.is_empty() || all.iter().any(is_large) => &[],
                all if all.iter().any(|it| it.lone_edge.is_some()) => &[Grain::Coarse, Grain::Fine],
                _ => &[Grain::Fine],
            },
            has_repeats: left.guides(&Bound::default()).next().is_some(),
        }
    }
}

/// A part of the left side that edges, and `edge()` tests that must hold, tie together.
pub(super) struct Factor {
    pub(super) items: Vec<Item>,
    pub(super) key: Vec<Item>,
    /// Present if it is just this edge and its ends, and has no root.
    pub(super) lone_edge: Option<LeftEdge>,
}

impl Factor {
    pub(super) fn all(left: &LeftSide<'_>) -> Vec<Self> {
        let guides = left
            .guides(&Bound::default())
            .map(|ends| ends.map(Item::Node).to_vec());
        let parts = left.parts_tied_by(guides).into_iter();
        parts.map(|items| Self::of(left, items)).collect()
    }

    fn of(left: &LeftSide<'_>, items: Vec<Item>) -> Self {
        let edges = items.iter().filter_map(|&item| match item {
            Item::Edge(edge) => Some(edge),
            Item::Node(_) => None,
        });
        let (mut key, mut settled) = (Vec::new(), Vec::new());
        for id in edges.clone() {
            let ends = Vec::from_iter(left.ends(id).into_iter().map(Item::Node));
            let has_two_ways = left.rule.left_edges[id].bidirectional && ends.len() == 2;
            if has_two_ways && !ends.iter().any(|end| settled.contains(end)) {
                key.push(ends[0]);
            }
            key.push(Item::Edge(id));
            settled.extend(ends.into_iter().chain([Item::Edge(id)]));
        }
        key.extend(items.iter().filter(|item| !settled.contains(item)));
        let is_rooted = items.iter().any(|&it| left.state(it).root == Some(true));
        let is_all = |&edge: &LeftEdge| left.ends(edge).len() + 1 == items.len() && !is_rooted;
        Self {
            lone_edge: edges.take(1).find(is_all),
            items,
            key,
        }
    }
}
