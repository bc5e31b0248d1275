//! Tells from its first bytes what a file holds.

use gp2_graph::{Source, editor};

use crate::format::Format;
use crate::input::{GZIP_MAGIC, with_plain_line_ends};
use crate::{dimacs, dot, graph6, matrix_market, number, table};

/// What the start of a file shows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    Graph(Format),
    /// Something that is not read. The text says what it is and what to do, after the file's name.
    Refused(&'static str),
    /// Bytes that no text has.
    Binary,
    Unknown,
}

/// Whether a file that starts with these bytes is plainly a graph or an archive, and so no program.
/// It may be one that a [`Reader`](crate::Reader) refuses. A few thousand bytes are enough.
pub fn is_graph(start: &[u8]) -> bool {
    matches!(content(start), Content::Graph(_) | Content::Refused(_))
}

pub(crate) fn content(start: &[u8]) -> Content {
    if let Some(advice) = archive(start) {
        return Content::Refused(advice);
    }
    let source = Source::decode("", whole_characters(start));
    let text = with_plain_line_ends(source.text().to_owned());
    let text = text.trim_start();
    let is_object = |inside: &str| inside.trim_start().starts_with('"');
    Content::Graph(match text {
        // A graph of 28 nodes starts with `[` there.
        _ if let Some(format) = graph6::format_of(text) => format,
        _ if editor::starts_like_host(source.text()) => Format::Gp2,
        _ if text.contains('\0') => return Content::Binary,
        _ if matrix_market::has_banner(text) => Format::MatrixMarket,
        _ if dimacs::has_problem_line(text) => Format::Dimacs,
        _ if dot::opens_graph(text) => Format::Dot,
        _ if text.starts_with('<') && text.contains("<graphml") => Format::Graphml,
        _ if text.strip_prefix('{').is_some_and(is_object) => Format::Json,
        _ if let Some(advice) = other_format(text) => return Content::Refused(advice),
        _ if table::has_adjlist_heading(text) => Format::Adjlist,
        _ if table::is_plainly_edges(text) => Format::Edges,
        _ => return Content::Unknown,
    })
}

/// Without a character of UTF-8 that is cut in two at the end.
fn whole_characters(start: &[u8]) -> &[u8] {
    match str::from_utf8(start) {
        Err(error) if error.error_len().is_none() => &start[..error.valid_up_to()],
        _ => start,
    }
}

/// Whether a file starts with a line of two to four numbers, below any comments of METIS.
pub(crate) fn may_be_metis(start: &[u8]) -> bool {
    let source = Source::decode("", whole_characters(start));
    let mut lines = source.text().split(['\n', '\r']).map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('%'));
    let words = first.unwrap_or_default().split_whitespace();
    (2..=4).contains(&words.clone().count()) && words.clone().all(number::is_digits)
}

/// The format to read a file in: the caller's, or else that which the file declares by its first line
/// or its name, or else a guess. A caller who `has_ends` in certain columns has no list of neighbours.
pub(crate) fn choose(
    asked: Option<Format>,
    has_ends: bool,
    named: Option<Format>,
    content: Content,
) -> Option<Format> {
    use Format::{Adjlist, Dimacs, Dot, Edges, Gp2, Graphml, Json, Lgl, MatrixMarket, Metis, Sif};
    let shown = match content {
        Content::Graph(format) => Some(format),
        _ => None,
    };
    let is_list = |format: &Format| matches!(format, Adjlist | Lgl | Metis | Sif);
    let [named, shown] = [named, shown].map(|it| it.filter(|it| !(has_ends && is_list(it))));
    Some(match (asked, named, shown) {
        // These list edges too, and say how.
        (Some(asked), _, Some(shown @ (MatrixMarket | Dimacs))) if asked.is_table() => shown,
        (Some(Edges), Some(named @ (Adjlist | Lgl | Sif)), _) => named,
        (Some(asked), ..) => asked,
        (None, _, Some(shown @ (Dot | Graphml | Json | MatrixMarket | Dimacs))) => shown,
        // A result can be given the name of a format that is not written.
        (None, Some(named), Some(Gp2)) if !named.can_write() && !named.is_table() => Gp2,
        (None, Some(named), _) => named,
        (None, None, shown) => shown?,
    })
}

fn archive(start: &[u8]) -> Option<&'static str> {
    Some(match start {
        _ if start.starts_with(GZIP_MAGIC) => "is compressed twice: unpack it with `gunzip`",
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..]
        | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => {
            "is compressed with bzip2: unpack it with `bunzip2`, or with `tar xf` if it is a .tar.bz2"
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            "is compressed with xz: unpack it with `unxz`, or with `tar xf` if it is a .tar.xz"
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "is compressed with zstd: unpack it with `unzstd`",
        [b'7', b'z', 0xbc, 0xaf, ..] => "is compressed with 7-Zip: unpack it with `7z x`",
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
            "is a compressed zip archive: unpack it with `unzip`, or if it is a workbook, \
             save the table in it as .csv"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "is a workbook: save the table in it as .csv",
        _ if matches!(start.get(257..263), Some(b"ustar\0" | b"ustar ")) && start[99] == 0 => {
            "is a tar archive: unpack it with `tar xf`, and name the graph's file in it"
        }
        _ => return None,
    })
}

fn other_format(text: &str) -> Option<&'static str> {
    let is_preamble = |line: &&str| {
        let starts = ["#", "%", "creator", "version", "comment", "/*"];
        line.is_empty() || starts.iter().any(|start| line.starts_with(start))
    };
    let text = text.to_ascii_lowercase();
    let mut lines = text.lines().map(str::trim).skip_while(is_preamble);
    let first = lines.next()?;
    let after_graph = first.strip_prefix("graph").map(str::trim_start);
    let after_graph =
        after_graph.and_then(|it| std::iter::once(it).chain(lines).find(|it| !it.is_empty()));
    Some(if after_graph.is_some_and(|rest| rest.starts_with('[')) {
        "is GML, which gp2-jit does not read: convert it with Graphviz's `gml2gv`, \
         or save it as GraphML from Gephi, yEd or NetworkX"
    } else if first.starts_with("*vertices") || first.starts_with("*network") {
        "is a Pajek file, which gp2-jit does not read: save it as GraphML from Gephi, \
         or from NetworkX with `nx.write_graphml(nx.read_pajek(…), …)`"
    } else if first.starts_with('<') && text.contains("<gexf") {
        "is GEXF, which gp2-jit does not read: export it as GraphML from Gephi, \
         or from NetworkX with `nx.write_graphml(nx.read_gexf(…), …)`"
    } else if first.starts_with("<number of ") {
        "is a TNTP file, which gp2-jit does not read: delete all before the names of the columns, \
         and the `~`, and read the rest with `--from edges`"
    } else if first.starts_with("dl n") && first.contains('=') || first == "dl" {
        "is a UCINET file, which gp2-jit does not read: save it as GraphML from Gephi"
    } else if first.starts_with("nodedef>") {
        "is GDF, which gp2-jit does not read: save it as GraphML from Gephi"
    } else {
        return None;
    })
}
