//! Tables: a row for each edge, with its source, its target and perhaps its label.
//!
//! Tables have no standard, so their layout is worked out from a [`Sample`] of their first rows:
//! the [`separator`], whether they are a [`Matrix`], the [`Counts`] or the [`Heading`] above the
//! edges, and the columns. At each step the caller's word counts first, then what the file declares,
//! and last a guess, which is told to the user with the way to undo it.

mod cells;
mod columns;
mod counts;
mod edges;
mod fields;
mod formula;
mod heading;
mod lists;
mod matrix;
mod names;
mod nodes;
mod python;
mod rows;
mod sample;
mod separator;
mod spaces;
mod width;
mod write;

pub(crate) use self::columns::AskedColumns;
use self::columns::{Chooser, Columns};
use self::counts::Counts;
use self::edges::{EdgeReader, LoneEnds, Sides};
use self::fields::Fields;
use self::heading::{Heading, plain_names, shares_a_node};
use self::lists::looks_like_lgl;
pub(crate) use self::lists::{has_adjlist_heading, read_adjlist, read_lgl, read_sif};
use self::matrix::Matrix;
pub(crate) use self::nodes::read_nodes;
use self::rows::Row;
use self::sample::Sample;
pub(crate) use self::separator::{BLANKS, Promised, Separator};
use self::width::Width;
pub(crate) use self::write::write;
use crate::attributes::Item;
use crate::builder::GraphBuilder;
use crate::fault::{Fault, excerpt};
use crate::ids::NodeIndex;
use crate::notes::{Loss, Notes};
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
    let promised = Promised {
        asked: None,
        named: BLANKS,
    };
    let sample = separator::sample(
        whole_lines,
        promised,
        has_usual_names,
        &mut Notes::default(),
    );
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
    let names = plain_names(row);
    let (above, rest) =
        rows.split_at(rows.partition_point(|it| it.span().start < row.span().start));
    let is_above_numbers = || {
        let is_number = |other: &Row| looks_like_number(other.cell(2));
        row.width() > 2 && !is_number(row) && rest.iter().skip(1).all(is_number)
    };
    let mut wide = above
        .iter()
        .filter(|it| it.filled_cells() >= row.filled_cells());
    names::usual_ends(&names).next().is_some()
        && match wide.clone().next() {
            None => {
                names::is_surely_header(&names) || is_above_numbers() || !shares_a_node(row, rows)
            }
            // What stands above a header is a title, and a title is no edge among the others.
            Some(_) => {
                rest.len() > 1
                    && !shares_a_node(row, rows)
                    && !wide.any(|it| shares_a_node(it, rows))
            }
        }
}

/// A table of edges whose header has been looked for.
pub(crate) struct EdgeTable<'a> {
    sample: Sample<'a>,
    asked: AskedColumns,
    /// There is one if the caller's names or the usual ones are in it.
    declared: Option<Heading<'a>>,
}

impl<'a> EdgeTable<'a> {
    pub(crate) fn new(
        text: &'a str,
        promised: Promised,
        asked: AskedColumns,
        notes: &mut Notes,
    ) -> Self {
        let has_asked_name = |row: &Row| row.width() >= 2 && asked.has_any_in(row);
        let is_header = |row: &Row, rows: &[Row]| has_asked_name(row) || has_usual_names(row, rows);
        let sample = separator::sample(text, promised, is_header, notes);
        let declared = Heading::known(&sample, has_asked_name)
            .or_else(|| Heading::known(&sample, |row| has_usual_names(row, &sample.rows)));
        Self {
            sample,
            asked,
            declared,
        }
    }

    /// The two [`spaces`] that its first row names, if they differ.
    pub(crate) fn spaces(&self) -> Option<[&str; 2]> {
        let header = self.declared.as_ref().and_then(|it| it.header.as_ref());
        let mut named = header
            .or(self.sample.rows.first())?
            .cells
            .iter()
            .filter_map(|it| spaces::of(it));
        Some([named.next()?, named.next()?]).filter(|[one, other]| one != other)
    }

    pub(crate) fn read(mut self, builder: &mut GraphBuilder) -> Result<(), Fault> {
        let (has_spaces, declared) = (self.spaces().is_some(), self.declared.take());
        let (sample, has_ends) = (&self.sample, self.asked.has_ends());
        if !has_ends && looks_like_lgl(sample.start()) {
            let message = "this looks like LGL, in which `#` names a source: pass `--from lgl`, or \
                           `--source 1 --target 2` if each row is an edge";
            return Err(Fault::at(0, message));
        }
        let is_edge_list = has_ends
            || declared
                .as_ref()
                .is_some_and(|it| it.names.starts_with(&["source".into(), "target".into()]));
        if let Some(matrix) = Matrix::of(sample).filter(|_| !is_edge_list) {
            return matrix.read(sample, builder);
        }
        let may_be_edge =
            |rows: &[Row]| rows.iter().any(|row| row.width() == sample.rows[0].width());
        let counts = Counts::of(sample).filter(|_| !has_ends || !may_be_edge(&sample.rows[1..]));
        let heading = match (&counts, declared) {
            (Some(counts), _) => Heading::without_header(counts.length),
            (None, None) if has_spaces => Heading::ending_in_header(sample, 1, false),
            (None, declared) => declared.unwrap_or_else(|| Heading::guess(sample)),
        };
        if counts.is_none() {
            heading.note_titles(sample, builder.notes());
        }
        if builder.decoder.records.is_some()
            && (heading.length > 1 || sample.comments().next().is_some())
        {
            builder.decoder.lose("the lines above the header");
        }
        let (data, listed_nodes) = (&sample.rows[heading.length..], builder.ids.len());
        let mut reader = self.reader(
            &Chooser {
                heading: &heading,
                data,
            },
            builder,
        )?;
        reader.read(sample.all_rows().skip(heading.length)?, builder)?;

        if listed_nodes > 0 && builder.ids.len() > listed_nodes {
            let example = excerpt(&builder.id(NodeIndex(listed_nodes as u32)));
            builder.notes().guess(format!(
                "edges name nodes that the table of nodes lacks (such as {example}), so those have no label"
            ));
        }
        match (counts, data) {
            (Some(counts), _) => return counts.finish(builder),
            (None, [first, ..]) if heading.header.is_none() => doubt_first_row(first, builder),
            _ => {}
        }
        Ok(())
    }

    fn reader<'h>(
        &self,
        table: &Chooser<'h>,
        builder: &mut GraphBuilder,
    ) -> Result<EdgeReader<'h>, Fault> {
        let (&Chooser { heading, data }, separator) = (table, self.sample.separator);
        if ["_id", "_start", "_end"]
            .iter()
            .all(|it| heading.titles.iter().any(|title| title == it))
        {
            let message = "this is Neo4j's export of nodes and edges in one table, which is not read: \
                           export GraphML, or the two in tables of their own";
            return Err(heading
                .header
                .as_ref()
                .unwrap_or(&self.sample.rows[0])
                .fault(message));
        }
        let columns = self.columns(table, builder)?;
        let konect = self.sample.comments().next().and_then(konect_kind);
        let sides = sides(konect, heading, &columns, builder);
        let header = heading.header.as_ref();
        let has_namesakes = header.is_some_and(|it| it.width() == 2 && shares_a_node(it, data));
        if let Some(header) = header.filter(|_| has_namesakes && separator == BLANKS) {
            builder.notes().guess(format!(
                "{} was taken for a header, though nodes have those names: if it is an edge too, \
                 write it twice",
                excerpt(header.text.trim())
            ));
        }
        let is_tree = (columns.ends.iter()).any(|&end| names::is_parent(table.name(end)));
        let lone_ends = match header {
            _ if is_tree || self.asked.has_ends() => LoneEnds::Any,
            Some(_) => LoneEnds::Bare,
            None => LoneEnds::None,
        };
        Ok(EdgeReader {
            heading,
            fields: Fields::new(
                Item::Edge,
                heading,
                columns.uses(),
                separator,
                &mut builder.decoder,
            ),
            columns,
            separator,
            sides,
            width: Width::of(
                heading,
                data,
                separator,
                self.asked.has_ends() || konect.is_some(),
            ),
            lone_ends,
            has_namesakes,
        })
    }

    /// Chosen names are those of columns, unless the rows end in dictionaries that have no header.
    fn columns(&self, table: &Chooser, builder: &mut GraphBuilder) -> Result<Columns, Fault> {
        let has_dictionary = |row: &Row| python::dictionary(row.cell(row.width() - 1)).is_some();
        let are_names = |names: &Vec<String>| names.iter().any(|it| !number::is_digits(it));
        let mut asked = self.asked.clone();
        if table.heading.header.is_none() && table.data.iter().any(has_dictionary) {
            asked.labels.take_if(|names| are_names(names));
        }
        let columns = table.choose(&asked, builder.notes())?;
        if asked.labels.is_some() && columns.labels.len() == 1 {
            builder.decoder.unchoose(Item::Edge);
        }
        Ok(columns)
    }
}

/// The kind of network that a first line such as `% bip unweighted` names, as in KONECT's files.
fn konect_kind(comment: &str) -> Option<&str> {
    let mut words = comment.split_whitespace();
    let kind = words
        .next()
        .filter(|kind| ["bip", "sym", "asym"].contains(kind));
    kind.filter(|_| words.count() <= 1)
}

fn sides(
    konect: Option<&str>,
    heading: &Heading,
    columns: &Columns,
    builder: &mut GraphBuilder,
) -> Sides {
    let named = columns
        .ends
        .map(|end| heading.titles.get(end).and_then(|it| spaces::of(it)));
    match (named, konect) {
        ([Some(one), Some(other)], _) if one != other => {
            let example = excerpt(&spaces::qualified("1", one));
            builder.notes().guess(format!(
                "the header says that the two ends are two sets of nodes, so each id starts with \
                 the name of its set, as in {example}"
            ));
            return Sides::Named([one, other].map(str::to_owned));
        }
        (_, Some("bip")) => {
            builder.notes().guess(
                "`% bip` says that the two columns number two sets of nodes, so those of the \
                 second are called `b1`, `b2` and so on",
            );
            return Sides::Numbered(Default::default());
        }
        (_, Some("sym")) => builder.notes().note(Loss::Undirected),
        _ => {}
    }
    Sides::Same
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
    let names = plain_names(first);
    let has_usual_names = names[0] != "start" && names::usual_ends(&names).next().is_some();
    if has_usual_names || !first.cells.iter().any(|cell| looks_like_number(cell)) && is_apart() {
        let first = excerpt(first.text.trim());
        builder.notes().guess(format!(
            "the first row, {first}, was read as an edge: if it is a header, put `#` before it"
        ));
    }
}
