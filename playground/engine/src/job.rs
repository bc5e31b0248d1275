//! Running, tracing and exploring a program on a host.

use std::cell::RefCell;
use std::time::Duration;

use gp2_draw::trace_page;
use gp2_jit::{Error, Exploration, Graph, Options, Outcome, Program};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::view;

/// Browsers refuse a module far less than the 4 GB that it could address, and a result needs room too.
pub(crate) const MOST_MEMORY: u64 = 256 << 20;
const MOST_STEPS: usize = 2000;
const MOST_RESULTS_SHOWN: usize = 24;
/// A worker that is stopped loses what it has found, so traces and explorations end by themselves.
const TRACING_TIME: Duration = Duration::from_secs(5);
const EXPLORING_TIME: Duration = Duration::from_secs(10);

thread_local! {
    /// The last valid program, whose code the next one may share.
    static COMPILED: RefCell<Program> = RefCell::new(Program::empty());
    /// The last exploration, from which traces are taken.
    static EXPLORED: RefCell<Option<(Job, Exploration)>> = const { RefCell::new(None) };
}

#[derive(Clone, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Job {
    program: String,
    host: String,
    /// As text, since JavaScript's numbers have only 53 bits.
    seed: String,
    root_reflecting: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Goal {
    Result(usize),
    Failure,
    Error,
    Divergence,
}

fn compile(text: &str) -> Result<Program, Error> {
    COMPILED.with_borrow_mut(|last| {
        *last = last.recompile(&view::program_source(text))?;
        Ok(last.clone())
    })
}

/// Compiles a program's rules before the student asks for a run.
pub(crate) fn prepare(text: &str, root_reflecting: bool) -> Result<Value, Error> {
    compile(text)?.prepare(&Options::default().root_reflecting(root_reflecting))?;
    Ok(Value::Null)
}

impl Job {
    fn parts(&self) -> Result<(Program, Graph, Options), Error> {
        let seed = self.seed.parse().map_err(|_| {
            Error::Usage(format!(
                "the seed must be a whole number from 0 to {}",
                u64::MAX
            ))
        })?;
        let options = Options::default()
            .seed(seed)
            .root_reflecting(self.root_reflecting)
            .max_memory(MOST_MEMORY)
            .diagnose(true);
        Ok((compile(&self.program)?, view::host(&self.host)?, options))
    }

    pub(crate) fn run(&self) -> Result<Value, Error> {
        let (program, host, options) = self.parts()?;
        let (outcome, report) = program.run_with_report(host, &options);
        let mut answer = match outcome {
            Ok(Outcome::Graph(graph)) => json!({ "graph": view::result(&graph)? }),
            Ok(Outcome::Failed(failure)) => {
                let reasons = Vec::from_iter(failure.diagnoses().iter().map(ToString::to_string));
                json!({ "failure": failure.to_string(), "reasons": reasons })
            }
            Err(error) => json!({ "error": error.render(false) }),
        };
        answer["usedSeed"] = report.seed.is_some().into();
        Ok(answer)
    }

    pub(crate) fn trace(&self) -> Result<Value, Error> {
        let (program, host, options) = self.parts()?;
        let (outcome, report) =
            program.run_with_report(host, &options.timeout(TRACING_TIME).trace(MOST_STEPS));
        let Some(trace) = report.trace else {
            return outcome.and(Err(Error::Internal("the run has left no trace".to_owned())));
        };
        Ok(trace_page(
            &program,
            &view::program_source(&self.program),
            &trace,
            &outcome,
        )
        .into())
    }

    pub(crate) fn why(&self, rule: &str) -> Result<Value, Error> {
        let (program, host, options) = self.parts()?;
        Ok(program.why(rule, &host, &options)?.to_string().into())
    }

    pub(crate) fn explore(&self) -> Result<Value, Error> {
        self.with_exploration(|found| {
            let shown = found.results().take(MOST_RESULTS_SHOWN);
            let results = shown.map(|graph| view::result(&graph?));
            Ok(json!({
                "count": found.results().len(),
                "results": results.collect::<Result<Vec<_>, _>>()?,
                "canFail": found.can_fail(),
                "canDiverge": found.can_diverge(),
                "error": found.error().map(|it| it.render(false)),
                "stoppedBy": found.stopped_by().map(ToString::to_string),
                "states": found.states(),
            }))
        })
    }

    pub(crate) fn trace_of(&self, goal: Goal) -> Result<Value, Error> {
        let goal = match goal {
            Goal::Result(position) => gp2_jit::Goal::Result(position),
            Goal::Failure => gp2_jit::Goal::Failure,
            Goal::Error => gp2_jit::Goal::Error,
            Goal::Divergence => gp2_jit::Goal::Divergence,
        };
        let (trace, outcome) = self.with_exploration(|found| found.trace(goal))?;
        let source = view::program_source(&self.program);
        Ok(trace_page(&Program::compile(&source)?, &source, &trace, &outcome).into())
    }

    fn with_exploration<T>(
        &self,
        look: impl FnOnce(&Exploration) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let kept = EXPLORED.take().filter(|(job, _)| job == self);
        let found = match kept {
            Some((_, found)) => found,
            None => {
                let (program, host, options) = self.parts()?;
                program.explore(&host, &options.timeout(EXPLORING_TIME).trace(MOST_STEPS))?
            }
        };
        let answer = look(&found);
        EXPLORED.set(Some((self.clone(), found)));
        answer
    }
}
