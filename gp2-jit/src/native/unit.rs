//! A checked program, with the code of its rules and procedures. Each is compiled on first use.
//!
//! A rule's code depends only on its text, and a procedure's only on its [`Control`]. A unit that
//! is derived from another therefore shares the code of all that an edit left alone.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cranelift_entity::PrimaryMap;
use gp2_plan::{Callee, Control, ProcedurePlan, RulePlan, Statistics, Strategy};
use gp2_syntax::{Origin, ProcedureId, Program, RuleId};

use super::{Clock, Function, isa};
use crate::Error;
use crate::emit::{self, Emitted, Flavour};

/// How many variants of one rule or procedure are kept.
const MOST_VARIANTS: usize = 12;

pub(crate) struct Unit {
    pub(crate) program: Program,
    pub(crate) plans: PrimaryMap<ProcedureId, ProcedurePlan>,
    pub(crate) clock: Arc<Clock>,
    rules: PrimaryMap<RuleId, Arc<Variants>>,
    procedures: PrimaryMap<ProcedureId, Arc<Variants>>,
}

/// The functions that one rule or procedure has been compiled to, oldest first.
#[derive(Default)]
struct Variants(Mutex<Vec<Variant>>);

struct Variant {
    flavour: Flavour,
    /// The search, if it was planned for a host.
    search: Option<gp2_plan::Search>,
    function: Arc<Function>,
}

/// A rule that has been planned for one host.
pub(crate) struct Replanned {
    pub(crate) plan: RulePlan,
    pub(crate) function: Arc<Function>,
}

impl Variants {
    /// Whoever wants the same function meanwhile waits, instead of compiling it too.
    fn lock(&self) -> MutexGuard<'_, Vec<Variant>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn get_or_compile(
        &self,
        flavour: Flavour,
        search: Option<&gp2_plan::Search>,
        compile: impl FnOnce() -> Result<Function, Error>,
    ) -> Result<Arc<Function>, Error> {
        let mut variants = self.lock();
        let fits = |known: &&Variant| known.flavour == flavour && known.search.as_ref() == search;
        if let Some(known) = variants.iter().find(fits) {
            return Ok(known.function.clone());
        }
        let function = Arc::new(without_panic(compile)?);
        if variants.len() == MOST_VARIANTS {
            variants.remove(0);
        }
        variants.push(Variant {
            flavour,
            search: search.cloned(),
            function: function.clone(),
        });
        Ok(function)
    }
}

impl Unit {
    /// Plans a program's procedures, and takes over what it can of the code of `earlier`.
    pub(crate) fn new(program: Program, earlier: Option<&Self>, clock: Arc<Clock>) -> Self {
        let plans = clock.planning(|| gp2_plan::plan_procedures(&program));
        let mut by_text = HashMap::<&str, Arc<Variants>>::new();
        let mut by_body = HashMap::<&Control, Arc<Variants>>::new();
        if let Some(earlier) = earlier {
            let texts = earlier
                .program
                .rules
                .values()
                .map(|rule| rule.origin.text());
            by_text.extend(texts.zip(earlier.rules.values().cloned()));
            let bodies = earlier.plans.values().map(|plan| &plan.body);
            by_body.extend(bodies.zip(earlier.procedures.values().cloned()));
        }
        let rules = (program.rules.values())
            .map(|rule| by_text.entry(rule.origin.text()).or_default().clone())
            .collect();
        let procedures = (plans.values())
            .map(|plan| by_body.entry(&plan.body).or_default().clone())
            .collect();
        Self {
            program,
            plans,
            clock,
            rules,
            procedures,
        }
    }

    /// Every procedure and every rule.
    pub(crate) fn callees(&self) -> impl DoubleEndedIterator<Item = Callee> {
        let procedures = self.plans.keys().map(Callee::Procedure);
        procedures.chain(self.program.rules.keys().map(Callee::Rule))
    }

    pub(crate) fn origin(&self, callee: Callee) -> &Origin {
        match callee {
            Callee::Rule(rule) => &self.program.rules[rule].origin,
            Callee::Procedure(procedure) => &self.program.procedures[procedure].origin,
        }
    }

    /// The rule with this path, or else the only one with this name.
    pub(crate) fn rule_named(&self, name: &str) -> Result<RuleId, Error> {
        let rules = || self.program.rules.iter();
        let exact = rules().find(|(_, rule)| rule.origin.path == name);
        let namesakes = Vec::from_iter(rules().filter(|(_, rule)| rule.origin.name == name));
        match (exact, &namesakes[..]) {
            (Some((id, _)), _) | (None, &[(id, _)]) => Ok(id),
            (None, []) => Err(Error::Usage(format!("there is no rule `{name}`"))),
            (None, [(_, first), (_, second), ..]) => Err(Error::Usage(format!(
                "several rules are called `{name}`: say which, as in `{}` or `{}`",
                first.origin.path, second.origin.path
            ))),
        }
    }

    fn variants(&self, callee: Callee) -> &Variants {
        match callee {
            Callee::Rule(rule) => &self.rules[rule],
            Callee::Procedure(procedure) => &self.procedures[procedure],
        }
    }

    pub(crate) fn is_compiled(&self, callee: Callee, flavour: Flavour) -> bool {
        let variants = self.variants(callee).lock();
        (variants.iter()).any(|known| known.flavour == flavour && known.search.is_none())
    }

    pub(crate) fn plan(&self, rule: RuleId, flavour: Flavour, strategy: Strategy<'_>) -> RulePlan {
        let rule = &self.program.rules[rule];
        let plan = || gp2_plan::plan_rule(rule, flavour.root_reflecting, strategy);
        self.clock.planning(|| with_room_on_stack(plan))
    }

    /// The code that a run starts with.
    pub(crate) fn function(
        &self,
        callee: Callee,
        flavour: Flavour,
    ) -> Result<Arc<Function>, Error> {
        let compile = || match callee {
            Callee::Rule(rule) => {
                self.compile_rule(rule, &self.plan(rule, flavour, Strategy::Plain), flavour)
            }
            Callee::Procedure(procedure) => self.compile(flavour, || {
                Ok(emit::procedure(
                    isa()?,
                    &self.plans[procedure].body,
                    flavour,
                ))
            }),
        };
        self.variants(callee).get_or_compile(flavour, None, compile)
    }

    /// The code of a rule's incremental search, planned for a host like this one.
    pub(crate) fn replan(
        &self,
        rule: RuleId,
        flavour: Flavour,
        statistics: &Statistics,
    ) -> Result<Replanned, Error> {
        let plan =
            without_panic(|| Ok(self.plan(rule, flavour, Strategy::Incremental(statistics))))?;
        let compile = || self.compile_rule(rule, &plan, flavour);
        let variants = &self.rules[rule];
        let function =
            with_room_on_stack(|| variants.get_or_compile(flavour, Some(&plan.search), compile))?;
        Ok(Replanned { plan, function })
    }

    fn compile_rule(
        &self,
        id: RuleId,
        plan: &RulePlan,
        flavour: Flavour,
    ) -> Result<Function, Error> {
        let rule = &self.program.rules[id];
        self.compile(flavour, || Ok(emit::rule(isa()?, rule, plan, flavour)))
    }

    fn compile(
        &self,
        flavour: Flavour,
        emit: impl FnOnce() -> Result<Emitted, Error>,
    ) -> Result<Function, Error> {
        let compile = || Function::compile(emit()?, flavour.verified);
        self.clock.compiling(|| with_room_on_stack(compile))
    }
}

/// A fault in a pass must not end the process, as a panic under generated code would.
fn without_panic<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let fault = |_| Err(Error::Internal("the compiler has a fault".to_owned()));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(fault)
}

/// The passes recurse over expressions, and may be started from deep inside a run. The code of the
/// largest rules has frames of most of a megabyte.
pub(crate) fn with_room_on_stack<T>(work: impl FnOnce() -> T) -> T {
    const ENOUGH: usize = 4 << 20;
    stacker::maybe_grow(ENOUGH, 2 * ENOUGH, work)
}
