//! The attributes of all nodes, or of all edges.

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::Field;
use crate::attributes::Meaning;

/// An attribute, as all items have it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Column {
    pub(crate) name: String,
    /// Whether some item has a value here that is neither its whole list, its mark nor the like.
    pub(crate) has_data: bool,
    /// Its type in GraphML.
    pub(crate) declared: Option<String>,
    /// Where its format put it, if not in the usual place: in an inner object of this name in JSON,
    /// and in the item's own tag in GraphML.
    pub(crate) holder: Option<String>,
}

impl Column {
    /// Says where the format put it, unless that is known.
    pub(crate) fn hold_in(&mut self, holder: &str) {
        self.holder.get_or_insert_with(|| holder.to_owned());
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Sheet {
    pub(crate) columns: Vec<Column>,
    #[serde(skip)]
    by_name: HashMap<String, u32>,
    /// The columns of a table that hold a node's id, or an edge's source and target.
    pub(crate) keys: Vec<u32>,
    /// The columns that were chosen to make the list.
    pub(crate) chosen: Vec<u32>,
    /// The column from which the first item with a list got it.
    pub(crate) usual: Option<u32>,
    fields: Vec<Field>,
    row_ends: Vec<usize>,
}

impl Sheet {
    /// The index of a column, which is made if it is new.
    pub(crate) fn index(&mut self, name: &str) -> u32 {
        if let Some(&index) = self.by_name.get(name) {
            return index;
        }
        let (index, name) = (self.columns.len() as u32, name.to_owned());
        self.by_name.insert(name.clone(), index);
        self.columns.push(Column {
            name,
            ..Column::default()
        });
        index
    }

    pub(crate) fn column_mut(&mut self, name: &str) -> &mut Column {
        let index = self.index(name);
        &mut self.columns[index as usize]
    }

    pub(super) fn use_column(&mut self, name: &str, meaning: Option<Meaning>) -> u32 {
        let index = self.index(name);
        let is_data = matches!(meaning, None | Some(Meaning::Part(_)));
        self.columns[index as usize].has_data |= is_data;
        index
    }

    pub(crate) fn set_keys(&mut self, names: &[&str]) {
        self.keys = names.iter().map(|name| self.index(name)).collect();
    }

    pub(super) fn choose(&mut self, names: &[impl AsRef<str>]) {
        let meaning = Some(Meaning::chosen(0, names.len()));
        self.chosen = (names.iter().map(|it| self.use_column(it.as_ref(), meaning))).collect();
    }

    /// Takes the fields of the next row. Of two in one column, the later counts.
    pub(crate) fn add_row(&mut self, fields: &mut Vec<Field>) {
        fields.reverse();
        fields.sort_by_key(|field| field.column);
        fields.dedup_by_key(|field| field.column);
        self.usual = self.usual.or_else(|| Self::list_column(fields));
        self.fields.append(fields);
        self.row_ends.push(self.fields.len());
    }

    /// The column from which a row's whole list came, if it came from one.
    pub(crate) fn list_column(fields: &[Field]) -> Option<u32> {
        let ranked = fields.iter().filter_map(|field| match field.meaning {
            Some(Meaning::List(rank)) => Some((field.is_blank, rank, field.column)),
            _ => None,
        });
        ranked.min().map(|(.., column)| column)
    }

    /// Its fields, in the order of their columns.
    pub(crate) fn row(&self, row: u32) -> &[Field] {
        let end_of = |row: u32| self.row_ends.get(row as usize).copied();
        let start = row.checked_sub(1).map_or(Some(0), end_of);
        (start.zip(end_of(row))).map_or(&[], |(start, end)| &self.fields[start..end])
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        /// A row's end, and its ids or its ends.
        const ROW: usize = 32;
        const COLUMN: usize = 256;
        size_of_val(&self.fields[..]) + ROW * self.row_ends.len() + COLUMN * self.columns.len()
    }
}
