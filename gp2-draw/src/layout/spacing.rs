//! Scales a component to pixels, so that labels fit along edges and no two nodes overlap.

use super::component::Component;
use super::stress::scatter;
use crate::geometry::{Bounds, Point, point};
use crate::route::loop_reach;
use crate::union_graph::UnionGraph;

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

fn loop_rooms(graph: &UnionGraph) -> Vec<Point> {
    let mut rooms = vec![(0, Point::default()); graph.nodes.len()];
    for edge in graph.edges.iter().filter(|edge| edge.source == edge.target) {
        let (count, room) = &mut rooms[edge.source];
        let reach = loop_reach(*count / USUAL_LOOPS_IN_A_RING, edge.label_half);
        *room = room.max(point(reach, reach) + edge.label_half * 2.0);
        *count += 1;
    }
    rooms.into_iter().map(|(_, room)| room).collect()
}

pub(super) fn spread(
    points: Vec<Point>,
    least_scale: f64,
    component: &Component,
    graph: &UnionGraph,
) -> Vec<Point> {
    let halves = component.nodes.iter().map(|&slot| graph.nodes[slot].half);
    let margin = point(NODE_GAP, NODE_GAP) * 0.5;
    let halves: Vec<_> = halves.map(|half| half + margin).collect();
    let scale = least_scale
        .max(enough_for_most(scales_for_edges(&points, component, graph)))
        .max(enough_for_most(scales_for_nodes(&points, &halves)))
        .min(LARGEST_EXTENT / Bounds::of_points(&points).size().length());
    let mut points: Vec<_> = points.into_iter().map(|at| at * scale).collect();
    separate(&mut points, &halves);
    points
}

/// The largest of the scales wanted, unless it is out of all proportion.
fn enough_for_most(mut scales: Vec<f64>) -> f64 {
    scales.retain(|scale| scale.is_finite());
    scales.sort_by(f64::total_cmp);
    let median = scales.get(scales.len() / 2);
    (scales.last().zip(median)).map_or(0.0, |(most, median)| most.min(median * 1.6))
}

fn scales_for_edges(points: &[Point], component: &Component, graph: &UnionGraph) -> Vec<f64> {
    let node = |slot| component.nodes.binary_search(&slot).ok();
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

/// Pushes apart the boxes that still overlap.
fn separate(points: &mut [Point], halves: &[Point]) {
    const MOST_ROUNDS: usize = 60;
    for _ in 0..MOST_ROUNDS {
        let mut settled = true;
        for (a, b) in (0..points.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let (span, needed) = (points[b] - points[a], halves[a] + halves[b]);
            if span.x.abs() + 1.0 < needed.x && span.y.abs() + 1.0 < needed.y {
                let direction = (span + scatter(a + b) * 0.01).unit();
                let push = direction * ((needed.reach(direction) - span.length()) / 2.0);
                (points[a], points[b]) = (points[a] - push, points[b] + push);
                settled = false;
            }
        }
        if settled {
            break;
        }
    }
}
