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
use gp2_syntax::{Command, CommandKind, ProcedureId, Program, RuleId, Span, Weighting};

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
        let body = normal.as_ref().map_or(&procedure.body, |it| &it[id]);
        plans.push(lowering.command(body));
    }
    plans
}

struct Lowering<'a> {
    rules: &'a dyn Fn(RuleId) -> Arc<NormalRule>,
    procedures: &'a PrimaryMap<ProcedureId, ProcedurePlan>,
}

impl Lowering<'_> {
    /// The plan of a procedure that is just this command.
    fn command(&self, command: &Command) -> ProcedurePlan {
        let mut parts = Vec::from_iter(command.parts().into_iter().map(|it| self.command(it)));
        let (guard, effects) = (guard(command, &parts), self.effects(command, &parts));
        if guard != Guard::None {
            parts[0].depth += 1;
        }
        let mut depth = parts.iter().map(|it| it.depth).max().unwrap_or(0);
        let mut parts = parts.into_iter().map(|it| it.body);
        let mut part = || Box::new(parts.next().expect("a command has its parts"));
        let body = match command.kind {
            CommandKind::Rules(ref rules) => Control::Rules(rules.clone()),
            CommandKind::Draw(weighting, ref rules) => {
                let rules = rules.clone();
                Control::Draw(Draw { weighting, rules })
            }
            CommandKind::Call(procedure) => {
                depth = self.procedures[procedure].depth;
                Control::Call(procedure)
            }
            CommandKind::Sequence(_) | CommandKind::Skip => Control::Sequence(parts.collect()),
            CommandKind::Loop(_) => Control::Loop {
                body: part(),
                guard,
            },
            CommandKind::If(_) | CommandKind::Try(_) => Control::Branch {
                condition: part(),
                guard,
                then: part(),
                otherwise: part(),
            },
            CommandKind::Or(..) => Control::Or(part(), part()),
            CommandKind::Fail => Control::Fail(command.span),
            CommandKind::Break => Control::Break(command.span),
        };
        ProcedurePlan {
            body,
            depth,
            effects,
        }
    }

    fn effects(&self, command: &Command, parts: &[ProcedurePlan]) -> Effects {
        let part = |position: usize| parts[position].effects;
        match &command.kind {
            CommandKind::Rules(rules) | CommandKind::Draw(_, rules) => self.effects_of(rules),
            CommandKind::Call(procedure) => self.procedures[*procedure].effects,
            CommandKind::Sequence(_) => {
                (parts.iter()).fold(Effects::default(), |sum, it| sum.then(it.effects))
            }
            CommandKind::Loop(_) => part(0).caught(),
            CommandKind::If(_) => part(1).or(part(2)),
            CommandKind::Try(_) => part(0).caught().then(part(1)).or(part(2)),
            CommandKind::Or(..) => part(0).or(part(1)),
            CommandKind::Fail => Effects::new(false, true),
            CommandKind::Skip | CommandKind::Break => Effects::default(),
        }
    }

    fn effects_of(&self, rules: &[(RuleId, Span)]) -> Effects {
        let rules = || rules.iter().map(|&(rule, _)| (self.rules)(rule));
        let may_fail = |it: Arc<NormalRule>| {
            !it.nodes.is_empty() || !it.clauses.is_empty() || it.verdict.is_some()
        };
        let changes = rules().any(|it| !it.rewrite.is_empty());
        Effects::new(changes, rules().all(may_fail))
    }
}

/// What a command with these parts needs around the first of them.
fn guard(command: &Command, parts: &[ProcedurePlan]) -> Guard {
    let first = parts.first().map(|it| it.effects).unwrap_or_default();
    match &command.kind {
        CommandKind::Loop(body) if first.fails_dirty => Guard::UndoOnFailure(body.span),
        CommandKind::Try(it) if first.fails_dirty => Guard::UndoOnFailure(it.condition.span),
        CommandKind::If(it) if first.changes => Guard::Undo(it.condition.span),
        _ => Guard::None,
    }
}
