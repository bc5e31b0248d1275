//! Rewords the calls and loops of procedures.

use std::collections::HashMap;

use gp2_syntax::{Branches, Command, CommandKind, ProcedureId, Program, RuleId, Span, Weighting};

use crate::choices::Choices;
use crate::names::Names;
use crate::phrase::Phrase;
use crate::{Way, rule};

pub(crate) struct Procedures<'a, 'ways> {
    program: &'a Program,
    /// The rules that now stand for each of the program's.
    rule_names: HashMap<RuleId, Vec<String>>,
    procedure_names: HashMap<ProcedureId, String>,
    names: Names,
    choices: &'a mut Choices<'ways>,
    declarations: Vec<String>,
}

impl<'a, 'ways> Procedures<'a, 'ways> {
    /// The declarations of all procedures, those that were made on the way included.
    pub(crate) fn reword(
        program: &'a Program,
        rule_names: HashMap<RuleId, Vec<String>>,
        choices: &'a mut Choices<'ways>,
    ) -> Vec<String> {
        // `Main` chooses first, as a local procedure may have its name.
        let others = program
            .procedures
            .keys()
            .filter(|&id| Some(id) != program.main);
        let ids: Vec<ProcedureId> = program.main.into_iter().chain(others).collect();
        let mut names = Names::default();
        let name = |&id: &ProcedureId| (id, names.claim(&program.procedures[id].origin.name));
        let mut this = Self {
            program,
            rule_names,
            procedure_names: ids.iter().map(name).collect(),
            names,
            choices,
            declarations: Vec::new(),
        };
        for id in ids {
            let body = this.command(&program.procedures[id].body);
            this.declare(&this.procedure_names[&id].clone(), &body);
        }
        this.declarations
    }

    fn declare(&mut self, name: &str, body: &Phrase) {
        self.declarations.push(format!("{name} = {body}\n"));
    }

    fn command(&mut self, command: &Command) -> Phrase {
        match &command.kind {
            CommandKind::Rules(rules) => self.call(&self.names_of(rules)),
            CommandKind::Draw(weighting, rules) => {
                let prefix = match weighting {
                    Weighting::ByRule | Weighting::Even => "",
                    Weighting::ByMatch => "g_uniform:",
                };
                Phrase::call(format!("{prefix}[{}]", self.names_of(rules).join(", ")))
            }
            CommandKind::Call(procedure) => Phrase::call(self.procedure_names[procedure].clone()),
            CommandKind::Sequence(parts) => {
                Phrase::sequence(parts.iter().map(|part| self.command(part)))
            }
            CommandKind::Loop(body) => self.repeat(body),
            CommandKind::If(parts) => self.branches(parts, Phrase::if_then_else),
            CommandKind::Try(parts) => self.branches(parts, Phrase::try_then_else),
            CommandKind::Or(first, second) => self.command(first).or(self.command(second)),
            CommandKind::Skip => Phrase::skip(),
            CommandKind::Fail => Phrase::fail(),
            CommandKind::Break => Phrase::break_loop(),
        }
    }

    fn branches(&mut self, parts: &Branches, join: fn(Phrase, Phrase, Phrase) -> Phrase) -> Phrase {
        let condition = self.command(&parts.condition);
        join(
            condition,
            self.command(&parts.then),
            self.command(&parts.otherwise),
        )
    }

    fn names_of(&self, rules: &[(RuleId, Span)]) -> Vec<String> {
        let names = rules.iter().flat_map(|(rule, _)| &self.rule_names[rule]);
        names.cloned().collect()
    }

    fn call(&mut self, rules: &[String]) -> Phrase {
        let call = match rules {
            [only] if !self.choices.uses(Way::Braces) => Phrase::call(only.clone()),
            [first, rest @ ..] if !rest.is_empty() && self.choices.uses(Way::Chain) => {
                Phrase::try_else(Phrase::call(first.clone()), self.call(rest))
            }
            _ => Phrase::call(format!("{{{}}}", rules.join(", "))),
        };
        if !self.choices.uses(Way::Procedure) {
            return call;
        }
        let name = self.names.claim("Call");
        self.declare(&name, &call);
        Phrase::call(name)
    }

    fn repeat(&mut self, body: &Command) -> Phrase {
        if let CommandKind::Rules(rules) = &body.kind
            && let Some(reworded) = self.repeat_rules(rules)
        {
            return reworded;
        }
        let body = self.command(body);
        if self.choices.uses(Way::Skip) {
            Phrase::sequence([body, Phrase::skip()]).repeated()
        } else {
            body.repeated()
        }
    }

    /// The ways that need a body which changes nothing when it fails, and has no `break`.
    fn repeat_rules(&mut self, rules: &[(RuleId, Span)]) -> Option<Phrase> {
        let names = self.names_of(rules);
        let is_random = |&(id, _): &(RuleId, Span)| rule::has_random_test(&self.program.rules[id]);
        let fails_by_chance = rules.iter().any(is_random);
        if names.len() > 1 && self.choices.uses(Way::Nest) {
            let first = self.call(&names[..1]).repeated();
            let others = Phrase::try_else(self.call(&names[1..]), Phrase::break_loop());
            Some(Phrase::sequence([first, others]).repeated())
        } else if self.choices.uses(Way::Break) {
            Some(Phrase::try_else(self.call(&names), Phrase::break_loop()).repeated())
        } else if !fails_by_chance && self.choices.uses(Way::Guard) {
            let call = self.call(&names);
            Some(Phrase::if_then_else(call.clone(), call, Phrase::break_loop()).repeated())
        } else if self.choices.uses(Way::Unroll) {
            let call = self.call(&names);
            Some(Phrase::try_then_else(
                call.clone(),
                call.repeated(),
                Phrase::skip(),
            ))
        } else {
            None
        }
    }
}
