//! Reads a table of edges.

use super::cells::NodeCells;
use super::columns::{Columns, has_any};
use super::counts::Counts;
use super::fields::Fields;
use super::heading::{Heading, is_usual_header, shares_a_node};
use super::lists::looks_like_lgl;
use super::matrix::Matrix;
use super::rows::Row;
use super::sample::{Sample, column};
use super::separator::{self, BLANKS};
use super::width::Width;
use super::{Asked, names, python};
use crate::attributes::{Attributes, Item};
use crate::builder::GraphBuilder;
use crate::fault::{Fault, excerpt};
use crate::ids::NodeIndex;
use crate::notes::{Loss, Notes};
use crate::number::{self, looks_like_number, without_fraction};
use crate::repeat::Model;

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
    let rows = sample_edges(whole_lines, &Asked::default(), &mut Notes::default()).rows;
    match &rows[..] {
        [] => false,
        [first, below @ ..] if is_usual_header(first, below) => {
            !below.is_empty() && below.iter().all(|row| row.width() >= 2)
        }
        _ => (rows.iter().flat_map(Row::ends)).all(|id| number::plain(id).is_some()),
    }
}

/// Splits the first rows, and finds the header if the caller's names or the usual ones are in it.
pub(crate) fn sample_edges<'a>(text: &'a str, asked: &Asked, notes: &mut Notes) -> Sample<'a> {
    let has_asked = |row: &Row| {
        let has_end = (asked.ends.iter().flatten()).any(|end| has_any(row, &[end.to_string()]));
        row.width() >= 2 && (has_end || has_any(row, asked.labels.unwrap_or_default()))
    };
    let is_header = |row: &Row, rows: &[Row]| has_asked(row) || is_usual_header(row, rows);
    let mut sample = separator::sample(text, asked, is_header, notes);
    let rows = &sample.rows;
    let names_spaces = || rows.first().is_some_and(has_two_spaces);
    sample.heading = Heading::known(&sample, has_asked)
        .or_else(|| Heading::known(&sample, |row| is_usual_header(row, rows)))
        .or_else(|| names_spaces().then(|| Heading::ending_at(rows, 0, false)))
        .unwrap_or_default();
    sample
}

fn has_two_spaces(header: &Row) -> bool {
    let mut spaces = header.cells.iter().filter_map(|it| names::id_space(it));
    matches!((spaces.next(), spaces.next()), (Some(one), Some(other)) if one != other)
}

impl Sample<'_> {
    /// Whether its header says that the two ends number two sets of nodes.
    pub(crate) fn has_id_spaces(&self) -> bool {
        self.heading.header.as_ref().is_some_and(has_two_spaces)
    }

    /// The kind of network that a first line such as `% bip unweighted` names, as in KONECT's files.
    fn konect_kind(&self) -> Option<&str> {
        let mut words = self.comments().next()?.split_whitespace();
        let kind = words.next()?;
        (names::is_among(kind, "bip sym asym") && words.count() <= 1).then_some(kind)
    }

    /// Refuses the formats that would pass for a table of edges.
    fn refuse_lookalikes(&self, asked: &Asked) -> Result<(), Fault> {
        let start = &self.text[..self.rows.last().map_or(0, |row| row.span().end)];
        if !asked.has_ends() && looks_like_lgl(start) {
            let message = "this looks like LGL, in which `#` names a source: pass `--from lgl`, or \
                           `--source 1 --target 2` if each row is an edge";
            return Err(Fault::at(0, message));
        }
        let has = |title| self.heading.titles.iter().any(|it| it == title);
        if has("_id") && has("_start") && has("_end") {
            return Err(self.fault(
                "this is Neo4j's export of nodes and edges in one table, which is not read: export \
                 GraphML, or the two in tables of their own",
            ));
        }
        Ok(())
    }
}

pub(crate) fn read_edges(
    mut sample: Sample,
    mut asked: Asked,
    builder: &mut GraphBuilder,
) -> Result<(), Fault> {
    sample.refuse_lookalikes(&asked)?;
    let is_declared = asked.has_ends() || [sample.name(0), sample.name(1)] == ["source", "target"];
    if let Some(matrix) = Matrix::of(&sample).filter(|_| !is_declared) {
        return matrix.read(&sample, builder);
    }
    let counts = Counts::of(&sample).filter(|it| it.stands_out || !asked.has_ends());
    if let Some(counts) = &counts {
        sample.heading = Heading::without_header(counts.length);
    } else {
        if sample.heading.header.is_none() {
            sample.heading = Heading::guess(&sample.rows);
        }
        sample.heading.note_titles(&sample.rows, builder.notes());
    }
    if sample.heading.length > 1 || sample.comments().next().is_some() {
        builder.decoder.lose_quietly("the lines above the header");
    }
    // Chosen names are those of columns, unless the rows end in dictionaries that have no header.
    let has_dictionary = |row: &Row| python::dictionary(row.cell(row.width() - 1)).is_some();
    if sample.heading.header.is_none() && sample.data().iter().any(has_dictionary) {
        (asked.labels).take_if(|names| !names.iter().all(|it| number::is_digits(it)));
    }
    let columns = sample.columns(&asked, builder.notes())?;
    let listed = builder.ids.len();
    read_rows(&sample, &columns, asked.has_ends(), builder)?;
    if (1..builder.ids.len()).contains(&listed) {
        let example = excerpt(&builder.id(NodeIndex(listed as u32)));
        builder.notes().guess(format!(
            "edges name nodes that the table of nodes lacks (such as {example}), so those \
             have no label"
        ));
    }
    match (counts, &sample.heading.header, sample.data()) {
        (Some(counts), ..) => return counts.finish(builder),
        (None, None, [first, ..]) => doubt_first_row(first, builder),
        _ => {}
    }
    Ok(())
}

fn read_rows(
    sample: &Sample,
    columns: &Columns,
    are_ends_asked: bool,
    builder: &mut GraphBuilder,
) -> Result<(), Fault> {
    let (heading, keys) = (&sample.heading, [columns.keys[0], columns.keys[1]]);
    let mut sides = sides(sample, keys, builder.notes());
    let mut fields = Fields::new(sample, columns, &mut builder.decoder);
    let mut width = Width::of(sample, are_ends_asked || sample.konect_kind().is_some());
    let has_namesakes = has_namesakes(sample, builder.notes());
    let weights = weights(sample, columns);
    let direction = sample.direction().filter(|column| !keys.contains(column));
    let is_tree = are_ends_asked || keys.iter().any(|&end| names::is_parent(sample.name(end)));
    let may_lack_an_end = is_tree || heading.header.is_some();

    let (mut rows, mut row) = (sample.rows_after(heading.length), Row::default());
    while rows.read(&mut row)? {
        if heading.is_repeated_by(&row) && !has_namesakes {
            if row.width() == 2 {
                builder.notes().note(Loss::RepeatedHeader);
            }
            continue;
        }
        let (ids, mut attributes) = (keys.map(|end| row.cell(end)), Attributes::of(Item::Edge));
        if may_lack_an_end && let Some(side) = lone_side(&row, keys, is_tree)? {
            width.check(&row, sample, builder.notes())?;
            let node = sides[side].node(&row, keys[side], builder)?;
            builder.notes().note_text(Loss::LoneEnd, row.text.trim());
            fields.read(&row, &mut attributes, &mut builder.decoder);
            builder.add_lone_end(node, side, attributes)?;
            continue;
        }
        let source = sides[0].node(&row, keys[0], builder)?;
        let ends = [source, sides[1].node(&row, keys[1], builder)?];
        if ids[1].ends_with('}') && python::dictionary(ids[1]).is_some() {
            return Err(row.fault("this row has attributes in the place of its target"));
        }
        width.check(&row, sample, builder.notes())?;
        if let Some(cell) = weights.map(|column| row.cell(column))
            && !looks_like_number(cell)
            && columns.label_of(&row) == weights
        {
            builder.notes().note_text(Loss::NoNumber, cell);
        }
        if direction.is_some_and(|column| row.cell(column).eq_ignore_ascii_case("undirected")) {
            builder.notes().note(Loss::Undirected);
        }
        fields.read(&row, &mut attributes, &mut builder.decoder);
        if !builder.wants_model(Item::Edge) {
            builder.add_edge(ends, attributes)?;
            continue;
        }
        let cells = Vec::from_iter(row.cells.iter().map(|cell| &**cell));
        let (span, ids) = (row.start..rows.offset, ids.map(without_fraction));
        let model = Model::new(sample.text, span, &ids, &cells);
        rows.offset = builder.add_edges_like(model, ends, attributes, |builder, numbers| {
            let source = sides[0].numbered(numbers[0], builder)?;
            Ok(Some([source, sides[1].numbered(numbers[1], builder)?]))
        })?;
    }
    if let Some(line) = rows.doubtful_comment {
        builder.notes().note_text(Loss::Comment, line);
    }
    Ok(())
}

/// The side on which a row has its only end, if it stands for a node. The top of a tree may have
/// other cells too, but a row such as `Total,,7` is no node.
#[inline]
fn lone_side(row: &Row, keys: [usize; 2], is_tree: bool) -> Result<Option<usize>, Fault> {
    let (side, lacking) = match keys.map(|end| row.cell(end).is_empty()) {
        [false, true] if row.written > keys[1] => (0, "target"),
        [true, false] if row.written > keys[0] => (1, "source"),
        _ => return Ok(None),
    };
    if is_tree || row.filled_cells() == 1 {
        return Ok(Some(side));
    }
    Err(row.fault(format!(
        "this row has no {lacking} in column {}: if it stands for a node without an edge, pass \
         `--source` and `--target`",
        keys[1 - side] + 1
    )))
}

/// The finders of sources and of targets, which the file may say are two sets of nodes.
fn sides(sample: &Sample, keys: [usize; 2], notes: &mut Notes) -> [NodeCells; 2] {
    let mut sides = ["source", "target"].map(|what| NodeCells::new(what, sample.separator));
    let spaces = keys.map(|end| names::id_space(sample.title(end)));
    match (spaces, sample.konect_kind()) {
        ([Some(one), Some(other)], _) if one != other => {
            sides[0].enter(one);
            sides[1].enter(other);
            notes.guess(format!(
                "the header says that the two ends are two sets of nodes, so each id starts with \
                 the name of its set, as in {}",
                excerpt(&format!("{one}:1"))
            ));
        }
        (_, Some("bip")) => {
            sides[1].prefix = "b".to_owned();
            notes.guess(
                "`% bip` says that the two columns number two sets of nodes, so those of the \
                 second are called `b1`, `b2` and so on",
            );
        }
        (_, Some("sym")) => notes.note(Loss::Undirected),
        _ => {}
    }
    sides
}

/// Whether nodes are called as the columns are, so that a row like the header is an edge.
fn has_namesakes(sample: &Sample, notes: &mut Notes) -> bool {
    let header = sample.heading.header.as_ref();
    let header = header.filter(|it| it.width() == 2 && shares_a_node(it, sample.data()));
    if let Some(header) = header.filter(|_| sample.separator == BLANKS) {
        notes.guess(format!(
            "{} was taken for a header, though nodes have those names: if it is an edge too, write \
             it twice",
            header.quote()
        ));
    }
    header.is_some()
}

/// The column of labels that starts mostly with numbers, if one does.
fn weights(sample: &Sample, columns: &Columns) -> Option<usize> {
    columns.labels.iter().copied().find(|&label| {
        let cells = column(sample.data(), label);
        let numbers = cells.clone().filter(|cell| looks_like_number(cell)).count();
        sample.name(label) != "label" && 2 * numbers > cells.count()
    })
}

/// Tells of a first row that was read as an edge, and may be a header.
fn doubt_first_row(first: &Row, builder: &mut GraphBuilder) {
    let is_apart = || {
        let mut edges = builder.edges();
        let others_meet = builder.ids.len() < 2 * edges.len();
        edges.next().is_some_and(|[a, b]| {
            a != b && others_meet && edges.flatten().all(|end| end != a && end != b)
        })
    };
    // A flow chart has an edge from `start` to `end` more often than such a header.
    let names = names::all_plain(&first.cells);
    let has_usual_names = names[0] != "start" && names::usual_ends(&names).next().is_some();
    if has_usual_names || !first.has_number() && is_apart() {
        builder.notes().guess(format!(
            "the first row, {}, was read as an edge: if it is a header, put `#` before it",
            first.quote()
        ));
    }
}
