//! Writing a graph in any format that can hold it.

use std::io::{self, BufWriter, Write};

use gp2_graph::Graph;
use gp2_graph::internal::check_labels_fit;

use crate::format::Format;
use crate::{dot, graphml, json};

/// Writes a graph in large blocks, so `out` needs no buffer.
///
/// A format that [cannot be written](Format::can_write) gives [`io::ErrorKind::Unsupported`], and a
/// label that is too large to be spelt out [`io::ErrorKind::OutOfMemory`].
pub fn write(graph: &Graph, format: Format, mut out: impl Write + Send) -> io::Result<()> {
    if format != Format::Gp2 {
        check_labels_fit(graph)?;
    }
    let mut out = BufWriter::with_capacity(1 << 16, &mut out as &mut (dyn Write + Send));
    match format {
        Format::Gp2 => graph.write(out.get_mut())?,
        Format::Dot => dot::write(graph, &mut out)?,
        Format::Graphml => graphml::write(graph, &mut out)?,
        Format::Json => json::write(graph, &mut out)?,
        _ => {
            let message = format!(
                "a .{} file cannot hold a whole host: write GP 2 text, DOT, GraphML or JSON",
                format.extension()
            );
            return Err(io::Error::new(io::ErrorKind::Unsupported, message));
        }
    }
    out.flush()
}
