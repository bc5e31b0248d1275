//! Follows a program's commands for as long as they leave no choice.
//!
//! A state is therefore at a call of rules, at an `or`, or at the end. Commands can also go on for
//! ever without any of those, so after a while a loop or a call of a procedure makes a state too.

use cranelift_entity::PrimaryMap;
use gp2_plan::{Ending, Flow, Op, OpId};
use gp2_syntax::ProcedureId;
use hashbrown::HashMap;

use super::prospects::Prospects;
use super::state::{GraphId, StackId, State};

/// How many operations make that while.
const LONGEST_STRETCH: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Frame {
    Bottom,
    Call(OpId),
    Checkpoint(GraphId),
}

#[derive(Clone, Copy)]
struct Stack {
    top: Frame,
    rest: StackId,
    /// Whether the innermost checkpoint holds a graph that is not forgotten.
    remembers: bool,
}

/// The stacks that have been met, each stored once.
#[derive(Clone)]
pub(super) struct Control {
    stacks: PrimaryMap<StackId, Stack>,
    ids: HashMap<(Frame, StackId), StackId>,
    prospects: Prospects,
    /// The operations that the last advance went through.
    pub(super) passed: Vec<Op>,
}

impl Control {
    pub(super) fn new() -> Self {
        let bottom = Stack {
            top: Frame::Bottom,
            rest: StackId::from_u32(0),
            remembers: false,
        };
        Self {
            stacks: PrimaryMap::from_iter([bottom]),
            ids: HashMap::new(),
            prospects: Prospects::default(),
            passed: Vec::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.stacks.len() * size_of::<Stack>() + self.ids.allocation_size()
    }

    /// Where a run starts.
    pub(super) fn start(flow: &Flow, main: ProcedureId) -> (OpId, StackId) {
        (flow.procedures[main].entry, StackId::from_u32(0))
    }

    /// The operations that can follow a state at which no rule is called.
    pub(super) fn silent_moves(flow: &Flow, op: OpId) -> impl Iterator<Item = OpId> {
        let moves = match flow.ops[op] {
            Op::Toss(sides) => sides.map(Some),
            Op::Loop { .. } | Op::Call { .. } => [Some(op), None],
            _ => [None, None],
        };
        moves.into_iter().flatten()
    }

    /// Goes on to the next state. The present graph is asked for only if that state holds it.
    pub(super) fn advance(
        &mut self,
        flow: &Flow,
        (mut op, mut stack): (OpId, StackId),
        mut present: impl FnMut() -> GraphId,
    ) -> State {
        let mut graph = None;
        self.passed.clear();
        loop {
            let Stack { top, rest, .. } = self.stacks[stack];
            let operation = flow.ops[op];
            op = match (operation, top) {
                (Op::Apply { .. } | Op::Draw { .. } | Op::Toss(..), _) => break,
                (Op::Loop { .. } | Op::Call { .. }, _) if self.passed.len() > LONGEST_STRETCH => {
                    break;
                }
                (Op::Return(ending), Frame::Call(call)) => {
                    stack = rest;
                    flow.after_call(call, ending)
                }
                (Op::Return(Ending::Success), _) => break,
                (Op::Return(_), _) => {
                    graph = Some(GraphId::FORGOTTEN);
                    break;
                }
                (Op::Call { procedure, .. }, _) => {
                    stack = self.push(Frame::Call(op), stack);
                    flow.procedures[procedure].entry
                }
                (Op::Begin(next), _) => {
                    let saved = *graph.get_or_insert_with(&mut present);
                    let outer = self.without_needless_graph(flow, op, stack);
                    stack = self.push(Frame::Checkpoint(saved), outer);
                    next
                }
                (Op::Commit(next), _) => {
                    stack = rest;
                    next
                }
                (Op::Undo(_, next), Frame::Checkpoint(saved)) => {
                    (stack, graph) = (rest, Some(saved));
                    next
                }
                (Op::Undo(..), _) => unreachable!("a procedure closes only its own checkpoints"),
                (Op::Loop { body: next, .. } | Op::Fail(_, next) | Op::Break(_, next), _) => next,
            };
            self.passed.push(operation);
        }
        State {
            op,
            stack: self.without_needless_graph(flow, op, stack),
            graph: graph.unwrap_or_else(present),
        }
    }

    fn push(&mut self, top: Frame, rest: StackId) -> StackId {
        *self.ids.entry((top, rest)).or_insert_with(|| {
            let remembers = match top {
                Frame::Checkpoint(saved) => saved != GraphId::FORGOTTEN,
                _ => self.stacks[rest].remembers,
            };
            self.stacks.push(Stack {
                top,
                rest,
                remembers,
            })
        })
    }

    /// Forgets the graph of the innermost checkpoint, if no way on from `op` undoes that.
    fn without_needless_graph(&mut self, flow: &Flow, op: OpId, stack: StackId) -> StackId {
        if !self.stacks[stack].remembers {
            return stack;
        }
        let (mut prospect, mut outer) = (self.prospects.at(flow, op), stack);
        while !prospect.undoes {
            let Frame::Call(call) = self.stacks[outer].top else {
                return self.forget(stack);
            };
            prospect = self.prospects.beyond(flow, call, prospect);
            outer = self.stacks[outer].rest;
        }
        stack
    }

    fn forget(&mut self, stack: StackId) -> StackId {
        let Stack { top, rest, .. } = self.stacks[stack];
        match top {
            Frame::Call(_) => {
                let rest = self.forget(rest);
                self.push(top, rest)
            }
            _ => self.push(Frame::Checkpoint(GraphId::FORGOTTEN), rest),
        }
    }
}
