//! What a command may do, which decides where changes must be recorded.
//!
//! ```text
//! (mark; {a, b})!        `mark` changes the graph and the set may then fail: undone on failure
//! {a, b}!                a failure has changed nothing: no checkpoint
//! ```
//!
//! A checkpoint is needed only around a command that may fail after it has changed the graph, or
//! around a condition of `if` that may change it. Every flag errs towards "may".

use gp2_syntax::{Command, CommandKind, Span};

use crate::{Flow, NormalRule};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effects {
    changes: bool,
    fails: bool,
    /// It may fail and leave changes behind.
    fails_dirty: bool,
    /// The most checkpoints that it has open at once.
    pub(super) depth: usize,
}

impl Effects {
    pub(super) fn of_rule(rule: &NormalRule) -> Self {
        let fails = !rule.nodes.is_empty() || !rule.clauses.is_empty() || rule.verdict.is_some();
        Self::new(!rule.rewrite.is_empty(), fails, 0)
    }

    /// Those of a command that leaves no changes if it fails.
    fn new(changes: bool, fails: bool, depth: usize) -> Self {
        Self {
            changes,
            fails,
            fails_dirty: false,
            depth,
        }
    }

    /// One of the two commands runs.
    fn or(self, other: Self) -> Self {
        Self {
            changes: self.changes || other.changes,
            fails: self.fails || other.fails,
            fails_dirty: self.fails_dirty || other.fails_dirty,
            depth: self.depth.max(other.depth),
        }
    }

    /// This command runs, and then the next.
    fn then(self, next: Self) -> Self {
        let mut both = self.or(next);
        both.fails_dirty |= self.changes && next.fails;
        both
    }

    /// Whether the first part of a command needs a checkpoint, if it has these effects.
    fn need_checkpoint_in(self, command: &Command) -> bool {
        match command.kind {
            CommandKind::Loop(_) | CommandKind::Try(_) => self.fails_dirty,
            CommandKind::If(_) => self.changes,
            _ => false,
        }
    }
}

impl Flow {
    /// The body or the condition of a command, if that has a checkpoint around it.
    pub(crate) fn checkpoint_in(&self, command: &Command) -> Option<Span> {
        let first = *command.parts().first()?;
        (self.effects(first).need_checkpoint_in(command)).then_some(first.span)
    }

    pub(super) fn effects(&self, command: &Command) -> Effects {
        let parts = Vec::from_iter(command.parts().into_iter().map(|it| self.effects(it)));
        let caught = |changes| {
            let own = usize::from(parts[0].need_checkpoint_in(command));
            Effects::new(changes, false, parts[0].depth + own)
        };
        match &command.kind {
            CommandKind::Rules(rules) | CommandKind::Draw(_, rules) => {
                let each = || rules.iter().map(|it| self.rules[it.0]);
                Effects::new(each().any(|it| it.changes), each().all(|it| it.fails), 0)
            }
            CommandKind::Call(procedure) => self.procedures[*procedure].effects,
            CommandKind::Sequence(_) => parts.into_iter().fold(Effects::default(), Effects::then),
            CommandKind::Loop(_) => caught(parts[0].changes),
            CommandKind::If(_) => caught(false).or(parts[1]).or(parts[2]),
            CommandKind::Try(_) => caught(parts[0].changes).then(parts[1]).or(parts[2]),
            CommandKind::Or(..) => parts[0].or(parts[1]),
            CommandKind::Fail => Effects::new(false, true, 0),
            CommandKind::Skip | CommandKind::Break => Effects::default(),
        }
    }
}
