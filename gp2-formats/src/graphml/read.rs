//! Reads GraphML, with the labels and positions that yEd nests inside `<data>`.
//!
//! Open elements are kept on a stack of our own, so no depth of nesting is too great.

use std::collections::HashMap;

use super::xml::{Document, Piece, Tag, with_plain_tags};
use crate::attributes::{Attributes, Item};
use crate::builder::{GraphBuilder, NodeIndex};
use crate::fault::{Fault, excerpt};
use crate::losses::Loss;
use crate::value::Value;

/// The declaration of an attribute.
#[derive(Clone)]
struct Key {
    name: String,
    is_number: bool,
}

impl Key {
    fn value(&self, text: String) -> Value<'static> {
        match text.trim() {
            "" if self.is_number || text.contains('\n') => Value::List(Vec::new()),
            _ if self.is_number => Value::Number(text.into()),
            // Line ends around the text only lay out the file.
            trimmed if text.contains('\n') => Value::Text(trimmed.to_owned().into()),
            _ => Value::Text(text.into()),
        }
    }
}

enum Element {
    Key { key: Key, domain: String },
    Graph { directed: bool },
    Node(NodeIndex),
    Edge(NodeIndex, NodeIndex, Attributes),
    Other,
}

type Setting = (String, Value<'static>);

struct Reader<'a> {
    document: Document<'a>,
    builder: GraphBuilder,
    keys: HashMap<String, Key>,
    node_defaults: Vec<Setting>,
    edge_defaults: Vec<Setting>,
    open: Vec<Element>,
    has_graph: bool,
}

pub(crate) fn read(text: &str) -> Result<GraphBuilder, Fault> {
    let text = with_plain_tags(text);
    let mut reader = Reader {
        document: Document::new(&text),
        builder: GraphBuilder::default(),
        keys: HashMap::new(),
        node_defaults: Vec::new(),
        edge_defaults: Vec::new(),
        open: Vec::new(),
        has_graph: false,
    };
    while let Some(piece) = reader.document.next()? {
        match piece {
            Piece::Open(tag) => reader.open(&tag)?,
            Piece::Close => reader.close(),
            Piece::Text(_) => {}
        }
    }
    if !reader.has_graph {
        return Err(Fault::at(0, "this file has no `<graph>` element"));
    }
    reader.builder.check_declared()
}

impl Reader<'_> {
    fn open(&mut self, tag: &Tag) -> Result<(), Fault> {
        let element = match (tag.name(), self.open.last()) {
            ("data", _) => return self.data(tag),
            ("default", Some(Element::Key { key, domain })) => {
                return self.default(&key.clone(), &domain.clone());
            }
            ("key", _) => self.key(tag)?,
            ("graph", _) => self.graph(tag)?,
            ("node", Some(Element::Graph { .. })) => self.node(tag)?,
            ("edge", Some(&Element::Graph { directed })) => self.edge(tag, directed)?,
            ("node" | "edge", _) => return Err(tag.fault("this must be directly in a `<graph>`")),
            (name, _) => self.other(name),
        };
        self.open.push(element);
        Ok(())
    }

    fn close(&mut self) {
        if let Some(Element::Edge(source, target, attributes)) = self.open.pop() {
            self.builder
                .add_edge(source, target, attributes.into_label());
        }
    }

    fn key(&mut self, tag: &Tag) -> Result<Element, Fault> {
        let id = tag.required("id")?;
        let name = tag
            .attribute("attr.name")?
            .or(tag.attribute("yfiles.type")?);
        let kind = tag.attribute("attr.type")?.unwrap_or_default();
        let key = Key {
            name: name.as_ref().unwrap_or(&id).to_string(),
            is_number: matches!(&*kind, "int" | "long" | "float" | "double"),
        };
        self.keys.insert(id.into_owned(), key.clone());
        let domain = tag.attribute("for")?.unwrap_or("all".into()).into_owned();
        Ok(Element::Key { key, domain })
    }

    fn default(&mut self, key: &Key, domain: &str) -> Result<(), Fault> {
        for setting in self.content(key)? {
            if matches!(domain, "node" | "all") {
                self.node_defaults.push(setting.clone());
            }
            if matches!(domain, "edge" | "all") {
                self.edge_defaults.push(setting);
            }
        }
        Ok(())
    }

    fn graph(&mut self, tag: &Tag) -> Result<Element, Fault> {
        if std::mem::replace(&mut self.has_graph, true) {
            self.builder.losses.note(Loss::Nesting);
        }
        let directed = tag.attribute("edgedefault")?.as_deref() != Some("undirected");
        Ok(Element::Graph { directed })
    }

    fn node(&mut self, tag: &Tag) -> Result<Element, Fault> {
        let node = self
            .builder
            .declare(&tag.required("id")?, tag.span.clone())?;
        for (name, value) in &self.node_defaults {
            self.builder.set_node_attribute(node, name, value);
        }
        Ok(Element::Node(node))
    }

    fn edge(&mut self, tag: &Tag, directed_by_default: bool) -> Result<Element, Fault> {
        let source = (self.builder).refer_to(&tag.required("source")?, tag.span.clone());
        let target = (self.builder).refer_to(&tag.required("target")?, tag.span.clone());
        let directed = tag.attribute("directed")?;
        if !directed.map_or(directed_by_default, |word| word == "true" || word == "1") {
            self.builder.losses.note(Loss::Undirected);
        }
        let mut attributes = Attributes::default();
        for (name, value) in &self.edge_defaults {
            attributes.set(Item::Edge, name, value, &mut self.builder.losses);
        }
        Ok(Element::Edge(source, target, attributes))
    }

    fn other(&mut self, name: &str) -> Element {
        match name {
            "port" => self.builder.losses.note(Loss::Port),
            "hyperedge" => self.builder.losses.note(Loss::Hyperedge),
            _ => {}
        }
        Element::Other
    }

    fn data(&mut self, tag: &Tag) -> Result<(), Fault> {
        let id = tag.required("key")?;
        let undeclared = || tag.fault(format!("no `<key>` declares {}", excerpt(&id)));
        let key = self.keys.get(&*id).ok_or_else(undeclared)?.clone();
        for (name, value) in self.content(&key)? {
            match self.open.last_mut() {
                Some(Element::Node(node)) => self.builder.set_node_attribute(*node, &name, &value),
                Some(Element::Edge(.., attributes)) => {
                    attributes.set(Item::Edge, &name, &value, &mut self.builder.losses);
                }
                _ => self.builder.losses.note_attribute(&name),
            }
        }
        Ok(())
    }

    /// Reads to the end of the element just opened, which holds a value for `key`.
    fn content(&mut self, key: &Key) -> Result<Vec<Setting>, Fault> {
        let depth = self.document.depth();
        let (mut text, mut label, mut settings) = (String::new(), String::new(), Vec::new());
        let (mut is_nested, mut in_label) = (false, false);
        while self.document.depth() >= depth {
            match self.document.next()? {
                Some(Piece::Text(more)) if in_label => label += &more,
                Some(Piece::Text(more)) => text += &more,
                Some(Piece::Open(tag)) => {
                    is_nested = true;
                    in_label = label.is_empty() && matches!(tag.name(), "NodeLabel" | "EdgeLabel");
                    settings.extend(geometry(&tag)?);
                }
                _ => in_label = false,
            }
        }
        if !is_nested {
            return Ok(vec![(key.name.clone(), key.value(text))]);
        }
        self.builder.losses.note_attribute(&key.name);
        if !label.trim().is_empty() {
            settings.push((
                "label".into(),
                Value::Untyped(label.trim().to_owned().into()),
            ));
        }
        Ok(settings)
    }
}

fn geometry(tag: &Tag) -> Result<Vec<Setting>, Fault> {
    let mut settings = Vec::new();
    if tag.name() == "Geometry" {
        for axis in ["x", "y"] {
            let number = tag.attribute(axis)?.unwrap_or_default().into_owned();
            settings.push((axis.to_owned(), Value::Number(number.into())));
        }
    }
    Ok(settings)
}
