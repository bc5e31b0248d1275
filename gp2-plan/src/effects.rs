//! What a command may do, which decides where changes must be recorded.
//!
//! ```text
//! (mark; {a, b})!        `mark` changes the graph and the set may then fail: undone on failure
//! {a, b}!                a failure has changed nothing: no checkpoint
//! ```
//!
//! A checkpoint is needed only around a command that may fail after it has changed the graph, or
//! around a condition of `if` that may change it. Every flag errs towards "may".

/// What a command may do.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effects {
    pub(crate) changes: bool,
    pub(crate) fails: bool,
    /// It may fail and leave changes behind.
    pub(crate) fails_dirty: bool,
}

impl Effects {
    /// Those of one step, which changes nothing if it fails.
    pub(crate) fn new(changes: bool, fails: bool) -> Self {
        Self {
            changes,
            fails,
            fails_dirty: false,
        }
    }

    /// One of the two commands runs.
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            changes: self.changes || other.changes,
            fails: self.fails || other.fails,
            fails_dirty: self.fails_dirty || other.fails_dirty,
        }
    }

    /// This command runs, and then the next.
    pub(crate) fn then(self, next: Self) -> Self {
        let both = self.or(next);
        Self {
            fails_dirty: both.fails_dirty || (self.changes && next.fails),
            ..both
        }
    }

    /// The command as a loop's body or the condition of `try`, where failure is caught and undone.
    pub(crate) fn caught(self) -> Self {
        Self::new(self.changes, false)
    }
}
