//! The checked program: every name is resolved and every scope is flattened.

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::{Rule, Source, Span};

/// A rule of a [`Program`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(u32);
entity_impl!(RuleId, "rule");

/// A procedure of a [`Program`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProcedureId(u32);
entity_impl!(ProcedureId, "procedure");

/// A program that has passed every check.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Every rule, local ones included, in written order.
    pub rules: PrimaryMap<RuleId, Rule>,
    /// Every procedure, each one after all that it calls.
    pub procedures: PrimaryMap<ProcedureId, Procedure>,
    /// Where a run starts. Only a program that is still being written has none.
    pub main: Option<ProcedureId>,
}

/// The name and place of a rule or a procedure.
#[derive(Clone, Debug)]
pub struct Origin {
    /// The name as written.
    pub name: String,
    /// The name behind those of the procedures it is local to, as in `Outer.inc`.
    pub path: String,
    /// The text that holds the declaration. All its spans refer to this.
    pub source: Source,
    /// The whole declaration.
    pub span: Span,
}

impl Origin {
    /// The declaration as written.
    pub fn text(&self) -> &str {
        self.source.slice(self.span)
    }
}

/// A named command.
#[derive(Clone, Debug)]
pub struct Procedure {
    /// Its name and place.
    pub origin: Origin,
    /// What a call stands for.
    pub body: Command,
}

/// A command and its place.
#[derive(Clone, Debug)]
pub struct Command {
    /// What it does.
    pub kind: CommandKind,
    /// Where it is written. A missing branch has an empty span.
    pub span: Span,
}

/// The commands of GP 2.
#[derive(Clone, Debug)]
pub enum CommandKind {
    /// `r` or `{r, s}`, with the place of each name. Never empty.
    Rules(Vec<(RuleId, Span)>),
    /// `[r, s]` or `g_uniform:[r, s]`, with the place of each name. Never empty.
    Draw(Weighting, Vec<(RuleId, Span)>),
    /// A procedure call.
    Call(ProcedureId),
    /// `P; Q`
    Sequence(Vec<Command>),
    /// `P!`
    Loop(Box<Command>),
    /// `if C then P else Q`
    If(Box<Branches>),
    /// `try C then P else Q`
    Try(Box<Branches>),
    /// `P or Q`
    Or(Box<Command>, Box<Command>),
    /// `skip`
    Skip,
    /// `fail`
    Fail,
    /// `break`
    Break,
}

/// What the weight of a rule counts for in a draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weighting {
    /// `[r, s]`: for the rule, if it has any match.
    ByRule,
    /// `g_uniform:[r, s]`: for each of its matches.
    ByMatch,
    /// `{r, s}` in a run with random matches: for nothing.
    Even,
}

/// The three parts of `if` and `try`. A missing branch is `skip`.
#[derive(Clone, Debug)]
pub struct Branches {
    /// The command whose success decides.
    pub condition: Command,
    /// Runs if the condition succeeded.
    pub then: Command,
    /// Runs if it failed.
    pub otherwise: Command,
}

impl Command {
    /// The commands directly inside this one, in written order.
    pub fn parts(&self) -> Vec<&Command> {
        match &self.kind {
            CommandKind::Sequence(commands) => commands.iter().collect(),
            CommandKind::Loop(body) => vec![body],
            CommandKind::If(parts) | CommandKind::Try(parts) => {
                vec![&parts.condition, &parts.then, &parts.otherwise]
            }
            CommandKind::Or(first, second) => vec![first, second],
            _ => Vec::new(),
        }
    }
}
