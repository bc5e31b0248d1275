//! The grammar of a rule and of a command sequence. One token decides every choice.

mod commands;
mod rules;
mod terms;

use chumsky::input::MappedInput;
use chumsky::prelude::*;

use super::expected::Mismatch;
use crate::ast::{Command, Rule};
use crate::lexer::{Lexeme, Token};
use crate::{Span, Type};

type Tokens<'a> = MappedInput<'a, Token, Span, &'a [Lexeme]>;
type Extra = extra::Err<Mismatch>;

/// A parser behind a pointer. Boxing each production keeps types small, and compile times short.
type Production<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra>;

impl chumsky::span::Span for Span {
    type Context = ();
    type Offset = usize;

    fn new((): (), range: std::ops::Range<usize>) -> Self {
        range.into()
    }

    fn context(&self) {}

    fn start(&self) -> usize {
        self.start
    }

    fn end(&self) -> usize {
        self.end
    }
}

/// The parsers for the parts of an outline.
pub(super) struct Grammar<'a> {
    rule: Production<'a, Rule>,
    sequence: Production<'a, Command>,
}

impl<'a> Grammar<'a> {
    pub(super) fn new() -> Self {
        Self {
            rule: rules::rule(),
            sequence: commands::sequence(),
        }
    }

    /// Parses what follows a rule's name.
    pub(super) fn rule(&self, lexemes: &'a [Lexeme]) -> Result<Rule, Mismatch> {
        parse_all(&self.rule, lexemes)
    }

    pub(super) fn sequence(&self, lexemes: &'a [Lexeme]) -> Result<Command, Mismatch> {
        parse_all(&self.sequence, lexemes)
    }
}

fn parse_all<'a, T>(parser: &Production<'a, T>, lexemes: &'a [Lexeme]) -> Result<T, Mismatch> {
    let end = lexemes
        .last()
        .map_or(Span::default(), |(_, span)| span.after());
    let result = parser.parse(lexemes.split_token_span(end)).into_result();
    result.map_err(|mismatches| mismatches[0])
}

fn token<'a>(token: Token) -> impl Parser<'a, Tokens<'a>, Span, Extra> + Copy {
    just(token).to_span()
}

/// Any token of a table, as the value that it stands for.
fn one_from<'a, T: Copy + 'a, const N: usize>(table: [(Token, T); N]) -> Production<'a, T> {
    choice(table.map(|(token, value)| just(token).to(value))).boxed()
}

fn parenthesised<'a, T: 'a>(
    inside: impl Parser<'a, Tokens<'a>, T, Extra> + 'a,
) -> Production<'a, T> {
    inside
        .delimited_by(just(Token::OpenParen), just(Token::CloseParen))
        .boxed()
}

fn id<'a>() -> impl Parser<'a, Tokens<'a>, Span, Extra> + Copy {
    token(Token::Name).or(token(Token::Integer))
}

const ATOM_TYPES: [(Token, Type); 4] = [
    (Token::Int, Type::Int),
    (Token::Char, Type::Char),
    (Token::String, Type::String),
    (Token::Atom, Type::Atom),
];
