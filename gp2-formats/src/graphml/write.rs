//! Writes GraphML.
//!
//! A key has one type, and igraph refuses two keys of one name. So an attribute that is a number
//! for some items and text for others is declared as text, and a second attribute, such as
//! `label_is_number`, is true where it is a number.

use std::borrow::Cow;
use std::io::{self, Write};

use foldhash::fast::RandomState;
use gp2_graph::Atom;
use indexmap::IndexMap;

use super::IS_NUMBER;
use crate::attributes::Item;
use crate::export::{Datum, Entry, Export};
use crate::number;
use crate::scale::Scale;
use crate::value::{self, Kind};

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Boolean,
    Long,
    Double,
    String,
}

/// What the values of one attribute are.
#[derive(Default)]
struct Key {
    id: String,
    has: [bool; 4],
    /// Its type in the GraphML that was read.
    declared: Option<String>,
    /// Whether a value is an integer of more than 32 bits.
    is_wide: bool,
    /// Whether numbers come from the graph, or from a file that says that they are numbers.
    has_sure_numbers: bool,
}

impl Key {
    fn kind(&self) -> &str {
        match (self.has, self.declared.as_deref()) {
            ([true, false, false, false], _) => "boolean",
            ([false, true, false, false], Some("int")) if !self.is_wide => "int",
            ([false, _, _, false], Some(declared @ ("float" | "double"))) => declared,
            ([false, _, false, false], _) => "long",
            ([false, _, _, false], _) => "double",
            _ => "string",
        }
    }

    fn is_mixed(&self) -> bool {
        self.has_sure_numbers && self.kind() == "string"
    }
}

/// The keys of the graph, of its nodes or of its edges, by their names.
struct Keys {
    domain: &'static str,
    keys: IndexMap<String, Key, RandomState>,
    scale: Option<Scale>,
    is_graphml: bool,
}

pub(crate) fn write(export: &mut Export, out: &mut impl Write) -> io::Result<()> {
    let style = export.style();
    let mut all = ["edge", "graph", "node"].map(|domain| Keys {
        domain,
        keys: IndexMap::default(),
        scale: export.scale,
        is_graphml: style.is_some(),
    });
    let of_graph = export.of_graph();
    export.survey(Item::Edge, |edge| all[0].learn(&edge.entries));
    all[1].learn(&of_graph);
    export.survey(Item::Node, |node| all[2].learn(&node.entries));

    let mut xml = Xml {
        out,
        has_replaced: false,
    };
    writeln!(xml.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        xml.out,
        r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#
    )?;
    all.iter_mut().try_for_each(|keys| keys.declare(&mut xml))?;
    write!(xml.out, "  <graph")?;
    if let Some(name) = style.and_then(|style| style.name.as_ref()) {
        xml.attribute("id", name)?;
    }
    let un = if export.is_undirected() { "un" } else { "" };
    write!(xml.out, r#" edgedefault="{un}directed">"#)?;
    all[1].data(&of_graph, &mut xml)?;
    writeln!(xml.out)?;
    let ids = export.ids();
    export.each(Item::Node, |node| {
        write!(xml.out, "    <node")?;
        xml.attribute("id", &ids[node.nodes[0] as usize])?;
        all[2].finish_element(&node.entries, &mut xml)
    })?;
    export.each(Item::Edge, |edge| {
        write!(xml.out, "    <edge")?;
        xml.attribute("source", &ids[edge.nodes[0] as usize])?;
        xml.attribute("target", &ids[edge.nodes[1] as usize])?;
        all[0].finish_element(&edge.entries, &mut xml)
    })?;
    if xml.has_replaced {
        let warning = "XML cannot hold control characters, so those in attributes became U+FFFD";
        export.warnings.push(warning.to_owned());
    }
    writeln!(xml.out, "  </graph>\n</graphml>")
}

impl Keys {
    fn is_in_tag(&self, entry: &Entry) -> bool {
        self.is_graphml
            && entry
                .column
                .is_some_and(|it| it.holder.is_some() && it.declared.is_none())
    }

    fn learn(&mut self, entries: &[Entry]) {
        for entry in entries {
            if let Some((kind, text)) = typed(entry, self.scale).filter(|_| !self.is_in_tag(entry))
            {
                let key = match self.keys.get_index_of(entry.name) {
                    Some(index) => &mut self.keys[index],
                    None => self.keys.entry(entry.name.to_owned()).or_default(),
                };
                key.has[kind as usize] = true;
                if key.declared.is_none() {
                    key.declared = entry.column.and_then(|column| column.declared.clone());
                }
                if matches!(kind, Type::Long | Type::Double) {
                    key.is_wide |= text.len() > 9;
                    key.has_sure_numbers |= !is_untyped(entry);
                }
            }
        }
    }

    fn declare(&mut self, xml: &mut Xml<impl Write>) -> io::Result<()> {
        let domain = self.domain;
        if self.keys.values().all(|key| key.declared.is_none()) {
            self.keys.sort_keys();
        }
        for (index, (name, key)) in self.keys.iter_mut().enumerate() {
            // An id may hold only some characters.
            key.id = match name.bytes().all(|byte| byte.is_ascii_alphabetic()) {
                true => format!("{domain}_{name}_{}", key.kind()),
                false => format!("{domain}_{index}_{}", key.kind()),
            };
            let flag = (key.is_mixed()).then_some((IS_NUMBER, "boolean"));
            for (suffix, kind) in [("", key.kind())].into_iter().chain(flag) {
                write!(xml.out, r#"  <key id="{}{suffix}" for="{domain}""#, key.id)?;
                xml.attribute("attr.name", &format!("{name}{suffix}"))?;
                writeln!(xml.out, r#" attr.type="{kind}"/>"#)?;
            }
        }
        Ok(())
    }

    fn finish_element(&self, entries: &[Entry], xml: &mut Xml<impl Write>) -> io::Result<()> {
        for entry in entries.iter().filter(|entry| self.is_in_tag(entry)) {
            typed(entry, self.scale)
                .map_or(Ok(()), |(_, text)| xml.attribute(entry.name, &text))?;
        }
        if entries.iter().all(|entry| self.is_in_tag(entry)) {
            return writeln!(xml.out, "/>");
        }
        write!(xml.out, ">")?;
        self.data(entries, xml)?;
        writeln!(xml.out, "</{}>", self.domain)
    }

    fn data(&self, entries: &[Entry], xml: &mut Xml<impl Write>) -> io::Result<()> {
        let entries = entries.iter().filter(|entry| !self.is_in_tag(entry));
        for (name, (kind, text)) in entries.filter_map(|it| Some((it.name, typed(it, self.scale)?)))
        {
            let key = &self.keys[name];
            write!(xml.out, r#"<data key="{}">"#, key.id)?;
            xml.text(&text, false)?;
            write!(xml.out, "</data>")?;
            if key.is_mixed() && matches!(kind, Type::Long | Type::Double) {
                write!(xml.out, r#"<data key="{}{IS_NUMBER}">true</data>"#, key.id)?;
            }
        }
        Ok(())
    }
}

/// Whether only its look tells that a value is a number. Among strings it is then one more.
fn is_untyped(entry: &Entry) -> bool {
    matches!(&entry.datum, Datum::Kept(value, _) if value.kind == Kind::Untyped && !entry.is_of_list)
}

/// The type and the text of an entry, unless it has no value.
fn typed<'e>(entry: &'e Entry, scale: Option<Scale>) -> Option<(Type, Cow<'e, str>)> {
    let number_type = |text: &str| match text.parse::<i64>() {
        Ok(_) => Type::Long,
        Err(_) if number::is_digits(text.trim_start_matches('-')) => Type::String,
        Err(_) => Type::Double,
    };
    Some(match &entry.datum {
        Datum::Atoms(atoms @ [Atom::Int(_)]) => {
            let text = value::text(atoms, scale);
            (number_type(&text), text)
        }
        Datum::Atoms(atoms) => (Type::String, value::text(atoms, scale)),
        Datum::Kept(value, _) => match (value.kind, value.word()) {
            _ if value.is_null() => return None,
            (Kind::Boolean, word) => (Type::Boolean, word.into()),
            (Kind::Number, word) => (number_type(word), word.into()),
            (Kind::Untyped, word) if number::is_standard(word) => (number_type(word), word.into()),
            _ => (Type::String, Cow::Borrowed(&*value.text)),
        },
        Datum::Mark(mark) => (Type::String, mark.to_string().into()),
        Datum::Root => (Type::Boolean, "true".into()),
        Datum::Coordinate(number) => (Type::Double, number.to_string().into()),
    })
}

struct Xml<'a, W> {
    out: &'a mut W,
    has_replaced: bool,
}

impl<W: Write> Xml<'_, W> {
    fn attribute(&mut self, name: &str, value: &str) -> io::Result<()> {
        write!(self.out, " {name}=\"")?;
        self.text(value, true)?;
        self.out.write_all(b"\"")
    }

    fn text(&mut self, text: &str, is_in_tag: bool) -> io::Result<()> {
        let mut written = 0;
        for (at, character) in text.char_indices() {
            let escape = match character {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '\r' => "&#13;",
                '"' if is_in_tag => "&quot;",
                '\n' if is_in_tag => "&#10;",
                '\t' if is_in_tag => "&#9;",
                '\n' | '\t' => continue,
                '\0'..' ' | '\u{fffe}' | '\u{ffff}' => {
                    self.has_replaced = true;
                    "\u{fffd}"
                }
                _ => continue,
            };
            write!(self.out, "{}{escape}", &text[written..at])?;
            written = at + character.len_utf8();
        }
        self.out.write_all(&text.as_bytes()[written..])
    }
}
