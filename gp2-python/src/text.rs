//! A graph as text: in files and in pictures.

use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use gp2_draw::Picture;
use gp2_formats::{Format, Reader, Table, Writer, internal};
use gp2_graph::internal::stored_nodes;
use gp2_jit::{Error, Limit, Monitor};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::detach::{abandonable, detached, monitored};
use crate::error::{Blame, Input, os_error};
use crate::graph::Graph;
use crate::keys::Keys;
use crate::room::Room;

/// The keywords of `Graph.read`.
#[derive(FromPyObject)]
pub(crate) struct Reading {
    format: Option<String>,
    source: Option<String>,
    target: Option<String>,
    separator: Option<String>,
    label: Option<Vec<String>>,
    node_label: Option<Vec<String>>,
    nodes: Option<PathBuf>,
    keep_attributes: bool,
    scale: Option<u64>,
    round: bool,
    nth: Option<NonZeroUsize>,
}

impl Reading {
    fn reader(self) -> PyResult<Reader> {
        let format = self.format.map(|name| format_named(&name, |_| true, &[]));
        let mut reader = (format.transpose()?.into_iter()).fold(Reader::new(), Reader::format);
        reader = self.source.into_iter().fold(reader, Reader::source);
        reader = self.target.into_iter().fold(reader, Reader::target);
        reader = self.separator.into_iter().fold(reader, Reader::separator);
        reader = self.label.into_iter().fold(reader, Reader::labels);
        reader = self
            .node_label
            .into_iter()
            .fold(reader, Reader::node_labels);
        reader = self.nodes.into_iter().fold(reader, Reader::nodes);
        reader = self.scale.into_iter().fold(reader, Reader::scale);
        reader = self.nth.into_iter().fold(reader, Reader::nth);
        Ok(reader
            .round(self.round)
            .keep_attributes(self.keep_attributes))
    }
}

/// Reads the file at `path`, or else `text`. Also returns the warnings.
#[pyfunction]
#[pyo3(signature = (reading, *, path=None, text=""))]
pub(crate) fn read_graph(
    py: Python<'_>,
    reading: Reading,
    path: Option<PathBuf>,
    text: &str,
) -> PyResult<(Graph, Vec<String>)> {
    let (keeps, reader, mut keys) = (reading.keep_attributes, reading.reader()?, Keys::new(py));
    let loaded = match path {
        Some(path) => abandonable(py, move |it| reader.monitor(it).read(path))?,
        None => monitored(py, Input::Graph, |it| reader.monitor(it).parse(text))?,
    };
    if keeps {
        let own_ids = internal::export(&loaded.graph).ids();
        for ((_, name, _), own) in stored_nodes(&loaded.graph).zip(own_ids) {
            let id = name.to_string();
            if id != own {
                keys.insert(&PyString::new(py, &id), &PyString::new(py, &own))?;
            }
        }
    }
    Ok((Graph::of(loaded.graph, keys), loaded.warnings))
}

/// The graph to write to `path`. It has the attributes of that file, if it was read from there without
/// them. Also returns the warnings.
#[pyfunction]
pub(crate) fn replacing(graph: &Bound<'_, Graph>, path: PathBuf) -> PyResult<(Graph, Vec<String>)> {
    let (py, Graph { host, keys }) = (graph.py(), Graph::snapshot(graph)?);
    let whole = detached(py, || internal::with_attributes_of(&host, &path));
    Ok(match whole.blame(Input::Graph)? {
        Some(whole) => (Graph::of(whole.graph, keys), whole.warnings),
        None => (Graph { host, keys }, Vec::new()),
    })
}

/// Writes or draws a graph, as UTF-8. Also returns the warnings. `table` is what a table holds: "nodes",
/// or the edges with the nodes "beside" them, or else the edges alone.
#[pyfunction]
pub(crate) fn write_graph(
    graph: &Bound<'_, Graph>,
    format: &str,
    table: &str,
) -> PyResult<Written> {
    let (py, host) = (graph.py(), Graph::host_of(graph)?);
    let show = match format {
        "svg" => Picture::to_svg,
        "tikz" => Picture::to_tikz,
        _ => {
            let format = format_named(format, Format::can_write, &["svg", "tikz"])?;
            let table = match table {
                "nodes" => Table::Nodes,
                "beside" => Table::EdgesBesideNodes,
                _ => Table::Edges,
            };
            return written(py, host, Writer::new(format).table(table));
        }
    };
    abandonable(py, move |_| {
        let picture = Picture::of_graph(&host).map_err(|excess| Error::Usage(excess.to_string()));
        Ok((show(&picture?).into_bytes(), Vec::new()))
    })
}

/// A text, and the warnings about it.
type Written = (Vec<u8>, Vec<String>);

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
    writer: Writer,
) -> PyResult<Written> {
    /// A smaller graph is written sooner than a thread starts.
    const WORTH_A_THREAD: usize = 1000;
    let is_small = host.node_count() + host.edge_count() < WORTH_A_THREAD;
    let write = move |monitor: &Monitor| {
        let mut text = Text(Vec::new(), monitor, Room::new());
        match writer.write(&host, &mut text) {
            Ok(warnings) => Ok((text.0, warnings)),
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
struct Text<'a>(Vec<u8>, &'a Monitor, Room);

impl io::Write for Text<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.is_cancelled() {
            return Err(io::Error::other("cancelled"));
        }
        // The text doubles its room as it grows, and Python gets a copy.
        (self.2.spend(3 * bytes.len())).map_err(|_| io::ErrorKind::OutOfMemory)?;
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
