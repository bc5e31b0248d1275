//! What a test has found.

use std::fmt;
use std::ops::RangeInclusive;

use crate::{Error, Graph, Outcome, Trace};

/// What [`Program::test`](crate::Program::test) found.
#[derive(Debug)]
#[non_exhaustive]
pub struct TestReport {
    /// A host on which the program is wrong, if one was found.
    pub counterexample: Option<Counterexample>,
    /// The hosts that were tried before that.
    pub coverage: Vec<Coverage>,
    /// If all hosts were tried and most were proved, the rules that were applied in none of the states
    /// that were searched. Other labels, marks or roots may be needed to test them.
    pub idle_rules: Vec<String>,
    /// The [`Error::Limit`] or [`Error::Cancelled`] that ended the test early.
    pub stopped_by: Option<Error>,
    /// The [`Options::seed`](crate::Options::seed) that repeats it.
    pub seed: u64,
}

impl TestReport {
    /// Whether the test came to its end without a fault, and the program was right on any host at all.
    pub fn passed(&self) -> bool {
        let has_hosts = self.coverage.iter().any(|it| it.proved + it.sampled > 0);
        self.counterexample.is_none() && self.stopped_by.is_none() && has_hosts
    }
}

/// How well some hosts were tested. Each of them is in one of the counts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// Which hosts.
    pub group: HostGroup,
    /// Every choice was followed, and the program is right on these.
    pub proved: usize,
    /// These have too many states, and the program was right in random runs.
    pub sampled: usize,
    /// On these it gave a result that the model was not seen to give, but the model has too many
    /// states to rule that out.
    pub undecided: usize,
    /// These do not meet the preconditions.
    pub left_out: usize,
}

/// Some of the hosts of a test.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HostGroup {
    /// The members of the family that have this many nodes.
    All(usize),
    /// Random members, with any of these numbers of nodes.
    Random(RangeInclusive<usize>),
    /// The host at this position among those of [`Test::hosts`](crate::Test::hosts).
    Given(usize),
}

impl fmt::Display for HostGroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All(1) => f.write_str("1 node"),
            Self::All(nodes) => write!(f, "{nodes} nodes"),
            Self::Random(nodes) => match (*nodes.start(), *nodes.end()) {
                (least, most) if least == most => write!(f, "random, {}", Self::All(most)),
                (least, most) => write!(f, "random, {least} to {most} nodes"),
            },
            Self::Given(position) => write!(f, "host {position}"),
        }
    }
}

/// A host on which a program is wrong, and a run that shows it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The host.
    pub host: Graph,
    /// The hosts among which it was found, before it was shrunk.
    pub group: HostGroup,
    /// Whether no node, edge or label can be taken from it. Only a time limit prevents that.
    pub is_minimal: bool,
    /// What is wrong.
    pub fault: Fault,
    /// The same as a sentence, in words that may change.
    pub reason: String,
    /// Whether that is proved. It is not if a run was broken off, or if the model has too many states.
    pub is_certain: bool,
    /// A few of the model's results, if the fault is [`Fault::Unexpected`]. `None` is failure.
    pub expected: Vec<Option<Graph>>,
    /// How the faulty run ends.
    pub outcome: Result<Outcome, Error>,
    /// Its steps.
    pub trace: Trace,
}

/// A way in which a program can be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// It raises an error.
    Error,
    /// It does not end.
    Endless,
    /// It fails, and must succeed.
    Failure,
    /// It gives a result that the model cannot give.
    Unexpected,
    /// It gives a result that a check does not accept.
    Rejected,
}

impl Fault {
    /// Its name in small letters.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Endless => "endless",
            Self::Failure => "failure",
            Self::Unexpected => "unexpected",
            Self::Rejected => "rejected",
        }
    }
}
