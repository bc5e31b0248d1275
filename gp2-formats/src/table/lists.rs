//! The formats that list a node's neighbours together: adjacency lists, SIF and LGL.

use super::cells::NodeCells;
use super::rows::{Row, Rows};
use super::sample::Sample;
use super::separator::{self, BLANKS, Separator, TAB, has_like_ends};
use super::{Asked, python};
use crate::builder::GraphBuilder;
use crate::fault::Fault;
use crate::lines::{Lines, first_word};
use crate::notes::Loss;
use crate::number;
use crate::value::Kind;

/// Whether a text starts with the comments that NetworkX puts above an adjacency list.
pub(crate) fn has_adjlist_heading(start: &str) -> bool {
    let second = start.lines().nth(1).unwrap_or_default();
    start.starts_with('#') && second.starts_with("# GMT ")
}

/// Whether a text has the look of LGL: rows of one or two words, among comments that name nodes.
pub(super) fn looks_like_lgl(start: &str) -> bool {
    let lines = start.lines().filter(|line| !line.trim().is_empty());
    let lines = Vec::from_iter(lines.take(100));
    let names = lines.iter().filter_map(|line| line.strip_prefix("# "));
    let starts_a_row = |name| lines.iter().any(|it| first_word(it.trim_start()).0 == name);
    start.starts_with("# ")
        && lines.iter().all(|it| it.split_whitespace().count() <= 2)
        && (lines.array_windows()).any(|[it, next]| !it.starts_with('#') && next.starts_with('#'))
        && (names.map(str::trim)).any(|name| number::is_digits(name) || starts_a_row(name))
}

/// NetworkX's adjacency list: each row is a node and then its neighbours.
pub(crate) fn read_adjlist(
    text: &str,
    asked: Option<Separator>,
    builder: &mut GraphBuilder,
) -> Result<(), Fault> {
    let is_split = |row: &Row| row.width() >= 2 && has_like_ends(row);
    let separator =
        asked.unwrap_or_else(
            || match Sample::split(text, BLANKS).rows.iter().any(is_split) {
                true => BLANKS,
                false => {
                    separator::sample(text, &Asked::default(), |_, _| false, builder.notes())
                        .separator
                }
            },
        );
    let (mut rows, mut row) = (Rows::new(text, separator), Row::default());
    let mut cells = NodeCells::new("node", separator);
    while rows.read(&mut row)? {
        if row.cells.iter().any(|it| python::dictionary(it).is_some()) {
            return Err(row.fault(
                "an adjacency list with attributes is not read: save the graph as GraphML",
            ));
        }
        let source = cells.node(&row, 0, builder)?;
        for column in (1..row.width()).filter(|&column| !row.cell(column).is_empty()) {
            let target = cells.node(&row, column, builder)?;
            builder.add_edge_with([source, target], [])?;
        }
    }
    Ok(())
}

/// Cytoscape's SIF: each row is a node, and then perhaps a relation and its targets.
pub(crate) fn read_sif(
    text: &str,
    asked: Option<Separator>,
    builder: &mut GraphBuilder,
) -> Result<(), Fault> {
    let separator = asked.unwrap_or(if text.contains('\t') { TAB } else { BLANKS });
    let (mut rows, mut row) = (Rows::new(text, separator), Row::default());
    let mut cells = NodeCells::new("node", separator);
    while rows.read(&mut row)? {
        if row.width() == 2 {
            return Err(row.fault("this row has a source and a relation, but no target"));
        }
        let source = cells.node(&row, 0, builder)?;
        for column in (2..row.width()).filter(|&column| !row.cell(column).is_empty()) {
            let target = cells.node(&row, column, builder)?;
            builder.add_edge_with([source, target], [Kind::Untyped.of(row.cell(1))])?;
        }
    }
    Ok(())
}

/// LGL, as igraph writes it: `# ann` names a node, and each line below has a neighbour and perhaps a
/// weight.
pub(crate) fn read_lgl(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    builder.notes().note(Loss::Undirected);
    let mut present = None;
    for mut line in Lines::new(text, "") {
        match ([(); 3].map(|()| line.next()), present) {
            ([Some("#"), Some(name), None], _) => present = Some(builder.node(name)?),
            ([Some(name), weight, None], Some(source)) if name != "#" => {
                let ends = [source, builder.node(name)?];
                builder.add_edge_with(ends, weight.map(|it| Kind::Number.of(it)))?;
            }
            _ => {
                return Err(line.fault(
                    "in LGL, `# name` starts a node, and each line below has a neighbour and \
                     perhaps a weight",
                ));
            }
        }
    }
    Ok(())
}
