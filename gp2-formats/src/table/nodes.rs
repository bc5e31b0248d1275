//! Tables of nodes: a row for each node, with its id and perhaps its label and other attributes.

use super::columns::{Chooser, has_any, labels_by_name};
use super::fields::{Fields, Uses};
use super::heading::{Heading, plain_names};
use super::rows::Row;
use super::sample::{Sample, is_column_of};
use super::separator::{self, BLANKS, Promised};
use super::width::Width;
use super::{names, spaces};
use crate::attributes::{Item, Meaning};
use crate::builder::{GraphBuilder, used_twice};
use crate::decoder::Decoder;
use crate::fault::Fault;
use crate::number::looks_like_number;

/// The usual names of the column of ids, the surest first.
const ID_NAMES: [&str; 6] = ["id", "node", "vertex", "key", "index", "name"];

/// `has_spaces` says whether the edges tell their nodes apart by [`spaces`].
pub(crate) fn read_nodes(
    text: &str,
    promised: Promised,
    has_spaces: bool,
    builder: &mut GraphBuilder,
) -> Result<(), Fault> {
    let asked = asked_labels(&builder.decoder);
    let is_known = |row: &Row| is_header(row, asked.as_deref().unwrap_or_default());
    let mut sample = separator::sample(text, promised, |row, _| is_known(row), builder.notes());
    let is_guess = promised.asked.is_none() && sample.separator != promised.named;
    let is_numbered = |row: &Row| {
        row.width() == sample.rows[0].width()
            && (looks_like_number(row.cell(0)) || is_known(&sample.rows[0]))
    };
    if is_guess && sample.separator == BLANKS && !sample.rows.iter().all(is_numbered) {
        // One column of names with spaces in them.
        sample = Sample::split(text, promised.named);
    }
    let heading = heading(&sample, is_known);
    heading.note_titles(&sample, builder.notes());
    let data = &sample.rows[heading.length..];
    let uses = uses(
        &Chooser {
            heading: &heading,
            data,
        },
        asked.as_deref(),
        &mut builder.decoder,
    )?;
    let (id, separator) = (uses.keys[0], sample.separator);
    let space = (heading.titles.get(id)).and_then(|title| spaces::of(title).filter(|_| has_spaces));
    let mut fields = Fields::new(Item::Node, &heading, uses, separator, &mut builder.decoder);
    let mut width = Width::of(&heading, data, separator, true);
    let (mut rows, mut row) = (sample.all_rows().skip(heading.length)?, Row::default());
    let mut is_listed = Vec::new();
    while rows.read(&mut row)? {
        if heading.is_repeated_by(&row) {
            continue;
        }
        let node = match space {
            Some(space) => {
                let id = separator.id(&row, id, "id", builder.notes())?.text();
                builder.node(&spaces::qualified(&id, space))?
            }
            None => separator.node(&row, id, "id", builder)?,
        };
        if row.width() > 1 {
            width.check(&row, builder.notes())?;
        }
        is_listed.resize(builder.ids.len(), false);
        if std::mem::replace(&mut is_listed[node.get()], true) {
            return Err(used_twice(row.cell(id), row.span()));
        }
        builder.change_node(node, |attributes, decoder| {
            fields.read(&row, attributes, decoder)
        })?;
    }
    Ok(())
}

/// The columns that were chosen for the list: none, if the graph's own file has had them all.
fn asked_labels(decoder: &Decoder) -> Option<Vec<String>> {
    let names = decoder.chosen(Item::Node)?.into_iter().map(str::to_owned);
    Some(
        names
            .filter(|_| decoder.unmet(Item::Node).is_some())
            .collect(),
    )
}

/// The meaning of a column that gives a mark, a root or a position.
fn attribute(title: &str) -> Option<Meaning> {
    Meaning::of(title).filter(|meaning| !meaning.is_of_list())
}

/// Neo4j marks the column of ids, as in `personId:ID` or `:ID(Person)`.
fn is_declared_id(title: &str) -> bool {
    title.ends_with(":ID") || title.contains(":ID(")
}

fn is_header(row: &Row, asked: &[String]) -> bool {
    let names = plain_names(row);
    // A node may well be called `root` or labelled "node", so one such word is not enough.
    let is_usual = |name: &&String| {
        ID_NAMES.contains(&name.as_str()) || Meaning::of(name).is_some_and(|_| name.len() > 1)
    };
    let starts_well = names::is_unnamed(&names[0]) || ID_NAMES.contains(&names[0].as_str());
    let usual = names.iter().filter(is_usual).count();
    row.cells.iter().any(|cell| is_declared_id(cell))
        || has_any(row, asked)
        || !row.cells.iter().any(|cell| looks_like_number(cell))
            && (starts_well && usual > 0
                || usual >= 2
                || names.iter().any(|name| name == "label" || name == "id"))
}

fn heading<'a>(sample: &Sample<'a>, is_known: impl Fn(&Row) -> bool) -> Heading<'a> {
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

fn uses(table: &Chooser, asked: Option<&[String]>, decoder: &mut Decoder) -> Result<Uses, Fault> {
    let &Chooser { heading, data } = table;
    let (names, titles) = (&heading.names, &heading.titles);
    let named_id = (titles.iter().position(|title| is_declared_id(title)))
        .or_else(|| (ID_NAMES.iter()).find_map(|id| names.iter().position(|name| name == id)));
    let is_unnamed = names.first().is_some_and(|name| names::is_unnamed(name));
    // A column of names is the ids only if nothing else can be.
    let is_id = |&id: &usize| {
        names[id] != "name" || id == usize::from(is_unnamed) || is_declared_id(&titles[id])
    };
    let id = named_id.filter(is_id).unwrap_or(0);
    let others = titles
        .iter()
        .enumerate()
        .filter(|&(column, _)| column != id);
    let mut uses = Uses {
        keys: vec![id],
        others: (others.filter_map(|(column, title)| Some((column, attribute(title)?)))).collect(),
        quiet: Vec::from_iter((is_unnamed && id != 0).then_some(0)),
        ..Uses::default()
    };
    let width = data.iter().map(Row::width).fold(names.len(), usize::max);
    let is_free = |column: &usize| {
        *column != id
            && !uses.quiet.contains(column)
            && uses.others.iter().all(|(it, _)| it != column)
    };
    let mut labels = match asked {
        Some(asked) => table.find_all("--node-label", asked)?,
        None => labels_by_name(heading, is_free),
    };
    let is_label_named = asked.is_some() || !labels.is_empty();
    if !is_label_named {
        labels.extend((0..width.max(2)).find(is_free));
    }
    let is_label_sure = is_label_named || (0..width).filter(is_free).count() <= 1;
    if heading.is_guess || heading.header.is_some() && named_id != Some(id) || !is_label_sure {
        let label = labels.first().filter(|&&label| label < width);
        let label = label.map_or("no column".to_owned(), |&label| heading.describe(label));
        decoder.notes.guess(format!(
            "ids were taken from {}, and labels from {label}; to choose others, call the ids `id` \
             in a header, and pass `--node-label`",
            heading.describe(id)
        ));
    }
    uses.are_parts = asked.is_some() && labels.len() > 1;
    if asked.is_some() && labels.len() == 1 {
        decoder.unchoose(Item::Node);
    }
    Ok(Uses { labels, ..uses })
}
