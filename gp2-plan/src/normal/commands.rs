//! The normal form of commands, in which a loop of rules is one however it is worded.
//!
//! ```text
//! P!, with P = r                r!
//! (r; skip)!                    r!
//! if r then r                   try r
//! try r else s                  {r, s}
//! try r then r!                 r!
//! (try C then P else break)!    (C; P)!
//! (r!; try s else break)!       {r, s}!
//! ```
//!
//! Each step keeps the changes that a run makes and their order. It may spare calls that fail or are
//! undone, so `explore` follows the commands as they are written.

use cranelift_entity::PrimaryMap;
use gp2_syntax::CommandKind::{Break, Call, Fail, If, Loop, Or, Rules, Sequence, Skip, Try};
use gp2_syntax::{Branches, Command, CommandKind, ProcedureId, Program, RuleId, Span};

use super::LARGEST_INLINED;

/// No more commands and names of rules than this are added to a program by writing
/// procedures out at their calls.
const MOST_ADDED: usize = 50_000;

/// The body of each procedure. A rule `is_repeatable` if it matches again after it has been undone.
pub(crate) fn bodies(program: &Program, is_repeatable: &dyn Fn(RuleId) -> bool) -> Vec<Command> {
    let mut normaliser = Normaliser {
        bodies: PrimaryMap::new(),
        room: MOST_ADDED,
        is_repeatable,
    };
    for procedure in program.procedures.values() {
        let body = normaliser.command(&procedure.body);
        let size = size(&body);
        normaliser.bodies.push((body, size));
    }
    normaliser.bodies.into_iter().map(|(_, it)| it.0).collect()
}

struct Normaliser<'a> {
    bodies: PrimaryMap<ProcedureId, (Command, Size)>,
    room: usize,
    is_repeatable: &'a dyn Fn(RuleId) -> bool,
}

#[derive(Clone, Copy)]
struct Size {
    /// A set counts as one.
    commands: usize,
    names: usize,
}

fn size(command: &Command) -> Size {
    let names = match &command.kind {
        Rules(rules) | CommandKind::Draw(_, rules) => rules.len(),
        _ => 0,
    };
    (command.parts().into_iter().map(size)).fold(Size { commands: 1, names }, |a, b| Size {
        commands: a.commands + b.commands,
        names: a.names + b.names,
    })
}

impl Normaliser<'_> {
    fn command(&mut self, command: &Command) -> Command {
        let span = command.span;
        let kind = match &command.kind {
            Call(procedure) => match self.inlined(*procedure) {
                // A trace points at the `fail` or `break` itself, but for an undo at what is called.
                Some(body) if matches!(body.kind, Fail | Break) => return body,
                Some(body) => body.kind,
                None => Call(*procedure),
            },
            Sequence(parts) => sequence(parts.iter().map(|it| self.command(it))),
            Loop(body) => repetition(self.command(body)),
            If(branches) => {
                let branches = self.branches(branches);
                self.test(branches)
            }
            Try(branches) => attempt(self.branches(branches)),
            Or(first, second) => Or(self.command(first).into(), self.command(second).into()),
            other => other.clone(),
        };
        Command { kind, span }
    }

    fn inlined(&mut self, procedure: ProcedureId) -> Option<Command> {
        let (body, size) =
            Some(&self.bodies[procedure]).filter(|it| it.1.commands <= LARGEST_INLINED)?;
        self.room = self.room.checked_sub(size.commands + size.names)?;
        Some(body.clone())
    }

    fn branches(&mut self, branches: &Branches) -> Branches {
        Branches {
            condition: self.command(&branches.condition),
            then: self.command(&branches.then),
            otherwise: self.command(&branches.otherwise),
        }
    }

    /// `if`, which is `try` when all that it undoes is done again at once.
    fn test(&self, mut branches: Branches) -> CommandKind {
        let mut then = steps(branches.then.clone());
        let tested = set_of(&branches.condition);
        if tested.is_none_or(|set| !set.iter().all(|it| (self.is_repeatable)(it.0))) {
            return If(branches.into());
        }
        match then.first() {
            Some(first) if is_same_set(tested, set_of(first)) => drop(then.remove(0)),
            Some(first) if is_same_set(tested, repeated_set(first)) => {}
            _ => return If(branches.into()),
        }
        branches.then.kind = sequence(then);
        attempt(branches)
    }
}

type Set<'a> = Option<&'a [(RuleId, Span)]>;

fn set_of(command: &Command) -> Set<'_> {
    match &command.kind {
        Rules(rules) => Some(rules),
        _ => None,
    }
}

fn repeated_set(command: &Command) -> Set<'_> {
    match &command.kind {
        Loop(body) => set_of(body),
        _ => None,
    }
}

fn is_same_set(a: Set<'_>, b: Set<'_>) -> bool {
    (a.zip(b)).is_some_and(|(a, b)| a.iter().map(|it| it.0).eq(b.iter().map(|it| it.0)))
}

/// The commands that one runs in turn.
fn steps(command: Command) -> Vec<Command> {
    match command.kind {
        Sequence(parts) => parts,
        Skip => Vec::new(),
        _ => vec![command],
    }
}

fn sequence(parts: impl IntoIterator<Item = Command>) -> CommandKind {
    let mut parts = Vec::from_iter(parts.into_iter().flat_map(steps));
    match parts.len() {
        0 => Skip,
        1 => parts.remove(0).kind,
        _ => Sequence(parts),
    }
}

fn attempt(mut branches: Branches) -> CommandKind {
    let (tried, is_bare) = (
        set_of(&branches.condition),
        matches!(branches.then.kind, Skip),
    );
    let joined = |later: &[_]| Rules([tried.unwrap_or_default(), later].concat());
    match &branches.otherwise.kind {
        Skip if is_same_set(tried, repeated_set(&branches.then)) => branches.then.kind,
        Rules(later) if is_bare && tried.is_some() => joined(later),
        Try(inner)
            if is_bare
                && tried.is_some()
                && let (Rules(later), Skip) = (&inner.condition.kind, &inner.then.kind) =>
        {
            (branches.condition.kind, branches.otherwise) =
                (joined(later), inner.otherwise.clone());
            Try(branches.into())
        }
        _ => Try(branches.into()),
    }
}

/// The condition and the `then` of a `try` that ends the loop around it if that condition fails.
fn as_exit(command: &Command) -> Option<[&Command; 2]> {
    match &command.kind {
        Try(it) if matches!(it.otherwise.kind, Break) => Some([&it.condition, &it.then]),
        _ => None,
    }
}

fn repetition(body: Command) -> CommandKind {
    let (span, mut parts) = (body.span, steps(body));
    if let [first, second] = &parts[..]
        && let (Some(earlier), Some([condition, then])) = (repeated_set(first), as_exit(second))
        && let (Rules(later), Skip) = (&condition.kind, &then.kind)
    {
        let kind = Rules([earlier, later].concat());
        return Loop(Command { kind, span }.into());
    }
    // An iteration that has changed nothing may as well fail as break.
    if let Some(exit) = parts
        .first()
        .and_then(as_exit)
        .map(|it| it.map(Command::clone))
    {
        parts.splice(..1, exit);
    }
    let kind = sequence(parts);
    Loop(Command { kind, span }.into())
}
