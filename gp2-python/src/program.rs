//! A program, and its runs on a copy of a graph.

use std::path::PathBuf;

use gp2_draw::Picture;
use gp2_jit::{Diagnostic, Error, Source, Stage};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::detach::{cancellable, detached};
use crate::error::{Blame, Input};
use crate::graph::Graph;
use crate::options::Options;
use crate::report::{ProfileRow, Rerun, TraceRow, ending, profile_row, result, trace_row};

#[pyclass(frozen, module = "gp2_jit._native")]
pub(crate) struct Program(pub(crate) gp2_jit::Program);

/// The text of a file in any encoding, and the warnings about that.
#[pyfunction]
pub(crate) fn read_source(py: Python<'_>, path: PathBuf) -> PyResult<(String, Vec<String>)> {
    let source = detached(py, || Source::read(path)).blame(Input::Program)?;
    let warnings = source.warnings().iter().map(render);
    Ok((source.text().to_owned(), warnings.collect()))
}

impl Program {
    fn derive(
        &self,
        py: Python<'_>,
        source: &Source,
        how: fn(&gp2_jit::Program, &Source) -> Result<gp2_jit::Program, Error>,
    ) -> PyResult<Self> {
        (detached(py, || how(&self.0, source)).map(Self)).blame(Input::Program)
    }
}

#[pymethods]
impl Program {
    #[new]
    fn new() -> Self {
        Self(gp2_jit::Program::empty())
    }

    fn recompile(&self, py: Python<'_>, name: &str, text: &str) -> PyResult<Self> {
        self.derive(py, &Source::new(name, text), gp2_jit::Program::recompile)
    }

    fn define(&self, py: Python<'_>, name: &str, text: &str) -> PyResult<Self> {
        self.derive(py, &Source::new(name, text), gp2_jit::Program::define)
    }

    fn with_commands(&self, py: Python<'_>, name: &str, text: &str) -> PyResult<Self> {
        self.derive(
            py,
            &Source::new(name, text),
            gp2_jit::Program::with_commands,
        )
    }

    /// An unused rule is left out, as other commands may call it.
    fn warnings(&self) -> Vec<String> {
        let lints = self.0.lint();
        let all = self.0.warnings().iter().chain(&lints);
        all.filter(|it| !it.is_about_unused()).map(render).collect()
    }

    /// The name and text of each, whether it is a rule, and whether it is local.
    fn declarations(&self) -> Vec<(String, String, bool, bool)> {
        let all = self.0.declarations().into_iter();
        all.map(|it| (it.name, it.text, it.is_rule, it.is_local))
            .collect()
    }

    fn draw(&self, py: Python<'_>, rules: Vec<String>, as_tikz: bool) -> PyResult<String> {
        let draw = || {
            let rules = rules.iter().map(|name| self.0.rule_picture(name));
            let picture = Picture::of_rules(&rules.collect::<Result<Vec<_>, _>>()?);
            Ok(match as_tikz {
                true => picture.to_tikz(),
                false => picture.to_svg(),
            })
        };
        detached(py, draw).blame(Input::Program)
    }

    fn explain(
        &self,
        py: Python<'_>,
        rule: Option<&str>,
        graph: Option<&Bound<'_, Graph>>,
        stage: &str,
        options: &Options,
    ) -> PyResult<String> {
        let stage = match stage {
            "words" => Stage::Words,
            "plan" => Stage::Plan,
            "clif" => Stage::Clif,
            "asm" => Stage::Asm,
            _ => {
                let message =
                    format!("the stage must be words, plan, clif or asm, and not {stage}");
                return Err(PyValueError::new_err(message));
            }
        };
        let host = graph.map(Graph::host_of).transpose()?;
        let explain = || self.0.explain(rule, host.as_deref(), stage, &options.0);
        detached(py, explain).blame(Input::Program)
    }

    fn why(&self, rule: &str, graph: &Bound<'_, Graph>, options: &Options) -> PyResult<String> {
        let host = Graph::host_of(graph)?;
        let why = || Ok(self.0.why(rule, &host, &options.0)?.to_string());
        detached(graph.py(), why).blame(Input::Program)
    }

    fn run(&self, graph: &Bound<'_, Graph>, options: &Options) -> PyResult<Graph> {
        let (py, Graph { host, keys }) = (graph.py(), Graph::snapshot(graph)?);
        let outcome = cancellable(py, &options.0, |options| {
            Ok(self.0.run(host.try_clone()?, &options))
        })?;
        result(outcome, keys)
    }

    /// How the run ended, and a row for each rule.
    fn profile(
        &self,
        graph: &Bound<'_, Graph>,
        options: &Options,
    ) -> PyResult<(Py<PyAny>, Vec<ProfileRow>)> {
        let (py, Graph { host, keys }) = (graph.py(), Graph::snapshot(graph)?);
        let (outcome, report) = cancellable(py, &options.0, |options| {
            Ok((self.0).run_with_report(host.try_clone()?, &options.profile(true)))
        })?;
        let rows = report.profile.into_iter().map(profile_row).collect();
        Ok((ending(py, outcome, keys)?, rows))
    }

    /// All of the program stands in `text`.
    fn trace(
        &self,
        graph: &Bound<'_, Graph>,
        options: &Options,
        most_steps: usize,
        name: &str,
        text: &str,
    ) -> PyResult<TraceRow> {
        let (py, Graph { host, keys }) = (graph.py(), Graph::snapshot(graph)?);
        let (outcome, report) = cancellable(py, &options.0, |options| {
            Ok((self.0).run_with_report(host.try_clone()?, &options.trace(most_steps)))
        })?;
        let traced = match (report.trace, outcome) {
            (None, Err(error)) => return Err(error).blame(Input::Program),
            (trace, outcome) => (trace.unwrap_or_default(), outcome),
        };
        let options = options.0.clone();
        let rerun = Some(Rerun { host, options });
        trace_row(
            py,
            (&self.0, &Source::new(name, text)),
            traced,
            (keys, rerun),
        )
    }
}

fn render(warning: &Diagnostic) -> String {
    warning.render(false)
}
