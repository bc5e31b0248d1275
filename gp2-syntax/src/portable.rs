//! Warns of what York's compiler would refuse, or might compute otherwise.
//!
//! Most of that is a matter of spelling, which a checked rule has lost. So a rule's tokens are read
//! again. Values that arise only in a run, such as a product that overflows, are not foreseen.

use crate::lexer::{Lexeme, Token, lex, unquote};
use crate::report::{Report, quote};
use crate::{
    CommandKind, Condition, Diagnostic, Expression, Operator, Origin, Program, Rule, Span, Type,
};

/// The most characters in a string of York's compiler.
pub const LONGEST_STRING: usize = 63;
/// The most atoms in a list of one of its hosts.
pub const LONGEST_LIST: usize = 64;

/// Finds the places at which a program leaves what York's compiler is known to get right.
pub fn lint(program: &Program) -> Vec<Diagnostic> {
    let mut report = Report::default();
    for rule in program.rules.values() {
        let origin = &rule.origin;
        let warnings = (spelling(rule).into_iter())
            .chain(wide_constants(rule))
            .chain(long_labels(rule));
        warnings
            .for_each(|(span, why)| report.warn(Diagnostic::warning(&origin.source, span, why)));
    }
    for procedure in program.procedures.values() {
        let mut pending = vec![&procedure.body];
        while let Some(command) = pending.pop() {
            if let CommandKind::Draw(..) = command.kind {
                let (source, why) = (&procedure.origin.source, probabilistic("a draw"));
                report.warn(Diagnostic::warning(source, command.span, why));
            }
            pending.extend(command.parts());
        }
    }
    hiding_names(program).for_each(|warning| report.warn(warning));
    report.finish()
}

/// Why York's compiler cannot hold this integer, if it cannot.
pub fn refusal_of_integer(value: i128) -> Option<String> {
    let why = || format!("York's compiler has integers of 32 bits, and {value} does not fit");
    i32::try_from(value).is_err().then(why)
}

/// The same for a string.
pub fn refusal_of_string(text: &str) -> Option<String> {
    if let Some(sign) = text.chars().find(|it| !it.is_ascii()) {
        return Some(format!(
            "York's compiler allows only ASCII in a string, and this has `{sign}`"
        ));
    }
    refusal_of_length(text.len())
}

/// The same for a list of this many atoms.
pub fn refusal_of_list(atoms: usize) -> Option<String> {
    (atoms > LONGEST_LIST).then(|| {
        format!("York's compiler reads lists of at most {LONGEST_LIST} atoms, and this has {atoms}")
    })
}

fn refusal_of_length(length: usize) -> Option<String> {
    (length > LONGEST_STRING).then(|| {
        format!(
            "York's compiler has strings of at most {LONGEST_STRING} characters, and this has {length}"
        )
    })
}

fn probabilistic(what: &str) -> String {
    format!("York's compiler refuses {what}, which belongs to probabilistic GP 2")
}

fn name_of(origin: &Origin) -> Span {
    Span::new(origin.span.start, origin.span.start + origin.name.len())
}

fn spelling(rule: &Rule) -> Vec<(Span, String)> {
    let start = rule.origin.span.start;
    let place = |(token, span): Lexeme| (token, Span::new(start + span.start, start + span.end));
    let tokens = Vec::from_iter(lex(rule.origin.text()).map(place));
    let arrow = tokens.iter().position(|it| it.0 == Token::Arrow);
    let warning = |at: usize| {
        let why = doubt(rule, tokens[at - 1].0, &tokens[at..], Some(at) < arrow)?;
        Some((tokens[at].1, why))
    };
    // The first token is the rule's own name.
    (1..tokens.len()).filter_map(warning).collect()
}

/// What speaks against the first of these tokens.
fn doubt(rule: &Rule, before: Token, tokens: &[Lexeme], is_left: bool) -> Option<String> {
    use Token::*;
    let text_of = |span| rule.origin.source.slice(span);
    let text = text_of(tokens[0].1);
    let is_list = |name| (rule.variables.values()).any(|it| it.name == name && it.ty == Type::List);
    match *tokens {
        [(Text, _), ..] if !text.starts_with('"') || !text.ends_with('"') => {
            Some("York's compiler refuses curly quotes".to_owned())
        }
        [(Text, _), ..] => refusal_of_string(unquote(text)),
        [(token, _), ..] if !text.is_ascii() => Some(format!(
            "York's compiler refuses `{text}`; write `{}`",
            token.spelling()?
        )),
        [(Integer | Decimal, _), (CloseBracket, _), ..] if before == OpenBracket => {
            Some(probabilistic("a weight"))
        }
        [(Integer, _), ..] => {
            let value: i128 = text.parse().ok()?;
            refusal_of_integer(if before == Minus { -value } else { value })
        }
        [(Name, _), (OpenParen, _), ..] if ["bound", "path", "rand_int"].contains(&text) => {
            Some(probabilistic(&quote(text)))
        }
        [(Length, _), _, (Name, name), ..] if is_list(text_of(name)) => Some(format!(
            "if {} holds one string, York's compiler takes the length of that string, and not 1",
            quote(text_of(name))
        )),
        [(Edge, _), ..] if bracketed(&tokens[1..]).any(|it| it == Any) => {
            Some("York's compiler ignores the mark `any` in `edge`".to_owned())
        }
        [(Not, _), (next, _), ..]
            if next == Not || bracketed(&tokens[1..]).any(|it| matches!(it, And | Or | Not)) =>
        {
            Some(
                "York's compiler can get `not` wrong before a condition of several parts"
                    .to_owned(),
            )
        }
        [(Dot, _), ..] if is_left => {
            Some("York's compiler can get joined strings wrong on a left side".to_owned())
        }
        _ => None,
    }
}

/// The tokens up to the end of the parenthesis that the first one opens, if it opens any.
fn bracketed(tokens: &[Lexeme]) -> impl Iterator<Item = Token> {
    let mut depth = 0;
    tokens.iter().map(|it| it.0).take_while(move |&token| {
        depth += i32::from(token == Token::OpenParen) - i32::from(token == Token::CloseParen);
        depth > 0
    })
}

fn right_lists(rule: &Rule) -> impl Iterator<Item = &[Expression]> {
    let nodes = rule.right_nodes.values().map(|it| &it.label.list[..]);
    nodes.chain(rule.right_edges.values().map(|it| &it.label.list[..]))
}

fn expressions(rule: &Rule) -> impl Iterator<Item = &Expression> {
    let right = right_lists(rule).flatten().flat_map(Expression::parts);
    right.chain(rule.condition.iter().flat_map(Condition::expressions))
}

/// Operations on constants that fit, whose result does not.
fn wide_constants(rule: &Rule) -> impl Iterator<Item = (Span, String)> {
    expressions(rule).filter_map(|expression| match expression {
        Expression::Arithmetic(.., span) => {
            Some((*span, refusal_of_integer(constant(expression)?)?))
        }
        _ => None,
    })
}

fn constant(expression: &Expression) -> Option<i128> {
    match expression {
        Expression::Int(value) => Some((*value).into()),
        Expression::Arithmetic(operator, left, right, _) => {
            let narrow = |operand| constant(operand).filter(|&it| i32::try_from(it).is_ok());
            let (left, right) = (narrow(left)?, narrow(right)?);
            match operator {
                Operator::Add => Some(left + right),
                Operator::Subtract => Some(left - right),
                Operator::Multiply => Some(left * right),
                Operator::Divide => left.checked_div(right),
            }
        }
        _ => None,
    }
}

/// Lists and joined strings that are too long whatever the variables hold.
fn long_labels(rule: &Rule) -> impl Iterator<Item = (Span, String)> {
    let is_atom = |it: &&Expression| it.ty(&rule.variables) != Type::List;
    let lists =
        right_lists(rule).filter_map(move |it| refusal_of_list(it.iter().filter(is_atom).count()));
    let length = |piece: &Expression| match piece {
        Expression::String(text) if refusal_of_string(text).is_none() => text.len(),
        _ => 0,
    };
    let strings = (expressions(rule))
        .filter_map(move |it| refusal_of_length(it.operands().iter().map(length).sum()));
    (lists.chain(strings)).map(|why| {
        (
            name_of(&rule.origin),
            format!("{why}: a label of this rule"),
        )
    })
}

/// Local declarations that hide an outer one.
fn hiding_names(program: &Program) -> impl Iterator<Item = Diagnostic> {
    let rules = program.rules.values().map(|it| &it.origin);
    let origins = rules.chain(program.procedures.values().map(|it| &it.origin));
    let paths = std::collections::HashSet::<&str>::from_iter(origins.clone().map(|it| &*it.path));
    origins.filter_map(move |origin| {
        let (scope, name) = origin.path.rsplit_once('.')?;
        let outer = scope.match_indices('.').map(|(dot, _)| &scope[..=dot]);
        let mut namesakes = outer.chain([""]).map(|prefix| format!("{prefix}{name}"));
        namesakes.find(|path| paths.contains(&**path))?;
        let why = format!(
            "this {} hides another, and York's compiler can confuse the two",
            quote(name)
        );
        Some(Diagnostic::warning(&origin.source, name_of(origin), why))
    })
}
