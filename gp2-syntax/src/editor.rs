//! What an editor or a prompt needs to know of text that may be unfinished or faulty.

use std::ops::Range;

pub use crate::lexer::starts_like_host;
use crate::lexer::{Lexeme, Token, lex, opens_draw, scan};
pub use crate::limits::PROGRAM_BYTES;
use crate::parse::outline::{PartKind, outline};
use crate::parse::parse_commands;
use crate::report::Report;
use crate::{Source, SyntaxTree};

/// The class of a token, for highlighting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// A reserved word that is not a mark.
    Keyword,
    /// `red`, `green`, `blue`, `grey`, `dashed` or `any`.
    Mark,
    /// The name of a procedure.
    Procedure,
    /// The name of a rule, a variable, a node or an edge.
    Name,
    /// An integer or a coordinate, without its sign.
    Number,
    /// A string with its quotes.
    String,
    /// From `//` to the end of the line.
    Comment,
    /// An operator, a separator, a bracket, `(R)` or `(B)`.
    Punctuation,
    /// A string that does not end, or a character that GP 2 does not have.
    Invalid,
}

impl TokenKind {
    fn of(token: Token) -> Self {
        match token {
            Token::Name => Self::Name,
            Token::ProcedureName => Self::Procedure,
            Token::Integer | Token::Decimal | Token::Weight => Self::Number,
            Token::Text => Self::String,
            Token::Comment => Self::Comment,
            Token::OpenText | Token::Invalid => Self::Invalid,
            _ if token.is_mark() => Self::Mark,
            _ if token.is_keyword() => Self::Keyword,
            _ => Self::Punctuation,
        }
    }
}

/// The tokens of a text, with their byte ranges. Only space lies between them.
pub fn tokens(text: &str) -> Vec<(TokenKind, Range<usize>)> {
    scan(text)
        .map(|(token, span)| (TokenKind::of(token), span.into()))
        .collect()
}

impl SyntaxTree {
    /// The [`tokens`] of its text.
    pub fn all_tokens(&self) -> Vec<(TokenKind, Range<usize>)> {
        let comments = self.comments.iter().map(|&span| (Token::Comment, span));
        let mut all: Vec<_> = self.tokens.iter().copied().chain(comments).collect();
        all.sort_by_key(|(_, span)| span.start);
        let classify = |(token, span): Lexeme| (TokenKind::of(token), span.into());
        all.into_iter().map(classify).collect()
    }
}

/// What has been typed at a prompt so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// Nothing but space and comments.
    Empty,
    /// The faultless start of commands or declarations.
    Incomplete,
    /// A command sequence, perhaps a faulty one.
    Commands,
    /// Rules and procedures, perhaps faulty ones. A line that [`continues`] them may follow.
    Declarations,
}

/// Tells what a text is, and whether it needs more lines.
pub fn classify(text: &str) -> Entry {
    let lexemes: Vec<_> = lex(text).collect();
    let parts = outline(text, &lexemes);
    let Some(first) = parts.first() else {
        return Entry::Empty;
    };
    let source = Source::new("", text);
    if first.kind == PartKind::Stray {
        return match parse_commands(&source, &mut Report::default()) {
            Err(fault) if fault.is_cut_short => Entry::Incomplete,
            _ => Entry::Commands,
        };
    }
    if SyntaxTree::parse(&source).is_cut_short {
        Entry::Incomplete
    } else {
        Entry::Declarations
    }
}

/// Whether `line` makes sense only as the continuation of `text`.
pub fn continues(text: &str, line: &str) -> bool {
    use Token::*;
    let start: Vec<_> = lex(line).take(3).collect();
    lex(text).next().is_some()
        && match start[..] {
            [] | [(Invalid | OpenText, _), ..] => false,
            _ if opens_draw(&start) => false,
            // Unless a rule lacks a side, this is a host.
            [(OpenBracket, _), ..] => lacks_interface(text),
            // A prompt's own commands look like `:show`.
            [(Colon, colon), (_, word), ..] => colon.end < word.start,
            [
                (OpenParen, _),
                (Name | Integer, _),
                (Comma | Root | Bidirectional, _),
            ] => true,
            [(first, _), ..] => !first.starts_command(),
        }
}

/// Whether a text ends in a rule that has not come to its interface.
fn lacks_interface(text: &str) -> bool {
    let lexemes: Vec<_> = lex(text).collect();
    outline(text, &lexemes).pop().is_some_and(|last| {
        let mut tokens = lexemes[last.tokens].iter();
        last.kind == PartKind::Rule && tokens.all(|&(token, _)| token != Token::Interface)
    })
}

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// Declarations with a procedure among them.
    Program,
    /// Rules only.
    Rule,
    /// A graph.
    Host,
}

/// Tells what a file is meant to be, valid or not. The first token is enough for a host.
pub fn guess_kind(text: &str) -> Option<FileKind> {
    if starts_like_host(text) {
        return Some(FileKind::Host);
    }
    let text = &text[..text.floor_char_boundary(PROGRAM_BYTES)];
    let lexemes: Vec<_> = lex(text).collect();
    let parts = outline(text, &lexemes);
    let has = |kind| parts.iter().any(|part| part.kind == kind);
    if has(PartKind::Procedure) || has(PartKind::OpenLocals) {
        Some(FileKind::Program)
    } else {
        has(PartKind::Rule).then_some(FileKind::Rule)
    }
}
