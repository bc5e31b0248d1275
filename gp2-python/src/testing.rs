//! Tests of a program, in which a check may be a Python function.

use gp2_jit::{Aspect, Counterexample, Coverage, Family, HostGroup, Label, Source, Test};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::callback::Callbacks;
use crate::detach::monitored;
use crate::error::{Blame, Input};
use crate::graph::Graph;
use crate::keys::Keys;
use crate::label::Item;
use crate::options::Options;
use crate::program::Program;
use crate::report::{TraceRow, trace_row};

type Object<'py> = Bound<'py, PyAny>;
type CoverageRow = (String, usize, usize, usize, usize);
/// The host, the fault, its reason, whether that is certain, the model's results, and the run.
type FaultRow = (
    Graph,
    &'static str,
    String,
    bool,
    Vec<Option<Graph>>,
    TraceRow,
);
/// The fault, the coverage, the rules that were not applied, and the limit that ended the test.
type ReportRow = (
    Option<FaultRow>,
    Vec<CoverageRow>,
    Vec<String>,
    Option<PyErr>,
);

/// The arguments of `Program.test`, which Python has checked.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Plan<'py> {
    against: Option<Bound<'py, Program>>,
    ensures: Vec<Object<'py>>,
    requires: Vec<Object<'py>>,
    must_succeed: bool,
    ignore: Vec<String>,
    /// Each of the user's hosts is tested by itself, as it has keys of its own.
    host: Option<Bound<'py, Graph>>,
    acyclic: bool,
    connected: bool,
    tree: bool,
    loops: bool,
    parallel_edges: bool,
    rooted: bool,
    /// Each a list and a mark.
    node_labels: Vec<(Object<'py>, Object<'py>)>,
    edge_labels: Vec<(Object<'py>, Object<'py>)>,
    min_nodes: Option<usize>,
    max_nodes: Option<usize>,
    random: Option<usize>,
    random_nodes: Option<usize>,
    runs: Option<usize>,
    max_steps: Option<u64>,
    max_states: Option<u64>,
    threads: Option<usize>,
    ordered_sets: bool,
}

impl Plan<'_> {
    fn family(&self, py: Python<'_>) -> PyResult<Family> {
        let (first, second) = (0.into_bound_py_any(py)?, 1.into_bound_py_any(py)?);
        let labels = |item: Item<'_, '_>, all: &[(Object<'_>, Object<'_>)]| {
            let each = all.iter().map(|it| item.label(Some(&it.0), Some(&it.1)));
            each.collect::<PyResult<Vec<Label>>>()
        };
        Ok(Family::default()
            .acyclic(self.acyclic)
            .connected(self.connected)
            .tree(self.tree)
            .loops(self.loops)
            .parallel_edges(self.parallel_edges)
            .rooted(self.rooted)
            .node_labels(labels(Item::Node(&first), &self.node_labels)?)
            .edge_labels(labels(Item::Edge(&first, &second), &self.edge_labels)?))
    }

    /// All of the test but its hosts and its functions.
    fn test<'a>(&self, py: Python<'_>) -> PyResult<Test<'a>> {
        let mut test = Test::default().must_succeed(self.must_succeed);
        for name in &self.ignore {
            test = test.ignore(aspect(name)?);
        }
        test = (self.against.iter()).fold(test, |test, it| test.against(&it.get().0));
        test = programs(&self.ensures).fold(test, Test::ensures);
        test = programs(&self.requires).fold(test, Test::requires);
        test = self.min_nodes.into_iter().fold(test, Test::min_nodes);
        test = self.max_nodes.into_iter().fold(test, Test::max_nodes);
        test = self.random.into_iter().fold(test, Test::random_hosts);
        test = self.random_nodes.into_iter().fold(test, Test::random_nodes);
        test = self.runs.into_iter().fold(test, Test::runs);
        test = self.max_steps.into_iter().fold(test, Test::max_steps);
        Ok(test.family(self.family(py)?))
    }

    fn options(&self, options: &Options) -> gp2_jit::Options {
        let options = options.0.clone().ordered_sets(self.ordered_sets);
        let options = (self.max_states.into_iter()).fold(options, gp2_jit::Options::max_states);
        (self.threads.into_iter()).fold(options, gp2_jit::Options::threads)
    }
}

fn aspect(name: &str) -> PyResult<Aspect> {
    match name {
        "labels" => Ok(Aspect::Labels),
        "marks" => Ok(Aspect::Marks),
        "roots" => Ok(Aspect::Roots),
        "graph" => Ok(Aspect::Graph),
        _ => Err(PyValueError::new_err(format!(
            "what can be ignored is labels, marks, roots or graph, and not {name}"
        ))),
    }
}

fn programs<'a>(checks: &'a [Object<'_>]) -> impl Iterator<Item = &'a gp2_jit::Program> {
    (checks.iter()).filter_map(|it| Some(&it.cast::<Program>().ok()?.get().0))
}

fn functions(checks: &[Object<'_>]) -> Vec<Py<PyAny>> {
    let functions = checks.iter().filter(|it| !it.is_instance_of::<Program>());
    functions.map(|it| it.clone().unbind()).collect()
}

/// All of the program stands in the `listing`, which is a name and a text.
#[pyfunction]
pub(crate) fn test(
    py: Python<'_>,
    program: &Program,
    options: &Options,
    listing: (String, String),
    plan: Plan<'_>,
) -> PyResult<ReportRow> {
    let (host, keys) = match plan.host.as_ref().map(Graph::snapshot).transpose()? {
        Some(Graph { host, keys }) => (Some(host), keys),
        None => (None, Keys::new(py)),
    };
    let (checks, filters) = (functions(&plan.ensures), functions(&plan.requires));
    let (callbacks, options) = (Callbacks::default(), plan.options(options));
    let test = (host.iter()).fold(plan.test(py)?, |test, host| test.hosts([&**host]));
    let copy = |py: Python<'_>, graph: &gp2_jit::Graph| {
        let copy = graph.try_clone().blame(Input::Graph);
        copy.map(|host| Graph::of(host, keys.share(py)))
    };
    let report = monitored(py, Input::Program, |monitor| {
        let ask = &|question: &dyn Fn(Python<'_>) -> PyResult<bool>| {
            callbacks.call(monitor, question).unwrap_or(true)
        };
        let test = checks.iter().fold(test, |test, check| {
            test.ensures_that(move |host, result| {
                ask(&|py| {
                    let result = result.map(|it| copy(py, it)).transpose()?;
                    check.call1(py, (copy(py, host)?, result))?.is_truthy(py)
                })
            })
        });
        let test = filters.iter().fold(test, |test, filter| {
            test.requires_that(move |host| {
                ask(&|py| filter.call1(py, (copy(py, host)?,))?.is_truthy(py))
            })
        });
        program.0.test(&test, &options.monitor(monitor))
    });
    let report = callbacks.unless_raised(report)?;
    let source = Source::new(&listing.0, &listing.1);
    let fault = |found| fault_row(py, found, (&program.0, &source), &keys);
    Ok((
        report.counterexample.map(fault).transpose()?,
        report.coverage.iter().map(coverage_row).collect(),
        report.idle_rules,
        (report.stopped_by.as_ref()).map(|it| Input::Program.exception(it)),
    ))
}

fn fault_row(
    py: Python<'_>,
    found: Counterexample,
    listing: (&gp2_jit::Program, &Source),
    keys: &Keys,
) -> PyResult<FaultRow> {
    let graph = |host| Graph::of(host, keys.share(py));
    Ok((
        graph(found.host),
        found.fault.name(),
        found.reason,
        found.is_certain,
        found.expected.into_iter().map(|it| it.map(graph)).collect(),
        trace_row(
            py,
            listing,
            (found.trace, found.outcome),
            (keys.share(py), None),
        )?,
    ))
}

fn coverage_row(it: &Coverage) -> CoverageRow {
    let hosts = match &it.group {
        HostGroup::Given(_) => String::new(),
        group => group.to_string(),
    };
    (hosts, it.proved, it.sampled, it.undecided, it.left_out)
}
