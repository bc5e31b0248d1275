//! Reads GraphML.
//!
//! Open elements are kept on a stack of our own, so no depth of nesting is too great.

use foldhash::HashSet;

use super::data::{Content, Key, Keys};
use super::xml::{Document, Piece, with_plain_layout};
use crate::attributes::{Attributes, Item};
use crate::builder::{Ends, GraphBuilder};
use crate::fault::Fault;
use crate::ids::NodeIndex;
use crate::notes::Loss;
use crate::repeat::{Model, as_written};
use crate::value::Kind;

enum Element<'a> {
    Key(Box<Key<'a>>),
    Graph { directed: bool },
    Node(NodeIndex),
    Edge(Ends),
    Other,
}

struct Reader<'a> {
    document: Document<'a>,
    builder: &'a mut GraphBuilder,
    keys: Keys<'a>,
    /// For each [`Item`], if it has any.
    defaults: [Option<Attributes>; 2],
    open: Vec<Element<'a>>,
    /// Those of each open node or edge.
    attributes: Vec<Attributes>,
    /// The values of the open item whose types are not known until it ends.
    mixed: Vec<(Key<'a>, Content<'a>)>,
    has_graph: bool,
    /// Where the open item starts, and its source, target and id, if it may be a model for others.
    model: Option<(usize, [&'a str; 3])>,
}

pub(crate) fn read(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let text = with_plain_layout(text);
    let mut reader = Reader {
        document: Document::new(&text),
        builder,
        keys: Keys::default(),
        defaults: [None, None],
        open: Vec::new(),
        attributes: Vec::new(),
        mixed: Vec::new(),
        has_graph: false,
        model: None,
    };
    while let Some(piece) = reader.document.next()? {
        match piece {
            Piece::Open if reader.document.tag.name == "data" => reader.data()?,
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
        self.model = None;
        self.settle_mixed();
        let (tag, decoder) = (&self.document.tag, &mut self.builder.decoder);
        let mut element = Element::Other;
        match (tag.name, self.open.last()) {
            ("edge", Some(&Element::Graph { directed })) => element = self.edge(directed)?,
            ("node", Some(Element::Graph { .. })) => {
                let node = self.builder.declare(tag.required("id")?, tag.span.clone());
                element = Element::Node(node?);
                self.start(Item::Node)?;
            }
            ("node" | "edge", _) => return Err(tag.fault("this must be directly in a `<graph>`")),
            ("default", Some(Element::Key(key))) => {
                let content = key.read(&mut self.document)?;
                for item in Item::BOTH.into_iter().filter(|&item| key.is_for(item)) {
                    let on = self.defaults[item as usize].get_or_insert(Attributes::of(item));
                    key.set(&content, on, decoder);
                }
                return Ok(());
            }
            ("key", _) => {
                decoder.is_ours |= tag.required("id")? == "edge_label_string";
                element = Element::Key(Box::new(self.keys.declare(tag)?));
            }
            ("graph", _) => element = self.graph(),
            ("port", _) => decoder.notes.note(Loss::Port),
            ("hyperedge", _) => decoder.notes.note(Loss::Hyperedge),
            ("desc", _) => decoder.lose_quietly("desc"),
            _ => {}
        }
        self.open.push(element);
        Ok(())
    }

    fn close(&mut self) -> Result<(), Fault> {
        self.settle_mixed();
        let (element, model) = (self.open.pop(), self.model.take());
        let mut attributes = || self.attributes.pop().unwrap_or_default();
        let Some((start, [source, target, id])) = model else {
            return match element {
                Some(Element::Node(node)) => self.builder.set_node(node, attributes()),
                Some(Element::Edge(ends)) => self.builder.add_edge(ends, attributes()),
                _ => Ok(()),
            };
        };
        self.document.skip_layout();
        let (text, span) = (self.document.text, start..self.document.place());
        let end = match element {
            Some(Element::Node(node)) => (self.builder).add_nodes_like(
                Model::new(text, span, &[id], &[]),
                node,
                attributes(),
            )?,
            Some(Element::Edge(ends)) => {
                let (ids, unused) = ([source, target], [id.trim_start_matches('e')]);
                let model = Model::new(text, span, &ids, &unused);
                (self.builder).add_edges_like(
                    model,
                    ends,
                    attributes(),
                    GraphBuilder::known_ends,
                )?
            }
            _ => span.end,
        };
        self.document.skip_to(end);
        Ok(())
    }

    fn graph(&mut self) -> Element<'a> {
        let (tag, decoder) = (&self.document.tag, &mut self.builder.decoder);
        let directed = (tag.attribute("edgedefault")).is_none_or(|word| word != "undirected");
        let name = tag.attribute("id").map(|it| it.to_string());
        match std::mem::replace(&mut self.has_graph, true) {
            true => decoder.notes.note(Loss::Nesting),
            false => decoder.note_style(|it| (it.name, it.is_undirected) = (name, !directed)),
        }
        Element::Graph { directed }
    }

    fn edge(&mut self, directed_by_default: bool) -> Result<Element<'a>, Fault> {
        let tag = &self.document.tag;
        let source = (self.builder).refer_to(tag.required("source")?, tag.span.clone())?;
        let target = (self.builder).refer_to(tag.required("target")?, tag.span.clone())?;
        let directed = tag.attribute("directed");
        if !directed.map_or(directed_by_default, |word| word == "true" || word == "1") {
            self.builder.notes().note(Loss::Undirected);
        }
        self.start(Item::Edge)?;
        Ok(Element::Edge([source, target]))
    }

    /// Gives an item its defaults, and the attributes in its own tag, where Blueprints and Neo4j put
    /// its label.
    #[inline]
    fn start(&mut self, item: Item) -> Result<(), Fault> {
        if self.builder.wants_model(item) {
            let tag = &self.document.tag;
            let written = |name| tag.attribute(name).map_or("", as_written);
            self.model = Some((tag.span.start, ["source", "target", "id"].map(written)));
        }
        let (defaults, decoder) = (&self.defaults[item as usize], &mut self.builder.decoder);
        let is_nested = !self.attributes.is_empty();
        let on = self.attributes.push_mut(Attributes::of(item));
        if let Some(defaults) = defaults {
            on.clone_from(defaults);
            // Any number of items may be open within each other, before any is paid for.
            (self.builder.tally).spend(0, if is_nested { on.bytes() } else { 0 })?;
        }
        for (name, text) in &self.document.tag.attributes {
            let value = Kind::Untyped.of(&**text);
            match (*name, item) {
                ("id", Item::Node) | ("source" | "target", Item::Edge) | ("xmlns", _) => continue,
                ("sourceport" | "targetport", _) => {
                    decoder.notes.note(Loss::Port);
                    continue;
                }
                ("id" | "directed", _) => decoder.set_quietly(on, name, &value),
                _ if name.contains([':', '.']) => continue,
                _ => decoder.set(on, name, &value),
            }
            decoder.describe(item, name, |column| column.hold_in(""));
        }
        Ok(())
    }

    fn data(&mut self) -> Result<(), Fault> {
        let is_in_item = matches!(self.open.last(), Some(Element::Node(_) | Element::Edge(_)));
        let on = self.attributes.last_mut().filter(|_| is_in_item);
        let key = (self.keys).of(&self.document.tag, on.as_ref().map(|it| it.item))?;
        let (content, decoder) = (key.read(&mut self.document)?, &mut self.builder.decoder);
        match (on, &self.open[..], &content) {
            (Some(_), ..) if self.keys.is_mixed(key) => {
                self.model = None;
                self.mixed.push((key.clone(), content));
            }
            (Some(on), ..) => key.set(&content, on, decoder),
            (_, [_] | [_, Element::Graph { .. }], Content::Value(value)) => {
                decoder.set_on_graph(&key.name, value)
            }
            _ => decoder.lose(&key.name),
        }
        Ok(())
    }

    #[inline]
    fn settle_mixed(&mut self) {
        let Some(on) = self
            .attributes
            .last_mut()
            .filter(|_| !self.mixed.is_empty())
        else {
            return;
        };
        let flags = Vec::from_iter(self.mixed.extract_if(.., |it| it.0.flagged().is_some()));
        let is_true = |it: &Content| matches!(it, Content::Value(it) if it.truth() == Some(true));
        let numbers = flags.iter().filter(|(_, flag)| is_true(flag));
        let numbers = HashSet::from_iter(numbers.filter_map(|(key, _)| key.flagged()));
        for (key, mut content) in self.mixed.drain(..) {
            if let (Content::Value(value), true) = (&mut content, numbers.contains(&*key.name)) {
                value.kind = Kind::Number;
            }
            key.set(&content, on, &mut self.builder.decoder);
        }
    }
}
