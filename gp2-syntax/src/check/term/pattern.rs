//! Checks left labels. A pattern is an expression that a value can match in at most one way.

use super::{Checked, Terms, items, label_of};
use crate::ast::{self, Term};
use crate::{Expression, Pattern, Piece, RuleLabel, Type};

impl Terms<'_> {
    pub(in crate::check) fn left_label(&mut self, label: &ast::LabelSyntax) -> RuleLabel<Pattern> {
        let list = self
            .admit(&label.list)
            .and_then(|()| self.patterns(&label.list));
        label_of(list.unwrap_or_default(), label)
    }

    fn patterns(&mut self, list: &Term) -> Checked<Vec<Pattern>> {
        let patterns = self.list(list, Self::pattern)?;
        let is_list = |pattern: &Pattern| matches!(pattern, Pattern::Variable(id) if self.variables[*id].ty == Type::List);
        let second = patterns
            .iter()
            .zip(items(list))
            .filter(|(pattern, _)| is_list(pattern))
            .nth(1);
        if let Some((_, term)) = second {
            let hint = "a list could be split between them in many ways: make one an `atom`";
            return Err(self.context.error(
                term.span,
                "a left label has two list variables",
                Some(hint),
            ));
        }
        Ok(patterns)
    }

    fn pattern(&mut self, term: &Term) -> Checked<Pattern> {
        let what = match self.expression(term)? {
            Expression::Int(value) => return Ok(Pattern::Int(value)),
            Expression::String(text) => return Ok(Pattern::String(text)),
            Expression::Variable(id) => return Ok(Pattern::Variable(id)),
            Expression::Concat(parts) => return self.string_pattern(parts, term),
            Expression::InDegree(_) | Expression::OutDegree(_) => "a degree",
            Expression::Length(_) => "a length",
            Expression::Arithmetic(..) => "arithmetic",
            Expression::Bound(_) => "`bound`",
            Expression::Random(..) => "`rand_int`",
        };
        let hint = "match an `int` variable here, and compare it after `where`";
        Err(self.context.error(
            term.span,
            &format!("a left label cannot hold {what}"),
            Some(hint),
        ))
    }

    fn string_pattern(&mut self, parts: Vec<Expression>, term: &Term) -> Checked<Pattern> {
        let piece = |part| match part {
            Expression::String(text) => Piece::Text(text),
            Expression::Variable(id) => Piece::Variable(id),
            _ => unreachable!("`.` joins only strings and variables"),
        };
        let pieces: Vec<_> = parts.into_iter().map(piece).collect();
        let is_string = |piece: &&Piece| matches!(piece, Piece::Variable(id) if self.variables[*id].ty == Type::String);
        if pieces.iter().filter(is_string).count() > 1 {
            let message = "a left label joins two string variables";
            let hint = "a string could be split between them in many ways: make one a `char`";
            return Err(self.context.error(term.span, message, Some(hint)));
        }
        Ok(Pattern::Concat(pieces))
    }
}
