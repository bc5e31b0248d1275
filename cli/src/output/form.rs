//! What a graph can be written as: a format of the library, or a picture.

use std::io::{self, Write};
use std::path::Path;
use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use gp2_draw::Picture;
use gp2_formats::{Format, Writer};
use gp2_graph::internal::check_labels_fit;
use gp2_jit::Graph;

use crate::terminal;

/// A way to store or show a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Stored(Format),
    Svg,
    Tikz,
}

impl Form {
    pub(crate) const GP2: Self = Self::Stored(Format::Gp2);

    /// The form that a file's extension names, or else GP 2 text.
    pub(crate) fn of(path: &Path) -> Self {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("svg") => Self::Svg,
            Some("tikz" | "tex") => Self::Tikz,
            _ => Format::of(path).map_or(Self::GP2, Self::Stored),
        }
    }

    pub(crate) fn stored(self) -> Option<Format> {
        match self {
            Self::Stored(format) => Some(format),
            _ => None,
        }
    }

    /// The usual extension, without its dot.
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Stored(format) => format.extension(),
            Self::Svg => "svg",
            Self::Tikz => "tikz",
        }
    }

    pub(crate) fn is_picture(self) -> bool {
        self.stored().is_none()
    }

    pub(crate) fn can_write(self) -> bool {
        self.stored().is_none_or(Format::can_write)
    }

    /// Whether a result whose file has this extension is written as GP 2 text, and not refused.
    pub(crate) fn gives_way_to_text(self) -> bool {
        (self.stored()).is_some_and(|format| !format.can_write() && !format.is_table())
    }
}

impl ValueEnum for Form {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Form>> = LazyLock::new(|| {
            let stored = Format::ALL.iter().copied().map(Form::Stored);
            stored.chain([Form::Svg, Form::Tikz]).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.stored().map_or(self.extension(), Format::name).into())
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
    format: Form,
    out: &mut (dyn Write + Send),
) -> Result<(), WriteError> {
    let written = match format.stored() {
        Some(Format::Gp2) => graph.write(out),
        Some(stored) => (Writer::new(stored).write(graph, out))
            .map(|warnings| warnings.iter().for_each(|it| terminal::warn(it))),
        None => {
            check_labels_fit(graph).map_err(WriteError::Io)?;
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
pub(crate) fn picture_text(picture: &Picture, format: Form) -> String {
    match format {
        Form::Tikz => picture.to_tikz(),
        _ => picture.to_svg(),
    }
}
