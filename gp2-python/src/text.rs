//! A graph as text: in files and in pictures.

use std::io;
use std::path::PathBuf;

use gp2_draw::Picture;
use gp2_formats::{Format, Reader};
use gp2_jit::Error;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::detach::{abandonable, detached};
use crate::error::{Blame, Input, os_error};
use crate::graph::Graph;
use crate::keys::Keys;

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

/// Puts bytes in a file as the command does. Returns false for a stream, which it leaves alone.
#[pyfunction]
pub(crate) fn replace_file(py: Python<'_>, path: PathBuf, data: &[u8]) -> PyResult<bool> {
    let replaced = py.detach(|| gp2_cli::replace_file(&path, data));
    let told = |error: &io::Error| format!("cannot write to {}: {error}", path.display());
    replaced.map_err(|error| os_error(&path, &error, &told(&error)))
}

pub(crate) fn written(host: &gp2_jit::Graph, format: Format) -> Result<Vec<u8>, Error> {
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
