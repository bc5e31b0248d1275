//! Orders the procedures so that each comes after those it calls, which recursion would prevent.
//!
//! The search keeps its own stack, as a chain of calls can be as long as the program.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::scope::{ProcedureIndex, Scopes};
use crate::ast::{Command, CommandKind};
use crate::report::{Report, beyond_limit, quote};
use crate::{Diagnostic, ProcedureId, Span, limits};

/// Procedures that the message about a cycle names.
const CYCLE_SHOWN: usize = 8;

#[derive(Default)]
pub(super) struct CallOrder {
    pub callees_first: Vec<ProcedureIndex>,
    states: SecondaryMap<ProcedureIndex, State>,
    /// How many procedures a run can reach. They come first.
    reachable: usize,
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Unseen,
    /// At this index of the search's stack.
    Entered(usize),
    /// Numbered, with the length of the longest chain of calls that starts here.
    Placed { id: ProcedureId, depth: usize },
}

impl CallOrder {
    /// The number that a procedure has in the checked program.
    pub(super) fn id(&self, procedure: ProcedureIndex) -> ProcedureId {
        match self.states[procedure] {
            State::Placed { id, .. } => id,
            _ => unreachable!("every procedure has been placed"),
        }
    }

    pub(super) fn is_reachable(&self, procedure: ProcedureIndex) -> bool {
        self.id(procedure).index() < self.reachable
    }

    fn depth(&self, procedure: ProcedureIndex) -> usize {
        match self.states[procedure] {
            State::Placed { depth, .. } => depth,
            _ => 0,
        }
    }

    fn place(&mut self, frame: &Frame, scopes: &Scopes, report: &mut Report) {
        let deepest = frame
            .calls
            .iter()
            .map(|&(callee, span)| (self.depth(callee), span));
        let (below, call) = deepest.max_by_key(|&(depth, _)| depth).unwrap_or_default();
        if below == limits::CALL_DEPTH {
            let source = &scopes.procedures[frame.procedure].origin.source;
            let what = "too many procedures call one another in a chain";
            report.error(beyond_limit(source, call, what, limits::CALL_DEPTH));
        }
        let id = ProcedureId::new(self.callees_first.len());
        self.states[frame.procedure] = State::Placed {
            id,
            depth: below + 1,
        };
        self.callees_first.push(frame.procedure);
    }
}

/// A procedure whose calls are being followed.
struct Frame {
    procedure: ProcedureIndex,
    calls: Vec<(ProcedureIndex, Span)>,
    followed: usize,
}

impl Frame {
    fn new(scopes: &Scopes, procedure: ProcedureIndex) -> Self {
        let declared = &scopes.procedures[procedure];
        let mut calls = Vec::new();
        for_each_call(declared.body, &mut |name| {
            let callee = scopes.procedure(Some(procedure), declared.origin.source.slice(name));
            calls.extend(callee.map(|callee| (callee, name)));
        });
        Self {
            procedure,
            calls,
            followed: 0,
        }
    }
}

/// Orders all procedures, of which a run can start at those in `starts`.
pub(super) fn order_procedures(
    scopes: &Scopes,
    starts: &[ProcedureIndex],
    report: &mut Report,
) -> CallOrder {
    let mut order = CallOrder::default();
    for &start in starts {
        search(start, scopes, &mut order, report);
    }
    order.reachable = order.callees_first.len();
    for root in scopes.procedures.keys() {
        search(root, scopes, &mut order, report);
    }
    order
}

fn search(root: ProcedureIndex, scopes: &Scopes, order: &mut CallOrder, report: &mut Report) {
    if !matches!(order.states[root], State::Unseen) {
        return;
    }
    order.states[root] = State::Entered(0);
    let mut stack = vec![Frame::new(scopes, root)];
    while let Some(frame) = stack.last_mut() {
        let Some(&(callee, call)) = frame.calls.get(frame.followed) else {
            order.place(frame, scopes, report);
            stack.pop();
            continue;
        };
        frame.followed += 1;
        match order.states[callee] {
            State::Unseen => {
                order.states[callee] = State::Entered(stack.len());
                stack.push(Frame::new(scopes, callee));
            }
            State::Entered(index) => {
                report.error(recursion(scopes, &stack[index..], call));
            }
            State::Placed { .. } => {}
        }
    }
}

/// The error for a `call` by which the last procedure of `cycle` gets back to the first.
fn recursion(scopes: &Scopes, cycle: &[Frame], call: Span) -> Diagnostic {
    let origin = |frame: &Frame| &scopes.procedures[frame.procedure].origin;
    let name = |frame: &Frame| quote(&origin(frame).name);
    let mut message = format!("{} calls itself", name(&cycle[0]));
    if cycle.len() > 1 {
        let through: Vec<_> = cycle[1..].iter().take(CYCLE_SHOWN).map(name).collect();
        let more = if cycle.len() - 1 > CYCLE_SHOWN {
            ", ..."
        } else {
            ""
        };
        message += &format!(" through {}{more}", through.join(", "));
    }
    Diagnostic::error(&origin(&cycle[cycle.len() - 1]).source, call, message)
        .with_hint("GP 2 has no recursion: repeat with `!` instead")
}

fn for_each_call(command: &Command, visit: &mut impl FnMut(Span)) {
    match &command.kind {
        CommandKind::Call(name) => visit(*name),
        CommandKind::Sequence(commands) => {
            commands
                .iter()
                .for_each(|command| for_each_call(command, visit));
        }
        CommandKind::Loop(body) | CommandKind::Parenthesised(body) => for_each_call(body, visit),
        CommandKind::If(parts) | CommandKind::Try(parts) => {
            for_each_call(&parts.condition, visit);
            let branches = parts.then.iter().chain(&parts.otherwise);
            branches.for_each(|branch| for_each_call(branch, visit));
        }
        CommandKind::Or(first, second) => {
            for_each_call(first, visit);
            for_each_call(second, visit);
        }
        CommandKind::Rules(_)
        | CommandKind::Draw(..)
        | CommandKind::Skip
        | CommandKind::Fail
        | CommandKind::Break
        | CommandKind::Faulty => {}
    }
}
