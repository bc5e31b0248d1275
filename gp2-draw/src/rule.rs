//! A rule as left ⇒ right, under its name and variables and over its interface and condition.
//!
//! The sides are two moments of one union graph, so that each interface node has the same spot in both.

use std::collections::HashMap;

use gp2_jit::{RulePicture, RuleSide};

use crate::geometry::{Bounds, Point, point};
use crate::placement::Placement;
use crate::text_block::{PROSE, TextBlock};
use crate::union_graph::{EdgeLook, EdgeSlotId, NodeLook, NodeSlotId, UnionGraph};
use crate::{palette, svg};

const ARROW_WIDTH: f64 = 50.0;
const LEAST_SIDE: f64 = 56.0;
const MARGIN: f64 = 10.0;

/// Draws a rule.
pub(crate) fn rule(rule: &RulePicture) -> String {
    let heading = [format!("{}({})", rule.name, rule.variables)];
    let mut footing = vec![format!("interface = {{{}}}", rule.interface.join(", "))];
    footing.extend(rule.condition.iter().map(|test| format!("where {test}")));

    let mut page = Page::default();
    page.add_text(&heading);
    page.add_sides(sides(rule));
    page.add_text(&footing);
    let size = point(page.width, page.height);
    let bounds = Bounds::around(point(0.0, size.y / 2.0), size * 0.5);
    svg::document(bounds.grown(MARGIN), &page.content)
}

struct Drawing {
    content: String,
    bounds: Bounds,
}

fn sides(rule: &RulePicture) -> [Drawing; 2] {
    let mut nodes = rule.left.nodes.iter().chain(&rule.right.nodes);
    if nodes.all(|node| node.position.is_some()) {
        // An editor places each side by itself.
        return [&rule.left, &rule.right].map(|side| {
            let [drawing] = draw_together([side], &[]);
            drawing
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

fn draw_together<const N: usize>(sides: [&RuleSide; N], shared: &[String]) -> [Drawing; N] {
    let mut graph = UnionGraph::default();
    let mut nodes = HashMap::new();
    let parts: [_; N] = std::array::from_fn(|moment| {
        nodes.retain(|name, _| shared.contains(name));
        add_side(sides[moment], moment, &mut nodes, &mut graph)
    });
    let placement = Placement::new(graph);
    std::array::from_fn(|moment| Drawing {
        content: placement.draw(&parts[moment].nodes, &parts[moment].edges),
        bounds: placement.bounds(moment..moment + 1),
    })
}

#[derive(Default)]
struct Parts {
    nodes: Vec<(NodeSlotId, NodeLook)>,
    edges: Vec<(EdgeSlotId, EdgeLook)>,
}

fn add_side(
    side: &RuleSide,
    moment: usize,
    nodes: &mut HashMap<String, NodeSlotId>,
    graph: &mut UnionGraph,
) -> Parts {
    let mut parts = Parts::default();
    for node in &side.nodes {
        let (name, list) = (node.name.clone(), node.list.clone());
        let slot =
            *(nodes.entry(name.clone())).or_insert_with(|| graph.add_node_slot(node.position));
        let look = NodeLook {
            name,
            list,
            mark: node.mark,
            root: node.root,
        };
        graph.show_node(slot, &look, moment..moment + 1);
        parts.nodes.push((slot, look));
    }
    for edge in &side.edges {
        let slot = graph.take_edge_slot(parts.nodes[edge.source].0, parts.nodes[edge.target].0);
        let look = EdgeLook {
            list: edge.list.clone(),
            mark: edge.mark,
            bidirectional: edge.bidirectional,
        };
        graph.show_edge(slot, &look, moment..moment + 1);
        parts.edges.push((slot, look));
    }
    for &(edge, _) in &parts.edges {
        graph.set_free(edge, true);
    }
    parts
}

/// Rows from the top down, centred on x = 0.
#[derive(Default)]
struct Page {
    content: String,
    width: f64,
    height: f64,
}

impl Page {
    /// Returns the centre of the new row.
    fn add_row(&mut self, size: Point) -> Point {
        self.width = self.width.max(size.x);
        self.height += size.y;
        point(0.0, self.height - size.y / 2.0)
    }

    fn add_text(&mut self, paragraphs: &[String]) {
        for paragraph in paragraphs {
            let block = TextBlock::new(paragraph, PROSE);
            let centre = self.add_row(block.half_size() * 2.0 + point(0.0, 4.0));
            self.content += &svg::text(&block, centre, palette::INK);
        }
    }

    fn add_sides(&mut self, [left, right]: [Drawing; 2]) {
        let size = |side: &Drawing| side.bounds.size().max(point(LEAST_SIDE, LEAST_SIDE));
        let (left_size, right_size) = (size(&left), size(&right));
        let width = left_size.x + ARROW_WIDTH + right_size.x;
        let height = left_size.y.max(right_size.y);
        let centre = self.add_row(point(width, height + MARGIN));
        let at = |from_left: f64| centre + point(from_left - width / 2.0, 0.0);
        self.add_side(&left, at(left_size.x / 2.0), point(left_size.x, height));
        self.content += &svg::rule_arrow(at(left_size.x + ARROW_WIDTH / 2.0));
        self.add_side(
            &right,
            at(width - right_size.x / 2.0),
            point(right_size.x, height),
        );
    }

    fn add_side(&mut self, side: &Drawing, centre: Point, size: Point) {
        self.content += &svg::frame(centre, size * 0.5);
        self.content += &if side.content.is_empty() {
            svg::empty_graph(centre)
        } else {
            svg::shifted(&side.content, centre - side.bounds.centre())
        };
    }
}
