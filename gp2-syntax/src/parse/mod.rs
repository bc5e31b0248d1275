//! Text to a [`SyntaxTree`]: lex, cut into parts, and parse each part by itself.

mod contextual;
mod declarations;
mod expected;
mod grammar;
mod head;
mod hints;
pub(crate) mod outline;
mod parser;
mod syntax_error;

use std::sync::Arc;

use self::declarations::Nesting;
pub(crate) use self::expected::Expected;
use self::grammar::Grammar;
use self::outline::outline;
use self::parser::{Parser, shallow_prefix};
use crate::ast::{Declaration, DeclarationKind, Declarations};
use crate::lexer::{Lexeme, Token, scan};
use crate::report::{Report, beyond_limit};
use crate::{Diagnostic, Source, Span, SyntaxTree, limits};

/// Reads the rules and procedures of a text, or gives the first syntax error in each faulty one.
pub fn parse(source: &Source) -> Result<Declarations, Vec<Diagnostic>> {
    SyntaxTree::parse(source).declarations().cloned()
}

impl SyntaxTree {
    /// Reads a text, however faulty.
    pub fn parse(source: &Source) -> Self {
        let mut report = Report::default();
        let (mut tokens, comments) = lex_within_limit(source, &mut report);
        let parts = outline(source.text(), &tokens);
        contextual::recognise(source.text(), &mut tokens, &parts);
        let mut nesting = Nesting::new(Parser::new(source, &tokens, &parts, &mut report));
        let has_scopes = nesting.read().is_ok() && source.text().len() <= limits::PROGRAM_BYTES;
        let is_cut_short = nesting.is_cut_short();
        let (top_level, faulty_words) = nesting.finish();
        Self {
            source: source.clone(),
            declarations: Declarations {
                top_level: Arc::from(top_level),
                source: Some(source.clone()),
            },
            tokens,
            comments,
            report,
            faulty_words,
            has_scopes,
            is_cut_short,
        }
    }
}

/// Why a text is no command sequence.
pub(crate) struct Unparsed {
    /// Whether the reason is that it stops too soon.
    pub is_cut_short: bool,
}

/// Reads a text that is one command sequence, as a procedure with an empty name.
pub(crate) fn parse_commands(
    source: &Source,
    report: &mut Report,
) -> Result<Declaration, Unparsed> {
    let (mut tokens, _) = lex_within_limit(source, report);
    if source.text().len() > limits::PROGRAM_BYTES {
        let is_cut_short = false;
        return Err(Unparsed { is_cut_short });
    }
    contextual::in_commands(source.text(), &mut tokens);
    let mut parser = Parser::new(source, &tokens, &[], report);
    let body = parser.body(0..tokens.len()).map_err(|_| Unparsed {
        is_cut_short: parser.is_cut_short(),
    })?;
    Ok(Declaration {
        source: source.clone(),
        name: Span::default(),
        span: body.span,
        beside_main: false,
        kind: DeclarationKind::Procedure {
            locals: Vec::new(),
            body,
        },
    })
}

/// What can follow the start of a rule, from its variables on, or the start of a command sequence.
/// There is no telling if that start is faulty.
pub(crate) fn expected_after(start: &[Lexeme], is_rule: bool) -> Option<Expected> {
    let end = start.last().map_or(Span::default(), |(_, it)| it.after());
    // The grammar says what it wants only of a token that it cannot take.
    let tokens = [&start[..shallow_prefix(start)], &[(Token::Invalid, end)]].concat();
    let grammar = Grammar::new();
    let mismatch = match is_rule {
        true => grammar.rule(&tokens).err()?,
        false => grammar.sequence(&tokens).err()?,
    };
    (mismatch.at == Some(end)).then_some(mismatch.expected)
}

/// The tokens that have a meaning, and the comments. Too long a text is reported, and has neither.
fn lex_within_limit(source: &Source, report: &mut Report) -> (Vec<Lexeme>, Vec<Span>) {
    let (mut tokens, mut comments) = (Vec::new(), Vec::new());
    if source.text().len() > limits::PROGRAM_BYTES {
        let (start, what) = (Span::default(), "this program has too many bytes");
        report.error(beyond_limit(source, start, what, limits::PROGRAM_BYTES));
        return (tokens, comments);
    }
    for (token, span) in scan(source.text()) {
        match token {
            Token::Comment => comments.push(span),
            _ => tokens.push((token, span)),
        }
    }
    (tokens, comments)
}
