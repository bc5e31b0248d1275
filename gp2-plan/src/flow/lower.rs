//! Lowers commands to operations. Each is lowered after all that can follow it.

use gp2_syntax::{Command, CommandKind, Program, RuleId, Span, Weighting};

use super::effects::Effects;
use super::{Ending, Flow, Op, OpId, Procedure, RuleCall};
use crate::NormalRule;
use crate::normal::commands;

/// Which commands are lowered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wording {
    /// Those of the program, each of which a trace can point to.
    Written,
    /// Their normal form.
    Normal,
}

impl Flow {
    /// Lowers every procedure of a program, whose `rules` have these normal forms.
    pub fn of<'a>(
        program: &Program,
        rules: impl Fn(RuleId) -> &'a NormalRule,
        wording: Wording,
    ) -> Self {
        let bodies = match wording {
            Wording::Written => {
                Vec::from_iter(program.procedures.values().map(|it| it.body.clone()))
            }
            Wording::Normal => commands::bodies(program, &|it| !rules(it).matches_by_chance()),
        };
        let mut flow = Self {
            rules: program
                .rules
                .keys()
                .map(rules)
                .map(Effects::of_rule)
                .collect(),
            ..Self::default()
        };
        for body in bodies {
            let endings = Ending::ALL.map(|ending| flow.ops.push(Op::Return(ending)));
            let procedure = Procedure {
                first: endings[0],
                entry: flow.lower(&body, endings),
                effects: flow.effects(&body),
                body,
            };
            flow.procedures.push(procedure);
        }
        flow
    }

    /// Adds the operations of a command, given what follows each [`Ending`], and returns the first.
    fn lower(&mut self, command: &Command, endings: [OpId; 3]) -> OpId {
        let ([success, failure, breaking], span) = (endings, command.span);
        let op = match command.kind {
            CommandKind::Rules(ref rules) => return self.call(rules, None, [success, failure]),
            CommandKind::Draw(by, ref rules) => {
                return self.call(rules, Some(by), [success, failure]);
            }
            CommandKind::Sequence(_) | CommandKind::Skip => {
                let before = |next, part| self.lower(part, [next, failure, breaking]);
                return command.parts().into_iter().rfold(success, before);
            }
            CommandKind::Loop(ref body) => {
                let head = self.ops.push(Op::Return(Ending::Success));
                let body = self.guarded(command, body, [head, success, success]);
                let end = self.ops.next_key();
                self.ops[head] = Op::Loop { body, end };
                if let Op::Apply { call, .. } = self.ops[body] {
                    let call = &mut self.calls[call];
                    call.is_repeated = [call.success, call.failure] == [head, success];
                }
                return head;
            }
            CommandKind::If(ref it) | CommandKind::Try(ref it) => {
                let [then, otherwise] = [&it.then, &it.otherwise].map(|it| self.lower(it, endings));
                return self.guarded(command, &it.condition, [then, otherwise, breaking]);
            }
            CommandKind::Call(procedure) => Op::Call { procedure, endings },
            CommandKind::Or(ref a, ref b) => Op::Toss([a, b].map(|it| self.lower(it, endings))),
            CommandKind::Fail => Op::Fail(span, failure),
            CommandKind::Break => Op::Break(span, breaking),
        };
        self.ops.push(op)
    }

    /// The same for the body or the condition of `command`, with a checkpoint if it needs one.
    fn guarded(&mut self, command: &Command, part: &Command, endings: [OpId; 3]) -> OpId {
        let Some(span) = self.checkpoint_in(command) else {
            return self.lower(part, endings);
        };
        let [success, failure, breaking] = endings;
        let on_success = match command.kind {
            CommandKind::If(_) => Op::Undo(span, success),
            _ => Op::Commit(success),
        };
        let closings = [on_success, Op::Undo(span, failure), Op::Commit(breaking)];
        let closings = closings.map(|op| self.ops.push(op));
        let first = self.lower(part, closings);
        self.ops.push(Op::Begin(first))
    }

    fn call(
        &mut self,
        rules: &[(RuleId, Span)],
        weighting: Option<Weighting>,
        next: [OpId; 2],
    ) -> OpId {
        let ([success, failure], first) = (next, self.ops.next_key());
        let call = self.calls.push(RuleCall {
            rules: rules.to_vec(),
            weighting,
            first,
            success,
            failure,
            is_repeated: false,
        });
        if weighting.is_some() {
            self.drawn.extend(rules.iter().map(|it| it.0));
            return self.ops.push(Op::Draw { call, next });
        }
        let failures = (1..rules.len()).map(|it| first.plus(it)).chain([failure]);
        for (&(rule, _), failure) in rules.iter().zip(failures) {
            let next = [success, failure];
            self.ops.push(Op::Apply { rule, call, next });
        }
        first
    }
}
