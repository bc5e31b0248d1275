//! Checks that each `break` has a loop to leave, and leaves no condition on the way.
//!
//! A procedure stands for its body, so its `break` is judged at each call. Callees come first,
//! which lets one walk of each body do.

use cranelift_entity::SecondaryMap;

use crate::report::{Report, quote};
use crate::{Command, CommandKind, Diagnostic, ProcedureId, Program, Source};

/// Reports each `break` that would leave a condition, or one of the procedures in `starts`.
pub(super) fn check_breaks(program: &Program, starts: &[ProcedureId], report: &mut Report) {
    let mut breaks_out = SecondaryMap::new();
    for (id, procedure) in &program.procedures {
        let around = if starts.contains(&id) {
            Around::Nothing
        } else {
            Around::Caller
        };
        let source = &procedure.origin.source;
        let mut walk = Walk {
            program,
            source,
            breaks_out: &breaks_out,
            report,
        };
        breaks_out[id] = walk.command(&procedure.body, around);
    }
}

/// The first thing that a `break` would leave.
#[derive(Clone, Copy)]
enum Around {
    Loop,
    Condition,
    Caller,
    Nothing,
}

struct Walk<'a> {
    program: &'a Program,
    source: &'a Source,
    /// For each procedure so far, whether it can leave a loop of its caller.
    breaks_out: &'a SecondaryMap<ProcedureId, bool>,
    report: &'a mut Report,
}

impl Walk<'_> {
    /// Whether a `break` in `command` can leave a loop of the caller.
    fn command(&mut self, command: &Command, around: Around) -> bool {
        match &command.kind {
            CommandKind::Break => self.leave(command, around),
            CommandKind::Call(callee) => self.breaks_out[*callee] && self.leave(command, around),
            CommandKind::Loop(body) => self.command(body, Around::Loop),
            CommandKind::If(parts) | CommandKind::Try(parts) => {
                self.command(&parts.condition, Around::Condition);
                self.command(&parts.then, around) | self.command(&parts.otherwise, around)
            }
            _ => command
                .parts()
                .into_iter()
                .fold(false, |any, part| any | self.command(part, around)),
        }
    }

    fn leave(&mut self, command: &Command, around: Around) -> bool {
        let (fault, hint) = match around {
            Around::Loop => return false,
            Around::Caller => return true,
            Around::Condition => (
                "would leave the condition of an `if` or a `try`",
                "in a condition, `break` needs a loop that is inside the condition too",
            ),
            Around::Nothing => (
                "has no loop around it",
                "`break` leaves a loop, as in `(a; if b then break)!`",
            ),
        };
        let subject = match command.kind {
            CommandKind::Call(callee) => {
                format!(
                    "the `break` in {}",
                    quote(&self.program.procedures[callee].origin.name)
                )
            }
            _ => "this `break`".into(),
        };
        let error = Diagnostic::error(self.source, command.span, format!("{subject} {fault}"));
        self.report.error(error.with_hint(hint));
        false
    }
}
