//! Applies the grammar to a run of tokens, within the limits, and reports where it does not fit.

use std::ops::Range;

use super::expected::{Expected, Mismatch};
use super::grammar::Grammar;
use super::hints;
use super::outline::Part;
use super::syntax_error::SyntaxError;
use crate::ast::{Command, Rule};
use crate::lexer::{Lexeme, Token};
use crate::report::{Report, Reported, beyond_limit};
use crate::{Diagnostic, Source, Span, limits};

pub(super) struct Parser<'a, 'r> {
    pub source: &'a Source,
    pub lexemes: &'a [Lexeme],
    pub parts: &'a [Part],
    grammar: Grammar<'a>,
    report: &'r mut Report,
    error_at_end: bool,
    error_before_end: bool,
}

impl<'a, 'r> Parser<'a, 'r> {
    pub(super) fn new(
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
            error_at_end: false,
            error_before_end: false,
        }
    }

    /// Whether the text has no fault so far but that it stops too soon.
    pub(super) fn is_cut_short(&self) -> bool {
        self.error_at_end && !self.error_before_end
    }

    /// Parses what follows a rule's name.
    pub(super) fn rule(&mut self, tokens: Range<usize>) -> Result<Rule, Reported> {
        self.apply(Grammar::rule, tokens)
    }

    pub(super) fn body(&mut self, tokens: Range<usize>) -> Result<Command, Reported> {
        self.limit_commands(tokens.clone(), "procedure", limits::PROCEDURE_COMMANDS)?;
        self.apply(Grammar::sequence, tokens)
    }

    /// Counts tokens, so that a huge text is refused before it is parsed.
    pub(super) fn limit_commands(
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

    pub(super) fn span(&self, at: usize) -> Span {
        self.lexemes[at].1
    }

    /// Reports an error at the token `at`, or at the end of the text.
    pub(super) fn error(&mut self, at: usize, error: Diagnostic) -> Reported {
        self.error_at_end |= at == self.lexemes.len();
        self.error_before_end |= at < self.lexemes.len();
        self.report.error(error)
    }

    pub(super) fn refuse(&mut self, at: usize, what: &str, limit: usize) -> Reported {
        self.error(at, beyond_limit(self.source, self.span(at), what, limit))
    }

    /// Reports a token that stands where a declaration belongs.
    pub(super) fn stray(&mut self, at: usize) -> Reported {
        let declaration = Expected::of(&[Token::ProcedureName]);
        self.mismatch(at..self.lexemes.len(), at, declaration)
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
}

/// How many tokens come before the first bracket that is nested too deeply.
pub(super) fn shallow_prefix(lexemes: &[Lexeme]) -> usize {
    let mut depth = 0_usize;
    let is_shallow = |&&(token, _): &&Lexeme| {
        depth = (depth + usize::from(token.opens())).saturating_sub(usize::from(token.closes()));
        depth <= limits::NESTING
    };
    lexemes.iter().take_while(is_shallow).count()
}
