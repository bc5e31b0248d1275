//! What the compiler makes of a program, as text.

use gp2_plan::{Callee, RulePlan, Statistics, Strategy};
use gp2_syntax::{ProcedureId, RuleId};

use crate::emit::{self, Emitted, Flavour};
use crate::native::{self, Unit, with_room_on_stack};
use crate::{Error, Graph, Options, Program, machine};

/// A stage of compilation. The text of each is for people, and may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The plans in words.
    Words,
    /// The matching IR.
    Plan,
    /// Cranelift's IR.
    Clif,
    /// Machine code.
    Asm,
}

impl Program {
    /// Shows one rule, or else the whole program. Incremental searches are planned for `host`, or
    /// else for a typical one.
    pub fn explain(
        &self,
        rule: Option<&str>,
        host: Option<&Graph>,
        stage: Stage,
        options: &Options,
    ) -> Result<String, Error> {
        let statistics = || host.map_or_else(Statistics::default, |it| machine::sample(&it.host));
        let explainer = Explainer {
            unit: &self.unit,
            stage,
            flavour: options.flavour(),
            statistics: options.incremental.then(statistics),
        };
        let callees = match rule {
            Some(name) => vec![Callee::Rule(self.unit.rule_named(name)?)],
            None => self.unit.callees().collect(),
        };
        let texts = callees.into_iter().map(|callee| match callee {
            Callee::Rule(rule) => explainer.rule(rule),
            Callee::Procedure(procedure) => explainer.procedure(procedure),
        });
        Ok(with_room_on_stack(|| texts.collect::<Result<Vec<_>, _>>())?.join("\n"))
    }
}

struct Explainer<'a> {
    unit: &'a Unit,
    stage: Stage,
    flavour: Flavour,
    /// Absent if no search is to be incremental.
    statistics: Option<Statistics>,
}

impl Explainer<'_> {
    fn rule(&self, id: RuleId) -> Result<String, Error> {
        let rule = &self.unit.program.rules[id];
        let plan = |strategy| self.unit.plan(id, self.flavour, strategy);
        let plain = plan(Strategy::Plain);
        let incremental = self
            .statistics
            .as_ref()
            .map(Strategy::Incremental)
            .map(plan);
        if self.stage == Stage::Words {
            return Ok(gp2_plan::explain_rule(rule, &plain, incremental.as_ref()));
        }
        let show = |plan: &RulePlan| {
            let kind = if plan.search.is_incremental {
                "incremental"
            } else {
                "plain"
            };
            let text = match self.stage {
                Stage::Plan => gp2_plan::print_rule(rule, plan),
                _ => self.code(emit::rule(native::isa()?, rule, plan, self.flavour))?,
            };
            Ok(format!(
                "; rule {}, {kind} search\n{text}",
                rule.origin.path
            ))
        };
        let texts = [&plain].into_iter().chain(&incremental).map(show);
        Ok(texts.collect::<Result<Vec<_>, Error>>()?.join("\n"))
    }

    fn procedure(&self, id: ProcedureId) -> Result<String, Error> {
        let (program, plan) = (&self.unit.program, &self.unit.plans[id]);
        Ok(match self.stage {
            Stage::Words => gp2_plan::explain_procedure(program, id, plan),
            Stage::Plan => gp2_plan::print_procedure(program, id, plan),
            Stage::Clif | Stage::Asm => {
                let code = self.code(emit::procedure(native::isa()?, &plan.body, self.flavour))?;
                format!("; procedure {}\n{code}", program.procedures[id].origin.path)
            }
        })
    }

    fn code(&self, emitted: Emitted) -> Result<String, Error> {
        match self.stage {
            Stage::Asm => native::disassemble(emitted.function),
            _ => Ok(emitted.function.to_string()),
        }
    }
}
