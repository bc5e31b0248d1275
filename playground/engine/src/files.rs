//! Opening a file in any format, and saving a graph in one.

use gp2_draw::Picture;
use gp2_formats::{Format, Reader};
use gp2_jit::editor::{self, FileKind};
use gp2_jit::{Error, Graph, Source};
use serde_json::{Value, json};

use crate::job::MOST_MEMORY;
use crate::view;

/// GP 2 text comes back as it is, with its comments and its faults. Any other graph becomes that.
pub(crate) fn open(name: &str, bytes: &[u8]) -> Result<Value, Error> {
    let source = Source::decode(name, bytes);
    let is_gp2 = Format::of(name).is_none_or(|it| it == Format::Gp2);
    let kind = editor::guess_kind(source.text()).filter(|_| is_gp2);
    let is_program = match kind {
        Some(FileKind::Host) => false,
        _ => is_gp2 && !gp2_formats::is_graph(bytes) && (kind.is_some() || name.ends_with(".gp2")),
    };
    let (text, warnings) = if is_program || kind == Some(FileKind::Host) {
        let warnings = source.warnings().iter().map(ToString::to_string);
        (source.text().to_owned(), warnings.collect())
    } else {
        let loaded = Reader::new()
            .max_memory(MOST_MEMORY)
            .read_from(name, bytes)?;
        (written(&loaded.graph, Format::Gp2)?, loaded.warnings)
    };
    Ok(json!({ "isProgram": is_program, "text": text, "warnings": warnings }))
}

/// A graph in GP 2 text, in the format with this extension.
pub(crate) fn save(text: &str, extension: &str) -> Result<String, Error> {
    let graph = view::host(text)?;
    let picture = || Picture::of_graph(&graph).map_err(|it| Error::Usage(it.to_string()));
    match (extension, Format::of(format!("graph.{extension}"))) {
        ("svg", _) => Ok(picture()?.to_svg()),
        ("tikz", _) => Ok(picture()?.to_tikz()),
        (_, format) => written(&graph, format.unwrap_or(Format::Gp2)),
    }
}

pub(crate) fn written(graph: &Graph, format: Format) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let written = gp2_formats::write(graph, format, &mut bytes);
    written.map_err(|error| Error::Usage(format!("the graph cannot be written: {error}")))?;
    String::from_utf8(bytes).map_err(|error| Error::Internal(error.to_string()))
}
