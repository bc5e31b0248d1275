//! A union graph in which everything has been given its spot.

use std::ops::Range;

use crate::geometry::{Bounds, Curve, Outline};
use crate::text_block::{NAME, TextBlock};
use crate::text_spots::TextSpots;
use crate::union_graph::{EdgeLook, EdgeSlotId, NodeLook, NodeSlotId, UnionGraph, label_block};
use crate::{layout, palette, route, svg};

const MARGIN: f64 = 14.0;

pub(crate) struct Placement {
    graph: UnionGraph,
    outlines: Vec<Outline>,
    curves: Vec<Curve>,
    text_spots: TextSpots,
}

impl Placement {
    pub(crate) fn new(graph: UnionGraph) -> Placement {
        let centres = layout::centres(&graph).into_iter().zip(&graph.nodes);
        let outlines = centres.map(|(centre, slot)| Outline {
            centre,
            half: slot.half,
        });
        let outlines: Vec<_> = outlines.collect();
        let curves = route::curves(&graph, &outlines);
        let text_spots = TextSpots::new(&graph, &outlines, &curves);
        Placement {
            graph,
            outlines,
            curves,
            text_spots,
        }
    }

    /// The box around all that is shown at these moments.
    pub(crate) fn bounds(&self, moments: Range<usize>) -> Bounds {
        let nodes = self
            .graph
            .nodes
            .iter()
            .zip(&self.outlines)
            .zip(&self.text_spots.names);
        let nodes = nodes
            .filter(|((slot, _), _)| slot.lifetime.meets(moments.clone()))
            .flat_map(|((slot, outline), &name)| {
                [outline.bounds(), Bounds::around(name, slot.name_half)]
            });
        let edges = self
            .graph
            .edges
            .iter()
            .zip(&self.curves)
            .zip(&self.text_spots.labels);
        let edges = edges
            .filter(|((edge, _), _)| edge.lifetime.meets(moments.clone()))
            .flat_map(|((edge, curve), &label)| {
                [curve.bounds(), Bounds::around(label, edge.label_half)]
            });
        Bounds::union(nodes.chain(edges)).grown(MARGIN)
    }

    /// The left, top, width and height of all that is ever shown.
    pub(crate) fn extent(&self) -> [f64; 4] {
        let bounds = self.bounds(0..usize::MAX);
        [bounds.min.x, bounds.min.y, bounds.size().x, bounds.size().y]
    }

    /// The x and y of a free spot beside a node, and its side: -1 for left, 1 for right, or 0.
    pub(crate) fn tag_spot(&self, NodeSlotId(slot): NodeSlotId) -> [f64; 3] {
        let spot = self.text_spots.tags[slot];
        let side = (spot - self.outlines[slot].centre).unit().x;
        [spot.x, spot.y, (side * 2.5).clamp(-1.0, 1.0)].map(f64::round)
    }

    pub(crate) fn draw(
        &self,
        nodes: &[(NodeSlotId, NodeLook)],
        edges: &[(EdgeSlotId, EdgeLook)],
    ) -> String {
        let edges = edges.iter().map(|(edge, look)| self.edge(*edge, look));
        let nodes = nodes.iter().map(|(slot, look)| self.node(*slot, look));
        edges.chain(nodes).map(|element| element + "\n").collect()
    }

    /// One SVG element.
    pub(crate) fn node(&self, NodeSlotId(slot): NodeSlotId, look: &NodeLook) -> String {
        let outline = self.outlines[slot];
        let name = TextBlock::new(&look.name, NAME);
        let parts = [
            svg::tooltip(&format!("{}: {}", look.name, look.list)),
            svg::node_body(outline, palette::colours(look.mark).fill, look.root),
            svg::text(&label_block(&look.list), outline.centre, palette::INK),
            svg::text(&name, self.text_spots.names[slot], palette::FAINT_INK),
        ];
        format!(r#"<g class="node">{}</g>"#, parts.concat())
    }

    /// One SVG element.
    pub(crate) fn edge(&self, edge: EdgeSlotId, look: &EdgeLook) -> String {
        let (curve, label) = (self.curves[edge.index], self.text_spots.labels[edge.index]);
        let curve = if edge.reversed {
            curve.reversed()
        } else {
            curve
        };
        let block = label_block(&look.list);
        let parts = [
            svg::tooltip(&look.list),
            svg::arrow(curve, look.mark, !look.bidirectional),
            svg::backdrop(&block, label),
            svg::text(&block, label, palette::INK),
        ];
        format!(r#"<g class="edge">{}</g>"#, parts.concat())
    }
}
