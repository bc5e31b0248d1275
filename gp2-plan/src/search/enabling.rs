//! Works out, before a run, which pending lists a rewrite can feed.
//!
//! `send` turns an unmarked edge dashed and adds to the second atom of its target. That feeds the
//! list of a rule that looks for dashed edges. It feeds none of the lists of `send` itself, whose
//! tests read neither that atom nor dashed edges: `send` cannot *enable* `send`.
//!
//! Every answer errs towards "can". Loops that are compiled whole feed their lists by these
//! answers, and a rule that cannot be enabled is not tried again.

use super::query::Query;
use super::relabelling;
use crate::{Change, EdgeWake, Item, List, NormalRule, Pattern, Rewrite, State, Terminal};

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
    pub(super) query: Query<'a>,
    rewrite: &'a Rewrite,
    /// What is known after a rewrite: of the nodes that are left, and of the edges that it has changed
    /// or made.
    outcomes: [Vec<(Touched, Pattern)>; 2],
}

impl<'a> Writer<'a> {
    /// Describes a rule.
    pub fn new(rule: &'a NormalRule) -> Self {
        let (query, rewrite) = (Query::of(rule), &rule.rewrite);
        let kept = |item| (Touched::Matched(item), rule.outcome(item));
        let nodes = rule.nodes.keys().filter(|&it| !rule.nodes[it].is_deleted);
        let edges = rewrite.edge_updates().map(|it| it.item);
        let new_nodes = (0..).map(Touched::NewNode).zip(rewrite.new_nodes.clone());
        // A new edge that is `any` takes a mark that is known only to be some mark, as `any` is.
        let new_edges = rewrite.new_edges.iter().map(|it| it.pattern.clone());
        let new_edges = (0..).map(Touched::NewEdge).zip(new_edges);
        let outcomes = [
            nodes.map(Item::Node).map(kept).chain(new_nodes).collect(),
            edges.map(kept).chain(new_edges).collect(),
        ];
        Self {
            query,
            rewrite,
            outcomes,
        }
    }

    /// Whether a rewrite can give `reader` a match, or an error, where it had none.
    pub fn may_enable(&self, reader: &NormalRule) -> bool {
        reader.is_volatile() || !self.ways_to_enable(&Query::of(reader)).is_empty()
    }

    /// Each item that a new match of `reader` may owe to a rewrite, with what it would be matched
    /// to there, unless it is an edge that `edge()` sees.
    pub(super) fn ways_to_enable(&self, reader: &Query<'_>) -> Vec<(Option<Item>, Touched)> {
        let fed = reader.items.iter().flat_map(|&item| {
            let feeds = self.feeds(reader.rule, &reader.list(item)).into_iter();
            feeds.map(move |feed| (Some(item), feed.item))
        });
        let tests = reader.edge_tests();
        let seen = tests.flat_map(|it| self.edges_that_turn(it.is_wanted, it.label.is_some()));
        fed.chain(seen.map(|edge| (None, edge))).collect()
    }

    /// The items that a rewrite may have to put on a list of `reader`.
    pub fn feeds(&self, reader: &NormalRule, list: &List) -> Vec<Feed> {
        let rule = self.query.rule;
        let feed = |(touched, outcome): &(Touched, Pattern)| {
            let (is_woken, may_enter, may_have_been) = match *touched {
                Touched::Matched(item) => (
                    self.changes_degree(item, list) || self.relabels(item, reader, list),
                    self.may_enter(item, list.state),
                    rule.state(item).overlaps(list.state),
                ),
                _ => (list.wakes.contains(&Change::Made), false, false),
            };
            (is_woken || may_enter).then_some(Feed {
                item: *touched,
                is_in_state: list.state.includes(outcome.state),
                only_on_entering: !is_woken && may_have_been,
            })
        };
        let outcomes = self.outcomes[usize::from(matches!(list.item, Item::Edge(_)))].iter();
        let qualifying = outcomes.filter(|it| rule.overlap(&it.1, reader, list.item));
        qualifying.filter_map(feed).collect()
    }

    /// Whether a rewrite may give an item that qualifies for a list another value that is read there.
    pub(super) fn may_revalue(&self, reader: &NormalRule, list: &List) -> bool {
        let is_revalued = |item| {
            self.relabels(item, reader, list) && self.query.rule.state(item).overlaps(list.state)
        };
        let mut feeds = self.feeds(reader, list).into_iter();
        feeds.any(|feed| matches!(feed.item, Touched::Matched(item) if is_revalued(item)))
    }

    /// The edges whose change may turn an `edge()` test.
    pub fn edges_that_wake(&self, wake: &EdgeWake) -> Vec<Touched> {
        self.edges_that_turn(wake.wanted, wake.labelled)
    }

    pub(super) fn edges_that_turn(&self, is_wanted: bool, is_labelled: bool) -> Vec<Touched> {
        let matters = |edge: &Touched| match *edge {
            Touched::Matched(item) if self.rewrite.update_of(item).is_some() => is_labelled,
            Touched::Matched(_) => !is_wanted,
            _ => is_wanted,
        };
        self.changed_edges().into_iter().filter(matters).collect()
    }

    /// The edges that it deletes, changes or makes.
    pub fn changed_edges(&self) -> Vec<Touched> {
        let (deleted, [_, left]) = (self.rewrite.deleted_edges.iter(), &self.outcomes);
        let deleted = deleted.map(|&it| Touched::Matched(it.into()));
        deleted.chain(left.iter().map(|it| it.0)).collect()
    }

    /// Whether the item's mark or rootedness changes, from a state that may be outside `state`.
    fn may_enter(&self, item: Item, state: State) -> bool {
        let had_mark = state.marks.includes(self.query.rule.state(item).marks);
        self.rewrite.update_of(item).is_some_and(|update| {
            (update.mark.is_some() && !had_mark) || (update.root.is_some() && state.root.is_some())
        })
    }

    fn relabels(&self, item: Item, reader: &NormalRule, list: &List) -> bool {
        let Some(new) = self.rewrite.update_of(item).and_then(|it| it.list.as_ref()) else {
            return false;
        };
        let length = reader.length_of(&reader.pattern(list.item).list);
        let is_any = |change: &Change| matches!(change, Change::Relabelled | Change::Reshaped);
        relabelling::may_be(&self.query, item, new, &list.wakes, length)
            .unwrap_or_else(|| list.wakes.iter().any(is_any))
    }

    fn changes_degree(&self, item: Item, list: &List) -> bool {
        let Item::Node(node) = item else {
            return false;
        };
        // How many edges it gains at one end, unless that depends on which way round one has matched.
        let gain = |end: usize| -> Option<isize> {
            let own = Terminal::Kept(node);
            let each = self.query.rule.edge_gains().map(|(gain, ends, may_turn)| {
                (!may_turn || !ends.contains(&own)).then_some(gain * isize::from(ends[end] == own))
            });
            each.sum()
        };
        let mut changes = [Change::OutDegree, Change::InDegree].iter().enumerate();
        changes.any(|(end, change)| list.wakes.contains(change) && gain(end) != Some(0))
    }
}
