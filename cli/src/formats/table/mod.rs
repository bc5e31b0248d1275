//! Edge lists: a row for each edge, with its source, its target and perhaps its label.

mod dialect;
mod rows;

pub(super) use rows::Separator;

use super::attributes::{Attributes, Item};
use super::draft::{Draft, DraftNode};
use super::input::{Fault, excerpt};
use super::losses::{Loss, Losses};
use super::value::Value;
use dialect::Dialect;
use rows::{Row, Rows};

pub(super) fn read(text: &str, expected: Separator) -> Result<Draft, Fault> {
    let dialect = Dialect::of(text, expected);
    let mut draft = Draft::default();
    if let Some(row) = &dialect.doubtful {
        let example = || excerpt(text[row.span.clone()].trim());
        draft.losses.note_example(Loss::Heading, example);
    }
    let header = dialect.heading.last();
    for row in Rows::new(text, dialect.separator).skip(dialect.heading.len()) {
        let row = row?;
        // Files that were joined end to end repeat their header.
        if header.is_some_and(|header| header.cells == row.cells) {
            continue;
        }
        let source = end(&row, dialect.columns.source, "source", &mut draft)?;
        let target = end(&row, dialect.columns.target, "target", &mut draft)?;
        let attributes = attributes(row.cell(dialect.columns.label), &mut draft.losses);
        draft.add_edge(source, target, attributes.into_label());
        note_other_columns(&row, &dialect, &mut draft.losses);
    }
    Ok(draft)
}

fn end(row: &Row, column: usize, which: &str, draft: &mut Draft) -> Result<DraftNode, Fault> {
    // Quotes that follow a space are still there.
    let message = match row.cell(column).trim_matches('"') {
        "" => format!("this row has no {which}: an edge needs a source and a target"),
        id if id.contains('\n') => format!("the quote around this {which} is not closed"),
        id => return Ok(draft.mention(id).0),
    };
    Err(Fault::new(row.span.clone(), message))
}

fn attributes(cell: &str, losses: &mut Losses) -> Attributes {
    let mut attributes = Attributes::default();
    let settings = python_dictionary(cell);
    for (name, value) in settings.unwrap_or_else(|| vec![("label", Value::Untyped(cell.into()))]) {
        attributes.set(Item::Edge, name, &value, losses);
    }
    attributes
}

/// Reads what NetworkX writes by default, such as `{'weight': 2, 'color': 'red'}`.
fn python_dictionary(cell: &str) -> Option<Vec<(&str, Value<'_>)>> {
    if cell == "{}" {
        return Some(Vec::new());
    }
    let entries = cell.strip_prefix("{'")?.strip_suffix('}')?.split(", '");
    let settings = entries.map(|entry| {
        let (name, value) = entry.split_once("': ")?;
        let string = value.strip_prefix(['\'', '"']);
        match string.and_then(|string| string.strip_suffix(['\'', '"'])) {
            Some(string) => Some((name, Value::String(string.replace(r"\\", r"\").into()))),
            None => Some((name, Value::Untyped(value.into()))),
        }
    });
    settings.collect()
}

fn note_other_columns(row: &Row, dialect: &Dialect, losses: &mut Losses) {
    let columns = &dialect.columns;
    let used = [columns.source, columns.target, columns.label];
    let others = (0..row.cells.len()).filter(|column| !used.contains(column));
    for column in others.filter(|&column| !row.cell(column).is_empty()) {
        match dialect.heading.last().map_or("", |row| row.cell(column)) {
            "" => losses.note_attribute(&format!("column {}", column + 1)),
            name => losses.note_attribute(name),
        }
    }
}
