//! A union graph in which everything has been given its place: first the nodes, then the lines of
//! the edges, and last the text.

use std::ops::Range;

use crate::figure::{Decoration, Figure, PlacedEdge, PlacedNode};
use crate::geometry::{Bounds, Outline, Point, point};
use crate::look::{EdgeLook, NodeLook};
use crate::path::Path;
use crate::text_spots::TextSpots;
use crate::union_graph::{EdgeSlotId, NodeSlotId, UnionGraph};
use crate::{layout, route};

const MARGIN: f64 = 14.0;
const EMPTY_GRAPH_HALF: Point = point(28.0, 28.0);

/// The nodes and edges of one moment.
#[derive(Default)]
pub(crate) struct Contents {
    pub(crate) nodes: Vec<(NodeSlotId, NodeLook)>,
    pub(crate) edges: Vec<(EdgeSlotId, EdgeLook)>,
}

pub(crate) struct Placement {
    graph: UnionGraph,
    outlines: Vec<Outline>,
    paths: Vec<Path>,
    text_spots: TextSpots,
}

impl Placement {
    pub(crate) fn new(graph: UnionGraph) -> Placement {
        let layout = layout::lay_out(&graph);
        let outlines = layout.centres.iter().zip(&graph.nodes);
        let outlines = outlines.map(|(&centre, node)| Outline {
            centre,
            half: node.half,
        });
        let outlines: Vec<_> = outlines.collect();
        let paths = route::paths(&graph, &outlines, &layout.routes);
        let text_spots = TextSpots::new(&graph, &outlines, &paths, &layout.routes);
        Placement {
            graph,
            outlines,
            paths,
            text_spots,
        }
    }

    /// The box around all that is shown at these moments.
    pub(crate) fn bounds(&self, moments: Range<usize>) -> Bounds {
        let mut boxes = Vec::new();
        for (index, node) in self.graph.nodes.iter().enumerate() {
            if node.lifetime.meets(moments.clone()) {
                let name = Bounds::around(self.text_spots.names[index], node.name_half);
                boxes.extend([self.outlines[index].bounds(), name]);
            }
        }
        for (index, edge) in self.graph.edges.iter().enumerate() {
            if edge.lifetime.meets(moments.clone()) {
                let label = Bounds::around(self.text_spots.labels[index], edge.label_half);
                boxes.extend([self.paths[index].bounds(), label]);
            }
        }
        Bounds::union(boxes).grown(MARGIN)
    }

    /// The x and y of a free spot beside a node, and its side: -1 for left, 1 for right, or 0.
    pub(crate) fn tag_spot(&self, NodeSlotId(slot): NodeSlotId) -> [f64; 3] {
        let spot = self.text_spots.tags[slot];
        let side = (spot - self.outlines[slot].centre).unit().x;
        [spot.x, spot.y, (side * 2.5).clamp(-1.0, 1.0)].map(f64::round)
    }

    pub(crate) fn figure(&self, moment: usize, contents: Contents) -> Figure {
        if contents.nodes.is_empty() {
            return Figure {
                bounds: Bounds::around(Point::default(), EMPTY_GRAPH_HALF),
                decorations: vec![(Point::default(), Decoration::EmptyGraph)],
                ..Figure::default()
            };
        }
        let (nodes, edges) = (contents.nodes.into_iter(), contents.edges.into_iter());
        Figure {
            bounds: self.bounds(moment..moment + 1),
            nodes: nodes.map(|(slot, look)| self.node(slot, look)).collect(),
            edges: edges.map(|(slot, look)| self.edge(slot, look)).collect(),
            decorations: Vec::new(),
        }
    }

    pub(crate) fn node(&self, NodeSlotId(slot): NodeSlotId, look: NodeLook) -> PlacedNode {
        PlacedNode {
            look,
            outline: self.outlines[slot],
            name_centre: self.text_spots.names[slot],
        }
    }

    pub(crate) fn edge(&self, slot: EdgeSlotId, look: EdgeLook) -> PlacedEdge {
        let (edge, path) = (&self.graph.edges[slot.index], &self.paths[slot.index]);
        let (path, ends) = if slot.reversed {
            (path.reversed(), [edge.target, edge.source])
        } else {
            (path.clone(), [edge.source, edge.target])
        };
        PlacedEdge {
            look,
            path,
            ends: ends.map(|end| self.outlines[end].centre),
            label_centre: self.text_spots.labels[slot.index],
        }
    }
}
