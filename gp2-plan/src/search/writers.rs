//! What the rules of a program can do between them, which decides what a search must follow.
//!
//! If no rule makes or relabels an edge that `(e, a, b, "acts")` could match, then no search needs a
//! pending list for `e`, or a route from it, or the indexes that only that route would ask.

use super::enabling::Writer;
use crate::{Change, EdgeWake, Item, List, NormalRule, Role};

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

    /// Whether an `edge()` test can ever be turned in its rule's favour.
    pub(super) fn may_turn(&self, wake: &EdgeWake) -> bool {
        self.rules.iter().any(|writer| match self.may_undo {
            true => !writer.changed_edges().is_empty(),
            false => !writer.edges_that_wake(wake).is_empty(),
        })
    }
}

/// An undo gives the items that a rule has changed or deleted their old labels, and nodes their old
/// degrees.
fn undo_may_feed(writer: &Writer<'_>, reader: &NormalRule, list: &List) -> bool {
    let (rule, wanted) = (writer.rule(), reader.pattern(list.item));
    let is_restored = |item: Item| {
        let old = rule.pattern(item);
        matches!(item, Item::Node(_)) == matches!(list.item, Item::Node(_))
            && (rule.rewrite.deletes(item) || rule.rewrite.update_of(item).is_some())
            && old.state.overlaps(list.state)
            && rule.may_equal(&old.list, reader, &wanted.list)
    };
    let reads_degree = |it: &Change| matches!(it, Change::OutDegree | Change::InDegree);
    rule.items(Role::Drawn).any(is_restored)
        || (list.wakes.iter().any(reads_degree) && !writer.changed_edges().is_empty())
}
