//! One of the shortest runs that an exploration has found.

use gp2_jit::{Error, Exploration, Goal, Outcome, Trace};

use crate::problem::{Problem, Result};
use crate::{human, steps};

pub(super) struct Run {
    goal: Goal,
    pub(super) trace: Trace,
    pub(super) outcome: Result<Outcome, Error>,
}

impl Run {
    /// The run to a goal, or else to the gravest that there is.
    pub(super) fn to(goal: Option<Goal>, found: &Exploration) -> Result<Self> {
        let goal = goal.unwrap_or(match () {
            () if found.can_fail() => Goal::Failure,
            () if found.can_error() => Goal::Error,
            () if found.can_diverge() => Goal::Divergence,
            () => Goal::Result(0),
        });
        let count = found.results().len();
        if let Goal::Result(position) = goal
            && position >= count
        {
            let (number, results) = (position + 1, human::count(count, "result"));
            return Err(Problem::usage(format!(
                "result {number} cannot be traced: the search found {results}"
            )));
        }
        let (trace, outcome) = found.trace(goal)?;
        Ok(Self {
            goal,
            trace,
            outcome,
        })
    }

    pub(super) fn title(&self) -> String {
        match self.goal {
            Goal::Result(position) => format!("a shortest run that gives result {}", position + 1),
            Goal::Failure => "a shortest run that fails".to_owned(),
            Goal::Error => "a shortest run that raises an error".to_owned(),
            _ => "a run that can go on for ever".to_owned(),
        }
    }

    pub(super) fn text(&self) -> String {
        let ending = steps::ending(&self.outcome).map(|line| line + "\n");
        let lines = String::from_iter(steps::lines(&self.trace).chain(ending));
        format!("\nThe steps of {}:\n{lines}", self.title())
    }
}
