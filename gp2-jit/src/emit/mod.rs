//! Turns plans into Cranelift's IR: a function for each rule, for each index, and for a hot loop.
//!
//! Every function is `fn(frame, argument) -> status`. That of a rule or an index holds no address
//! of a graph: all of that is in its [`Frame`](crate::machine::Frame), so the same code serves any
//! number of graphs, threads and versions of a program. That of a loop serves one run.
//!
//! [`code`], [`store`] and [`label`] hide the instruction builder behind what the steps mean.
//! [`emitter`] holds what is known of a match. The other files each translate one part of the plan,
//! starting from [`mod@rule`], [`mod@filer`] or [`mod@region`].

mod code;
mod concat;
mod condition;
mod constants;
mod edge_table;
mod emitter;
mod equality;
mod expression;
mod feed;
mod filer;
mod label;
mod lookup;
mod loops;
mod pattern;
mod pending;
mod region;
mod rewrite;
mod root_check;
mod rule;
mod search;
mod shape;
mod site;
mod store;
mod sweep;
mod task;
mod trampoline;

use cranelift_codegen::ir;
use gp2_plan::Task;
use gp2_rt::Atom;
use gp2_rt::layout::label::Thresholds;
use gp2_syntax::{Span, VariableId};

pub(crate) use self::constants::{constant_list, host_mark};
pub(crate) use self::filer::filer;
pub(crate) use self::region::{Inlined, Surroundings, region};
pub(crate) use self::rule::rule;
pub(crate) use self::site::{Audience, Listener};
pub(crate) use self::trampoline::trampoline;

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
    /// It reports each match to the machine.
    pub(crate) observed: bool,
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

/// A function that is ready for Cranelift.
pub(crate) struct Emitted {
    pub(crate) function: ir::Function,
    pub(crate) needs: Needs,
}

/// What a function expects to find in its frame, and in that of each rule that it works for.
#[derive(Default)]
pub(crate) struct Needs {
    /// The lists that each graph must store for it.
    pub(crate) constants: Vec<Vec<Atom>>,
    /// The most labels that it hands to a service at once.
    pub(crate) labels: usize,
    /// The most handles that it hands to a service at once.
    pub(crate) handles: usize,
    /// The variables whose values it hands over with a match, in order.
    pub(crate) variables: Vec<VariableId>,
}

/// An arithmetic error and its place, in one word: the cause, then the two ends of the place.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Fault(u64);

#[derive(Clone, Copy)]
enum Cause {
    Overflow,
    DivisionByZero,
    EmptyRange,
}

impl Fault {
    /// Enough for any offset in a program.
    const OFFSET_BITS: u32 = 30;

    /// The place is counted from the `start` of the rule, which an edit elsewhere may move.
    fn new(cause: Cause, span: Span, start: usize) -> Self {
        let parts = [span.start - start, span.end - start];
        Self((parts.iter()).fold(cause as u64, |word, &part| {
            word << Self::OFFSET_BITS | part as u64
        }))
    }

    pub(crate) fn cause(self) -> &'static str {
        match self.0 >> (2 * Self::OFFSET_BITS) {
            cause if cause == Cause::Overflow as u64 => "integer overflow",
            cause if cause == Cause::DivisionByZero as u64 => "division by zero",
            _ => "`rand_int` has a first argument that is greater than its second",
        }
    }

    /// Its place in a rule that has this `start`.
    pub(crate) fn span(self, start: usize) -> Span {
        let offset = |shift: u32| start + ((self.0 >> shift) % (1 << Self::OFFSET_BITS)) as usize;
        Span::new(offset(Self::OFFSET_BITS), offset(0))
    }
}
