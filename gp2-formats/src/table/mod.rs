//! Tables: a row for each edge, with its source, its target and perhaps its label.
//!
//! Tables have no standard, so their layout is worked out from a [`Sample`] of their first rows:
//! the separator, whether they are a [`Matrix`], the [`Counts`] or the [`Heading`] above the edges,
//! and the columns. Each choice that could be wrong is told to the user, with the way to undo it.

mod cells;
mod columns;
mod counts;
mod edges;
mod heading;
mod matrix;
mod names;
mod nodes;
mod python;
mod rows;
mod sample;

use self::cells::Cells;
pub(crate) use self::columns::AskedColumns;
use self::columns::{Chooser, is_called};
use self::counts::Counts;
use self::edges::EdgeReader;
use self::heading::{Heading, plain_names, shares_a_node};
use self::matrix::Matrix;
pub(crate) use self::nodes::read_nodes;
use self::rows::Row;
pub(crate) use self::rows::Separator;
use self::sample::Sample;
use crate::builder::GraphBuilder;
use crate::fault::{Fault, excerpt};
use crate::ids::NodeIndex;
use crate::notes::Loss;
use crate::number::{self, looks_like_number};

/// Whether the start of a text can hardly be anything but an edge list: rows of one width, which
/// have the usual header or start with two numbers.
pub(crate) fn is_plainly_edges(start: &str) -> bool {
    // Every program is asked about, so its first line settles the matter.
    let mut lines = start.lines().map(str::trim_start);
    let first_line = lines.find(|line| !line.is_empty() && !line.starts_with(['#', '%', '/']));
    if first_line.is_none_or(|line| line.contains(['=', '(', '['])) {
        return false;
    }
    let whole_lines = start.rsplit_once('\n').map_or(start, |(lines, _)| lines);
    let sample = Sample::of(whole_lines, Separator::Blanks);
    let Some((first, below)) = sample.rows.split_first() else {
        return false;
    };
    let is_numbered = |row: &Row| (0..2).all(|column| number::plain(row.cell(column)).is_some());
    match has_usual_names(first, below) {
        true => !below.is_empty() && below.iter().all(|row| row.width() >= 2),
        false => sample.rows.iter().all(is_numbered),
    }
}

fn has_usual_names(row: &Row, rows: &[Row]) -> bool {
    names::usual_ends(&plain_names(row)).next().is_some() && !shares_a_node(row, rows)
}

/// `expected` is the separator that the file's name promises.
pub(crate) fn read(
    text: &str,
    expected: Separator,
    asked: &AskedColumns,
    builder: &mut GraphBuilder,
) -> Result<(), Fault> {
    let sample = Sample::of(text, expected);
    if let Some(matrix) = Matrix::of(&sample).filter(|_| !asked.has_ends()) {
        return matrix.read(&sample, builder);
    }
    let has_two_sides = read_konect_line(&sample, builder);
    let may_be_edge = |rows: &[Row]| rows.iter().any(|row| row.width() == sample.rows[0].width());
    let counts =
        Counts::of(&sample).filter(|_| !asked.has_ends() || !may_be_edge(&sample.rows[1..]));
    let heading = match &counts {
        Some(counts) => Heading::without_header(counts.length),
        None => find_heading(&sample, asked, builder),
    };
    let data = &sample.rows[heading.length..];
    let columns = Chooser {
        heading: &heading,
        data,
    }
    .choose(asked, &mut builder.notes)?;
    let listed_nodes = builder.ids.len();
    let mut reader = EdgeReader::new(
        &heading,
        columns,
        Cells::new(sample.separator),
        has_two_sides,
    );
    reader.read(sample.all_rows().skip(heading.length)?, builder)?;

    if listed_nodes > 0 && builder.ids.len() > listed_nodes {
        let example = excerpt(&builder.id(NodeIndex(listed_nodes as u32)));
        (builder.notes).guess(format!(
            "edges name nodes that the table of nodes lacks (such as {example}), so those have no label"
        ));
    }
    if heading.header.is_none() && reader.is_ragged && reader.widest > 3 {
        builder.notes.guess(
            "the rows differ in length, as in an adjacency list, but each was read as one edge: \
             an adjacency list must be written with a row for each edge",
        );
    }
    match (counts, data) {
        (Some(counts), _) => return counts.finish(builder),
        (None, [first, below @ ..]) if heading.header.is_none() => {
            doubt_first_row(first, below, builder)
        }
        _ => {}
    }
    Ok(())
}

fn find_heading<'a>(
    sample: &Sample<'a>,
    asked: &AskedColumns,
    builder: &mut GraphBuilder,
) -> Heading<'a> {
    let has_asked_name = |row: &Row| {
        let is_in_row = |name| row.cells.iter().any(|cell| is_called(cell, name));
        row.width() >= 2 && asked.names().any(is_in_row)
    };
    let heading = Heading::known(sample, has_asked_name)
        .or_else(|| Heading::known(sample, |row| has_usual_names(row, &sample.rows)))
        .unwrap_or_else(|| Heading::guess(sample));
    heading.note_titles(sample, &mut builder.notes);
    heading
}

/// Reads a first line such as `% bip unweighted`, which the files of KONECT have. Returns whether
/// it says that the sources and the targets are two sets of nodes, each numbered from 1.
fn read_konect_line(sample: &Sample, builder: &mut GraphBuilder) -> bool {
    let first = sample.comments().next().unwrap_or_default();
    match first.split_whitespace().take(4).collect::<Vec<_>>()[..] {
        ["bip"] | ["bip", _] => {
            builder.notes.guess(
                "`% bip` says that the two columns number two sets of nodes, so those of the \
                 second are called `b1`, `b2` and so on",
            );
            return true;
        }
        ["sym"] | ["sym", _] => builder.notes.note(Loss::Undirected),
        _ => {}
    }
    false
}

/// Tells of a first row that was read as an edge, and stands out from the others.
fn doubt_first_row(first: &Row, below: &[Row], builder: &mut GraphBuilder) {
    let is_apart = || {
        let mut edges = builder.edges();
        let others_meet = builder.ids.len() < 2 * edges.len();
        edges.next().is_some_and(|[a, b]| {
            a != b && others_meet && edges.flatten().all(|end| end != a && end != b)
        })
    };
    let numbers = first
        .cells
        .iter()
        .filter(|cell| looks_like_number(cell))
        .count();
    let is_narrower = below.len() >= 2 && below.iter().all(|row| row.width() > first.width());
    let what = match numbers {
        0 if is_apart() => "is a header",
        2 if is_narrower => "counts the nodes and edges",
        _ => return,
    };
    let first = excerpt(first.text.trim());
    (builder.notes).guess(format!(
        "the first row, {first}, was read as an edge: if it {what}, put `#` before it"
    ));
}
