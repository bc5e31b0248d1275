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

use crate::{Flow, Op, OpId};

/// No region is made that would take more steps than this to write out.
const MOST_STEPS: usize = 4000;

/// A place in a [`Flow`], as seen from the procedure in which a region starts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    /// The calls that lead from that procedure to `op`, outermost first.
    pub calls: Vec<OpId>,
    /// What is to be done next.
    pub op: OpId,
}

/// One operation of a region. The fields name operations of the same region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "they are those of a flow")]
pub enum RegionOp {
    /// `success` is the operation itself if the rule is applied as long as it matches. It
    /// `is_guarded` if a checkpoint that the region has opened may be undone after it succeeds.
    Apply {
        rule: RuleId,
        is_guarded: bool,
        success: OpId,
        failure: OpId,
    },
    /// Looks out for interruptions, in a loop that may go round without applying a rule.
    Tick {
        next: OpId,
    },
    Begin {
        next: OpId,
    },
    Commit {
        next: OpId,
    },
    Undo {
        next: OpId,
    },
    Toss {
        sides: [OpId; 2],
    },
    /// Hands the run back.
    Exit,
}

/// Some operations of a flow, with each call replaced by what it calls. It starts at the first.
#[derive(Clone, Debug, Default)]
pub struct Region {
    /// The operations.
    pub ops: PrimaryMap<OpId, RegionOp>,
    /// Where the interpreter would be at each.
    pub positions: PrimaryMap<OpId, Position>,
    /// For each, the `fail`s and `break`s of the flow that lie on the way to the first operation that
    /// it names, and to the second. Only a trace has a use for them.
    pub passed: PrimaryMap<OpId, Vec<Vec<OpId>>>,
}

struct Builder<'a, F> {
    flow: &'a Flow,
    span: Range<OpId>,
    after_success: F,
    region: Region,
    known: HashMap<Position, OpId>,
    /// How many checkpoints are open at each operation.
    depths: PrimaryMap<OpId, usize>,
    /// The operations that are still exits.
    waiting: Vec<OpId>,
    steps: usize,
}

impl Region {
    /// The region of a loop, or of one other operation, unless it is too large or has a draw.
    ///
    /// `after_success` says what follows when the rule of an [`Op::Apply`] has been applied, or
    /// gives `None` to leave that operation out.
    pub fn of(
        flow: &Flow,
        start: OpId,
        after_success: impl FnMut(OpId) -> Option<OpId>,
    ) -> Option<Self> {
        let mut builder = Builder {
            flow,
            span: flow.span_of(start),
            after_success,
            region: Self::default(),
            known: HashMap::new(),
            depths: PrimaryMap::new(),
            waiting: Vec::new(),
            steps: 0,
        };
        builder.reach(
            Position {
                calls: Vec::new(),
                op: start,
            },
            0,
            &mut Vec::new(),
        )?;
        while let Some(id) = builder.waiting.pop() {
            builder.region.ops[id] = builder.translate(id)?;
        }
        builder.find_guarded();
        Some(builder.region)
    }

    /// The rule of each operation that applies one.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.ops.values().filter_map(|op| match *op {
            RegionOp::Apply { rule, .. } => Some(rule),
            _ => None,
        })
    }
}

impl<F: FnMut(OpId) -> Option<OpId>> Builder<'_, F> {
    fn is_inside(&self, position: &Position) -> bool {
        !position.calls.is_empty() || self.span.contains(&position.op)
    }

    /// The operation for the first thing that is done from a position on.
    fn reach(
        &mut self,
        mut position: Position,
        depth: usize,
        passed: &mut Vec<OpId>,
    ) -> Option<OpId> {
        while self.is_inside(&position) {
            self.steps = Some(self.steps + 1).filter(|&steps| steps <= MOST_STEPS)?;
            position.op = match self.flow.ops[position.op] {
                Op::Call { procedure, .. } => {
                    position.calls.push(position.op);
                    self.flow.entries[procedure]
                }
                Op::Return(ending) => self.flow.after_call(position.calls.pop()?, ending),
                Op::Loop {
                    body: next,
                    is_rule_set: true,
                    ..
                } => next,
                Op::Fail { next, .. } | Op::Break { next, .. } => {
                    passed.push(position.op);
                    next
                }
                _ => break,
            };
        }
        if let Some(&id) = self.known.get(&position) {
            return Some(id);
        }
        let id = self.region.ops.push(RegionOp::Exit);
        self.waiting.extend(self.is_inside(&position).then_some(id));
        self.depths.push(depth);
        self.region.passed.push(Vec::new());
        self.region.positions.push(position.clone());
        self.known.insert(position, id);
        Some(id)
    }

    fn translate(&mut self, id: OpId) -> Option<RegionOp> {
        let Position { calls, op } = self.region.positions[id].clone();
        let success =
            matches!(self.flow.ops[op], Op::Apply { .. }).then(|| (self.after_success)(op));
        let (flow, depth) = (self.flow, self.depths[id]);
        let mut reach = |op, depth| {
            let (calls, mut passed) = (calls.clone(), Vec::new());
            let next = self.reach(Position { calls, op }, depth, &mut passed);
            self.region.passed[id].push(passed);
            next
        };
        Some(match (flow.ops[op], success.flatten()) {
            (Op::Apply { rule, failure, .. }, Some(success)) => RegionOp::Apply {
                rule,
                is_guarded: false,
                success: reach(success, depth)?,
                failure: reach(failure, depth)?,
            },
            (Op::Loop { body, .. }, _) => RegionOp::Tick {
                next: reach(body, depth)?,
            },
            (Op::Begin { next }, _) => RegionOp::Begin {
                next: reach(next, depth + 1)?,
            },
            (Op::Commit { next }, _) => RegionOp::Commit {
                next: reach(next, depth - 1)?,
            },
            (Op::Undo { next, .. }, _) => RegionOp::Undo {
                next: reach(next, depth - 1)?,
            },
            (
                Op::Toss {
                    sides: [first, second],
                },
                _,
            ) => RegionOp::Toss {
                sides: [reach(first, depth)?, reach(second, depth)?],
            },
            (Op::Draw { .. }, _) => return None,
            _ => RegionOp::Exit,
        })
    }

    /// Finds the rules whose changes may be undone. In `(r; s)!` those of `s` never are.
    fn find_guarded(&mut self) {
        // How many of the open checkpoints, from the outermost on, are sure to be committed.
        let mut safe = self.depths.clone();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (id, &op) in self.region.ops.iter().rev() {
                let after = match op {
                    RegionOp::Apply {
                        success, failure, ..
                    } => safe[success].min(safe[failure]),
                    RegionOp::Toss { sides } => safe[sides[0]].min(safe[sides[1]]),
                    RegionOp::Commit { next } if safe[next] == self.depths[next] => safe[id],
                    RegionOp::Tick { next }
                    | RegionOp::Begin { next }
                    | RegionOp::Commit { next }
                    | RegionOp::Undo { next } => safe[next],
                    RegionOp::Exit => 0,
                };
                has_changed |= after < safe[id];
                safe[id] = safe[id].min(after);
            }
        }
        for op in self.region.ops.values_mut() {
            if let RegionOp::Apply {
                is_guarded,
                success,
                ..
            } = op
            {
                *is_guarded = safe[*success] < self.depths[*success];
            }
        }
    }
}
