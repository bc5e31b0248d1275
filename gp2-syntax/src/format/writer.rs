//! Copies the tokens and comments of a tree, in order, with the gaps that its caller chooses.
//!
//! The caller cannot name a token, only ask for the next. So none is lost, added or moved.

use std::borrow::Cow;
use std::iter;

use super::layout::{Anchor, Break, Piece};
use crate::lexer::{Lexeme, Token, opens_graph, unquote};
use crate::source::line_ends;
use crate::{Span, SyntaxTree};

/// One step of indentation.
pub(super) const INDENT: usize = 2;

/// What is to stand between two tokens, if no comment does.
#[derive(Clone, Copy)]
enum Gap {
    Nothing,
    Space,
    Break(Break, usize),
    /// Between declarations, where a blank line is kept, or added if they must stand `apart`.
    Declarations {
        indent: usize,
        apart: bool,
    },
}

pub(super) struct Writer<'a> {
    text: &'a str,
    /// Those that are still to be written.
    tokens: &'a [Lexeme],
    comments: &'a [Span],
    /// Where the last token or comment that was written ends in the text.
    written: Option<usize>,
    gap: Gap,
    pieces: Vec<Piece<'a>>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(tree: &'a SyntaxTree) -> Self {
        Self {
            text: tree.source.text(),
            tokens: &tree.tokens,
            comments: &tree.comments,
            written: None,
            gap: Gap::Break(Break::Line, 0),
            pieces: Vec::new(),
        }
    }

    /// Writes the last comments, and ends the last line.
    pub(super) fn finish(mut self) -> Vec<Piece<'a>> {
        assert!(self.tokens.is_empty(), "every token is in a declaration");
        self.line_break(Break::Line, 0).write_gap();
        if let Some(Piece::Break(last, _)) = self.pieces.last_mut() {
            *last = Break::Line;
        }
        self.pieces
    }

    pub(super) fn is_at(&self, token: Token) -> bool {
        self.tokens.first().is_some_and(|&(next, _)| next == token)
    }

    /// Whether local declarations follow the next token.
    pub(super) fn has_locals(&self) -> bool {
        opens_graph(&self.tokens[1..])
    }

    /// Writes the next token, in ASCII if typesetting has changed it.
    pub(super) fn token(&mut self) -> &mut Self {
        self.write_gap();
        let (token, span) = self.tokens[0];
        let written = &self.text[span.start..span.end];
        let text = match token {
            Token::Text => Cow::Owned(format!("\"{}\"", unquote(written))),
            _ => token.spelling().unwrap_or(written).into(),
        };
        self.pieces.push(Piece::Text(text));
        (self.tokens, self.written) = (&self.tokens[1..], Some(span.end));
        self
    }

    /// Writes the next tokens with nothing between them.
    pub(super) fn tokens(&mut self, count: usize) -> &mut Self {
        (0..count).fold(self, |writer, _| writer.token())
    }

    /// Writes the next token if it is this one, and tells whether it was.
    pub(super) fn optional(&mut self, token: Token) -> bool {
        self.is_at(token).then(|| self.token()).is_some()
    }

    /// Writes a bracket and all up to its `closer`: the names of a set, or a rule's variables.
    pub(super) fn list(&mut self, closer: Token) {
        self.group(Anchor::Column, |writer| {
            while !writer.optional(closer) {
                if writer.optional(Token::Comma) || writer.optional(Token::Semicolon) {
                    writer.line_break(Break::AsNeeded, 1);
                } else if writer.optional(Token::Colon) {
                    writer.space();
                } else {
                    writer.token();
                }
            }
        });
    }

    /// Writes all up to the end of `span` as it stands.
    pub(super) fn verbatim(&mut self, span: Span) {
        self.write_gap();
        let text = &self.text[span.start..span.end];
        self.pieces.push(Piece::Text(text.into()));
        let tokens = self.tokens.partition_point(|(_, it)| it.start < span.end);
        let comments = self.comments.partition_point(|it| it.start < span.end);
        (self.tokens, self.comments) = (&self.tokens[tokens..], &self.comments[comments..]);
        self.written = Some(span.end);
    }

    pub(super) fn space(&mut self) -> &mut Self {
        self.gap = Gap::Space;
        self
    }

    pub(super) fn line_break(&mut self, kind: Break, indent: usize) -> &mut Self {
        self.gap = Gap::Break(kind, indent);
        self
    }

    pub(super) fn between_declarations(&mut self, indent: usize, apart: bool) {
        self.gap = Gap::Declarations { indent, apart };
    }

    /// Makes a group of what `write` writes. The gaps before and behind it lie outside.
    pub(super) fn group(&mut self, anchor: Anchor, write: impl FnOnce(&mut Self)) -> &mut Self {
        self.write_gap();
        self.pieces.push(Piece::Open(anchor));
        write(self);
        self.pieces.push(Piece::Close);
        self
    }

    /// Writes the chosen gap, or else the comments that stand there, each ending its line.
    fn write_gap(&mut self) {
        let gap = std::mem::replace(&mut self.gap, Gap::Nothing);
        let next = self.tokens.first();
        let end = next.map_or(self.text.len(), |(_, span)| span.start);
        let count = self.comments.iter().take_while(|it| it.start < end).count();
        let (comments, later) = self.comments.split_at(count);
        self.comments = later;
        let (indent, mut lacks_blank) = match gap {
            Gap::Declarations { indent, apart } => {
                (indent, apart && !self.has_blank(comments, end))
            }
            Gap::Break(_, indent) if count > 0 => (indent, false),
            Gap::Nothing | Gap::Space if count > 0 => (INDENT, false),
            Gap::Break(kind, indent) => return self.push_break(kind, indent),
            Gap::Space => return self.pieces.push(Piece::Text(" ".into())),
            Gap::Nothing => return,
        };
        // A comment before a closing bracket lines up with what the bracket holds.
        let is_last = indent == 0 && next.is_some_and(|(token, _)| token.closes());
        let comment_indent = if is_last { INDENT } else { indent };
        let mut break_before = |line_ends| match std::mem::take(&mut lacks_blank) || line_ends > 1 {
            true => Break::BlankLine,
            false => Break::Line,
        };
        for comment in comments {
            let text = self.text[comment.start..comment.end].trim_end();
            match self.line_ends_before(comment.start) {
                0 if self.written.is_some() => self.pieces.push(Piece::Remark(text)),
                line_ends => {
                    self.push_break(break_before(line_ends), comment_indent);
                    self.pieces.push(Piece::Text(text.into()));
                }
            }
            self.written = Some(comment.end);
        }
        self.push_break(break_before(self.line_ends_before(end)), indent);
    }

    /// No break comes before the first line.
    fn push_break(&mut self, kind: Break, indent: usize) {
        if self.written.is_some() {
            self.pieces.push(Piece::Break(kind, indent));
        }
    }

    fn line_ends_before(&self, offset: usize) -> usize {
        line_ends(&self.text[self.written.unwrap_or(0)..offset])
    }

    /// Whether there is a blank line among the comments that come before `end`.
    fn has_blank(&self, comments: &[Span], end: usize) -> bool {
        let starts = iter::once(self.written.unwrap_or(0)).chain(comments.iter().map(|it| it.end));
        let ends = comments.iter().map(|it| it.start).chain([end]);
        (starts.zip(ends)).any(|(start, end)| line_ends(&self.text[start..end]) > 1)
    }
}
