//! The control half of the IR: commands, with checkpoints where their effects call for them.
//!
//! [`Control`] names what it calls by position in its own procedure, and holds no spans. So two
//! procedures with equal bodies can share native code, in one program or across an edit.

use std::collections::HashMap;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use gp2_syntax::{Branches, Command, CommandKind, ProcedureId, Program, RuleId, Span};

use crate::Rewrite;
use crate::effects::Effects;

/// A place in a procedure that a trace can point to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site(u32);
entity_impl!(Site, "site");

/// Something that a procedure calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// A rule.
    Rule(RuleId),
    /// A procedure.
    Procedure(ProcedureId),
}

/// What becomes of the changes of a condition or of one iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    /// Nothing ever needs to be undone, so nothing is recorded.
    None,
    /// They are undone if the command fails.
    UndoOnFailure(Site),
    /// They are always undone.
    Undo(Site),
}

/// A command, lowered. A `callee` is a position in [`ProcedurePlan::callees`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the fields are named as in the language")]
pub enum Control {
    /// Applies the first of these rules that has a match.
    Rules(Vec<(usize, Site)>),
    /// Applies one rule as long as it has a match, without leaving its function.
    Repeat { callee: usize, site: Site },
    /// Runs a procedure.
    Call { callee: usize, may_break: bool },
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
    Fail(Site),
    /// Leaves the innermost loop, which may be a caller's.
    Break(Site),
}

/// All that a procedure does.
#[derive(Clone, Debug)]
pub struct ProcedurePlan {
    /// Its commands.
    pub body: Control,
    /// What they call, each once.
    pub callees: Vec<Callee>,
    /// Where each site is written.
    pub sites: PrimaryMap<Site, Span>,
    /// The most checkpoints that it and its callees have open at once.
    pub depth: usize,
    effects: Effects,
}

/// Plans every procedure of a program.
pub fn plan_procedures(program: &Program) -> PrimaryMap<ProcedureId, ProcedurePlan> {
    let mut rules = SecondaryMap::new();
    for (id, rule) in &program.rules {
        rules[id] = Effects {
            changes: !Rewrite::of(rule).is_empty(),
            fails: !rule.left_nodes.is_empty() || rule.condition.is_some(),
            ..Effects::default()
        };
    }
    let mut plans = PrimaryMap::new();
    for procedure in program.procedures.values() {
        let mut lowering = Lowering {
            rules: &rules,
            procedures: &plans,
            callees: Vec::new(),
            positions: HashMap::new(),
            sites: PrimaryMap::new(),
        };
        let Lowered {
            control,
            effects,
            depth,
        } = lowering.command(&procedure.body);
        let Lowering { callees, sites, .. } = lowering;
        plans.push(ProcedurePlan {
            body: control,
            callees,
            sites,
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
    rules: &'a SecondaryMap<RuleId, Effects>,
    procedures: &'a PrimaryMap<ProcedureId, ProcedurePlan>,
    callees: Vec<Callee>,
    positions: HashMap<Callee, usize>,
    sites: PrimaryMap<Site, Span>,
}

impl Lowering<'_> {
    fn command(&mut self, command: &Command) -> Lowered {
        let none = Effects::default();
        match &command.kind {
            CommandKind::Rules(rules) => self.rules(rules),
            CommandKind::Call(procedure) => {
                let ProcedurePlan { effects, depth, .. } = self.procedures[*procedure];
                let callee = self.position(Callee::Procedure(*procedure));
                Lowered {
                    control: Control::Call {
                        callee,
                        may_break: effects.breaks,
                    },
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
                Control::Fail(self.sites.push(command.span)),
                Effects {
                    fails: true,
                    ..none
                },
            ),
            CommandKind::Break => Lowered::leaf(
                Control::Break(self.sites.push(command.span)),
                Effects {
                    breaks: true,
                    ..none
                },
            ),
        }
    }

    fn rules(&mut self, rules: &[(RuleId, Span)]) -> Lowered {
        let effects = Effects {
            changes: rules.iter().any(|&(rule, _)| self.rules[rule].changes),
            fails: rules.iter().all(|&(rule, _)| self.rules[rule].fails),
            ..Effects::default()
        };
        let calls = rules
            .iter()
            .map(|&(rule, span)| (self.position(Callee::Rule(rule)), self.sites.push(span)));
        Lowered::leaf(Control::Rules(calls.collect()), effects)
    }

    fn sequence(&mut self, commands: &[Command]) -> Lowered {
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

    fn repetition(&mut self, command: &Command) -> Lowered {
        let body = self.command(command);
        let guard = self.guard(body.effects.fails_dirty, Guard::UndoOnFailure, command);
        let (effects, depth) = (body.effects.caught(), body.depth_under(guard));
        let control = match body.control {
            Control::Rules(ref rules) if rules.len() == 1 => Control::Repeat {
                callee: rules[0].0,
                site: rules[0].1,
            },
            body => Control::Loop {
                body: body.into(),
                guard,
            },
        };
        Lowered {
            control,
            effects,
            depth,
        }
    }

    fn branch(&mut self, branches: &Branches, keeps: bool) -> Lowered {
        let condition = self.command(&branches.condition);
        let (then, otherwise) = (
            self.command(&branches.then),
            self.command(&branches.otherwise),
        );
        let (guard, kept) = if keeps {
            let guard = self.guard(
                condition.effects.fails_dirty,
                Guard::UndoOnFailure,
                &branches.condition,
            );
            (guard, condition.effects.caught())
        } else {
            (
                self.guard(condition.effects.changes, Guard::Undo, &branches.condition),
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

    fn guard(&mut self, is_needed: bool, guard: fn(Site) -> Guard, command: &Command) -> Guard {
        if is_needed {
            guard(self.sites.push(command.span))
        } else {
            Guard::None
        }
    }

    fn position(&mut self, callee: Callee) -> usize {
        *self.positions.entry(callee).or_insert_with(|| {
            self.callees.push(callee);
            self.callees.len() - 1
        })
    }
}
