//! Turns a left label into tests and bindings.
//!
//! ```text
//! (a, "k" : i : x)       test atoms(a.list) >= 2
//!                        test a.list[0] = "k"
//!                        test int(a.list[1])
//!                        let i = a.list[1]
//!                        let x = a.list[2..]
//! ```
//!
//! A list has at most one list variable, and a string at most one string variable, so every other
//! part lies at a fixed distance from one end and matching needs no search.

use std::collections::BTreeSet;

use gp2_syntax::{Expression, Pattern, Piece, Rule, Type, VariableId};

use crate::{Count, Item, Offset, Part, Place, Step, Test};

/// Every use of a variable in a list.
pub(super) fn variables(list: &[Pattern]) -> Vec<VariableId> {
    let in_piece = |piece: &Piece| match *piece {
        Piece::Variable(variable) => Some(variable),
        Piece::Text(_) => None,
    };
    let in_pattern = |pattern: &Pattern| match pattern {
        Pattern::Variable(variable) => vec![*variable],
        Pattern::Concat(pieces) => pieces.iter().filter_map(in_piece).collect(),
        Pattern::Int(_) | Pattern::String(_) => Vec::new(),
    };
    list.iter().flat_map(in_pattern).collect()
}

/// The expression that gives back what a pattern has matched.
pub(crate) fn as_expression(pattern: &Pattern) -> Expression {
    match pattern {
        Pattern::Int(value) => Expression::Int(*value),
        Pattern::String(text) => Expression::String(text.clone()),
        Pattern::Variable(variable) => Expression::Variable(*variable),
        Pattern::Concat(pieces) => {
            Expression::Concat(pieces.iter().map(piece_as_expression).collect())
        }
    }
}

fn piece_as_expression(piece: &Piece) -> Expression {
    match piece {
        Piece::Text(text) => Expression::String(text.clone()),
        Piece::Variable(variable) => Expression::Variable(*variable),
    }
}

/// The list, if it has neither a variable nor a concatenation.
pub(super) fn constant(list: &[Pattern]) -> Option<Vec<Expression>> {
    let is_constant = |pattern| matches!(pattern, &Pattern::Int(_) | &Pattern::String(_));
    list.iter()
        .all(is_constant)
        .then(|| list.iter().map(as_expression).collect())
}

/// The boundaries of parts with these lengths, of which at most one is open, and their total.
fn boundaries(lengths: &[Option<usize>]) -> (Vec<Offset>, Count) {
    let total = lengths.iter().flatten().sum();
    let mut boundaries = vec![Offset::Front(0)];
    for &length in lengths {
        boundaries.push(match (boundaries[boundaries.len() - 1], length) {
            (Offset::Front(before), Some(length)) => Offset::Front(before + length),
            (Offset::Front(before), None) => Offset::Back(total - before),
            (Offset::Back(after), length) => Offset::Back(after - length.unwrap_or(0)),
        });
    }
    let count = if lengths.contains(&None) {
        Count::AtLeast(total)
    } else {
        Count::Exactly(total)
    };
    (boundaries, count)
}

/// Which part of a host's list each pattern stands for, and how long that list is.
pub(super) fn parts(rule: &Rule, list: &[Pattern]) -> (Vec<Part>, Count) {
    let length = |pattern: &Pattern| match *pattern {
        Pattern::Variable(variable) if rule.variables[variable].ty == Type::List => None,
        _ => Some(1),
    };
    let lengths: Vec<_> = list.iter().map(length).collect();
    let (boundaries, count) = boundaries(&lengths);
    let part = |(length, ends): (&Option<usize>, &[Offset])| match length {
        _ if list.len() == 1 => Part::Whole,
        Some(_) => Part::Atom(ends[0]),
        None => Part::Atoms(ends[0], ends[1]),
    };
    (
        lengths
            .iter()
            .zip(boundaries.windows(2))
            .map(part)
            .collect(),
        count,
    )
}

/// Matches `item`'s list, and adds the variables that this binds to `bound`.
pub(super) fn steps(
    rule: &Rule,
    item: Item,
    list: &[Pattern],
    bound: &mut BTreeSet<VariableId>,
) -> Vec<Step> {
    let place = |part| Place {
        item,
        part,
        characters: None,
    };
    if let Some(constant) = constant(list) {
        return vec![Step::Test(Test::Equals(place(Part::Whole), constant))];
    }
    let mut matcher = Matcher {
        rule,
        bound,
        steps: Vec::new(),
    };
    let (parts, count) = parts(rule, list);
    // With one pattern, the test of its type or value settles the length.
    if list.len() > 1 {
        matcher.test(Test::Atoms(item, count));
    }
    for (pattern, part) in list.iter().zip(parts) {
        match pattern {
            Pattern::Variable(variable) => matcher.variable(*variable, place(part)),
            Pattern::Concat(pieces) => matcher.string(pieces, place(part)),
            constant => matcher.test(Test::Equals(place(part), vec![as_expression(constant)])),
        }
    }
    matcher.steps
}

struct Matcher<'a> {
    rule: &'a Rule,
    bound: &'a mut BTreeSet<VariableId>,
    steps: Vec<Step>,
}

impl Matcher<'_> {
    fn test(&mut self, test: Test) {
        self.steps.push(Step::Test(test));
    }

    fn variable(&mut self, variable: VariableId, place: Place) {
        if !self.bound.insert(variable) {
            return self.test(Test::Equals(place, vec![Expression::Variable(variable)]));
        }
        let ty = self.rule.variables[variable].ty;
        let is_certain = place.characters.is_some()
            || ty == Type::List
            || (ty == Type::Atom && place.part != Part::Whole);
        if !is_certain {
            self.test(Test::Type(place, ty));
        }
        self.steps.push(Step::Bind(variable, place));
    }

    fn string(&mut self, pieces: &[Piece], string: Place) {
        let length = |piece: &Piece| match piece {
            Piece::Text(text) => Some(text.chars().count()),
            Piece::Variable(variable) => {
                (self.rule.variables[*variable].ty == Type::Char).then_some(1)
            }
        };
        let (boundaries, count) = boundaries(&pieces.iter().map(length).collect::<Vec<_>>());
        self.test(Test::Type(string, Type::String));
        self.test(Test::Characters(string, count));
        for (piece, ends) in pieces.iter().zip(boundaries.windows(2)) {
            let place = Place {
                characters: Some((ends[0], ends[1])),
                ..string
            };
            match piece {
                Piece::Variable(variable) => self.variable(*variable, place),
                Piece::Text(_) => self.test(Test::Equals(place, vec![piece_as_expression(piece)])),
            }
        }
    }
}
