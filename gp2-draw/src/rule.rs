//! A rule as left ⇒ right, under its name and variables and over its interface and condition.
//!
//! The sides are two moments of one union graph, so each interface node has the same place in both.

use std::collections::HashMap;

use gp2_graph::{RulePicture, RuleSide};

use crate::figure::{Decoration, Figure};
use crate::geometry::{Bounds, Point, point};
use crate::look::{EdgeLook, NodeLook};
use crate::placement::{Contents, Placement};
use crate::text_block::{PROSE, TextBlock};
use crate::union_graph::{NodeSlotId, UnionGraph};

const ARROW_WIDTH: f64 = 50.0;
const MARGIN: f64 = 10.0;

pub(crate) fn figure(rule: &RulePicture) -> Figure {
    let mut rows = Rows::default();
    rows.add_text(&format!("{}({})", rule.name, rule.variables));
    rows.add_sides(sides(rule));
    rows.add_text(&format!("interface = {{{}}}", rule.interface.join(", ")));
    if let Some(condition) = &rule.condition {
        rows.add_text(&format!("where {condition}"));
    }
    let bounds = Bounds::around(point(0.0, rows.size.y / 2.0), rows.size * 0.5).grown(MARGIN);
    Figure {
        bounds,
        ..rows.figure
    }
}

fn sides(rule: &RulePicture) -> [Figure; 2] {
    let mut nodes = rule.left.nodes.iter().chain(&rule.right.nodes);
    if nodes.all(|node| node.position.is_some()) {
        // An editor places each side by itself.
        return [&rule.left, &rule.right].map(|side| {
            let [figure] = draw_together([side], &[]);
            figure
        });
    }
    let [mut left, mut right] = draw_together([&rule.left, &rule.right], &rule.interface);
    if !rule.interface.is_empty() {
        let both = Bounds::union([left.bounds, right.bounds]);
        for side in [&mut left, &mut right] {
            (side.bounds.min.y, side.bounds.max.y) = (both.min.y, both.max.y);
        }
    }
    [left, right]
}

fn draw_together<const N: usize>(sides: [&RuleSide; N], shared: &[String]) -> [Figure; N] {
    let mut graph = UnionGraph::default();
    let mut slots = HashMap::new();
    let moments: [_; N] = std::array::from_fn(|moment| {
        slots.retain(|name, _| shared.contains(name));
        let contents = show_side(sides[moment], moment, &mut slots, &mut graph);
        (moment, contents)
    });
    let placement = Placement::new(graph);
    moments.map(|(moment, contents)| placement.figure(moment, contents))
}

fn show_side(
    side: &RuleSide,
    moment: usize,
    slots: &mut HashMap<String, NodeSlotId>,
    graph: &mut UnionGraph,
) -> Contents {
    let mut contents = Contents::default();
    for node in &side.nodes {
        let new_slot = || graph.add_node_slot(node.position);
        let slot = *slots.entry(node.name.clone()).or_insert_with(new_slot);
        let look = NodeLook {
            name: node.name.clone(),
            list: node.list.clone(),
            mark: node.mark,
            root: node.root,
        };
        graph.show_node(slot, &look, moment..moment + 1);
        contents.nodes.push((slot, look));
    }
    for edge in &side.edges {
        let [source, target] = [edge.source, edge.target].map(|end| contents.nodes[end].0);
        let slot = graph.take_edge_slot(source, target);
        let look = EdgeLook {
            list: edge.list.clone(),
            mark: edge.mark,
            bidirectional: edge.bidirectional,
        };
        graph.show_edge(slot, &look, moment..moment + 1);
        contents.edges.push((slot, look));
    }
    for &(slot, _) in &contents.edges {
        graph.set_free(slot, true);
    }
    contents
}

/// Rows from the top down, centred on x = 0.
#[derive(Default)]
struct Rows {
    figure: Figure,
    size: Point,
}

impl Rows {
    /// Returns the centre of the new row.
    fn add_row(&mut self, size: Point) -> Point {
        self.size = point(self.size.x.max(size.x), self.size.y + size.y);
        point(0.0, self.size.y - size.y / 2.0)
    }

    fn add_text(&mut self, text: &str) {
        let block = TextBlock::new(text, PROSE);
        let centre = self.add_row(block.half_size() * 2.0 + point(0.0, 4.0));
        (self.figure.decorations).push((centre, Decoration::Text(block)));
    }

    fn add_sides(&mut self, [left, right]: [Figure; 2]) {
        let (left_size, right_size) = (left.bounds.size(), right.bounds.size());
        let width = left_size.x + ARROW_WIDTH + right_size.x;
        let height = left_size.y.max(right_size.y);
        let centre = self.add_row(point(width, height + MARGIN));
        let at = |from_left: f64| centre + point(from_left - width / 2.0, 0.0);
        self.add_side(left, at(left_size.x / 2.0), height);
        let arrow = at(left_size.x + ARROW_WIDTH / 2.0);
        self.figure.decorations.push((arrow, Decoration::RuleArrow));
        self.add_side(right, at(width - right_size.x / 2.0), height);
    }

    fn add_side(&mut self, side: Figure, centre: Point, height: f64) {
        let frame = Decoration::Frame(point(side.bounds.size().x, height) * 0.5);
        self.figure.decorations.push((centre, frame));
        let shift = centre - side.bounds.centre();
        self.figure.add(side, shift);
    }
}
