//! Applies rules at chosen matches, for a caller that follows the commands itself.

use gp2_graph::internal::Budget;
use gp2_plan::{Grain, Task};
use gp2_rt::{Graph, Handle, Pool};
use gp2_syntax::RuleId;

use super::chance::{Chance, Script};
use crate::machine::{FrameBox, Machine, Owner, Run, Status, Stopped};
use crate::native::Unit;
use crate::{Error, Options, TraceEvent};

/// A run in which the caller makes every choice.
pub(crate) struct Stepper<'r, 'a> {
    run: Run<'r, 'a>,
    rules: Vec<Option<Frames<'a>>>,
}

struct Frames<'a> {
    lister: FrameBox<'a>,
    trier: FrameBox<'a>,
}

/// Lets `work` apply rules to a graph.
pub(crate) fn stepping<T>(
    unit: &Unit,
    graph: &mut Graph,
    (options, budget): (&Options, &Budget),
    work: impl FnOnce(&mut Stepper<'_, '_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut machine = Machine::new(unit, options, budget);
    machine.enter(graph, 0, |run| {
        let rules = unit.program.rules.keys().map(|_| None).collect();
        Ok(work(&mut Stepper { run, rules }))
    })?
}

impl<'a> Stepper<'_, 'a> {
    /// The graph. A call of a rule may free any label that neither it nor its trail holds.
    pub(crate) fn graph(&mut self) -> &mut Graph {
        self.run.graph()
    }

    /// Every place where a rule may apply, each once, as the edges and nodes that settle it. What
    /// may draw a number or raise an error is left to [`Self::apply`].
    pub(crate) fn candidates(&mut self, rule: RuleId) -> Result<&Pool, Error> {
        let lister = &mut Frames::of(rule, &mut self.rules, &mut self.run).lister;
        match self.run.list(lister, u64::MAX) {
            Ok(_) => Ok(&lister.job.pools[0]),
            Err(Stopped) => Err(self.run.machine().take_error()),
        }
    }

    /// Applies a rule at a candidate, and returns whether that is a match. After an
    /// [`Error::Arithmetic`] the graph is unchanged, and the stepper can go on.
    pub(crate) fn apply(
        &mut self,
        rule: RuleId,
        candidate: &[Handle],
        script: &mut Script,
    ) -> Result<bool, Error> {
        let trier = &mut Frames::of(rule, &mut self.rules, &mut self.run).trier;
        self.run.machine().last_match = None;
        self.run.machine().chance = Chance::Scripted(std::mem::take(script));
        let status = self.run.call_at(trier, candidate);
        let machine = self.run.machine();
        if let Chance::Scripted(used) = &mut machine.chance {
            *script = std::mem::take(used);
        }
        let applied = status.map(|status| status == Status::SUCCESS);
        applied.map_err(|Stopped| machine.take_error())
    }

    /// The last [`Self::apply`] as a step of a trace, which the options must have asked for. The rule
    /// `is_applied`, or else has raised an error.
    pub(crate) fn last_event(
        &mut self,
        rule: RuleId,
        is_applied: bool,
        key: impl Fn(Handle) -> usize,
    ) -> TraceEvent {
        let rule = &self.run.machine().unit.program.rules[rule];
        let found = self.run.machine().last_match.take();
        (found.unwrap_or_default()).to_event(rule, is_applied, self.run.graph(), key)
    }
}

impl<'a> Frames<'a> {
    fn of<'f>(rule: RuleId, all: &'f mut [Option<Self>], run: &mut Run<'_, 'a>) -> &'f mut Self {
        all[rule.as_u32() as usize].get_or_insert_with(|| {
            let factoring = run.machine().factoring(rule);
            let frame = |task| run.new_frame(Owner::Rule(rule)).for_task(task);
            Self {
                lister: frame(Task::ListCandidates).with_pool_of_matches(&factoring),
                trier: frame(Task::Try(Grain::Fine)),
            }
        })
    }
}
