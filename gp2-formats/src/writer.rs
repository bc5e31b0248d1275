//! Writing a graph in any format that can hold it.

use std::io::{self, BufWriter, Write};

use gp2_graph::Graph;
use gp2_graph::internal::check_labels_fit;

use crate::attributes::Item;
use crate::export::Export;
use crate::format::Format;
use crate::records::Records;
use crate::{dot, graphml, json, table};

/// Writes a graph as a [`Writer`] does, but drops the warnings.
pub fn write(graph: &Graph, format: Format, out: impl Write + Send) -> io::Result<()> {
    Writer::new(format).write(graph, out).map(drop)
}

/// Writes graphs, with the attributes and the scale that their [`Reader`](crate::Reader) kept.
///
/// ```
/// use gp2_formats::{Format, Reader, Writer};
///
/// let table = "from,to,km,road\nKøge,Ringsted,28.5,150\n";
/// let reader = Reader::new().format(Format::Csv).label("km").scale(10).keep_attributes(true);
/// let graph = reader.parse(table)?.graph;
/// assert!(graph.to_string().contains("(0, koge, ringsted, 285)"));
///
/// let mut text = Vec::new();
/// let warnings = Writer::new(Format::Csv).write(&graph, &mut text)?;
/// assert_eq!((String::from_utf8(text)?.as_str(), warnings.len()), (table, 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Writer {
    format: Format,
    table: Table,
}

/// What a table holds, where a format has no room for both nodes and edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Table {
    /// The edges, with a warning if that loses anything of the nodes.
    #[default]
    Edges,
    /// The edges, as the nodes are written to a table of their own.
    EdgesBesideNodes,
    /// The nodes.
    Nodes,
}

impl Writer {
    /// A writer of this format.
    pub fn new(format: Format) -> Self {
        let table = Table::default();
        Self { format, table }
    }

    /// Says what CSV and TSV hold. Other formats hold the whole graph.
    #[must_use]
    pub fn table(mut self, table: Table) -> Self {
        self.table = table;
        self
    }

    /// Writes in large blocks, so `out` needs no buffer. Returns what was left out or renamed, in
    /// words for the user.
    ///
    /// A format that [cannot be written](Format::can_write) gives [`io::ErrorKind::Unsupported`], and
    /// a label that is too large to be spelt out [`io::ErrorKind::OutOfMemory`].
    pub fn write(&self, graph: &Graph, mut out: impl Write + Send) -> io::Result<Vec<String>> {
        let Self { format, table } = *self;
        if format == Format::Gp2 {
            graph.write(&mut out)?;
            out.flush()?;
            let warning = "GP 2 text has no place for the ids and attributes that were kept: write \
                           GraphML, JSON, DOT or CSV";
            let kept = Records::of(graph).filter(|records| records.is_kept);
            return Ok(Vec::from_iter(kept.map(|_| warning.to_owned())));
        }
        if !format.can_write() {
            let message = format!(
                "a .{} file can be read but not written: write GP 2 text, DOT, GraphML, JSON or CSV",
                format.extension()
            );
            return Err(io::Error::new(io::ErrorKind::Unsupported, message));
        }
        check_labels_fit(graph)?;
        let mut out = BufWriter::with_capacity(1 << 16, &mut out as &mut (dyn Write + Send));
        let mut export = Export::new(graph, Some(format));
        match format {
            Format::Dot => dot::write(&mut export, &mut out),
            Format::Graphml => graphml::write(&mut export, &mut out),
            Format::Json => json::write(&mut export, &mut out),
            _ => table::write(&mut export, format, table, &mut out),
        }?;
        out.flush()?;
        let has_lone_ends = |it: &Records| it.lone_ends.iter().any(|it| !it.fields.is_empty());
        if !format.is_table() && export.records().is_some_and(has_lone_ends) {
            let warning =
                "the other cells of rows with only one end can be written only to a table";
            export.warnings.push(warning.to_owned());
        }
        Ok(export.finish(match table {
            _ if !format.is_table() => &[Item::Node, Item::Edge],
            Table::Nodes => &[Item::Node],
            Table::Edges | Table::EdgesBesideNodes => &[Item::Edge],
        }))
    }
}
