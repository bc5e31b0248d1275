//! A graph in layers in which every edge leads from one layer to the next.

use crate::geometry::Point;
use crate::layout::component::Component;
use crate::layout::spacing;
use crate::union_graph::UnionGraph;

/// A picture with more layers is a thin line when all of it is shown.
const MOST_LAYERS: usize = 120;
const MOST_VERTICES: usize = 60_000;

/// A node, or a dummy vertex where an edge crosses a layer.
#[derive(Default)]
pub(super) struct Vertex {
    pub(super) layer: usize,
    /// The half-size of the node, or of a dummy's label.
    pub(super) half: Point,
    /// The half-width to keep free around it.
    pub(super) room: f64,
    pub(super) is_dummy: bool,
    pub(super) above: Vec<usize>,
    pub(super) below: Vec<usize>,
}

/// The vertices that stand for one edge, from its source to its target.
pub(super) struct Chain {
    pub(super) slot: usize,
    pub(super) vertices: Vec<usize>,
    pub(super) label: Option<usize>,
}

pub(super) struct Hierarchy {
    /// The nodes of the component come first.
    pub(super) vertices: Vec<Vertex>,
    /// The vertices of each layer, from left to right.
    pub(super) layers: Vec<Vec<usize>>,
    pub(super) chains: Vec<Chain>,
    /// 2 if every other layer holds only dummies, which keep labels and parallel edges apart.
    pub(super) layers_per_rank: usize,
}

impl Hierarchy {
    /// `None` if it would be too large.
    pub(super) fn new(component: &Component, graph: &UnionGraph, ranks: &[usize]) -> Option<Self> {
        let arrows = &component.arrows;
        let label_half = |slot: usize| graph.edges[slot].label_half;
        let has_labels = arrows.iter().any(|arrow| label_half(arrow.slot).x > 0.0);
        let has_parallels = arrows.len() > component.edges.len();
        let layers_per_rank = if has_labels || has_parallels { 2 } else { 1 };
        let spans = arrows.iter().map(|it| ranks[it.target] - ranks[it.source]);
        let last_rank = ranks.iter().copied().max()?;
        if last_rank >= MOST_LAYERS || spans.sum::<usize>() * layers_per_rank > MOST_VERTICES {
            return None;
        }

        let loops = spacing::loop_rooms(graph);
        let nodes = component.slots.iter().zip(ranks).map(|(&slot, rank)| {
            let node = &graph.nodes[slot];
            Vertex {
                layer: rank * layers_per_rank,
                half: node.half,
                room: node.half.x + loops[slot].x.max(node.name_half.x + 9.0),
                ..Vertex::default()
            }
        });
        let mut hierarchy = Hierarchy {
            vertices: nodes.collect(),
            layers: vec![Vec::new(); last_rank * layers_per_rank + 1],
            chains: Vec::new(),
            layers_per_rank,
        };
        for arrow in arrows {
            hierarchy.add_chain(
                arrow.slot,
                arrow.source,
                arrow.target,
                label_half(arrow.slot),
            );
        }
        Some(hierarchy)
    }

    fn add_chain(&mut self, slot: usize, source: usize, target: usize, label_half: Point) {
        const DUMMY_ROOM: f64 = 8.0;
        let (top, bottom) = (self.vertices[source].layer, self.vertices[target].layer);
        // Odd layers have no nodes.
        let label_layer = (label_half.x > 0.0).then_some(((top + bottom - 1) / 2) | 1);
        let (mut vertices, mut label) = (vec![source], None);
        for layer in top + 1..bottom {
            let mut half = Point::default();
            if label_layer == Some(layer) {
                (half, label) = (label_half, Some(self.vertices.len()));
            }
            vertices.push(self.vertices.len());
            self.vertices.push(Vertex {
                layer,
                half,
                room: half.x + DUMMY_ROOM,
                is_dummy: true,
                ..Vertex::default()
            });
        }
        vertices.push(target);
        for &[upper, lower] in vertices.array_windows() {
            self.vertices[upper].below.push(lower);
            self.vertices[lower].above.push(upper);
        }
        self.chains.push(Chain {
            slot,
            vertices,
            label,
        });
    }

    pub(super) fn half_height(&self, layer: &[usize]) -> f64 {
        let heights = layer.iter().map(|&vertex| self.vertices[vertex].half.y);
        heights.fold(0.0, f64::max)
    }

    /// How many of `most` passes over all vertices fit into a budget of `work` visits.
    pub(super) fn affordable(&self, work: usize, most: usize) -> usize {
        (work / self.vertices.len()).clamp(1, most)
    }
}
