//! Turns a host list into a left-side pattern that matches it, among others.

use std::ops::Range;

use gp2_syntax::Type;

use super::dice::Dice;
use super::sum::Term;
use crate::graph::Atom;

/// A variable, with its value in the host that the rule is modelled on.
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) ty: Type,
    pub(super) value: Vec<Atom>,
}

impl Variable {
    /// The variable itself if it is an integer, and otherwise its length.
    pub(super) fn measure(&self) -> Term {
        let length = match (self.ty, &self.value[..]) {
            (Type::Int, &[Atom::Int(value)]) => return (self.name.clone(), value),
            (ty, [Atom::String(text)]) if ty != Type::List => text.chars().count(),
            (_, atoms) => atoms.len(),
        };
        (format!("length({})", self.name), length as i64)
    }
}

/// The variables of one left side.
pub(super) struct Patterns<'a> {
    dice: &'a Dice,
    pub(super) variables: Vec<Variable>,
}

impl<'a> Patterns<'a> {
    pub(super) fn new(dice: &'a Dice) -> Self {
        Self {
            dice,
            variables: Vec::new(),
        }
    }

    /// The parts of a pattern for `list`.
    pub(super) fn list(&mut self, list: &[Atom]) -> Vec<String> {
        let gap = match self.dice.below(10) {
            0..3 => 0..list.len(),
            3..5 => self.span(list.len()),
            _ => return self.atoms(list),
        };
        let middle = vec![self.variable(Type::List, &list[gap.clone()])];
        [
            self.atoms(&list[..gap.start]),
            middle,
            self.atoms(&list[gap.end..]),
        ]
        .concat()
    }

    /// What goes between the brackets after the rule's name.
    pub(super) fn declarations(&self) -> String {
        let declare =
            |variable: &Variable| format!("{}: {:?}", variable.name, variable.ty).to_lowercase();
        self.variables
            .iter()
            .map(declare)
            .collect::<Vec<_>>()
            .join("; ")
    }

    fn atoms(&mut self, atoms: &[Atom]) -> Vec<String> {
        atoms.iter().map(|atom| self.atom(atom)).collect()
    }

    fn atom(&mut self, atom: &Atom) -> String {
        let ty = match (self.dice.below(10), atom) {
            (0..2, _) => return atom.to_string(),
            (2..4, _) => Type::Atom,
            (_, Atom::Int(_)) => Type::Int,
            (4..7, Atom::String(text)) => return self.concatenation(text),
            (7..9, Atom::String(text)) if text.chars().count() == 1 => Type::Char,
            (_, Atom::String(_)) => Type::String,
        };
        self.variable(ty, std::slice::from_ref(atom))
    }

    fn concatenation(&mut self, text: &str) -> String {
        let chars: Vec<_> = text.chars().collect();
        let gap = self.span(chars.len());
        let middle = [Atom::String(String::from_iter(&chars[gap.clone()]))];
        let middle = match self.dice.chance(75) {
            true => self.variable(Type::String, &middle),
            false => middle[0].to_string(),
        };
        let pieces = [
            self.pieces(&chars[..gap.start]),
            vec![middle],
            self.pieces(&chars[gap.end..]),
        ];
        pieces.concat().join(" . ")
    }

    fn pieces(&mut self, chars: &[char]) -> Vec<String> {
        if chars.len() > 3 {
            return vec![Atom::String(String::from_iter(chars)).to_string()];
        }
        let piece = |char: &char| match Atom::String(char.to_string()) {
            atom if self.dice.chance(50) => atom.to_string(),
            atom => self.variable(Type::Char, &[atom]),
        };
        chars.iter().map(piece).collect()
    }

    /// Often a variable that has this value already, which ties two labels together.
    fn variable(&mut self, ty: Type, value: &[Atom]) -> String {
        let fits = |known: &&Variable| known.value == value && stands_in_for(known.ty, ty);
        if let Some(known) = self.dice.any_of(self.variables.iter().filter(fits))
            && self.dice.chance(55)
        {
            return known.name.clone();
        }
        let name = format!("v{}", self.variables.len());
        self.variables.push(Variable {
            name: name.clone(),
            ty,
            value: value.to_vec(),
        });
        name
    }

    fn span(&self, length: usize) -> Range<usize> {
        let start = self.dice.between(0..=length);
        start..self.dice.between(start..=length)
    }
}

/// Whether a pattern stays valid with a variable of type `known` in the place of one of `wanted`.
fn stands_in_for(known: Type, wanted: Type) -> bool {
    match wanted {
        Type::List => true,
        Type::Atom => known != Type::List,
        Type::String => matches!(known, Type::String | Type::Char),
        Type::Int | Type::Char => known == wanted,
    }
}
