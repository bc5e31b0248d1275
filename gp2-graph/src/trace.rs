//! A run, step by step.

use std::ops::Range;

use crate::{Atom, Diagnosis, Label};

/// The host, and what each step of a run did to it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trace {
    /// The nodes and edges of the host.
    pub start: Vec<TraceItem>,
    /// The steps, in order.
    pub steps: Vec<TraceStep>,
    /// Whether the run went on after the last of them.
    pub cut: bool,
}

/// A node or an edge at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TraceItem {
    /// Names it throughout the trace, also when an undo brings it back.
    pub key: usize,
    /// Its list and mark.
    pub label: Label,
    /// What it is.
    pub shape: TraceShape,
}

/// Whether an item is a node or an edge.
#[derive(Clone, Debug, PartialEq)]
pub enum TraceShape {
    /// A node.
    #[non_exhaustive]
    Node {
        /// Its id in the host. A node that a rule made has none.
        name: Option<String>,
        /// Whether it is a root.
        root: bool,
        /// Where a graphical editor put it.
        position: Option<(f64, f64)>,
    },
    /// An edge.
    Edge {
        /// The key of the node it leaves.
        source: usize,
        /// The key of the node it enters.
        target: usize,
    },
}

/// One step of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TraceStep {
    /// What happened.
    pub event: TraceEvent,
    /// The bytes of the command in its source.
    pub span: Range<usize>,
    /// Why the rule had no match, if that is what happened.
    pub diagnosis: Option<Diagnosis>,
    /// Each item that changed, before and after.
    pub changes: Vec<(Option<TraceItem>, Option<TraceItem>)>,
}

/// What happened in a step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum TraceEvent {
    /// A rule was applied.
    #[non_exhaustive]
    Applied {
        /// Its name, behind the procedures that it is local to.
        rule: String,
        /// Each node of its left side, and the key of the host's.
        nodes: Vec<(String, usize)>,
        /// The same for its edges.
        edges: Vec<(String, usize)>,
        /// The value of each variable.
        variables: Vec<(String, Vec<Atom>)>,
    },
    /// A rule had no match.
    NoMatch {
        /// Its name.
        rule: String,
    },
    /// The run stopped in a rule. The match is empty unless the rule had got as far as to take one.
    #[non_exhaustive]
    #[expect(missing_docs, reason = "the fields are those of `Applied`")]
    Stopped {
        rule: String,
        nodes: Vec<(String, usize)>,
        edges: Vec<(String, usize)>,
        variables: Vec<(String, Vec<Atom>)>,
    },
    /// The changes of a condition, or of an iteration that failed, were taken back.
    Undone,
    /// `fail` was reached.
    Fail,
    /// `break` was reached.
    Break,
}
