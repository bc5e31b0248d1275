//! How a run ends, if not in an error.

use std::fmt;

use crate::{Diagnosis, Graph};

/// The most rules of a failed set that are diagnosed.
pub const MOST_DIAGNOSED: usize = 20;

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
    /// The rule that had no match: of a set, the last. There is none if `fail` was reached.
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// Why that rule had no match, or each rule of that set, if
    /// `Options::diagnose` asked. Of a large set, only the first twenty.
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

/// The failure of a rule, or else of `fail`.
pub fn failure(rule: Option<String>, diagnoses: Vec<Diagnosis>) -> Failure {
    Failure { rule, diagnoses }
}
