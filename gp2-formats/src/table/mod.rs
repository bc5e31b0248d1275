//! Edge lists: a row for each edge, with its source, its target and perhaps its label.

mod dialect;
mod python;
mod rows;

pub(crate) use rows::Separator;

use crate::attributes::{Attributes, Item};
use crate::builder::{GraphBuilder, NodeIndex};
use crate::fault::{Fault, excerpt};
use crate::losses::{Loss, Losses};
use crate::value::{Value, looks_like_number};
use dialect::Dialect;
use rows::{Row, Rows};

pub(crate) fn read(text: &str, expected: Separator) -> Result<GraphBuilder, Fault> {
    let dialect = Dialect::of(text, expected);
    let mut builder = GraphBuilder::default();
    if let Some(row) = &dialect.doubtful {
        let example = || excerpt(text[row.span.clone()].trim());
        builder.losses.note_example(Loss::Heading, example);
    }
    let header = dialect.heading.last();
    let mut rows = Rows::new(text, dialect.separator);
    let mut starts_with_words = None;
    for row in rows.by_ref().skip(dialect.heading.len()) {
        let row = row?;
        // Files that were joined end to end repeat their header.
        if header.is_some_and(|header| header.cells == row.cells) {
            continue;
        }
        let source = end(&row, dialect.columns.source, "source", &mut builder)?;
        let target = end(&row, dialect.columns.target, "target", &mut builder)?;
        let attributes = attributes(row.cell(dialect.columns.label), &mut builder.losses);
        builder.add_edge(source, target, attributes.into_label());
        note_other_columns(&row, &dialect, &mut builder.losses)?;
        starts_with_words.get_or_insert_with(|| !row.cells.iter().any(|c| looks_like_number(c)));
    }
    if header.is_none_or(|row| row.filled_cells() < 2)
        && starts_with_words == Some(true)
        && builder.is_first_edge_apart()
    {
        builder.losses.note(Loss::NoHeading);
    }
    if let Some(line) = rows.doubtful_comment {
        builder.losses.note_example(Loss::Comment, || excerpt(line));
    }
    Ok(builder)
}

fn end(
    row: &Row,
    column: usize,
    which: &str,
    builder: &mut GraphBuilder,
) -> Result<NodeIndex, Fault> {
    let message = match row.cell(column) {
        "" => format!("this row has no {which}: an edge needs a source and a target"),
        id if id.contains('\n') => format!("the quote around this {which} is not closed"),
        id => return Ok(builder.mention(id).0),
    };
    Err(Fault::new(row.span.clone(), message))
}

fn attributes(cell: &str, losses: &mut Losses) -> Attributes {
    let mut attributes = Attributes::default();
    let settings = python::dictionary(cell);
    for (name, value) in settings.unwrap_or_else(|| vec![("label", Value::Untyped(cell.into()))]) {
        attributes.set(Item::Edge, name, &value, losses);
    }
    attributes
}

fn note_other_columns(row: &Row, dialect: &Dialect, losses: &mut Losses) -> Result<(), Fault> {
    let columns = &dialect.columns;
    let used = [columns.source, columns.target, columns.label];
    let others = (0..row.cells.len()).filter(|column| !used.contains(column));
    for column in others.filter(|&column| !row.cell(column).is_empty()) {
        match dialect.heading.last().map_or("", |row| row.cell(column)) {
            "" if python::dictionary(row.cell(column)).is_some() => {
                let message = "this row has more than two ids before its attributes: \
                               ids with spaces need tabs between them";
                return Err(Fault::new(row.span.clone(), message));
            }
            "" => losses.note_attribute(&format!("column {}", column + 1)),
            name => losses.note_attribute(name),
        }
    }
    Ok(())
}
