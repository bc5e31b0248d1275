//! A program's commands as one graph of operations, each of which names those that can follow it.
//!
//! ```text
//! Main = (r; s)!         loop:   go on at begin
//!                        begin:  open a checkpoint
//!                        r:      apply r, or else go to undo
//!                        s:      apply s, or else go to undo
//!                        commit: close it, and go to loop
//!                        undo:   take it back, and return
//! ```
//!
//! Between two operations, all that a run must remember is where it is and which calls it is in.
//! So a run can pass from an interpreter to a compiled loop, and back, at any of them.
//!
//! A checkpoint is opened only by a loop or a condition, and neither failure nor `break` can leave
//! those, so none needs closing on the way out.

mod effects;
mod lower;
mod region;

use std::cell::LazyCell;
use std::collections::HashSet;
use std::ops::Range;

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, entity_impl};
use gp2_syntax::{Command, ProcedureId, RuleId, Span, Weighting};

use self::effects::Effects;
pub use self::lower::Wording;
pub use self::region::{Position, Region, RegionOp};
use crate::{NormalRule, Writer};

/// A set with this many rules is large. What would look at each of them in turn looks at no more.
pub const LARGE_SET: usize = 16;

/// An operation of a [`Flow`] or of a [`Region`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OpId(u32);
entity_impl!(OpId, "op");

impl OpId {
    /// The operation that lies this much further on.
    pub fn plus(self, count: usize) -> Self {
        Self::new(self.index() + count)
    }
}

/// A [`RuleCall`] of a [`Flow`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct CallId(u32);
entity_impl!(CallId, "call");

/// How a command ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names are those of the language")]
pub enum Ending {
    Success,
    Failure,
    Break,
}

impl Ending {
    /// In the order in which an operation names what follows them.
    pub const ALL: [Self; 3] = [Self::Success, Self::Failure, Self::Break];
}

/// One operation, with those that can follow it. A span is the command that a trace points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "`next` follows a success, and a failure")]
pub enum Op {
    /// Applies one rule of a call if it has a match.
    Apply {
        rule: RuleId,
        call: CallId,
        next: [OpId; 2],
    },
    /// Applies one of the rules of a draw, if any has a match.
    Draw { call: CallId, next: [OpId; 2] },
    /// Runs a procedure, and goes on by its [`Ending`].
    Call {
        procedure: ProcedureId,
        endings: [OpId; 3],
    },
    /// Ends a procedure, or a region.
    Return(Ending),
    /// Starts each iteration of a loop, whose operations are those from here up to `end`.
    Loop { body: OpId, end: OpId },
    /// Opens a checkpoint.
    Begin(OpId),
    /// Closes a checkpoint, and keeps its changes.
    Commit(OpId),
    /// Closes a checkpoint, and takes back its changes.
    Undo(Span, OpId),
    /// Goes on in one of two ways, at random.
    Toss([OpId; 2]),
    /// The command `fail`.
    Fail(Span, OpId),
    /// The command `break`.
    Break(Span, OpId),
}

impl Op {
    /// The operations of the same procedure that can follow it.
    pub fn successors(&mut self) -> &mut [OpId] {
        match self {
            Self::Apply { next, .. } | Self::Draw { next, .. } | Self::Toss(next) => next,
            Self::Call { endings, .. } => endings,
            Self::Return(_) => &mut [],
            Self::Loop { body: next, .. }
            | Self::Begin(next)
            | Self::Commit(next)
            | Self::Undo(_, next)
            | Self::Fail(_, next)
            | Self::Break(_, next) => std::slice::from_mut(next),
        }
    }

    /// How many checkpoints are open after it, if `depth` are before.
    pub fn depth_after(self, depth: usize) -> usize {
        match self {
            Self::Begin(_) => depth + 1,
            Self::Commit(_) | Self::Undo(..) => depth - 1,
            _ => depth,
        }
    }
}

/// One call of a rule, a set or a draw.
#[derive(Clone, Debug)]
pub struct RuleCall {
    /// The rules, with the place of each name.
    pub rules: Vec<(RuleId, Span)>,
    /// Present if it is a draw.
    pub weighting: Option<Weighting>,
    /// Its operation. A set has one for each rule, in a row.
    pub first: OpId,
    /// What follows if a rule is applied.
    pub success: OpId,
    /// What follows if none has a match.
    pub failure: OpId,
    /// Whether it is all that a loop does, as in `{r, s}!`.
    pub is_repeated: bool,
}

/// What has become of a procedure.
#[derive(Clone, Debug)]
pub struct Procedure {
    /// Where it starts.
    pub entry: OpId,
    pub(crate) body: Command,
    /// The first operation that belongs to it.
    first: OpId,
    effects: Effects,
}

/// The operations of all the procedures of a program.
#[derive(Clone, Debug, Default)]
pub struct Flow {
    /// Those of each procedure lie together, in the order of the procedures.
    pub ops: PrimaryMap<OpId, Op>,
    /// Every place where rules are called.
    pub calls: PrimaryMap<CallId, RuleCall>,
    /// Those that a procedure calls come before it.
    pub procedures: PrimaryMap<ProcedureId, Procedure>,
    /// The rules that some draw chooses from.
    pub drawn: HashSet<RuleId>,
    rules: PrimaryMap<RuleId, Effects>,
}

impl Flow {
    /// The procedure that an operation belongs to.
    pub fn procedure_of(&self, op: OpId) -> ProcedureId {
        let procedures = self.procedures.values().as_slice();
        ProcedureId::new(procedures.partition_point(|it| it.first <= op) - 1)
    }

    /// The most checkpoints that a procedure and its callees have open at once.
    pub fn depth_of(&self, procedure: ProcedureId) -> usize {
        self.procedures[procedure].effects.depth
    }

    /// What follows an [`Op::Call`] whose procedure has ended in this way.
    pub fn after_call(&self, call: OpId, ending: Ending) -> OpId {
        self.ops[call].clone().successors()[ending as usize]
    }

    /// The call of rules that an operation belongs to, if it does.
    pub fn call_at(&self, op: OpId) -> Option<&RuleCall> {
        match self.ops[op] {
            Op::Apply { call, .. } | Op::Draw { call, .. } => Some(&self.calls[call]),
            _ => None,
        }
    }

    /// The rule of an [`Op::Apply`], and the place of its name.
    pub fn member(&self, apply: OpId) -> (RuleId, Span) {
        let call = self.call_at(apply).expect("the operation calls a rule");
        call.rules[apply.index() - call.first.index()]
    }

    /// Whether a run can take changes back.
    pub fn may_undo(&self) -> bool {
        self.ops.values().any(|op| matches!(op, Op::Undo(..)))
    }

    /// What follows when the rule of `apply` has been applied. In `{r, s}!` those before it have
    /// just failed, and only one that it may enable needs another try.
    pub fn after_success<'a>(&self, rules: impl Fn(RuleId) -> &'a NormalRule, apply: OpId) -> OpId {
        let call = self.call_at(apply).expect("the operation calls a rule");
        if !call.is_repeated {
            return call.success;
        }
        let failed = &call.rules[..LARGE_SET.min(apply.index() - call.first.index())];
        let writer = LazyCell::new(|| Writer::new(rules(self.member(apply).0)));
        let spared = failed
            .iter()
            .take_while(|it| !writer.may_enable(rules(it.0)));
        call.first.plus(spared.count())
    }

    /// The operations of a loop, or else the one operation.
    pub fn span_of(&self, start: OpId) -> Range<OpId> {
        match self.ops[start] {
            Op::Loop { end, .. } => start..end,
            _ => start..start.plus(1),
        }
    }

    /// The innermost other loop around an operation that is inside these calls.
    pub fn loop_around(&self, op: OpId, calls: &[OpId]) -> Option<OpId> {
        let mut places = [op].into_iter().chain(calls.iter().copied().rev());
        places.find_map(|place| {
            let first = self.procedures[self.procedure_of(place)].first;
            let mut before = (first.index()..place.index()).rev().map(OpId::new);
            before.find(|&head| self.span_of(head).contains(&place))
        })
    }

    /// Which rules can still be called, from an operation inside these calls on.
    pub fn rules_reached(&self, start: OpId, calls: &[OpId]) -> HashSet<RuleId> {
        let returns = calls
            .iter()
            .flat_map(|&call| Ending::ALL.map(|it| self.after_call(call, it)));
        let mut waiting = Vec::from_iter(returns.chain([start]));
        let (mut seen, mut rules) = (EntitySet::new(), HashSet::new());
        while let Some(id) = waiting.pop() {
            if !seen.insert(id) {
                continue;
            }
            match self.ops[id] {
                Op::Apply { rule, .. } => rules.extend([rule]),
                Op::Draw { call, .. } => rules.extend(self.calls[call].rules.iter().map(|it| it.0)),
                Op::Call { procedure, .. } => waiting.push(self.procedures[procedure].entry),
                _ => {}
            }
            waiting.extend_from_slice(self.ops[id].clone().successors());
        }
        rules
    }
}
