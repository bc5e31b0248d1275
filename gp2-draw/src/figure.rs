//! Everything that a picture shows, each thing at its place. SVG and TikZ are written from this.

use crate::geometry::{Bounds, Outline, Point};
use crate::look::{EdgeLook, NodeLook};
use crate::path::Path;
use crate::text_block::TextBlock;

/// One graph, or several with what stands between them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Figure {
    pub(crate) bounds: Bounds,
    pub(crate) nodes: Vec<PlacedNode>,
    pub(crate) edges: Vec<PlacedEdge>,
    /// Each with its centre.
    pub(crate) decorations: Vec<(Point, Decoration)>,
}

#[derive(Clone, Debug)]
pub(crate) struct PlacedNode {
    pub(crate) look: NodeLook,
    pub(crate) outline: Outline,
    pub(crate) name_centre: Point,
}

#[derive(Clone, Debug)]
pub(crate) struct PlacedEdge {
    pub(crate) look: EdgeLook,
    /// From the border of its source to that of its target.
    pub(crate) path: Path,
    /// The centres of its source and its target.
    pub(crate) ends: [Point; 2],
    pub(crate) label_centre: Point,
}

#[derive(Clone, Debug)]
pub(crate) enum Decoration {
    Text(TextBlock),
    /// Smaller text, over an arrow.
    Caption(TextBlock),
    /// A box of this half-size around one graph of several.
    Frame(Point),
    /// `∅`
    EmptyGraph,
    /// `⇒`
    RuleArrow,
}

impl Figure {
    /// Takes in another figure, moved by `by`. The bounds stay as they are.
    pub(crate) fn add(&mut self, other: Figure, by: Point) {
        self.nodes.extend(other.nodes.into_iter().map(|mut node| {
            node.outline.centre += by;
            node.name_centre += by;
            node
        }));
        self.edges.extend(other.edges.into_iter().map(|mut edge| {
            edge.path.shift(by);
            edge.ends = edge.ends.map(|end| end + by);
            edge.label_centre += by;
            edge
        }));
        let decorations = other.decorations.into_iter();
        (self.decorations).extend(decorations.map(|(at, decoration)| (at + by, decoration)));
    }
}
