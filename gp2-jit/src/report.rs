//! What a run tells of itself.

use std::collections::HashMap;
use std::time::Duration;

use crate::Trace;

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
    /// How many times it applied a rule, undone or not, if it was traced or watched.
    pub applications: Option<u64>,
    /// Whether it left its watcher, as one step would have taken more memory than the run may use.
    pub watching_cut: bool,
    /// The steps that a watcher is shown call the nodes that rules make `new_a`, `new_b` and so on.
    /// This has the id in the result for each that is known to be there.
    pub ids_in_result: HashMap<String, String>,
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
