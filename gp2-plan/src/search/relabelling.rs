//! What can be told, before a run, of the label that a rewrite gives to an item.
//!
//! `s : c` => `s : c + 1` keeps the shape of a label, and raises its second atom. `old` =>
//! `d + w` `where d + w < old` lowers its only atom.

use gp2_syntax::{Expression, Pattern, Rule, Type};

use super::comparisons::{Relation, is_integer};
use super::linear::Sum;
use super::wakes::start_of;
use super::{LeftSide, labels};
use crate::{Change, Count, Item, Offset, Trend};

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
    pub(super) fn of(left: &LeftSide<'_>, item: Item, new: &[Expression]) -> Option<Self> {
        let old = &left.label(item).list;
        let (parts, length) = labels::parts(left.rule, old);
        let mut atoms = Vec::new();
        for ((old, new), part) in old.iter().zip(new).zip(parts) {
            let before = labels::as_expression(old);
            if before == *new {
                continue;
            }
            if !is_integer(left.rule, &before) || !is_integer(left.rule, new) {
                return None;
            }
            let (start, trend) = (start_of(part), trend(left, &before, new));
            atoms.push(ChangedAtom { start, trend });
        }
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
    left: &'a LeftSide<'_>,
    item: Item,
    new: &'a [Expression],
) -> impl Iterator<Item = (Offset, &'a Pattern, &'a Expression)> {
    let (rule, old) = (left.rule, &left.label(item).list);
    let are_atoms = move |&(old, new): &(&Pattern, &Expression)| {
        let types = [&labels::as_expression(old), new].map(|it| type_of(rule, it));
        !types.contains(&Type::List)
    };
    let fronts = old.iter().zip(new).take_while(are_atoms);
    let backs = old.iter().rev().zip(new.iter().rev()).take_while(are_atoms);
    let placed = (0..).map(Offset::Front).zip(fronts);
    (placed.chain((1..).map(Offset::Back).zip(backs)))
        .map(|(start, (old, new))| (start, old, new))
        .filter(move |&(_, old, new)| {
            let old = labels::as_expression(old);
            old != *new && is_integer(rule, &old) && is_integer(rule, new)
        })
}

fn may_coincide(starts: [Offset; 2], lengths: [Count; 2]) -> bool {
    match starts {
        [Offset::Front(before), Offset::Back(after)]
        | [Offset::Back(after), Offset::Front(before)] => {
            lengths.iter().all(|length| admits(*length, before + after))
        }
        [a, b] => a == b,
    }
}

fn admits(count: Count, length: usize) -> bool {
    match count {
        Count::Exactly(exact) => length == exact,
        Count::AtLeast(least) => length >= least,
    }
}

fn trend(left: &LeftSide<'_>, old: &Expression, new: &Expression) -> Option<Trend> {
    let cannot_exceed = |a: &Expression, b: &Expression| {
        let excess = Sum::difference(a, b)?;
        let is_bounded = |sum: Sum, most| sum.as_constant().is_some_and(|value| value <= most);
        // If `known <= 0` is given, and `excess - known` is a constant, that bounds `excess`.
        let by_comparison = left.comparisons.iter().filter_map(|comparison| {
            let rest = excess.clone().plus(&comparison.difference()?, -1)?;
            Some(is_bounded(
                rest,
                i64::from(comparison.relation == Relation::Less),
            ))
        });
        (by_comparison.into_iter().any(|holds| holds) || is_bounded(excess, 0)).then_some(())
    };
    let falls = cannot_exceed(new, old).map(|()| Trend::Falls);
    falls.or_else(|| cannot_exceed(old, new).map(|()| Trend::Rises))
}

/// Whether a list that `writer` gives can fit a pattern of `reader`.
pub(super) fn may_fit(
    writer: &Rule,
    list: &[Expression],
    reader: &Rule,
    patterns: &[Pattern],
) -> bool {
    let patterns: Vec<_> = patterns.iter().map(labels::as_expression).collect();
    let is_open = |rule, it| type_of(rule, it) == Type::List;
    let closed = |&(a, b): &(_, _)| !is_open(writer, a) && !is_open(reader, b);
    let fronts = list.iter().zip(&patterns).take_while(closed);
    let backs = list
        .iter()
        .rev()
        .zip(patterns.iter().rev())
        .take_while(closed);
    let atoms_may_be_equal = |(a, b): (&Expression, &Expression)| match (a, b) {
        (Expression::Int(_), Expression::Int(_))
        | (Expression::String(_), Expression::String(_)) => a == b,
        _ => match (type_of(writer, a), type_of(reader, b)) {
            (Type::Atom, _) | (_, Type::Atom) => true,
            (a, b) => (a == Type::Int) == (b == Type::Int),
        },
    };
    let lengths_overlap = match (length(writer, list), length(reader, &patterns)) {
        (Count::Exactly(exact), other) | (other, Count::Exactly(exact)) => admits(other, exact),
        _ => true,
    };
    lengths_overlap && fronts.chain(backs).all(atoms_may_be_equal)
}

fn length(rule: &Rule, list: &[Expression]) -> Count {
    let atoms = list
        .iter()
        .filter(|part| type_of(rule, part) != Type::List)
        .count();
    match atoms == list.len() {
        true => Count::Exactly(atoms),
        false => Count::AtLeast(atoms),
    }
}

fn type_of(rule: &Rule, expression: &Expression) -> Type {
    match *expression {
        Expression::Variable(variable) => rule.variables[variable].ty,
        Expression::String(_) | Expression::Concat(_) => Type::String,
        _ => Type::Int,
    }
}
