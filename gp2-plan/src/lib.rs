//! Lowers a checked GP 2 program to the matching IR: plain, printable data that knows neither
//! Cranelift nor the layout of a graph.
//!
//! A rule is first brought to its normal form, a [`NormalRule`], of which a [`Search`] is planned.
//! The procedures together become a [`Flow`], of which a hot loop is cut out as a [`Region`]. A rule's
//! plain search depends only on the rule and its [`Mirror`], so an edit seldom touches those of
//! other rules.
//!
//! This crate is a part of `gp2-jit` and has no stable interface of its own.

#![forbid(unsafe_code)]

mod cost;
mod counter;
mod explain;
mod flow;
mod ir;
mod normal;
mod page;
mod print;
mod search;
mod statistics;

pub use cost::{describe_cost, describe_draw_cost};
pub use counter::{Supply, describe_work};
pub use explain::{explain_draw, explain_procedure, explain_rule};
pub use flow::*;
pub use gp2_syntax::Item;
pub use ir::*;
pub use normal::{
    Count, Edge, Ends, Marks, NewEdge, NewMark, Node, NormalRule, Offset, Part, Pattern, Rewrite,
    Role, State, Terminal, Update, Way, Written,
};
pub use print::{print_normal_form, print_procedure, print_rule};
pub use search::{
    Factoring, Feed, INDIRECTION, RootCheck, RulePlan, Strategy, Touched, Writer, Writers,
};
pub use statistics::{EdgeCounts, HUB_DEGREE, NodeCounts, Statistics};
