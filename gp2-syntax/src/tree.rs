//! All that one parse finds in a text, for the compiler, the formatter and the editor.

use std::collections::HashSet;

use crate::ast::Declarations;
use crate::lexer::{Lexeme, opens_graph};
use crate::report::Report;
use crate::source::{LINE_ENDS, line_ends};
use crate::{Diagnostic, Source, Span};

/// The tokens, comments, declarations and syntax errors of a text. Every text has one.
///
/// Each token belongs to a declaration. One that does not parse is kept with its name and place.
#[derive(Clone, Debug)]
pub struct SyntaxTree {
    pub(crate) source: Source,
    /// The tokens that have a meaning. A text beyond the limit of size has none.
    pub(crate) tokens: Vec<Lexeme>,
    pub(crate) comments: Vec<Span>,
    pub(crate) declarations: Declarations,
    pub(crate) report: Report,
    /// The words, in lower case, that faulty parts hold and may have been meant to declare.
    pub(crate) faulty_words: HashSet<String>,
    /// Whether it is known where each declaration belongs, without which checks would mislead.
    pub(crate) has_scopes: bool,
    /// Whether the text has no fault but that it stops too soon.
    pub(crate) is_cut_short: bool,
}

impl SyntaxTree {
    /// The text.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The declarations, unless there are syntax errors.
    pub fn declarations(&self) -> Result<&Declarations, Vec<Diagnostic>> {
        match self.report.has_errors() {
            true => Err(self.report.clone().finish()),
            false => Ok(&self.declarations),
        }
    }

    /// The lines, without their `//`, of the comment on the declaration that starts at `offset`:
    /// those right above it, or else the one on its first line.
    pub fn comment_on(&self, offset: usize) -> Vec<&str> {
        let text = self.source.text();
        let above = self.comments.partition_point(|it| it.start < offset);
        let (mut first, mut next_start) = (above, offset);
        for comment in self.comments[..above].iter().rev() {
            let gap = &text[comment.end..next_start];
            let stands_alone = self.source.line_before(comment.start).trim().is_empty();
            if !stands_alone || !gap.trim().is_empty() || line_ends(gap) > 1 {
                break;
            }
            (first, next_start) = (first - 1, comment.start);
        }
        let is_beside = |comment: &Span| !text[offset..comment.start].contains(LINE_ENDS);
        let has_beside = first == above && self.comments.get(above).is_some_and(is_beside);
        let comments = self.comments[first..above + usize::from(has_beside)].iter();
        let words = |&comment| self.source.slice(comment).trim_start_matches('/').trim();
        comments.map(words).collect()
    }

    /// Whether the text opens a graph, as no program does.
    pub(crate) fn is_host(&self) -> bool {
        opens_graph(&self.tokens)
    }

    /// The tokens that start within `span`.
    pub(crate) fn tokens_in(&self, span: Span) -> &[Lexeme] {
        let before = |offset| self.tokens.partition_point(|(_, it)| it.start < offset);
        &self.tokens[before(span.start)..before(span.end)]
    }
}
