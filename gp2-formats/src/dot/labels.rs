//! Gives nodes and edges their attributes, with the text that Graphviz would show for each label.
//!
//! Graphviz expands backslash sequences and HTML entities in a label. We write every backslash of a
//! string twice, so our own files hold no sequence but that one.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::HashSet;
use html_escape::decode_html_entities;

use super::text::{Id, quote_id};
use crate::attributes::{Attributes, Item};
use crate::builder::{Ends, GraphBuilder};
use crate::decoder::Decoder;
use crate::fault::Fault;
use crate::ids::NodeIndex;
use crate::notes::Loss;
use crate::value::Kind;

/// The name of an attribute, and its value.
pub(super) type Setting<'a> = (Cow<'a, str>, Id<'a>);

#[derive(Clone, Copy)]
enum Owner {
    Node(NodeIndex),
    Edge(Ends),
}

pub(super) struct Labeller<'a> {
    graph_name: Cow<'a, str>,
    arrow: &'static str,
    /// The nodes whose shape is a record, which may be said before or after their label is.
    records: HashSet<NodeIndex>,
    /// The labels that would have fields or ports in a record.
    structured: BTreeMap<NodeIndex, Id<'a>>,
}

impl<'a> Labeller<'a> {
    pub(super) fn new(graph_name: Cow<'a, str>, directed: bool) -> Self {
        Self {
            graph_name,
            arrow: if directed { "->" } else { "--" },
            records: HashSet::default(),
            structured: BTreeMap::new(),
        }
    }

    pub(super) fn set_on_node(
        &mut self,
        builder: &mut GraphBuilder,
        node: NodeIndex,
        settings: &[Setting<'a>],
    ) -> Result<(), Fault> {
        for (name, value) in settings {
            match (&**name, &*value.text) {
                ("shape", "record" | "Mrecord") => drop(self.records.insert(node)),
                ("shape", _) => drop(self.records.remove(&node)),
                ("label", text) if !value.is_html && text.contains(['<', '{', '|']) => {
                    self.structured.insert(node, value.clone());
                }
                ("label", _) => drop(self.structured.remove(&node)),
                _ => {}
            }
            let shown = self.shown(value, Owner::Node(node), builder);
            builder.change_node(node, |on, decoder| set(on, name, value, &shown, decoder))?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn set_on_edge(
        &self,
        builder: &mut GraphBuilder,
        ends: Ends,
        attributes: &mut Attributes,
        settings: &[Setting],
    ) {
        for (name, value) in settings {
            let shown = self.shown(value, Owner::Edge(ends), builder);
            set(attributes, name, value, &shown, &mut builder.decoder);
        }
    }

    /// Takes an attribute of the graph as a whole.
    pub(super) fn set_on_graph(builder: &mut GraphBuilder, (name, value): &Setting) {
        let (decoder, text) = (&mut builder.decoder, &*value.text);
        decoder.set_on_graph(name, &Kind::Untyped.of(text));
        if let Some(records) = &mut decoder.records {
            records.spell_last_of_graph(name, &spelling(value));
        }
    }

    /// Gives each record the text of its fields.
    pub(super) fn finish(self, builder: &mut GraphBuilder) -> Result<(), Fault> {
        let structured = self.structured.iter();
        for (&node, label) in structured.filter(|(node, _)| self.records.contains(node)) {
            builder.notes().note(Loss::Markup);
            let shown =
                tidy(&self.expand(&without_fields(&label.text), Owner::Node(node), builder));
            builder.change_node(node, |on, decoder| set(on, "label", label, &shown, decoder))?;
        }
        Ok(())
    }

    #[inline]
    fn shown<'t>(&self, value: &'t Id, owner: Owner, builder: &mut GraphBuilder) -> Cow<'t, str> {
        if value.is_html {
            builder.notes().note(Loss::Markup);
            let text = self.substitute(&without_tags(&value.text), owner, builder, false);
            decode_html_entities(&tidy(&text)).trim().to_owned().into()
        } else if !value.text.bytes().any(|byte| matches!(byte, b'\\' | b'&')) {
            Cow::Borrowed(&value.text)
        } else if value.text == r"\N" && matches!(owner, Owner::Node(_)) {
            // Graphviz writes this on behalf of all nodes that have no label.
            "".into()
        } else {
            self.expand(&value.text, owner, builder).into()
        }
    }

    fn expand(&self, text: &str, owner: Owner, builder: &GraphBuilder) -> String {
        decode_html_entities(&self.substitute(text, owner, builder, true)).into_owned()
    }

    /// Puts in the names that `\G`, `\N`, `\E`, `\T` and `\H` stand for. Other backslashes are
    /// escapes only outside HTML.
    fn substitute(
        &self,
        text: &str,
        owner: Owner,
        builder: &GraphBuilder,
        escapes: bool,
    ) -> String {
        let (mut shown, mut characters) = (String::new(), text.chars());
        while let Some(character) = characters.next() {
            if character != '\\' {
                shown.push(character);
                continue;
            }
            match (characters.next(), owner) {
                (Some('G'), _) => shown += &self.graph_name,
                (Some('N'), Owner::Node(node))
                | (Some('T'), Owner::Edge([node, _]))
                | (Some('H'), Owner::Edge([_, node])) => shown += &builder.id(node),
                (Some('E'), Owner::Edge(ends)) => {
                    shown += &ends.map(|end| builder.id(end)).join(self.arrow);
                }
                (Some('E'), Owner::Node(_)) => {}
                (other, _) if !escapes => shown.extend(['\\'].into_iter().chain(other)),
                (Some('n' | 'l' | 'r'), _) => shown.push('\n'),
                (other, _) => shown.extend(other),
            }
        }
        shown
    }
}

/// Sets an attribute, and keeps how it was written unless that is just the text that is shown.
#[inline]
fn set(on: &mut Attributes, name: &str, written: &Id, shown: &str, decoder: &mut Decoder) {
    match (on.item, name) {
        // It only tells parallel edges apart.
        (Item::Edge, "key") => decoder.set_quietly(on, name, &Kind::Untyped.of(shown)),
        _ => decoder.set(on, name, &Kind::Untyped.of(shown)),
    }
    if let Some(records) = &mut decoder.records
        && (written.is_html || written.text != shown)
    {
        records.spell(on.fields.last_mut(), &spelling(written));
    }
}

fn spelling(value: &Id) -> String {
    match value.is_html {
        true => format!("<{}>", value.text),
        false => quote_id(&value.text).0,
    }
}

/// The words of a text, one space apart.
fn tidy(text: &str) -> String {
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

/// A record's label without its ports, and with spaces between its fields. Escapes stay.
fn without_fields(label: &str) -> String {
    let (mut text, mut in_port, mut characters) = (String::new(), false, label.chars());
    while let Some(character) = characters.next() {
        let escaped = (character == '\\').then(|| characters.next()).flatten();
        match character {
            '<' | '>' => in_port = character == '<',
            _ if in_port => {}
            '{' | '}' | '|' => text.push(' '),
            _ => text.extend([character].into_iter().chain(escaped)),
        }
    }
    text
}

/// The text of an HTML label. Only the tags of lines, rules and tables come between words.
fn without_tags(html: &str) -> String {
    const INLINE: [&str; 8] = ["b", "i", "u", "o", "s", "sub", "sup", "font"];
    let (mut text, mut rest) = (String::new(), html);
    while let Some((before, tag)) = rest.split_once('<') {
        text += before;
        let is_comment = tag.starts_with("!--");
        let name = tag.trim_start_matches('/');
        let name = &name[..name.bytes().take_while(u8::is_ascii_alphabetic).count()];
        if !is_comment && !INLINE.iter().any(|one| one.eq_ignore_ascii_case(name)) {
            text.push(' ');
        }
        let end = if is_comment { "-->" } else { ">" };
        rest = tag.split_once(end).map_or("", |(_, after)| after);
    }
    text + rest
}
