//! Acyclic graphs in layers, with every edge pointing down: Sugiyama's method, which `dot` uses too.
//!
//! 1. [`rank`] gives each node a layer.
//! 2. [`Hierarchy`] cuts each edge into steps of one layer, with a *dummy vertex* at each cut.
//! 3. [`order`] sorts each layer so that few steps cross.
//! 4. [`position`] gives each vertex its coordinates.
//! 5. An edge then runs through its dummy vertices, so it meets no node, and one of them has room
//!    for its label.
//!
//! Each stage stops after a bounded amount of work.

mod hierarchy;
mod order;
mod position;
mod rank;

use super::component::{Component, ComponentLayout, Route};
use crate::geometry::{Point, point};
use crate::union_graph::UnionGraph;
use hierarchy::Hierarchy;

/// How far an edge keeps from a node or a label that it passes.
const CLEARANCE: f64 = 9.0;

/// `None` if the component has a cycle, or so many layers that they would show nothing.
pub(super) fn lay_out(component: &Component, graph: &UnionGraph) -> Option<ComponentLayout> {
    let arrows = component.arrows.iter();
    let ends: Vec<_> = arrows.map(|arrow| (arrow.source, arrow.target)).collect();
    let ranks = rank::ranks(component.len(), &ends)?;
    let mut hierarchy = Hierarchy::new(component, graph, &ranks)?;
    order::reduce_crossings(&mut hierarchy);
    let centres = position::centres(&hierarchy);

    let gaps = gaps(&hierarchy, &centres);
    let routes = hierarchy.chains.iter().map(|chain| {
        let route = Route {
            corners: corners(&chain.vertices, &centres, &gaps),
            label: chain.label.map(|vertex| centres[vertex]),
        };
        (chain.slot, route)
    });
    Some(ComponentLayout {
        routes: routes.collect(),
        centres: centres[..component.len()].to_vec(),
    })
}

/// The free space around a vertex, between the nearest nodes or labels of its layer.
#[derive(Clone, Copy, Default)]
struct Gap {
    left: f64,
    right: f64,
    half_height: f64,
}

fn gaps(hierarchy: &Hierarchy, centres: &[Point]) -> Vec<Gap> {
    let mut gaps = vec![Gap::default(); centres.len()];
    for layer in &hierarchy.layers {
        let half_height = hierarchy.half_height(layer) + CLEARANCE;
        let reach = |vertex: usize| {
            let half = hierarchy.vertices[vertex].half;
            (half.x > 0.0).then_some(half.x + CLEARANCE)
        };
        let (mut left, mut right) = (f64::NEG_INFINITY, f64::INFINITY);
        for &vertex in layer {
            (gaps[vertex].left, gaps[vertex].half_height) = (left, half_height);
            left = reach(vertex).map_or(left, |reach| centres[vertex].x + reach);
        }
        for &vertex in layer.iter().rev() {
            gaps[vertex].right = right;
            right = reach(vertex).map_or(right, |reach| centres[vertex].x - reach);
        }
    }
    gaps
}

/// The dummy vertices of a chain, and a corner wherever a step is so flat that it would graze a
/// neighbour on its way into a layer or out of it.
fn corners(chain: &[usize], centres: &[Point], gaps: &[Gap]) -> Vec<Point> {
    let way_out = |vertex: usize, toward: Point| {
        let (from, gap) = (centres[vertex], gaps[vertex]);
        let span = toward - from;
        let exit = from + span * (gap.half_height / span.y.abs());
        let x = exit.x.max(gap.left).min(gap.right);
        (x != exit.x).then_some(point(x, exit.y))
    };
    let mut corners = Vec::new();
    for &[upper, lower] in chain.array_windows() {
        let entry = way_out(lower, centres[upper]);
        let exit = way_out(upper, entry.unwrap_or(centres[lower]));
        let entry = way_out(lower, exit.unwrap_or(centres[upper]));
        corners.extend(exit.into_iter().chain(entry).chain([centres[lower]]));
    }
    corners.pop();
    corners
}
