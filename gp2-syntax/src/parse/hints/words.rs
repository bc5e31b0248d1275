//! Names, keywords and constants that are misspelt or out of place.

use crate::lexer::{Token, compound_word, with_other_case};
use crate::parse::head::compound_name_error;
use crate::parse::syntax_error::SyntaxError;
use crate::report::{as_string, closest, did_you_mean, quote};
use crate::{Diagnostic, Hint, Span};

const FUNCTIONS: [&str; 11] = [
    "edge", "indeg", "outdeg", "length", "int", "char", "string", "atom", "path", "bound",
    "rand_int",
];

/// `has-node`, `has.node` or `has node` for `has_node`.
pub(super) fn compound_name(error: &SyntaxError) -> Option<Diagnostic> {
    if error.found()?.is_word() && error.before(1).is_some_and(Token::is_word) {
        let name = format!("{}_{}", error.text(error.at - 1), error.text(error.at));
        if error.declares(&name) {
            let words = error.span_of(error.at - 1..error.at + 1);
            return Some(compound_name_error(error.source, words, &name));
        }
    }
    let (word, name) = compound_word(error.source.text(), error.span())?;
    let has_begun = word.start < error.span().start;
    let is_name = !error.expected.has_value() && (has_begun || error.expected.has(Token::Name));
    is_name.then(|| compound_name_error(error.source, word, &name))
}

/// `Apple` or `New York` as a value, where no variable or keyword is near enough to be meant.
pub(super) fn unquoted_string(error: &SyntaxError) -> Option<Diagnostic> {
    let is_word = match error.found()? {
        Token::ProcedureName => is_value_itself(error),
        Token::Invalid => error.text(error.at).starts_with(char::is_alphabetic),
        _ => false,
    };
    if !is_word || !error.expected.has_value() {
        return None;
    }
    let start = error.span().start;
    let rest = &error.source.text()[start..];
    let is_text = |c: char| c.is_alphanumeric() || "_ ".contains(c);
    let run = rest.split(|c| !is_text(c)).next()?;
    // In a condition, a keyword ends the value.
    let words = run.split(" and ").next()?.split(" or ").next()?.trim_end();
    let span = Span::new(start, start + words.len());
    let message = format!("{} is neither a string nor a variable", quote(words));
    let diagnostic = Diagnostic::error(error.source, span, message);
    Some(
        diagnostic
            .with_hint(as_string(span, words))
            .with_hint("the name of a variable starts with a small letter, a to z"),
    )
}

/// Whether a word with a capital is no variable, keyword or function in disguise.
fn is_value_itself(error: &SyntaxError) -> bool {
    !error.text(error.at).eq_ignore_ascii_case("empty")
        && error.next() != Some(Token::OpenParen)
        && !(error.expected.has(Token::Not) && error.text(error.at).eq_ignore_ascii_case("not"))
        && namesake(error).is_none()
}

/// An earlier name in the rule that differs from the word at the error only in case.
fn namesake<'a>(error: &'a SyntaxError) -> Option<&'a str> {
    let names = (error.part.start..error.at).filter(|&at| error.token(at) == Some(Token::Name));
    let mut names = names.map(|at| error.text(at));
    names.find(|name| name.eq_ignore_ascii_case(error.text(error.at)))
}

pub(super) fn wrong_word(error: &SyntaxError) -> Option<Hint> {
    let is_call = |token| matches!(token, Token::Indeg | Token::Outdeg | Token::Length);
    if error.expected.is_only(Token::OpenParen) && error.before(1).is_some_and(is_call) {
        return Some(reserved(error.text(error.at - 1)));
    }
    let advice = match error.found()? {
        Token::OpenText if error.text(error.at).contains('”') => {
            "`”` comes from typeset text: end the string with a straight quote"
        }
        Token::OpenText => "a string has no escapes, and no line end or `\"` in it",
        Token::Invalid if continues_name(error) => {
            "names consist of the letters a to z and A to Z, digits and `_`"
        }
        Token::Decimal => return Some(fraction(error)),
        Token::OpenParen if error.before(1) == Some(Token::Name) => return function(error),
        token if token.is_word() => return misused_word(error, token),
        _ => return None,
    };
    Some(advice.into())
}

fn continues_name(error: &SyntaxError) -> bool {
    let is_suffix = error.before(1).is_some_and(Token::is_word) && error.touches_previous(error.at);
    let character = error.text(error.at);
    character.starts_with(char::is_alphabetic) || is_suffix && matches!(character, "?" | "$")
}

fn fraction(error: &SyntaxError) -> Hint {
    let advice = "the only numbers in labels are integers";
    if !error.expected.has_value() {
        return advice.into();
    }
    let is_negative = error.before(1) == Some(Token::Minus)
        && matches!(error.before(2), Some(Token::Comma | Token::Colon));
    let number = error.at - usize::from(is_negative)..error.at + 1;
    let string = format!("\"{}\"", error.text_of(number.clone()));
    let advice = format!(
        "{advice}: count in smaller units, or write {}",
        quote(&string)
    );
    Hint::replacing(advice, error.span_of(number), string)
}

fn function(error: &SyntaxError) -> Option<Hint> {
    if !error.expected.has_operator() {
        return None;
    }
    match closest(error.text(error.at - 1), FUNCTIONS.into_iter()) {
        Some(meant) => Some(did_you_mean(error.previous_span(), meant)),
        None => error.touches_previous(error.at).then(|| {
            "the only functions are `indeg`, `outdeg`, `length`, `bound` and `rand_int`; arithmetic is as in `i + 2`"
                .into()
        }),
    }
}

fn misused_word(error: &SyntaxError, token: Token) -> Option<Hint> {
    let (word, expected) = (error.text(error.at), error.expected);
    let keywords = expected.spellings().filter(|(token, _)| token.is_keyword());
    if let Some(keyword) = closest(word, keywords.map(|(_, text)| text))
        && !token.is_keyword()
    {
        return Some(did_you_mean(error.span(), keyword));
    }
    let is_in = |bracket| {
        let innermost = error.open_brackets().pop();
        innermost.and_then(|at| error.token(at)) == Some(bracket)
    };
    let mark_advice = "a mark follows the list and `#`, as in `empty # red`";
    Some(match token {
        _ if expected.has(Token::Red) => {
            "the marks are `red`, `green`, `blue`, `grey`, `dashed` and `any`".into()
        }
        _ if expected.has(Token::List) => {
            "the types are `int`, `char`, `string`, `atom` and `list`".into()
        }
        Token::If | Token::Try if expected.has_command() => {
            "put this command in parentheses, as in `else (if a then b)`".into()
        }
        Token::Then | Token::Else | Token::Or if expected.has_command() => {
            let advice = format!("remove the `;` before {}", quote(word));
            return (error.before(1)? == Token::Semicolon).then(|| error.remove_previous(&advice));
        }
        Token::List if error.next() == Some(Token::OpenParen) => {
            "every value is a list, so there is no such test".into()
        }
        Token::ProcedureName if expected.is_only(Token::Name) && is_in(Token::OpenBrace) => {
            "a set holds only rules, whose names start with a small letter".into()
        }
        Token::ProcedureName if expected.is_only(Token::Name) && is_in(Token::OpenBracket) => {
            "a draw holds only rules; to choose between procedures, write `P or Q`".into()
        }
        Token::Edge | Token::Path
            if expected.has_value() && error.next() == Some(Token::OpenParen) =>
        {
            "a condition has no value: it belongs after `where`".into()
        }
        Token::ProcedureName if expected.has(Token::Name) => error.replace(
            "the names of rules, variables, nodes and edges start with a small letter",
            namesake(error).unwrap_or(&with_other_case(word)),
        ),
        _ if token.is_mark() && expected.has(Token::Hash) => error.insert(mark_advice, " #"),
        _ if token.is_mark() && error.before(1) == Some(Token::Colon) => {
            Hint::replacing(mark_advice, error.previous_span(), "#")
        }
        _ if token.is_mark() && expected.has_value() && error.before(1) == Some(Token::Comma) => {
            error.insert(mark_advice, " empty #")
        }
        _ if token.is_keyword() && expected.has(Token::Name) => reserved(word),
        _ => return None,
    })
}

fn reserved(word: &str) -> Hint {
    format!("{} is a keyword, so it cannot be a name", quote(word)).into()
}
