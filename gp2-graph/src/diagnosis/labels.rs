//! Fits a host's label to that of a left item.

use gp2_rt::Atom;
use gp2_syntax::{Pattern, Piece, Rule, Type, VariableId};

use super::near_match::{Misfit, Values};

pub(super) fn has_type(value: &[Atom], ty: Type) -> bool {
    match value {
        [Atom::Int(_)] => matches!(ty, Type::Int | Type::Atom | Type::List),
        [Atom::String(text)] if ty == Type::Char => text.chars().count() == 1,
        [Atom::String(_)] => ty != Type::Int,
        _ => ty == Type::List,
    }
}

/// Gives values to variables, and remembers which.
pub(super) struct Binder<'a> {
    pub(super) rule: &'a Rule,
    pub(super) values: &'a mut Values,
    pub(super) bound: Vec<VariableId>,
}

impl Binder<'_> {
    pub(super) fn list(&mut self, patterns: &[Pattern], mut list: &[Atom]) -> Result<(), Misfit> {
        for (position, pattern) in patterns.iter().enumerate() {
            let length = match *pattern {
                Pattern::Variable(it) if self.rule.variables[it].ty == Type::List => {
                    list.len().checked_sub(patterns.len() - position - 1)
                }
                _ => Some(1),
            };
            let part = length.and_then(|length| list.split_off(..length));
            match (pattern, part.ok_or(Misfit::Shape)?) {
                (&Pattern::Variable(variable), part) => self.variable(variable, part)?,
                (Pattern::Concat(pieces), [Atom::String(text)]) => self.string(pieces, text)?,
                (Pattern::Int(wanted), [Atom::Int(found)]) if wanted == found => {}
                (Pattern::String(wanted), [Atom::String(found)]) if wanted == found => {}
                _ => return Err(Misfit::Shape),
            }
        }
        list.is_empty().then_some(()).ok_or(Misfit::Shape)
    }

    fn string(&mut self, pieces: &[Piece], text: &str) -> Result<(), Misfit> {
        let lengths = Vec::from_iter(pieces.iter().map(|piece| match *piece {
            Piece::Text(ref text) => Some(text.chars().count()),
            Piece::Variable(it) => (self.rule.variables[it].ty == Type::Char).then_some(1),
        }));
        let spare = (text.chars().count()).checked_sub(lengths.iter().flatten().sum());
        let spare = spare.filter(|&spare| spare == 0 || lengths.contains(&None));
        let (spare, mut characters) = (spare.ok_or(Misfit::Shape)?, text.chars());
        for (piece, length) in pieces.iter().zip(lengths) {
            let part: String = characters.by_ref().take(length.unwrap_or(spare)).collect();
            match piece {
                Piece::Variable(variable) => self.variable(*variable, &[Atom::String(part)])?,
                Piece::Text(wanted) if *wanted == part => {}
                Piece::Text(_) => return Err(Misfit::Shape),
            }
        }
        Ok(())
    }

    fn variable(&mut self, variable: VariableId, value: &[Atom]) -> Result<(), Misfit> {
        if !has_type(value, self.rule.variables[variable].ty) {
            return Err(Misfit::Type(variable));
        }
        match &self.values[variable] {
            Some(known) if **known == *value => {}
            // A value from this same label is taken back with the rest, so it is no reason to give.
            Some(_) if self.bound.contains(&variable) => return Err(Misfit::Shape),
            Some(known) => return Err(Misfit::Value(variable, known.clone())),
            None => {
                self.values[variable] = Some(value.into());
                self.bound.push(variable);
            }
        }
        Ok(())
    }
}
