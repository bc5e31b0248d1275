//! A hot loop with its procedures written out in place, which is compiled as one function.
//!
//! ```text
//! Main = (r; P)!  P = try s else t             tick, r, s, and back to the tick
//! ```
//!
//! Here `t` has not been called yet, so where `s` fails the region has an exit.
//!
//! What the run has never reached is left out: the compiled loop hands the run back to the
//! interpreter there, as it does where the loop ends.

use std::collections::HashMap;
use std::ops::Range;

use cranelift_entity::PrimaryMap;
use gp2_syntax::RuleId;

use crate::{Ending, Flow, Op, OpId};

/// A place in a [`Flow`], as seen from the procedure in which a region starts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    /// The calls that lead from that procedure to `op`, outermost first.
    pub calls: Vec<OpId>,
    /// What is to be done next.
    pub op: OpId,
}

/// One operation of a region.
#[derive(Clone, Debug)]
pub struct RegionOp {
    /// Its successors are operations of the region, and a return hands the run back. A rule that
    /// follows itself is applied as long as it matches.
    pub op: Op,
    /// Where the interpreter would be.
    pub position: Position,
    /// The `fail`s and `break`s of the flow on the way to each successor, which a trace shows.
    pub passed: Vec<Vec<OpId>>,
    /// How many checkpoints the region has open here.
    depth: usize,
    /// How many of those, from the outermost on, are sure to be committed.
    safe: usize,
}

/// Some operations of a flow, with each call replaced by what it calls. It starts at the first.
#[derive(Clone, Debug, Default)]
pub struct Region {
    /// The operations.
    pub ops: PrimaryMap<OpId, RegionOp>,
}

struct Builder<'a> {
    flow: &'a Flow,
    span: Range<OpId>,
    region: Region,
    known: HashMap<Position, OpId>,
    /// How many more operations of the flow it may go through.
    room: usize,
}

impl Region {
    /// The region of a loop, or of one other operation, unless it has a draw or would take more than
    /// `room` steps to write out.
    ///
    /// `after_success` says what follows when the rule of an [`Op::Apply`] has been applied, or
    /// gives `None` to leave that operation out.
    pub fn of(
        flow: &Flow,
        start: OpId,
        room: usize,
        mut after_success: impl FnMut(OpId) -> Option<OpId>,
    ) -> Option<Self> {
        let mut builder = Builder {
            flow,
            span: flow.span_of(start),
            region: Self::default(),
            known: HashMap::new(),
            room,
        };
        builder.reach(Vec::new(), start, 0)?;
        for id in (0..).map(OpId::from_u32) {
            let Some(RegionOp {
                position, depth, ..
            }) = builder.region.ops.get(id).cloned()
            else {
                break;
            };
            let mut op = flow.ops[position.op];
            match &mut op {
                _ if !builder.is_inside(&position.calls, position.op) => continue,
                Op::Apply { next, .. } => match after_success(position.op) {
                    Some(success) => next[0] = success,
                    None => continue,
                },
                Op::Draw { .. } => return None,
                _ => {}
            }
            let depth = op.depth_after(depth);
            for next in op.successors() {
                let passed;
                (*next, passed) = builder.reach(position.calls.clone(), *next, depth)?;
                builder.region.ops[id].passed.push(passed);
            }
            builder.region.ops[id].op = op;
        }
        while builder.region.spread_undoing() {}
        Some(builder.region)
    }

    /// The rule of each operation that applies one.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.ops.values().filter_map(|it| match it.op {
            Op::Apply { rule, .. } => Some(rule),
            _ => None,
        })
    }

    /// Whether a checkpoint that the region has opened may be undone from an operation on. In
    /// `(r; s)!` that is so after `r`, but not after `s`.
    pub fn may_undo_at(&self, op: OpId) -> bool {
        self.ops[op].safe < self.ops[op].depth
    }

    /// Lowers the safe depth of each operation to that of what follows it. Returns whether any fell.
    fn spread_undoing(&mut self) -> bool {
        let mut has_changed = false;
        for id in self.ops.keys().rev() {
            let RegionOp { mut op, safe, .. } = self.ops[id];
            let is_kept = matches!(op, Op::Commit(next) if !self.may_undo_at(next));
            let after = op.successors().iter().map(|&it| self.ops[it].safe).min();
            if let Some(lower) = Some(after.unwrap_or(0)).filter(|&it| it < safe && !is_kept) {
                (self.ops[id].safe, has_changed) = (lower, true);
            }
        }
        has_changed
    }
}

impl Builder<'_> {
    fn is_inside(&self, calls: &[OpId], op: OpId) -> bool {
        !calls.is_empty() || self.span.contains(&op)
    }

    /// The operation for the first thing that is done from a position on, and what is passed before.
    fn reach(
        &mut self,
        mut calls: Vec<OpId>,
        mut op: OpId,
        depth: usize,
    ) -> Option<(OpId, Vec<OpId>)> {
        let (flow, mut passed) = (self.flow, Vec::new());
        while self.is_inside(&calls, op) {
            self.room = self.room.checked_sub(1)?;
            op = match flow.ops[op] {
                Op::Call { procedure, .. } => {
                    calls.push(op);
                    flow.procedures[procedure].entry
                }
                Op::Return(ending) => flow.after_call(calls.pop()?, ending),
                // Any other loop may go round without applying a rule, and must look out for interruptions.
                Op::Loop { body, .. }
                    if flow
                        .call_at(body)
                        .is_some_and(|it| it.is_repeated && it.success == op) =>
                {
                    body
                }
                Op::Fail(_, next) | Op::Break(_, next) => {
                    passed.push(op);
                    next
                }
                _ => break,
            };
        }
        let exit = |position: &Position| {
            self.region.ops.push(RegionOp {
                op: Op::Return(Ending::Success),
                position: position.clone(),
                passed: Vec::new(),
                depth,
                safe: depth,
            })
        };
        let id = self
            .known
            .entry(Position { calls, op })
            .or_insert_with_key(exit);
        Some((*id, passed))
    }
}
