//! What the rules of a program can do between them, which decides what a search must follow.
//!
//! If no rule makes or relabels an edge that `(e, a, b, "acts")` could match, then no search needs a
//! pending list for `e`, or a route from it, or the indexes that only that route would ask.

use super::enabling::Writer;
use super::query::Query;
use crate::normal::EdgeTest;
use crate::{Change, Item, List, NormalRule, Role};

/// All the rules that may change the graph in a run.
pub struct Writers<'a> {
    rules: Vec<Writer<'a>>,
    /// Whether the run may take changes back.
    may_undo: bool,
}

impl<'a> Writers<'a> {
    /// Describes the rules of a program.
    pub fn new(rules: impl IntoIterator<Item = &'a NormalRule>, may_undo: bool) -> Self {
        let changing = rules.into_iter().filter(|it| !it.rewrite.is_empty());
        let rules = changing.map(Writer::new).collect();
        Self { rules, may_undo }
    }

    /// Whether an item can ever be put on a list of `reader`.
    pub(super) fn may_feed(&self, reader: &NormalRule, list: &List) -> bool {
        self.rules.iter().any(|writer| {
            (self.may_undo && undo_may_feed(writer, reader, list))
                || !writer.feeds(reader, list).is_empty()
        })
    }

    /// Whether an item can be put on such a list again and again, for changes of its label alone.
    pub(super) fn may_revalue(&self, reader: &NormalRule, list: &List) -> bool {
        self.rules.iter().any(|it| it.may_revalue(reader, list))
    }

    /// Whether a new match of `reader` can ever be owed to a change at an item.
    pub(super) fn may_wake(&self, reader: &Query<'_>, item: Item) -> bool {
        let may_turn = |test: EdgeTest<'_>| {
            self.rules.iter().any(|writer| match self.may_undo {
                true => !writer.changed_edges().is_empty(),
                false => !writer
                    .edges_that_turn(test.is_wanted, test.label.is_some())
                    .is_empty(),
            })
        };
        let is_at_item = |test: &EdgeTest<'_>| test.ends.map(Item::Node).contains(&item);
        self.may_feed(reader.rule, &reader.list(item))
            || reader.edge_tests().filter(is_at_item).any(may_turn)
    }
}

/// An undo gives the items that a rule has changed or deleted their old labels, and nodes their old
/// degrees.
fn undo_may_feed(writer: &Writer<'_>, reader: &NormalRule, list: &List) -> bool {
    let rule = writer.query.rule;
    let is_restored = |item: Item| {
        matches!(item, Item::Node(_)) == matches!(list.item, Item::Node(_))
            && (rule.rewrite.deletes(item) || rule.rewrite.update_of(item).is_some())
            && rule.overlap(rule.pattern(item), reader, list.item)
    };
    let reads_degree = |it: &Change| matches!(it, Change::OutDegree | Change::InDegree);
    rule.items(Role::Drawn).any(is_restored)
        || (list.wakes.iter().any(reads_degree) && !writer.changed_edges().is_empty())
}
