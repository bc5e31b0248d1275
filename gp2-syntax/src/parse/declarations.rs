//! Makes a declaration, sound or faulty, of each part of an outline, and nests the local ones.

use std::collections::HashSet;
use std::mem;
use std::ops::Range;
use std::sync::Arc;

use super::head::head_error;
use super::outline::{Part, PartKind};
use super::parser::Parser;
use crate::ast::{Command, CommandKind, Declaration, DeclarationKind, MAIN};
use crate::lexer::{Token, opens_graph};
use crate::report::Reported;
use crate::{Diagnostic, Span, limits};

/// A procedure whose body is still to come.
struct OpenProcedure {
    /// Its tokens from the name to the `=`, or to the `[` of its local declarations.
    head: Range<usize>,
    head_verdict: Result<(), Reported>,
    /// The declarations before it in its own scope.
    earlier: Vec<Arc<Declaration>>,
}

/// The scopes that are open while the parts are read in order.
pub(super) struct Nesting<'a, 'r> {
    parser: Parser<'a, 'r>,
    /// The declarations so far of the innermost scope.
    scope: Vec<Arc<Declaration>>,
    open: Vec<OpenProcedure>,
    /// How many tokens have been dealt with.
    done: usize,
    faulty_words: HashSet<String>,
    has_main: bool,
}

impl<'a, 'r> Nesting<'a, 'r> {
    pub(super) fn new(parser: Parser<'a, 'r>) -> Self {
        let is_main = |part: &Part| parser.source.slice(parser.span(part.tokens.start)) == MAIN;
        Self {
            has_main: parser.parts.iter().any(is_main),
            parser,
            scope: Vec::new(),
            open: Vec::new(),
            done: 0,
            faulty_words: HashSet::new(),
        }
    }

    /// Reads every part. An error means that the text as a whole is at fault.
    pub(super) fn read(&mut self) -> Result<(), Reported> {
        self.refuse_host()?;
        self.limit_size()?;
        for part in self.parser.parts {
            if self.part(part).is_err() {
                self.note_words(part.tokens.clone());
            }
            self.done = part.tokens.end;
            if self.open.len() > limits::NESTING {
                let what = "local procedures are nested too deeply";
                return Err(self.parser.refuse(part.tokens.start, what, limits::NESTING));
            }
        }
        let Some(open) = self.open.last() else {
            return Ok(());
        };
        let bracket = self.parser.span(open.head.end - 1);
        let message = "these local declarations do not end";
        let error = Diagnostic::error(self.parser.source, bracket, message)
            .with_hint("they end with `]`, and the procedure's commands follow that");
        Err(self.parser.error(self.done, error))
    }

    /// Whether more text is needed: to end local declarations, or to mend the only fault.
    pub(super) fn is_cut_short(&self) -> bool {
        (1..=limits::NESTING).contains(&self.open.len()) || self.parser.is_cut_short()
    }

    /// The declarations of the top level, and the words of the faulty parts.
    pub(super) fn finish(mut self) -> (Vec<Arc<Declaration>>, HashSet<String>) {
        let end = self.parser.lexemes.len();
        if self.done < end {
            self.declare(self.done..end, DeclarationKind::Stray);
        }
        while let Some(open) = self.open.pop() {
            self.declare_procedure(open, None, end..end);
        }
        (self.scope, self.faulty_words)
    }

    fn refuse_host(&mut self) -> Result<(), Reported> {
        if !opens_graph(self.parser.lexemes) {
            return Ok(());
        }
        let start = self.parser.span(0);
        let message = "expected a program, found a host graph";
        let error = Diagnostic::error(self.parser.source, start, message)
            .with_hint("the program comes first, and then the host");
        Err(self.parser.error(0, error))
    }

    fn limit_size(&mut self) -> Result<(), Reported> {
        let parser = &mut self.parser;
        let parts = parser.parts.iter();
        let mut heads = (parts.clone()).filter(|part| part.kind != PartKind::CloseLocals);
        if let Some(extra) = heads.nth(limits::DECLARATIONS) {
            let what = "too many rules and procedures";
            return Err(parser.refuse(extra.tokens.start, what, limits::DECLARATIONS));
        }
        let bodies = parts
            .filter(|part| matches!(part.kind, PartKind::Procedure | PartKind::CloseLocals))
            .flat_map(|part| part.tokens.start + 1..part.tokens.end);
        parser.limit_commands(bodies, "program", limits::PROGRAM_COMMANDS)
    }

    fn part(&mut self, part: &Part) -> Result<(), Reported> {
        let Range { start, end } = part.tokens;
        match part.kind {
            PartKind::Stray => Err(self.stray(start..end)),
            PartKind::Rule => {
                let rule = (self.head(part)).and_then(|()| self.parser.rule(start + 1..end));
                let rule =
                    rule.inspect_err(|_| self.declare(start..end, DeclarationKind::FaultyRule))?;
                self.declare(start..end, DeclarationKind::Rule(Box::new(rule)));
                Ok(())
            }
            PartKind::Procedure => {
                let body = self.open(part, Token::Equal);
                self.close(body..end)
            }
            PartKind::OpenLocals => match self.open(part, Token::OpenBracket) {
                inside if inside < end => Err(self.stray(inside..end)),
                _ => Ok(()),
            },
            PartKind::CloseLocals => self.close(start + 1..end),
        }
    }

    fn head(&mut self, part: &Part) -> Result<(), Reported> {
        let error = head_error(self.parser.source, self.parser.lexemes, part);
        error.map_or(Ok(()), |error| {
            Err(self.parser.error(part.tokens.start, error))
        })
    }

    /// Starts a procedure whose head ends in `last`, and gives the place behind that.
    fn open(&mut self, part: &Part, last: Token) -> usize {
        let found = (part.tokens.clone()).find(|&at| self.parser.lexemes[at].0 == last);
        let head = part.tokens.start..found.map_or(part.tokens.end, |at| at + 1);
        let (head_verdict, behind) = (self.head(part), head.end);
        self.open.push(OpenProcedure {
            head,
            head_verdict,
            earlier: mem::take(&mut self.scope),
        });
        behind
    }

    /// Ends the innermost open procedure with the body that `tokens` are.
    fn close(&mut self, tokens: Range<usize>) -> Result<(), Reported> {
        let open = self.open.pop().expect("only what is open is closed");
        let body = (open.head_verdict).and_then(|()| self.parser.body(tokens.clone()));
        let verdict = body.as_ref().map(drop).map_err(|&reported| reported);
        self.declare_procedure(open, body.ok(), tokens);
        verdict
    }

    fn declare_procedure(
        &mut self,
        open: OpenProcedure,
        body: Option<Command>,
        tokens: Range<usize>,
    ) {
        if body.is_none() {
            self.note_words(open.head.clone());
        }
        // A faulty body starts right behind the token before it, so it has a place even if empty.
        let [before, last] = [tokens.start, tokens.end].map(|at| self.parser.span(at - 1));
        let body = body.unwrap_or(Command {
            kind: CommandKind::Faulty,
            span: before.after().to(last),
        });
        let locals = mem::replace(&mut self.scope, open.earlier);
        let kind = DeclarationKind::Procedure { locals, body };
        self.declare(open.head.start..tokens.end, kind);
    }

    fn stray(&mut self, tokens: Range<usize>) -> Reported {
        self.declare(tokens.clone(), DeclarationKind::Stray);
        self.parser.stray(tokens.start)
    }

    fn declare(&mut self, tokens: Range<usize>, kind: DeclarationKind) {
        let first = self.parser.span(tokens.start);
        let declaration = Declaration {
            source: self.parser.source.clone(),
            name: match kind {
                DeclarationKind::Stray => Span::new(first.start, first.start),
                _ => first,
            },
            span: first.to(self.parser.span(tokens.end - 1)),
            kind,
            beside_main: self.has_main,
        };
        self.scope.push(Arc::new(declaration));
    }

    fn note_words(&mut self, tokens: Range<usize>) {
        let words = self.parser.lexemes[tokens].iter();
        let words = words.filter(|(token, _)| token.is_word());
        let source = self.parser.source;
        (self.faulty_words).extend(words.map(|&(_, span)| source.slice(span).to_ascii_lowercase()));
    }
}
