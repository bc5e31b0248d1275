//! Which warnings the REPL shows when. Each is shown once, before the first run that it concerns.

use std::collections::HashSet;

use gp2_jit::{Diagnostic, Program, Source};

use crate::settings::Settings;
use crate::terminal;

pub(super) struct Warnings<'a> {
    settings: &'a Settings,
    /// The text of those that have been shown and still hold.
    shown: HashSet<String>,
}

impl<'a> Warnings<'a> {
    pub(super) fn new(settings: &'a Settings) -> Self {
        let shown = HashSet::new();
        Self { settings, shown }
    }

    /// Shows all that `check` would.
    pub(super) fn of_file(&mut self, program: &Program) {
        self.shown.clear();
        self.show(self.settings.warnings(program));
    }

    /// Shows those about a typed declaration. What it does to a loop elsewhere can wait for a run,
    /// as a `where` may be yet to come.
    pub(super) fn of_entry(&mut self, program: &Program, entry: &Source) {
        let mut warnings = self.settings.warnings(program);
        let current: HashSet<_> = warnings.iter().map(Diagnostic::to_string).collect();
        self.shown.retain(|warning| current.contains(warning));
        warnings.retain(|warning| warning.file() == entry.name() && !warning.is_about_unused());
        self.show(warnings);
    }

    /// Shows those of a program that starts at typed commands, which need not use every rule.
    pub(super) fn of_run(&mut self, program: &Program) {
        let mut warnings = self.settings.warnings(program);
        warnings.retain(|warning| !warning.is_about_unused());
        self.show(warnings);
    }

    fn show(&mut self, mut warnings: Vec<Diagnostic>) {
        warnings.retain(|warning| self.shown.insert(warning.to_string()));
        terminal::show_diagnostics(&warnings);
    }
}
