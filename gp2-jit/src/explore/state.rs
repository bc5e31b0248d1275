//! What a state consists of.

use cranelift_entity::entity_impl;
use gp2_plan::OpId;

/// A state. They are numbered as they are found, so one that takes more steps never comes earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct StateId(u32);
entity_impl!(StateId);

/// A graph, up to isomorphism.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct GraphId(u32);
entity_impl!(GraphId);

impl GraphId {
    /// Stands for a graph that nothing will look at again.
    pub(super) const FORGOTTEN: Self = Self(u32::MAX);
}

/// A stack of open calls and checkpoints.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct StackId(u32);
entity_impl!(StackId);

/// All that the rest of a run depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub(super) op: OpId,
    pub(super) stack: StackId,
    pub(super) graph: GraphId,
}
