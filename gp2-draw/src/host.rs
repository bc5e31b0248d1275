//! The figure of a host graph.

use std::collections::HashMap;

use gp2_graph::Graph;

use crate::figure::Figure;
use crate::look::{EdgeLook, NodeLook};
use crate::placement::{Contents, Placement};
use crate::union_graph::UnionGraph;

pub(crate) fn figure(host: &Graph) -> Figure {
    let (mut graph, mut contents) = (UnionGraph::default(), Contents::default());
    let mut slots = HashMap::new();
    for node in host.nodes() {
        let look = NodeLook::of_host(&node.name, &node.label, node.root);
        let slot = graph.add_node_slot(node.position);
        graph.show_node(slot, &look, 0..1);
        slots.insert(node.id, slot);
        contents.nodes.push((slot, look));
    }
    for edge in host.edges() {
        let look = EdgeLook::of_host(&edge.label);
        let slot = graph.take_edge_slot(slots[&edge.source], slots[&edge.target]);
        graph.show_edge(slot, &look, 0..1);
        contents.edges.push((slot, look));
    }
    Placement::new(graph).figure(0, contents)
}
