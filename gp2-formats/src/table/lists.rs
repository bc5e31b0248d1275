//! The formats that list a node's neighbours together: adjacency lists, SIF and LGL.

use super::python;
use super::rows::{Row, Rows};
use super::separator::{BLANKS, TAB};
use crate::builder::GraphBuilder;
use crate::fault::Fault;
use crate::lines::Lines;
use crate::notes::Loss;
use crate::number;
use crate::value::Kind;

/// Whether a text starts with the comments that NetworkX puts above an adjacency list.
pub(crate) fn has_adjlist_heading(start: &str) -> bool {
    start.starts_with('#')
        && start
            .lines()
            .nth(1)
            .is_some_and(|it| it.starts_with("# GMT "))
}

/// Whether a text has the look of LGL: rows of one or two words, among comments that name nodes.
pub(super) fn looks_like_lgl(start: &str) -> bool {
    if !start.starts_with("# ") {
        return false;
    }
    let lines = start
        .lines()
        .filter(|line| !line.trim().is_empty())
        .take(100);
    let names = lines.clone().filter_map(|line| line.strip_prefix("# "));
    let is_node = |name: &str| {
        let mut firsts = lines
            .clone()
            .filter_map(|line| line.split_whitespace().next());
        number::is_digits(name) || firsts.any(|first| first == name)
    };
    let mut steps = lines.clone().zip(lines.clone().skip(1));
    lines
        .clone()
        .all(|line| line.split_whitespace().count() <= 2)
        && steps.any(|(line, next)| !line.starts_with('#') && next.starts_with('#'))
        && names.map(str::trim).any(is_node)
}

/// NetworkX's adjacency list: each row is a node and then its neighbours.
pub(crate) fn read_adjlist(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let (mut rows, mut row) = (Rows::new(text, BLANKS), Row::default());
    while rows.read(&mut row)? {
        if row
            .cells
            .iter()
            .any(|cell| python::dictionary(cell).is_some())
        {
            return Err(row.fault(
                "an adjacency list with attributes is not read: save the graph as GraphML",
            ));
        }
        let source = BLANKS.node(&row, 0, "node", builder)?;
        for column in 1..row.width() {
            let target = BLANKS.node(&row, column, "neighbour", builder)?;
            builder.add_edge_with([source, target], [])?;
        }
    }
    Ok(())
}

/// Cytoscape's SIF: each row is a node, and then perhaps a relation and its targets.
pub(crate) fn read_sif(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let separator = if text.contains('\t') { TAB } else { BLANKS };
    let (mut rows, mut row) = (Rows::new(text, separator), Row::default());
    while rows.read(&mut row)? {
        if row.width() == 2 {
            return Err(row.fault("this row has a source and a relation, but no target"));
        }
        let source = separator.node(&row, 0, "source", builder)?;
        for column in (2..row.width()).filter(|&column| !row.cell(column).is_empty()) {
            let target = separator.node(&row, column, "target", builder)?;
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
    for mut line in Lines::new(text) {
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
