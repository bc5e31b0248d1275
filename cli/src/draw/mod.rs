//! Pictures of graphs and rules, as SVG in the style of the GP 2 papers.
//!
//! A [`Sketch`] says what needs room, and when: one sketch can stand for both sides of a rule or for
//! all graphs of a run. A [`Scene`] fixes where everything goes, and draws single nodes and edges.

mod caption;
mod geometry;
mod layout;
mod lettering;
pub(crate) mod palette;
mod route;
mod rule;
mod scene;
mod sketch;
mod svg;

use std::collections::HashMap;

use gp2_jit::{Atom, Graph};

use geometry::{Bounds, Point, point};
pub(crate) use rule::rule;
pub(crate) use scene::Scene;
pub(crate) use sketch::{EdgeLook, NodeLook, Place, Sketch, Track};

const MOST_NODES: usize = 2000;
const MOST_EDGES: usize = 6000;

/// Draws a host graph, or says what to do instead if it is too large.
pub(crate) fn graph(graph: &Graph) -> Result<String, String> {
    check_size(graph.node_count(), graph.edge_count()).map_err(|excess| {
        format!(
            "{excess}; write it as .graphml and open that in Gephi or Cytoscape, \
             or as .dot and run Graphviz's `sfdp -Tsvg` on it"
        )
    })?;
    if graph.node_count() == 0 {
        let bounds = Bounds::around(Point::default(), point(30.0, 30.0));
        return Ok(svg::document(bounds, &svg::empty_graph(bounds.centre())));
    }
    let mut sketch = Sketch::default();
    let mut places = HashMap::new();
    let mut nodes = Vec::new();
    for node in graph.nodes() {
        let look = NodeLook::of_host(&node.name, &node.label, node.root);
        let place = sketch.add_place(node.position);
        sketch.show_node(place, &look, 0..1);
        places.insert(node.id, place);
        nodes.push((place, look));
    }
    let mut edges = Vec::new();
    for edge in graph.edges() {
        let look = EdgeLook::of_host(&edge.label);
        let track = sketch.take_track(places[&edge.source], places[&edge.target]);
        sketch.show_edge(track, &look, 0..1);
        edges.push((track, look));
    }
    let scene = Scene::new(sketch);
    Ok(svg::document(
        scene.bounds(0..1),
        &scene.draw(&nodes, &edges),
    ))
}

/// Says so if a graph of this size is too large to draw.
pub(crate) fn check_size(nodes: usize, edges: usize) -> Result<(), String> {
    if nodes <= MOST_NODES && edges <= MOST_EDGES {
        return Ok(());
    }
    Err(format!(
        "a graph of {nodes} nodes and {edges} edges is too large to draw \
         (the most is {MOST_NODES} nodes and {MOST_EDGES} edges)"
    ))
}

/// A list in GP 2 syntax, cut short if no one would read it all.
pub(crate) fn list_text(list: &[Atom]) -> String {
    const MOST_BYTES: usize = 1000;
    if list.is_empty() {
        return "empty".to_owned();
    }
    let atoms: Vec<_> = list.iter().take(MOST_BYTES).map(Atom::to_string).collect();
    let text = atoms.join(" : ");
    if text.len() <= MOST_BYTES {
        return text;
    }
    format!("{}…", &text[..text.floor_char_boundary(MOST_BYTES)])
}
