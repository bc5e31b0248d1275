//! Names of files that promise what we do not write.

use std::path::Path;

use crate::output::form::Form;

const OTHER_TOOLS: &str = "other tools can read .dot, .graphml, .json and .csv";

/// What to tell a user who will find `format` in a file of this name, and may expect another.
pub(super) fn warning(path: &Path, format: Form) -> Option<String> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    let advice = match extension.as_str() {
        "png" | "pdf" | "jpg" | "jpeg" | "gif" | "bmp" | "tif" | "tiff" | "webp" | "eps" | "ps" => {
            format!(
                "for a picture end the name in .svg, or pipe `--to dot` into Graphviz's \
                 `dot -T{extension}`"
            )
        }
        "html" | "htm" => "for a picture end the name in .svg; `run --trace` writes a page".into(),
        "gz" | "bz2" | "xz" | "zip" | "zst" => {
            "to compress a graph, write it to standard output and pipe that into `gzip`".into()
        }
        "xml" if format == Form::Stored(gp2_formats::Format::Graphml) => return None,
        _ if Form::of(path).gives_way_to_text() => OTHER_TOOLS.into(),
        "gml" | "gexf" | "net" | "xml" | "xlsx" | "xls" => OTHER_TOOLS.into(),
        _ => return None,
    };
    let written = match format {
        Form::GP2 => "GP 2 text",
        _ => &format.extension().to_ascii_uppercase(),
    };
    let name = path.display();
    Some(format!(
        "{name} will hold {written}, as gp2-jit writes no .{extension} files: {advice}"
    ))
}
