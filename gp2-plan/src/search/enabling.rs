//! Works out, before a run, which pending lists a rewrite can feed.
//!
//! `send` turns an unmarked edge dashed and adds to the second atom of its target. That feeds the
//! list of a rule that looks for dashed edges. It feeds none of the lists of `send` itself, whose
//! tests read neither that atom nor dashed edges: `send` cannot *enable* `send`.
//!
//! Every answer errs towards "can". Loops that are compiled whole feed their lists by these
//! answers, and a rule that cannot be enabled is not tried again.

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Expression, LeftEdge, LeftNode, Mark, RightEdge, RightNode, Rule, RuleLabel};

use super::left::marks_overlap;
use super::reads::Reads;
use super::relabelling::{Relabelling, may_fit};
use super::wakes::{self, Interest};
use super::{LeftSide, labels};
use crate::{Change, EdgeWake, Ends, Item, List, NewEdge, Rewrite, State, Terminal, Update, Way};

/// An item that a rewrite touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touched {
    /// One that was matched.
    Matched(Item),
    /// A node that it makes.
    NewNode(RightNode),
    /// An edge that it makes.
    NewEdge(RightEdge),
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
    left: LeftSide<'a>,
    rewrite: &'a Rewrite,
}

/// What is known of an item after a rewrite.
struct Outcome {
    item: Touched,
    state: State,
    list: Vec<Expression>,
}

impl<'a> Writer<'a> {
    /// Describes a rule with this rewrite.
    pub fn new(rule: &'a Rule, rewrite: &'a Rewrite, root_reflecting: bool) -> Self {
        let left = LeftSide::new(rule, root_reflecting);
        Self { left, rewrite }
    }

    /// Whether a rewrite can give `reader` a match, or an error, where it had none.
    pub fn may_enable(&self, reader: &Rule) -> bool {
        let is_volatile = |condition| Reads::of_condition(condition).is_volatile();
        reader.condition.iter().any(is_volatile) || !self.ways_to_enable(reader).is_empty()
    }

    /// Each item that a new match of `reader` may owe to a rewrite, with what it would be matched
    /// to there, unless it is an edge that `edge()` sees.
    pub(super) fn ways_to_enable(&self, reader: &Rule) -> Vec<(Option<Item>, Touched)> {
        let left = LeftSide::new(reader, self.left.root_reflecting);
        let lists: PrimaryMap<_, _> = (left.items())
            .map(|item| wakes::list(&left, item, Interest::NewMatches))
            .collect();
        let edge_wakes = wakes::edge_wakes(&left, &lists);
        let fed = lists.values().flat_map(|list| {
            self.feeds(reader, list)
                .into_iter()
                .map(|feed| (Some(list.item), feed.item))
        });
        let seen = edge_wakes
            .iter()
            .flat_map(|wake| self.edges_that_wake(wake));
        fed.chain(seen.map(|edge| (None, edge))).collect()
    }

    /// The items that a rewrite may have to put on a list of `reader`.
    pub fn feeds(&self, reader: &Rule, list: &List) -> Vec<Feed> {
        let patterns = &list.item.label(reader).list;
        let length = labels::parts(reader, patterns).1;
        let feed = |outcome: Outcome| {
            let may_qualify = states_overlap(outcome.state, list.state)
                && may_fit(self.left.rule, &outcome.list, reader, patterns);
            let (is_woken, may_enter) = match outcome.item {
                Touched::Matched(item) => (
                    self.changes_degree(item, list) || self.relabels(item, list, length),
                    self.may_enter(item, list.state),
                ),
                _ => (list.wakes.contains(&Change::Made), false),
            };
            (may_qualify && (is_woken || may_enter)).then_some(Feed {
                item: outcome.item,
                is_in_state: implies(outcome.state, list.state),
                only_on_entering: !is_woken
                    && matches!(outcome.item, Touched::Matched(item) if states_overlap(self.left.state(item), list.state)),
            })
        };
        let outcomes = match list.item {
            Item::Node(_) => self.nodes_after(),
            Item::Edge(_) => self.edges_after(),
        };
        outcomes.into_iter().filter_map(feed).collect()
    }

    /// The edges whose change may turn an `edge()` test.
    pub fn edges_that_wake(&self, wake: &EdgeWake) -> Vec<Touched> {
        let matters = |edge: &Touched| match *edge {
            Touched::Matched(item) if self.update_of(item).is_some() => wake.labelled,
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
        let made = self
            .rewrite
            .new_edges
            .iter()
            .map(|new| Touched::NewEdge(new.edge));
        matched.map(Touched::Matched).chain(made).collect()
    }

    fn update_of(&self, item: Item) -> Option<&'a Update> {
        self.rewrite
            .updates
            .iter()
            .find(|update| update.item == item)
    }

    fn kept(&self, item: Item) -> Outcome {
        let (before, update) = (self.left.state(item), self.update_of(item));
        let old_list = || {
            self.left
                .label(item)
                .list
                .iter()
                .map(labels::as_expression)
                .collect()
        };
        Outcome {
            item: Touched::Matched(item),
            state: State {
                mark: update.and_then(|it| it.mark).unwrap_or(before.mark),
                root: update.and_then(|it| it.root).or(before.root),
            },
            list: update
                .and_then(|it| it.list.clone())
                .unwrap_or_else(old_list),
        }
    }

    fn nodes_after(&self) -> Vec<Outcome> {
        let rule = self.left.rule;
        let kept = rule
            .interface
            .iter()
            .map(|&(node, _)| self.kept(Item::Node(node)));
        let made = self.rewrite.new_nodes.iter().map(|&id| {
            let node = &rule.right_nodes[id];
            made(Touched::NewNode(id), &node.label, Some(node.root))
        });
        kept.chain(made).collect()
    }

    fn edges_after(&self) -> Vec<Outcome> {
        let outcome = |edge| match edge {
            Touched::Matched(item) => self.update_of(item).map(|_| self.kept(item)),
            Touched::NewEdge(id) => Some(made(edge, &self.left.rule.right_edges[id].label, None)),
            Touched::NewNode(_) => None,
        };
        self.changed_edges()
            .into_iter()
            .filter_map(outcome)
            .collect()
    }

    /// Whether the item's mark or rootedness changes, from a state that may be outside `state`.
    fn may_enter(&self, item: Item, state: State) -> bool {
        let before = self.left.state(item);
        let had_mark =
            before.mark == state.mark || (state.mark == Mark::Any && before.mark != Mark::Unmarked);
        self.update_of(item).is_some_and(|update| {
            (update.mark.is_some() && !had_mark) || (update.root.is_some() && state.root.is_some())
        })
    }

    fn relabels(&self, item: Item, list: &List, length: crate::Count) -> bool {
        let Some(new) = self.update_of(item).and_then(|update| update.list.as_ref()) else {
            return false;
        };
        let mut wakes = list.wakes.iter();
        match Relabelling::of(&self.left, item, new) {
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
            let edge = &self.left.rule.left_edges[id];
            let ends = [edge.source, edge.target];
            (!edge.bidirectional || !ends.contains(&node)).then_some(isize::from(ends[end] == node))
        };
        let made = |new: &NewEdge| match new.ends {
            Ends::Between(source, target) => {
                Some(isize::from([source, target][end] == Terminal::Kept(node)))
            }
            Ends::Like(edge) => matched(edge),
        };
        let lost: Option<isize> = self
            .rewrite
            .deleted_edges
            .iter()
            .copied()
            .map(matched)
            .sum();
        Some(
            self.rewrite
                .new_edges
                .iter()
                .map(made)
                .sum::<Option<isize>>()?
                - lost?,
        )
    }
}

/// A new edge that is `any` takes a mark that is known only to be some mark, as `any` is.
fn made(item: Touched, label: &RuleLabel<Expression>, root: Option<bool>) -> Outcome {
    Outcome {
        item,
        state: State {
            mark: label.mark,
            root,
        },
        list: label.list.clone(),
    }
}

fn states_overlap(a: State, b: State) -> bool {
    marks_overlap(a.mark, b.mark) && a.root.zip(b.root).is_none_or(|(a, b)| a == b)
}

fn implies(known: State, wanted: State) -> bool {
    (known.mark == wanted.mark || (wanted.mark == Mark::Any && known.mark != Mark::Unmarked))
        && (wanted.root.is_none() || known.root == wanted.root)
}
