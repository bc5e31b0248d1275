//! What a run gives back.

use std::fmt;
use std::time::Duration;

use crate::{Diagnosis, Graph, Trace};

/// How a program ended.
#[derive(Debug)]
#[must_use]
pub enum Outcome {
    /// With this graph.
    Graph(Graph),
    /// In failure, which GP 2 counts as a result.
    Failed(Failure),
}

/// Why a program failed. It displays as the line that stands in the place of the graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    rule: Option<String>,
    diagnoses: Vec<Diagnosis>,
}

impl Failure {
    /// The most rules of a failed set that are diagnosed.
    pub(crate) const MOST_DIAGNOSED: usize = 20;

    pub(crate) fn new(rule: Option<String>, diagnoses: Vec<Diagnosis>) -> Self {
        Self { rule, diagnoses }
    }

    /// The rule that had no match: of a set, the last. There is none if `fail` was reached.
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// Why that rule had no match, or each rule of that set, if
    /// [`Options::diagnose`](crate::Options::diagnose) asked. Of a large set, only the first twenty.
    pub fn diagnoses(&self) -> &[Diagnosis] {
        &self.diagnoses
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.rule {
            Some(rule) => write!(f, "No output graph: rule {rule} not applicable."),
            None => f.write_str("No output graph: Fail statement invoked"),
        }
    }
}

/// What a run did, however it ended.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// How many candidates its searches tried.
    pub steps: u64,
    /// The work on their indexes: entries filed, moved in a heap or a tree, and looked up.
    pub upkeep: u64,
    /// The work that its rules did on labels, as in [`RuleProfile::label_work`].
    pub label_work: u64,
    /// If it has chosen anything at random, the [`Options::seed`](crate::Options::seed) that repeats it.
    pub seed: Option<u64>,
    /// A row for each rule, if [`Options::profile`](crate::Options::profile) asked for them.
    pub profile: Vec<RuleProfile>,
    /// Its steps, if [`Options::trace`](crate::Options::trace) asked for them.
    pub trace: Option<Trace>,
}

/// What one rule did in a run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RuleProfile {
    /// Its name, behind the procedures that it is local to.
    pub rule: String,
    /// How many times it looked for a match.
    pub calls: u64,
    /// How many times it found one, undone or not.
    pub applications: u64,
    /// How many nodes and edges it tried.
    pub candidates: u64,
    /// About how many atoms, or words of text, it copied or compared in labels that were not short.
    pub label_work: u64,
    /// How long its calls took.
    pub time: Duration,
    /// Which step of its search did most of its work, in words that may change.
    pub cost: String,
}
