//! Routes edges between placed nodes.
//!
//! A edge is straight unless it has parallels, which fan out, or would cross a node, which it arcs
//! around. Loops go in the widest angles that a node has left.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use crate::geometry::{Curve, Outline, Point, angles_from};
use crate::union_graph::UnionGraph;

const LEAST_LANE_WIDTH: f64 = 20.0;
/// How far an edge keeps from a node that it passes.
const CLEARANCE: f64 = 7.0;
/// Half the angle between the two ends of a loop.
const LOOP_OPENING: f64 = 0.5;
/// The angle that a loop wants between its middle and all else.
const WELL_CLEAR: f64 = 0.95;

/// How far a loop sticks out that surrounds `inner` others, whose labels are this large.
pub(crate) fn loop_reach(inner: usize, label_half: Point) -> f64 {
    30.0 + (14.0 + 2.0 * label_half.x.max(label_half.y)) * inner as f64
}

/// The curve of each edge, from the border of its source to that of its target.
pub(crate) fn curves(graph: &UnionGraph, outlines: &[Outline]) -> Vec<Curve> {
    let mut router = Router {
        graph,
        outlines,
        curves: vec![Curve([Point::default(); 4]); graph.edges.len()],
        taken_angles: vec![Vec::new(); outlines.len()],
    };
    let mut bundles = BTreeMap::<_, Vec<_>>::new();
    for (index, edge) in graph.edges.iter().enumerate() {
        bundles.entry(edge.ends()).or_default().push(index);
    }
    for (&ends, bundle) in bundles.iter().filter(|((a, b), _)| a != b) {
        router.route_parallels(ends, bundle);
    }
    for (&(slot, _), bundle) in bundles.iter().filter(|((a, b), _)| a == b) {
        router.route_loops(slot, bundle);
    }
    router.curves
}

struct Router<'a> {
    graph: &'a UnionGraph,
    outlines: &'a [Outline],
    curves: Vec<Curve>,
    /// For each node, the directions in which something leaves it.
    taken_angles: Vec<Vec<f64>>,
}

impl Router<'_> {
    fn route_parallels(&mut self, (a, b): (usize, usize), bundle: &[usize]) {
        let (from, to) = (self.outlines[a].centre, self.outlines[b].centre);
        let side = (to - from).unit().normal().abs();
        let labels = bundle.iter().map(|&edge| self.graph.edges[edge].label_half);
        let lane = labels.fold(LEAST_LANE_WIDTH, |lane, half| {
            lane.max(2.0 * half.dot(side) + 6.0)
        });
        let spread = lane * (bundle.len() - 1) as f64 / 2.0;
        let detour = self.detour((a, b), bundle, spread);
        for (number, &edge) in bundle.iter().enumerate() {
            let curve = Curve::bent(from, to, detour + spread - lane * number as f64);
            let is_forward = self.graph.edges[edge].source == a;
            self.lay(edge, if is_forward { curve } else { curve.reversed() });
        }
    }

    /// The least bend with which a bundle of half-width `spread` crosses the fewest nodes.
    fn detour(&self, (a, b): (usize, usize), bundle: &[usize], spread: f64) -> f64 {
        const STEPS: i32 = 14;
        let span = self.outlines[b].centre - self.outlines[a].centre;
        let (along, length) = (span.unit(), span.length());
        let most_bend = (length * 0.3).max(50.0) + spread;
        let lifetimes = || bundle.iter().map(|&edge| &self.graph.edges[edge].lifetime);

        // For each node nearby, the middle and half the range of the bends that would hit it.
        let mut obstacles = Vec::new();
        for (slot, outline) in self.outlines.iter().enumerate() {
            let offset = outline.centre - self.outlines[a].centre;
            let (t, aside) = (offset.dot(along) / length, offset.dot(along.normal()));
            let radius = outline.half.reach(along.normal()).min(outline.half.x) + CLEARANCE;
            let moments = self.graph.nodes[slot].lifetime.moments();
            let is_near = (0.01..0.99).contains(&t) && aside.abs() < most_bend + radius;
            if is_near && lifetimes().any(|lifetime| lifetime.meets(moments.clone())) {
                let share_of_bend = 4.0 * t * (1.0 - t);
                obstacles.push((aside / share_of_bend, radius / share_of_bend + spread));
            }
        }
        let hits = |bend: &f64| {
            obstacles
                .iter()
                .filter(|(at, by)| (at - bend).abs() < *by)
                .count()
        };
        // Arcs over a row of nodes must differ: the longer go higher, on alternate sides.
        let crossed = hits(&0.0) as i32;
        let side = if crossed % 2 == 1 { 1 } else { -1 };
        let steps =
            ((crossed * 3).min(STEPS - 4)..=STEPS).flat_map(|step| [step * side, -step * side]);
        let bends = steps.map(|step| most_bend * f64::from(step) / f64::from(STEPS));
        bends.min_by_key(hits).unwrap_or(0.0)
    }

    /// Loops stand side by side while there is room, and then around each other.
    fn route_loops(&mut self, slot: usize, bundle: &[usize]) {
        let outline = self.outlines[slot];
        let labels = bundle.iter().map(|&edge| self.graph.edges[edge].label_half);
        let label_half = labels.fold(Point::default(), Point::max);
        let mut angles = Vec::new();
        for (number, &edge) in bundle.iter().enumerate() {
            if number == angles.len() {
                let angle = self.free_angle(slot);
                if number == 0 || self.room(slot, angle) > LOOP_OPENING * 1.2 {
                    angles.push(angle);
                    self.taken_angles[slot].push(angle);
                }
            }
            let angle = angles[number % angles.len()];
            let reach = loop_reach(number / angles.len(), label_half);
            let height = outline.half.reach(Point::at_angle(angle)) + reach;
            let arm = |turn: f64| {
                let length = height * 4.0 / 3.0 / LOOP_OPENING.cos();
                outline.centre + Point::at_angle(angle + turn) * length
            };
            let (centre, out, back) = (outline.centre, arm(-LOOP_OPENING), arm(LOOP_OPENING));
            self.lay(edge, Curve([centre, out, back, centre]));
        }
    }

    /// Gives a edge the part of a curve between the centres of its ends that is outside them.
    fn lay(&mut self, edge: usize, curve: Curve) {
        let slot = &self.graph.edges[edge];
        let (source, target) = (self.outlines[slot.source], self.outlines[slot.target]);
        let start = curve.crossing(0.0, 1.0, |at| source.distance(at) <= 0.0);
        let end = curve.crossing(1.0, 0.0, |at| target.distance(at) <= 0.0);
        self.curves[edge] = curve.between(start, end);
        self.taken_angles[slot.source].push((curve.at(start) - source.centre).angle());
        self.taken_angles[slot.target].push((curve.at(end) - target.centre).angle());
    }

    /// The angle from this direction to the nearest taken one, up to what is well clear.
    fn room(&self, slot: usize, angle: f64) -> f64 {
        let taken = self.taken_angles[slot].iter();
        let gaps = taken.map(|taken| ((taken - angle + PI).rem_euclid(TAU) - PI).abs());
        gaps.fold(WELL_CLEAR, f64::min)
    }

    /// The direction nearest to straight up among those with the most room.
    fn free_angle(&self, slot: usize) -> f64 {
        let crowding = |&angle: &f64| -(self.room(slot, angle) * 20.0).round() as i32;
        angles_from(-PI / 2.0).min_by_key(crowding).unwrap_or(0.0)
    }
}
