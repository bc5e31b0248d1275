//! Packs a large layout into about the area of a window, so that its labels can be read.
//!
//! Stress crowds the middle of a graph and leaves its rim sparse, so the scale that the middle needs
//! wastes most of the page. Here the nodes are spread evenly, keeping their order from left to right
//! and from top to bottom, over no more area than they need. Then each steps out of the way of edges.

use super::component::Component;
use super::spacing::{halves, separate};
use super::stress::scatter;
use crate::geometry::{Bounds, Outline, Point, point};
use crate::size::{WINDOW, scale_to_fit};
use crate::union_graph::UnionGraph;

/// The least room between two nodes, for their names and arrowheads.
const GAP: f64 = 32.0;
/// The area of the page, as a multiple of that of the nodes with their gaps.
const LOOSENESS: f64 = 1.55;
/// How far each node moves toward its place in a wholly even spread.
const EVENNESS: f64 = 0.8;

/// Takes and returns a layout in pixels without overlaps. One that fits a window stays as it is.
pub(super) fn if_large(
    points: Vec<Point>,
    component: &Component,
    graph: &UnionGraph,
) -> Vec<Point> {
    let bounds = Bounds::of_points(&points);
    let labels = component
        .arrows
        .iter()
        .map(|it| graph.edges[it.slot].label_half.x);
    let label_width = 2.0 * labels.sum::<f64>() / component.arrows.len() as f64;
    let rooms = halves(component, graph, GAP + 0.7 * label_width);
    let area = LOOSENESS * rooms.iter().map(|it| 4.0 * it.x * it.y).sum::<f64>();
    let page = WINDOW * (area / (WINDOW.x * WINDOW.y)).sqrt().max(0.88);
    if scale_to_fit(bounds.size(), page) > 0.85 || is_sparse(&points, component) {
        return points;
    }

    let mut even = vec![Point::default(); points.len()];
    let mut nodes: Vec<_> = (0..points.len()).collect();
    let page = Bounds::around(Point::default(), page * 0.5);
    spread_evenly(&mut nodes, &points, page, &mut even);
    let stretch = point(
        page.size().x / bounds.size().x.max(1.0),
        page.size().y / bounds.size().y.max(1.0),
    );
    let blend = |(at, even): (Point, Point)| {
        let at = at - bounds.centre();
        point(at.x * stretch.x, at.y * stretch.y) * (1.0 - EVENNESS) + even * EVENNESS
    };
    let mut points = separate(points.into_iter().zip(even).map(blend).collect(), &rooms);
    avoid_edges(
        &mut points,
        component,
        &halves(component, graph, 0.0),
        &rooms,
    );
    points
}

/// Whether the layout is a shape of short edges, such as a mesh or a ring of chains, that packing
/// would crumple.
fn is_sparse(points: &[Point], component: &Component) -> bool {
    let lengths = component
        .edges
        .iter()
        .map(|&(a, b)| (points[a] - points[b]).length());
    let mean_length = lengths.sum::<f64>() / component.edges.len() as f64;
    Bounds::of_points(points).size().length() > 2.0 * (points.len() as f64).sqrt() * mean_length
}

/// Halves the nodes and their box, again and again, until each node has a cell of its own.
fn spread_evenly(nodes: &mut [usize], points: &[Point], cell: Bounds, even: &mut [Point]) {
    if let [node] = *nodes {
        even[node] = cell.centre();
        return;
    }
    let middle = nodes.len() / 2;
    let cut = cell.min + cell.size() * (middle as f64 / nodes.len() as f64);
    let (mut first, mut second) = (cell, cell);
    if cell.size().x / WINDOW.x >= cell.size().y / WINDOW.y {
        nodes.sort_by(|&a, &b| points[a].x.total_cmp(&points[b].x));
        (first.max.x, second.min.x) = (cut.x, cut.x);
    } else {
        nodes.sort_by(|&a, &b| points[a].y.total_cmp(&points[b].y));
        (first.max.y, second.min.y) = (cut.y, cut.y);
    }
    let (before, after) = nodes.split_at_mut(middle);
    spread_evenly(before, points, first, even);
    spread_evenly(after, points, second, even);
}

/// Tries nearby places for each node in turn, and takes those where fewer edges meet nodes.
fn avoid_edges(points: &mut [Point], component: &Component, halves: &[Point], rooms: &[Point]) {
    const MOST_WORK: usize = 12_000_000;
    const MOST_TRIES: usize = 150;
    let page = Bounds::of_points(points);
    let work_of_a_try = 3 * points.len() * component.edges.len();
    let cost = |points: &[Point], node| cost(points, node, component, halves);
    let tries = MOST_TRIES.min(MOST_WORK / work_of_a_try);
    for (round, node) in
        (0..tries).flat_map(|round| (0..halves.len()).map(move |node| (round, node)))
    {
        let old = points[node];
        let reach = rooms[node].length() * (2.5 - 2.2 * round as f64 / tries as f64);
        let new = (old + scatter(round * 31 + node) * reach)
            .max(page.min)
            .min(page.max);
        let is_apart = |other: usize| {
            let (span, needed) = ((points[other] - new).abs(), rooms[node] + rooms[other]);
            other == node || span.x >= needed.x || span.y >= needed.y
        };
        if (0..points.len()).all(is_apart) {
            let before = cost(points, node);
            points[node] = new;
            if cost(points, node) >= before {
                points[node] = old;
            }
        }
    }
}

/// How much edges graze this node and its edges graze others, and a little for their length.
fn cost(points: &[Point], node: usize, component: &Component, halves: &[Point]) -> f64 {
    const CLEARANCE: f64 = 9.0;
    const LENGTH_WORTH_A_HIT: f64 = 400.0;
    let grazing = |(a, b): (usize, usize), passed: usize| {
        let (span, offset) = (points[b] - points[a], points[passed] - points[a]);
        let along = offset.dot(span);
        if passed == a || passed == b || along <= 0.0 || along >= span.dot(span) {
            return 0.0;
        }
        let side = span.unit().normal();
        let outline = Outline {
            centre: points[passed],
            half: halves[passed],
        };
        let depth = 1.0 - offset.dot(side).abs() / (outline.extent(side) + CLEARANCE);
        if depth > 0.0 { 0.5 + depth } else { 0.0 }
    };
    let passing: f64 = component
        .edges
        .iter()
        .map(|&edge| grazing(edge, node))
        .sum();
    let own = component.neighbours[node].iter().map(|&next| {
        let hits: f64 = (0..points.len())
            .map(|other| grazing((node, next), other))
            .sum();
        hits + (points[next] - points[node]).length() / LENGTH_WORTH_A_HIT
    });
    passing + own.sum::<f64>()
}
