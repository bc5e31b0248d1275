//! Text to [`Declarations`]: lex, cut into parts, and parse each part by itself.

mod expected;
mod grammar;
mod head;
mod hints;
pub(crate) mod outline;
mod syntax_error;

use std::collections::HashSet;
use std::mem;
use std::ops::Range;
use std::sync::Arc;

use self::expected::{Expected, Mismatch};
use self::grammar::Grammar;
use self::head::head_error;
use self::outline::{Part, PartKind, outline};
use self::syntax_error::SyntaxError;
use crate::ast::{Command, CommandKind, Declaration, DeclarationKind, MAIN};
use crate::lexer::{Lexeme, Token, lex, starts_like_host};
use crate::report::{Report, Reported, beyond_limit};
use crate::{Declarations, Diagnostic, Source, Span, limits};

/// Reads the rules and procedures of a text, or gives the first syntax error in each faulty one.
pub fn parse(source: &Source) -> Result<Declarations, Vec<Diagnostic>> {
    let mut report = Report::default();
    match parse_declarations(source, &mut report) {
        Ok(parsed) if !report.has_errors() => Ok(parsed.declarations),
        _ => Err(report.finish()),
    }
}

/// What could be read of a text.
pub(crate) struct Parsed {
    pub declarations: Declarations,
    /// The names, in lower case, that faulty parts hold and may have been meant to declare.
    pub skipped_names: HashSet<String>,
    /// Whether the text has no fault but that it stops too soon.
    pub is_cut_short: bool,
}

/// Reads the declarations that have no syntax error, and reports the others.
pub(crate) fn parse_declarations(source: &Source, report: &mut Report) -> Result<Parsed, Unparsed> {
    if starts_like_host(source.text()) {
        let start = lex(source.text())
            .next()
            .map_or(Span::default(), |(_, span)| span);
        let error = Diagnostic::error(source, start, "expected a program, found a host graph");
        return Err(report
            .error(error.with_hint("the program comes first, and then the host"))
            .into());
    }
    let lexemes = lex_within_limit(source, report)?;
    let parts = outline(source.text(), &lexemes);
    let mut parser = Parser::new(source, &lexemes, &parts, report);
    let top_level = parser
        .declarations()
        .map_err(|_| Unparsed {
            is_cut_short: parser.error_at_end,
        })?
        .into();
    Ok(Parsed {
        declarations: Declarations {
            top_level,
            source: Some(source.clone()),
        },
        is_cut_short: parser.is_cut_short(),
        skipped_names: parser.skipped_names,
    })
}

/// Why nothing could be read of a text.
pub(crate) struct Unparsed {
    /// Whether the reason is that it stops too soon.
    pub is_cut_short: bool,
}

impl From<Reported> for Unparsed {
    fn from(_: Reported) -> Self {
        Self {
            is_cut_short: false,
        }
    }
}

/// Reads a text that is one command sequence, as a procedure with an empty name.
pub(crate) fn parse_commands(
    source: &Source,
    report: &mut Report,
) -> Result<Declaration, Unparsed> {
    let lexemes = lex_within_limit(source, report)?;
    let mut parser = Parser::new(source, &lexemes, &[], report);
    let body = parser.body(0..lexemes.len());
    let body = body.map_err(|_| Unparsed {
        is_cut_short: parser.is_cut_short(),
    })?;
    Ok(Declaration {
        source: source.clone(),
        name: Span::default(),
        span: body.span,
        beside_main: false,
        kind: DeclarationKind::Procedure {
            locals: Vec::new(),
            body,
        },
    })
}

fn lex_within_limit(source: &Source, report: &mut Report) -> Result<Vec<Lexeme>, Reported> {
    if source.text().len() > limits::PROGRAM_BYTES {
        let what = "this program has too many bytes";
        return Err(report.error(beyond_limit(
            source,
            Span::default(),
            what,
            limits::PROGRAM_BYTES,
        )));
    }
    Ok(lex(source.text()).collect())
}

/// A procedure whose local declarations are being read.
struct OpenProcedure {
    /// The index of its name, which `=` and `[` follow.
    head: usize,
    /// The declarations before it in its own scope.
    earlier: Vec<Arc<Declaration>>,
}

struct Parser<'a, 'r> {
    source: &'a Source,
    lexemes: &'a [Lexeme],
    parts: &'a [Part],
    grammar: Grammar<'a>,
    report: &'r mut Report,
    /// The declarations so far of the innermost scope.
    scope: Vec<Arc<Declaration>>,
    open: Vec<OpenProcedure>,
    skipped_names: HashSet<String>,
    has_main: bool,
    error_at_end: bool,
    error_before_end: bool,
}

impl<'a, 'r> Parser<'a, 'r> {
    fn new(
        source: &'a Source,
        lexemes: &'a [Lexeme],
        parts: &'a [Part],
        report: &'r mut Report,
    ) -> Self {
        Self {
            source,
            lexemes,
            parts,
            grammar: Grammar::new(),
            report,
            scope: Vec::new(),
            open: Vec::new(),
            skipped_names: HashSet::new(),
            has_main: false,
            error_at_end: false,
            error_before_end: false,
        }
    }

    fn is_cut_short(&self) -> bool {
        self.error_at_end && !self.error_before_end
    }

    fn declarations(&mut self) -> Result<Vec<Arc<Declaration>>, Reported> {
        let parts = self.parts;
        self.limit_size(parts)?;
        self.has_main = parts
            .iter()
            .any(|part| self.source.slice(self.span(part.tokens.start)) == MAIN);
        for part in parts {
            if self.part(part).is_err() {
                self.skip(part.tokens.clone());
            }
            if self.open.len() > limits::NESTING {
                let what = "local procedures are nested too deeply";
                return Err(self.refuse(part.tokens.start, what, limits::NESTING));
            }
        }
        match self.open.last() {
            Some(open) => Err(self.unclosed_locals(open.head)),
            None => Ok(mem::take(&mut self.scope)),
        }
    }

    fn limit_size(&mut self, parts: &[Part]) -> Result<(), Reported> {
        let mut heads = parts
            .iter()
            .filter(|part| part.kind != PartKind::CloseLocals);
        if let Some(extra) = heads.nth(limits::DECLARATIONS) {
            let what = "too many rules and procedures";
            return Err(self.refuse(extra.tokens.start, what, limits::DECLARATIONS));
        }
        let bodies = parts
            .iter()
            .filter(|part| matches!(part.kind, PartKind::Procedure | PartKind::CloseLocals))
            .flat_map(|part| part.tokens.start + 1..part.tokens.end);
        self.limit_commands(bodies, "program", limits::PROGRAM_COMMANDS)
    }

    /// Counts tokens, so that a huge text is refused before it is parsed.
    fn limit_commands(
        &mut self,
        tokens: impl Iterator<Item = usize>,
        whole: &str,
        limit: usize,
    ) -> Result<(), Reported> {
        let extra = tokens
            .filter(|&at| self.lexemes[at].0.is_command())
            .nth(limit);
        extra.map_or(Ok(()), |at| {
            Err(self.refuse(at, &format!("too many commands in one {whole}"), limit))
        })
    }

    fn body(&mut self, tokens: Range<usize>) -> Result<Command, Reported> {
        self.limit_commands(tokens.clone(), "procedure", limits::PROCEDURE_COMMANDS)?;
        self.apply(Grammar::sequence, tokens)
    }

    fn part(&mut self, part: &Part) -> Result<(), Reported> {
        let Range { start, end } = part.tokens;
        match part.kind {
            PartKind::Stray => Err(self.stray(start)),
            PartKind::Rule => {
                self.head(part)?;
                let rule = self.apply(Grammar::rule, start + 1..end)?;
                self.declare(start..end, DeclarationKind::Rule(Box::new(rule)));
                Ok(())
            }
            PartKind::Procedure => {
                self.head(part)?;
                let body = self.body(start + 2..end)?;
                self.declare(
                    start..end,
                    DeclarationKind::Procedure {
                        locals: Vec::new(),
                        body,
                    },
                );
                Ok(())
            }
            PartKind::OpenLocals => {
                let earlier = mem::take(&mut self.scope);
                self.open.push(OpenProcedure {
                    head: start,
                    earlier,
                });
                self.head(part)?;
                if start + 3 < end {
                    Err(self.stray(start + 3))
                } else {
                    Ok(())
                }
            }
            PartKind::CloseLocals => self.close_locals(start, end),
        }
    }

    /// Ends the innermost open procedure, whose body follows the `]` at `bracket`.
    fn close_locals(&mut self, bracket: usize, end: usize) -> Result<(), Reported> {
        let open = self
            .open
            .pop()
            .expect("the outline closes only what is open");
        let locals = mem::replace(&mut self.scope, open.earlier);
        // The locals are worth checking even if the body is faulty.
        let stand_in = Command {
            kind: CommandKind::Skip,
            span: self.span(bracket),
        };
        let body = self.body(bracket + 1..end).unwrap_or(stand_in);
        self.declare(open.head..end, DeclarationKind::Procedure { locals, body });
        Ok(())
    }

    fn declare(&mut self, tokens: Range<usize>, kind: DeclarationKind) {
        let name = self.span(tokens.start);
        let span = name.to(self.span(tokens.end - 1));
        self.scope.push(Arc::new(Declaration {
            source: self.source.clone(),
            name,
            span,
            kind,
            beside_main: self.has_main,
        }));
    }

    fn skip(&mut self, tokens: Range<usize>) {
        let words = self.lexemes[tokens]
            .iter()
            .filter(|(token, _)| token.is_word());
        let names = words.map(|&(_, span)| self.source.slice(span).to_ascii_lowercase());
        self.skipped_names.extend(names);
    }

    /// Parses some tokens with one production of the grammar.
    fn apply<T>(
        &mut self,
        production: fn(&Grammar<'a>, &'a [Lexeme]) -> Result<T, Mismatch>,
        tokens: Range<usize>,
    ) -> Result<T, Reported> {
        let lexemes = &self.lexemes[tokens.clone()];
        // The grammar recurses at each bracket, so it is not shown those beyond the limit.
        let shallow = shallow_prefix(lexemes);
        match production(&self.grammar, &lexemes[..shallow]) {
            Err(Mismatch {
                at: Some(span),
                expected,
            }) => {
                let at = self
                    .lexemes
                    .partition_point(|(_, token)| token.start < span.start);
                Err(self.mismatch(tokens, at, expected))
            }
            _ if shallow < lexemes.len() => {
                let what = "brackets are nested too deeply";
                Err(self.refuse(tokens.start + shallow, what, limits::NESTING))
            }
            Err(Mismatch { at: None, expected }) => {
                Err(self.mismatch(tokens.clone(), tokens.end, expected))
            }
            Ok(parsed) => Ok(parsed),
        }
    }

    fn span(&self, at: usize) -> Span {
        self.lexemes[at].1
    }

    fn error(&mut self, at: usize, error: Diagnostic) -> Reported {
        self.error_at_end |= at == self.lexemes.len();
        self.error_before_end |= at < self.lexemes.len();
        self.report.error(error)
    }

    fn refuse(&mut self, at: usize, what: &str, limit: usize) -> Reported {
        self.error(at, beyond_limit(self.source, self.span(at), what, limit))
    }

    fn mismatch(&mut self, part: Range<usize>, at: usize, expected: Expected) -> Reported {
        let error = SyntaxError {
            source: self.source,
            lexemes: self.lexemes,
            parts: self.parts,
            part,
            at,
            expected,
        };
        let error = if self.report.wants_hints() {
            hints::explain(&error)
        } else {
            error.plain()
        };
        self.error(at, error)
    }

    fn stray(&mut self, at: usize) -> Reported {
        self.mismatch(
            at..self.lexemes.len(),
            at,
            Expected::of(&[Token::ProcedureName]),
        )
    }

    fn unclosed_locals(&mut self, head: usize) -> Reported {
        let message = "these local declarations do not end";
        let error = Diagnostic::error(self.source, self.span(head + 2), message)
            .with_hint("they end with `]`, and the procedure's commands follow that");
        self.error(self.lexemes.len(), error)
    }

    fn head(&mut self, part: &Part) -> Result<(), Reported> {
        let error = head_error(self.source, self.lexemes, part);
        error.map_or(Ok(()), |error| Err(self.error(part.tokens.start, error)))
    }
}

/// How many tokens come before the first bracket that is nested too deeply.
fn shallow_prefix(lexemes: &[Lexeme]) -> usize {
    let mut depth = 0_usize;
    let is_shallow = |&&(token, _): &&Lexeme| {
        depth = (depth + usize::from(token.opens())).saturating_sub(usize::from(token.closes()));
        depth <= limits::NESTING
    };
    lexemes.iter().take_while(is_shallow).count()
}
