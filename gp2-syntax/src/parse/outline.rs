//! Finds where declarations start and end, so that an error in one does not spread to the next.
//!
//! No sign separates the declarations of GP 2, but their heads stand out. In a valid program only
//! a procedure starts `Name =`, only a rule starts `name ( … ) [`, and only the `]` that ends local
//! declarations has a command behind it. The outline is exact for those. It also takes the usual
//! faulty heads for heads, which gives them an error of their own.

use std::ops::Range;

use crate::lexer::{Lexeme, Token, opens_draw};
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
    let heads = Heads { text, lexemes };
    let mut parts: Vec<Part> = Vec::new();
    let mut open_procedures = 0_usize;
    for at in 0..lexemes.len() {
        let kind = match heads.head(at) {
            Some(kind) => kind,
            None if open_procedures > 0 && heads.closes_locals(at) => PartKind::CloseLocals,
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

/// Recognises the heads of declarations.
struct Heads<'a> {
    text: &'a str,
    lexemes: &'a [Lexeme],
}

impl Heads<'_> {
    fn token(&self, at: usize) -> Option<Token> {
        self.lexemes.get(at).map(|&(token, _)| token)
    }

    fn previous(&self, at: usize) -> Option<Token> {
        self.token(at.checked_sub(1)?)
    }

    fn opens_draw(&self, at: usize) -> bool {
        self.lexemes.get(at..).is_some_and(opens_draw)
    }

    /// Whether the token before `at` is the `]` of a draw. No graph ends in a name.
    fn follows_draw(&self, at: usize) -> bool {
        self.previous(at) == Some(Token::CloseBracket) && self.previous(at - 1) == Some(Token::Name)
    }

    fn starts_line(&self, at: usize) -> bool {
        let gap = |previous: usize| self.lexemes[previous].1.end..self.lexemes[at].1.start;
        at == 0 || self.text[gap(at - 1)].contains(LINE_ENDS)
    }

    /// Whether the token at `at` is a `-` that touches a word before it and more of it behind.
    fn is_hyphen(&self, at: usize) -> bool {
        let is_piece = |token: Token| token.is_word() || token == Token::Integer;
        self.token(at) == Some(Token::Minus)
            && matches!(
                self.lexemes.get(at.wrapping_sub(1)..at + 2),
                Some(&[(before, left), (_, sign), (after, right)])
                    if left.end == sign.start && sign.end == right.start
                        && is_piece(before) && is_piece(after)
            )
    }

    /// The kind of declaration that starts here, if one does.
    fn head(&self, at: usize) -> Option<PartKind> {
        let token = self.token(at)?;
        // A name like `has-node` is one head, which starts at its first word.
        if self.is_hyphen(at.wrapping_sub(1)) {
            return None;
        }
        let mut next = at + 1;
        while self.is_hyphen(next) {
            next += 2;
        }
        let procedure = |equal: usize| match self.token(equal + 1) {
            Some(Token::OpenBracket) if !self.opens_draw(equal + 1) => PartKind::OpenLocals,
            _ => PartKind::Procedure,
        };
        match self.token(next)? {
            Token::Equal if self.names_procedure(at, next) => Some(procedure(next)),
            Token::OpenParen if token.is_word() => {
                let closer = self.next_bracket(next);
                let has_parameters = token == Token::ProcedureName
                    && self.starts_line(at)
                    && self.token(closer + 1) == Some(Token::Equal);
                match has_parameters {
                    true => Some(procedure(closer + 1)),
                    false => self
                        .has_variables(at, next, closer)
                        .then_some(PartKind::Rule),
                }
            }
            Token::OpenBracket if self.opens_draw(next) => None,
            Token::OpenBracket if token == Token::Name && self.starts_line(at) => {
                Some(PartKind::Rule)
            }
            _ => None,
        }
    }

    /// Whether the word at `at`, before the `=` at `equal`, is meant as a procedure, rather than as
    /// a variable in a condition or as `interface`.
    fn names_procedure(&self, at: usize, equal: usize) -> bool {
        use Token::*;
        let previous = self.previous(at);
        let command_follows = self
            .token(equal + 1)
            .is_none_or(|next| next.starts_command() || next == OpenBracket);
        match self.token(at) {
            Some(ProcedureName) => match previous {
                Some(Where | And | Not) => false,
                Some(CloseBracket) => self.follows_draw(at) || !self.is_like_interface(at),
                _ => command_follows || self.starts_line(at),
            },
            Some(Name) => {
                let follows_declaration = previous.is_none_or(|previous| {
                    matches!(previous, Name | ProcedureName | Integer | Text | Bang)
                        || matches!(previous, CloseParen | CloseBrace | Skip | Fail | Break)
                });
                (follows_declaration || self.follows_draw(at))
                    && command_follows
                    && self.starts_line(at)
            }
            _ => false,
        }
    }

    fn is_like_interface(&self, at: usize) -> bool {
        self.token(at + 1) == Some(Token::Equal) && self.token(at + 2) == Some(Token::OpenBrace)
    }

    /// The first bracket behind the one at `opener`, or else the end.
    fn next_bracket(&self, opener: usize) -> usize {
        let rest = self.lexemes[opener + 1..].iter();
        let inside = rest.take_while(|(token, _)| !token.opens() && !token.closes());
        opener + 1 + inside.count()
    }

    /// Whether the `(` at `opener` opens the variables of a rule whose name is at `at`.
    fn has_variables(&self, at: usize, opener: usize, closer: usize) -> bool {
        if self.token(closer) == Some(Token::CloseParen)
            && self.token(closer + 1) == Some(Token::OpenBracket)
            && !self.opens_draw(closer + 1)
        {
            return true;
        }
        let has_type = self.lexemes[opener + 1..closer]
            .iter()
            .any(|&(token, _)| token == Token::Colon || token.is_type());
        // `r()` may also be meant as a call.
        let is_empty =
            self.token(opener + 1) == Some(Token::CloseParen) && !self.awaits_command(at);
        let is_unfinished = self.token(closer).is_none();
        self.token(at) == Some(Token::Name)
            && self.starts_line(at)
            && (has_type || is_empty || is_unfinished)
    }

    fn awaits_command(&self, at: usize) -> bool {
        use Token::*;
        matches!(
            self.previous(at),
            Some(Equal | Semicolon | OpenParen | If | Try | Then | Else)
        )
    }

    fn closes_locals(&self, at: usize) -> bool {
        self.token(at) == Some(Token::CloseBracket)
            && (self.token(at + 1).is_some_and(Token::starts_command) || self.opens_draw(at + 1))
            && self.head(at + 1).is_none()
            && !self.is_like_interface(at + 1)
    }
}
