//! The objects that stand for nodes and edges.

use std::borrow::Cow;

use foldhash::HashMap;

use super::fields::{Reference, fields, id_text};
use super::scanner::Scanner;
use crate::attributes::{Attributes, Item};
use crate::builder::{GraphBuilder, not_declared};
use crate::fault::Fault;
use crate::ids::NodeIndex;
use crate::notes::Loss;
use crate::number;
use crate::repeat::{Model, as_written};
use crate::value::{Kind, Value};

/// How the edges of a file name its nodes. D3 allows all three.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Naming {
    Id,
    Name,
    /// The place in the array of nodes, from 0.
    Index,
}

pub(super) struct Items<'a, 'b> {
    naming: Naming,
    pub(super) builder: &'b mut GraphBuilder,
    /// `None` for a name that several nodes have.
    by_name: HashMap<Cow<'a, str>, Option<NodeIndex>>,
    /// Whether a node has no id, and so has its index for one.
    lacks_ids: bool,
    has_numeric_ids: bool,
    /// Whether reading stopped at an edge that does not fit the naming.
    pub(super) is_misfit: bool,
    pub(super) has_edge: bool,
}

impl<'a, 'b> Items<'a, 'b> {
    pub(super) fn new(naming: Naming, builder: &'b mut GraphBuilder) -> Self {
        Self {
            naming,
            builder,
            by_name: HashMap::default(),
            lacks_ids: false,
            has_numeric_ids: false,
            is_misfit: false,
            has_edge: false,
        }
    }

    /// Reads the two arrays.
    pub(super) fn read(
        &mut self,
        mut nodes: Scanner<'a>,
        edges: &mut Scanner<'a>,
    ) -> Result<(), Fault> {
        nodes.array(|node| self.node(node))?;
        if self.naming == Naming::Index && self.has_numeric_ids {
            self.builder.notes().guess(
                "some edges name numbers that are no ids, so all were read as places in the list \
                 of nodes, from 0",
            );
        }
        edges.array(|edge| self.edges(edge))
    }

    fn node(&mut self, scanner: &mut Scanner<'a>) -> Result<(), Fault> {
        let (start, mut attributes) = (scanner.place(), Attributes::of(Item::Node));
        // The first of these is the id, and any other an attribute.
        let (mut ids, mut name) = ([None, None, None], None);
        fields(scanner, "a node", |field, holder, (value, span)| {
            if self.naming == Naming::Name && field == "name" && value.kind == Kind::String {
                name = Some((value.clone(), span.clone()));
            }
            match (field, holder) {
                ("id", None) => ids[0] = Some(("id", (value, span))),
                ("key", None) => ids[1] = Some(("key", (value, span))),
                ("id", Some(_)) => ids[2] = Some(("id", (value, span))),
                _ if field.ends_with(".id") => {
                    (self.builder.decoder).set_quietly(&mut attributes, field, &value);
                }
                _ => self.set(&mut attributes, field, holder, &value),
            }
            Ok(())
        })?;
        let decoder = &mut self.builder.decoder;
        let mut ids = ids.iter_mut().filter_map(Option::take);
        let id = ids.next().map(|(_, id)| id).or_else(|| name.clone());
        ids.for_each(|(field, (value, _))| decoder.set_quietly(&mut attributes, field, &value));
        self.lacks_ids |= id.is_none();
        let index = || Kind::Number.of(self.builder.ids.len().to_string());
        let (id, span) = id.unwrap_or_else(|| (index(), scanner.since(start)));
        (self.builder.decoder).note_style(|it| it.has_quoted_ids |= id.is_number_as_string());
        let id = id_text(id, &span)?;
        self.has_numeric_ids |= !self.lacks_ids && number::plain(&id).is_some();
        let node = self.builder.declare(&id, span)?;
        if self.naming == Naming::Name {
            let entry = self.by_name.entry(name.map_or(id, |(name, _)| name.text));
            entry.and_modify(|it| *it = None).or_insert(Some(node));
        }
        self.builder.set_node(node, attributes)
    }

    /// Reads an edge, and any after it that are just like it.
    fn edges(&mut self, scanner: &mut Scanner<'a>) -> Result<(), Fault> {
        self.has_edge = true;
        loop {
            let (start, mut attributes) = (scanner.place(), Attributes::of(Item::Edge));
            let (mut ends, mut written, mut keys) = ([None; 2], [""; 2], [""; 2]);
            fields(scanner, "an edge", |field, holder, (value, span)| {
                if let Some(end) = ["source", "target"].iter().position(|&end| end == field) {
                    if ends[end].is_some() {
                        let message = format!("this edge has a second \"{field}\"");
                        return Err(Fault::new(span, message));
                    }
                    written[end] = as_written(&value.text);
                    return self.end((value, span)).map(|node| ends[end] = Some(node));
                }
                let decoder = &mut self.builder.decoder;
                match (field, &*value.text) {
                    // These only tell parallel edges apart.
                    ("key", _) => keys[0] = as_written(&value.text),
                    ("id", _) => keys[1] = as_written(&value.text),
                    ("undirected", "true") | ("directed", "false") => {
                        decoder.notes.note(Loss::Undirected);
                    }
                    ("undirected" | "directed", _) => {}
                    _ => {
                        self.set(&mut attributes, field, holder, &value);
                        return Ok(());
                    }
                }
                decoder.set_quietly(&mut attributes, field, &value);
                Ok(())
            })?;
            let [Some(source), Some(target)] = ends else {
                let missing = ends[0].map_or("source", |_| "target");
                let message = format!("this edge has no \"{missing}\"");
                return Err(Fault::new(scanner.since(start), message));
            };
            let (builder, ends) = (&mut *self.builder, [source, target]);
            let is_model = self.naming == Naming::Id && builder.wants_model(Item::Edge);
            let Some(next) = is_model.then(|| scanner.after_comma()).flatten() else {
                return builder.add_edge(ends, attributes);
            };
            let model = Model::new(scanner.text, start..next, &written, &keys);
            scanner.at =
                builder.add_edges_like(model, ends, attributes, GraphBuilder::known_ends)?;
        }
    }

    #[inline]
    fn set(&mut self, on: &mut Attributes, name: &str, holder: Option<&str>, value: &Value) {
        self.builder.decoder.set(on, name, value);
        if let Some(holder) = holder {
            (self.builder.decoder).describe(on.item, name, |column| column.hold_in(holder));
        }
    }

    #[inline]
    fn end(&mut self, (value, span): Reference<'a>) -> Result<NodeIndex, Fault> {
        let (is_number, ids) = (value.kind == Kind::Number, &self.builder.ids);
        let id = id_text(value, &span)?;
        let node = match self.naming {
            // A name that spells a number must not be taken for an index.
            Naming::Id if self.lacks_ids && !is_number && number::plain(&id).is_some() => None,
            Naming::Id => ids.find(&id),
            Naming::Name if !is_number => self.by_name.get(&id).copied().flatten(),
            Naming::Index if is_number || self.lacks_ids => {
                let index = number::plain(&id).filter(|&index| index < ids.len() as u64);
                index.map(|index| NodeIndex(index as u32))
            }
            _ => None,
        };
        self.is_misfit = node.is_none();
        node.ok_or_else(|| not_declared(&id, span))
    }
}
