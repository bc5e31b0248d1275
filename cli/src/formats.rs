//! What `--from` and `--to` can name: the formats of graphs, and those of pictures.

use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;
use gp2_draw::Picture;
use gp2_jit::Graph;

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
    Mtx,
    Dimacs,
    Svg,
    Tikz,
}

impl Format {
    /// The format that a file's extension names, or else GP 2 text.
    pub(crate) fn of(path: &Path) -> Self {
        let (named, extension) = (gp2_formats::Format::of(path), path.extension());
        let is = |name| extension.is_some_and(|given| given.eq_ignore_ascii_case(name));
        let is_named = |format: &Self| match format.stored() {
            None => is(format.extension()) || (*format == Self::Tikz && is("tex")),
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
        let picture = if self == Self::Tikz { "tikz" } else { "svg" };
        self.stored()
            .map_or(picture, gp2_formats::Format::extension)
    }

    pub(crate) fn is_picture(self) -> bool {
        self.stored().is_none()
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
        None => {
            let picture = picture_of(graph).map_err(WriteError::Refused)?;
            out.write_all(picture_text(&picture, format).as_bytes())
        }
    };
    written.map_err(WriteError::Io)
}

/// Draws a host graph, or says what to do instead if it is too large.
pub(crate) fn picture_of(graph: &Graph) -> Result<Picture, String> {
    Picture::of_graph(graph).map_err(|excess| {
        format!(
            "{excess}; write it as .graphml and open that in Gephi or Cytoscape, \
             or as .dot and run Graphviz's `sfdp -Tsvg` on it"
        )
    })
}

/// TikZ if that is the format, and otherwise SVG.
pub(crate) fn picture_text(picture: &Picture, format: Format) -> String {
    match format {
        Format::Tikz => picture.to_tikz(),
        _ => picture.to_svg(),
    }
}
