//! Numbers every rule and procedure in written order, and finds what a name means in a scope.

use std::collections::HashMap;
use std::iter;
use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::ast::{self, Declaration, DeclarationKind, MAIN};
use crate::report::{Report, beyond_limit, quote};
use crate::{Diagnostic, Origin, RuleId, limits};

/// A procedure, numbered in written order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ProcedureIndex(u32);
entity_impl!(ProcedureIndex, "written");

/// The procedure that a declaration is local to, or `None` at the top level.
pub(super) type Scope = Option<ProcedureIndex>;

#[derive(Clone, Copy)]
enum Meaning {
    Rule(RuleId),
    Procedure(ProcedureIndex),
}

pub(super) struct DeclaredRule<'a> {
    pub origin: Origin,
    pub syntax: &'a ast::Rule,
}

pub(super) struct DeclaredProcedure<'a> {
    pub origin: Origin,
    pub body: &'a ast::Command,
    pub beside_main: bool,
    scope: Scope,
}

#[derive(Default)]
pub(super) struct Scopes<'a> {
    pub rules: PrimaryMap<RuleId, DeclaredRule<'a>>,
    pub procedures: PrimaryMap<ProcedureIndex, DeclaredProcedure<'a>>,
    names: HashMap<(Scope, &'a str), Meaning>,
}

impl<'a> Scopes<'a> {
    pub(super) fn new(top_level: &'a [Arc<Declaration>], report: &mut Report) -> Self {
        let mut scopes = Self::default();
        for declaration in top_level {
            scopes.declare(declaration, None, report);
        }
        scopes
    }

    /// Adds a procedure that nothing can call.
    pub(super) fn add_unnamed(
        &mut self,
        procedure: &'a Declaration,
        report: &mut Report,
    ) -> ProcedureIndex {
        let written = self.procedures.next_key();
        self.declare(procedure, None, report);
        written
    }

    pub(super) fn main(&self) -> Option<ProcedureIndex> {
        self.procedure(None, MAIN)
    }

    pub(super) fn rule(&self, scope: Scope, name: &str) -> Option<RuleId> {
        match self.look_up(scope, name)? {
            Meaning::Rule(rule) => Some(rule),
            Meaning::Procedure(_) => None,
        }
    }

    pub(super) fn procedure(&self, scope: Scope, name: &str) -> Option<ProcedureIndex> {
        match self.look_up(scope, name)? {
            Meaning::Procedure(procedure) => Some(procedure),
            Meaning::Rule(_) => None,
        }
    }

    /// The names that can be called from `scope`, in no particular order.
    pub(super) fn visible_names(&self, scope: Scope) -> impl Iterator<Item = &'a str> {
        let visible: Vec<Scope> = self.outwards(scope).collect();
        let names = self
            .names
            .keys()
            .filter(move |(scope, _)| visible.contains(scope));
        names.map(|&(_, name)| name)
    }

    /// The first procedure that has a local declaration of this name.
    pub(super) fn owner_of(&self, name: &str) -> Option<&Origin> {
        let mut procedures = self.procedures.iter();
        let (_, owner) = procedures.find(|&(id, _)| self.names.contains_key(&(Some(id), name)))?;
        Some(&owner.origin)
    }

    fn look_up(&self, scope: Scope, name: &str) -> Option<Meaning> {
        self.outwards(scope)
            .find_map(|scope| self.names.get(&(scope, name)).copied())
    }

    /// A scope and those around it, the innermost first.
    fn outwards(&self, scope: Scope) -> impl Iterator<Item = Scope> {
        iter::successors(Some(scope), |scope| {
            scope.map(|inner| self.procedures[inner].scope)
        })
    }

    fn declare(&mut self, declaration: &'a Declaration, scope: Scope, report: &mut Report) {
        match &declaration.kind {
            DeclarationKind::FaultyRule | DeclarationKind::Stray => {}
            DeclarationKind::Rule(syntax) => {
                let origin = self.origin(declaration, scope, report);
                let rule = self.rules.push(DeclaredRule { origin, syntax });
                self.bind(declaration, scope, Meaning::Rule(rule), report);
            }
            DeclarationKind::Procedure { locals, body } => {
                let origin = self.origin(declaration, scope, report);
                let beside_main = declaration.beside_main;
                let procedure = self.procedures.push(DeclaredProcedure {
                    origin,
                    body,
                    beside_main,
                    scope,
                });
                // The name of a faulty one may be only a part of what was meant.
                if !declaration.is_faulty() {
                    self.bind(declaration, scope, Meaning::Procedure(procedure), report);
                }
                for local in locals {
                    self.declare(local, Some(procedure), report);
                }
            }
        }
    }

    fn origin(&self, declaration: &Declaration, scope: Scope, report: &mut Report) -> Origin {
        let Declaration { source, span, .. } = declaration;
        let name = declaration.name();
        let mut path = match scope {
            Some(outer) => format!("{}.{name}", self.procedures[outer].origin.path),
            None => name.to_owned(),
        };
        if path.len() > limits::NAME_BYTES {
            let what = "this name, with those of the procedures around it, is too long";
            report.error(beyond_limit(
                source,
                declaration.name,
                what,
                limits::NAME_BYTES,
            ));
            path.clear();
        }
        Origin {
            name: name.to_owned(),
            path,
            source: source.clone(),
            span: *span,
        }
    }

    fn bind(
        &mut self,
        declaration: &'a Declaration,
        scope: Scope,
        meaning: Meaning,
        report: &mut Report,
    ) {
        let name = declaration.name();
        let error = |message| Diagnostic::error(&declaration.source, declaration.name, message);
        if name == MAIN && scope.is_some() {
            report.error(error("`Main` cannot be a local procedure".into()));
        }
        let first = match self.names.get(&(scope, name)) {
            Some(&Meaning::Rule(rule)) => &self.rules[rule].origin,
            Some(&Meaning::Procedure(procedure)) => &self.procedures[procedure].origin,
            None => {
                self.names.insert((scope, name), meaning);
                return;
            }
        };
        let mut error = error(format!("{} is declared twice", quote(name)));
        if report.wants_hints() {
            let (line, _) = first.source.line_and_column(first.span.start);
            error = error.with_hint(format!("the first declaration is on line {line}"));
        }
        report.error(error);
    }
}
