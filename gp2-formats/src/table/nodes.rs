//! Tables of nodes: a row for each node, with its id and perhaps its label and other attributes.

use super::cells::Cells;
use super::columns::labels_by_name;
use super::heading::{Heading, plain_names};
use super::names;
use super::rows::{Row, Separator};
use super::sample::{Sample, is_column_of};
use crate::attributes::Meaning;
use crate::builder::{GraphBuilder, used_twice};
use crate::fault::Fault;
use crate::number::looks_like_number;
use crate::value::Value;

/// The usual names of the column of ids, the surest first.
const ID_NAMES: [&str; 6] = ["id", "node", "vertex", "key", "index", "name"];

struct NodeColumns {
    id: usize,
    /// The first of these that is not empty in a row is its label.
    labels: Vec<usize>,
    /// Whether the first column only numbers the rows.
    has_index: bool,
}

pub(crate) fn read_nodes(
    text: &str,
    expected: Separator,
    builder: &mut GraphBuilder,
) -> Result<(), Fault> {
    let mut sample = Sample::of(text, expected);
    if sample.separator == Separator::Blanks && expected != Separator::Blanks {
        // One column of names with spaces in them.
        let whole = Sample::split(text, expected);
        if sample
            .rows
            .iter()
            .any(|row| row.width() != sample.rows[0].width())
        {
            sample = whole;
        }
    }
    let heading = heading(&sample);
    heading.note_titles(&sample, &mut builder.notes);
    let columns = columns(&heading, &sample.rows[heading.length..], builder);
    let cells = Cells::new(sample.separator);
    let (mut rows, mut row) = (sample.all_rows().skip(heading.length)?, Row::default());
    let mut is_listed = Vec::new();
    while rows.read(&mut row)? {
        if heading.is_repeated_by(&row) {
            continue;
        }
        let node = cells.node(&row, columns.id, "id", builder)?;
        is_listed.resize(builder.ids.len(), false);
        if std::mem::replace(&mut is_listed[node.get()], true) {
            return Err(used_twice(row.cell(columns.id), row.span()));
        }
        let label = columns
            .labels
            .iter()
            .find(|&&label| !row.cell(label).is_empty());
        for (column, cell) in row
            .cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty())
        {
            let title = heading.titles.get(column).map_or("", String::as_str);
            if label == Some(&column) {
                let value = cells.value(cell, &mut builder.notes);
                builder.set_node_attribute(node, "label", &value)?;
            } else if column == columns.id || column == 0 && columns.has_index {
            } else if is_attribute(title) {
                builder.set_node_attribute(node, title, &Value::String(cell.clone()))?;
            } else {
                heading.note_left_out(column, &mut builder.notes);
            }
        }
    }
    Ok(())
}

/// Whether a column gives a mark, a root or a position.
fn is_attribute(title: &str) -> bool {
    Meaning::of(title).is_some_and(|meaning| !matches!(meaning, Meaning::List { .. }))
}

fn heading<'a>(sample: &Sample<'a>) -> Heading<'a> {
    // A node may well be called `root` or labelled "node", so one such word is not enough.
    let is_known = |row: &Row| {
        let names = plain_names(row);
        let is_usual = |name: &&String| {
            ID_NAMES.contains(&name.as_str()) || Meaning::of(name).is_some_and(|_| name.len() > 1)
        };
        let starts_well = names::is_unnamed(&names[0]) || ID_NAMES.contains(&names[0].as_str());
        let usual = names.iter().filter(is_usual).count();
        !row.cells.iter().any(|cell| looks_like_number(cell))
            && (starts_well && usual > 0
                || usual >= 2
                || names.iter().any(|name| name == "label" || name == "id"))
    };
    let is_numbered = |row: &Row| looks_like_number(row.cell(0));
    Heading::known(sample, is_known).unwrap_or_else(|| match sample.rows.split_first() {
        Some((first, below)) if first.width() == 1 && below.iter().all(|row| row.width() == 1) => {
            match !looks_like_number(first.cell(0)) && is_column_of(below, 0, looks_like_number) {
                true => Heading::ending_in_header(sample, 1, true),
                false => Heading::default(),
            }
        }
        // A row of one cell is a node without a label here, and no title.
        _ => Some(Heading::guess(sample))
            .filter(|it| it.header.is_some() && !sample.rows[..it.length].iter().any(is_numbered))
            .unwrap_or_default(),
    })
}

fn columns(heading: &Heading, data: &[Row], builder: &mut GraphBuilder) -> NodeColumns {
    let names = &heading.names;
    let named_id = (ID_NAMES.iter()).find_map(|id| names.iter().position(|name| name == id));
    let is_unnamed = names.first().is_some_and(|name| names::is_unnamed(name));
    // A column of names is the ids only if nothing else can be.
    let id = named_id.filter(|&id| names[id] != "name" || id == usize::from(is_unnamed));
    let id = id.unwrap_or(0);
    let has_index = is_unnamed && id != 0;
    let width = data.iter().map(Row::width).fold(names.len(), usize::max);
    let is_free = |&column: &usize| {
        let title = heading.titles.get(column).map_or("", String::as_str);
        column != id && !(column == 0 && has_index) && !is_attribute(title)
    };
    let mut labels = labels_by_name(heading, is_free);
    let is_label_named = !labels.is_empty();
    if !is_label_named {
        labels.extend((0..width.max(2)).find(is_free));
    }
    let is_label_sure = is_label_named || (0..width).filter(is_free).count() <= 1;
    if heading.is_guess || heading.header.is_some() && named_id != Some(id) || !is_label_sure {
        let label = labels.first().filter(|&&label| label < width);
        let label = label.map_or("no column".to_owned(), |&label| heading.describe(label));
        builder.notes.guess(format!(
            "ids were taken from {}, and labels from {label}; to choose others, call them `id` \
             and `label` in a header",
            heading.describe(id)
        ));
    }
    NodeColumns {
        id,
        labels,
        has_index,
    }
}
