//! Works out, before a run, which pending lists a rewrite can feed.
//!
//! `send` turns an unmarked edge dashed and adds to the second atom of its target. That feeds the
//! list of a rule that looks for dashed edges. It feeds none of the lists of `send` itself, whose
//! tests read neither that atom nor dashed edges: `send` cannot *enable* `send`.
//!
//! Every answer errs towards "can". Loops that are compiled whole feed their lists by these
//! answers, and a rule that cannot be enabled is not tried again.

use gp2_syntax::{Expression, LeftEdge, LeftNode};

use super::query::Query;
use super::relabelling::Relabelling;
use super::wakes::{self, Interest};
use crate::{
    Change, Count, EdgeWake, Ends, Item, List, ListId, NewEdge, NormalRule, Pattern, Rewrite,
    State, Terminal, Way,
};

/// An item that a rewrite touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touched {
    /// One that was matched.
    Matched(Item),
    /// The node at this position among those that it makes.
    NewNode(usize),
    /// The same for an edge.
    NewEdge(usize),
}

/// An item to put on a list after a rewrite, if it is then in the list's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Feed {
    /// The item.
    pub item: Touched,
    /// Whether it is sure to be in that state.
    pub is_in_state: bool,
    /// Whether it may have been in that state before, and is not to be listed then.
    pub only_on_entering: bool,
}

/// A rule as one that changes the graph.
pub struct Writer<'a> {
    query: Query<'a>,
    rewrite: &'a Rewrite,
}

/// What is known of an item after a rewrite.
struct Outcome<'a> {
    item: Touched,
    state: State,
    list: &'a [Expression],
}

impl<'a> Writer<'a> {
    /// Describes a rule.
    pub fn new(rule: &'a NormalRule) -> Self {
        let (query, rewrite) = (Query::of(rule), &rule.rewrite);
        Self { query, rewrite }
    }

    pub(super) fn rule(&self) -> &'a NormalRule {
        self.query.rule
    }

    /// Whether a rewrite can give `reader` a match, or an error, where it had none.
    pub fn may_enable(&self, reader: &NormalRule) -> bool {
        reader.is_volatile() || !self.ways_to_enable(&Query::of(reader)).is_empty()
    }

    /// Each item that a new match of `reader` may owe to a rewrite, with what it would be matched
    /// to there, unless it is an edge that `edge()` sees.
    pub(super) fn ways_to_enable(&self, reader: &Query<'_>) -> Vec<(Option<Item>, Touched)> {
        let list = |&item: &Item| wakes::list(reader, item, Interest::NewMatches);
        let lists = Vec::from_iter(reader.items.iter().map(list));
        let fed = lists.iter().flat_map(|list| {
            let feeds = self.feeds(reader.rule, list).into_iter();
            feeds.map(|feed| (Some(list.item), feed.item))
        });
        let numbered = Vec::from_iter((0..).map(ListId::from_u32).zip(&lists));
        let edge_wakes = wakes::edge_wakes(reader, &numbered);
        let seen = edge_wakes
            .iter()
            .flat_map(|wake| self.edges_that_wake(wake));
        fed.chain(seen.map(|edge| (None, edge))).collect()
    }

    /// The items that a rewrite may have to put on a list of `reader`.
    pub fn feeds(&self, reader: &NormalRule, list: &List) -> Vec<Feed> {
        let (rule, wanted) = (self.query.rule, &reader.pattern(list.item).list);
        let feed = |outcome: Outcome<'_>| {
            let (is_woken, may_enter, may_have_been) = match outcome.item {
                Touched::Matched(item) => (
                    self.changes_degree(item, list)
                        || self.relabels(item, list, reader.length_of(wanted)),
                    self.may_enter(item, list.state),
                    rule.state(item).overlaps(list.state),
                ),
                _ => (list.wakes.contains(&Change::Made), false, false),
            };
            (is_woken || may_enter).then_some(Feed {
                item: outcome.item,
                is_in_state: list.state.includes(outcome.state),
                only_on_entering: !is_woken && may_have_been,
            })
        };
        let outcomes = match list.item {
            Item::Node(_) => self.nodes_after(),
            Item::Edge(_) => self.edges_after(),
        };
        let may_qualify = |it: &Outcome<'_>| {
            it.state.overlaps(list.state) && rule.may_equal(it.list, reader, wanted)
        };
        outcomes
            .into_iter()
            .filter(may_qualify)
            .filter_map(feed)
            .collect()
    }

    /// Whether a rewrite may give an item that qualifies for a list another value that is read there.
    pub(super) fn may_revalue(&self, reader: &NormalRule, list: &List) -> bool {
        let length = reader.length_of(&reader.pattern(list.item).list);
        let is_revalued = |feed: &Feed| match feed.item {
            Touched::Matched(item) => {
                self.relabels(item, list, length)
                    && self.query.rule.state(item).overlaps(list.state)
            }
            _ => false,
        };
        self.feeds(reader, list).iter().any(is_revalued)
    }

    /// Whether a rewrite may leave one of its nodes as `reader` wants another.
    pub(super) fn may_leave(&self, node: LeftNode, reader: &NormalRule, other: LeftNode) -> bool {
        let (outcome, wanted) = (self.kept(node.into()), reader.pattern(other.into()));
        outcome.state.overlaps(wanted.state)
            && (self.query.rule).may_equal(outcome.list, reader, &wanted.list)
    }

    /// The edges whose change may turn an `edge()` test.
    pub fn edges_that_wake(&self, wake: &EdgeWake) -> Vec<Touched> {
        let matters = |edge: &Touched| match *edge {
            Touched::Matched(item) if self.rewrite.update_of(item).is_some() => wake.labelled,
            Touched::Matched(_) => !wake.wanted,
            _ => wake.wanted,
        };
        self.changed_edges().into_iter().filter(matters).collect()
    }

    /// The edges that it deletes, changes or makes.
    pub fn changed_edges(&self) -> Vec<Touched> {
        let deleted = self.rewrite.deleted_edges.iter().copied().map(Item::Edge);
        let updated = self.rewrite.updates.iter().map(|update| update.item);
        let matched = deleted.chain(updated.filter(|item| matches!(item, Item::Edge(_))));
        let made = (0..self.rewrite.new_edges.len()).map(Touched::NewEdge);
        matched.map(Touched::Matched).chain(made).collect()
    }

    fn kept(&self, item: Item) -> Outcome<'a> {
        let (before, update) = (self.query.rule.pattern(item), self.rewrite.update_of(item));
        Outcome {
            item: Touched::Matched(item),
            state: State {
                marks: update.and_then(|it| it.mark).unwrap_or(before.state.marks),
                root: update.and_then(|it| it.root).or(before.state.root),
            },
            list: update
                .and_then(|it| it.list.as_ref())
                .unwrap_or(&before.list),
        }
    }

    fn nodes_after(&self) -> Vec<Outcome<'a>> {
        let kept = self
            .query
            .rule
            .nodes
            .iter()
            .filter(|(_, it)| !it.is_deleted);
        let new = self.rewrite.new_nodes.iter().enumerate();
        let new = new.map(|(position, node)| made(Touched::NewNode(position), node));
        kept.map(|(node, _)| self.kept(node.into()))
            .chain(new)
            .collect()
    }

    fn edges_after(&self) -> Vec<Outcome<'a>> {
        let outcome = |edge| match edge {
            Touched::Matched(item) => self.rewrite.update_of(item).map(|_| self.kept(item)),
            Touched::NewEdge(position) => {
                Some(made(edge, &self.rewrite.new_edges[position].pattern))
            }
            Touched::NewNode(_) => None,
        };
        self.changed_edges()
            .into_iter()
            .filter_map(outcome)
            .collect()
    }

    /// Whether the item's mark or rootedness changes, from a state that may be outside `state`.
    fn may_enter(&self, item: Item, state: State) -> bool {
        let had_mark = state.marks.includes(self.query.rule.state(item).marks);
        self.rewrite.update_of(item).is_some_and(|update| {
            (update.mark.is_some() && !had_mark) || (update.root.is_some() && state.root.is_some())
        })
    }

    fn relabels(&self, item: Item, list: &List, length: Count) -> bool {
        let Some(new) = self.rewrite.update_of(item).and_then(|it| it.list.as_ref()) else {
            return false;
        };
        let mut wakes = list.wakes.iter();
        match Relabelling::of(&self.query, item, new) {
            Some(relabelling) => wakes.any(|&change| relabelling.may_be(change, length)),
            None => wakes.any(|change| matches!(change, Change::Relabelled | Change::Reshaped)),
        }
    }

    fn changes_degree(&self, item: Item, list: &List) -> bool {
        let Item::Node(node) = item else {
            return false;
        };
        [(Change::OutDegree, Way::Out), (Change::InDegree, Way::In)]
            .into_iter()
            .any(|(change, way)| list.wakes.contains(&change) && self.gain_of(node, way) != Some(0))
    }

    /// How many edges a node gains, unless that depends on which way round an edge has matched.
    fn gain_of(&self, node: LeftNode, way: Way) -> Option<isize> {
        let end = usize::from(way == Way::In);
        let matched = |id: LeftEdge| {
            let edge = &self.query.rule.edges[id];
            let is_known = !edge.is_bidirectional || !edge.ends.contains(&node);
            is_known.then_some(isize::from(edge.ends[end] == node))
        };
        let made = |new: &NewEdge| match new.ends {
            Ends::Between(ends) => Some(isize::from(ends[end] == Terminal::Kept(node))),
            Ends::Like(edge) => matched(edge),
        };
        let lost: Option<isize> = self
            .rewrite
            .deleted_edges
            .iter()
            .copied()
            .map(matched)
            .sum();
        let gained: Option<isize> = self.rewrite.new_edges.iter().map(made).sum();
        Some(gained? - lost?)
    }
}

/// A new edge that is `any` takes a mark that is known only to be some mark, as `any` is.
fn made(item: Touched, pattern: &Pattern) -> Outcome<'_> {
    Outcome {
        item,
        state: pattern.state,
        list: &pattern.list,
    }
}
