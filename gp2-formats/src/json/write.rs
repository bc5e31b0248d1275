//! Writes node-link JSON, one node or edge a line. A label is a number, a string or an array of them.

use std::io::{self, Write};

use foldhash::HashSet;
use gp2_graph::Atom;

use super::fields::elements;
use crate::attributes::Item;
use crate::export::{Datum, Entry, Export};
use crate::number;
use crate::records::Style;
use crate::scale::Scale;
use crate::value::{Kind, Value};

pub(crate) fn write(export: &mut Export, out: &mut impl Write) -> io::Result<()> {
    let style = export.style();
    let is_multigraph = !style.is_some_and(|it| it.is_simple) || has_parallel_edges(export);
    let mut writer = Writer {
        out,
        scale: export.scale,
        style,
    };
    let is_directed = !export.is_undirected();
    let start =
        format!(r#"{{"directed": {is_directed}, "multigraph": {is_multigraph}, "graph": {{"#);
    writer.out.write_all(start.as_bytes())?;
    writer.entries(export.of_graph().iter(), "")?;
    write!(writer.out, r#"}}, "nodes": ["#)?;
    let ids = Vec::from_iter(export.ids().iter().map(|id| id_text(id, style)));
    let mut separator = "\n  ";
    export.each(Item::Node, |node| {
        let before = std::mem::replace(&mut separator, ",\n  ");
        write!(
            writer.out,
            r#"{before}{{"id": {}"#,
            ids[node.nodes[0] as usize]
        )?;
        writer.finish_object(&node.entries)
    })?;
    let has_links = style.is_some_and(|it| it.has_links);
    write!(
        writer.out,
        "\n], \"{}\": [",
        if has_links { "links" } else { "edges" }
    )?;
    separator = "\n  ";
    export.each(Item::Edge, |edge| {
        let before = std::mem::replace(&mut separator, ",\n  ");
        let [source, target] = edge.nodes.map(|end| &ids[end as usize]);
        write!(
            writer.out,
            r#"{before}{{"source": {source}, "target": {target}"#
        )?;
        writer.finish_object(&edge.entries)
    })?;
    writeln!(writer.out, "\n]}}")
}

fn has_parallel_edges(export: &mut Export) -> bool {
    let (mut pairs, is_undirected) = (HashSet::default(), export.is_undirected());
    let all_differ = export.each(Item::Edge, |edge| {
        let mut pair = edge.nodes;
        if is_undirected {
            pair.sort_unstable();
        }
        pairs.insert(pair).then_some(()).ok_or(())
    });
    all_differ.is_err()
}

/// An id is a number if every reader of JSON can hold it exactly, or if it came as one.
fn id_text(id: &str, style: Option<&Style>) -> String {
    let is_bare = match style {
        Some(_) if id.starts_with('[') => elements(id).is_some(),
        Some(style) if style.has_quoted_ids => false,
        Some(_) => number::is_standard(id) && !id.contains(['e', 'E']) && !id.ends_with(".0"),
        None => number::plain(id).is_some_and(|number| number < 1 << f64::MANTISSA_DIGITS),
    };
    match is_bare {
        true => id.to_owned(),
        false => serde_json::Value::from(id).to_string(),
    }
}

struct Writer<'a, W> {
    out: &'a mut W,
    scale: Option<Scale>,
    style: Option<&'a Style>,
}

impl<W: Write> Writer<'_, W> {
    /// Puts each attribute that came from an inner object back into that.
    fn finish_object(&mut self, entries: &[Entry]) -> io::Result<()> {
        let is_json = self.style.is_some();
        let held_by = |holder| {
            entries
                .iter()
                .filter(move |it| holder_of(it, is_json) == holder)
        };
        self.entries(held_by(None), ", ")?;
        let mut holders = Vec::from_iter(entries.iter().filter_map(|it| holder_of(it, is_json)));
        holders.sort_unstable();
        holders.dedup();
        for holder in holders {
            write!(self.out, r#", "{holder}": {{"#)?;
            self.entries(held_by(Some(holder)), "")?;
            write!(self.out, "}}")?;
        }
        write!(self.out, "}}")
    }

    fn entries<'e>(
        &mut self,
        entries: impl Iterator<Item = &'e Entry<'e>>,
        mut separator: &str,
    ) -> io::Result<()> {
        for entry in entries {
            (self.out).write_all(std::mem::replace(&mut separator, ", ").as_bytes())?;
            let inner = holder_of(entry, self.style.is_some())
                .and_then(|holder| entry.name.strip_prefix(holder)?.strip_prefix('.'));
            self.string(inner.unwrap_or(entry.name))?;
            write!(self.out, ": ")?;
            match &entry.datum {
                Datum::Atoms([atom]) => self.atom(atom),
                Datum::Atoms(atoms) => self.array(atoms),
                Datum::Kept(value, _) => self.kept(value),
                Datum::Mark(mark) => write!(self.out, r#""{mark}""#),
                Datum::Root => write!(self.out, "true"),
                &Datum::Coordinate(it) => write!(self.out, "{}", serde_json::Value::from(it)),
            }?;
        }
        Ok(())
    }

    fn array(&mut self, atoms: &[Atom]) -> io::Result<()> {
        for (index, atom) in atoms.iter().enumerate() {
            self.out.write_all(if index == 0 { b"[" } else { b"," })?;
            self.atom(atom)?;
        }
        write!(self.out, "]")
    }

    fn atom(&mut self, atom: &Atom) -> io::Result<()> {
        match (atom, self.scale) {
            (Atom::Int(number), None) => write!(self.out, "{number}"),
            (Atom::Int(number), Some(scale)) => write!(self.out, "{}", scale.decimal(*number)),
            (Atom::String(text), _) => self.string(text),
        }
    }

    fn kept(&mut self, value: &Value) -> io::Result<()> {
        let word = value.word();
        let finite = || word.parse().ok().filter(|it: &f64| it.is_finite());
        match value.kind {
            Kind::Json => write!(self.out, "{}", value.text),
            Kind::Number if self.style.is_some() => write!(self.out, "{word}"),
            Kind::Number | Kind::Untyped if number::is_standard(word) => write!(self.out, "{word}"),
            Kind::Number if let Some(number) = finite() => write!(self.out, "{number}"),
            Kind::Boolean if let Some(truth) = value.truth() => write!(self.out, "{truth}"),
            _ => self.string(&value.text),
        }
    }

    fn string(&mut self, text: &str) -> io::Result<()> {
        Ok(serde_json::to_writer(&mut *self.out, text)?)
    }
}

fn holder_of<'e>(entry: &Entry<'e>, is_json: bool) -> Option<&'e str> {
    entry.column.filter(|_| is_json)?.holder.as_deref()
}
