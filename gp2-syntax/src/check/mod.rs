//! [`Declarations`] to a checked [`Program`].
//!
//! A pass that meets an error reports it and goes on with a stand-in, so that one run finds many.
//! Nothing built from a stand-in leaves this module.

mod breaks;
mod calls;
mod commands;
mod context;
mod continuation;
mod rule;
mod scope;
mod term;

use std::collections::HashSet;

use self::calls::order_procedures;
use self::commands::Lowering;
use self::rule::check_rule;
use self::scope::Scopes;
use crate::ast::{Declaration, DeclarationKind, MAIN};
use crate::parse::parse_commands;
use crate::report::{Report, closest, quote};
use crate::{Declarations, Diagnostic, Hint, Procedure, Program, Source, Span, SyntaxTree};

/// Where a run is to start.
#[derive(Clone, Copy, Debug)]
pub enum Entry<'a> {
    /// At `Main`, which must be declared.
    Main,
    /// At `Main`, or nowhere if there is none.
    MainIfAny,
    /// At this command sequence, which becomes a procedure with an empty name.
    Commands(&'a Source),
}

/// A valid program, and what is doubtful in it.
#[derive(Clone, Debug)]
pub struct Checked {
    /// The program.
    pub program: Program,
    /// The warnings that every use of it should show.
    pub warnings: Vec<Diagnostic>,
}

/// Parses and checks a whole program. Declarations that parse are checked even if others do not.
pub fn compile(source: &Source) -> Result<Checked, Vec<Diagnostic>> {
    SyntaxTree::parse(source).check(Entry::Main)
}

impl SyntaxTree {
    /// Like [`check`]. Its syntax errors are among the errors.
    pub fn check(&self, entry: Entry) -> Result<Checked, Vec<Diagnostic>> {
        let report = self.report.clone();
        match self.has_scopes {
            true => check_with(&self.declarations, entry, &self.faulty_words, report),
            false => Err(report.finish()),
        }
    }
}

/// Checks declarations and resolves their names. Warnings are among the errors, if there are any.
pub fn check(declarations: &Declarations, entry: Entry) -> Result<Checked, Vec<Diagnostic>> {
    check_with(declarations, entry, &HashSet::new(), Report::default())
}

/// Like [`check`], but does not miss the names in `skipped`, whose declarations did not parse.
fn check_with(
    declarations: &Declarations,
    entry: Entry,
    skipped: &HashSet<String>,
    mut report: Report,
) -> Result<Checked, Vec<Diagnostic>> {
    let commands = match entry {
        Entry::Commands(source) => parse_commands(source, &mut report).ok(),
        Entry::Main | Entry::MainIfAny => None,
    };
    let mut scopes = Scopes::new(&declarations.top_level, &mut report);
    let main = scopes.main();
    let start = commands
        .as_ref()
        .map(|commands| scopes.add_unnamed(commands, &mut report));
    let has_text = declarations.top_level.iter().any(|it| !it.is_faulty()) || !report.has_errors();
    if matches!(entry, Entry::Main) && main.is_none() && has_text && !skipped.contains("main") {
        report.error(no_main(declarations));
    }

    let mut program = Program::default();
    for declared in scopes.rules.values() {
        program.rules.push(check_rule(
            declared.origin.clone(),
            declared.syntax,
            &mut report,
        ));
    }
    let starts: Vec<_> = main.into_iter().chain(start).collect();
    let order = order_procedures(&scopes, &starts, &mut report);
    for &written in &order.callees_first {
        let declared = &scopes.procedures[written];
        let body =
            Lowering::new(&scopes, written, &order, skipped, &mut report).command(declared.body);
        program.procedures.push(Procedure {
            origin: declared.origin.clone(),
            body,
        });
    }
    let starts: Vec<_> = starts.into_iter().map(|start| order.id(start)).collect();
    breaks::check_breaks(&program, &starts, &mut report);
    program.main = starts.last().copied();

    if report.has_errors() {
        return Err(report.finish());
    }
    Ok(Checked {
        program,
        warnings: report.finish(),
    })
}

fn no_main(declarations: &Declarations) -> Diagnostic {
    let hint = "a run starts at the procedure `Main`, declared as in `Main = my_rule!`";
    let all = || {
        declarations
            .top_level
            .iter()
            .map(|declaration| &**declaration)
            .filter(|declaration| !declaration.is_faulty())
    };
    let meant = closest(MAIN, all().map(Declaration::name));
    let message = "the program has no `Main`";
    if let Some(declaration) = all().find(|declaration| Some(declaration.name()) == meant) {
        let question = format!("should {} be `Main`?", quote(declaration.name()));
        let hint = match declaration.kind {
            DeclarationKind::Procedure { .. } => Hint::replacing(question, declaration.name, MAIN),
            _ => question.into(),
        };
        return Diagnostic::error(&declaration.source, declaration.name, message).with_hint(hint);
    }
    let source = declarations
        .source
        .clone()
        .unwrap_or_else(|| Source::new("program", ""));
    let message = if all().next().is_none() {
        "the program is empty"
    } else {
        message
    };
    Diagnostic::error(&source, Span::default(), message).with_hint(hint)
}
