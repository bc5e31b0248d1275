//! The control half of the IR: commands, with checkpoints where their effects call for them.
//!
//! ```text
//! Main = (try (pick; pay) else break)!         loop
//!                                                test, undone on failure
//!                                                  apply pick
//!                                                  apply pay
//!                                                then skip else break
//! ```

use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Branches, Command, CommandKind, ProcedureId, Program, RuleId, Span, Weighting};

use crate::NormalRule;
use crate::effects::Effects;
use crate::normal::commands;

/// What becomes of the changes of a condition or of one iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    /// Nothing ever needs to be undone, so nothing is recorded.
    None,
    /// They are undone if the command fails.
    UndoOnFailure(Span),
    /// They are always undone.
    Undo(Span),
}

/// A command, lowered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the fields are named as in the language")]
pub enum Control {
    /// Applies the first of these rules that has a match.
    Rules(Vec<(RuleId, Span)>),
    /// Applies one of some rules, at a match that is drawn at random.
    Draw(Draw),
    /// Runs a procedure.
    Call(ProcedureId),
    /// Runs each in turn.
    Sequence(Vec<Control>),
    /// Runs the body until it fails or breaks.
    Loop { body: Box<Control>, guard: Guard },
    /// `if` or `try`, which differ only in their guards.
    Branch {
        condition: Box<Control>,
        guard: Guard,
        then: Box<Control>,
        otherwise: Box<Control>,
    },
    /// Runs one of the two, at random.
    Or(Box<Control>, Box<Control>),
    /// Fails.
    Fail(Span),
    /// Leaves the innermost loop, which may be a caller's.
    Break(Span),
}

/// `[r, s]` or `g_uniform:[r, s]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Draw {
    /// Which of the two.
    pub weighting: Weighting,
    /// The rules, with the place of each name.
    pub rules: Vec<(RuleId, Span)>,
}

/// All that a procedure does.
#[derive(Clone, Debug)]
pub struct ProcedurePlan {
    /// Its commands.
    pub body: Control,
    /// The most checkpoints that it and its callees have open at once.
    pub depth: usize,
    effects: Effects,
}

/// Which commands are planned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wording {
    /// Those of the program, each of which a trace can point to.
    Written,
    /// Their normal form.
    Normal,
}

/// Plans every procedure of a program, whose `rules` have these normal forms.
pub fn plan_procedures(
    program: &Program,
    rules: &dyn Fn(RuleId) -> Arc<NormalRule>,
    wording: Wording,
) -> PrimaryMap<ProcedureId, ProcedurePlan> {
    let is_repeatable = |rule| !rules(rule).matches_by_chance();
    let normal = (wording == Wording::Normal).then(|| commands::bodies(program, &is_repeatable));
    let mut plans = PrimaryMap::new();
    for (id, procedure) in &program.procedures {
        let lowering = Lowering {
            rules,
            procedures: &plans,
        };
        let Lowered {
            control,
            effects,
            depth,
        } = lowering.command(normal.as_ref().map_or(&procedure.body, |it| &it[id]));
        plans.push(ProcedurePlan {
            body: control,
            depth,
            effects,
        });
    }
    plans
}

struct Lowered {
    control: Control,
    effects: Effects,
    depth: usize,
}

impl Lowered {
    fn leaf(control: Control, effects: Effects) -> Self {
        Self {
            control,
            effects,
            depth: 0,
        }
    }

    fn depth_under(&self, guard: Guard) -> usize {
        self.depth + usize::from(guard != Guard::None)
    }
}

struct Lowering<'a> {
    rules: &'a dyn Fn(RuleId) -> Arc<NormalRule>,
    procedures: &'a PrimaryMap<ProcedureId, ProcedurePlan>,
}

impl Lowering<'_> {
    fn command(&self, command: &Command) -> Lowered {
        let none = Effects::default();
        match &command.kind {
            CommandKind::Rules(rules) => {
                Lowered::leaf(Control::Rules(rules.clone()), self.effects_of(rules))
            }
            &CommandKind::Draw(weighting, ref rules) => {
                let draw = Draw {
                    weighting,
                    rules: rules.clone(),
                };
                Lowered::leaf(Control::Draw(draw), self.effects_of(rules))
            }
            CommandKind::Call(procedure) => {
                let ProcedurePlan { effects, depth, .. } = self.procedures[*procedure];
                Lowered {
                    control: Control::Call(*procedure),
                    effects,
                    depth,
                }
            }
            CommandKind::Sequence(commands) => self.sequence(commands),
            CommandKind::Loop(body) => self.repetition(body),
            CommandKind::If(branches) => self.branch(branches, false),
            CommandKind::Try(branches) => self.branch(branches, true),
            CommandKind::Or(first, second) => {
                let (first, second) = (self.command(first), self.command(second));
                Lowered {
                    effects: first.effects.or(second.effects),
                    depth: first.depth.max(second.depth),
                    control: Control::Or(first.control.into(), second.control.into()),
                }
            }
            CommandKind::Skip => self.sequence(&[]),
            CommandKind::Fail => Lowered::leaf(
                Control::Fail(command.span),
                Effects {
                    fails: true,
                    ..none
                },
            ),
            CommandKind::Break => Lowered::leaf(
                Control::Break(command.span),
                Effects {
                    breaks: true,
                    ..none
                },
            ),
        }
    }

    fn effects_of(&self, rules: &[(RuleId, Span)]) -> Effects {
        let rules = || rules.iter().map(|&(rule, _)| (self.rules)(rule));
        let may_fail = |it: &NormalRule| {
            !it.nodes.is_empty() || !it.clauses.is_empty() || it.verdict.is_some()
        };
        Effects {
            changes: rules().any(|it| !it.rewrite.is_empty()),
            fails: rules().all(|it| may_fail(&it)),
            ..Effects::default()
        }
    }

    fn sequence(&self, commands: &[Command]) -> Lowered {
        let (mut controls, mut effects, mut depth) = (Vec::new(), Effects::default(), 0);
        for command in commands {
            let next = self.command(command);
            (effects, depth) = (effects.then(next.effects), depth.max(next.depth));
            controls.push(next.control);
        }
        Lowered {
            control: Control::Sequence(controls),
            effects,
            depth,
        }
    }

    fn repetition(&self, command: &Command) -> Lowered {
        let body = self.command(command);
        let guard = guard(body.effects.fails_dirty, Guard::UndoOnFailure, command);
        let (effects, depth) = (body.effects.caught(), body.depth_under(guard));
        let body = body.control.into();
        let control = Control::Loop { body, guard };
        Lowered {
            control,
            effects,
            depth,
        }
    }

    fn branch(&self, branches: &Branches, keeps: bool) -> Lowered {
        let condition = self.command(&branches.condition);
        let (then, otherwise) = (
            self.command(&branches.then),
            self.command(&branches.otherwise),
        );
        let (guard, kept) = if keeps {
            let guard = guard(
                condition.effects.fails_dirty,
                Guard::UndoOnFailure,
                &branches.condition,
            );
            (guard, condition.effects.caught())
        } else {
            (
                guard(condition.effects.changes, Guard::Undo, &branches.condition),
                Effects::default(),
            )
        };
        Lowered {
            effects: kept.then(then.effects).or(otherwise.effects),
            depth: condition
                .depth_under(guard)
                .max(then.depth)
                .max(otherwise.depth),
            control: Control::Branch {
                condition: condition.control.into(),
                guard,
                then: then.control.into(),
                otherwise: otherwise.control.into(),
            },
        }
    }
}

fn guard(is_needed: bool, guard: fn(Span) -> Guard, command: &Command) -> Guard {
    if is_needed {
        guard(command.span)
    } else {
        Guard::None
    }
}
