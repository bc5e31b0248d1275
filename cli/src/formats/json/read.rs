//! Reads node-link JSON.
//!
//! The document is opened one level at a time, each value staying a slice of the text until it is
//! needed. So every value knows its place, numbers keep all their digits, and nothing recurses.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use serde_json::value::RawValue;

use crate::formats::attributes::{Attributes, Item};
use crate::formats::draft::{Draft, DraftNode};
use crate::formats::input::{Fault, with_plain_spaces};
use crate::formats::losses::Loss;
use crate::formats::value::Value;

type Object<'a> = BTreeMap<String, &'a RawValue>;

struct Reader<'a> {
    text: &'a str,
    draft: Draft,
}

pub(in crate::formats) fn read(text: &str) -> Result<Draft, Fault> {
    let (mut in_string, mut escaped) = (false, false);
    let text = with_plain_spaces(text, |character| {
        in_string ^= character == '"' && !escaped;
        escaped = character == '\\' && !escaped;
        !in_string
    });
    let mut reader = Reader {
        text: &text,
        draft: Draft::default(),
    };
    let document = serde_json::from_str(&text).map_err(|error| syntax_fault(&text, &error))?;
    reader.graph(document)?;
    reader.draft.check_declared()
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
        for (index, node) in self.array(nodes)?.into_iter().enumerate() {
            self.node(index, node)?;
        }
        let directed = (graph.remove("directed")).is_none_or(|raw| raw.get() != "false");
        for edge in self.array(edges)? {
            self.edge(edge)?;
            if !directed {
                self.draft.losses.note(Loss::Undirected);
            }
        }
        graph.remove("multigraph");
        let own = graph.remove("graph").map(|raw| self.object(raw, "this"));
        for name in graph
            .keys()
            .chain(own.transpose()?.iter().flat_map(Object::keys))
        {
            self.draft.losses.note_attribute(name);
        }
        Ok(())
    }

    /// A node without an id is known by its index, as in D3.
    fn node(&mut self, index: usize, raw: &'a RawValue) -> Result<(), Fault> {
        let mut fields = self.object(raw, "a node")?;
        let node = match fields.remove("id") {
            Some(id) => self.draft.declare(&self.id(id)?, self.span(id))?,
            None => self.draft.declare(&index.to_string(), self.span(raw))?,
        };
        for (name, value) in self.values(fields)? {
            self.draft.set_node_attribute(node, &name, &value);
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
            attributes.set(Item::Edge, &name, &value, &mut self.draft.losses);
        }
        self.draft.add_edge(source, target, attributes.into_label());
        Ok(())
    }

    fn end(
        &mut self,
        edge: &RawValue,
        fields: &mut Object<'a>,
        name: &str,
    ) -> Result<DraftNode, Fault> {
        let missing = || self.fault(edge, format!("this edge has no \"{name}\""));
        let id = fields.remove(name).ok_or_else(missing)?;
        Ok(self.draft.refer_to(&self.id(id)?, self.span(id)))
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
            _ => Ok(raw.get().into()),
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
                None => self.draft.losses.note_attribute(&name),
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
            _ => Some(Value::Number(raw.get().into())),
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
