//! Graphs in the formats of other tools.
//!
//! Each reader knows one syntax and fills in a `Draft`, which knows how foreign ids and attributes
//! become a host graph. Whatever has no place in a host is gathered into one warning.

mod attributes;
mod dot;
mod draft;
mod graphml;
mod input;
mod json;
mod losses;
mod sniff;
mod table;
mod value;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use clap::ValueEnum;
use foldhash::HashMap;
use gp2_jit::{Diagnostic, Error, Graph, NodeId, Source};

use crate::draw;
use draft::Draft;
use input::Fault;
use table::Separator;

/// A way to store a graph in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// GP 2 text
    Gp2,
    /// Graphviz DOT
    Dot,
    /// GraphML
    Graphml,
    /// Node-link JSON
    Json,
    /// An edge list separated by blanks (read only)
    Edges,
    /// An edge list separated by commas or semicolons (read only)
    Csv,
    /// An edge list separated by tabs (read only)
    Tsv,
    /// A picture (write only)
    Svg,
}

impl Format {
    /// The format that a file's extension names, or else GP 2 text.
    pub(crate) fn of(path: &Path) -> Format {
        let extension = path.extension().unwrap_or_default();
        if extension.eq_ignore_ascii_case("gv") {
            return Format::Dot;
        }
        let mut formats = Format::value_variants().iter().copied();
        formats
            .find(|format| extension.eq_ignore_ascii_case(format.extension()))
            .unwrap_or(Format::Gp2)
    }

    /// The usual extension, without its dot.
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Format::Gp2 => "host",
            Format::Dot => "dot",
            Format::Graphml => "graphml",
            Format::Json => "json",
            Format::Edges => "edges",
            Format::Csv => "csv",
            Format::Tsv => "tsv",
            Format::Svg => "svg",
        }
    }

    pub(crate) fn can_read(self) -> bool {
        self != Format::Svg
    }

    pub(crate) fn can_write(self) -> bool {
        !matches!(self, Format::Edges | Format::Csv | Format::Tsv)
    }
}

/// Why a graph was not written.
#[derive(Debug)]
pub(crate) enum WriteError {
    Io(io::Error),
    /// The format cannot hold this graph. The text says what to do instead.
    Refused(String),
}

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> Self {
        WriteError::Io(error)
    }
}

const STANDARD_INPUT: &str = "<stdin>";

/// Reads a graph from a file, or from standard input if `path` is `-`, with any warnings.
pub(crate) fn read(path: &Path, format: Format) -> Result<(Graph, Vec<String>), Error> {
    match format {
        Format::Gp2 => read_host(path),
        Format::Dot => import(path, dot::read),
        Format::Graphml => import(path, graphml::read),
        Format::Json => import(path, json::read),
        Format::Edges => import(path, |text| table::read(text, Separator::Blanks)),
        Format::Csv => import(path, |text| table::read(text, Separator::Comma)),
        Format::Tsv => import(path, |text| table::read(text, Separator::Tab)),
        Format::Svg => Err(Error::Usage(format!(
            "{} is a picture, which cannot be read as a graph",
            path.display()
        ))),
    }
}

/// Writes a graph. Give it an unbuffered `out`.
pub(crate) fn write(
    graph: &Graph,
    format: Format,
    out: &mut (dyn Write + Send),
) -> Result<(), WriteError> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    match format {
        Format::Gp2 => graph.write(out.get_mut())?,
        Format::Dot => dot::write(graph, &mut out)?,
        Format::Graphml => graphml::write(graph, &mut out)?,
        Format::Json => json::write(graph, &mut out)?,
        Format::Svg => {
            let picture = draw::graph(graph).map_err(WriteError::Refused)?;
            out.write_all(picture.as_bytes())?;
        }
        Format::Edges | Format::Csv | Format::Tsv => {
            return Err(WriteError::Refused(
                "edge lists are only read, as they cannot hold a whole host: \
                 write GP 2 text, .dot, .graphml or .json"
                    .to_owned(),
            ));
        }
    }
    Ok(out.flush()?)
}

fn read_host(path: &Path) -> Result<(Graph, Vec<String>), Error> {
    let graph = if path == "-" {
        Graph::read_from(STANDARD_INPUT, io::stdin().lock())?
    } else {
        Graph::read(path).or_else(|error| sniff::explain_foreign(path).and(Err(error)))?
    };
    let warnings = render(graph.warnings());
    Ok((graph, warnings))
}

fn import(
    path: &Path,
    reader: fn(&str) -> Result<Draft, Fault>,
) -> Result<(Graph, Vec<String>), Error> {
    sniff::refuse_archive(path)?;
    let source = if path == "-" {
        Source::read_from(STANDARD_INPUT, io::stdin().lock())?
    } else {
        Source::read(path)?
    };
    let mut warnings = render(source.warnings());
    let source = input::with_plain_line_ends(source);
    let draft = if source.text().trim().is_empty() {
        Err(Fault::new(0..0, "the file is empty"))
    } else if source.text().starts_with(['\0', '\x1f']) {
        Err(Fault::at(0, "this is not a text file"))
    } else {
        reader(source.text())
    };
    let draft = draft.map_err(|fault| fault.into_error(&source))?;
    let (graph, losses) = draft.into_graph()?;
    warnings.extend(losses.warning(source.name()));
    Ok((graph, warnings))
}

fn render(warnings: &[Diagnostic]) -> Vec<String> {
    warnings.iter().map(Diagnostic::to_string).collect()
}

/// The id of each node, for writing the ends of edges.
fn node_names(graph: &Graph) -> HashMap<NodeId, String> {
    graph.nodes().map(|node| (node.id, node.name)).collect()
}
