//! Lowers a checked GP 2 program to the matching IR: plain, printable data that knows neither
//! Cranelift nor the layout of a graph.
//!
//! A rule is first brought to its normal form, a [`NormalRule`], of which a [`Search`] is planned. A
//! procedure becomes [`Control`], and the procedures together a [`Flow`], of which a hot loop is cut
//! out as a [`Region`]. A rule's plain search depends only on the rule and its [`Mirror`], so
//! an edit seldom touches those of other rules.
//!
//! This crate is a part of `gp2-jit` and has no stable interface of its own.

#![forbid(unsafe_code)]

mod control;
mod cost;
mod counter;
mod effects;
mod explain;
mod flow;
mod ir;
mod normal;
mod page;
mod print;
mod region;
mod search;
mod statistics;

use std::sync::Arc;

pub use control::{Control, Draw, Guard, ProcedurePlan, Wording, plan_procedures};
pub use cost::{describe_cost, describe_draw_cost};
pub use counter::{Supply, describe_work};
pub use explain::{explain_draw, explain_procedure, explain_rule};
pub use flow::{DrawId, Ending, Flow, Op, OpId};
pub use gp2_syntax::Item;
use gp2_syntax::VariableId;
pub use ir::*;
pub use normal::{
    Count, Edge, Ends, Marks, NewEdge, NewMark, Node, NormalRule, Offset, Part, Pattern, Rewrite,
    Role, State, Terminal, Update, Way, Written,
};
pub use print::{print_normal_form, print_procedure, print_rule};
pub use region::{Position, Region, RegionOp};
pub use search::{Factoring, Feed, INDIRECTION, RootCheck, Touched, Writer, Writers};
pub use statistics::{EdgeCounts, HUB_DEGREE, NodeCounts, Statistics};

/// How a rule looks for its matches.
#[derive(Clone, Copy)]
pub enum Strategy<'a> {
    /// From nothing for every match, by a route that suits a typical host.
    Afresh,
    /// The same, except that under `!` it goes on from the last match.
    Plain,
    /// The same, but from each edge in the order of memory, if that suits this host better.
    EdgeScan(&'a Statistics),
    /// From the few candidates of some item where there is one, with indexes for the rest.
    Indexed(&'a Statistics, &'a Writers<'a>),
    /// The same, but always from what has changed.
    Incremental(&'a Statistics, &'a Writers<'a>),
    /// As a task calls for, by a route that suits a typical host.
    Task(Task),
}

/// All that a rule does.
#[derive(Clone, Debug)]
pub struct RulePlan {
    /// What it matches, and what it changes there.
    pub rule: Arc<NormalRule>,
    /// Finds a match.
    pub search: Search,
    /// Where a match holds the value of each variable.
    pub bindings: Vec<(VariableId, Place)>,
    /// Whether taking its matches in a bad order can multiply its applications.
    pub depends_on_order: bool,
    choices: search::Choices,
}

impl RulePlan {
    /// Plans one rule.
    pub fn new(rule: Arc<NormalRule>, mirror: Option<&Mirror>, strategy: Strategy<'_>) -> Self {
        let (search, choices) = search::plan(&rule, mirror, strategy);
        Self {
            bindings: search::bindings(&rule),
            depends_on_order: search::depends_on_order(&rule),
            rule,
            search,
            choices,
        }
    }

    /// Whether another plan of the same kind is expected to do far better on a host.
    pub fn is_outdone_by(&self, other: &Self, statistics: &Statistics) -> bool {
        let cost = |plan: &Self| plan.choices.cost(&self.rule, statistics);
        self.choices.misses_hubs(statistics) || 2.0 * cost(other) < cost(self)
    }
}
