//! A finished picture.

use std::collections::HashMap;

use gp2_jit::{Graph, RulePicture};

use crate::geometry::{Bounds, Point, point};
use crate::placement::Placement;
use crate::size::{TooLarge, check_size};
use crate::union_graph::{EdgeLook, NodeLook, UnionGraph};
use crate::{rule, svg};

/// A graph or a rule, drawn in the style of the GP 2 papers. The same input gives the same picture.
#[derive(Clone, Debug)]
pub struct Picture(String);

impl Picture {
    /// Draws a host graph.
    pub fn of_graph(graph: &Graph) -> Result<Picture, TooLarge> {
        check_size(graph)?;
        if graph.node_count() == 0 {
            let bounds = Bounds::around(Point::default(), point(30.0, 30.0));
            let content = svg::empty_graph(bounds.centre());
            return Ok(Picture(svg::document(bounds, &content)));
        }
        let mut union = UnionGraph::default();
        let mut slots = HashMap::new();
        let mut nodes = Vec::new();
        for node in graph.nodes() {
            let look = NodeLook::of_host(&node.name, &node.label, node.root);
            let slot = union.add_node_slot(node.position);
            union.show_node(slot, &look, 0..1);
            slots.insert(node.id, slot);
            nodes.push((slot, look));
        }
        let mut edges = Vec::new();
        for edge in graph.edges() {
            let look = EdgeLook::of_host(&edge.label);
            let slot = union.take_edge_slot(slots[&edge.source], slots[&edge.target]);
            union.show_edge(slot, &look, 0..1);
            edges.push((slot, look));
        }
        let placement = Placement::new(union);
        let content = placement.draw(&nodes, &edges);
        Ok(Picture(svg::document(placement.bounds(0..1), &content)))
    }

    /// Draws a rule, from [`Program::rule_picture`](gp2_jit::Program::rule_picture), as left ⇒ right.
    pub fn of_rule(rule: &RulePicture) -> Picture {
        Picture(rule::rule(rule))
    }

    /// An SVG document, which can also stand inside an HTML page.
    pub fn to_svg(&self) -> String {
        self.0.clone()
    }
}
