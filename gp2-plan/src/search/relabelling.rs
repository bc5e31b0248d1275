//! What can be told, before a run, of the label that a rewrite gives to an item.
//!
//! `s : c` => `s : c + 1` keeps the shape of a label, and raises its second atom. `old` =>
//! `d + w` `where d + w < old` lowers its only atom.

use gp2_syntax::{Expression, Type};

use super::query::Query;
use crate::normal::Sum;
use crate::{Change, Count, Item, Offset, Trend};

/// Whether giving `item` the list `new` can be one of some changes to a label whose length is within
/// `length`. That is told only if it changes nothing but the values of integers.
pub(super) fn may_be(
    query: &Query<'_>,
    item: Item,
    new: &[Expression],
    changes: &[Change],
    length: Count,
) -> Option<bool> {
    let (rule, old) = (query.rule, &query.rule.pattern(item).list);
    let (lengths, mut is_one) = ([rule.length_of(old), length], false);
    for ((old, part), new) in rule.parts_of(item).zip(new).filter(|it| it.0.0 != it.1) {
        if [old, new].map(|it| rule.type_of(it)) != [Type::Int; 2] {
            return None;
        }
        let own = trend(query, old, new);
        is_one |= changes.iter().any(|&change| match change {
            Change::Atom(start, trend) => {
                may_coincide([part.start(), start], lengths)
                    && trend.zip(own).is_none_or(|(a, b)| a == b)
            }
            _ => change == Change::Relabelled,
        });
    }
    (old.len() == new.len()).then_some(is_one)
}

fn may_coincide(starts: [Offset; 2], lengths: [Count; 2]) -> bool {
    match starts {
        [Offset::Front(before), Offset::Back(after)]
        | [Offset::Back(after), Offset::Front(before)] => {
            lengths.iter().all(|length| length.admits(before + after))
        }
        [a, b] => a == b,
    }
}

/// The direction in which an integer changes, if the rule settles it.
fn trend(query: &Query<'_>, old: &Expression, new: &Expression) -> Option<Trend> {
    let cannot_exceed = |a, b| {
        let excess = Sum::difference(a, b);
        // If `known <= 0` is given, and so is `excess - known <= 0`, then `excess <= 0`.
        let beyond = (query.inequalities()).filter_map(|known| excess.clone().plus(known, -1));
        (beyond.chain([excess.clone()])).any(|it| it.as_constant().is_some_and(|value| value <= 0))
    };
    if new.draws() {
        None
    } else if cannot_exceed(new, old) {
        Some(Trend::Falls)
    } else {
        cannot_exceed(old, new).then_some(Trend::Rises)
    }
}
