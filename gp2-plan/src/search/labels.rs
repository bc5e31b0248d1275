//! Turns a left label into tests and bindings.
//!
//! ```text
//! (a, "k" : i : x)       test atoms(a.list) >= 2
//!                        test a.list[0] = "k"
//!                        test int(a.list[1])
//!                        let i = a.list[1]
//!                        let x = a.list[2..]
//! ```

use std::collections::BTreeSet;

use gp2_syntax::{Expression, Type, VariableId};

use crate::{Count, Item, NormalRule, Part, Place, Role, Step, Test};

/// Matches `item`'s list, and adds the variables that this binds to `bound`.
pub(super) fn steps(rule: &NormalRule, item: Item, bound: &mut BTreeSet<VariableId>) -> Vec<Step> {
    let (pattern, steps) = (rule.pattern(item), Vec::new());
    let place = |part| Place {
        item,
        part,
        characters: None,
    };
    if let Some(constant) = pattern.constant() {
        let test = Test::Equals(place(Part::Whole), constant.to_vec());
        return vec![Step::Test(test)];
    }
    let mut matcher = Matcher { rule, bound, steps };
    // With one part, the test of its type or value settles the length.
    if pattern.list.len() > 1 {
        matcher.test(Test::Atoms(item, rule.length_of(&pattern.list)));
    }
    // Constants tell kinds of item apart, and are cheaper to test than a part is to bind.
    let (constants, others): (Vec<_>, _) = rule.parts_of(item).partition(|it| it.0.is_constant());
    for (expected, part) in constants.into_iter().chain(others) {
        matcher.part(expected, place(part));
    }
    matcher.steps
}

/// Each variable of a match with its first place.
pub(super) fn bindings(rule: &NormalRule) -> Vec<(VariableId, Place)> {
    let (items, mut bound) = (rule.items(Role::Drawn), BTreeSet::new());
    let steps = items.flat_map(|item| steps(rule, item, &mut bound));
    let bindings = steps.filter_map(|step| match step {
        Step::Bind(variable, place) => Some((variable, place)),
        _ => None,
    });
    bindings.collect()
}

struct Matcher<'a> {
    rule: &'a NormalRule,
    bound: &'a mut BTreeSet<VariableId>,
    steps: Vec<Step>,
}

impl Matcher<'_> {
    fn test(&mut self, test: Test) {
        self.steps.push(Step::Test(test));
    }

    fn part(&mut self, expected: &Expression, place: Place) {
        match expected {
            Expression::Variable(variable) => self.variable(*variable, place),
            Expression::Concat(pieces) => self.string(pieces, place),
            constant => self.test(Test::Equals(place, vec![constant.clone()])),
        }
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

    fn string(&mut self, pieces: &[Expression], mut place: Place) {
        let length = |piece: &Expression| match piece {
            Expression::String(text) => Some(text.chars().count()),
            _ => (self.rule.type_of(piece) == Type::Char).then_some(1),
        };
        let (boundaries, count) =
            Count::with_boundaries(&Vec::from_iter(pieces.iter().map(length)));
        self.test(Test::Type(place, Type::String));
        self.test(Test::Characters(place, count));
        for (piece, ends) in pieces.iter().zip(boundaries.windows(2)) {
            place.characters = Some((ends[0], ends[1]));
            self.part(piece, place);
        }
    }
}
