//! The student's two texts as the library takes them, and a graph as the page shows it.

use gp2_draw::Picture;
use gp2_jit::{Error, Graph, Source};
use serde_json::{Value, json};

/// A larger graph is a speck in its pane, and its layout would hold up the result.
const MOST_DRAWN: usize = 600;

pub(crate) fn program_source(text: &str) -> Source {
    Source::new("program", text)
}

pub(crate) fn host(text: &str) -> Result<Graph, Error> {
    Graph::read_from("host", text.as_bytes())
}

/// Its size, and its picture if it is small enough.
pub(crate) fn sketch(graph: &Graph) -> Value {
    let (nodes, edges) = (graph.node_count(), graph.edge_count());
    let picture = (nodes + edges <= MOST_DRAWN).then(|| Picture::of_graph(graph).ok());
    json!({ "nodes": nodes, "edges": edges, "picture": picture.flatten().map(|it| it.to_svg()) })
}

/// The same with its text.
pub(crate) fn result(graph: &Graph) -> Result<Value, Error> {
    let mut view = sketch(graph);
    view["text"] = crate::files::written(graph, gp2_formats::Format::Gp2)?.into();
    Ok(view)
}
