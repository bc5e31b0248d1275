//! Finds the nodes and the edges in a JSON document, and how its edges name its nodes.

use super::items::{Items, Naming};
use super::scanner::Scanner;
use crate::builder::GraphBuilder;
use crate::decoder::Decoder;
use crate::fault::Fault;

/// How our own files start. NetworkX has no line end there.
const OUR_START: &str = "{\"directed\": true, \"multigraph\": true, \"graph\": {}, \"nodes\": [\n";

/// Reads the document in the first way that fits all edges, each time into a `fresh` builder.
pub(crate) fn read(
    text: &str,
    builder: &mut GraphBuilder,
    fresh: impl Fn() -> GraphBuilder,
) -> Result<(), Fault> {
    let mut first_misfit = None;
    for naming in [Naming::Id, Naming::Name, Naming::Index] {
        builder.decoder.is_ours = text.starts_with(OUR_START);
        let mut items = Items::new(naming, builder);
        match document(Scanner::new(text), &mut items) {
            Err(fault) if items.is_misfit || !items.has_edge && first_misfit.is_some() => {
                first_misfit.get_or_insert(fault);
            }
            read => return read,
        }
        *builder = fresh();
    }
    first_misfit.map_or(Ok(()), Err)
}

fn document<'a>(mut scanner: Scanner<'a>, items: &mut Items<'a, '_>) -> Result<(), Fault> {
    let start = scanner.place();
    if !graph(&mut scanner, true, items)? {
        let message = r#"node-link JSON needs "nodes", and "edges" or "links""#;
        return Err(Fault::new(scanner.since(start), message));
    }
    scanner.finish()
}

/// Reads an object, and returns whether it had nodes and edges. Cytoscape and the JSON Graph Format
/// keep them one level below the top.
fn graph<'a>(at: &mut Scanner<'a>, is_top: bool, items: &mut Items<'a, '_>) -> Result<bool, Fault> {
    let (mut nodes, mut edges, mut inner, mut is_read) = (None, None, Vec::new(), false);
    at.object("a graph", |at, name| {
        let (decoder, is_object) = (&mut items.builder.decoder, at.peek() == b'{');
        decoder.note_style(|style| style.has_links |= name == "links");
        match (name, nodes) {
            // Reading the edges where they are met saves a pass over most of the file.
            ("edges" | "links", Some(nodes)) if edges.is_none() => {
                (edges, is_read) = (Some(*at), true);
                return items.read(nodes, at);
            }
            ("edges" | "links", None) if edges.is_none() => edges = Some(*at),
            ("nodes", None) => nodes = Some(*at),
            ("graph" | "elements" | "attributes" | "options", _) if is_object => inner.push(*at),
            _ => return property(at, name, decoder),
        }
        at.value().map(drop)
    })?;
    if let (Some(nodes), Some(mut edges), false) = (nodes, edges, is_read) {
        items.read(nodes, &mut edges)?;
        is_read = true;
    }
    for mut at in inner {
        match is_top && !is_read {
            true => is_read = graph(&mut at, false, items)?,
            false => at.object("this", |at, it| {
                property(at, it, &mut items.builder.decoder)
            })?,
        }
    }
    Ok(is_read)
}

/// Reads a field that tells of the graph as a whole.
fn property(scanner: &mut Scanner, name: &str, decoder: &mut Decoder) -> Result<(), Fault> {
    let value = scanner.value()?;
    match (name, &*value.text) {
        ("directed", "false") | ("type", "undirected") => decoder.set_undirected(),
        ("multigraph" | "multi", "false") => decoder.note_style(|style| style.is_simple = true),
        ("directed" | "multigraph" | "multi" | "allowSelfLoops", _) => {}
        ("type", "directed" | "mixed") => {}
        _ => decoder.set_on_graph(name, &value),
    }
    Ok(())
}
