//! GP 2 lets a rule take any match. A *preference* is a reason to take one before another.
//!
//! | A rule that | Prefers | Found in |
//! |---|---|---|
//! | Replaces a value by a better one that it finds | The best | An index's order |
//! | Keeps improving labels | The best source, or a topological order | [`relaxation`] |
//! | Merges two nodes that are alike | The smaller as the one to go | [`mirror`] |

mod mirror;
pub(super) mod relaxation;

use std::collections::BTreeSet;

use gp2_syntax::{Expression, VariableId};

use super::parts::Ties;
use super::query::Query;
use super::reads::{Bound, Reads};
use crate::normal::Clause;
use crate::{Item, Marks, NormalRule};

/// Whether the order in which a rule takes its matches can change how often it is applied: it is
/// a relaxation, or it compares two items and changes the one that the other is held against.
pub(super) fn depends_on_order(query: &Query<'_>) -> bool {
    let rule = query.rule;
    if rule.clauses.is_empty() || rule.is_volatile() || uses_up_edges(rule) {
        return false;
    }
    // The cases of a `!=` have orders, but prefer nothing.
    let has_choice = rule.clauses.iter().any(|it| matches!(it, Clause::Any(_)));
    !query.is_too_large_for_lists(query.items.len())
        && (selects(query)
            || (has_choice && Query::cases_of(rule).any(|case| selects(&case)))
            || relaxation::find(query).is_some())
}

fn selects(query: &Query<'_>) -> bool {
    let rule = query.rule;
    let is_changed = |item: Item| {
        rule.rewrite.update_of(item).is_some()
            || (matches!(item, Item::Edge(_)) && rule.rewrite.deletes(item))
    };
    query.items.iter().any(|&anchor| {
        let core = query.core(anchor, &Bound::default());
        let others = Vec::from_iter(query.items.iter().copied().filter(|&it| it != anchor));
        !rule.state(anchor).is_root()
            && (others.iter()).any(|&it| !core.contains(&it) && is_changed(it))
            && Ties::of(query, &Bound::by(rule, &core), &Bound::by(rule, &others)).is_ordered()
    })
}

/// Whether a rule leaves fewer edges of some mark than it takes, which bounds its applications.
fn uses_up_edges(rule: &NormalRule) -> bool {
    let rewrite = &rule.rewrite;
    let remarked = || rewrite.edge_updates().filter(|it| it.mark.is_some());
    let deleted = rewrite.deleted_edges.iter().map(|&it| rule.state(it).marks);
    let taken = Vec::from_iter(deleted.chain(remarked().map(|it| rule.state(it.item).marks)));
    let made = rewrite.new_edges.iter().map(|it| it.pattern.state.marks);
    let left = Vec::from_iter(made.chain(remarked().filter_map(|it| it.mark)));
    let is_used_up = |&marks: &Marks| {
        taken.iter().filter(|&&it| it == marks).count()
            > left.iter().filter(|it| it.overlaps(marks)).count()
    };
    taken.iter().any(is_used_up)
}

/// The variables that the rewrite takes from their place in an item, or all of the item's if its
/// mark or root changes.
fn replaced_in(rule: &NormalRule, item: Item) -> BTreeSet<VariableId> {
    let Some(update) = rule.rewrite.update_of(item) else {
        return BTreeSet::new();
    };
    let goes = |&(position, old): &(usize, &Expression)| {
        let differs = |new: &Vec<_>| new.get(position) != Some(old);
        update.mark.is_some() || update.root.is_some() || update.list.iter().any(differs)
    };
    let gone = rule.pattern(item).list.iter().enumerate().filter(goes);
    Reads::of(gone.map(|(_, old)| old)).variables
}

/// Whether `value` reads such a variable, so that the next match is held against another value.
pub(super) fn is_replaced(query: &Query<'_>, value: &Expression) -> bool {
    let mut read = Reads::of([value]).variables.into_iter();
    read.any(|it| (query.uses[it].iter()).any(|&item| replaced_in(query.rule, item).contains(&it)))
}
