//! What can be said of a program on one host.

use super::report::Fault;
use super::runner::End;
use crate::Graph;

/// How sure it is that a program is right on a host. The least sure is the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Assurance {
    Proved,
    Sampled,
    Undecided,
}

pub(super) enum Verdict<F> {
    LeftOut,
    Right(Assurance),
    Wrong(F),
}

/// A fault of one of a program's endings.
pub(super) struct Charge {
    pub(super) position: usize,
    pub(super) fault: Fault,
    pub(super) reason: String,
    pub(super) is_certain: bool,
    pub(super) expected: Vec<Option<Graph>>,
}

impl Charge {
    /// Whether more of the model's states may clear the program.
    pub(super) fn is_suspicion(&self) -> bool {
        self.fault == Fault::Unexpected && !self.is_certain
    }

    /// Whether a run of the program itself was broken off.
    pub(super) fn is_overrun(&self) -> bool {
        self.fault == Fault::Endless && !self.is_certain
    }

    pub(super) fn new(position: usize, fault: Fault, reason: String, end: &End) -> Self {
        Self {
            position,
            fault,
            reason,
            is_certain: !matches!(end, End::Overrun(_)),
            expected: Vec::new(),
        }
    }
}
