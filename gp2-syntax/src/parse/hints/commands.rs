//! Mistakes in the body of a procedure.

use crate::lexer::{Token, opens_draw};
use crate::parse::syntax_error::SyntaxError;
use crate::report::quote;
use crate::{Diagnostic, Hint};

/// `r(1)` or `r()`, as opposed to `r (a; b)`, which lacks a `;`.
pub(super) fn call_with_arguments(error: &SyntaxError) -> Option<Diagnostic> {
    let follows_call = matches!(error.before(1)?, Token::Name | Token::ProcedureName)
        && (error.expected.has(Token::Bang) || is_in_braces(error));
    if !follows_call || error.found()? != Token::OpenParen {
        return None;
    }
    let closer = error.closer(error.at)?;
    let is_part_of_commands = |at: usize| match error.lexemes[at].0 {
        Token::Name | Token::ProcedureName => {
            !error.touches_previous(error.at) && error.declares(error.text(at))
        }
        token => token == Token::Semicolon || token.is_command(),
    };
    // A long list of names is no call, and need not be looked up.
    let mut inside = error.at + 1..closer;
    if inside.len() > 64 || inside.any(is_part_of_commands) {
        return None;
    }
    let name = quote(error.text(error.at - 1));
    let arguments = error.span_of(error.at..closer + 1);
    let advice = format!("write {name} alone: variables get their values from the match");
    let mend = Hint::replacing(advice, error.previous_span().end..arguments.end, "");
    Some(Diagnostic::error(error.source, arguments, "calls take no arguments").with_hint(mend))
}

fn is_in_braces(error: &SyntaxError) -> bool {
    error.expected.has(Token::Comma) && error.expected.has(Token::CloseBrace)
}

fn is_in_draw(error: &SyntaxError) -> bool {
    error.expected.has(Token::Comma) && error.expected.has(Token::CloseBracket)
}

pub(super) fn in_commands(error: &SyntaxError) -> Option<Hint> {
    let expected = error.expected;
    let after_command = expected.has(Token::Semicolon) && !error.before(1)?.is_type();
    let in_braces = is_in_braces(error);
    Some(match error.found() {
        None | Some(Token::CloseParen | Token::Semicolon)
            if expected.has_command() && error.before(1) == Some(Token::Semicolon) =>
        {
            error.remove_previous("`;` stands between two commands: remove the last one")
        }
        Some(Token::Semicolon) if in_braces => {
            error.replace("names in braces are separated by `,`", ",")
        }
        Some(Token::Name | Token::Integer) if in_braces => {
            error.insert("names in braces are separated by `,`", ",")
        }
        Some(Token::Semicolon) if is_in_draw(error) => {
            error.replace("the rules of a draw are separated by `,`", ",")
        }
        Some(Token::Bang) if is_in_draw(error) => "a draw is repeated as in `[r]!`".into(),
        Some(Token::Colon) if after_command && error.next() == Some(Token::OpenBracket) => {
            Hint::replacing(
                "the only word before a draw is `g_uniform`",
                error.previous_span(),
                "g_uniform",
            )
        }
        Some(Token::CloseBrace) if error.before(1)? == Token::OpenBrace => {
            "a set of rules needs at least one".into()
        }
        Some(Token::Comma) if after_command => error.replace(
            "commands are separated by `;`, and a set of rules is written `{a, b}`",
            ";",
        ),
        Some(Token::Star | Token::Plus) if expected.has(Token::Bang) => {
            error.replace("a loop is written with `!`, as in `r!`", "!")
        }
        Some(Token::Bang) if after_command => "put what is to be repeated in parentheses".into(),
        Some(Token::Or) if after_command => "group with parentheses, as in `(a or b) or c`".into(),
        Some(Token::Semicolon | Token::Or | Token::And) if expected.has(Token::Then) => {
            "a condition of several commands stands in parentheses".into()
        }
        Some(Token::Else | Token::Then) if after_command => {
            "a condition or a branch of several commands stands in parentheses".into()
        }
        Some(token)
            if after_command
                && (token.starts_command() || opens_draw(&error.lexemes[error.at..])) =>
        {
            error.insert("a `;` may be missing before this", ";")
        }
        _ if expected.has(Token::Then) && !after_command => return Some(missing_then(error)),
        _ => return None,
    })
}

fn missing_then(error: &SyntaxError) -> Hint {
    let mut rest = (error.at..error.part.end).map(|at| error.lexemes[at].0);
    let next_keyword = rest.find(|token| token.is_keyword() || *token == Token::Semicolon);
    let advice = "`if` needs a `then` branch, which may be `skip`";
    match error.found() {
        _ if next_keyword == Some(Token::Then) => {
            "a condition is one call, or several commands in parentheses, as in `(a; b)`".into()
        }
        Some(token) if token.starts_command() => error.insert(advice, " then"),
        _ => error.insert(advice, " then skip"),
    }
}
