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

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};
use gp2_syntax::{ProcedureId, RuleId, Span};

use crate::{Control, Draw, Guard, NormalRule, ProcedurePlan, Writer};

/// In a longer set of rules, no more than this many are examined for what can enable them.
const MOST_EXAMINED: usize = 16;

/// An operation of a [`Flow`] or of a [`Region`](crate::Region).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OpId(u32);
entity_impl!(OpId, "op");

/// A draw of a [`Flow`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct DrawId(u32);
entity_impl!(DrawId, "draw");

/// How a procedure ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names are those of the language")]
pub enum Ending {
    Success,
    Failure,
    Break,
}

/// One operation. A `span` is the command that a trace points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the other fields name what follows")]
pub enum Op {
    /// Applies a rule if it has a match.
    Apply {
        rule: RuleId,
        span: Span,
        success: OpId,
        failure: OpId,
    },
    /// Applies one of the rules of a draw, if any has a match.
    Draw {
        draw: DrawId,
        success: OpId,
        failure: OpId,
    },
    /// Runs a procedure, and goes on by its [`Ending`].
    Call {
        procedure: ProcedureId,
        endings: [OpId; 3],
    },
    /// Ends a procedure.
    Return(Ending),
    /// Starts each iteration of a loop, whose operations are those from here up to `end`.
    Loop {
        body: OpId,
        end: OpId,
        is_rule_set: bool,
    },
    /// Opens a checkpoint.
    Begin { next: OpId },
    /// Closes a checkpoint, and keeps its changes.
    Commit { next: OpId },
    /// Closes a checkpoint, and takes back its changes.
    Undo { span: Span, next: OpId },
    /// Goes on in one of two ways, at random.
    Toss { sides: [OpId; 2] },
    /// The command `fail`.
    Fail { span: Span, next: OpId },
    /// The command `break`.
    Break { span: Span, next: OpId },
}

/// The operations of all the procedures of a program.
#[derive(Clone, Debug, Default)]
pub struct Flow {
    /// Those of each procedure lie together, in the order of the procedures.
    pub ops: PrimaryMap<OpId, Op>,
    /// What each [`Op::Draw`] chooses from.
    pub draws: PrimaryMap<DrawId, Draw>,
    /// Where each procedure starts.
    pub entries: PrimaryMap<ProcedureId, OpId>,
    /// The first operation that belongs to each.
    firsts: Vec<OpId>,
    /// For an [`Op::Apply`], the one before it in its set.
    tried_before: HashMap<OpId, OpId>,
}

/// What follows a command, by how it ends.
#[derive(Clone, Copy)]
struct Next {
    success: OpId,
    failure: OpId,
    breaking: OpId,
}

impl Flow {
    /// Lowers these procedures.
    pub fn of(procedures: &PrimaryMap<ProcedureId, ProcedurePlan>) -> Self {
        let mut flow = Self::default();
        for plan in procedures.values() {
            let [success, failure, breaking] = [Ending::Success, Ending::Failure, Ending::Break]
                .map(|ending| flow.ops.push(Op::Return(ending)));
            flow.firsts.push(success);
            let entry = flow.lower(
                &plan.body,
                Next {
                    success,
                    failure,
                    breaking,
                },
            );
            flow.entries.push(entry);
        }
        flow
    }

    /// The procedure that an operation belongs to.
    pub fn procedure_of(&self, op: OpId) -> ProcedureId {
        ProcedureId::from_u32(self.firsts.partition_point(|&first| first <= op) as u32 - 1)
    }

    /// What follows an [`Op::Call`] whose procedure has ended in this way.
    pub fn after_call(&self, call: OpId, ending: Ending) -> OpId {
        match self.ops[call] {
            Op::Call { endings, .. } => endings[ending as usize],
            _ => unreachable!("only a call is returned to"),
        }
    }

    /// The rule of an [`Op::Apply`], after those that come before it in its set, or else all the
    /// rules of an [`Op::Draw`].
    pub fn set_up_to(&self, last: OpId) -> Vec<RuleId> {
        if let Op::Draw { draw, .. } = self.ops[last] {
            return self.draws[draw].rules.iter().map(|it| it.0).collect();
        }
        let members = std::iter::successors(Some(last), |op| self.tried_before.get(op).copied());
        let mut rules = Vec::from_iter(members.map(|op| self.member(op).0));
        rules.reverse();
        rules
    }

    /// All the rules of the set that an [`Op::Apply`] belongs to.
    pub fn set_of(&self, apply: OpId) -> Vec<RuleId> {
        self.set_up_to(self.last_of_set(apply))
    }

    /// The operation of the last rule of that set. Those of a set count down to it.
    pub fn last_of_set(&self, mut apply: OpId) -> OpId {
        while self.tried_before.get(&self.member(apply).1) == Some(&apply) {
            apply = self.member(apply).1;
        }
        apply
    }

    /// Whether an operation is that of a rule which is not the first of its set.
    pub fn continues_set(&self, op: OpId) -> bool {
        self.tried_before.contains_key(&op)
    }

    /// Whether a run can take changes back.
    pub fn may_undo(&self) -> bool {
        self.ops.values().any(|op| matches!(op, Op::Undo { .. }))
    }

    /// Whether some draw chooses from a rule.
    pub fn is_drawn(&self, rule: RuleId) -> bool {
        let mut members = self.draws.values().flat_map(|draw| &draw.rules);
        members.any(|member| member.0 == rule)
    }

    /// The rule of an [`Op::Apply`], and what follows if it has no match.
    pub fn member(&self, apply: OpId) -> (RuleId, OpId) {
        match self.ops[apply] {
            Op::Apply { rule, failure, .. } => (rule, failure),
            _ => unreachable!("a set holds only rules"),
        }
    }

    /// The first rule of the set, if an [`Op::Apply`] belongs to a loop `{r, s}!`.
    pub fn first_of_set(&self, apply: OpId) -> Option<OpId> {
        let Op::Apply { success, .. } = self.ops[apply] else {
            return None;
        };
        match self.ops[success] {
            Op::Loop {
                body,
                end,
                is_rule_set: true,
            } if (success..end).contains(&apply) => Some(body),
            _ => None,
        }
    }

    /// Where `{r, s}!` goes on when the rule of `apply` has been applied. The rules from `first`
    /// up to that one have just failed, and only those that it may enable need another try.
    pub fn first_to_retry(
        &self,
        rules: &dyn Fn(RuleId) -> Arc<NormalRule>,
        [first, apply]: [OpId; 2],
    ) -> OpId {
        let rule_of = |op| rules(self.member(op).0);
        let applied = rule_of(apply);
        let writer = Writer::new(&applied);
        let mut next = first;
        for _ in 0..MOST_EXAMINED {
            if next == apply || writer.may_enable(&rule_of(next)) {
                break;
            }
            next = self.member(next).1;
        }
        next
    }

    /// The operations of a loop, or else the one operation.
    pub fn span_of(&self, start: OpId) -> Range<OpId> {
        match self.ops[start] {
            Op::Loop { end, .. } => start..end,
            _ => start..OpId::from_u32(start.as_u32() + 1),
        }
    }

    /// The innermost other loop around an operation that is inside these calls.
    pub fn loop_around(&self, op: OpId, calls: &[OpId]) -> Option<OpId> {
        let mut places = [op].into_iter().chain(calls.iter().copied().rev());
        places.find_map(|place| {
            let first = self.firsts[self.procedure_of(place).as_u32() as usize];
            let mut before = (first.as_u32()..place.as_u32()).rev().map(OpId::from_u32);
            before.find(|&head| self.span_of(head).contains(&place))
        })
    }

    /// Which rules can still be called, from an operation inside these calls on.
    pub fn rules_reached(&self, start: OpId, calls: &[OpId]) -> HashSet<RuleId> {
        let endings = [Ending::Success, Ending::Failure, Ending::Break];
        let starts = calls
            .iter()
            .flat_map(|&call| endings.map(|ending| self.after_call(call, ending)))
            .chain([start]);
        let mut seen = vec![false; self.ops.len()];
        let (mut waiting, mut rules) = (Vec::from_iter(starts), HashSet::new());
        while let Some(id) = waiting.pop() {
            if std::mem::replace(&mut seen[id.as_u32() as usize], true) {
                continue;
            }
            match self.ops[id] {
                Op::Apply {
                    rule,
                    success,
                    failure,
                    ..
                } => {
                    rules.insert(rule);
                    waiting.extend([success, failure]);
                }
                Op::Draw {
                    success, failure, ..
                } => {
                    rules.extend(self.set_up_to(id));
                    waiting.extend([success, failure]);
                }
                Op::Call { procedure, endings } => {
                    waiting.extend(endings.into_iter().chain([self.entries[procedure]]))
                }
                Op::Return(_) => {}
                Op::Toss { sides } => waiting.extend(sides),
                Op::Loop { body: next, .. }
                | Op::Begin { next }
                | Op::Commit { next }
                | Op::Undo { next, .. }
                | Op::Fail { next, .. }
                | Op::Break { next, .. } => waiting.push(next),
            }
        }
        rules
    }

    /// Adds the operations of a command, and returns the first.
    fn lower(&mut self, control: &Control, next: Next) -> OpId {
        let Next {
            success,
            failure,
            breaking,
        } = next;
        match *control {
            Control::Rules(ref rules) => {
                let mut later = None;
                for &(rule, span) in rules.iter().rev() {
                    let failure = later.unwrap_or(failure);
                    let apply = self.ops.push(Op::Apply {
                        rule,
                        span,
                        success,
                        failure,
                    });
                    self.tried_before
                        .extend(later.replace(apply).map(|later| (later, apply)));
                }
                later.unwrap_or(failure)
            }
            Control::Draw(ref draw) => {
                let draw = self.draws.push(draw.clone());
                self.ops.push(Op::Draw {
                    draw,
                    success,
                    failure,
                })
            }
            Control::Call(procedure) => {
                let endings = [success, failure, breaking];
                self.ops.push(Op::Call { procedure, endings })
            }
            Control::Sequence(ref commands) => (commands.iter())
                .rfold(success, |success, command| {
                    self.lower(command, Next { success, ..next })
                }),
            Control::Loop { ref body, guard } => self.repetition(body, guard, success),
            Control::Branch {
                ref condition,
                guard,
                ref then,
                ref otherwise,
            } => {
                let [then, otherwise] = [then, otherwise].map(|branch| self.lower(branch, next));
                let success = match guard {
                    Guard::Undo(_) => self.undo(guard, then),
                    _ => self.commit(guard, then),
                };
                let failure = self.undo(guard, otherwise);
                let first = self.lower(
                    condition,
                    Next {
                        success,
                        failure,
                        breaking,
                    },
                );
                self.begin(guard, first)
            }
            Control::Or(ref first, ref second) => {
                let sides = [first, second].map(|side| self.lower(side, next));
                self.ops.push(Op::Toss { sides })
            }
            Control::Fail(span) => self.ops.push(Op::Fail {
                span,
                next: failure,
            }),
            Control::Break(span) => self.ops.push(Op::Break {
                span,
                next: breaking,
            }),
        }
    }

    fn repetition(&mut self, command: &Control, guard: Guard, after: OpId) -> OpId {
        let head = self.ops.push(Op::Return(Ending::Success));
        let next = Next {
            success: self.commit(guard, head),
            failure: self.undo(guard, after),
            breaking: self.commit(guard, after),
        };
        let first = self.lower(command, next);
        self.ops[head] = Op::Loop {
            body: self.begin(guard, first),
            end: self.ops.next_key(),
            is_rule_set: is_rule_set(command),
        };
        head
    }

    fn begin(&mut self, guard: Guard, next: OpId) -> OpId {
        if guard == Guard::None {
            next
        } else {
            self.ops.push(Op::Begin { next })
        }
    }

    fn commit(&mut self, guard: Guard, next: OpId) -> OpId {
        if guard == Guard::None {
            next
        } else {
            self.ops.push(Op::Commit { next })
        }
    }

    fn undo(&mut self, guard: Guard, next: OpId) -> OpId {
        match guard {
            Guard::None => next,
            Guard::UndoOnFailure(span) | Guard::Undo(span) => {
                self.ops.push(Op::Undo { span, next })
            }
        }
    }
}

/// Whether a command is one call of a rule or a set, perhaps in brackets.
fn is_rule_set(control: &Control) -> bool {
    match control {
        Control::Rules(_) => true,
        Control::Sequence(commands) => matches!(&commands[..], [only] if is_rule_set(only)),
        _ => false,
    }
}
