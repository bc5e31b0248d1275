//! Tells from its first bytes that a file is not in the format it is read as, and what to do.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use gp2_jit::{Error, Source};

use crate::format::Format;
use crate::value::looks_like_number;

const HEAD_BYTES: u64 = 4096;

/// Refuses an archive, from which a table's reader would make a graph of nonsense.
pub(crate) fn refuse_archive(path: &Path) -> Result<(), Error> {
    let what = match head(path).as_slice() {
        [0x1f, 0x8b, ..] => "is compressed: unpack it with `gunzip`",
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "is a workbook or an archive: save the table in it as .csv"
        }
        _ => return Ok(()),
    };
    Err(Error::Usage(format!("{} {what}", path.display())))
}

/// Explains why a file could not be read as GP 2 text, if it is because it holds something else.
pub(crate) fn explain_foreign(path: &Path) -> Result<(), Error> {
    refuse_archive(path)?;
    let source = Source::decode(&path.to_string_lossy(), &head(path));
    let Some((format, what)) = guess(source.text()) else {
        return Ok(());
    };
    let name = format.name();
    let message = format!(
        "this looks like {what}, not GP 2 text: pass `--from {name}`, or end the name in .{name}"
    );
    Err(Error::Invalid(vec![source.error(0..0, &message)]))
}

/// Empty for what is no regular file, as that may not be read twice.
fn head(path: &Path) -> Vec<u8> {
    let mut head = Vec::new();
    if path != "-" && path.is_file() {
        // Whoever reads the whole file reports the error.
        let _ = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
    }
    head
}

fn guess(text: &str) -> Option<(Format, &'static str)> {
    let mut lines = text.split(['\n', '\r']).map(str::trim);
    let line = lines.find(|line| !line.is_empty() && !line.starts_with(['#', '%', '/']))?;
    let words: Vec<_> = line.split([' ', '\t', ',', ';', '{']).collect();
    match words.as_slice() {
        _ if line.starts_with('<') && text.contains("<graphml") => {
            Some((Format::Graphml, "GraphML"))
        }
        _ if line.starts_with('{') && text.contains("\":") => Some((Format::Json, "JSON")),
        ["strict" | "digraph" | "graph", ..] if text.contains('{') => Some((Format::Dot, "DOT")),
        [first, _, ..] if looks_like_number(first) => Some((Format::Edges, "an edge list")),
        _ => None,
    }
}
