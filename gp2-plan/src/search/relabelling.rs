//! What can be told, before a run, of the label that a rewrite gives to an item.
//!
//! `s : c` => `s : c + 1` keeps the shape of a label, and raises its second atom. `old` =>
//! `d + w` `where d + w < old` lowers its only atom.

use gp2_syntax::{Expression, Type};

use super::query::Query;
use crate::normal::Sum;
use crate::{Change, Count, Item, NormalRule, Offset, Trend};

/// An integer atom that a rewrite replaces by another.
struct ChangedAtom {
    start: Offset,
    /// The direction of the change, if the rule settles it.
    trend: Option<Trend>,
}

/// A new list that has the shape of the old one.
pub(super) struct Relabelling {
    atoms: Vec<ChangedAtom>,
    length: Count,
}

impl Relabelling {
    /// How `new` differs from the list of `item`, if only in the values of integers.
    pub(super) fn of(query: &Query<'_>, item: Item, new: &[Expression]) -> Option<Self> {
        let (rule, mut atoms) = (query.rule, Vec::new());
        for ((old, part), new) in rule
            .parts_of(item)
            .zip(new)
            .filter(|((old, _), new)| old != new)
        {
            if [old, new].map(|it| rule.type_of(it)) != [Type::Int; 2] {
                return None;
            }
            let (start, trend) = (part.start(), trend(query, old, new));
            atoms.push(ChangedAtom { start, trend });
        }
        let old = &rule.pattern(item).list;
        let length = rule.length_of(old);
        (old.len() == new.len()).then_some(Self { atoms, length })
    }

    /// Whether it can be this change to a label whose length is within `length`.
    pub(super) fn may_be(&self, change: Change, length: Count) -> bool {
        let is_it = |atom: &ChangedAtom| match change {
            Change::Relabelled => true,
            Change::Atom(start, trend) => {
                may_coincide([atom.start, start], [self.length, length])
                    && trend.zip(atom.trend).is_none_or(|(a, b)| a == b)
            }
            _ => false,
        };
        self.atoms.iter().any(is_it)
    }
}

/// The integers of `item` that `new` replaces by other integers, as far from the same end: for
/// each its start, the old and the new. The rest of the list may change in any way.
pub(super) fn aligned_atoms<'a>(
    rule: &'a NormalRule,
    item: Item,
    new: &'a [Expression],
) -> impl Iterator<Item = (Offset, [&'a Expression; 2])> {
    let old = &rule.pattern(item).list;
    let types = |pair: [&Expression; 2]| pair.map(|it| rule.type_of(it));
    let are_atoms = move |&(old, new): &(_, _)| !types([old, new]).contains(&Type::List);
    let fronts = old.iter().zip(new).take_while(are_atoms);
    let backs = old.iter().rev().zip(new.iter().rev()).take_while(are_atoms);
    let placed = (0..).map(Offset::Front).zip(fronts);
    (placed.chain((1..).map(Offset::Back).zip(backs)))
        .map(|(start, (old, new))| (start, [old, new]))
        .filter(move |&(_, pair)| pair[0] != pair[1] && types(pair) == [Type::Int; 2])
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

fn trend(query: &Query<'_>, old: &Expression, new: &Expression) -> Option<Trend> {
    let cannot_exceed = |a, b| {
        let excess = Sum::difference(a, b);
        // If `known <= 0` is given, and so is `excess - known <= 0`, then `excess <= 0`.
        let beyond = query
            .inequalities()
            .filter_map(|known| excess.clone().plus(known, -1));
        (beyond.chain([excess.clone()])).any(|it| it.as_constant().is_some_and(|value| value <= 0))
    };
    let trends = [(Trend::Falls, new, old), (Trend::Rises, old, new)];
    let found = trends
        .into_iter()
        .find(|&(_, a, b)| !new.draws() && cannot_exceed(a, b));
    found.map(|(trend, ..)| trend)
}
