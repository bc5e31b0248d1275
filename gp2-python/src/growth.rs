//! How the work of a program grows, the hosts to measure that on, and its plot.

use gp2_draw::Plot;
use gp2_jit::{Error, Exponents, Measurement};
use pyo3::prelude::*;

use crate::callback::Callbacks;
use crate::detach::{detached, monitored};
use crate::error::{Blame, Input};
use crate::graph::Graph;
use crate::keys::Keys;
use crate::options::Options;
use crate::program::Program;

type ExponentsRow = (Option<f64>, Option<f64>, Option<f64>);
type MeasurementRow = (usize, usize, usize, u64, u64, f64, bool);
/// The measurements, the exponents, those of each rule, whether they go by nodes, and what ended it.
type GrowthRow = (
    Vec<MeasurementRow>,
    ExponentsRow,
    Vec<(String, ExponentsRow)>,
    bool,
    Option<PyErr>,
);

#[pyfunction]
pub(crate) fn growth(
    py: Python<'_>,
    program: &Program,
    options: &Options,
    sizes: Vec<usize>,
    host: Py<PyAny>,
) -> PyResult<GrowthRow> {
    let callbacks = Callbacks::default();
    let growth = monitored(py, Input::Program, |monitor| {
        let host = |size| {
            let make = |py: Python<'_>| Graph::host_of(host.bind(py).call1((size,))?.cast()?);
            let made = callbacks.call(monitor, make).ok_or(Error::Cancelled)?;
            std::sync::Arc::try_unwrap(made).or_else(|shared| shared.try_clone())
        };
        (program.0).growth(sizes, host, &options.0.clone().monitor(monitor))
    });
    let growth = callbacks.unless_raised(growth)?;
    let exponents = |it: Exponents| (it.applications, it.candidates, it.seconds);
    let row = |it: &Measurement| {
        let (applied, tried, seconds) = (it.applications, it.candidates, it.time.as_secs_f64());
        (
            it.size, it.nodes, it.edges, applied, tried, seconds, it.failed,
        )
    };
    let rule = |(name, it): (&str, _)| (name.to_owned(), exponents(it));
    Ok((
        growth.measurements.iter().map(row).collect(),
        exponents(growth.exponents()),
        growth.rules().into_iter().map(rule).collect(),
        growth.is_by_nodes(),
        (growth.stopped_by.as_ref()).map(|it| Input::Program.exception(it)),
    ))
}

/// A host of one of the shapes of `gp2-jit generate`.
#[pyfunction]
pub(crate) fn generate(py: Python<'_>, shape: &str, size: u32, seed: u64) -> PyResult<Graph> {
    let host = detached(py, || gp2_cli::generated_host(shape, size, seed));
    Ok(Graph::of(host.blame(Input::Graph)?, Keys::new(py)))
}

#[pyfunction]
pub(crate) fn plot(
    titles: (String, String),
    name: &str,
    points: Vec<(f64, f64)>,
    log: bool,
    as_svg: bool,
) -> String {
    let plot = Plot::new(&titles.0, &titles.1).logarithmic(log);
    match as_svg {
        true => plot.line(name, points).to_svg(),
        false => plot.line(name, points).to_pgfplots(),
    }
}
