//! Rewords each declaration, and puts them all into one scope.

use std::collections::{HashMap, HashSet};

use gp2_syntax::{Command, CommandKind, Program, RuleId};

use crate::choices::Choices;
use crate::command::Procedures;
use crate::names::Names;
use crate::rule;

pub(crate) fn reword(program: &Program, choices: &mut Choices) -> String {
    let mut drawn = HashSet::new();
    for procedure in program.procedures.values() {
        find_drawn(&procedure.body, &mut drawn);
    }
    let (mut names, mut rule_names, mut rules) = (Names::default(), HashMap::new(), Vec::new());
    for (id, original) in program.rules.iter() {
        for reworded in rule::reword(original, drawn.contains(&id), choices) {
            let name = names.claim(&original.origin.name);
            rules.push(rule::print(&name, &reworded, choices));
            rule_names.entry(id).or_insert_with(Vec::new).push(name);
        }
    }
    let procedures = Procedures::reword(program, rule_names, choices);
    [procedures, rules].concat().join("\n")
}

fn find_drawn(command: &Command, drawn: &mut HashSet<RuleId>) {
    let parts = match &command.kind {
        CommandKind::Draw(_, rules) => return drawn.extend(rules.iter().map(|&(rule, _)| rule)),
        CommandKind::Sequence(parts) => parts.iter().collect(),
        CommandKind::Loop(body) => vec![&**body],
        CommandKind::If(it) | CommandKind::Try(it) => vec![&it.condition, &it.then, &it.otherwise],
        CommandKind::Or(first, second) => vec![&**first, second],
        _ => return,
    };
    for part in parts {
        find_drawn(part, drawn);
    }
}
