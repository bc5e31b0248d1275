//! The cells of a row as the attributes of a node or an edge.

use foldhash::HashSet;

use super::columns::Columns;
use super::python;
use super::rows::Row;
use super::sample::Sample;
use crate::attributes::{Attributes, Item, Meaning};
use crate::decoder::Decoder;
use crate::value::Kind;

struct Field {
    name: String,
    /// Unless it holds the whole list.
    meaning: Option<Meaning>,
    /// Whether its cells can be passed over, as all that there is to say of them has been said.
    is_settled: bool,
}

pub(super) struct Fields<'a> {
    sample: &'a Sample<'a>,
    columns: &'a Columns,
    all: Vec<Field>,
    names: HashSet<String>,
}

impl<'a> Fields<'a> {
    pub(super) fn new(sample: &'a Sample, columns: &'a Columns, decoder: &mut Decoder) -> Self {
        let (item, titled) = (columns.item, sample.heading.titles.len());
        let mut fields = Self {
            sample,
            columns,
            all: Vec::new(),
            names: HashSet::default(),
        };
        let used = columns.keys.iter().chain(&columns.labels);
        fields.widen(used.fold(titled, |width, it| width.max(it + 1)), decoder);
        let name = |&column: &usize| fields.all[column].name.as_str();
        if columns.are_labels_asked && !columns.labels.is_empty() {
            decoder.choices[item as usize].settle(columns.labels.iter().map(name));
        }
        if let Some(records) = &mut decoder.records {
            let keys = Vec::from_iter(columns.keys.iter().map(name));
            let titles = (0..titled).map(|column| name(&column));
            records.start_table(item, sample.separator.0, titles, &keys);
        }
        fields
    }

    fn widen(&mut self, width: usize, decoder: &Decoder) {
        let columns = self.columns;
        for column in self.all.len()..width {
            let other = columns.others.iter().find(|it| it.0 == column);
            let meaning = match columns.labels.iter().position(|&it| it == column) {
                Some(place) => (columns.has_parts()).then_some(Meaning::Part(place as u8)),
                None => other.map(|&(_, meaning)| meaning),
            };
            let field = Field {
                name: self.new_name(column, decoder),
                meaning,
                is_settled: meaning.is_none() && columns.keys.contains(&column),
            };
            self.all.push(field);
        }
    }

    /// A name that no other column has. Where the header gives none, it is the one that pandas would.
    fn new_name(&mut self, column: usize, decoder: &Decoder) -> String {
        let (title, columns) = (self.sample.heading.titles.get(column), self.columns);
        let mut name = match (title, columns.keys.iter().position(|&key| key == column)) {
            (Some(title), _) if !title.is_empty() => title.clone(),
            (_, Some(_)) if columns.item == Item::Node => "id".to_owned(),
            (_, Some(end)) => ["source", "target"][end].to_owned(),
            _ if columns.labels == [column] => "label".to_owned(),
            (Some(_), _) if decoder.records.is_some() => format!("Unnamed: {column}"),
            _ => format!("column {}", column + 1),
        };
        while !self.names.insert(name.clone()) {
            name += &format!(".{column}");
        }
        name
    }

    #[inline]
    pub(super) fn read(&mut self, row: &Row, on: &mut Attributes, decoder: &mut Decoder) {
        if row.width() > self.all.len() {
            self.widen(row.width(), decoder);
        }
        let label = self.columns.label_of(row);
        for (column, (cell, field)) in row.cells.iter().zip(&mut self.all).enumerate() {
            let is_label = label == Some(column);
            if field.is_settled && !is_label || row.exact_cell(column).is_empty() {
                continue;
            }
            if is_label
                && on.item == Item::Edge
                && let Some(entries) = python::dictionary(cell)
            {
                (entries.iter()).for_each(|(name, value)| decoder.set(on, name, value));
                continue;
            }
            let meaning = is_label.then_some(Meaning::LABEL).or(field.meaning);
            let value = match meaning.is_some_and(Meaning::is_of_list) {
                true => self.sample.separator.value(cell, decoder),
                false => Kind::Untyped.of(row.exact_cell(column)),
            };
            let is_used = decoder.set_as(on, &field.name, meaning, &value);
            if let Some(records) = &mut decoder.records {
                let exact = row.exact_cell(column);
                records.spell(on.fields.last_mut().filter(|_| value.text != exact), exact);
            } else if !is_used {
                field.is_settled = meaning.is_none();
                if !self.columns.quiet.contains(&column) {
                    decoder.notes.note_attribute(&field.name);
                }
            }
        }
    }
}
