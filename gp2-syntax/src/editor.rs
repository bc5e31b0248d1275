//! What an editor or a prompt needs to know of text that may be unfinished or faulty.

use std::ops::Range;

use crate::Source;
pub use crate::lexer::starts_like_host;
use crate::lexer::{Token, lex, scan};
pub use crate::limits::PROGRAM_BYTES;
use crate::parse::outline::{PartKind, outline};
use crate::parse::{parse_commands, parse_declarations};
use crate::report::Report;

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

/// The tokens of a text, with their byte ranges. Only space lies between them.
pub fn tokens(text: &str) -> Vec<(TokenKind, Range<usize>)> {
    let kind = |token: Token| match token {
        Token::Name => TokenKind::Name,
        Token::ProcedureName => TokenKind::Procedure,
        Token::Integer | Token::Decimal => TokenKind::Number,
        Token::Text => TokenKind::String,
        Token::Comment => TokenKind::Comment,
        Token::OpenText | Token::Invalid => TokenKind::Invalid,
        _ if token.is_mark() => TokenKind::Mark,
        _ if token.is_keyword() => TokenKind::Keyword,
        _ => TokenKind::Punctuation,
    };
    scan(text)
        .map(|(token, span)| (kind(token), span.into()))
        .collect()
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
    let mut report = Report::default();
    if first.kind == PartKind::Stray {
        return match parse_commands(&source, &mut report) {
            Err(fault) if fault.is_cut_short => Entry::Incomplete,
            _ => Entry::Commands,
        };
    }
    let is_cut_short = match parse_declarations(&source, &mut report) {
        Ok(parsed) => parsed.is_cut_short,
        Err(fault) => fault.is_cut_short,
    };

    if is_cut_short {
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
