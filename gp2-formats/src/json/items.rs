//! The objects that stand for nodes and edges.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;

use super::fields::{fields, id_text, reference, value};
use super::scanner::{Json, Scanner};
use crate::attributes::{Attributes, Item};
use crate::builder::{GraphBuilder, not_declared};
use crate::decoder::Decoder;
use crate::fault::Fault;
use crate::ids::NodeIndex;
use crate::notes::Loss;
use crate::number;
use crate::repeat::Repeater;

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
    builder: &'b mut GraphBuilder,
    /// `None` for a name that several nodes have.
    by_name: HashMap<Cow<'a, str>, Option<NodeIndex>>,
    /// Whether a node has no id, and so has its index for one.
    lacks_ids: bool,
    has_numeric_ids: bool,
    repeater: Repeater,
    /// Whether reading stopped at an edge that does not fit the naming.
    pub(super) is_misfit: bool,
    pub(super) has_edge: bool,
}

impl<'a, 'b> Items<'a, 'b> {
    pub(super) fn new(naming: Naming, builder: &'b mut GraphBuilder) -> Self {
        Self {
            naming,
            repeater: builder.repeater(),
            builder,
            by_name: HashMap::default(),
            lacks_ids: false,
            has_numeric_ids: false,
            is_misfit: false,
            has_edge: false,
        }
    }

    pub(super) fn finish(self) {
        if self.naming == Naming::Index && self.has_numeric_ids {
            self.builder.notes().guess(
                "some edges name numbers that are no ids, so all were read as places in the list \
                 of nodes, from 0",
            );
        }
    }

    pub(super) fn node(&mut self, scanner: &mut Scanner<'a>) -> Result<(), Fault> {
        let start = scanner.place();
        let (mut id, mut key, mut inner_id, mut name) = (None, None, None, None);
        let mut attributes = Attributes::default();
        let decoder = &mut self.builder.decoder;
        fields(scanner, "a node", |scanner, field, holder| {
            match (field, holder) {
                ("id", None) => id = Some(reference(scanner)?),
                ("key", None) => key = Some(reference(scanner)?),
                ("id", Some(_)) => inner_id = Some(reference(scanner)?),
                _ => {
                    if field == "name" && self.naming == Naming::Name {
                        name = Some(reference(&mut scanner.clone())?);
                    }
                    let value = value(scanner)?;
                    match field.ends_with(".id") {
                        true => decoder.set_quietly(Item::Node, &mut attributes, field, &value),
                        false => attributes.set(Item::Node, field, &value, decoder),
                    }
                    hold(decoder, Item::Node, field, holder);
                }
            }
            Ok(())
        })?;
        // The first of these is the id, and any other an attribute.
        let mut ids = [("id", id), ("key", key), ("id", inner_id)].into_iter();
        let id = ids.find_map(|(_, id)| id);
        for (field, (_, span)) in ids.filter_map(|(field, id)| Some((field, id?))) {
            let value = value(&mut scanner.at(span.start))?;
            decoder.set_quietly(Item::Node, &mut attributes, field, &value);
        }
        let name = name.filter(|(name, _)| matches!(name, Json::String(_)));
        let (id, span) = match id.or(name.clone()) {
            Some((id, span)) => {
                if let Json::String(text) = &id {
                    decoder.note_style(|style| style.has_quoted_ids |= number::is_standard(text));
                }
                let id = id_text(id, &span, scanner)?;
                self.has_numeric_ids |= number::plain(&id).is_some();
                (id, span)
            }
            None => {
                self.lacks_ids = true;
                (
                    self.builder.ids.len().to_string().into(),
                    scanner.since(start),
                )
            }
        };
        let node = self.builder.declare(&id, span)?;
        if self.naming == Naming::Name {
            let name = match name {
                Some((Json::String(name), _)) => name,
                _ => id,
            };
            let entry = self.by_name.entry(name);
            entry
                .and_modify(|shared| *shared = None)
                .or_insert(Some(node));
        }
        self.builder.change_node(node, |own, _| *own = attributes)
    }

    /// Reads an edge, and any after it that are just like it.
    pub(super) fn edges(&mut self, scanner: &mut Scanner<'a>) -> Result<(), Fault> {
        loop {
            let (start, mut texts) = (scanner.place(), [""; 4]);
            let (ends, attributes) = self.edge(scanner, &mut texts)?;
            let is_ready = self.naming == Naming::Id && self.repeater.is_ready();
            let Some(next) = is_ready.then(|| scanner.after_comma()).flatten() else {
                return self.builder.add_edge(ends, attributes);
            };
            let parts = attributes.parts(scanner.text, [texts[0], texts[1]], &texts[2..]);
            self.builder.add_edge(ends, attributes)?;
            let end =
                self.repeater
                    .repeat(scanner.text, start..next, parts, |edges, has_labels| {
                        self.builder.add_numbered_edges(edges, has_labels, false)
                    })?;
            *scanner = scanner.at(end);
        }
    }

    /// `texts` gets those of the source, the target, the key and the id.
    #[inline]
    fn edge(
        &mut self,
        scanner: &mut Scanner<'a>,
        texts: &mut [&'a str; 4],
    ) -> Result<([NodeIndex; 2], Attributes), Fault> {
        let start = scanner.place();
        let (mut ends, mut attributes) = ([None; 2], Attributes::default());
        self.has_edge = true;
        fields(scanner, "an edge", |scanner, field, holder| {
            if let Some(end) = ["source", "target"].iter().position(|&end| end == field) {
                let (value, span) = reference(scanner)?;
                if ends[end].is_some() {
                    return Err(Fault::new(
                        span,
                        format!("this edge has a second \"{field}\""),
                    ));
                }
                texts[end] = value.text();
                return self
                    .end(value, span, scanner)
                    .map(|node| ends[end] = Some(node));
            }
            let (value, decoder) = (value(scanner)?, &mut self.builder.decoder);
            let plain = if let Cow::Borrowed(text) = value.text {
                text
            } else {
                ""
            };
            match (field, plain) {
                // These only tell parallel edges apart.
                ("key", _) => texts[2] = plain,
                ("id", _) => texts[3] = plain,
                ("undirected", "true") | ("directed", "false") => {
                    decoder.notes.note(Loss::Undirected)
                }
                ("undirected" | "directed", _) => {}
                _ => {
                    attributes.set(Item::Edge, field, &value, decoder);
                    hold(decoder, Item::Edge, field, holder);
                    return Ok(());
                }
            }
            decoder.set_quietly(Item::Edge, &mut attributes, field, &value);
            Ok(())
        })?;
        let missing = match ends {
            [Some(source), Some(target)] => {
                return Ok(([source, target], attributes));
            }
            [None, _] => "source",
            [_, None] => "target",
        };
        let message = format!("this edge has no \"{missing}\"");
        Err(Fault::new(scanner.since(start), message))
    }

    #[inline]
    fn end(
        &mut self,
        value: Json<'a>,
        span: Range<usize>,
        scanner: &Scanner<'a>,
    ) -> Result<NodeIndex, Fault> {
        let is_number = matches!(value, Json::Number(_));
        let id = id_text(value, &span, scanner)?;
        let node = match self.naming {
            // A name that spells a number must not be taken for an index.
            Naming::Id if self.lacks_ids && !is_number && number::plain(&id).is_some() => None,
            Naming::Id => self.builder.ids.find(&id),
            Naming::Name if is_number => None,
            Naming::Name => self.by_name.get(&id).copied().flatten(),
            Naming::Index => (number::plain(&id))
                .filter(|&index| {
                    (is_number || self.lacks_ids) && index < self.builder.ids.len() as u64
                })
                .map(|index| NodeIndex(index as u32)),
        };
        node.ok_or_else(|| {
            self.is_misfit = true;
            not_declared(&id, span)
        })
    }
}

/// Notes the inner object that an attribute came from.
#[inline]
fn hold(decoder: &mut Decoder, item: Item, name: &str, holder: Option<&str>) {
    if let Some(holder) = holder {
        decoder.describe(item, name, |column| {
            _ = column.holder.get_or_insert_with(|| holder.into())
        });
    }
}
