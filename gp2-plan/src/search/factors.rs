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
        // Each match has its own draw of the condition, and all of them count.
        let must_list =
            rule.matches_by_chance() || factors.is_empty() || factors.iter().any(is_large);
        Self {
            widths: factors.iter().map(|factor| factor.key.len()).collect(),
            grains: match factors.iter().any(|it| it.lone_edge.is_some()) {
                _ if must_list => &[],
                true => &[Grain::Coarse, Grain::Fine],
                false => &[Grain::Fine],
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
    lone_edge: Option<Item>,
}

impl Factor {
    pub(super) fn all(query: &Query<'_>) -> Vec<Self> {
        let parts = query.parts_tied_by(std::iter::empty()).into_iter();
        parts.map(|items| Self::of(query.rule, items)).collect()
    }

    fn of(rule: &NormalRule, items: Vec<Item>) -> Self {
        let drawn = drawn(rule, &items);
        let is_rooted = items.iter().any(|&it| rule.state(it).is_root());
        let (mut key, mut settled, mut lone_edge) = (Vec::new(), Vec::new(), None);
        for &item in &drawn {
            let Item::Edge(id) = item else { continue };
            let (edge, ends) = (&rule.edges[id], rule.edges[id].ends.map(Item::Node));
            if key.is_empty() && edge.nodes().len() + 1 == items.len() && !is_rooted {
                lone_edge = Some(item);
            }
            if edge.is_bidirectional && !ends.iter().any(|end| settled.contains(end)) {
                key.push(ends[0]);
            }
            key.push(item);
            settled.extend(ends.into_iter().chain([item]));
        }
        key.extend(drawn.iter().filter(|item| !settled.contains(item)));
        Self {
            items,
            key,
            lone_edge,
        }
    }

    /// The edge that stands for all of it at this grain, if one does.
    pub(super) fn stand_in(&self, grain: Grain) -> Option<Item> {
        self.lone_edge.filter(|_| grain == Grain::Coarse)
    }
}

/// Those of some items that are part of a match, and so are settled by its key.
pub(super) fn drawn(rule: &NormalRule, items: &[Item]) -> Vec<Item> {
    Vec::from_iter(rule.items(Role::Drawn).filter(|it| items.contains(it)))
}
