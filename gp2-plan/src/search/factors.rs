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

use gp2_syntax::LeftEdge;

use super::query::Query;
use crate::{Grain, Item, NormalRule, Role};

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
    pub fn of(rule: &NormalRule) -> Self {
        let query = Query::of(rule);
        let factors = Factor::all(&query);
        let is_large = |factor: &Factor| query.is_too_large_for_lists(factor.items.len());
        Self {
            widths: factors.iter().map(|factor| factor.key.len()).collect(),
            grains: match &factors[..] {
                // Each match has its own draw of the condition, and all of them count.
                all if rule.matches_by_chance() || all.is_empty() || all.iter().any(is_large) => {
                    &[]
                }
                all if all.iter().any(|it| it.lone_edge.is_some()) => &[Grain::Coarse, Grain::Fine],
                _ => &[Grain::Fine],
            },
            has_repeats: query.edges().any(|it| rule.edges[it].role == Role::Witness),
        }
    }
}

/// A part of the left side that edges tie together, witnesses among them.
pub(super) struct Factor {
    pub(super) items: Vec<Item>,
    pub(super) key: Vec<Item>,
    /// Present if it is just this edge and its ends, and has no root.
    pub(super) lone_edge: Option<LeftEdge>,
}

impl Factor {
    pub(super) fn all(query: &Query<'_>) -> Vec<Self> {
        let parts = query.parts_tied_by([]).into_iter();
        parts.map(|items| Self::of(query.rule, items)).collect()
    }

    fn of(rule: &NormalRule, items: Vec<Item>) -> Self {
        let drawn = drawn(rule, &items);
        let edges = drawn.iter().filter_map(|&item| match item {
            Item::Edge(edge) => Some(edge),
            Item::Node(_) => None,
        });
        let (mut key, mut settled) = (Vec::new(), Vec::new());
        for id in edges.clone() {
            let ends = rule.edges[id].ends.map(Item::Node);
            if rule.edges[id].is_bidirectional && !ends.iter().any(|end| settled.contains(end)) {
                key.push(ends[0]);
            }
            key.push(Item::Edge(id));
            settled.extend(ends.into_iter().chain([Item::Edge(id)]));
        }
        key.extend(drawn.iter().filter(|item| !settled.contains(item)));
        let is_rooted = items.iter().any(|&it| rule.state(it).is_root());
        let is_all =
            |&edge: &LeftEdge| rule.edges[edge].nodes().len() + 1 == items.len() && !is_rooted;
        Self {
            lone_edge: edges.take(1).find(is_all),
            items,
            key,
        }
    }
}

/// Those of some items that are part of a match, and so are settled by its key.
pub(super) fn drawn(rule: &NormalRule, items: &[Item]) -> Vec<Item> {
    rule.items(Role::Drawn)
        .filter(|it| items.contains(it))
        .collect()
}
