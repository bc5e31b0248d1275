//! All that a file says of its nodes and edges, kept beside the graph until that is written.
//!
//! There is a row for each node and each edge of the file, and a [`Field`] in it for each attribute.
//! No run touches them. When the result is written, its [`Lineage`] tells which row is whose.

mod lineage;
mod origin;
mod sheet;

use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use gp2_graph::Graph;
use gp2_graph::internal::{Slot, annex, set_annex, stored_edges, stored_nodes};
use serde::{Deserialize, Serialize};

pub(crate) use self::lineage::{BySlot, Lineage};
pub(crate) use self::origin::Origin;
pub use self::origin::with_attributes_of;
pub(crate) use self::sheet::{Column, Sheet};
use crate::attributes::{Attributes, Item, Meaning};
use crate::format::Format;
use crate::notes::Notes;
use crate::scale::Scale;
use crate::system::prefer_huge;
use crate::value::{Kind, Value};

/// One attribute of one item.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Field {
    /// Where its text starts in [`Records::text`]. Its spelling follows that.
    start: usize,
    length: u32,
    spelling_length: u32,
    pub(crate) column: u32,
    kind: Kind,
    /// Whether it gives no atom, as an empty text and JSON's `null` do.
    is_blank: bool,
    /// What it gave the item, if anything.
    pub(crate) meaning: Option<Meaning>,
}

/// The habits of a file, which are followed when the graph is written in the same format.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Style {
    #[serde(with = "by_name")]
    pub(crate) format: Option<Format>,
    /// This holds in every format.
    pub(crate) is_undirected: bool,
    /// The name of the graph, in DOT and GraphML.
    pub(crate) name: Option<String>,
    /// What is between the cells of each [`Item`]'s table.
    pub(crate) delimiters: [Option<u8>; 2],
    /// JSON's `links` for `edges`, `"multigraph": false`, and `"5"` for the id 5.
    pub(crate) has_links: bool,
    pub(crate) is_simple: bool,
    pub(crate) has_quoted_ids: bool,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct KeptEdge {
    /// Where it was in the graph, if that is known.
    slot: Option<u32>,
    /// The rows of its source and target.
    ends: [u32; 2],
}

/// A row of a table of edges that names just one node.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct LoneEnd {
    pub(crate) node: u32,
    /// 0 if that is the source, and 1 if it is the target.
    pub(crate) side: usize,
    pub(crate) fields: Vec<Field>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Records {
    pub(crate) scale: Option<Scale>,
    /// Without this, there are only the scale and the origin.
    pub(crate) is_kept: bool,
    #[serde(skip)]
    origin: Option<Arc<Origin>>,
    pub(crate) style: Style,
    text: String,
    sheets: [Sheet; 2],
    /// The attributes of the graph as a whole, which have columns but no row.
    pub(crate) of_graph: (Sheet, Vec<Field>),
    /// Each node's GP 2 id and its own.
    ids: Vec<[Range<usize>; 2]>,
    edges: Vec<KeptEdge>,
    pub(crate) lone_ends: Vec<LoneEnd>,
    #[serde(skip)]
    paid: usize,
}

impl Records {
    pub(crate) fn of(graph: &Graph) -> Option<&Self> {
        annex(graph).map(|(records, _)| records)
    }

    pub(crate) fn of_file(format: Format) -> Self {
        let mut records = Self::default();
        records.style.format = Some(format);
        records
    }

    /// Takes the separator of a table, the names of its columns, and those of the ones that hold ids.
    pub(crate) fn start_table<'t>(
        &mut self,
        item: Item,
        delimiter: Option<u8>,
        titles: impl Iterator<Item = &'t str>,
        keys: &[&str],
    ) {
        self.style.delimiters[item as usize] = delimiter;
        let sheet = self.sheet_mut(item);
        titles.for_each(|title| _ = sheet.index(title));
        sheet.set_keys(keys);
    }

    /// Records without fields, of a graph whose nodes have no other ids.
    pub(crate) fn of_ids(graph: &Graph) -> Self {
        let (mut records, mut id) = (Self::default(), String::new());
        records.ids.reserve_exact(graph.node_count());
        prefer_huge(&mut records.ids);
        for (_, name, _) in stored_nodes(graph).take(graph.node_count()) {
            id.clear();
            let _ = write!(id, "{name}");
            records.add_node(&id, &id);
        }
        records
    }

    pub(crate) fn attach_scale(graph: &mut Graph, scale: Scale) {
        let scale = Some(scale);
        set_annex(
            graph,
            Self {
                scale,
                ..Self::default()
            },
        );
    }

    /// Leaves the records with a graph that has an item for each row, in order, and lists that
    /// were made of the `chosen` columns.
    pub(crate) fn attach(
        mut self,
        graph: &mut Graph,
        chosen: [&[impl AsRef<str>]; 2],
        scale: Option<Scale>,
    ) {
        (self.sheets.iter_mut().zip(chosen)).for_each(|(sheet, names)| sheet.choose(names));
        let rows = BySlot::of_nodes(graph);
        let edges = stored_edges(graph).map(|(edge, ends, _)| KeptEdge {
            slot: Some(edge.slot() as u32),
            ends: ends.map(|end| rows.get(end).unwrap_or_default()),
        });
        self.edges.reserve_exact(graph.edge_count());
        prefer_huge(&mut self.edges);
        edges.for_each(|edge| self.edges.push(edge));
        (self.scale, self.is_kept) = (scale, true);
        set_annex(graph, self);
    }

    pub(crate) fn sheet(&self, item: Item) -> &Sheet {
        &self.sheets[item as usize]
    }

    pub(crate) fn sheet_mut(&mut self, item: Item) -> &mut Sheet {
        &mut self.sheets[item as usize]
    }

    pub(crate) fn field(
        &mut self,
        item: Item,
        name: &str,
        meaning: Option<Meaning>,
        value: &Value,
    ) -> Field {
        let column = self.sheet_mut(item).use_column(name, meaning);
        self.store(column, meaning, value)
    }

    pub(crate) fn add_to_graph(&mut self, name: &str, value: &Value) {
        let column = self.of_graph.0.use_column(name, None);
        let field = self.store(column, None, value);
        match self.of_graph.1.get_mut(column as usize) {
            Some(earlier) => *earlier = field,
            None => self.of_graph.1.push(field),
        }
    }

    fn store(&mut self, column: u32, meaning: Option<Meaning>, value: &Value) -> Field {
        let span = self.push_text(&value.text);
        Field {
            start: span.start,
            length: span.len() as u32,
            spelling_length: 0,
            column,
            kind: value.kind,
            is_blank: match value.kind {
                Kind::Json => matches!(&*value.text, "null" | "[]"),
                kind => kind != Kind::String && span.is_empty(),
            },
            meaning,
        }
    }

    /// Says how the file spelt the field that was made last, where its text does not show that.
    pub(crate) fn spell(&mut self, field: Option<&mut Field>, spelling: &str) {
        if let Some(field) = field.filter(|it| it.start + it.length as usize == self.text.len()) {
            field.spelling_length = self.push_text(spelling).len() as u32;
        }
    }

    /// The same for an attribute of the graph.
    pub(crate) fn spell_last_of_graph(&mut self, name: &str, spelling: &str) {
        let mut fields = std::mem::take(&mut self.of_graph.1);
        let column = self.of_graph.0.index(name);
        self.spell(fields.get_mut(column as usize), spelling);
        self.of_graph.1 = fields;
    }

    fn push_text(&mut self, text: &str) -> Range<usize> {
        let start = self.text.len();
        self.text += &text[..text.floor_char_boundary(u32::MAX as usize)];
        start..self.text.len()
    }

    pub(crate) fn value(&self, field: &Field) -> Value<'_> {
        (field.kind).of(&self.text[field.start..][..field.length as usize])
    }

    pub(crate) fn spelling(&self, field: &Field) -> Option<&str> {
        let after = &self.text[field.start + field.length as usize..];
        (field.spelling_length > 0).then(|| &after[..field.spelling_length as usize])
    }

    /// Gives the next row of nodes its ids.
    pub(crate) fn add_node(&mut self, gp2_id: &str, own_id: &str) {
        let gp2 = self.push_text(gp2_id);
        let own = match own_id == gp2_id {
            true => gp2.clone(),
            false => self.push_text(own_id),
        };
        self.ids.push([gp2, own]);
    }

    pub(crate) fn own_id(&self, row: u32) -> &str {
        &self.text[self.ids[row as usize][1].clone()]
    }

    /// What a row gave its item when the file was read.
    pub(crate) fn attributes(&self, item: Item, fields: &[Field]) -> Attributes {
        let (mut attributes, mut told) = (Attributes::of(item), Notes::default());
        for (field, meaning) in fields.iter().filter_map(|it| Some((it, it.meaning?))) {
            attributes.apply(meaning, &self.value(field), self.scale, &mut told);
        }
        attributes
    }

    /// About how much more memory they take than at the last call, with the room that they may have to
    /// grow into.
    #[inline]
    pub(crate) fn take_unpaid(&mut self) -> u64 {
        let sheets = self.sheets.iter().chain([&self.of_graph.0]);
        let bytes = 2 * (self.text.len() + sheets.map(Sheet::bytes).sum::<usize>());
        (bytes - std::mem::replace(&mut self.paid, bytes)) as u64
    }

    fn forget_slots(&mut self) {
        self.edges.iter_mut().for_each(|edge| edge.slot = None);
    }

    /// A copy that knows each edge by its place among those of `graph`, and not by its slot.
    pub(crate) fn packed(&self, graph: &Graph) -> Self {
        let (lineage, mut copy) = (Lineage::of(graph, self), self.clone());
        copy.forget_slots();
        for ((edge, ..), place) in stored_edges(graph).zip(0..) {
            if let Some(row) = lineage.edges.get(edge) {
                copy.edges[row as usize].slot = Some(place);
            }
        }
        copy
    }

    /// Leaves [`Self::packed`] records with a graph that has the same edges in the same order.
    pub(crate) fn unpack(mut self, graph: &mut Graph) {
        let slots = Vec::from_iter(stored_edges(graph).map(|(edge, ..)| edge.slot() as u32));
        for edge in &mut self.edges {
            edge.slot = edge
                .slot
                .and_then(|place| slots.get(place as usize).copied());
        }
        set_annex(graph, self);
    }
}

/// Stores a format by its name, which no release changes.
mod by_name {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::format::Format;

    pub(super) fn serialize<S: Serializer>(
        format: &Option<Format>,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        format.map(Format::name).serialize(to)
    }

    pub(super) fn deserialize<'a, D: Deserializer<'a>>(
        from: D,
    ) -> Result<Option<Format>, D::Error> {
        Ok(Option::<String>::deserialize(from)?.and_then(|name| Format::named(&name)))
    }
}
