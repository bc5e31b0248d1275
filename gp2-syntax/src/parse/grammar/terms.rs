//! The grammar of labels and conditions.
//!
//! Each precedence is a production of its own. A Pratt parser would try a faulty operand again at
//! each looser precedence, which takes time exponential in the depth of parentheses.

use chumsky::prelude::*;

use super::{ATOM_TYPES, Production, id, one_from, parenthesised, token};
use crate::ast::{Connective, Function, LabelSyntax, Relation, Term, TermKind};
use crate::lexer::Token;
use crate::{Inequality, Mark, Operator, RuleMark};

pub(super) fn test<'a>() -> Production<'a, Term> {
    recursive(|test| {
        let negated = prefixed(Token::Not, simple_test(list(test.boxed())), TermKind::Not);
        let conjunction = joined(negated, Token::And, Connective::And);
        joined(conjunction, Token::Or, Connective::Or)
    })
    .boxed()
}

pub(super) fn label(list: Production<'_, Term>) -> Production<'_, LabelSyntax> {
    let mark = one_from([
        (Token::Red, RuleMark::Is(Mark::Red)),
        (Token::Green, RuleMark::Is(Mark::Green)),
        (Token::Blue, RuleMark::Is(Mark::Blue)),
        (Token::Grey, RuleMark::Is(Mark::Grey)),
        (Token::Dashed, RuleMark::Is(Mark::Dashed)),
        (Token::Any, RuleMark::Any),
    ]);
    let mark = just(Token::Hash).ignore_then(mark.map_with(|mark, extra| (mark, extra.span())));
    list.then(mark.or_not())
        .map(|(list, mark)| LabelSyntax { list, mark })
        .boxed()
}

pub(super) fn list(test: Production<'_, Term>) -> Production<'_, Term> {
    let negated = prefixed(Token::Minus, operand(test), TermKind::Negated);
    let concat = joined(negated, Token::Dot, Connective::Concat);
    let product = arithmetic(
        concat,
        [
            (Token::Star, Operator::Multiply),
            (Token::Slash, Operator::Divide),
        ],
    );
    let sum = arithmetic(
        product,
        [
            (Token::Plus, Operator::Add),
            (Token::Minus, Operator::Subtract),
        ],
    );
    joined(sum, Token::Colon, Connective::List)
}

fn operand(test: Production<'_, Term>) -> Production<'_, Term> {
    let node = parenthesised(id());
    let arguments = test.clone().separated_by(just(Token::Comma)).at_least(1);
    let function = one_from([
        (Token::Bound, Function::Bound),
        (Token::RandInt, Function::RandInt),
    ]);
    choice((
        just(Token::Name).map(|_| TermKind::Variable),
        just(Token::Integer).map(|_| TermKind::Integer),
        just(Token::Text).map(|_| TermKind::Text),
        just(Token::Empty).map(|_| TermKind::Empty),
        just(Token::Indeg)
            .ignore_then(node.clone())
            .map(TermKind::InDegree),
        just(Token::Outdeg)
            .ignore_then(node)
            .map(TermKind::OutDegree),
        just(Token::Length)
            .ignore_then(parenthesised(token(Token::Name)))
            .map(TermKind::Length),
        function
            .then(parenthesised(arguments.collect()))
            .map(|(function, arguments)| TermKind::Call(function, arguments)),
        parenthesised(test).map(|inside| TermKind::Parenthesised(Box::new(inside))),
    ))
    .map_with(|kind, extra| Term {
        kind,
        span: extra.span(),
    })
    .boxed()
}

/// A test without `not`, `and` and `or`, or just a list.
fn simple_test(list: Production<'_, Term>) -> Production<'_, Term> {
    let label = label(list.clone());
    let comma = just(Token::Comma);
    let has_type = one_from(ATOM_TYPES)
        .then(parenthesised(token(Token::Name)))
        .map(|(ty, variable)| TermKind::HasType(ty, variable));
    let ends = group((
        id(),
        comma.ignore_then(id()),
        comma.ignore_then(label).or_not(),
    ));
    let edge = just(Token::Edge)
        .ignore_then(parenthesised(ends))
        .map(|(source, target, label)| TermKind::Edge(source, target, label.map(Box::new)));
    let path = just(Token::Path)
        .ignore_then(parenthesised(id().then_ignore(comma).then(id())))
        .map(|(source, target)| TermKind::Path(source, target));
    let predicate = choice((has_type, edge, path)).map_with(|kind, extra| Term {
        kind,
        span: extra.span(),
    });
    let relation = one_from([
        (Token::Equal, Relation::Equal),
        (Token::NotEqual, Relation::NotEqual),
        (Token::Less, Relation::Inequality(Inequality::Less)),
        (
            Token::LessOrEqual,
            Relation::Inequality(Inequality::LessOrEqual),
        ),
        (Token::Greater, Relation::Inequality(Inequality::Greater)),
        (
            Token::GreaterOrEqual,
            Relation::Inequality(Inequality::GreaterOrEqual),
        ),
    ]);
    let comparison = list
        .clone()
        .then(relation.then(list).or_not())
        .map(|(left, rest)| {
            let Some((relation, right)) = rest else {
                return left;
            };
            let span = left.span.to(right.span);
            Term {
                kind: TermKind::Relation(relation, Box::new(left), Box::new(right)),
                span,
            }
        });
    comparison.or(predicate).boxed()
}

/// An operand behind any number of one prefix operator.
fn prefixed(
    prefix: Token,
    operand: Production<'_, Term>,
    kind: fn(usize, Box<Term>) -> TermKind,
) -> Production<'_, Term> {
    let parts = just(prefix).repeated().count().then(operand);
    parts
        .map_with(move |(times, operand), extra| match times {
            0 => operand,
            _ => Term {
                kind: kind(times, Box::new(operand)),
                span: extra.span(),
            },
        })
        .boxed()
}

/// One operand, or several joined by an associative operator.
fn joined(
    operand: Production<'_, Term>,
    operator: Token,
    connective: Connective,
) -> Production<'_, Term> {
    let rest = just(operator)
        .ignore_then(operand.clone())
        .repeated()
        .collect::<Vec<_>>();
    operand
        .then(rest)
        .map_with(move |(first, mut operands), extra| {
            if operands.is_empty() {
                return first;
            }
            operands.insert(0, first);
            Term {
                kind: TermKind::Joined(connective, operands),
                span: extra.span(),
            }
        })
        .boxed()
}

fn arithmetic(
    operand: Production<'_, Term>,
    operators: [(Token, Operator); 2],
) -> Production<'_, Term> {
    let rest = one_from(operators)
        .then(operand.clone())
        .repeated()
        .collect::<Vec<_>>();
    operand
        .then(rest)
        .map_with(|(first, rest), extra| {
            if rest.is_empty() {
                return first;
            }
            Term {
                kind: TermKind::Arithmetic(Box::new(first), rest),
                span: extra.span(),
            }
        })
        .boxed()
}
