//! A syntax error among the tokens around it, and its plain wording.

use std::ops::Range;

use super::expected::Expected;
use super::outline::{Part, PartKind};
use crate::lexer::{Lexeme, Token};
use crate::report::quote;
use crate::{Diagnostic, Hint, Source, Span};

pub(super) struct SyntaxError<'a> {
    pub source: &'a Source,
    /// All tokens of the source.
    pub lexemes: &'a [Lexeme],
    /// Their outline.
    pub parts: &'a [Part],
    /// The tokens that were being parsed.
    pub part: Range<usize>,
    /// The one that does not fit, or the end of `part`.
    pub at: usize,
    /// What would have fitted. `ProcedureName` alone stands for a declaration.
    pub expected: Expected,
}

impl SyntaxError<'_> {
    /// Says what was expected and what was found.
    pub(super) fn plain(&self) -> Diagnostic {
        Diagnostic::error(self.source, self.span(), self.message())
    }

    /// The token at `at`, if that is within the part.
    pub(super) fn token(&self, at: usize) -> Option<Token> {
        self.part.contains(&at).then(|| self.lexemes[at].0)
    }

    /// The token that does not fit, unless the part ended too soon.
    pub(super) fn found(&self) -> Option<Token> {
        self.token(self.at)
    }

    /// The token that comes `distance` before the error.
    pub(super) fn before(&self, distance: usize) -> Option<Token> {
        self.at.checked_sub(distance).map(|at| self.lexemes[at].0)
    }

    pub(super) fn next(&self) -> Option<Token> {
        self.token(self.at + 1)
    }

    pub(super) fn text(&self, at: usize) -> &str {
        self.source.slice(self.lexemes[at].1)
    }

    /// The place of some tokens, of which there is at least one.
    pub(super) fn span_of(&self, tokens: Range<usize>) -> Span {
        let last = self.lexemes[tokens.end - 1].1;
        self.lexemes[tokens.start].1.to(last)
    }

    pub(super) fn text_of(&self, tokens: Range<usize>) -> &str {
        self.source.slice(self.span_of(tokens))
    }

    /// Whether no space comes before the token at `at`.
    pub(super) fn touches_previous(&self, at: usize) -> bool {
        at > 0 && self.lexemes[at - 1].1.end == self.lexemes[at].1.start
    }

    pub(super) fn span(&self) -> Span {
        match self.found() {
            Some(_) => self.lexemes[self.at].1,
            None => self.previous_span().after(),
        }
    }

    pub(super) fn previous_span(&self) -> Span {
        let previous = self.at.checked_sub(1);
        previous.map_or(Span::default(), |at| self.lexemes[at].1)
    }

    pub(super) fn wants_declaration(&self) -> bool {
        self.expected.is_only(Token::ProcedureName)
    }

    /// Whether the text has a rule or a procedure of this name, in any scope.
    pub(super) fn declares(&self, name: &str) -> bool {
        let is_head = |part: &&Part| !matches!(part.kind, PartKind::Stray | PartKind::CloseLocals);
        let mut heads = self.parts.iter().filter(is_head);
        heads.any(|part| self.text(part.tokens.start) == name)
    }

    /// The brackets that are open at the error, the outermost first.
    pub(super) fn open_brackets(&self) -> Vec<usize> {
        let mut open = Vec::new();
        for at in self.part.start..self.at {
            let (token, _) = self.lexemes[at];
            if token.opens() {
                open.push(at);
            } else if token.closes() {
                open.pop();
            }
        }
        open
    }

    /// The bracket that closes the one at `opener`.
    pub(super) fn closer(&self, opener: usize) -> Option<usize> {
        let mut depth = 0;
        (opener..self.part.end).find(|&at| {
            let (token, _) = self.lexemes[at];
            depth += i32::from(token.opens()) - i32::from(token.closes());
            depth == 0
        })
    }

    /// Advice to put `text` in the place of the token that does not fit.
    pub(super) fn replace(&self, advice: &str, text: &str) -> Hint {
        Hint::replacing(advice, self.span(), text)
    }

    /// Advice to put `text` behind the last token that fits.
    pub(super) fn insert(&self, advice: &str, text: &str) -> Hint {
        Hint::replacing(advice, self.previous_span().after(), text)
    }

    /// Advice to remove the last token that fits.
    pub(super) fn remove_previous(&self, advice: &str) -> Hint {
        Hint::replacing(advice, self.previous_span(), "")
    }

    fn message(&self) -> String {
        let found = match self.found() {
            Some(Token::OpenText) => return "this string does not end on its line".into(),
            Some(Token::Invalid) => {
                let character = name_character(self.text(self.at));
                return format!("unexpected character {character}");
            }
            Some(_) => quote(self.text(self.at)),
            None if self.at == self.lexemes.len() => "the end of the text".into(),
            None if self.lexemes[self.at].0 == Token::CloseBracket => "`]`".into(),
            None => format!("the declaration of {}", quote(self.text(self.at))),
        };
        if self.wants_declaration() {
            return format!("expected a rule or a procedure, found {found}");
        }
        format!("expected {}, found {found}", self.expected.describe())
    }
}

/// Shows a character, by its number if it may be invisible or look like another.
fn name_character(text: &str) -> String {
    match text.chars().next() {
        Some(c) if c.is_control() => format!("U+{:04X}", u32::from(c)),
        Some(c) if !c.is_ascii() => format!("`{c}` (U+{:04X})", u32::from(c)),
        _ => quote(text),
    }
}
