//! Writes CSV and TSV: a header, and then a row for each edge or for each node.

use std::borrow::Cow;
use std::io::{self, Write};

use foldhash::fast::RandomState;
use gp2_graph::Atom;
use indexmap::IndexSet;

use super::{formula, names, python};
use crate::attributes::Item;
use crate::export::{Datum, Entry, Export, counted};
use crate::fault::excerpt;
use crate::format::Format;
use crate::scale::Scale;
use crate::value::{spell, untyped_text};
use crate::writer::Table;

/// The columns that we add come in this order.
const OWN_TITLES: [&str; 5] = ["label", "mark", "root", "x", "y"];

pub(crate) fn write(
    export: &mut Export,
    format: Format,
    table: Table,
    out: &mut impl Write,
) -> io::Result<()> {
    let item = if table == Table::Nodes {
        Item::Node
    } else {
        Item::Edge
    };
    let kept = (export.records()).and_then(|it| it.style.delimiters[item as usize]);
    let delimiter = match format {
        Format::Tsv => b'\t',
        _ => kept.filter(|it| b";|".contains(it)).unwrap_or(b','),
    };
    let (titles, keys) = titles(export, item);
    let (ids, scale) = (export.ids(), export.scale);
    let mut rows = Rows {
        out,
        delimiter,
        header: Vec::new(),
        line: Vec::new(),
    };
    rows.write(&Vec::from_iter(titles.iter().map(|it| Cow::from(&**it))))?;
    let id_spaces = Vec::from_iter(keys.iter().map(|&key| names::id_space(&titles[key])));
    let mut has_row = vec![false; ids.len()];
    let mut write = |nodes: [Option<u32>; 2], entries: &[Entry]| {
        let mut cells = vec![Cow::Borrowed(""); titles.len()];
        for ((&key, space), node) in keys.iter().zip(&id_spaces).zip(nodes) {
            if let Some(node) = node.map(|node| node as usize) {
                let own = space.and_then(|it| ids[node].strip_prefix(it)?.strip_prefix(':'));
                cells[key] = own.unwrap_or(&ids[node]).into();
                has_row[node] = true;
            }
        }
        for entry in entries {
            if let Some(column) = titles.get_index_of(entry.name) {
                cells[column] = cell_of(entry, scale);
            }
        }
        rows.write(&cells)
    };
    if item == Item::Edge {
        (export.lone_ends().iter()).try_for_each(|(nodes, entries)| write(*nodes, entries))?;
    }
    export.each(item, |record| {
        write(record.nodes.map(Some), &record.entries)
    })?;
    if table == Table::Edges {
        warn_of_nodes(export, &has_row);
    }
    let of_graph = Vec::from_iter(export.of_graph().iter().map(|it| excerpt(it.name)));
    if item == Item::Edge && !of_graph.is_empty() {
        let names = of_graph.join(", ");
        (export.warnings).push(format!("a table has no place for the graph's own {names}"));
    }
    Ok(())
}

/// The names of the columns, and which of those hold ids.
fn titles(export: &mut Export, item: Item) -> (IndexSet<String, RandomState>, Vec<usize>) {
    let mut titles = IndexSet::<_, RandomState>::default();
    let kept = export.records().map_or(&[][..], |it| &it.sheet(item).keys);
    let usual = match item {
        _ if !kept.is_empty() => &[][..],
        Item::Node => &["id"],
        Item::Edge => &["source", "target"],
    };
    titles.extend(usual.iter().map(|&it| it.to_owned()));
    titles.extend(export.titles(item).iter().cloned());
    let keys = Vec::from_iter((0..usual.len()).chain(kept.iter().map(|&key| key as usize)));
    let known = titles.len();
    export.survey(item, |record| {
        for entry in &record.entries {
            if entry.column.is_none() && !titles.contains(entry.name) {
                titles.insert(entry.name.to_owned());
            }
        }
    });
    let mut added = Vec::from_iter(titles.drain(known..));
    added.sort_by_key(|title| OWN_TITLES.iter().position(|own| title.starts_with(own)));
    titles.extend(added);
    (titles, keys)
}

fn warn_of_nodes(export: &mut Export, has_row: &[bool]) {
    let mut lost = 0;
    export.survey(Item::Node, |node| {
        lost += usize::from(!node.entries.is_empty() || !has_row[node.nodes[0] as usize]);
    });
    if lost > 0 {
        export.warnings.push(format!(
            "a table of edges leaves out what nodes hold, and nodes without edges (here {}); \
             `--nodes-out` writes a table of the nodes beside it",
            counted(lost, "node")
        ));
    }
}

fn cell_of<'e>(entry: &'e Entry, scale: Option<Scale>) -> Cow<'e, str> {
    // A reader trims a cell, and looks into a dictionary.
    let is_misread = |text: &str| text.trim() != text || python::dictionary(text).is_some();
    match &entry.datum {
        Datum::Atoms(atoms @ [Atom::String(text)]) if is_misread(text) => {
            spell(atoms, scale).into()
        }
        Datum::Atoms(atoms) => untyped_text(atoms, scale),
        Datum::Kept(value, _) if value.is_null() => "".into(),
        Datum::Kept(value, spelling) => spelling.unwrap_or(&value.text).into(),
        Datum::Mark(mark) => mark.to_string().into(),
        Datum::Root => "true".into(),
        Datum::Coordinate(number) => number.to_string().into(),
    }
}

struct Rows<'a, W> {
    out: &'a mut W,
    delimiter: u8,
    header: Vec<u8>,
    line: Vec<u8>,
}

impl<W: Write> Rows<'_, W> {
    fn write(&mut self, cells: &[Cow<str>]) -> io::Result<()> {
        self.format(cells, false);
        if self.header.is_empty() {
            self.header.clone_from(&self.line);
        } else if self.line == self.header {
            // A reader would take it for the header of a second file.
            self.format(cells, true);
        }
        self.out.write_all(&self.line)
    }

    fn format(&mut self, cells: &[Cow<str>], quotes_all: bool) {
        self.line.clear();
        for (column, cell) in cells.iter().enumerate() {
            self.line.extend((column > 0).then_some(self.delimiter));
            let cell = formula::disarmed(cell);
            let has_any = |marks: &[u8]| cell.bytes().any(|byte| marks.contains(&byte));
            let needs_quotes = quotes_all
                || has_any(&[self.delimiter, b'"', b'\n', b'\r'])
                // A spreadsheet may split the row at another separator, and so find a formula in it.
                || has_any(b",;\t|") && has_any(b"=+-@")
                || cell.starts_with(['#', '%', '/', '(', '{', '\u{feff}'])
                || cell.trim() != cell;
            match needs_quotes {
                true => self
                    .line
                    .extend(format!("\"{}\"", cell.replace('"', "\"\"")).bytes()),
                false => self.line.extend(cell.bytes()),
            }
        }
        self.line.push(b'\n');
    }
}
