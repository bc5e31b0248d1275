//! A checked program, with the code of its rules. Each is compiled on first use.
//!
//! A rule's code depends only on its text and its search. A unit that is derived from another
//! therefore shares the code of every rule that an edit left alone, unless its mirror has changed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::PrimaryMap;
use gp2_plan::{
    Flow, IndexId, Mirror, NormalRule, Region, RulePlan, Search, Strategy, Wording, Writers,
};
use gp2_syntax::{Program, RuleId};

use super::guard::without_panic;
use super::{Clock, Function, PendingFunction, isa, with_room_on_stack};
use crate::Error;
use crate::abi::Flavour;
use crate::emit::{self, Emitted, Surroundings};

/// How many functions are kept for one rule.
const MOST_VARIANTS: usize = 32;

pub(crate) struct Unit {
    pub(crate) program: Program,
    /// For each [`Wording`], once it is needed.
    flows: [OnceLock<Flow>; 2],
    pub(crate) clock: Arc<Clock>,
    rules: PrimaryMap<RuleId, Arc<Variants>>,
    /// Without and with root reflection.
    mirrors: PrimaryMap<RuleId, [OnceLock<Option<Mirror>>; 2]>,
}

/// What has been made of one rule.
#[derive(Default)]
struct Variants {
    /// Its normal form, without and with root reflection.
    normal: [OnceLock<Arc<NormalRule>>; 2],
    /// Oldest first.
    functions: Mutex<Vec<Variant>>,
}

struct Variant {
    flavour: Flavour,
    /// That of a plain search.
    mirror: Option<Mirror>,
    /// The search, if it was planned for a host.
    search: Option<Search>,
    /// The index, if the function is that of an index.
    index: Option<IndexId>,
    function: Arc<Function>,
}

impl Variants {
    /// Whoever wants the same function meanwhile waits, instead of compiling it too.
    fn lock(&self) -> MutexGuard<'_, Vec<Variant>> {
        self.functions
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn get_or_compile(
        &self,
        flavour: Flavour,
        mirror: Option<&Mirror>,
        search: Option<&Search>,
        index: Option<IndexId>,
        compile: impl FnOnce() -> Result<Function, Error>,
    ) -> Result<Arc<Function>, Error> {
        let mut variants = self.lock();
        let fits = |known: &&Variant| {
            (known.flavour, known.index, known.search.as_ref()) == (flavour, index, search)
                && known.mirror.as_ref() == mirror
        };
        if let Some(known) = variants.iter().find(fits) {
            return Ok(known.function.clone());
        }
        let function = Arc::new(compile()?);
        if variants.len() == MOST_VARIANTS {
            variants.remove(0);
        }
        variants.push(Variant {
            flavour,
            mirror: mirror.cloned(),
            search: search.cloned(),
            index,
            function: function.clone(),
        });
        Ok(function)
    }
}

impl Unit {
    /// Takes over what it can of the code of `earlier`.
    pub(crate) fn new(program: Program, earlier: Option<&Self>, clock: Arc<Clock>) -> Self {
        let mut by_text = HashMap::<&str, Arc<Variants>>::new();
        if let Some(earlier) = earlier {
            let texts = earlier
                .program
                .rules
                .values()
                .map(|rule| rule.origin.text());
            by_text.extend(texts.zip(earlier.rules.values().cloned()));
        }
        let rules = (program.rules.values())
            .map(|rule| by_text.entry(rule.origin.text()).or_default().clone())
            .collect();
        Self {
            flows: Default::default(),
            mirrors: program.rules.keys().map(|_| Default::default()).collect(),
            program,
            clock,
            rules,
        }
    }

    pub(crate) fn normal(&self, rule: RuleId, root_reflecting: bool) -> &Arc<NormalRule> {
        let normalise = || NormalRule::of(&self.program.rules[rule], root_reflecting).into();
        let known = &self.rules[rule].normal[usize::from(root_reflecting)];
        known.get_or_init(|| with_room_on_stack(normalise))
    }

    fn mirror(&self, rule: RuleId, flavour: Flavour) -> Option<&Mirror> {
        let normal = |rule| &**self.normal(rule, flavour.root_reflecting);
        let find = || Mirror::of(normal(rule), self.program.rules.keys().map(normal));
        let known = &self.mirrors[rule][usize::from(flavour.root_reflecting)];
        known.get_or_init(|| with_room_on_stack(find)).as_ref()
    }

    /// All that may change the graph in a run.
    pub(crate) fn writers(&self, wording: Wording, flavour: Flavour) -> Writers<'_> {
        let normal = |rule| &**self.normal(rule, flavour.root_reflecting);
        let may_undo = self.flow(wording).may_undo();
        Writers::new(self.program.rules.keys().map(normal), may_undo)
    }

    pub(crate) fn flow(&self, wording: Wording) -> &Flow {
        let lower = || Flow::of(&self.program, |it| self.normal(it, false), wording);
        self.flows[wording as usize].get_or_init(|| self.clock.planning(lower))
    }

    /// The commands as they are written.
    pub(crate) fn written(&self) -> &Flow {
        self.flow(Wording::Written)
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

    pub(crate) fn is_compiled(&self, rule: RuleId, flavour: Flavour) -> bool {
        let is_plain = |known: &&Variant| known.flavour == flavour && known.search.is_none();
        let variants = self.rules[rule].lock();
        (variants.iter().filter(is_plain))
            .any(|it| it.mirror.as_ref() == self.mirror(rule, flavour))
    }

    pub(crate) fn plan(
        &self,
        rule: RuleId,
        flavour: Flavour,
        strategy: Strategy<'_>,
    ) -> Result<RulePlan, Error> {
        let plan = || {
            Ok(RulePlan::new(
                self.normal(rule, flavour.root_reflecting).clone(),
                self.mirror(rule, flavour),
                strategy,
            ))
        };
        self.clock.planning(|| without_panic(plan))
    }

    /// The plan that a run starts with, or else that of a task.
    pub(crate) fn plain_plan(&self, rule: RuleId, flavour: Flavour) -> Result<RulePlan, Error> {
        let strategy = match flavour.task {
            Some(task) => Strategy::Task(task),
            None if flavour.afresh => Strategy::Afresh,
            None => Strategy::Plain,
        };
        self.plan(rule, flavour, strategy)
    }

    /// The code of that plan.
    pub(crate) fn plain(&self, id: RuleId, flavour: Flavour) -> Result<Arc<Function>, Error> {
        let mirror = self.mirror(id, flavour);
        self.rules[id].get_or_compile(flavour, mirror, None, None, || {
            let plan = self.plain_plan(id, flavour)?;
            self.compile(id, flavour, |isa| emit::rule(isa, &plan, flavour))
        })
    }

    /// The code of a plan that is fitted to a host, or of one of its indexes.
    pub(crate) fn fitted(
        &self,
        id: RuleId,
        flavour: Flavour,
        plan: &RulePlan,
        index: Option<IndexId>,
    ) -> Result<Arc<Function>, Error> {
        let compile = || {
            self.compile(id, flavour, |isa| match index {
                Some(index) => emit::filer(isa, plan, index, flavour),
                None => emit::rule(isa, plan, flavour),
            })
        };
        with_room_on_stack(|| {
            self.rules[id].get_or_compile(flavour, None, Some(&plan.search), index, compile)
        })
    }

    /// The code of a loop, which is not kept, as it serves only one run.
    pub(crate) fn start_region(
        &self,
        region: &Region,
        surroundings: &Surroundings<'_>,
    ) -> Result<PendingFunction, Error> {
        let emit = || Ok(emit::region(isa()?, region, surroundings));
        let emitted = self.clock.planning(|| without_panic(emit))?;
        let (clock, flavour) = (self.clock.clone(), surroundings.flavour);
        let first = region
            .rules()
            .next()
            .map(|it| &*self.program.rules[it].origin.path);
        let name = format!("loop from {}", first.unwrap_or_default());
        let compile = move || without_panic(|| Function::compile(&name, emitted, flavour));
        Ok(PendingFunction::new(move || clock.compiling(compile)))
    }

    fn compile(
        &self,
        rule: RuleId,
        flavour: Flavour,
        emit: impl FnOnce(&dyn TargetIsa) -> Emitted,
    ) -> Result<Function, Error> {
        let name = &self.program.rules[rule].origin.path;
        let compile = || Function::compile(name, emit(isa()?), flavour);
        self.clock.compiling(|| without_panic(compile))
    }
}
