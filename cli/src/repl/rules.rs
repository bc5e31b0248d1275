//! The REPL's program, and how typed rules and procedures enter it.

use std::mem;
use std::time::Instant;

use gp2_jit::{Declaration, Options, Program, Source, editor};

use super::warnings::Warnings;
use crate::problem::{Problem, Result};
use crate::settings::Settings;
use crate::{human, terminal};

pub(super) struct Rules<'a> {
    pub(super) warnings: Warnings<'a>,
    options: Options,
    now: Version,
    /// What an amendment goes back to.
    before_last_entry: Option<Version>,
}

#[derive(Clone)]
struct Version {
    program: Program,
    /// Faulty procedures among the declarations now being entered. What they call may be yet to
    /// come, as when a program is pasted with `Main` at its top.
    waiting: Vec<Waiting>,
}

#[derive(Clone)]
struct Waiting {
    source: Source,
    told: bool,
}

impl<'a> Rules<'a> {
    pub(super) fn new(settings: &'a Settings) -> Self {
        let now = Version {
            program: Program::empty(),
            waiting: Vec::new(),
        };
        Self {
            warnings: Warnings::new(settings),
            options: settings.options(),
            now,
            before_last_entry: None,
        }
    }

    pub(super) fn program(&self) -> &Program {
        &self.now.program
    }

    /// Adds typed declarations, or replaces their namesakes.
    pub(super) fn define(&mut self, source: Source) -> Result<()> {
        self.before_last_entry = Some(self.now.clone());
        let name = first_token(&source);
        self.now
            .waiting
            .retain(|waiting| first_token(&waiting.source) != name);
        match self.try_define(&source) {
            Ok(()) => self.retry_waiting(),
            Err(_) if name.starts_with(char::is_uppercase) => {
                self.now.waiting.push(Waiting {
                    source,
                    told: false,
                });
            }
            Err(problem) => return Err(problem),
        }
        Ok(())
    }

    /// Takes back the last `define`, and makes this one instead.
    pub(super) fn amend(&mut self, source: Source) -> Result<()> {
        if let Some(before) = self.before_last_entry.take() {
            self.now = before;
        }
        self.define(source)
    }

    /// The faults of waiting procedures that have not been told yet.
    pub(super) fn untold_faults(&mut self) -> Vec<Problem> {
        let Version { program, waiting } = &mut self.now;
        let untold = waiting.iter_mut().filter_map(|waiting| {
            (!mem::replace(&mut waiting.told, true)).then_some(&waiting.source)
        });
        untold
            .filter_map(|source| program.define(source).err())
            .map(Problem::from)
            .collect()
    }

    /// Gives up on the waiting procedures, as something other than a declaration has come.
    pub(super) fn end_declarations(&mut self) {
        self.now.waiting.clear();
        self.before_last_entry = None;
    }

    fn try_define(&mut self, source: &Source) -> Result<()> {
        let start = Instant::now();
        let program = self.now.program.define(source)?;
        let old = self.now.program.declarations();
        let mut new = program.declarations();
        new.retain(|declaration| declaration.file == source.name() && !declaration.is_local);
        self.warnings.of_entry(&program, source);
        let cost = self.adopt(program, start)?;
        let describe = |declaration: &Declaration| {
            let verb = if old.iter().any(|old| old.name == declaration.name) {
                "replaced"
            } else {
                "added"
            };
            let kind = if declaration.is_rule {
                "rule"
            } else {
                "procedure"
            };
            format!("{verb} {kind} {}", declaration.name)
        };
        let done: Vec<_> = new.iter().map(describe).collect();
        terminal::say(format!("{} ({cost})", done.join(", ")));
        Ok(())
    }

    fn retry_waiting(&mut self) {
        let mut waiting = mem::take(&mut self.now.waiting);
        retry(&mut waiting, |waiting| {
            self.try_define(&waiting.source).is_ok()
        });
        self.now.waiting = waiting;
    }

    /// Makes a program ready to run and the current one, and says what that cost.
    pub(super) fn adopt(&mut self, program: Program, start: Instant) -> Result<String> {
        let compiled_before = program.timings().functions;
        program.prepare(&self.options)?;
        let compiled = human::count(program.timings().functions - compiled_before, "function");
        self.now.program = program;
        Ok(format!(
            "{compiled} compiled, {}",
            human::duration(start.elapsed())
        ))
    }
}

/// Removes each item for which `attempt` succeeds, going round while that helps another.
pub(super) fn retry<T>(items: &mut Vec<T>, mut attempt: impl FnMut(&T) -> bool) {
    loop {
        let before = items.len();
        items.retain(|item| !attempt(item));
        if items.len() == before {
            return;
        }
    }
}

fn first_token(source: &Source) -> String {
    let first = editor::tokens(source.text()).into_iter().next();
    first
        .map_or("", |(_, span)| &source.text()[span])
        .to_owned()
}
