//! A graph as text: in files and in pictures.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use gp2_draw::Picture;
use gp2_formats::{Format, Reader};
use gp2_jit::{Error, Limit, Monitor};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::detach::{abandonable, detached, monitored};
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
        Some(path) => abandonable(py, move |it| reader.monitor(it).read(path))?,
        None => monitored(py, Input::Graph, |it| reader.monitor(it).parse(text))?,
    };
    Ok((Graph::of(loaded.graph, Keys::new(py)), loaded.warnings))
}

/// Writes or draws a graph, as UTF-8.
#[pyfunction]
pub(crate) fn write_graph(graph: &Bound<'_, Graph>, format: &str) -> PyResult<Vec<u8>> {
    let (py, host) = (graph.py(), Graph::host_of(graph)?);
    let show = match format {
        "svg" => Picture::to_svg,
        "tikz" => Picture::to_tikz,
        _ => {
            let format = format_named(format, Format::can_write, &["svg", "tikz"])?;
            return written(py, host, format);
        }
    };
    abandonable(py, move |_| {
        let picture = Picture::of_graph(&host).map_err(|excess| Error::Usage(excess.to_string()));
        Ok(show(&picture?).into_bytes())
    })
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

pub(crate) fn written(
    py: Python<'_>,
    host: Arc<gp2_jit::Graph>,
    format: Format,
) -> PyResult<Vec<u8>> {
    /// A smaller graph is written sooner than a thread starts.
    const WORTH_A_THREAD: usize = 1000;
    let is_small = host.node_count() + host.edge_count() < WORTH_A_THREAD;
    let write = move |monitor: &Monitor| {
        let mut text = Text(Vec::new(), monitor);
        match gp2_formats::write(&host, format, &mut text) {
            Ok(()) => Ok(text.0),
            Err(error) if error.kind() == io::ErrorKind::OutOfMemory => {
                Err(Limit::SystemMemory.into())
            }
            Err(error) => Err(Error::Internal(error.to_string())),
        }
    };
    match is_small {
        true => detached(py, || write(&Monitor::default())).blame(Input::Graph),
        false => abandonable(py, write),
    }
}

/// Takes bytes for as long as there is memory, and the monitor is not cancelled.
struct Text<'a>(Vec<u8>, &'a Monitor);

impl io::Write for Text<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.is_cancelled() {
            return Err(io::Error::other("cancelled"));
        }
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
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
