//! Turns plans into Cranelift's IR: a function for each rule, for each index, and for a hot loop.
//!
//! Every function is `fn(frame, argument) -> status`. That of a rule or an index holds no address
//! of a graph: all of that is in its [frame](crate::abi::Header), so the same code serves any
//! number of graphs, threads and versions of a program. That of a loop serves one run.
//!
//! [`code`], [`store`] and [`label`] hide the instruction builder behind what the steps mean.
//! [`emitter`] holds what is known of a match. The other files each translate one part of the plan,
//! starting from [`mod@rule`], [`mod@filer`] or [`mod@region`].

mod call_site;
mod code;
mod concat;
mod condition;
mod edge_table;
mod emitter;
mod equality;
mod exact;
mod expression;
mod feed;
mod filer;
mod label;
mod lookup;
mod loops;
mod pattern;
mod pending;
mod region;
mod report;
mod rewrite;
mod root_check;
mod rule;
mod search;
mod shape;
mod store;
mod sweep;
mod task;
mod trampoline;

use cranelift_codegen::ir;

pub(crate) use self::call_site::{Subscription, Subscriptions};
pub(crate) use self::filer::filer;
pub(crate) use self::region::{Inlined, Surroundings, region};
pub(crate) use self::rule::rule;
pub(crate) use self::trampoline::trampoline;
use crate::abi::Needs;

/// A function that is ready for Cranelift.
pub(crate) struct Emitted {
    pub(crate) function: ir::Function,
    pub(crate) needs: Needs,
}
