//! The style of commands. What does not fit on a line is broken from the outside in:
//!
//! ```text
//! Main =
//!   start;
//!   (
//!     {first, second}!;
//!     if (a; condition)
//!     then (one; branch)
//!     else (the; other)
//!   )!
//! ```

use super::layout::{Anchor, Break};
use super::writer::{INDENT, Writer};
use crate::ast::{Command, CommandKind};
use crate::lexer::Token;

/// The commands of a procedure, with the gap before them.
pub(super) fn body(writer: &mut Writer, body: &Command) {
    use CommandKind::{If, Or, Sequence, Try};
    match body.kind {
        Sequence(_) | If(_) | Try(_) | Or(..) => writer.line_break(Break::WithGroup, INDENT),
        _ => writer.space(),
    };
    command(writer, body);
}

fn command(writer: &mut Writer, whole: &Command) {
    match &whole.kind {
        // Its breaks are those of the body or the parentheses around it.
        CommandKind::Sequence(commands) => {
            for part in commands {
                command(writer, part);
                if writer.optional(Token::Semicolon) {
                    writer.line_break(Break::WithGroup, INDENT);
                }
            }
        }
        CommandKind::Parenthesised(inside) => {
            writer.group(Anchor::Line, |writer| {
                command(
                    writer.token().line_break(Break::TightWithGroup, INDENT),
                    inside,
                );
                writer.line_break(Break::TightWithGroup, 0).token();
            });
        }
        CommandKind::Loop(body) => {
            command(writer, body);
            writer.token();
        }
        CommandKind::If(parts) | CommandKind::Try(parts) => {
            writer.group(Anchor::Column, |writer| {
                command(writer.token().space(), &parts.condition);
                for branch in parts.then.iter().chain(&parts.otherwise) {
                    command(
                        writer.line_break(Break::WithGroup, 0).token().space(),
                        branch,
                    );
                }
            });
        }
        CommandKind::Or(first, second) => {
            writer.group(Anchor::Column, |writer| {
                command(writer, first);
                command(
                    writer.line_break(Break::WithGroup, 0).token().space(),
                    second,
                );
            });
        }
        CommandKind::Rules(_) if writer.is_at(Token::OpenBrace) => writer.list(Token::CloseBrace),
        CommandKind::Draw(..) => {
            while !writer.is_at(Token::OpenBracket) {
                writer.token();
            }
            writer.list(Token::CloseBracket);
        }
        _ => {
            writer.token();
        }
    }
}
