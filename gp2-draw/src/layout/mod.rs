//! Chooses where nodes go. The same union graph always gives the same layout.
//!
//! Each connected component is laid out by itself, in the first of these ways that suits it, and
//! then the components are packed together.
//!
//! | Component | Layout |
//! |---|---|
//! | With positions from an editor | Those positions, and the other nodes among them by [`stress`] |
//! | A path, a tree with a root, or a very bushy tree | [`tree`] |
//! | A grid or a mesh of triangles | Its lattice, found by [`stress`] |
//! | Acyclic | [`layers`] |
//! | Any other | [`stress`], and then [`compact`] if it is large |

mod compact;
mod component;
mod layers;
mod orient;
mod spacing;
mod stress;
mod tree;

use std::cell::LazyCell;

use crate::geometry::{Bounds, Point};
use crate::packing;
use crate::union_graph::UnionGraph;
pub(crate) use component::Route;
use component::{Component, ComponentLayout};

pub(crate) struct Layout {
    /// By node.
    pub(crate) centres: Vec<Point>,
    /// By edge, for those that a layout has kept room for.
    pub(crate) routes: Vec<Option<Route>>,
}

pub(crate) fn lay_out(graph: &UnionGraph) -> Layout {
    let components = component::split(graph);
    let parts = components.iter().map(|it| lay_out_component(it, graph));
    let parts: Vec<_> = parts.collect();
    let rooms = spacing::rooms(graph);
    let boxes = components.iter().zip(&parts).map(|(component, part)| {
        let nodes = component.slots.iter().zip(&part.centres);
        let nodes = nodes.map(|(&slot, &at)| Bounds::around(at, rooms[slot]));
        let routes = part.routes.iter();
        Bounds::union(nodes.chain(routes.flat_map(|(edge, route)| {
            let half = graph.edges[*edge].label_half;
            (route.corners.iter()).map(move |&at| Bounds::around(at, half).grown(8.0))
        })))
    });
    let shifts = packing::tallest_first(&boxes.collect::<Vec<_>>());

    let mut layout = Layout {
        centres: vec![Point::default(); graph.nodes.len()],
        routes: vec![None; graph.edges.len()],
    };
    for ((component, part), shift) in components.iter().zip(parts).zip(shifts) {
        for (&slot, at) in component.slots.iter().zip(part.centres) {
            layout.centres[slot] = at + shift;
        }
        for (edge, route) in part.routes {
            layout.routes[edge] = Some(route.shifted(shift));
        }
    }
    layout
}

fn lay_out_component(component: &Component, graph: &UnionGraph) -> ComponentLayout {
    let spread =
        |points, least_scale| spacing::spread(points, least_scale, component, graph).into();
    if component.pins.iter().any(Option::is_some) {
        let (points, least_scale) = stress::around_pins(component);
        return spread(points, least_scale);
    }
    if let Some(points) = tree::lay_out(component) {
        return spread(points, 0.0);
    }
    let by_stress = LazyCell::new(|| stress::lay_out(component));
    let lattice = stress::may_be_lattice(component)
        .then(|| stress::as_lattice(by_stress.clone(), component))
        .flatten()
        .map(|points| orient::upright(points, component));
    let is_mesh = lattice.as_ref().is_some_and(|it| is_mesh(it, component));
    if !is_mesh && let Some(layout) = layers::lay_out(component, graph) {
        return layout;
    }
    match lattice {
        Some(points) => spread(points, 0.0),
        None => {
            let points = orient::upright(by_stress.clone(), component);
            let points = spacing::spread(points, 0.0, component, graph);
            compact::if_large(points, component, graph).into()
        }
    }
}

/// Whether a lattice shows an acyclic graph better than layers would: it is a triangle or has many faces, and no
/// edge points up.
fn is_mesh(points: &[Point], component: &Component) -> bool {
    let rises = |&(source, target): &(usize, usize)| points[target].y < points[source].y - 0.2;
    let has_faces = component.len() == 3 || 4 * component.edges.len() >= 5 * component.len();
    has_faces && !component.edges.iter().any(rises)
}
