//! Scales a component to pixels, so that labels fit along edges and no two nodes overlap.

use super::component::Component;
use super::stress::scatter;
use crate::geometry::{Bounds, Point, point};
use crate::union_graph::{UnionGraph, loop_reach};

/// The least length of an edge beside its label.
const BARE_EDGE: f64 = 48.0;
const NODE_GAP: f64 = 22.0;
const USUAL_LOOPS_IN_A_RING: usize = 3;
const LARGEST_EXTENT: f64 = 200_000.0;

/// The half-size of each node, with its name, its loops and a margin.
pub(super) fn rooms(graph: &UnionGraph) -> Vec<Point> {
    let nodes = graph.nodes.iter();
    let margins = nodes.map(|slot| point(slot.name_half.x.max(14.0) + 4.0, 22.0));
    let extras = margins
        .zip(loop_rooms(graph))
        .map(|(margin, loops)| margin.max(loops));
    extras
        .zip(&graph.nodes)
        .map(|(extra, slot)| slot.half + extra)
        .collect()
}

/// How far the loops of each node stick out, with their labels.
pub(super) fn loop_rooms(graph: &UnionGraph) -> Vec<Point> {
    let mut rooms = vec![(0, Point::default()); graph.nodes.len()];
    for edge in graph.edges.iter().filter(|edge| edge.source == edge.target) {
        let (count, room) = &mut rooms[edge.source];
        let reach = loop_reach(*count / USUAL_LOOPS_IN_A_RING, edge.label_half);
        *room = room.max(point(reach, reach) + edge.label_half * 2.0);
        *count += 1;
    }
    rooms.into_iter().map(|(_, room)| room).collect()
}

/// Scales a layout, which keeps its shape.
pub(super) fn spread(
    points: Vec<Point>,
    least_scale: f64,
    component: &Component,
    graph: &UnionGraph,
) -> Vec<Point> {
    let halves = halves(component, graph, NODE_GAP);
    let scale = least_scale
        .max(enough_for_most(scales_for_edges(&points, component, graph)))
        .max(enough_for_most(scales_for_nodes(&points, &halves)))
        .min(LARGEST_EXTENT / Bounds::of_points(&points).size().length());
    separate(points.into_iter().map(|at| at * scale).collect(), &halves)
}

/// The half-size of each node with half a gap around it.
pub(super) fn halves(component: &Component, graph: &UnionGraph, gap: f64) -> Vec<Point> {
    let nodes = component.slots.iter().map(|&slot| &graph.nodes[slot]);
    nodes
        .map(|node| node.half + point(gap, gap) * 0.5)
        .collect()
}

/// The largest of the scales wanted, unless it is out of all proportion.
fn enough_for_most(mut scales: Vec<f64>) -> f64 {
    scales.retain(|scale| scale.is_finite());
    scales.sort_by(f64::total_cmp);
    let median = scales.get(scales.len() / 2);
    (scales.last().zip(median)).map_or(0.0, |(most, median)| most.min(median * 1.6))
}

fn scales_for_edges(points: &[Point], component: &Component, graph: &UnionGraph) -> Vec<f64> {
    let node = |slot| component.slots.binary_search(&slot).ok();
    let scales = graph.edges.iter().filter_map(|edge| {
        let span = points[node(edge.target)?] - points[node(edge.source)?];
        let ends = graph.nodes[edge.source].half + graph.nodes[edge.target].half;
        let needed = ends.reach(span.unit()) + 2.0 * edge.label_half.reach(span.unit());
        Some((needed + BARE_EDGE) / span.length())
    });
    // Long edges want little, and must not outvote the short ones.
    let mut scales: Vec<_> = scales.collect();
    scales.sort_by(|a, b| b.total_cmp(a));
    scales.retain(|scale| scale.is_finite());
    scales.truncate(points.len());
    scales
}

fn scales_for_nodes(points: &[Point], halves: &[Point]) -> Vec<f64> {
    let scale = |a: usize, b: usize| {
        let span = points[b] - points[a];
        (halves[a] + halves[b]).reach(span.unit()) / span.length()
    };
    let nodes = 0..points.len();
    let for_node = |a| {
        nodes
            .clone()
            .map(|b| scale(a, b))
            .filter(|s| s.is_finite())
            .fold(0.0, f64::max)
    };
    nodes.clone().map(for_node).collect()
}

/// Pushes boxes apart until none overlap. Where that is slow, the whole layout grows a little.
pub(super) fn separate(mut points: Vec<Point>, halves: &[Point]) -> Vec<Point> {
    const ROUNDS_BEFORE_GROWING: usize = 40;
    /// Pushing further than needed settles much sooner.
    const OVERSHOOT: f64 = 1.3;
    let widest = halves.iter().map(|half| half.x).fold(0.0, f64::max);
    let mut order: Vec<_> = (0..points.len()).collect();
    for round in 1.. {
        order.sort_by(|&a, &b| points[a].x.total_cmp(&points[b].x));
        let mut settled = true;
        for (rank, &a) in order.iter().enumerate() {
            for &b in &order[rank + 1..] {
                let (span, needed) = (points[b] - points[a], halves[a] + halves[b]);
                if span.x > halves[a].x + widest {
                    break;
                }
                if span.x.abs() + 2.0 < needed.x && span.y.abs() + 2.0 < needed.y {
                    let direction = (span + scatter(a + b) * 0.01).unit();
                    let push =
                        direction * ((needed.reach(direction) - span.length()) / 2.0 * OVERSHOOT);
                    (points[a], points[b]) = (points[a] - push, points[b] + push);
                    settled = false;
                }
            }
        }
        if settled {
            break;
        }
        if round >= ROUNDS_BEFORE_GROWING {
            points.iter_mut().for_each(|at| *at = *at * 1.005);
        }
    }
    points
}
