//! Mistakes in a rule's variables, interface and condition.

use crate::Hint;
use crate::lexer::Token;
use crate::parse::syntax_error::SyntaxError;
use crate::report::quote;

pub(super) fn outside_graphs(error: &SyntaxError) -> Option<Hint> {
    let expected = error.expected;
    let groups = "groups of variables are separated by `;`, as in `(a, b: list; i: int)`";
    Some(match error.found() {
        Some(Token::Hash) if error.wants_declaration() => {
            error.replace("a comment starts with `//`", "//")
        }
        _ if error.wants_declaration() => {
            "a procedure starts like `Main =`, and a rule like `name(x: list)`".into()
        }
        Some(Token::OpenBracket)
            if error.next() == Some(Token::Weight) && expected.is_only(Token::OpenParen) =>
        {
            "a weight follows the variables, as in `r(x: list) [0.5]`".into()
        }
        Some(Token::OpenBracket) if expected.is_only(Token::OpenParen) => {
            error.insert("a rule without variables has `()` after its name", "()")
        }
        Some(Token::Comma) if error.before(1)?.is_type() => error.replace(groups, ";"),
        Some(Token::Name) if error.before(1)?.is_type() => error.insert(groups, ";"),
        _ if expected.has(Token::Comma)
            && expected.has(Token::Colon)
            && !expected.has_operator() =>
        {
            "variables are declared as in `(a, b: list; i: int)`".into()
        }
        Some(Token::CloseParen | Token::CloseBrace | Token::Colon)
            if expected.has(Token::Name) && !expected.has_value() =>
        {
            let is_separator = matches!(error.before(1)?, Token::Comma | Token::Semicolon);
            let advice = format!("remove the last {}", quote(error.text(error.at - 1)));
            return is_separator.then(|| error.remove_previous(&advice));
        }
        _ if expected.has(Token::Interface) => {
            "after its right side a rule lists the nodes it keeps, as in `interface = {n1, n2}`"
                .into()
        }
        Some(Token::Semicolon) if expected.has(Token::Where) => {
            error.replace("no `;` follows a rule", "")
        }
        _ => return None,
    })
}

pub(super) fn in_condition(error: &SyntaxError) -> Option<Hint> {
    use Token::*;
    let after_test = error.expected.has(And);
    let joining = "conditions are joined by `and`";
    Some(match error.found()? {
        Comma if after_test => error.replace(joining, " and"),
        Where if after_test => error.replace(joining, "and"),
        Semicolon if after_test => error.replace(
            "no `;` follows a rule, and conditions are joined by `and`",
            error.next().map_or("", |_| " and"),
        ),
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal if after_test => {
            "comparisons do not chain: write `a < b and b < c`".into()
        }
        Arrow if after_test => error.replace("write `>=`", ">="),
        Bang if error.expected.has(Not) => error.replace("a condition is negated by `not`", "not "),
        _ => return None,
    })
}
