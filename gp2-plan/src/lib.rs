//! Lowers a checked GP 2 program to the matching IR: plain, printable data that knows neither
//! Cranelift nor the layout of a graph.
//!
//! A rule becomes a [`Search`] and a [`Rewrite`]; a procedure becomes [`Control`]. Nothing about
//! a rule depends on the rest of the program, so an edit leaves the plans of other rules alone.
//!
//! This crate is a part of `gp2-jit` and has no stable interface of its own.

#![forbid(unsafe_code)]

mod control;
mod effects;
mod explain;
mod ir;
mod print;
mod rewrite;
mod search;
mod statistics;

pub use control::{Callee, Control, Guard, ProcedurePlan, Site, plan_procedures};
pub use explain::{explain_procedure, explain_rule};
pub use ir::*;
pub use print::{print_procedure, print_rule};
pub use rewrite::{Ends, NewEdge, NewMark, Rewrite, Terminal, Update};
pub use statistics::Statistics;

use gp2_syntax::{Rule, VariableId};

/// How a rule looks for its matches.
#[derive(Clone, Copy, Debug)]
pub enum Strategy<'a> {
    /// From nothing on every call, by a plan that suits a typical host.
    Plain,
    /// From what has changed, with indexes, by plans that suit a host like this one.
    Incremental(&'a Statistics),
}

/// All that a rule does.
#[derive(Clone, Debug)]
pub struct RulePlan {
    /// Finds a match.
    pub search: Search,
    /// Where a match holds the value of each variable that the left side uses.
    pub bindings: Vec<(VariableId, Place)>,
    /// Changes the graph at a match.
    pub rewrite: Rewrite,
}

/// Plans one rule.
pub fn plan_rule(rule: &Rule, root_reflecting: bool, strategy: Strategy<'_>) -> RulePlan {
    let left = search::LeftSide::new(rule, root_reflecting);
    RulePlan {
        search: match strategy {
            Strategy::Plain => search::plain(&left),
            Strategy::Incremental(statistics) => search::incremental(&left, statistics),
        },
        bindings: left.bindings(),
        rewrite: Rewrite::of(rule),
    }
}
