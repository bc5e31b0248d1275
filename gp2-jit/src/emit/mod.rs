//! Turns plans into Cranelift's IR: one function for each rule, and one for each procedure.
//!
//! Every function is `fn(frame, repeat) -> status`. It holds no address of a graph or of another
//! function: all of that is in its [`Frame`](crate::machine::Frame), so the same code serves any
//! number of graphs, threads and versions of a program.
//!
//! [`code`], [`store`] and [`label`] hide the instruction builder behind what the steps mean. The
//! other files each translate one part of the plan.

mod code;
mod concat;
mod condition;
mod equality;
mod expression;
mod label;
mod lookup;
mod loops;
mod pattern;
mod procedure;
mod rewrite;
mod rule;
mod search;
mod shape;
mod store;

use cranelift_codegen::ir;
use gp2_rt::Atom;
use gp2_syntax::{Span, VariableId};

pub(crate) use self::procedure::procedure;
pub(crate) use self::rule::{constant_list, host_mark, rule};

/// All that a function's code depends on, apart from its plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flavour {
    pub(crate) root_reflecting: bool,
    /// It reports each match, call and undo to the machine.
    pub(crate) observed: bool,
    /// It takes every node with two edges for a hub, so that small tests reach the indexes.
    pub(crate) eager: bool,
    /// Cranelift's verifier checks it.
    pub(crate) verified: bool,
}

/// A function that is ready for Cranelift.
pub(crate) struct Emitted {
    pub(crate) function: ir::Function,
    pub(crate) needs: Needs,
}

/// What a function expects to find in its frame.
#[derive(Default)]
pub(crate) struct Needs {
    /// The lists that each graph must intern for it.
    pub(crate) constants: Vec<Vec<Atom>>,
    /// The most labels that it hands to a service at once.
    pub(crate) labels: usize,
    /// The most handles that it hands to a service at once.
    pub(crate) handles: usize,
    /// How many windows on indexes it uses.
    pub(crate) windows: usize,
    /// The variables whose values it hands over with a match, in order.
    pub(crate) variables: Vec<VariableId>,
    /// The errors that it can raise, by number.
    pub(crate) faults: Vec<Fault>,
}

/// An arithmetic error, and where it would be.
#[derive(Clone, Copy)]
pub(crate) struct Fault {
    pub(crate) cause: &'static str,
    /// Counted from the start of the rule, which an edit elsewhere may move.
    pub(crate) span: Span,
}
