//! What generated code and the machine that runs it agree on. It depends on neither.
//!
//! Every generated function is `fn(frame, argument) -> status`. A frame starts with a [`Header`],
//! which is all of it that the code reads. For rare or bulky work the code calls one of the
//! numbered [`services`].
//!
//! # The contract
//!
//! A function is called with a frame that is linked to it, in a run that is going on. Nothing else
//! refers to that frame, to another that the function knows of, to its machine or to its graph.

mod arithmetic;
pub(crate) mod frame;
pub(crate) mod services;

use gp2_plan::{Marks, Task};
use gp2_rt::layout::label::Thresholds;
use gp2_rt::{Atom, MARKS, Mark};
use gp2_syntax::Expression;

pub(crate) use self::arithmetic::{Cause, Fault, Operation};
pub(crate) use self::frame::Header;
pub(crate) use self::services::Service;

/// How a function ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Status(pub(crate) u64);

impl Status {
    pub(crate) const SUCCESS: Self = Self(0);
    pub(crate) const NO_MATCH: Self = Self(1);
    /// A rule has broken off a search, and its frame says why. No label has these bits.
    pub(crate) const AGAIN: Self = Self(u64::MAX - 1);
    /// The run is over, and the machine holds the error.
    pub(crate) const STOPPED: Self = Self(u64::MAX);
}

/// The answer of an index that leaves a hub to be walked. It is no entry, as its handle is `NONE`.
pub(crate) const UNINDEXED: u64 = 1;

/// What a rule's own function reports for the operation that has called it, which it does not know.
pub(crate) const OWN_SITE: u64 = u64::MAX;

/// What has just ended, in a compiled loop that is profiled.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u64)]
pub(crate) enum Lap {
    /// A call that has applied its rule, or an undo.
    Done,
    /// A search that has found no match.
    Missed,
    /// A call that has failed without a search, and so is not counted yet.
    Spared,
}

/// All that a function's code depends on, apart from its plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flavour {
    pub(crate) root_reflecting: bool,
    /// Its plain search starts from nothing for every match.
    pub(crate) afresh: bool,
    /// What it does in the place of that search, if anything.
    pub(crate) task: Option<Task>,
    /// Which labels of the graph are short.
    pub(crate) thresholds: Thresholds,
    /// It reports its steps to the machine, once the graph's count of unwatched ones has run out.
    pub(crate) observed: bool,
    /// It counts the candidates of each loop, and in a hot loop says when each call ends.
    pub(crate) profiled: bool,
    /// Some nodes may have their edges grouped by mark.
    pub(crate) grouped: bool,
    /// It takes every node with two edges for a hub, so that small tests reach the indexes.
    pub(crate) eager: bool,
    /// Cranelift's verifier checks it, and the machine confirms each search that fails.
    pub(crate) verified: bool,
    /// The machine confirms that each load and store lies inside its array.
    pub(crate) checked: bool,
    /// Cranelift does as little to it as it can, whatever else is asked.
    pub(crate) hasty: bool,
}

impl Flavour {
    /// A node with more edges than this is a hub.
    pub(crate) fn hub_degree(self) -> usize {
        if self.eager { 1 } else { gp2_plan::HUB_DEGREE }
    }
}

/// What a function expects to find in its frame, and in that of each rule that it works for.
#[derive(Default)]
pub(crate) struct Needs {
    /// The lists that each graph must store for it.
    pub(crate) constants: Vec<Vec<Atom>>,
    /// The most words that it hands to a service at once.
    pub(crate) labels: usize,
    /// The most handles that it hands to a service at once.
    pub(crate) handles: usize,
    /// How many counters it adds to.
    pub(crate) counts: usize,
}

/// The host's marks that a rule allows.
pub(crate) fn host_marks(marks: Marks) -> &'static [Mark] {
    &MARKS[marks.range()]
}

/// The value of a list, if it is made of constants.
pub(crate) fn constant_list(list: &[Expression]) -> Option<Vec<Atom>> {
    let atom = |expression: &Expression| match expression {
        Expression::Int(value) => Some(Atom::Int(*value)),
        Expression::String(text) => Some(Atom::String(text.clone())),
        _ => None,
    };
    list.iter().map(atom).collect()
}
