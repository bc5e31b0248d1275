//! Chooses where nodes go. The same union graph always gives the same layout.
//!
//! Nodes with editor positions form one component with all that is connected to them. Every other
//! component is a component of its own, drawn as a tree if it is one and by stress majorisation if not.
//! Components are shaped with edges about one unit long, then scaled to fit their labels, then packed.

mod component;
mod orient;
mod spacing;
mod stress;
mod tree;

use crate::geometry::{Bounds, Point, point};
use crate::union_graph::UnionGraph;
use component::Component;

/// The centre of each node.
pub(super) fn centres(graph: &UnionGraph) -> Vec<Point> {
    let components = component::split(graph);
    let layouts: Vec<_> = components
        .iter()
        .map(|component| lay_out(component, graph))
        .collect();
    let rooms = spacing::rooms(graph);
    let bounds = components.iter().zip(&layouts).map(|(component, points)| {
        let nodes = component.nodes.iter().zip(points);
        Bounds::union(nodes.map(|(&slot, &at)| Bounds::around(at, rooms[slot])))
    });
    let shifts = pack(&bounds.collect::<Vec<_>>());

    let mut centres = vec![Point::default(); graph.nodes.len()];
    for ((component, points), shift) in components.iter().zip(layouts).zip(shifts) {
        for (&slot, at) in component.nodes.iter().zip(points) {
            centres[slot] = at + shift;
        }
    }
    centres
}

fn lay_out(component: &Component, graph: &UnionGraph) -> Vec<Point> {
    let (points, least_scale) = if component.pins.iter().any(Option::is_some) {
        stress::around_pins(component)
    } else if component.is_tree() {
        (tree::lay_out(component), 0.0)
    } else {
        (orient::upright(stress::lay_out(component), component), 0.0)
    };
    spacing::spread(points, least_scale, component, graph)
}

/// The shift that puts each box in its place in rows, the tallest first.
fn pack(boxes: &[Bounds]) -> Vec<Point> {
    const ASPECT_RATIO: f64 = 1.5;
    const LEAST_WIDTH: f64 = 400.0;
    let sizes: Vec<_> = boxes.iter().map(|bounds| bounds.size()).collect();
    let area: f64 = sizes.iter().map(|size| size.x * size.y).sum();
    let widest = sizes.iter().map(|size| size.x).fold(0.0, f64::max);
    let width = (area * ASPECT_RATIO).sqrt().max(widest).max(LEAST_WIDTH);
    let mut order: Vec<_> = (0..boxes.len()).collect();
    order.sort_by_key(|&index| -sizes[index].y.round() as i64);

    let mut shifts = vec![Point::default(); boxes.len()];
    let (mut corner, mut row_height) = (Point::default(), 0.0_f64);
    for index in order {
        // A small box may stick out a little rather than start a row.
        if corner.x + sizes[index].x > width * 1.2 {
            (corner, row_height) = (point(0.0, corner.y + row_height), 0.0);
        }
        shifts[index] = corner - boxes[index].min;
        corner.x += sizes[index].x;
        row_height = row_height.max(sizes[index].y);
    }
    shifts
}
