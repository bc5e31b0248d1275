//! Turns every call of a rule into a draw, so that a run may make any choice that GP 2 allows.

use crate::{Branches, Command, CommandKind, Program, RuleId, Span, Weighting};

impl Program {
    /// The same program with `[r, s]` for each `{r, s}`, in which weights do not count. With
    /// `ordered_sets`, a set still takes its first rule that has a match.
    #[must_use]
    pub fn with_random_matches(&self, ordered_sets: bool) -> Self {
        let mut program = self.clone();
        let mut pending = Vec::from_iter(program.procedures.values_mut().map(|it| &mut it.body));
        while let Some(command) = pending.pop() {
            if let CommandKind::Rules(rules) = &command.kind {
                *command = drawn(rules, ordered_sets, command.span);
                continue;
            }
            match &mut command.kind {
                CommandKind::Sequence(commands) => pending.extend(commands),
                CommandKind::Loop(body) => pending.push(body),
                CommandKind::If(parts) | CommandKind::Try(parts) => {
                    pending.extend([&mut parts.condition, &mut parts.then, &mut parts.otherwise])
                }
                CommandKind::Or(first, second) => pending.extend([&mut **first, &mut **second]),
                _ => {}
            }
        }
        program
    }
}

fn drawn(rules: &[(RuleId, Span)], is_ordered: bool, span: Span) -> Command {
    let command = |kind| Command { kind, span };
    if !is_ordered || rules.len() == 1 {
        return command(CommandKind::Draw(Weighting::Even, rules.to_vec()));
    }
    // Halving keeps the commands of a large set shallow.
    let (first, second) = rules.split_at(rules.len() / 2);
    command(CommandKind::Try(Box::new(Branches {
        condition: drawn(first, is_ordered, span),
        then: command(CommandKind::Skip),
        otherwise: drawn(second, is_ordered, span),
    })))
}
