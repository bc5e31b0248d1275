//! What `--from` and `--to` can name: the formats of graphs, and those of pictures.

use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;
use gp2_jit::Graph;

use crate::draw;

/// A way to store or show a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Gp2,
    Dot,
    Graphml,
    Json,
    Edges,
    Csv,
    Tsv,
    Svg,
}

impl Format {
    /// The format that a file's extension names, or else GP 2 text.
    pub(crate) fn of(path: &Path) -> Self {
        let (named, extension) = (gp2_formats::Format::of(path), path.extension());
        let is_named = |format: &Self| match format.stored() {
            None => extension.is_some_and(|given| given.eq_ignore_ascii_case(format.extension())),
            stored => stored == named,
        };
        let mut formats = Self::value_variants().iter().copied();
        formats.find(is_named).unwrap_or(Self::Gp2)
    }

    /// The library's format of this name. A picture has none.
    pub(crate) fn stored(self) -> Option<gp2_formats::Format> {
        gp2_formats::Format::named(self.to_possible_value()?.get_name())
    }

    /// The usual extension, without its dot.
    pub(crate) fn extension(self) -> &'static str {
        self.stored().map_or("svg", gp2_formats::Format::extension)
    }

    pub(crate) fn can_read(self) -> bool {
        self.stored().is_some()
    }

    pub(crate) fn can_write(self) -> bool {
        self.stored().is_none_or(gp2_formats::Format::can_write)
    }
}

/// Why a graph was not written.
#[derive(Debug)]
pub(crate) enum WriteError {
    Io(io::Error),
    /// The format cannot hold this graph. The text says what to do instead.
    Refused(String),
}

/// Writes or draws a graph. Give it an unbuffered `out`.
pub(crate) fn write(
    graph: &Graph,
    format: Format,
    out: &mut (dyn Write + Send),
) -> Result<(), WriteError> {
    let written = match format.stored() {
        Some(stored) => gp2_formats::write(graph, stored, out),
        None => out.write_all(draw::graph(graph).map_err(WriteError::Refused)?.as_bytes()),
    };
    written.map_err(WriteError::Io)
}
