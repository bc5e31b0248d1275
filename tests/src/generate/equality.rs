//! Equations between variables of different types, beside tests of their lengths and types.
//!
//! Equal variables cannot stand in for each other everywhere: if the list `x` equals the string
//! `s`, then `length(x)` is 1 and `length(s)` need not be.

use gp2_syntax::Type;

use super::expression::Expressions;
use super::pattern::Variable;
use crate::graph::{Atom, Mark, label_text};

impl Expressions<'_> {
    /// One or two equations on a variable, and tests on its equals. Most hold in the model host.
    pub(super) fn equalities(&self) -> Option<String> {
        let dice = self.palette.dice;
        let subject = dice.any_of(self.variables)?;
        let mut parts = dice.several(1..=2, || self.equality(subject));
        for _ in 0..dice.between(0..=2) {
            let equals = self.variables.iter().filter(|it| it.value == subject.value);
            parts.push(self.property(dice.any_of(equals)?));
        }
        let joint = dice.pick(&[" and ", " and ", " and ", " and ", " or "]);
        Some(format!("({})", dice.shuffled(parts).join(joint)))
    }

    fn equality(&self, subject: &Variable) -> String {
        let dice = self.palette.dice;
        let others = || self.variables.iter().filter(|it| it.name != subject.name);
        let equal = dice.any_of(others().filter(|it| it.value == subject.value));
        let mut left = subject.name.clone();
        let right = match (dice.below(10), equal, dice.any_of(others())) {
            (0..5, Some(equal), _) => equal.name.clone(),
            (5, _, Some(any)) => any.name.clone(),
            (6, _, Some(next)) => {
                left = format!("{left} : {}", next.name);
                self.spelt(&[&subject.value[..], &next.value].concat(), subject)
            }
            (7, ..) => label_text(&subject.value, Mark::Unmarked),
            _ => self.spelt(&subject.value, subject),
        };
        let relation = if dice.chance(10) { " != " } else { " = " };
        dice.shuffled(vec![left, right]).join(relation)
    }

    /// An expression for `list`, made where it can be of variables other than `subject`.
    fn spelt(&self, mut list: &[Atom], subject: &Variable) -> String {
        let dice = self.palette.dice;
        let others = || self.variables.iter().filter(|it| it.name != subject.name);
        let mut parts = Vec::new();
        while let Some(first) = list.first() {
            let prefix = dice.any_of(others().filter(|it| list.starts_with(&it.value)));
            let (part, length) = match (prefix, first) {
                (Some(prefix), _) if dice.chance(65) => (prefix.name.clone(), prefix.value.len()),
                (_, Atom::String(text)) => (self.concatenation(text), 1),
                (_, Atom::Int(value)) => (value.to_string(), 1),
            };
            parts.push(part);
            list = &list[length..];
        }
        label_text(&parts, Mark::Unmarked)
    }

    /// Two pieces that make up `text`, of which one is a variable if any fits.
    fn concatenation(&self, text: &str) -> String {
        let dice = self.palette.dice;
        let strings = (self.variables.iter()).filter_map(|it| match (it.ty, &it.value[..]) {
            (Type::String | Type::Char, [Atom::String(piece)]) => Some((&it.name, piece.as_str())),
            _ => None,
        });
        let ways = strings.flat_map(|(name, piece)| {
            let before = (text.strip_prefix(piece)).map(|rest| format!("{name} . \"{rest}\""));
            let after = (text.strip_suffix(piece)).map(|rest| format!("\"{rest}\" . {name}"));
            before.into_iter().chain(after)
        });
        dice.any_of(ways).unwrap_or_else(|| {
            let cut = dice.any_of(text.char_indices()).map_or(0, |(at, _)| at);
            format!("\"{}\" . \"{}\"", &text[..cut], &text[cut..])
        })
    }

    fn property(&self, variable: &Variable) -> String {
        let (dice, name) = (self.palette.dice, &variable.name);
        if variable.ty != Type::Int && dice.chance(55) {
            let (length, value) = variable.measure();
            let relation = dice.pick(&["=", "=", "<=", ">=", "!="]);
            return format!(
                "{length} {relation} {}",
                dice.pick(&[value, value, value, 1])
            );
        }
        let holding: &[_] = match &variable.value[..] {
            [Atom::Int(_)] => &["int", "atom", "not string", "not char"],
            [Atom::String(text)] if text.chars().count() == 1 => &["char", "string", "not int"],
            [Atom::String(_)] => &["string", "atom", "not char", "not int"],
            _ => &["not atom", "not int", "not string"],
        };
        let negation = if dice.chance(15) { "not " } else { "" };
        format!("{negation}{}({name})", dice.pick(holding))
    }
}
