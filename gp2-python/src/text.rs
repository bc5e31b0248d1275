//! A graph as text: in files, in pictures and in pickles.

use std::path::PathBuf;

use gp2_draw::Picture;
use gp2_formats::{Format, Reader};
use gp2_jit::Error;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::detach::{abandonable, detached};
use crate::error::{Blame, Input};
use crate::graph::Graph;
use crate::keys::Keys;

type Positions = Vec<(String, f64, f64)>;

/// Reads the file at `path`, or else `text`. Also returns the warnings.
#[pyfunction]
#[pyo3(signature = (*, path=None, text="", format, source, target, label, nodes))]
#[expect(clippy::too_many_arguments, reason = "Python passes them by name")]
pub(crate) fn read_graph(
    py: Python<'_>,
    path: Option<PathBuf>,
    text: &str,
    format: Option<&str>,
    source: Option<String>,
    target: Option<String>,
    label: Option<String>,
    nodes: Option<PathBuf>,
) -> PyResult<(Graph, Vec<String>)> {
    let format = format.map(|name| format_named(name, |_| true, &[]));
    let mut reader = (format.transpose()?.into_iter()).fold(Reader::new(), Reader::format);
    reader = source.into_iter().fold(reader, Reader::source);
    reader = target.into_iter().fold(reader, Reader::target);
    reader = label.into_iter().fold(reader, Reader::label);
    reader = nodes.into_iter().fold(reader, Reader::nodes);
    let loaded = match path {
        Some(path) => abandonable(py, move || reader.read(path))?,
        None => detached(py, || reader.parse(text)).blame(Input::Graph)?,
    };
    Ok((Graph::of(loaded.graph, Keys::new(py)), loaded.warnings))
}

/// Writes or draws a graph, as UTF-8.
#[pyfunction]
pub(crate) fn write_graph(graph: &Bound<'_, Graph>, format: &str) -> PyResult<Vec<u8>> {
    let (py, host) = (graph.py(), Graph::host_of(graph)?);
    let draw = |show: fn(&Picture) -> String| {
        let picture = Picture::of_graph(&host).map_err(|excess| Error::Usage(excess.to_string()));
        Ok(show(&picture?).into_bytes())
    };
    let text = match format {
        "svg" => detached(py, || draw(Picture::to_svg)),
        "tikz" => detached(py, || draw(Picture::to_tikz)),
        _ => {
            let format = format_named(format, Format::can_write, &["svg", "tikz"])?;
            detached(py, || written(&host, format))
        }
    };
    text.blame(Input::Graph)
}

/// The name of the format of graphs that a file's extension stands for, if any.
#[pyfunction]
pub(crate) fn format_of(path: PathBuf) -> Option<&'static str> {
    Format::of(path).map(Format::name)
}

/// All of a graph: its GP 2 text, and the positions and aliases that the text lacks.
#[pyfunction]
pub(crate) fn pack<'py>(
    graph: &Bound<'py, Graph>,
) -> PyResult<(Vec<u8>, Positions, Bound<'py, PyDict>)> {
    let (py, graph) = (graph.py(), Graph::snapshot(graph)?);
    let text = detached(py, || written(&graph.host, Format::Gp2)).blame(Input::Graph)?;
    let (mut positions, aliases) = (Positions::new(), PyDict::new(py));
    for node in graph.host.nodes() {
        if let Some(alias) = graph.keys.alias(py, &node.name)? {
            aliases.set_item(&node.name, alias)?;
        }
        positions.extend(node.position.map(|(x, y)| (node.name, x, y)));
    }
    Ok((text, positions, aliases))
}

/// The graph that [`pack`] was given.
#[pyfunction]
pub(crate) fn unpack(
    text: &[u8],
    positions: Positions,
    aliases: &Bound<'_, PyDict>,
) -> PyResult<Graph> {
    let py = aliases.py();
    let read = || {
        let mut host: gp2_jit::Graph = String::from_utf8_lossy(text).parse()?;
        for (id, x, y) in positions {
            if let Some(node) = host.node_named(&id) {
                host.set_position(node, x, y)?;
            }
        }
        Ok(host)
    };
    let (host, mut keys) = (detached(py, read).blame(Input::Graph)?, Keys::new(py));
    for (id, key) in aliases {
        keys.insert(id.cast::<PyString>()?, &key)?;
    }
    Ok(Graph::of(host, keys))
}

fn written(host: &gp2_jit::Graph, format: Format) -> Result<Vec<u8>, Error> {
    let mut text = Vec::new();
    let outcome = gp2_formats::write(host, format, &mut text);
    outcome.map_err(|error| Error::Internal(error.to_string()))?;
    Ok(text)
}

/// The error lists the formats that `fit`, and then the `others`.
fn format_named(name: &str, fit: fn(Format) -> bool, others: &[&str]) -> PyResult<Format> {
    Format::named(name).filter(|&it| fit(it)).ok_or_else(|| {
        let mut names = Vec::from_iter(
            Format::ALL
                .iter()
                .filter(|&&it| fit(it))
                .map(|it| it.name()),
        );
        names.extend(others);
        let names = names.join(", ");
        PyValueError::new_err(format!("the format must be one of {names}, and not {name}"))
    })
}
