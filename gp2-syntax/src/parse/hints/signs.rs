//! Signs that GP 2 does not have, and brackets that are left open.

use crate::lexer::Token;
use crate::parse::syntax_error::SyntaxError;
use crate::report::quote;
use crate::source::LINE_ENDS;
use crate::{Hint, Span};

const QUOTES: [char; 4] = ['\'', '‘', '’', '`'];

/// Signs of other languages, advice, and what GP 2 has in their place, if it has anything.
const FOREIGN_SIGNS: &[(&[&str], &str, Option<&str>)] = &[
    (
        &["->", "-->", "==>", "→", "⟶", "= >"],
        "`=>` stands between the two sides of a rule",
        Some("=>"),
    ),
    (&["=="], "equality is written `=`", Some("=")),
    (
        &["<>", "\\=", "/=", "=/="],
        "inequality is written `!=`",
        Some("!="),
    ),
    (&["=<"], "write `<=`", Some("<=")),
    (
        &["&&", "&", "∧"],
        "conditions are joined by `and`",
        Some("and"),
    ),
    (&["||", "∨"], "alternatives are joined by `or`", Some("or")),
    (&["¬", "~"], "a condition is negated by `not`", Some("not")),
    (
        &["/*", "*/"],
        "a comment starts with `//` and ends with its line",
        None,
    ),
    (
        &["%"],
        "there is no remainder: write `a - a / b * b`; a comment starts with `//`",
        None,
    ),
    (
        &["∅", "ε"],
        "the empty list is written `empty`, and the empty graph `[ | ]`",
        None,
    ),
    (&["_"], "a name starts with a letter", None),
    (
        &["ﬀ", "ﬁ", "ﬂ", "ﬃ", "ﬄ"],
        "this is a ligature from typeset text: type its letters one by one",
        None,
    ),
];

pub(super) fn foreign_sign(error: &SyntaxError) -> Option<Hint> {
    error.found()?;
    let (text, here) = (error.source.text(), error.span());
    if text[here.start..].starts_with(QUOTES) {
        return Some(wrong_quote(error));
    }
    // The first half of a sign may have passed as a token of GP 2.
    let place = |sign: &&str| {
        let mut starts = [error.previous_span().start, here.start].into_iter();
        let start = starts
            .find(|&start| text[start..].starts_with(sign) && start + sign.len() > here.start)?;
        Some(Span::new(start, start + sign.len()))
    };
    FOREIGN_SIGNS.iter().find_map(|&(signs, advice, mend)| {
        let span = signs.iter().find_map(place)?;
        Some(match mend {
            Some("=>") if !error.open_brackets().is_empty() => {
                "an edge from `n1` to `n2` is written `(e1, n1, n2, empty)`".into()
            }
            Some(mend) => Hint::replacing(advice, span, set_apart(mend, text, span)),
            None => advice.into(),
        })
    })
}

/// A keyword for `span` needs the space that a sign did without.
fn set_apart(mend: &str, text: &str, span: Span) -> String {
    let space = |neighbour: Option<char>| match neighbour {
        Some(c) if !c.is_whitespace() && mend.starts_with(char::is_alphabetic) => " ",
        _ => "",
    };
    let before = space(text[..span.start].chars().next_back());
    format!("{before}{mend}{}", space(text[span.end..].chars().next()))
}

fn wrong_quote(error: &SyntaxError) -> Hint {
    if error.before(1) == Some(Token::Name) && error.touches_previous(error.at) {
        return "a name has no prime: end it in a digit or `_` instead".into();
    }
    let advice = "strings and characters stand in double quotes, as in \"a\"";
    let opening = error.span();
    let rest = &error.source.text()[opening.end..];
    let line = rest.split(LINE_ENDS).next().unwrap_or_default();
    match line.match_indices(QUOTES).next() {
        Some((length, closing)) if !line[..length].contains('"') => {
            let whole = opening.start..opening.end + length + closing.len();
            Hint::replacing(advice, whole, format!("\"{}\"", &line[..length]))
        }
        _ => advice.into(),
    }
}

/// Points to the bracket that the expected one would close.
pub(super) fn open_bracket(error: &SyntaxError) -> Option<Hint> {
    let closers = [Token::CloseParen, Token::CloseBracket, Token::CloseBrace];
    let wants_closer = closers.iter().any(|&closer| error.expected.has(closer));
    let at = error.open_brackets().pop().filter(|_| wants_closer)?;
    let (line, column) = error.source.line_and_column(error.lexemes[at].1.start);
    let bracket = quote(error.text(at));
    Some(format!("the {bracket} at {line}:{column} is still open").into())
}
