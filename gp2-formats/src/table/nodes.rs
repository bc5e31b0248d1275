//! Tables of nodes: a row for each node, with its id and perhaps its label and other attributes.

use super::cells::NodeCells;
use super::columns::{Columns, has_any};
use super::fields::Fields;
use super::heading::Heading;
use super::rows::Row;
use super::sample::Sample;
use super::separator::{self, BLANKS};
use super::width::Width;
use super::{Asked, names};
use crate::attributes::Meaning;
use crate::builder::{GraphBuilder, used_twice};
use crate::fault::Fault;
use crate::notes::Notes;
use crate::number::looks_like_number;

/// The usual names of the column of ids, the surest first.
const ID_NAMES: [&str; 6] = ["id", "node", "vertex", "key", "index", "name"];

/// `has_spaces` says whether the edges tell their nodes apart by [id spaces](names::id_space).
pub(crate) fn read_nodes(
    text: &str,
    asked: &Asked,
    has_spaces: bool,
    builder: &mut GraphBuilder,
) -> Result<(), Fault> {
    let sample = sample(text, asked, builder.notes());
    let columns = columns(&sample, asked, builder.notes())?;
    let (id, mut cells) = (columns.keys[0], NodeCells::new("id", sample.separator));
    if let Some(space) = names::id_space(sample.title(id)).filter(|_| has_spaces) {
        cells.enter(space);
    }
    let mut fields = Fields::new(&sample, &columns, &mut builder.decoder);
    let (mut width, mut is_listed) = (Width::of(&sample, true), Vec::new());
    let (mut rows, mut row) = (sample.rows_after(sample.heading.length), Row::default());
    while rows.read(&mut row)? {
        if sample.heading.is_repeated_by(&row) {
            continue;
        }
        let node = cells.node(&row, id, builder)?;
        if row.width() > 1 {
            width.check(&row, &sample, builder.notes())?;
        }
        is_listed.resize(builder.ids.len(), false);
        if std::mem::replace(&mut is_listed[node.get()], true) {
            return Err(used_twice(row.cell(id), row.span()));
        }
        builder.change_node(node, |on, decoder| fields.read(&row, on, decoder))?;
    }
    Ok(())
}

fn sample<'a>(text: &'a str, asked: &Asked, notes: &mut Notes) -> Sample<'a> {
    let is_known = |row: &Row| is_header(row) || has_any(row, asked.labels.unwrap_or_default());
    let is_numbered = |row: &Row| looks_like_number(row.cell(0));
    let mut sample = separator::sample(text, asked, |row, _| is_known(row), notes);
    let rows = &sample.rows;
    let fits = |it: &Row| it.width() == rows[0].width() && (is_numbered(it) || is_known(&rows[0]));
    if asked.separator.is_none() && sample.separator == BLANKS && !rows.iter().all(fits) {
        // One column of names with spaces in them.
        sample = Sample::split(text, asked.usual);
    }
    let rows = &sample.rows;
    sample.heading = Heading::known(&sample, is_known).unwrap_or_else(|| match &rows[..] {
        [first, below @ ..] if rows.iter().all(|row| row.width() == 1) => {
            match !is_numbered(first) && !below.is_empty() && below.iter().all(is_numbered) {
                true => Heading::ending_at(rows, 0, true),
                false => Heading::default(),
            }
        }
        // A row of one cell is a node without a label here, and no title.
        _ => Some(Heading::guess(rows))
            .filter(|it| it.header.is_some() && !rows[..it.length].iter().any(is_numbered))
            .unwrap_or_default(),
    });
    sample.heading.note_titles(&sample.rows, notes);
    sample
}

/// Neo4j marks the column of ids, as in `personId:ID` or `:ID(Person)`.
fn is_declared_id(title: &str) -> bool {
    title.ends_with(":ID") || title.contains(":ID(")
}

fn is_header(row: &Row) -> bool {
    let names = names::all_plain(&row.cells);
    let is_id = |name: &str| ID_NAMES.contains(&name);
    let is_usual = |name: &&String| is_id(name) || name.len() > 1 && Meaning::of(name).is_some();
    // A node may well be called `root` or labelled "node", so one such word is not enough.
    let starts_well = names::is_unnamed(&names[0]) || is_id(&names[0]);
    let is_likely = names.iter().filter(is_usual).count() + usize::from(starts_well) >= 2
        || names.iter().any(|name| name == "label" || name == "id");
    row.cells.iter().any(|cell| is_declared_id(cell)) || is_likely && !row.has_number()
}

fn columns(sample: &Sample, asked: &Asked, notes: &mut Notes) -> Result<Columns, Fault> {
    let (heading, width) = (&sample.heading, sample.width());
    let has_index = (heading.names.first()).is_some_and(|name| names::is_unnamed(name));
    let declared = heading.titles.iter().position(|it| is_declared_id(it));
    let named = (ID_NAMES.iter()).find_map(|id| heading.names.iter().position(|name| name == id));
    // A column of names is the ids only if nothing else can be.
    let named = named.filter(|&id| sample.name(id) != "name" || id == usize::from(has_index));
    let id = declared.or(named).unwrap_or(0);
    let other = |column| {
        let meaning = Meaning::of(sample.title(column))?;
        (column != id && !meaning.is_of_list()).then_some((column, meaning))
    };
    let mut columns = Columns {
        keys: vec![id],
        others: (0..width).filter_map(other).collect(),
        quiet: Vec::from_iter(has_index.then_some(0)),
        ..Columns::default()
    };
    let mut is_sure =
        !heading.is_guess && (heading.header.is_none() || declared.or(named).is_some());
    if !columns.name_labels(sample, asked.labels)? {
        let mut free = (0..width.max(2)).filter(|&column| columns.is_free(column));
        let label = free.next();
        is_sure &= free.next().is_none();
        columns.labels.extend(label);
    }
    if !is_sure {
        let label = columns.labels.first().filter(|&&label| label < width);
        let label = label.map_or("no column".to_owned(), |&label| sample.describe(label));
        notes.guess(format!(
            "ids were taken from {}, and labels from {label}; to choose others, call the ids `id` \
             in a header, and pass `--node-label`",
            sample.describe(id)
        ));
    }
    Ok(columns)
}
