//! The cells of a row as the attributes of a node or an edge.

use foldhash::HashSet;

use super::heading::Heading;
use super::python;
use super::rows::Row;
use super::separator::Separator;
use crate::attributes::{Attributes, Item, Meaning};
use crate::decoder::Decoder;
use crate::value::Kind;

/// What the columns of a table are for.
#[derive(Default)]
pub(super) struct Uses {
    /// The id of a node, or the source and the target of an edge.
    pub(super) keys: Vec<usize>,
    /// The first of these that is not empty in a row is its list, unless they are its parts.
    pub(super) labels: Vec<usize>,
    pub(super) are_parts: bool,
    /// Those that give a mark, a root or a position.
    pub(super) others: Vec<(usize, Meaning)>,
    /// Those that nobody would miss, as they only number the rows or the like.
    pub(super) quiet: Vec<usize>,
}

impl Uses {
    /// The column that holds the whole list of a row.
    #[inline]
    pub(super) fn label_column(&self, row: &Row) -> Option<usize> {
        let mut labels = self.labels.iter().copied().filter(|_| !self.are_parts);
        labels.find(|&label| !row.cell(label).is_empty())
    }
}

struct Column {
    name: String,
    /// Unless it holds the whole list.
    meaning: Option<Meaning>,
    /// Whether its cells can be passed over, as all that there is to say of them has been said.
    is_settled: bool,
    is_quiet: bool,
}

pub(super) struct Fields<'a> {
    item: Item,
    heading: &'a Heading<'a>,
    pub(super) uses: Uses,
    separator: Separator,
    columns: Vec<Column>,
    names: HashSet<String>,
}

impl<'a> Fields<'a> {
    pub(super) fn new(
        item: Item,
        heading: &'a Heading,
        uses: Uses,
        separator: Separator,
        decoder: &mut Decoder,
    ) -> Self {
        let used = uses
            .keys
            .iter()
            .chain(&uses.labels)
            .map(|column| column + 1);
        let width = used.fold(heading.titles.len(), usize::max);
        let mut fields = Self {
            item,
            heading,
            uses,
            separator,
            columns: Vec::new(),
            names: HashSet::default(),
        };
        fields.widen(width, decoder);
        let name = |&column: &usize| fields.columns[column].name.as_str();
        if fields.uses.are_parts {
            decoder.settle(
                item,
                fields
                    .uses
                    .labels
                    .iter()
                    .map(|it| name(it).to_owned())
                    .collect(),
            );
        }
        if let Some(records) = &mut decoder.records {
            records.style.delimiters[item as usize] = separator.0;
            let sheet = records.sheet_mut(item);
            (0..heading.titles.len()).for_each(|column| _ = sheet.index(name(&column)));
            sheet.set_keys(&Vec::from_iter(fields.uses.keys.iter().map(name)));
        }
        fields
    }

    fn widen(&mut self, width: usize, decoder: &Decoder) {
        for column in self.columns.len()..width {
            let (name, uses) = (self.new_name(column, decoder), &self.uses);
            let part = uses
                .labels
                .iter()
                .position(|&it| it == column && uses.are_parts);
            let other = uses
                .others
                .iter()
                .find(|(it, _)| *it == column && !uses.labels.contains(it));
            let meaning = (part.map(|place| Meaning::chosen(place, uses.labels.len())))
                .or(other.map(|&(_, meaning)| meaning));
            self.columns.push(Column {
                name,
                meaning,
                is_settled: meaning.is_none() && uses.keys.contains(&column),
                is_quiet: uses.quiet.contains(&column),
            });
        }
    }

    /// A name that no other column has. Where the header gives none, it is the one that pandas would.
    fn new_name(&mut self, column: usize, decoder: &Decoder) -> String {
        let key = self.uses.keys.iter().position(|&key| key == column);
        let stem = match (self.heading.titles.get(column), key, self.item) {
            (Some(title), ..) if !title.is_empty() => title.clone(),
            (_, Some(_), Item::Node) => "id".to_owned(),
            (_, Some(end), Item::Edge) => ["source", "target"][end].to_owned(),
            _ if self.uses.labels == [column] => "label".to_owned(),
            (Some(_), ..) if decoder.records.is_some() => format!("Unnamed: {column}"),
            _ => format!("column {}", column + 1),
        };
        let name = match self.names.contains(&stem) {
            true => format!("{stem}.{column}"),
            false => stem,
        };
        self.names.insert(name.clone());
        name
    }

    #[inline]
    pub(super) fn read(&mut self, row: &Row, into: &mut Attributes, decoder: &mut Decoder) {
        if row.width() > self.columns.len() {
            self.widen(row.width(), decoder);
        }
        let (item, label) = (self.item, self.uses.label_column(row));
        for (index, (cell, column)) in row.cells.iter().zip(&mut self.columns).enumerate() {
            let is_label = label == Some(index);
            if column.is_settled && !is_label || cell.is_empty() && row.padded(index).is_none() {
                continue;
            }
            if is_label
                && item == Item::Edge
                && let Some(entries) = python::dictionary(cell)
            {
                (entries.iter()).for_each(|(name, value)| into.set(item, name, value, decoder));
                continue;
            }
            let meaning = if is_label {
                Some(Meaning::LABEL)
            } else {
                column.meaning
            };
            let exact = row.padded(index).unwrap_or(cell);
            let value = match meaning.is_some_and(Meaning::is_of_list) {
                true => self.separator.value(cell, decoder),
                false => Kind::Untyped.of(exact),
            };
            let is_used = into.set_as(item, (&column.name, meaning), &value, decoder);
            if let Some(records) = &mut decoder.records {
                records.spell(
                    into.fields.last_mut().filter(|_| value.text != exact),
                    exact,
                );
            } else if !is_used {
                column.is_settled = meaning.is_none();
                if !column.is_quiet {
                    decoder.notes.note_attribute(&column.name);
                }
            }
        }
    }
}
