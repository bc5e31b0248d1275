//! The grammar of a command sequence.

use chumsky::prelude::*;

use super::{Production, parenthesised, token};
use crate::ast::{Branches, Command, CommandKind};
use crate::lexer::Token;
use crate::{Span, Weighting};

pub(super) fn sequence<'a>() -> Production<'a, Command> {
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
    let names = name.separated_by(just(Token::Comma)).at_least(1).collect();
    let rule_set = names.delimited_by(just(Token::OpenBrace), just(Token::CloseBrace));
    let weighting = just([Token::Uniform, Token::Colon])
        .to(Weighting::ByMatch)
        .or(empty().to(Weighting::ByRule));
    let drawn = names.delimited_by(just(Token::OpenBracket), just(Token::CloseBracket));
    let draw = weighting.then(drawn).boxed();
    let lexed_as_flag = token(Token::Root).or(token(Token::Bidirectional));
    let repeatable = choice((
        parenthesised(sequence).map(|inside| CommandKind::Parenthesised(Box::new(inside))),
        name.map(|name| CommandKind::Rules(vec![name])),
        token(Token::ProcedureName).map(CommandKind::Call),
        rule_set.map(CommandKind::Rules),
        draw.map(|(weighting, names)| CommandKind::Draw(weighting, names)),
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
