//! The style of rules. The head, the two sides, the interface and the condition each start a line.
//! If the sides do not fit on one, the right side starts another, and then the edges of each do:
//!
//! ```text
//! name(a, x: list; i: int)
//! [ (n1, x) (n2, i) | (e1, n1, n2, a) ]
//! => [ (n1, x) (n2, i + 1)
//!    | (e1, n1, n2, a # red) ]
//! interface = {n1, n2}
//! where i > 0
//! ```

use super::layout::{Anchor, Break};
use super::writer::{INDENT, Writer};
use crate::ast::{Connective, Graph, LabelSyntax, Rule, Term, TermKind};
use crate::lexer::Token;

pub(super) fn rule(writer: &mut Writer, rule: &Rule) {
    writer.group(Anchor::Line, |writer| {
        writer.token().list(Token::CloseParen);
        if rule.weight.is_some() {
            writer.space().list(Token::CloseBracket);
        }
        writer
            .line_break(Break::Line, 0)
            .group(Anchor::Column, |writer| {
                graph(writer, &rule.left);
                graph(
                    writer.line_break(Break::WithGroup, 0).token().space(),
                    &rule.right,
                );
            });
        writer.line_break(Break::Line, 0).token().space().token();
        writer.space().list(Token::CloseBrace);
        if let Some(condition) = &rule.condition {
            term(writer.line_break(Break::Line, 0).token().space(), condition);
        }
    });
}

fn graph(writer: &mut Writer, graph: &Graph) {
    writer.group(Anchor::Column, |writer| {
        writer.token().space();
        if writer.is_at(Token::Less) {
            position(writer)
                .space()
                .token()
                .line_break(Break::AsNeeded, INDENT);
        }
        for node in &graph.nodes {
            item(writer, usize::from(node.root), 0, &node.label);
        }
        if !graph.nodes.is_empty() {
            writer.line_break(Break::WithGroup, 0);
        }
        writer.token().space();
        for edge in &graph.edges {
            item(
                writer,
                usize::from(edge.bidirectional.is_some()),
                2,
                &edge.label,
            );
        }
        writer.space().token();
    });
}

/// A node or an edge, with its number of `(R)` or `(B)` and of end nodes, and the gap behind it.
fn item(writer: &mut Writer, flags: usize, ends: usize, its_label: &LabelSyntax) {
    writer.group(Anchor::Column, |writer| {
        writer.tokens(3 + flags).space();
        for _ in 0..ends {
            writer.tokens(2).space();
        }
        label(writer, its_label);
        if writer.is_at(Token::Less) {
            position(writer.space());
        }
        writer.token();
    });
    writer.line_break(Break::AsNeeded, INDENT);
}

fn position<'w, 'a>(writer: &'w mut Writer<'a>) -> &'w mut Writer<'a> {
    while !writer.optional(Token::Comma) {
        writer.token();
    }
    writer.space();
    while !writer.optional(Token::Greater) {
        writer.token();
    }
    writer
}

fn label(writer: &mut Writer, label: &LabelSyntax) {
    term(writer, &label.list);
    if label.mark.is_some() {
        writer.space().token().space().token();
    }
}

fn term(writer: &mut Writer, whole: &Term) {
    use TermKind::*;
    match &whole.kind {
        Empty | Integer | Text | Variable => {
            writer.token();
        }
        InDegree(_) | OutDegree(_) | Length(_) | HasType(..) => {
            writer.tokens(4);
        }
        Edge(_, _, its_label) => {
            writer.tokens(4).space().token();
            if let Some(its_label) = its_label {
                label(writer.token().space(), its_label);
            }
            writer.token();
        }
        Path(..) => {
            writer.tokens(4).space().tokens(2);
        }
        Call(_, arguments) => {
            writer.tokens(2).group(Anchor::Column, |writer| {
                for argument in arguments {
                    term(writer, argument);
                    if writer.optional(Token::Comma) {
                        writer.line_break(Break::AsNeeded, 0);
                    }
                }
            });
            writer.token();
        }
        Parenthesised(inside) => {
            term(writer.token(), inside);
            writer.token();
        }
        Negated(times, operand) => term(writer.tokens(*times), operand),
        Not(times, operand) => {
            let writer = (0..*times).fold(writer, |writer, _| writer.token().space());
            term(writer, operand);
        }
        Relation(_, left, right) => chain(writer, Break::AsNeeded, left, [&**right]),
        Arithmetic(first, rest) => {
            chain(
                writer,
                Break::AsNeeded,
                first,
                rest.iter().map(|(_, it)| it),
            );
        }
        Joined(Connective::And | Connective::Or, parts) => {
            chain(writer, Break::WithGroup, &parts[0], &parts[1..]);
        }
        Joined(_, parts) => chain(writer, Break::AsNeeded, &parts[0], &parts[1..]),
    }
}

/// Operands with an operator between each two, before which a line may break.
fn chain<'t>(
    writer: &mut Writer,
    kind: Break,
    first: &Term,
    rest: impl IntoIterator<Item = &'t Term>,
) {
    writer.group(Anchor::Column, |writer| {
        term(writer, first);
        for operand in rest {
            term(writer.line_break(kind, 0).token().space(), operand);
        }
    });
}
