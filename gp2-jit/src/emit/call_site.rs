//! What surrounds the call of a rule, as far as its code depends on that.

use cranelift_codegen::ir::Block;
use gp2_plan::{EdgeWake, List, NormalRule, OpId};

use super::code::Switch;

/// Where a call stands.
#[derive(Clone, Copy)]
pub(super) struct CallSite<'a> {
    /// The operation of the flow, if the code serves only one.
    pub(super) op: Option<OpId>,
    pub(super) success: Block,
    pub(super) failure: Block,
    /// Whether the rule is applied as long as it matches, and so ends in failure.
    pub(super) repeats: Switch,
    /// In a loop that is compiled whole, who follows changes, and whether a checkpoint is open.
    pub(super) inlining: Option<(&'a Subscriptions<'a>, bool)>,
}

/// All that follows the changes to the graph.
#[derive(Default)]
pub(crate) struct Subscriptions<'a> {
    pub(crate) lists: Vec<Subscription<'a>>,
    pub(crate) edge_wakes: Vec<&'a EdgeWake>,
    pub(crate) has_tables: bool,
    pub(crate) has_joined_pairs: bool,
}

/// A pending list of some rule.
pub(crate) struct Subscription<'a> {
    pub(crate) reader: &'a NormalRule,
    pub(crate) list: &'a List,
    /// How far it lies from the function's frame.
    pub(crate) offset: i64,
}
