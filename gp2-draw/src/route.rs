//! Routes edges between placed nodes.
//!
//! An edge follows the route that the layout has kept for it. Without one it is straight, unless it
//! has parallels, which fan out, or would cross a node, which it arcs around. Loops go in the widest
//! angles that a node has left.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use crate::geometry::{Outline, Point, angles_from};
use crate::layout::Route;
use crate::path::{Curve, Path};
use crate::union_graph::{UnionGraph, loop_reach};

const LEAST_LANE_WIDTH: f64 = 20.0;
/// How far an edge keeps from a node that it passes.
const CLEARANCE: f64 = 7.0;
/// How far a rounded corner may stray from its route.
const ROUNDING: f64 = 6.0;
/// Half the angle between the two ends of a loop.
const LOOP_OPENING: f64 = 0.5;
/// The angle that a loop wants between its middle and all else.
const WELL_CLEAR: f64 = 0.95;

/// The path of each edge, from the border of its source to that of its target.
pub(crate) fn paths(
    graph: &UnionGraph,
    outlines: &[Outline],
    routes: &[Option<Route>],
) -> Vec<Path> {
    let mut router = Router {
        graph,
        outlines,
        paths: vec![Curve([Point::default(); 4]).into(); graph.edges.len()],
        taken_angles: vec![Vec::new(); outlines.len()],
    };
    let mut bundles = BTreeMap::<_, Vec<_>>::new();
    for (index, edge) in graph.edges.iter().enumerate() {
        match &routes[index] {
            Some(route) => {
                let mut points = vec![outlines[edge.source].centre];
                points.extend(&route.corners);
                points.push(outlines[edge.target].centre);
                router.lay(index, &Path::rounded(&points, ROUNDING));
            }
            None => bundles.entry(edge.ends()).or_default().push(index),
        }
    }
    for (&ends, bundle) in bundles.iter().filter(|((a, b), _)| a != b) {
        router.route_parallels(ends, bundle);
    }
    for (&(slot, _), bundle) in bundles.iter().filter(|((a, b), _)| a == b) {
        router.route_loops(slot, bundle);
    }
    router.paths
}

struct Router<'a> {
    graph: &'a UnionGraph,
    outlines: &'a [Outline],
    paths: Vec<Path>,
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
            let path = Path::from(Curve::bent(
                from,
                to,
                detour + spread - lane * number as f64,
            ));
            let is_forward = self.graph.edges[edge].source == a;
            self.lay(edge, &if is_forward { path } else { path.reversed() });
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
            let radius = outline.extent(along.normal()) + CLEARANCE;
            let moments = self.graph.nodes[slot].lifetime.moments();
            let is_near = (0.01..0.99).contains(&t) && aside.abs() < most_bend + radius;
            if is_near && lifetimes().any(|lifetime| lifetime.meets(moments.clone())) {
                let share_of_bend = 4.0 * t * (1.0 - t);
                obstacles.push((aside / share_of_bend, radius / share_of_bend + spread));
            }
        }
        // Passing through a node is much worse than passing close by.
        let hits = |bend: &f64| {
            let depths = obstacles
                .iter()
                .map(|(at, by)| 1.0 - (at - bend).abs() / by);
            let costs = depths.map(|depth| match depth {
                ..=0.0 => 0,
                ..0.25 => 1,
                _ => 5,
            });
            costs.sum::<u32>()
        };
        // Arcs over a row of nodes must differ: the longer go higher, on alternate sides.
        let crossed = obstacles.iter().filter(|(at, _)| at.abs() < 4.0).count() as i32;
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
            self.lay(edge, &Curve([centre, out, back, centre]).into());
        }
    }

    /// Gives an edge the part of a path between the centres of its ends that is outside them.
    fn lay(&mut self, edge: usize, path: &Path) {
        let slot = &self.graph.edges[edge];
        let (source, target) = (self.outlines[slot.source], self.outlines[slot.target]);
        let start = path.crossing(0.0, 1.0, |at| source.distance(at) <= 0.0);
        let end = path.crossing(1.0, 0.0, |at| target.distance(at) <= 0.0);
        self.paths[edge] = path.between(start, end);
        self.taken_angles[slot.source].push((path.at(start) - source.centre).angle());
        self.taken_angles[slot.target].push((path.at(end) - target.centre).angle());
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
