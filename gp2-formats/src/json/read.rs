//! Reads node-link JSON.
//!
//! The document is opened one level at a time, each value staying a slice of the text until it is
//! needed. So every value knows its place, numbers keep all their digits, and nothing recurses.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use serde_json::value::RawValue;

use crate::attributes::{Attributes, Item};
use crate::builder::{GraphBuilder, NodeIndex};
use crate::fault::{Fault, with_plain_spaces};
use crate::losses::Loss;
use crate::value::Value;

type Object<'a> = BTreeMap<String, &'a RawValue>;

struct Reader<'a> {
    /// The file, mended to be strict JSON. Every value has the same place in both.
    text: &'a str,
    original: &'a str,
    builder: GraphBuilder,
    /// The nodes in order, as long as a number can only mean an index.
    by_index: Option<Vec<NodeIndex>>,
}

pub(crate) fn read(original: &str) -> Result<GraphBuilder, Fault> {
    let text = with_plain_spaces(original, outside_strings());
    let text = with_finite_numbers(&text);
    let mut reader = Reader {
        text: &text,
        original,
        builder: GraphBuilder::default(),
        by_index: Some(Vec::new()),
    };
    let document = serde_json::from_str(&text).map_err(|error| syntax_fault(&text, &error))?;
    reader.graph(document)?;
    reader.builder.check_declared()
}

/// Tells for each character in turn whether it is outside all strings.
fn outside_strings() -> impl FnMut(char) -> bool {
    let (mut in_string, mut escaped) = (false, false);
    move |character| {
        in_string ^= character == '"' && !escaped;
        escaped = character == '\\' && !escaped;
        !in_string
    }
}

/// Python writes `NaN` and `Infinity`, which JSON does not have. Numbers as long stand in for them.
fn with_finite_numbers(text: &str) -> Cow<'_, str> {
    let mut finite = Cow::Borrowed(text);
    for word in ["NaN", "Infinity"]
        .into_iter()
        .filter(|word| text.contains(word))
    {
        let mut is_outside = outside_strings();
        for (at, character) in text.char_indices() {
            if is_outside(character) && text[at..].starts_with(word) {
                (finite.to_mut()).replace_range(at..at + word.len(), &"1".repeat(word.len()));
            }
        }
    }
    finite
}

fn syntax_fault(text: &str, error: &serde_json::Error) -> Fault {
    let lines_before = text
        .split_inclusive('\n')
        .take(error.line().saturating_sub(1));
    let offset = lines_before.map(str::len).sum::<usize>() + error.column();
    let message = error.to_string();
    let cause = match message.split_once(" at line ") {
        _ if error.is_eof() => "the file ends too soon",
        Some((cause, _)) => cause,
        None => &message,
    };
    Fault::at(offset.saturating_sub(1), format!("invalid JSON: {cause}"))
}

impl<'a> Reader<'a> {
    fn graph(&mut self, document: &'a RawValue) -> Result<(), Fault> {
        let mut graph = self.object(document, "a graph")?;
        let edges = graph.remove("edges").or_else(|| graph.remove("links"));
        let (Some(nodes), Some(edges)) = (graph.remove("nodes"), edges) else {
            let message = r#"node-link JSON needs "nodes", and "edges" or "links""#;
            return Err(self.fault(document, message));
        };
        let edges = self.array(edges)?;
        let first_edge = edges.first().and_then(|edge| self.object(edge, "").ok());
        let first_end = first_edge.and_then(|mut edge| edge.remove("source"));
        let ends_are_names = first_end.is_some_and(|end| end.get().starts_with('"'));
        for node in self.array(nodes)? {
            self.node(node, ends_are_names)?;
        }
        let directed = (graph.remove("directed")).is_none_or(|raw| raw.get() != "false");
        for edge in edges {
            self.edge(edge)?;
            if !directed {
                self.builder.losses.note(Loss::Undirected);
            }
        }
        graph.remove("multigraph");
        let own = graph
            .remove("graph")
            .and_then(|raw| self.object(raw, "").ok());
        for name in graph.keys().chain(own.iter().flat_map(Object::keys)) {
            self.builder.losses.note_attribute(name);
        }
        Ok(())
    }

    /// As in D3, a node without an id is known by its name or its index, whichever the edges use.
    fn node(&mut self, raw: &'a RawValue, ends_are_names: bool) -> Result<(), Fault> {
        let mut fields = self.object(raw, "a node")?;
        let name = fields.get("name").copied().filter(|_| ends_are_names);
        let (id, span) = match fields.remove("id").or(name) {
            Some(id) => (self.id(id)?, self.span(id)),
            None => (self.builder.node_count().to_string().into(), self.span(raw)),
        };
        let node = self.builder.declare(&id, span)?;
        self.by_index.take_if(|_| id.parse::<f64>().is_ok());
        if let Some(nodes) = &mut self.by_index {
            nodes.push(node);
        }
        for (name, value) in self.values(fields)? {
            self.builder.set_node_attribute(node, &name, &value);
        }
        Ok(())
    }

    fn edge(&mut self, raw: &'a RawValue) -> Result<(), Fault> {
        let mut fields = self.object(raw, "an edge")?;
        let source = self.end(raw, &mut fields, "source")?;
        let target = self.end(raw, &mut fields, "target")?;
        // These only tell parallel edges apart.
        fields.retain(|name, _| name != "key" && name != "id");
        let mut attributes = Attributes::default();
        for (name, value) in self.values(fields)? {
            attributes.set(Item::Edge, &name, &value, &mut self.builder.losses);
        }
        self.builder
            .add_edge(source, target, attributes.into_label());
        Ok(())
    }

    fn end(
        &mut self,
        edge: &RawValue,
        fields: &mut Object<'a>,
        name: &str,
    ) -> Result<NodeIndex, Fault> {
        let missing = || self.fault(edge, format!("this edge has no \"{name}\""));
        let id = fields.remove(name).ok_or_else(missing)?;
        let indexed = |nodes: &Vec<_>| nodes.get(id.get().parse::<usize>().ok()?).copied();
        match self.by_index.as_ref().and_then(indexed) {
            Some(node) => Ok(node),
            None => Ok(self.builder.refer_to(&self.id(id)?, self.span(id))),
        }
    }

    /// NetworkX writes a tuple that is an id as an array, whose layout must not matter.
    fn id(&self, raw: &'a RawValue) -> Result<Cow<'a, str>, Fault> {
        match raw.get().as_bytes() {
            [b'"', ..] => self.string(raw),
            [b'[', ..] => {
                let compact = raw.get().split('"').enumerate().map(|(index, part)| {
                    let is_quoted = index % 2 == 1;
                    part.replace(|c: char| !is_quoted && c.is_whitespace(), "")
                });
                Ok(compact.collect::<Vec<_>>().join("\"").into())
            }
            [b'{' | b'n', ..] => Err(self.fault(raw, "a node id must be a string or a number")),
            _ => Ok(self.original[self.span(raw)].into()),
        }
    }

    /// The fields whose values are scalars or arrays of scalars. Others are left out.
    fn values(&mut self, fields: Object<'a>) -> Result<Vec<(String, Value<'a>)>, Fault> {
        let mut values = Vec::new();
        for (name, raw) in fields {
            let value = if raw.get().starts_with('[') {
                let items = self.array(raw)?.into_iter().map(|item| self.scalar(item));
                items.collect::<Result<Option<_>, _>>()?.map(Value::List)
            } else {
                self.scalar(raw)?
            };
            match value {
                Some(value) => values.push((name, value)),
                None => self.builder.losses.note_attribute(&name),
            }
        }
        Ok(values)
    }

    fn scalar(&self, raw: &'a RawValue) -> Result<Option<Value<'a>>, Fault> {
        Ok(match raw.get().as_bytes() {
            [b'{' | b'[', ..] => None,
            [b'"', ..] => Some(Value::String(self.string(raw)?)),
            b"null" => Some(Value::List(Vec::new())),
            b"true" | b"false" => Some(Value::String(raw.get().into())),
            _ => Some(Value::Number(self.original[self.span(raw)].into())),
        })
    }

    fn string(&self, raw: &'a RawValue) -> Result<Cow<'a, str>, Fault> {
        let string = serde_json::from_str(raw.get()).map(Cow::Owned);
        string.map_err(|_| self.fault(raw, "this string is not valid Unicode"))
    }

    fn object(&self, raw: &'a RawValue, what: &str) -> Result<Object<'a>, Fault> {
        let fault = |_| self.fault(raw, format!("{what} must be an object, `{{…}}`"));
        serde_json::from_str(raw.get()).map_err(fault)
    }

    fn array(&self, raw: &'a RawValue) -> Result<Vec<&'a RawValue>, Fault> {
        serde_json::from_str(raw.get()).map_err(|_| self.fault(raw, "this must be an array, `[…]`"))
    }

    fn span(&self, raw: &RawValue) -> Range<usize> {
        let start = raw.get().as_ptr().addr() - self.text.as_ptr().addr();
        start..start + raw.get().len()
    }

    fn fault(&self, raw: &RawValue, message: impl Into<String>) -> Fault {
        Fault::new(self.span(raw), message)
    }
}
