//! Words a syntax error, and guesses from the tokens around it what was meant.

use std::ops::Range;

use super::expected::Expected;
use crate::lexer::{Lexeme, Token};
use crate::report::{closest, did_you_mean, quote};
use crate::{Diagnostic, Source, Span};

/// A syntax error in its surroundings.
pub(super) struct Slip<'a> {
    pub source: &'a Source,
    /// All tokens of the source.
    pub lexemes: &'a [Lexeme],
    /// Those that were being parsed.
    pub part: Range<usize>,
    /// The one that does not fit, or the end of `part`.
    pub at: usize,
    /// What would have fitted. `ProcedureName` alone stands for a declaration.
    pub expected: Expected,
}

/// Signs of other languages, with what GP 2 has for them.
const FOREIGN_SIGNS: &[(&[&str], &str)] = &[
    (
        &["->", "-->", "==>", "→", "⟶", "= >"],
        "`=>` stands between the two sides of a rule",
    ),
    (&["=="], "equality is written `=`"),
    (&["<>", "\\=", "/=", "=/="], "inequality is written `!=`"),
    (&["=<"], "write `<=`"),
    (&["&", "∧"], "conditions are joined by `and`"),
    (&["||", "∨"], "alternatives are joined by `or`"),
    (&["¬", "~"], "a condition is negated by `not`"),
    (
        &["/*", "*/"],
        "a comment starts with `//` and ends with its line",
    ),
    (
        &["%"],
        "there is no remainder: write `a - a / b * b`; a comment starts with `//`",
    ),
    (
        &["'", "‘", "’", "`"],
        "strings and characters stand in double quotes, as in \"a\"",
    ),
    (
        &["∅", "ε"],
        "the empty list is written `empty`, and the empty graph `[ | ]`",
    ),
    (&["_"], "a name starts with a letter"),
    (
        &["ﬀ", "ﬁ", "ﬂ", "ﬃ", "ﬄ"],
        "this is a ligature from typeset text: type its letters one by one",
    ),
];

impl Slip<'_> {
    pub(super) fn error(&self) -> Diagnostic {
        Diagnostic::error(self.source, self.span(), self.message())
    }

    pub(super) fn hinted_error(&self) -> Diagnostic {
        let error = self.error();
        let guesses = [
            Self::foreign_sign,
            Self::wrong_word,
            Self::in_commands,
            Self::in_rule_frame,
            Self::in_graph,
            Self::in_condition,
            Self::open_bracket,
        ];
        match guesses.iter().find_map(|guess| guess(self)) {
            Some(hint) => error.with_hint(&hint),
            None => error,
        }
    }

    /// The token that does not fit, unless the part ended too soon.
    fn found(&self) -> Option<Token> {
        self.lexemes[..self.part.end]
            .get(self.at)
            .map(|&(token, _)| token)
    }

    /// The token that comes `distance` before the error.
    fn before(&self, distance: usize) -> Option<Token> {
        self.at.checked_sub(distance).map(|at| self.lexemes[at].0)
    }

    fn next(&self) -> Option<Token> {
        self.lexemes.get(self.at + 1).map(|&(token, _)| token)
    }

    fn text(&self, at: usize) -> &str {
        self.source.slice(self.lexemes[at].1)
    }

    fn span(&self) -> Span {
        match (self.found(), self.at.checked_sub(1)) {
            (Some(_), _) => self.lexemes[self.at].1,
            (None, Some(last)) => self.lexemes[last].1.after(),
            (None, None) => Span::default(),
        }
    }

    fn wants_declaration(&self) -> bool {
        self.expected.is_only(Token::ProcedureName)
    }

    fn message(&self) -> String {
        let found = match self.found() {
            Some(Token::OpenText) => return "this string does not end on its line".into(),
            Some(Token::Invalid) => {
                return format!(
                    "unexpected character {}",
                    name_character(self.text(self.at))
                );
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

    fn foreign_sign(&self) -> Option<String> {
        self.found()?;
        // The first half of a sign may have passed as a token of GP 2.
        let here = self.span();
        let previous = self.at.checked_sub(1).map_or(here, |at| self.lexemes[at].1);
        let covers_error = |sign: &&str| {
            [here.start, previous.start].iter().any(|&start| {
                self.source.text()[start..].starts_with(sign) && start + sign.len() > here.start
            })
        };
        let (_, hint) = FOREIGN_SIGNS
            .iter()
            .find(|(signs, _)| signs.iter().any(covers_error))?;
        Some(hint.to_string())
    }

    fn wrong_word(&self) -> Option<String> {
        let is_call = |token| matches!(token, Token::Indeg | Token::Outdeg | Token::Length);
        if self.expected.is_only(Token::OpenParen) && self.before(1).is_some_and(is_call) {
            return Some(reserved(self.text(self.at - 1)));
        }
        match self.found()? {
            Token::OpenText if self.text(self.at).contains('”') => {
                Some("`”` comes from typeset text: end the string with a straight quote".into())
            }
            Token::OpenText => {
                Some("a string has no escapes, and no line end or `\"` in it".into())
            }
            Token::Invalid if self.text(self.at).starts_with(char::is_alphabetic) => {
                Some("names consist of the letters a to z and A to Z, digits and `_`".into())
            }
            Token::Decimal => Some("the only numbers in labels are integers".into()),
            Token::OpenParen if self.before(1) == Some(Token::Name) => {
                let functions = [
                    "edge", "indeg", "outdeg", "length", "int", "char", "string", "atom",
                ];
                let meant = closest(self.text(self.at - 1), functions.into_iter());
                meant
                    .filter(|_| self.expected.has_operator())
                    .map(did_you_mean)
            }
            token if token.is_word() => self.misused_word(token),
            _ => None,
        }
    }

    fn misused_word(&self, token: Token) -> Option<String> {
        let word = self.text(self.at);
        let expected = self.expected;
        let keywords = expected.spellings().filter(|(token, _)| token.is_keyword());
        if let Some(keyword) = closest(word, keywords.map(|(_, text)| text))
            && !token.is_keyword()
        {
            return Some(did_you_mean(keyword));
        }
        let hint = match token {
            _ if expected.has(Token::Red) => {
                "the marks are `red`, `green`, `blue`, `grey`, `dashed` and `any`"
            }
            _ if expected.has(Token::List) => {
                "the types are `int`, `char`, `string`, `atom` and `list`"
            }
            Token::If | Token::Try if expected.has_command() => {
                "put this command in parentheses, as in `else (if a then b)`"
            }
            Token::Then | Token::Else | Token::Or if expected.has_command() => {
                return (self.before(1) == Some(Token::Semicolon))
                    .then(|| format!("remove the `;` before {}", quote(word)));
            }
            Token::List if self.next() == Some(Token::OpenParen) => {
                "every value is a list, so there is no such test"
            }
            Token::ProcedureName if expected.is_only(Token::Name) && self.is_in_braces() => {
                "a set holds only rules, whose names start with a small letter"
            }
            Token::ProcedureName if expected.has(Token::Name) => {
                "the names of rules, variables, nodes and edges start with a small letter"
            }
            _ if token.is_mark()
                && (expected.has(Token::Hash) || self.before(1) == Some(Token::Colon)) =>
            {
                "a mark follows the list and `#`, as in `empty # red`"
            }
            _ if token.is_keyword() && expected.has(Token::Name) => return Some(reserved(word)),
            _ => return None,
        };
        Some(hint.into())
    }

    fn in_commands(&self) -> Option<String> {
        let expected = self.expected;
        let after_command = expected.has(Token::Semicolon) && !self.before(1)?.is_type();
        let in_set = expected.has(Token::Comma) && expected.has(Token::CloseBrace);
        let hint = match self.found() {
            None | Some(Token::CloseParen | Token::Semicolon)
                if expected.has_command() && self.before(1) == Some(Token::Semicolon) =>
            {
                "`;` stands between two commands: remove the last one"
            }
            Some(Token::Semicolon | Token::Name | Token::Integer) if in_set => {
                "names in braces are separated by `,`"
            }
            Some(Token::CloseBrace) if self.before(1)? == Token::OpenBrace => {
                "a set of rules needs at least one"
            }
            Some(Token::Comma) if after_command => {
                "commands are separated by `;`, and a set of rules is written `{a, b}`"
            }
            Some(Token::Bang) if after_command => "put what is to be repeated in parentheses",
            Some(Token::Or) if after_command => "group with parentheses, as in `(a or b) or c`",
            Some(Token::Semicolon | Token::Or) if expected.has(Token::Then) => {
                "a condition of several commands stands in parentheses"
            }
            Some(Token::Else | Token::Then) if after_command => {
                "a condition or a branch of several commands stands in parentheses"
            }
            Some(Token::OpenParen) if after_command && self.next() == Some(Token::CloseParen) => {
                "a rule is called by its name alone"
            }
            Some(token) if after_command && token.starts_command() => {
                "a `;` may be missing before this"
            }
            _ if expected.has(Token::Then) && !after_command => {
                "`if` needs a `then` branch, which may be `skip`"
            }
            _ => return None,
        };
        Some(hint.into())
    }

    /// Slips in a rule but outside its graphs and its condition.
    fn in_rule_frame(&self) -> Option<String> {
        let expected = self.expected;
        let hint = match self.found() {
            Some(Token::Hash) if self.wants_declaration() => "a comment starts with `//`",
            _ if self.wants_declaration() => {
                "a procedure starts like `Main =`, and a rule like `name(x: list)`"
            }
            Some(Token::OpenBracket) if expected.is_only(Token::OpenParen) => {
                "a rule without variables has `()` after its name"
            }
            Some(Token::Comma | Token::Name) if self.before(1)?.is_type() => {
                "groups of variables are separated by `;`, as in `(a, b: list; i: int)`"
            }
            _ if expected.has(Token::Comma)
                && expected.has(Token::Colon)
                && !expected.has_operator() =>
            {
                "variables are declared as in `(a, b: list; i: int)`"
            }
            Some(Token::CloseParen | Token::CloseBrace | Token::Colon)
                if expected.has(Token::Name) && !expected.has_value() =>
            {
                let is_separator = matches!(self.before(1)?, Token::Comma | Token::Semicolon);
                return is_separator
                    .then(|| format!("remove the last {}", quote(self.text(self.at - 1))));
            }
            _ if expected.has(Token::Interface) => {
                "after its right side a rule lists the nodes it keeps, as in `interface = {n1, n2}`"
            }
            Some(Token::Semicolon) if expected.has(Token::Where) => "no `;` follows a rule",
            _ => return None,
        };
        Some(hint.into())
    }

    fn in_graph(&self) -> Option<String> {
        let expected = self.expected;
        let between_items = expected.has(Token::OpenParen)
            && (expected.has(Token::Bar) || expected.has(Token::CloseBracket));
        let hint = match self.found()? {
            Token::Comma | Token::Semicolon if between_items => {
                "nothing but space separates the nodes, or the edges, of a graph"
            }
            Token::CloseBracket if expected.has(Token::Bar) => {
                "`|` follows the nodes even if there are no edges"
            }
            Token::Comma if expected.has(Token::Hash) && expected.has(Token::Less) => {
                "the items of a list are separated by `:`, and edges come after the `|`"
            }
            Token::Comma if expected.has(Token::Hash) => "the items of a list are separated by `:`",
            Token::CloseParen | Token::Hash
                if expected.has_value() && self.before(1)? == Token::Comma =>
            {
                "the empty list is written `empty`"
            }
            _ if expected.has(Token::Root) => {
                "a node is written `(n1, label)`, and a root `(n1(R), label)`"
            }
            _ if expected.has(Token::Bidirectional) => {
                "an edge is written `(e1, n1, n2, label)`, or `(e1(B), n1, n2, label)`"
            }
            Token::CloseParen
                if expected.is_only(Token::Comma) && self.before(2)? == Token::Comma =>
            {
                "an edge has an id, a source, a target and a label, as in `(e1, n1, n2, empty)`"
            }
            _ => return None,
        };
        Some(hint.into())
    }

    fn in_condition(&self) -> Option<String> {
        let after_test = self.expected.has(Token::And);
        let hint = match self.found()? {
            Token::Comma | Token::Where if after_test => "conditions are joined by `and`",
            Token::Semicolon if after_test => {
                "no `;` follows a rule, and conditions are joined by `and`"
            }
            Token::Less
            | Token::LessOrEqual
            | Token::Greater
            | Token::GreaterOrEqual
            | Token::Equal
                if after_test =>
            {
                "comparisons do not chain: write `a < b and b < c`"
            }
            Token::Arrow if after_test => "write `>=`",
            Token::Bang if self.expected.has(Token::Not) => "a condition is negated by `not`",
            _ => return None,
        };
        Some(hint.into())
    }

    /// The innermost bracket that is open at the error.
    fn opener(&self) -> Option<usize> {
        let mut closed = 0;
        (self.part.start..self.at).rev().find(|&at| {
            let (token, _) = self.lexemes[at];
            closed += i32::from(token.closes()) - i32::from(token.opens());
            closed < 0
        })
    }

    fn is_in_braces(&self) -> bool {
        self.opener()
            .is_some_and(|at| self.lexemes[at].0 == Token::OpenBrace)
    }

    /// Points to the bracket that the expected one would close.
    fn open_bracket(&self) -> Option<String> {
        let closers = [Token::CloseParen, Token::CloseBracket, Token::CloseBrace];
        let at = self
            .opener()
            .filter(|_| closers.iter().any(|&closer| self.expected.has(closer)))?;
        let (line, column) = self.source.line_and_column(self.lexemes[at].1.start);
        Some(format!(
            "the {} at {line}:{column} is still open",
            quote(self.text(at))
        ))
    }
}

fn reserved(word: &str) -> String {
    format!("{} is a keyword, so it cannot be a name", quote(word))
}

/// Shows a character, by its number if it may be invisible or look like another.
fn name_character(text: &str) -> String {
    match text.chars().next() {
        Some(c) if c.is_control() => format!("U+{:04X}", u32::from(c)),
        Some(c) if !c.is_ascii() => format!("`{c}` (U+{:04X})", u32::from(c)),
        _ => quote(text),
    }
}

/// A name with the case of its first letter changed.
pub(super) fn with_other_case(name: &str) -> String {
    let (first, rest) = name.split_at(1);
    let lower = first.to_ascii_lowercase();
    let other = if lower == first {
        first.to_ascii_uppercase()
    } else {
        lower
    };
    other + rest
}
