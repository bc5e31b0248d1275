//! Reads GraphML.
//!
//! Open elements are kept on a stack of our own, so no depth of nesting is too great.

use foldhash::HashSet;

use super::data::{Content, Key, Keys};
use super::xml::{Document, Piece, Tag, with_plain_layout};
use crate::attributes::{Attributes, Item};
use crate::builder::GraphBuilder;
use crate::decoder::Decoder;
use crate::fault::Fault;
use crate::ids::NodeIndex;
use crate::notes::Loss;
use crate::repeat::Repeater;
use crate::value::Kind;

enum Element<'a> {
    Key(Box<Key<'a>>),
    Graph {
        directed: bool,
    },
    Node(NodeIndex),
    /// Its attributes are the last of [`Reader::open_edges`].
    Edge([NodeIndex; 2]),
    Other,
}

struct Reader<'a> {
    document: Document<'a>,
    builder: &'a mut GraphBuilder,
    keys: Keys<'a>,
    node_defaults: Option<Attributes>,
    edge_defaults: Option<Attributes>,
    open: Vec<Element<'a>>,
    open_edges: Vec<Attributes>,
    /// The values of the open item whose types are not known until it ends.
    mixed: Vec<(Key<'a>, Content<'a>)>,
    has_graph: bool,
    repeater: Repeater,
    /// Where the open edge starts, and its source, target and id, if it may be a pattern for others.
    model: Option<(usize, [&'a str; 3])>,
}

pub(crate) fn read(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let text = with_plain_layout(text);
    let mut reader = Reader {
        document: Document::new(&text),
        repeater: builder.repeater(),
        mixed: Vec::new(),
        builder,
        keys: Keys::default(),
        node_defaults: None,
        edge_defaults: None,
        open: Vec::new(),
        open_edges: Vec::new(),
        has_graph: false,
        model: None,
    };
    while let Some(piece) = reader.document.next()? {
        match piece {
            Piece::Open => reader.open()?,
            Piece::Close => reader.close()?,
            Piece::Text(_) => {}
        }
        reader.document.skip_layout();
    }
    if !reader.has_graph {
        return Err(Fault::at(0, "this file has no `<graph>` element"));
    }
    reader.builder.check_declared()
}

impl<'a> Reader<'a> {
    fn open(&mut self) -> Result<(), Fault> {
        if self.document.tag.name == "data" {
            return self.data();
        }
        self.model = None;
        self.settle_mixed()?;
        let tag = &self.document.tag;
        let element = match (tag.name, self.open.last()) {
            ("edge", Some(&Element::Graph { directed })) => self.edge(directed)?,
            ("node", Some(Element::Graph { .. })) => self.node()?,
            ("node" | "edge", _) => return Err(tag.fault("this must be directly in a `<graph>`")),
            ("default", Some(Element::Key(key))) => return self.default(&key.clone()),
            ("key", _) => {
                self.builder.decoder.is_ours |= tag.as_written("id") == "edge_label_string";
                Element::Key(Box::new(self.keys.declare(tag)?))
            }
            ("graph", _) => self.graph(),
            (name, _) => self.other(name),
        };
        self.open.push(element);
        Ok(())
    }

    fn close(&mut self) -> Result<(), Fault> {
        self.settle_mixed()?;
        let Some(Element::Edge(ends)) = self.open.pop() else {
            return Ok(());
        };
        let attributes = self.open_edges.pop().unwrap_or_default();
        let Some((start, [source, target, id])) = self.model.take() else {
            return self.builder.add_edge(ends, attributes);
        };
        let (text, unused) = (self.document.text, [id.trim_start_matches('e')]);
        let parts = attributes.parts(text, [source, target], &unused);
        self.builder.add_edge(ends, attributes)?;
        self.document.skip_layout();
        let span = start..self.document.place();
        let end = self
            .repeater
            .repeat(text, span, parts, |edges, has_labels| {
                self.builder.add_numbered_edges(edges, has_labels, false)
            })?;
        self.document.skip_to(end);
        Ok(())
    }

    fn default(&mut self, key: &Key) -> Result<(), Fault> {
        let content = key.read(&mut self.document)?;
        let all = [
            (Item::Node, &mut self.node_defaults),
            (Item::Edge, &mut self.edge_defaults),
        ];
        for (item, defaults) in all.into_iter().filter(|&(item, _)| key.is_for(item)) {
            key.set(
                &content,
                item,
                defaults.get_or_insert_default(),
                &mut self.builder.decoder,
            );
        }
        Ok(())
    }

    fn graph(&mut self) -> Element<'a> {
        let (tag, decoder) = (&self.document.tag, &mut self.builder.decoder);
        let directed = (tag.attribute("edgedefault")).is_none_or(|word| word != "undirected");
        match std::mem::replace(&mut self.has_graph, true) {
            true => decoder.notes.note(Loss::Nesting),
            false => decoder.note_style(|style| {
                (style.name, style.is_undirected) =
                    (tag.attribute("id").map(|it| it.to_string()), !directed);
            }),
        }
        Element::Graph { directed }
    }

    fn node(&mut self) -> Result<Element<'a>, Fault> {
        let tag = &self.document.tag;
        let node = self
            .builder
            .declare(tag.required("id")?, tag.span.clone())?;
        if let Some(defaults) = &self.node_defaults {
            (self.builder).change_node(node, |attributes, _| attributes.clone_from(defaults))?;
        }
        if tag.attributes.len() > 1 {
            self.builder.change_node(node, |on, decoder| {
                set_from_tag(tag, Item::Node, on, decoder)
            })?;
        }
        Ok(Element::Node(node))
    }

    fn edge(&mut self, directed_by_default: bool) -> Result<Element<'a>, Fault> {
        let tag = &self.document.tag;
        let source = (self.builder).refer_to(tag.required("source")?, tag.span.clone())?;
        let target = (self.builder).refer_to(tag.required("target")?, tag.span.clone())?;
        let directed = tag.attribute("directed");
        if !directed.map_or(directed_by_default, |word| word == "true" || word == "1") {
            self.builder.notes().note(Loss::Undirected);
        }
        let mut attributes = self.edge_defaults.clone().unwrap_or_default();
        if tag.attributes.len() > 2 {
            set_from_tag(tag, Item::Edge, &mut attributes, &mut self.builder.decoder);
        }
        self.open_edges.push(attributes);
        if self.repeater.is_ready() {
            let parts = ["source", "target", "id"].map(|name| tag.as_written(name));
            self.model = Some((tag.span.start, parts));
        }
        Ok(Element::Edge([source, target]))
    }

    fn other(&mut self, name: &str) -> Element<'a> {
        match name {
            "port" => self.builder.notes().note(Loss::Port),
            "hyperedge" => self.builder.notes().note(Loss::Hyperedge),
            "desc" if self.builder.decoder.records.is_some() => self.builder.decoder.lose(name),
            _ => {}
        }
        Element::Other
    }

    fn data(&mut self) -> Result<(), Fault> {
        let item = match self.open.last() {
            Some(Element::Node(_)) => Some(Item::Node),
            Some(Element::Edge(_)) => Some(Item::Edge),
            _ => None,
        };
        let key = self.keys.of(&self.document.tag, item)?;
        let content = key.read(&mut self.document)?;
        if self.keys.is_mixed(key) {
            self.model = None;
            self.mixed.push((key.clone(), content));
            return Ok(());
        }
        set(
            key,
            &content,
            &self.open,
            &mut self.open_edges,
            self.builder,
        )
    }

    #[inline]
    fn settle_mixed(&mut self) -> Result<(), Fault> {
        if self.mixed.is_empty() {
            return Ok(());
        }
        let (flags, values): (Vec<_>, Vec<_>) = self
            .mixed
            .drain(..)
            .partition(|it| it.0.flagged().is_some());
        let is_true = |it: &Content| matches!(it, Content::Value(it) if it.truth() == Some(true));
        let numbers = flags.iter().filter(|(_, flag)| is_true(flag));
        let numbers = HashSet::from_iter(numbers.filter_map(|(key, _)| key.flagged()));
        for (key, mut content) in values {
            if let (Content::Value(value), true) = (&mut content, numbers.contains(&*key.name)) {
                value.kind = Kind::Number;
            }
            set(
                &key,
                &content,
                &self.open,
                &mut self.open_edges,
                self.builder,
            )?;
        }
        Ok(())
    }
}

/// Gives a value to the element that is open.
#[inline]
fn set(
    key: &Key,
    content: &Content,
    open: &[Element],
    open_edges: &mut [Attributes],
    builder: &mut GraphBuilder,
) -> Result<(), Fault> {
    match (open, open_edges.last_mut(), content) {
        (&[.., Element::Node(node)], ..) => {
            return builder.change_node(node, |on, decoder| {
                key.set(content, Item::Node, on, decoder)
            });
        }
        ([.., Element::Edge(_)], Some(on), _) => {
            key.set(content, Item::Edge, on, &mut builder.decoder)
        }
        ([_] | [_, Element::Graph { .. }], _, Content::Value(value)) => {
            builder.decoder.set_on_graph(&key.name, value);
        }
        _ => builder.decoder.lose(&key.name),
    }
    Ok(())
}

/// Takes the attributes in an item's own tag, where Blueprints and Neo4j put its label.
fn set_from_tag(tag: &Tag, item: Item, on: &mut Attributes, decoder: &mut Decoder) {
    for (name, text) in &tag.attributes {
        let value = Kind::Untyped.of(&**text);
        match (*name, item) {
            ("id", Item::Node) | ("source" | "target", Item::Edge) => continue,
            ("sourceport" | "targetport", _) => {
                decoder.notes.note(Loss::Port);
                continue;
            }
            _ if name.contains([':', '.']) || *name == "xmlns" => continue,
            ("id" | "directed", _) => decoder.set_quietly(item, on, name, &value),
            _ => on.set(item, name, &value, decoder),
        }
        decoder.describe(item, name, |column| {
            _ = column.holder.get_or_insert_default()
        });
    }
}
