//! What the compiler makes of a program, as text.

use gp2_graph::internal::{Stored, diagnostics};
use gp2_plan::{Factoring, Grain, RulePlan, Statistics, Strategy, Task, Wording, Writers};
use gp2_syntax::{ProcedureId, Rule, RuleId};

use crate::abi::Flavour;
use crate::audit::Audit;
use crate::emit::{self, Emitted};
use crate::machine::{Effort, statistics_of};
use crate::native::{self, Unit, with_room_on_stack};
use crate::{Diagnostic, Error, Graph, Options, Program};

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
    /// Finds what York's compiler would refuse, or might compute otherwise.
    pub fn lint_portability(&self) -> Vec<Diagnostic> {
        let lint = || gp2_syntax::portable::lint(&self.unit.program);
        diagnostics(with_room_on_stack(lint))
    }

    /// Shows one rule, or else the whole program. Incremental searches are planned for `host`, or
    /// else for a typical one.
    pub fn explain(
        &self,
        rule: Option<&str>,
        host: Option<&Graph>,
        stage: Stage,
        options: &Options,
    ) -> Result<String, Error> {
        let explainer = Explainer {
            unit: &self.unit,
            stage,
            flavour: options.flavour(),
            host,
            audit: options.audit,
            writers: with_room_on_stack(|| self.unit.writers(options.wording(), options.flavour())),
            wording: options.wording(),
        };
        let (procedures, rules) = match rule {
            Some(name) => (Vec::new(), vec![self.unit.rule_named(name)?]),
            None => (
                self.unit.program.procedures.keys().collect(),
                self.unit.program.rules.keys().collect(),
            ),
        };
        let procedures = procedures
            .into_iter()
            .map(|procedure| Ok(explainer.procedure(procedure)));
        let texts = procedures.chain(rules.into_iter().map(|rule| explainer.rule(rule)));
        Ok(with_room_on_stack(|| texts.collect::<Result<Vec<_>, _>>())?.join("\n"))
    }
}

/// Says whether a rule is fast, which unlike its plans holds for any compiler.
fn fastness(rule: &Rule) -> String {
    match &rule.why_not_fast()[..] {
        [] => "  It is fast in the sense of Bak and Plump.\n".to_owned(),
        reasons => format!(
            "  It is not fast in the sense of Bak and Plump: {}.\n",
            reasons.join("; ")
        ),
    }
}

/// The searches that are shown for a rule that is in a draw.
const DRAWING: [(&str, Task); 3] = [
    ("listing", Task::ListMatches),
    ("pool-keeping", Task::Maintain(Grain::Fine)),
    ("sampling", Task::Try(Grain::Fine)),
];

struct Explainer<'a> {
    unit: &'a Unit,
    stage: Stage,
    flavour: Flavour,
    wording: Wording,
    audit: Audit,
    writers: Writers<'a>,
    host: Option<&'a Graph>,
}

impl Explainer<'_> {
    fn rule(&self, id: RuleId) -> Result<String, Error> {
        let (name, plain) = (
            &self.unit.program.rules[id].origin.path,
            self.unit.plain_plan(id, self.flavour)?,
        );
        let fit = || {
            let statistics = match self.host {
                Some(graph) => statistics_of(graph.host(), &plain.rule, Effort::Count),
                None => Statistics::typical(&plain.rule),
            };
            let statistics = self.audit.distort(statistics);
            self.unit.plan(
                id,
                self.flavour,
                Strategy::Indexed(&statistics, &self.writers),
            )
        };
        let fitted = (!self.flavour.afresh).then(fit).transpose()?;
        let is_drawn = self.unit.written().drawn.contains(&id);
        if self.stage == Stage::Words {
            let mut words = gp2_plan::explain_rule(name, &plain, fitted.as_ref());
            if is_drawn {
                words += &gp2_plan::explain_draw(&Factoring::of(&plain.rule));
            }
            return Ok(words + &fastness(&self.unit.program.rules[id]));
        }
        let show = |(kind, plan): (&str, &RulePlan)| {
            let text = match self.stage {
                Stage::Plan => gp2_plan::print_rule(plan),
                _ => self.code(emit::rule(native::isa()?, plan, self.flavour))?,
            };
            Ok(format!("; rule {name}, {kind} search\n{text}"))
        };
        let plan_task = |&(kind, task)| {
            Ok((
                kind,
                self.unit.plan(id, self.flavour, Strategy::Task(task))?,
            ))
        };
        let tasks = DRAWING.iter().filter(|_| is_drawn).map(plan_task);
        let tasks = tasks.collect::<Result<Vec<_>, Error>>()?;
        let plans = [("plain", &plain)]
            .into_iter()
            .chain(fitted.iter().map(|plan| ("fitted", plan)))
            .chain(tasks.iter().map(|(kind, plan)| (*kind, plan)));
        let form = (self.stage == Stage::Plan).then(|| {
            Ok(format!(
                "; rule {name}, normal form\n{}",
                gp2_plan::print_normal_form(&plain.rule)
            ))
        });
        let texts = form.into_iter().chain(plans.map(show));
        Ok(texts.collect::<Result<Vec<_>, Error>>()?.join("\n"))
    }

    /// A procedure has no code of its own, so the later stages show its plan.
    fn procedure(&self, id: ProcedureId) -> String {
        // The words quote the program.
        let wording = if self.stage == Stage::Words {
            Wording::Written
        } else {
            self.wording
        };
        let (program, flow) = (&self.unit.program, self.unit.flow(wording));
        match self.stage {
            Stage::Words => gp2_plan::explain_procedure(program, flow, id),
            Stage::Plan => gp2_plan::print_procedure(program, flow, id),
            Stage::Clif | Stage::Asm => {
                let lines = gp2_plan::print_procedure(program, flow, id);
                lines.lines().flat_map(|line| ["; ", line, "\n"]).collect()
            }
        }
    }

    fn code(&self, emitted: Emitted) -> Result<String, Error> {
        match self.stage {
            Stage::Asm => native::disassemble(emitted.function),
            _ => Ok(emitted.function.to_string()),
        }
    }
}
