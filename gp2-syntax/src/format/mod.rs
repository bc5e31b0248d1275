//! Writes a program in the one style.
//!
//! Only the space between tokens changes, so the meaning cannot. The new space depends on the old
//! only in whether a comment starts its line, and in blank lines between declarations and around
//! comments. The result keeps all of those, so formatting it again changes nothing.
//!
//! This file and its two siblings walk the tree, and say which gap comes before each token.
//! [`writer`] fits the comments in, and [`layout`] chooses the line breaks.

mod commands;
mod layout;
mod rules;
mod writer;

use std::sync::Arc;

use self::layout::{Anchor, Break, lay_out};
use self::writer::{INDENT, Writer};
use crate::SyntaxTree;
use crate::ast::{Command, Declaration, DeclarationKind};
use crate::source::line_end;

impl SyntaxTree {
    /// The text in the one style. A declaration with a syntax error stays as it is.
    pub fn format(&self) -> String {
        let text = self.source.text();
        if !self.has_scopes {
            return text.to_owned();
        }
        let mut writer = Writer::new(self);
        declarations(&mut writer, &self.declarations.top_level, 0);
        lay_out(&writer.finish(), line_end(text))
    }
}

fn declarations(writer: &mut Writer, all: &[Arc<Declaration>], indent: usize) {
    // Only procedures without local declarations may stand in a block.
    let is_plain = |it: &Declaration| matches!(&it.kind, DeclarationKind::Procedure { locals, .. } if locals.is_empty());
    for (index, declaration) in all.iter().enumerate() {
        if let Some(previous) = all[..index].last() {
            writer.between_declarations(indent, !(is_plain(previous) && is_plain(declaration)));
        }
        match &declaration.kind {
            DeclarationKind::Rule(rule) => rules::rule(writer, rule),
            DeclarationKind::Procedure { locals, body } if !declaration.is_faulty() => {
                procedure(writer, locals, body);
            }
            _ => writer.verbatim(declaration.span),
        }
    }
}

fn procedure(writer: &mut Writer, locals: &[Arc<Declaration>], body: &Command) {
    writer.group(Anchor::Line, |writer| {
        writer.token().space();
        if writer.has_locals() {
            writer.token().space().token();
            if !locals.is_empty() {
                declarations(writer.line_break(Break::Line, INDENT), locals, INDENT);
                writer.line_break(Break::Line, 0);
            }
        }
        // The `=`, or the `]` of the local declarations, is followed by the body's first break.
        writer.group(Anchor::Line, |writer| commands::body(writer.token(), body));
    });
}
