//! Finds the nodes and the edges in a JSON document, and how its edges name its nodes.

use super::fields::value;
use super::items::{Items, Naming};
use super::scanner::Scanner;
use crate::builder::GraphBuilder;
use crate::fault::Fault;
use crate::notes::Loss;

/// How our own files start. NetworkX has no line end there.
const OUR_START: &str = "{\"directed\": true, \"multigraph\": true, \"graph\": {}, \"nodes\": [\n";

pub(crate) fn read(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    builder.decoder.is_ours = text.starts_with(OUR_START);
    let mut scanner = Scanner::new(text);
    let start = scanner.place();
    if !graph(&mut scanner, true, builder)? {
        let message = r#"node-link JSON needs "nodes", and "edges" or "links""#;
        return Err(Fault::new(scanner.since(start), message));
    }
    scanner.finish()
}

/// Reads an object, and returns whether it had nodes and edges. Cytoscape and the JSON Graph Format
/// keep them one level below the top.
fn graph(scanner: &mut Scanner, is_top: bool, builder: &mut GraphBuilder) -> Result<bool, Fault> {
    let (mut nodes, mut edges, mut inner, mut is_read) = (None, None, Vec::new(), false);
    scanner.object("a graph", |scanner, name| {
        let (place, is_object) = (scanner.place(), scanner.peek() == b'{');
        builder
            .decoder
            .note_style(|style| style.has_links |= name == "links");
        match (name, nodes) {
            // Reading the edges where they are met saves a pass over most of the file.
            ("edges" | "links", Some(nodes)) if edges.is_none() => {
                (edges, is_read) = (Some(place), true);
                return items(nodes, scanner, builder);
            }
            ("edges" | "links", None) if edges.is_none() => edges = Some(place),
            ("nodes", None) => nodes = Some(place),
            ("graph" | "elements" | "attributes" | "options", _) if is_object => inner.push(place),
            _ => return property(scanner, name, builder),
        }
        scanner.value().map(drop)
    })?;
    if let (Some(nodes), Some(edges), false) = (nodes, edges, is_read) {
        items(nodes, &mut scanner.at(edges), builder)?;
        is_read = true;
    }
    for place in inner {
        let mut scanner = scanner.at(place);
        match is_top && !is_read {
            true => is_read = graph(&mut scanner, false, builder)?,
            false => scanner.object("this", |scanner, name| property(scanner, name, builder))?,
        }
    }
    Ok(is_read)
}

/// Reads a field that tells of the graph as a whole.
fn property(scanner: &mut Scanner, name: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let (value, decoder) = (value(scanner)?, &mut builder.decoder);
    match (name, &*value.text) {
        ("directed", "false") | ("type", "undirected") => {
            decoder.notes.note(Loss::Undirected);
            decoder.set_undirected();
        }
        ("multigraph" | "multi", "false") => decoder.note_style(|style| style.is_simple = true),
        ("directed" | "multigraph" | "multi" | "allowSelfLoops", _) => {}
        ("type", "directed" | "mixed") => {}
        _ => decoder.set_on_graph(name, &value),
    }
    Ok(())
}

/// Reads the nodes at `nodes` and the edges that come next, in the first way that fits all edges.
fn items(nodes: usize, edges: &mut Scanner, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let mut first_misfit = None;
    for naming in [Naming::Id, Naming::Name, Naming::Index] {
        let (mut items, mut scanner) = (Items::new(naming, builder), edges.clone());
        let read = (edges.at(nodes).array(|node| items.node(node)))
            .and_then(|()| scanner.array(|edge| items.edges(edge)));
        match read {
            Ok(()) => {
                items.finish();
                *edges = scanner;
                return Ok(());
            }
            Err(fault) if items.is_misfit => first_misfit.get_or_insert(fault),
            Err(fault) if items.has_edge || first_misfit.is_none() => return Err(fault),
            Err(fault) => first_misfit.get_or_insert(fault),
        };
        builder.clear();
    }
    first_misfit.map_or(Ok(()), Err)
}
