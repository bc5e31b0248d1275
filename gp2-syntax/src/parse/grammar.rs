//! The grammar of a rule and of a command sequence. One token decides every choice.

use chumsky::input::MappedInput;
use chumsky::prelude::*;

use super::expected::Mismatch;
use crate::ast::{
    Branches, Command, CommandKind, Coordinate, Edge, Graph, Label, Node, Relation, Rule, Term,
    TermKind,
};
use crate::lexer::{Lexeme, Token};
use crate::{Mark, Operator, Order, Span, Type};

type Tokens<'a> = MappedInput<'a, Token, Span, &'a [Lexeme]>;
type Extra = extra::Err<Mismatch>;

/// A parser behind a pointer. Boxing each production keeps types small, and compile times short.
type Production<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra>;

impl chumsky::span::Span for Span {
    type Context = ();
    type Offset = usize;

    fn new((): (), range: std::ops::Range<usize>) -> Self {
        range.into()
    }

    fn context(&self) {}

    fn start(&self) -> usize {
        self.start
    }

    fn end(&self) -> usize {
        self.end
    }
}

/// The parsers for the parts of an outline.
pub(super) struct Grammar<'a> {
    rule: Production<'a, Rule>,
    sequence: Production<'a, Command>,
}

impl<'a> Grammar<'a> {
    pub(super) fn new() -> Self {
        Self {
            rule: rule(),
            sequence: sequence(),
        }
    }

    /// Parses what follows a rule's name.
    pub(super) fn rule(&self, lexemes: &'a [Lexeme]) -> Result<Rule, Mismatch> {
        parse_all(&self.rule, lexemes)
    }

    pub(super) fn sequence(&self, lexemes: &'a [Lexeme]) -> Result<Command, Mismatch> {
        parse_all(&self.sequence, lexemes)
    }
}

fn parse_all<'a, T>(parser: &Production<'a, T>, lexemes: &'a [Lexeme]) -> Result<T, Mismatch> {
    let end = lexemes
        .last()
        .map_or(Span::default(), |(_, span)| span.after());
    let result = parser.parse(lexemes.split_token_span(end)).into_result();
    result.map_err(|mismatches| mismatches[0])
}

fn token<'a>(token: Token) -> impl Parser<'a, Tokens<'a>, Span, Extra> + Copy {
    just(token).to_span()
}

/// Any token of a table, as the value that it stands for.
fn one_from<'a, T: Copy + 'a, const N: usize>(table: [(Token, T); N]) -> Production<'a, T> {
    choice(table.map(|(token, value)| just(token).to(value))).boxed()
}

fn parenthesised<'a, T: 'a>(
    inside: impl Parser<'a, Tokens<'a>, T, Extra> + 'a,
) -> Production<'a, T> {
    inside
        .delimited_by(just(Token::OpenParen), just(Token::CloseParen))
        .boxed()
}

fn sequence<'a>() -> Production<'a, Command> {
    recursive(|sequence| {
        let commands = command(block(sequence.boxed())).separated_by(just(Token::Semicolon));
        commands
            .at_least(1)
            .collect::<Vec<_>>()
            .map_with(|mut commands, extra| match commands.len() {
                1 => commands.remove(0),
                _ => Command {
                    kind: CommandKind::Sequence(commands),
                    span: extra.span(),
                },
            })
    })
    .boxed()
}

fn command(block: Production<'_, Command>) -> Production<'_, Command> {
    let after = |keyword| just(keyword).ignore_then(block.clone()).boxed();
    let branches = |((condition, then), otherwise)| {
        Box::new(Branches {
            condition,
            then,
            otherwise,
        })
    };
    let if_command = after(Token::If)
        .then(after(Token::Then).map(Some))
        .then(after(Token::Else).or_not())
        .map(move |parts| CommandKind::If(branches(parts)));
    let try_command = after(Token::Try)
        .then(after(Token::Then).or_not())
        .then(after(Token::Else).or_not())
        .map(move |parts| CommandKind::Try(branches(parts)));
    let branching = if_command.or(try_command).map_with(|kind, extra| Command {
        kind,
        span: extra.span(),
    });
    let choice = block
        .clone()
        .then(after(Token::Or).or_not())
        .map(|(first, second)| {
            let Some(second) = second else { return first };
            let span = first.span.to(second.span);
            Command {
                kind: CommandKind::Or(Box::new(first), Box::new(second)),
                span,
            }
        });
    choice.or(branching).boxed()
}

fn block(sequence: Production<'_, Command>) -> Production<'_, Command> {
    let name = token(Token::Name);
    let rule_set = name
        .separated_by(just(Token::Comma))
        .allow_trailing()
        .collect()
        .delimited_by(just(Token::OpenBrace), just(Token::CloseBrace));
    let lexed_as_flag = token(Token::Root).or(token(Token::Bidirectional));
    let repeatable = choice((
        parenthesised(sequence).map(|inside| inside.kind),
        name.map(|name| CommandKind::Rules(vec![name])),
        token(Token::ProcedureName).map(CommandKind::Call),
        rule_set.map(CommandKind::Rules),
        lexed_as_flag.map(|flag| CommandKind::Call(Span::new(flag.start + 1, flag.end - 1))),
    ))
    .map_with(|kind, extra| Command {
        kind,
        span: extra.span(),
    });
    let repeated = repeatable
        .then(token(Token::Bang).or_not())
        .map(|(body, bang)| {
            let Some(bang) = bang else { return body };
            Command {
                span: body.span.to(bang),
                kind: CommandKind::Loop(Box::new(body)),
            }
        });
    let keyword = choice((
        just(Token::Skip).map(|_| CommandKind::Skip),
        just(Token::Fail).map(|_| CommandKind::Fail),
        just(Token::Break).map(|_| CommandKind::Break),
    ));
    repeated
        .or(keyword.map_with(|kind, extra| Command {
            kind,
            span: extra.span(),
        }))
        .boxed()
}

const ATOM_TYPES: [(Token, Type); 4] = [
    (Token::Int, Type::Int),
    (Token::Char, Type::Char),
    (Token::String, Type::String),
    (Token::Atom, Type::Atom),
];

fn rule<'a>() -> Production<'a, Rule> {
    let mut test = Recursive::declare();
    let list = list(test.clone().boxed());
    let label = label(list.clone());
    test.define(compound_test(simple_test(list, label.clone())));

    let names = token(Token::Name)
        .separated_by(just(Token::Comma))
        .at_least(1)
        .collect();
    let ty = one_from(ATOM_TYPES).or(just(Token::List).to(Type::List));
    let group = names.then_ignore(just(Token::Colon)).then(ty);
    let variables = parenthesised(group.separated_by(just(Token::Semicolon)).collect());
    let graph = graph(label);
    let ids = id().separated_by(just(Token::Comma)).collect();
    let interface = just([Token::Interface, Token::Equal, Token::OpenBrace])
        .ignore_then(ids)
        .then_ignore(just(Token::CloseBrace));
    let condition = just(Token::Where).ignore_then(test).or_not();
    let left = graph.clone().then_ignore(just(Token::Arrow));
    chumsky::primitive::group((variables, left, graph, interface, condition))
        .map(|(variables, left, right, interface, condition)| Rule {
            variables,
            left,
            right,
            interface,
            condition,
        })
        .boxed()
}

fn id<'a>() -> impl Parser<'a, Tokens<'a>, Span, Extra> + Copy {
    token(Token::Name).or(token(Token::Integer))
}

fn graph(label: Production<'_, Label>) -> Production<'_, Graph> {
    let comma = just(Token::Comma);
    let position = position();
    let root = just(Token::Root).or_not().then_ignore(comma);
    let node = group((id(), root, label.clone(), position.clone().or_not())).map(
        |(id, root, label, position)| Node {
            id,
            root: root.is_some(),
            label,
            position,
        },
    );
    let bidirectional = token(Token::Bidirectional).or_not().then_ignore(comma);
    let end = id().then_ignore(comma);
    let edge = group((id(), bidirectional, end, end, label)).map(
        |(id, bidirectional, source, target, label)| Edge {
            id,
            bidirectional,
            source,
            target,
            label,
        },
    );
    position
        .then(just(Token::Bar))
        .or_not()
        .ignore_then(parenthesised(node).repeated().collect())
        .then_ignore(just(Token::Bar))
        .then(parenthesised(edge).repeated().collect())
        .delimited_by(just(Token::OpenBracket), just(Token::CloseBracket))
        .map(|(nodes, edges)| Graph { nodes, edges })
        .boxed()
}

fn position<'a>() -> Production<'a, (Coordinate, Coordinate)> {
    let sign = just(Token::Minus).or(just(Token::Plus)).or_not();
    let whole = token(Token::Integer).then_ignore(just(Token::Dot).or_not());
    let coordinate = sign
        .then(token(Token::Decimal).or(whole))
        .map(|(sign, digits)| Coordinate {
            negative: sign == Some(Token::Minus),
            digits,
        });
    let pair = coordinate.then_ignore(just(Token::Comma)).then(coordinate);
    pair.delimited_by(just(Token::Less), just(Token::Greater))
        .boxed()
}

fn label(list: Production<'_, Term>) -> Production<'_, Label> {
    let mark = one_from([
        (Token::Red, Mark::Red),
        (Token::Green, Mark::Green),
        (Token::Blue, Mark::Blue),
        (Token::Grey, Mark::Grey),
        (Token::Dashed, Mark::Dashed),
        (Token::Any, Mark::Any),
    ]);
    let mark = just(Token::Hash).ignore_then(mark.map_with(|mark, extra| (mark, extra.span())));
    list.then(mark.or_not())
        .map(|(list, mark)| Label { list, mark })
        .boxed()
}

/// Operands joined by the operators of lists, from the tightest to the loosest.
fn list(test: Production<'_, Term>) -> Production<'_, Term> {
    let negated = prefixed(Token::Minus, operand(test), TermKind::Negated);
    let concat = joined(negated, Token::Dot, TermKind::Concat);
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
    joined(sum, Token::Colon, TermKind::List)
}

fn operand(test: Production<'_, Term>) -> Production<'_, Term> {
    let node = parenthesised(id());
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
        parenthesised(test).map(|inside| TermKind::Parenthesised(Box::new(inside))),
    ))
    .map_with(|kind, extra| Term {
        kind,
        span: extra.span(),
    })
    .boxed()
}

/// A test without `not`, `and` and `or`, or just a list.
fn simple_test<'a>(
    list: Production<'a, Term>,
    label: Production<'a, Label>,
) -> Production<'a, Term> {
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
    let predicate = has_type.or(edge).map_with(|kind, extra| Term {
        kind,
        span: extra.span(),
    });
    let relation = one_from([
        (Token::Equal, Relation::Equal),
        (Token::NotEqual, Relation::NotEqual),
        (Token::Less, Relation::Order(Order::Less)),
        (Token::LessOrEqual, Relation::Order(Order::LessOrEqual)),
        (Token::Greater, Relation::Order(Order::Greater)),
        (
            Token::GreaterOrEqual,
            Relation::Order(Order::GreaterOrEqual),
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

fn compound_test(simple: Production<'_, Term>) -> Production<'_, Term> {
    let negated = prefixed(Token::Not, simple, TermKind::Not);
    joined(
        joined(negated, Token::And, TermKind::And),
        Token::Or,
        TermKind::Or,
    )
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
    kind: fn(Vec<Term>) -> TermKind,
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
                kind: kind(operands),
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
