//! Says whether a program is right on one host.

use std::collections::BTreeSet;

use gp2_graph::internal::Budget;
use gp2_syntax::RuleId;

use super::Test;
use super::model::{Classes, compare};
use super::report::{Counterexample, Fault, HostGroup};
use super::runner::{Effort, End, Endings, Pace, Runner, Terms};
use super::verdict::{Assurance, Charge, Verdict};
use crate::{Error, Graph, Program};

/// A check has at least this many states for a result, however many results share its allowance.
const FEWEST_STATES: u64 = 16;
/// A counterexample is confirmed with this many times the states. A survey counts those a little
/// otherwise than the exploration that traces it.
const CONFIRMING: u64 = 4;
/// The model then has this many times its states and runs, to give the result after all. So has a check,
/// whose random runs go otherwise on the ids of a traced result.
const LAST_CHANCE: (u64, usize) = (20, 10);

/// One thread's means to judge.
pub(super) struct Judge<'t> {
    test: &'t Test<'t>,
    budget: &'t Budget,
    fewest_nodes: usize,
    program: Runner<'t>,
    model: Option<Runner<'t>>,
    preconditions: Vec<Runner<'t>>,
    postconditions: Vec<Runner<'t>>,
}

impl<'t> Judge<'t> {
    pub(super) fn new(
        program: &'t Program,
        test: &'t Test<'t>,
        terms: &'t Terms,
    ) -> Result<Self, Error> {
        let runner = |program| Runner::new(program, terms);
        let runners = |all: &'t [Program]| all.iter().map(runner).collect::<Result<_, _>>();
        Ok(Self {
            test,
            budget: &terms.budget,
            fewest_nodes: test.fewest_nodes(),
            program: runner(program)?,
            model: test.model.as_ref().map(runner).transpose()?,
            preconditions: runners(&test.preconditions)?,
            postconditions: runners(&test.postconditions)?,
        })
    }

    /// Judges a host, on which each program may have this many states. The pace is only for the runs of
    /// the program that is tested.
    pub(super) fn judge(
        &mut self,
        host: &Graph,
        states: u64,
        pace: Pace,
    ) -> Result<Verdict<Charge>, Error> {
        let effort = self.effort(states);
        if !self.keeps(host, effort)? {
            return Ok(Verdict::LeftOut);
        }
        let is_detailed = !self.test.checks.is_empty();
        if is_detailed {
            self.program.note_rules(host, effort)?;
        }
        let own = Effort {
            is_detailed,
            pace,
            ..effort
        };
        let endings = self.program.endings(host, own)?;
        self.weigh(host, &endings, effort)
    }

    /// Looks harder at a host that has been judged wrong, and traces the fault if it stands.
    pub(super) fn confirm(
        &mut self,
        host: Graph,
        group: HostGroup,
        states: u64,
    ) -> Result<Option<Counterexample>, Error> {
        let effort = self.effort(states.saturating_mul(CONFIRMING));
        let own = Effort {
            is_detailed: true,
            ..effort
        };
        let of_others = Effort {
            states: states.saturating_mul(LAST_CHANCE.0),
            runs: effort.runs.saturating_mul(LAST_CHANCE.1),
            ..own
        };
        let endings = self.program.endings(&host, own)?;
        let Verdict::Wrong(charge) = self.weigh(&host, &endings, of_others)? else {
            return Ok(None);
        };
        let (trace, outcome) = self.program.trace(&host, &endings, charge.position)?;
        Ok(Some(Counterexample {
            host,
            group,
            is_minimal: true,
            fault: charge.fault,
            reason: charge.reason,
            is_certain: charge.is_certain,
            expected: charge.expected,
            outcome,
            trace,
        }))
    }

    /// The rules of the program that no search of this judge has applied.
    pub(super) fn idle_rules(&self) -> BTreeSet<RuleId> {
        self.program.idle_rules()
    }

    fn effort(&self, states: u64) -> Effort {
        Effort {
            states,
            runs: self.test.runs,
            is_detailed: false,
            pace: Pace::Patient,
        }
    }

    fn keeps(&mut self, host: &Graph, effort: Effort) -> Result<bool, Error> {
        let test = self.test;
        if host.node_count() < self.fewest_nodes
            || !test.family.admits(host)
            || !test.filters.iter().all(|keeps| keeps(host))
        {
            return Ok(false);
        }
        for precondition in &mut self.preconditions {
            let endings = precondition.endings(host, effort)?;
            match endings.ends().find(|end| end.graph().is_none()) {
                // To go on would take that long for each host, and quietly test nothing.
                Some(end @ End::Overrun(_)) => {
                    let (name, what) = (precondition.name(), end.describe());
                    let host =
                        Vec::from_iter(host.to_string().lines().map(|it| it.trim().to_owned()));
                    return Err(Error::Usage(format!(
                        "on the host {}, the precondition {name} {what}",
                        host.join(" ")
                    )));
                }
                Some(_) => return Ok(false),
                None => {}
            }
        }
        Ok(true)
    }

    /// Looks for a fault among the endings. The effort is that for the model and the checks.
    fn weigh(
        &mut self,
        host: &Graph,
        endings: &Endings,
        effort: Effort,
    ) -> Result<Verdict<Charge>, Error> {
        if let Some(charge) = self.own_fault(host, endings) {
            return Ok(Verdict::Wrong(charge));
        }
        let of_program = match endings.is_complete {
            true => Assurance::Proved,
            false => Assurance::Sampled,
        };
        let checked = match self.check(endings, effort)? {
            Verdict::Right(assurance) => assurance.max(of_program),
            other => return Ok(other),
        };
        let Some(model) = &mut self.model else {
            return Ok(Verdict::Right(checked));
        };
        let classes = Classes::new(self.test, self.budget);
        Ok(match compare((host, endings), model, classes, effort)? {
            Verdict::Right(assurance) => Verdict::Right(assurance.max(checked)),
            other => other,
        })
    }

    /// A fault that it takes no other program to see.
    fn own_fault(&self, host: &Graph, endings: &Endings) -> Option<Charge> {
        endings.ends().enumerate().find_map(|(position, end)| {
            let fault = match end {
                End::Error => Fault::Error,
                End::Cycle | End::Overrun(_) => Fault::Endless,
                End::Failure if self.test.must_succeed => Fault::Failure,
                _ if self.test.checks.iter().all(|it| it(host, end.graph())) => return None,
                _ => Fault::Rejected,
            };
            let reason = match (fault, end) {
                (Fault::Rejected, End::Failure) => {
                    "it can fail, which the check refuses".to_owned()
                }
                (Fault::Rejected, _) => "it can give a graph that the check refuses".to_owned(),
                _ => format!("it {}", end.describe()),
            };
            Some(Charge::new(position, fault, reason, end))
        })
    }

    /// Runs the postconditions on each graph that results.
    fn check(&mut self, endings: &Endings, effort: Effort) -> Result<Verdict<Charge>, Error> {
        let share = effort.states.saturating_mul(4) / endings.all.len().max(4) as u64;
        let effort = Effort {
            states: share.max(FEWEST_STATES),
            runs: effort.runs.div_ceil(endings.all.len().max(1)),
            is_detailed: false,
            ..effort
        };
        let mut assurance = Assurance::Proved;
        let results = (endings.ends().enumerate()).filter_map(|(at, end)| Some((at, end.graph()?)));
        for (position, result) in results {
            for check in &mut self.postconditions {
                let checked = check.endings(result, effort)?;
                if let Some(end) = checked.ends().find(|end| end.graph().is_none()) {
                    let (name, what) = (check.name(), end.describe());
                    let reason = format!("it can give a graph on which {name} {what}");
                    let charge = Charge::new(position, Fault::Rejected, reason, end);
                    return Ok(Verdict::Wrong(charge));
                }
                if !checked.is_complete {
                    assurance = Assurance::Sampled;
                }
            }
        }
        Ok(Verdict::Right(assurance))
    }
}
