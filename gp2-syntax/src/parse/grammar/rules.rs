//! The grammar of a rule, from its variables on.

use chumsky::prelude::*;

use super::terms::{label, list, test};
use super::{ATOM_TYPES, Production, id, one_from, parenthesised, token};
use crate::Type;
use crate::ast::{Coordinate, Edge, Graph, LabelSyntax, Node, Rule};
use crate::lexer::Token;

pub(super) fn rule<'a>() -> Production<'a, Rule> {
    let test = test();
    let graph = graph(label(list(test.clone())));

    let names = token(Token::Name)
        .separated_by(just(Token::Comma))
        .at_least(1)
        .collect();
    let ty = one_from(ATOM_TYPES).or(just(Token::List).to(Type::List));
    let of_one_type = names.then_ignore(just(Token::Colon)).then(ty);
    let variables = parenthesised(of_one_type.separated_by(just(Token::Semicolon)).collect());

    let number = just(Token::Minus)
        .or_not()
        .then(just(Token::Weight))
        .to_span();
    let weight = number.delimited_by(just(Token::OpenBracket), just(Token::CloseBracket));

    let ids = id().separated_by(just(Token::Comma)).collect();
    let interface = just([Token::Interface, Token::Equal, Token::OpenBrace])
        .ignore_then(ids)
        .then_ignore(just(Token::CloseBrace));
    let condition = just(Token::Where).ignore_then(test).or_not();
    let left = graph.clone().then_ignore(just(Token::Arrow));
    group((
        variables,
        weight.or_not(),
        left,
        graph,
        interface,
        condition,
    ))
    .map(
        |(variables, weight, left, right, interface, condition)| Rule {
            variables,
            weight,
            left,
            right,
            interface,
            condition,
        },
    )
    .boxed()
}

fn graph(label: Production<'_, LabelSyntax>) -> Production<'_, Graph> {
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

    let coordinate = sign
        .then(token(Token::Decimal).or(token(Token::Integer)))
        .map(|(sign, digits)| Coordinate {
            negative: sign == Some(Token::Minus),
            digits,
        });
    let pair = coordinate.then_ignore(just(Token::Comma)).then(coordinate);
    pair.delimited_by(just(Token::Less), just(Token::Greater))
        .boxed()
}
