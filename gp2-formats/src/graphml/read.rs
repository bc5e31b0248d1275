//! Reads GraphML.
//!
//! Open elements are kept on a stack of our own, so no depth of nesting is too great.

use super::data::{Key, Keys};
use super::xml::{Document, Piece};
use crate::attributes::{Attributes, Item};
use crate::builder::GraphBuilder;
use crate::fault::Fault;
use crate::ids::NodeIndex;
use crate::notes::Loss;
use crate::repeat::Repeater;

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
    has_graph: bool,
    repeater: Repeater,
    /// Where the open edge starts, and its source, target and id, if it may be a pattern for others.
    model: Option<(usize, [&'a str; 3])>,
}

pub(crate) fn read(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let mut reader = Reader {
        document: Document::new(text),
        builder,
        keys: Keys::default(),
        node_defaults: None,
        edge_defaults: None,
        open: Vec::new(),
        open_edges: Vec::new(),
        has_graph: false,
        repeater: Repeater::default(),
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
        let tag = &self.document.tag;
        self.model.take_if(|_| tag.name != "data");
        let element = match (tag.name, self.open.last()) {
            ("data", _) => return self.data(),
            ("edge", Some(&Element::Graph { directed })) => self.edge(directed)?,
            ("node", Some(Element::Graph { .. })) => self.node()?,
            ("node" | "edge", _) => return Err(tag.fault("this must be directly in a `<graph>`")),
            ("default", Some(Element::Key(key))) => return self.default(&key.clone()),
            ("key", _) => Element::Key(Box::new(self.keys.declare(tag)?)),
            ("graph", _) => self.graph(),
            (name, _) => self.other(name),
        };
        self.open.push(element);
        Ok(())
    }

    fn close(&mut self) -> Result<(), Fault> {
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
        self.document.at =
            self.repeater
                .repeat(text, start..self.document.at, parts, |edges, has_labels| {
                    self.builder.add_numbered_edges(edges, has_labels, false)
                })?;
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
                &mut self.builder.notes,
            );
        }
        Ok(())
    }

    fn graph(&mut self) -> Element<'a> {
        if std::mem::replace(&mut self.has_graph, true) {
            self.builder.notes.note(Loss::Nesting);
        }
        let default = self.document.tag.attribute("edgedefault");
        let directed = default.is_none_or(|word| word != "undirected");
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
        Ok(Element::Node(node))
    }

    fn edge(&mut self, directed_by_default: bool) -> Result<Element<'a>, Fault> {
        let tag = &self.document.tag;
        let source = (self.builder).refer_to(tag.required("source")?, tag.span.clone())?;
        let target = (self.builder).refer_to(tag.required("target")?, tag.span.clone())?;
        let directed = tag.attribute("directed");
        if !directed.map_or(directed_by_default, |word| word == "true" || word == "1") {
            self.builder.notes.note(Loss::Undirected);
        }
        (self.open_edges).push(self.edge_defaults.clone().unwrap_or_default());
        if self.repeater.is_ready() {
            let parts = ["source", "target", "id"].map(|name| tag.as_written(name));
            self.model = Some((tag.span.start, parts));
        }
        Ok(Element::Edge([source, target]))
    }

    fn other(&mut self, name: &str) -> Element<'a> {
        match name {
            "port" => self.builder.notes.note(Loss::Port),
            "hyperedge" => self.builder.notes.note(Loss::Hyperedge),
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
        match (self.open.last(), self.open_edges.last_mut()) {
            (Some(&Element::Node(node)), _) => {
                self.builder.change_node(node, |attributes, notes| {
                    key.set(&content, Item::Node, attributes, notes);
                })?
            }
            (Some(Element::Edge(_)), Some(attributes)) => {
                key.set(&content, Item::Edge, attributes, &mut self.builder.notes);
            }
            _ => self.builder.notes.note_attribute(&key.name),
        }
        Ok(())
    }
}
