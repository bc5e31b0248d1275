//! Lowers a checked GP 2 program to the matching IR: plain, printable data that knows neither
//! Cranelift nor the layout of a graph.
//!
//! A rule becomes a [`Search`] and a [`Rewrite`]; a procedure becomes [`Control`], and the
//! procedures together a [`Flow`], of which a hot loop is cut out as a [`Region`]. Nothing about a
//! rule depends on the rest of the program, so an edit leaves the plans of other rules alone.
//!
//! This crate is a part of `gp2-jit` and has no stable interface of its own.

#![forbid(unsafe_code)]

mod control;
mod cost;
mod effects;
mod explain;
mod flow;
mod ir;
mod page;
mod print;
mod region;
mod rewrite;
mod search;
mod statistics;

pub use control::{Control, Draw, Guard, ProcedurePlan, plan_procedures};
pub use cost::{describe_cost, describe_draw_cost};
pub use explain::{explain_draw, explain_procedure, explain_rule};
pub use flow::{DrawId, Ending, Flow, Op, OpId};
pub use ir::*;
pub use print::{print_procedure, print_rule};
pub use region::{Position, Region, RegionOp};
pub use rewrite::{Ends, NewEdge, NewMark, Rewrite, Terminal, Update};
pub use search::{Factoring, Feed, RootCheck, Touched, Writer, matches_by_chance};
pub use statistics::{HUB_DEGREE, Statistics};

use gp2_syntax::{LeftEdge, Rule, VariableId};

/// How a rule looks for its matches.
#[derive(Clone, Copy, Debug)]
pub enum Strategy<'a> {
    /// From nothing for every match, by a plan that suits a typical host.
    Afresh,
    /// The same, except that under `!` it goes on from the last match.
    Plain,
    /// The same, but from each edge of the host as this one, in the order of memory.
    EdgeScan(LeftEdge),
    /// From the few candidates of some item where there is one, with indexes for the rest, by
    /// plans that suit a host like this one.
    Indexed(&'a Statistics),
    /// The same, but always from what has changed.
    Incremental(&'a Statistics),
    /// As a task calls for, by a plan that suits a typical host.
    Task(Task),
}

impl<'a> Strategy<'a> {
    fn statistics(self) -> Option<&'a Statistics> {
        match self {
            Self::Afresh | Self::Plain | Self::EdgeScan(_) | Self::Task(_) => None,
            Self::Indexed(statistics) | Self::Incremental(statistics) => Some(statistics),
        }
    }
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
    /// Whether taking its matches in a bad order can multiply its applications.
    pub depends_on_order: bool,
}

/// Plans one rule.
pub fn plan_rule(rule: &Rule, root_reflecting: bool, strategy: Strategy<'_>) -> RulePlan {
    let left = search::LeftSide::new(rule, root_reflecting);
    let rewrite = match strategy {
        Strategy::Task(task) if !task.rewrites() => Rewrite::default(),
        _ => Rewrite::of(rule),
    };
    RulePlan {
        search: search::plan(&left, &rewrite, strategy),
        bindings: left.bindings(),
        depends_on_order: search::depends_on_order(&left, &rewrite),
        rewrite,
    }
}
