//! Finds where declarations start and end, so that an error in one does not spread to the next.
//!
//! No sign separates the declarations of GP 2, but their heads stand out. In a valid program only
//! a procedure starts `Name =`, only a rule starts `name ( … ) [`, and only the `]` that ends local
//! declarations has a command behind it. The outline is exact for those. It also takes the usual
//! faulty heads for heads, which gives them an error of their own.

use std::ops::Range;

use crate::lexer::{Lexeme, Token};
use crate::source::LINE_ENDS;

/// A run of tokens, up to the start of the next part.
pub(crate) struct Part {
    pub kind: PartKind,
    pub tokens: Range<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PartKind {
    /// What stands before the first declaration.
    Stray,
    /// A whole rule.
    Rule,
    /// `Name = Sequence`
    Procedure,
    /// `Name = [`
    OpenLocals,
    /// `] Sequence`, the rest of the innermost open procedure.
    CloseLocals,
}

/// Cuts the tokens of `text` into parts.
pub(crate) fn outline(text: &str, lexemes: &[Lexeme]) -> Vec<Part> {
    let view = View { text, lexemes };
    let mut parts: Vec<Part> = Vec::new();
    let mut open_procedures = 0_usize;
    for at in 0..lexemes.len() {
        let kind = match view.head(at) {
            Some(kind) => kind,
            None if open_procedures > 0 && view.closes_locals(at) => PartKind::CloseLocals,
            None if at == 0 => PartKind::Stray,
            None => continue,
        };
        match kind {
            PartKind::OpenLocals => open_procedures += 1,
            PartKind::CloseLocals => open_procedures -= 1,
            _ => {}
        }
        if let Some(previous) = parts.last_mut() {
            previous.tokens.end = at;
        }
        parts.push(Part {
            kind,
            tokens: at..lexemes.len(),
        });
    }
    parts
}

struct View<'a> {
    text: &'a str,
    lexemes: &'a [Lexeme],
}

impl View<'_> {
    fn token(&self, at: usize) -> Option<Token> {
        self.lexemes.get(at).map(|&(token, _)| token)
    }

    fn previous(&self, at: usize) -> Option<Token> {
        self.token(at.checked_sub(1)?)
    }

    fn starts_line(&self, at: usize) -> bool {
        let gap = |previous: usize| self.lexemes[previous].1.end..self.lexemes[at].1.start;
        at == 0 || self.text[gap(at - 1)].contains(LINE_ENDS)
    }

    /// The kind of declaration that starts here, if one does.
    fn head(&self, at: usize) -> Option<PartKind> {
        let token = self.token(at)?;
        match self.token(at + 1)? {
            Token::Equal if self.names_procedure(at) => match self.token(at + 2) {
                Some(Token::OpenBracket) => Some(PartKind::OpenLocals),
                _ => Some(PartKind::Procedure),
            },
            Token::OpenParen if token.is_word() && self.has_variables(at) => Some(PartKind::Rule),
            Token::OpenBracket if token == Token::Name && self.starts_line(at) => {
                Some(PartKind::Rule)
            }
            _ => None,
        }
    }

    /// Whether the word before this `=` is meant as a procedure, rather than as a variable in a
    /// condition or as `interface`.
    fn names_procedure(&self, at: usize) -> bool {
        use Token::*;
        let previous = self.previous(at);
        let command_follows = self
            .token(at + 2)
            .is_none_or(|next| next.starts_command() || next == OpenBracket);
        match self.token(at) {
            Some(ProcedureName) => match previous {
                Some(Where | And | Not) => false,
                Some(CloseBracket) => !self.is_like_interface(at),
                _ => command_follows || self.starts_line(at),
            },
            Some(Name) => {
                let follows_declaration = previous.is_none_or(|previous| {
                    matches!(previous, Name | ProcedureName | Integer | Text | Bang)
                        || matches!(previous, CloseParen | CloseBrace | Skip | Fail | Break)
                });
                follows_declaration && command_follows && self.starts_line(at)
            }
            _ => false,
        }
    }

    fn is_like_interface(&self, at: usize) -> bool {
        self.token(at + 1) == Some(Token::Equal) && self.token(at + 2) == Some(Token::OpenBrace)
    }

    /// Whether the `(` behind the word at `at` opens the variables of a rule.
    fn has_variables(&self, at: usize) -> bool {
        let is_bracket = |token: Token| token.opens() || token.closes();
        let rest = &self.lexemes[at + 2..];
        let length = rest
            .iter()
            .take_while(|&&(token, _)| !is_bracket(token))
            .count();
        let closer = at + 2 + length;
        if self.token(closer) == Some(Token::CloseParen)
            && self.token(closer + 1) == Some(Token::OpenBracket)
        {
            return true;
        }
        let has_type = rest[..length]
            .iter()
            .any(|&(token, _)| token == Token::Colon || token.is_type());
        let is_empty = length == 0 && self.token(closer) == Some(Token::CloseParen);
        let is_unfinished = self.token(closer).is_none();
        self.token(at) == Some(Token::Name)
            && self.starts_line(at)
            && (has_type || is_empty || is_unfinished)
    }

    fn closes_locals(&self, at: usize) -> bool {
        self.token(at) == Some(Token::CloseBracket)
            && self.token(at + 1).is_some_and(Token::starts_command)
            && self.head(at + 1).is_none()
            && !self.is_like_interface(at + 1)
    }
}
