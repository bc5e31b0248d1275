//! The file that the REPL's program came from, which may change on disk.
//!
//! Of a typed declaration and its namesake in the file, the one edited last counts.

use std::collections::HashMap;
use std::mem;
use std::path::{Path, PathBuf};
use std::time::Instant;

use gp2_jit::{Declaration, Program, Source};

use super::entries;
use super::rules::{Rules, retry};
use crate::input::Beginning;
use crate::problem::Result;
use crate::{human, input, terminal};

pub(super) struct ProgramFile {
    path: PathBuf,
    /// As last read, be it valid or not; `None` if it could not be read.
    text: Option<String>,
    /// The file and its declarations, as of the last time that it was valid.
    last_valid: Option<(Source, Vec<Declaration>)>,
}

impl ProgramFile {
    pub(super) fn new(path: &Path, source: &Source) -> Self {
        Self {
            path: path.to_owned(),
            text: Some(source.text().to_owned()),
            last_valid: None,
        }
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn last_valid(&self) -> Option<(&Source, &[Declaration])> {
        let (source, declarations) = self.last_valid.as_ref()?;
        Some((source, declarations))
    }

    /// Whether the text that was read last is the one that is loaded.
    pub(super) fn is_current(&self) -> bool {
        self.last_valid()
            .is_some_and(|(source, _)| self.text.as_deref() == Some(source.text()))
    }

    /// Puts the file's declarations in place of all that there were.
    pub(super) fn load(&mut self, source: &Source, rules: &mut Rules) -> Result<()> {
        let start = Instant::now();
        let program = compile(source, rules)?;
        let (dropped, declarations) = (typed(rules), program.declarations());
        let cost = rules.adopt(program, start)?;
        let (name, contents) = (source.name(), census(&declarations));
        self.last_valid = Some((source.clone(), declarations));
        terminal::say(format!("loaded {name}: {contents} ({cost})"));
        if !dropped.is_empty() {
            terminal::say(format!("dropped what was typed: {}", names(&dropped)));
        }
        Ok(())
    }

    /// Reads the file again if its text has changed. A fault is told once, not at every entry.
    pub(super) fn refresh(&mut self, rules: &mut Rules) -> Result<()> {
        let is_stream = self.path.exists() && !input::is_file(&self.path);
        if is_stream {
            return Ok(());
        }
        let source = Beginning::read(&self.path)
            .and_then(Beginning::into_source)
            .ok();
        let text = source.as_ref().map(|source| source.text().to_owned());
        if mem::replace(&mut self.text, text) == self.text {
            return Ok(());
        }
        let Some(source) = source else {
            let name = self.path.display();
            terminal::warn(&format!("{name} cannot be read any more; its rules stay"));
            return Ok(());
        };
        self.merge(&source, rules)
    }

    /// Reads the file again as if all of it were newly edited.
    pub(super) fn reload(&mut self, rules: &mut Rules) -> Result<()> {
        let source = input::program_source(&self.path, None)?;
        let mut fresh = Self::new(&self.path, &source);
        self.text.clone_from(&fresh.text);
        fresh.merge(&source, rules)?;
        *self = fresh;
        Ok(())
    }

    fn merge(&mut self, source: &Source, rules: &mut Rules) -> Result<()> {
        let (start, name) = (Instant::now(), source.name());
        let program = compile(source, rules)
            .inspect_err(|_| terminal::say(format!("{name} has errors, so its old rules stay")))?;
        let declarations = program.declarations();
        let old = texts(self.last_valid().map_or(&[], |(_, old)| old));
        let new = texts(&declarations);
        let is_edited = |name| new.get(name).is_some_and(|new| old.get(name) != Some(new));
        let typed = typed(rules);
        let kept = typed.iter().filter(|typed| !is_edited(&typed.name));
        let before = rules.program().declarations();
        let cost = rules.adopt(with_typed(program, kept.collect()), start)?;
        let changes = differences(&before, &rules.program().declarations());
        terminal::say(format!("reloaded {name}: {changes} ({cost})"));
        self.last_valid = Some((source.clone(), declarations));
        Ok(())
    }
}

/// A file for the REPL needs no `Main`.
fn compile(source: &Source, rules: &mut Rules) -> Result<Program> {
    let whole = rules.program().recompile(source);
    let program = whole.or_else(|_| Program::empty().define(source))?;
    rules.warnings.of_file(&program);
    Ok(program)
}

fn typed(rules: &Rules) -> Vec<Declaration> {
    let mut declarations = rules.program().declarations();
    declarations.retain(|one| !one.is_local && entries::is_entry(&one.file));
    declarations
}

/// Enters typed declarations again, as far as they still fit.
fn with_typed(mut program: Program, mut typed: Vec<&Declaration>) -> Program {
    retry(&mut typed, |typed| {
        let defined = program.define(&Source::new(&typed.file, &typed.text));
        defined.map(|defined| program = defined).is_ok()
    });
    if !typed.is_empty() {
        terminal::warn(&format!(
            "dropped what was typed and no longer fits: {}",
            names(typed)
        ));
    }
    program
}

/// `11 rules, 3 procedures`
fn census(declarations: &[Declaration]) -> String {
    let rules = declarations.iter().filter(|one| one.is_rule).count();
    let procedures = human::count(declarations.len() - rules, "procedure");
    format!("{}, {procedures}", human::count(rules, "rule"))
}

fn texts(declarations: &[Declaration]) -> HashMap<String, String> {
    declarations
        .iter()
        .map(|one| (one.name.clone(), one.text.clone()))
        .collect()
}

fn names<'a>(declarations: impl IntoIterator<Item = &'a Declaration>) -> String {
    let names: Vec<_> = declarations.into_iter().map(|one| &*one.name).collect();
    names.join(", ")
}

/// `changed up, del0; added flag`
fn differences(before: &[Declaration], after: &[Declaration]) -> String {
    let (old, new) = (texts(before), texts(after));
    let groups = [
        (
            "changed",
            names(
                after
                    .iter()
                    .filter(|one| old.get(&one.name).is_some_and(|text| *text != one.text)),
            ),
        ),
        (
            "added",
            names(after.iter().filter(|one| !old.contains_key(&one.name))),
        ),
        (
            "removed",
            names(before.iter().filter(|one| !new.contains_key(&one.name))),
        ),
    ];
    let groups = groups.iter().filter(|(_, names)| !names.is_empty());
    let told: Vec<_> = groups
        .map(|(verb, names)| format!("{verb} {names}"))
        .collect();
    if told.is_empty() {
        "no rule changed".to_owned()
    } else {
        told.join("; ")
    }
}
