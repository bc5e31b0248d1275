//! Writes DOT. Marks and roots are written as the attributes that make Graphviz show them.
//!
//! Statements have no semicolons: pydot 1.4, which NetworkX uses, reads a node after the last one.

use std::borrow::Cow;
use std::io::{self, Write};

use gp2_graph::Mark;
use smallvec::SmallVec;

use super::text::{quote, quote_id};
use crate::attributes::Item;
use crate::export::{Datum, Entry, Export, Record};
use crate::fault::excerpt;
use crate::fill;
use crate::scale::Scale;
use crate::value::untyped_text;

/// Names, and values as they are written.
type Settings<'a> = SmallVec<[(&'a str, Cow<'a, str>); 8]>;

pub(crate) fn write(export: &mut Export, out: &mut impl Write) -> io::Result<()> {
    let (keyword, arrow) = match export.is_undirected() {
        true => ("graph", "--"),
        false => ("digraph", "->"),
    };
    match export.style().and_then(|style| style.name.as_ref()) {
        Some(name) => writeln!(out, "{keyword} {} {{", quote_id(name).0),
        None => writeln!(out, "{keyword} {{"),
    }?;
    let (of_graph, scale) = (export.of_graph(), export.scale);
    if !of_graph.is_empty() {
        write!(out, "  graph")?;
        finish_statement(&settings(&of_graph, Item::Node, scale), out)?;
    }
    let (own_ids, mut changed) = (export.ids(), None);
    let ids = Vec::from_iter(own_ids.iter().map(|id| {
        let (quoted, is_exact) = quote_id(id);
        changed = changed.or((!is_exact).then_some(id));
        quoted
    }));
    export.warnings.extend(changed.map(|id| {
        format!(
            "DOT cannot hold ids such as {}, so their backslashes are doubled",
            excerpt(id)
        )
    }));
    export.each(Item::Node, |node| {
        write!(out, "  {}", ids[node.nodes[0] as usize])?;
        finish_statement(&settings_of(node, Item::Node, scale), out)
    })?;
    export.each(Item::Edge, |edge| {
        let [source, target] = edge.nodes.map(|end| &ids[end as usize]);
        write!(out, "  {source} {arrow} {target}")?;
        finish_statement(&settings_of(edge, Item::Edge, scale), out)
    })?;
    writeln!(out, "}}")
}

fn settings_of<'a>(record: &'a Record, item: Item, scale: Option<Scale>) -> Settings<'a> {
    let mut settings = settings(&record.entries, item, scale);
    // Without a label, Graphviz would show a node's id.
    let needs_label = record.row.is_none() && (item == Item::Node || !settings.is_empty());
    if needs_label && !(record.entries.iter()).any(|it| matches!(it.datum, Datum::Atoms(_))) {
        settings.insert(0, ("label", r#""""#.into()));
    }
    settings
}

fn settings<'a>(entries: &'a [Entry], item: Item, scale: Option<Scale>) -> Settings<'a> {
    let is_free = |name: &str| {
        let mut kept = entries.iter().filter(|it| it.column.is_some());
        kept.all(|entry| entry.name != name)
    };
    let mut settings = Settings::new();
    for entry in entries {
        let mut set = |name, value| settings.push((name, value));
        match &entry.datum {
            Datum::Atoms(atoms) => set(entry.name, quote(&untyped_text(atoms, scale)).into()),
            Datum::Kept(_, Some(spelling)) => set(entry.name, (*spelling).into()),
            Datum::Kept(value, None) if value.is_null() => {}
            Datum::Kept(value, None) => set(entry.name, quote(&value.text).into()),
            Datum::Mark(Mark::Dashed) if is_free("style") => set("style", "dashed".into()),
            &Datum::Mark(mark) if mark != Mark::Dashed && is_free("color") => {
                set("color", mark.to_string().into());
                let can_fill = item == Item::Node && is_free("style") && is_free("fillcolor");
                if let Some(fill) = fill::of(mark).filter(|_| can_fill) {
                    set("style", "filled".into());
                    set("fillcolor", format!("\"{fill}\"").into());
                }
            }
            Datum::Mark(mark) => set(entry.name, mark.to_string().into()),
            Datum::Root if is_free("peripheries") => set("peripheries", "2".into()),
            Datum::Root => set(entry.name, "true".into()),
            Datum::Coordinate(number) => set(entry.name, number.to_string().into()),
        }
    }
    settings
}

fn finish_statement(settings: &Settings, out: &mut impl Write) -> io::Result<()> {
    const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
    for (index, (name, value)) in settings.iter().enumerate() {
        let is_word = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name
                .bytes()
                .all(|it| it.is_ascii_alphanumeric() || it == b'_')
            && !KEYWORDS.iter().any(|it| it.eq_ignore_ascii_case(name));
        let before = if index == 0 { " [" } else { ", " };
        match is_word {
            true => write!(out, "{before}{name}={value}"),
            false => write!(out, "{before}{}={value}", quote_id(name).0),
        }?;
    }
    writeln!(out, "{}", if settings.is_empty() { "" } else { "]" })
}
