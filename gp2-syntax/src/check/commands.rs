//! Resolves the names in a procedure's body.

use std::collections::HashSet;

use super::calls::CallOrder;
use super::scope::{ProcedureIndex, Scopes};
use crate::report::{Report, closest, did_you_mean, quote};
use crate::{Branches, Command, CommandKind, Diagnostic, Hint, RuleId, Source, Span, ast};

pub(super) struct Lowering<'a> {
    scopes: &'a Scopes<'a>,
    procedure: ProcedureIndex,
    source: &'a Source,
    order: &'a CallOrder,
    /// Names, in lower case, whose declaration may have been skipped for a syntax error.
    skipped: &'a HashSet<String>,
    report: &'a mut Report,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(
        scopes: &'a Scopes<'a>,
        procedure: ProcedureIndex,
        order: &'a CallOrder,
        skipped: &'a HashSet<String>,
        report: &'a mut Report,
    ) -> Self {
        let source = &scopes.procedures[procedure].origin.source;
        Self {
            scopes,
            procedure,
            source,
            order,
            skipped,
            report,
        }
    }

    pub(super) fn command(&mut self, command: &ast::Command) -> Command {
        let span = command.span;
        let kind = match &command.kind {
            ast::CommandKind::Rules(names) => self.rules(names, CommandKind::Rules),
            ast::CommandKind::Draw(weighting, names) => {
                self.rules(names, |rules| CommandKind::Draw(*weighting, rules))
            }
            ast::CommandKind::Call(name) => self.call(*name),
            ast::CommandKind::Sequence(commands) => {
                CommandKind::Sequence(commands.iter().map(|part| self.command(part)).collect())
            }
            ast::CommandKind::Parenthesised(inside) => self.command(inside).kind,
            ast::CommandKind::Loop(body) => CommandKind::Loop(Box::new(self.command(body))),
            ast::CommandKind::If(parts) => CommandKind::If(self.branches(parts, span)),
            ast::CommandKind::Try(parts) => CommandKind::Try(self.branches(parts, span)),
            ast::CommandKind::Or(first, second) => CommandKind::Or(
                Box::new(self.command(first)),
                Box::new(self.command(second)),
            ),
            ast::CommandKind::Skip | ast::CommandKind::Faulty => CommandKind::Skip,
            ast::CommandKind::Fail => CommandKind::Fail,
            ast::CommandKind::Break => CommandKind::Break,
        };
        Command { kind, span }
    }

    fn branches(&mut self, parts: &ast::Branches, whole: Span) -> Box<Branches> {
        let condition = self.command(&parts.condition);
        let mut branch = |branch: &Option<ast::Command>| match branch {
            Some(command) => self.command(command),
            None => Command {
                kind: CommandKind::Skip,
                span: whole.after(),
            },
        };
        Box::new(Branches {
            condition,
            then: branch(&parts.then),
            otherwise: branch(&parts.otherwise),
        })
    }

    fn rules(
        &mut self,
        names: &[Span],
        kind: impl FnOnce(Vec<(RuleId, Span)>) -> CommandKind,
    ) -> CommandKind {
        let mut rules = Vec::with_capacity(names.len());
        for &name in names {
            match self
                .scopes
                .rule(Some(self.procedure), self.source.slice(name))
            {
                Some(rule) => rules.push((rule, name)),
                None => self.undeclared("rule", name),
            }
        }
        // A set of undeclared rules has none with a match.
        if rules.is_empty() {
            CommandKind::Fail
        } else {
            kind(rules)
        }
    }

    fn call(&mut self, name: Span) -> CommandKind {
        match self
            .scopes
            .procedure(Some(self.procedure), self.source.slice(name))
        {
            Some(callee) => CommandKind::Call(self.order.id(callee)),
            None => {
                self.undeclared("procedure", name);
                CommandKind::Fail
            }
        }
    }

    fn undeclared(&mut self, kind: &str, span: Span) {
        let name = self.source.slice(span);
        if self.skipped.contains(&name.to_ascii_lowercase()) {
            return;
        }
        let message = format!("there is no {kind} {}", quote(name));
        let mut diagnostic = if self.is_dead_code() {
            Diagnostic::warning(self.source, span, message + ", but no run comes here")
        } else {
            Diagnostic::error(self.source, span, message)
        };
        if self.report.wants_hints()
            && let Some(hint) = self.guess(span)
        {
            diagnostic = diagnostic.with_hint(hint);
        }
        self.report.add(diagnostic);
    }

    /// Whether a whole program never calls this procedure. York's compiler does not look into
    /// those, and programs in use, one of its own samples among them, rely on that.
    fn is_dead_code(&self) -> bool {
        self.scopes.procedures[self.procedure].beside_main
            && !self.order.is_reachable(self.procedure)
    }

    fn guess(&self, span: Span) -> Option<Hint> {
        let name = self.source.slice(span);
        if let Some(owner) = self.scopes.owner_of(name) {
            let owner = quote(&owner.path);
            return Some(format!("the one that is local to {owner} is not visible here").into());
        }
        let declared = self.scopes.visible_names(Some(self.procedure));
        let meant = closest(name, declared.chain(["skip", "fail", "break"]))?;
        Some(did_you_mean(span, meant))
    }
}
