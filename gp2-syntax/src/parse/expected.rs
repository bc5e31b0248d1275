//! What the grammar would have taken where it stopped, and how a message says that.
//!
//! Every alternative that is not taken makes one of these errors, so they allocate nothing.

use chumsky::DefaultExpected;
use chumsky::error::{Error, LabelError};
use chumsky::input::Input;
use chumsky::util::MaybeRef;

use crate::Span;
use crate::lexer::Token;
use crate::report::either;

/// A place where the tokens do not fit the grammar.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mismatch {
    /// The token that does not fit, unless the tokens ran out.
    pub at: Option<Span>,
    pub expected: Expected,
}

/// A set of tokens.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Expected(u128);

impl Expected {
    pub(super) fn of(tokens: &[Token]) -> Self {
        tokens.iter().copied().fold(Self::default(), Self::with)
    }

    fn with(self, token: Token) -> Self {
        const { assert!((Token::FIXED[Token::FIXED.len() - 1].0 as u32) < u128::BITS) };
        Self(self.0 | 1 << token as u32)
    }

    pub(crate) fn has(self, token: Token) -> bool {
        self.0 & 1 << token as u32 != 0
    }

    pub(super) fn is_only(self, token: Token) -> bool {
        self.0 == 1 << token as u32
    }

    pub(super) fn has_command(self) -> bool {
        self.has(Token::Skip)
    }

    pub(super) fn has_value(self) -> bool {
        self.has(Token::Text)
    }

    pub(super) fn has_operator(self) -> bool {
        self.has(Token::Star)
    }

    /// The keywords and signs in the set.
    pub(crate) fn spellings(self) -> impl Iterator<Item = (Token, &'static str)> {
        Token::FIXED
            .iter()
            .copied()
            .filter(move |&(token, _)| self.has(token))
    }

    /// The set in words, as in "`;` or `)`".
    pub(super) fn describe(self) -> String {
        let classes = [
            (Token::Skip, "a command"),
            (Token::Not, "a condition or a value"),
            (Token::Text, "a value"),
            (Token::Red, "a mark"),
            (Token::List, "a type"),
            (Token::Decimal, "a number"),
            (Token::Where, "`where` or the next declaration"),
        ];
        if let Some((_, class)) = classes.iter().find(|(member, _)| self.has(*member)) {
            return class.to_string();
        }
        let mut phrases = Vec::new();
        if self.has(Token::Name) {
            phrases.push(
                if self.has(Token::Integer) {
                    "an id"
                } else {
                    "a name"
                }
                .into(),
            );
        }
        let signs = self
            .spellings()
            .filter(|&(token, _)| self.is_worth_naming(token));
        phrases.extend(signs.map(|(_, text)| format!("`{text}`")));
        if self.has_operator() {
            phrases.insert(0, "an operator".into());
        }
        either(&phrases)
    }

    /// Leaves out operators, and what is optional and rare.
    fn is_worth_naming(self, token: Token) -> bool {
        use Token::*;
        match token {
            Plus | Minus | Star | Slash | Dot | Less | Root | Bidirectional | Bang => false,
            Colon | Equal | NotEqual | LessOrEqual | Greater | GreaterOrEqual => {
                !self.has_operator()
            }
            _ => true,
        }
    }
}

impl<'a, I: Input<'a, Token = Token, Span = Span>> Error<'a, I> for Mismatch {
    fn merge(mut self, other: Self) -> Self {
        self.expected.0 |= other.expected.0;
        self
    }
}

impl<'a, I> LabelError<'a, I, DefaultExpected<'a, Token>> for Mismatch
where
    I: Input<'a, Token = Token, Span = Span>,
{
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'a, Token>>>(
        expected: E,
        found: Option<MaybeRef<'a, Token>>,
        span: Span,
    ) -> Self {
        let add = |set: Expected, expected| match expected {
            DefaultExpected::Token(token) => set.with(*token),
            _ => set,
        };
        Self {
            at: found.map(|_| span),
            expected: expected.into_iter().fold(Expected::default(), add),
        }
    }
}
