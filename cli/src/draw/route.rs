//! Routes tracks between placed nodes, and finds room for their labels and the names of nodes.
//!
//! A track is straight unless it has parallels, which fan out, or would cross a node, which it arcs
//! around. Loops and names go in the widest angle that a node has left.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use super::geometry::{Bounds, Curve, Outline, Point, point};
use super::sketch::{Lifetime, Sketch};

const LEAST_LANE_WIDTH: f64 = 20.0;
/// How far an edge keeps from a node that it passes.
const CLEARANCE: f64 = 7.0;
/// Half the angle between the two ends of a loop.
const LOOP_OPENING: f64 = 0.5;
const LOOPS_IN_A_RING: usize = 4;

pub(super) struct Route {
    /// From the border of the source to that of the target.
    pub(super) curve: Curve,
    pub(super) label: Point,
}

/// How far a node's loop of this number sticks out.
pub(super) fn loop_reach(number: usize) -> f64 {
    30.0 + 22.0 * (number / LOOPS_IN_A_RING) as f64
}

/// The route of each track, and the centre of each place's name.
pub(super) fn routes(sketch: &Sketch, outlines: &[Outline]) -> (Vec<Route>, Vec<Point>) {
    let mut router = Router {
        sketch,
        outlines,
        curves: vec![Curve([Point::default(); 4]); sketch.tracks.len()],
        taken_angles: vec![Vec::new(); outlines.len()],
    };
    let mut bundles = BTreeMap::<_, Vec<_>>::new();
    for (index, track) in sketch.tracks.iter().enumerate() {
        bundles.entry(track.ends()).or_default().push(index);
    }
    for (&ends, bundle) in bundles.iter().filter(|((a, b), _)| a != b) {
        router.route_parallels(ends, bundle);
    }
    for (&(place, _), bundle) in bundles.iter().filter(|((a, b), _)| a == b) {
        router.route_loops(place, bundle);
    }
    let names: Vec<_> = (0..outlines.len())
        .map(|place| router.name(place))
        .collect();
    (router.with_labels(&names), names)
}

struct Router<'a> {
    sketch: &'a Sketch,
    outlines: &'a [Outline],
    curves: Vec<Curve>,
    /// For each place, the directions in which something leaves it.
    taken_angles: Vec<Vec<f64>>,
}

impl Router<'_> {
    fn route_parallels(&mut self, (a, b): (usize, usize), bundle: &[usize]) {
        let (from, to) = (self.outlines[a].centre, self.outlines[b].centre);
        let side = (to - from).unit().normal().abs();
        let labels = bundle
            .iter()
            .map(|&track| self.sketch.tracks[track].label_half);
        let lane = labels.fold(LEAST_LANE_WIDTH, |lane, half| {
            lane.max(2.0 * half.dot(side) + 6.0)
        });
        let spread = lane * (bundle.len() - 1) as f64 / 2.0;
        let detour = self.detour((a, b), bundle, spread);
        for (number, &track) in bundle.iter().enumerate() {
            let curve = Curve::bent(from, to, detour + spread - lane * number as f64);
            let is_forward = self.sketch.tracks[track].source == a;
            self.lay(track, if is_forward { curve } else { curve.reversed() });
        }
    }

    /// The least bend with which a bundle of half-width `spread` crosses the fewest nodes.
    fn detour(&self, (a, b): (usize, usize), bundle: &[usize], spread: f64) -> f64 {
        const STEPS: i32 = 14;
        let span = self.outlines[b].centre - self.outlines[a].centre;
        let (along, length) = (span.unit(), span.length());
        let most_bend = (length * 0.3).max(50.0) + spread;
        let lifetimes = || {
            bundle
                .iter()
                .map(|&track| &self.sketch.tracks[track].lifetime)
        };

        // For each node nearby, the middle and half the range of the bends that would hit it.
        let mut obstacles = Vec::new();
        for (place, outline) in self.outlines.iter().enumerate() {
            let offset = outline.centre - self.outlines[a].centre;
            let (t, aside) = (offset.dot(along) / length, offset.dot(along.normal()));
            let radius = outline.half.reach(along.normal()).min(outline.half.x) + CLEARANCE;
            let moments = self.sketch.places[place].lifetime.moments();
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

    fn route_loops(&mut self, place: usize, bundle: &[usize]) {
        let outline = self.outlines[place];
        let mut angles = Vec::new();
        for (number, &track) in bundle.iter().enumerate() {
            if number < LOOPS_IN_A_RING {
                angles.push(self.free_angle(place, -PI / 2.0));
            }
            let angle = angles[number % LOOPS_IN_A_RING];
            let height = outline.half.reach(Point::at_angle(angle)) + loop_reach(number);
            let arm = |turn: f64| {
                let length = height * 4.0 / 3.0 / LOOP_OPENING.cos();
                outline.centre + Point::at_angle(angle + turn) * length
            };
            let (centre, out, back) = (outline.centre, arm(-LOOP_OPENING), arm(LOOP_OPENING));
            self.lay(track, Curve([centre, out, back, centre]));
        }
    }

    /// Gives a track the part of a curve between the centres of its ends that is outside them.
    fn lay(&mut self, track: usize, curve: Curve) {
        let needs = &self.sketch.tracks[track];
        let (source, target) = (self.outlines[needs.source], self.outlines[needs.target]);
        let start = curve.crossing(0.0, 1.0, |at| source.distance(at) <= 0.0);
        let end = curve.crossing(1.0, 0.0, |at| target.distance(at) <= 0.0);
        self.curves[track] = curve.between(start, end);
        self.taken_angles[needs.source].push((curve.at(start) - source.centre).angle());
        self.taken_angles[needs.target].push((curve.at(end) - target.centre).angle());
    }

    /// The direction nearest to `preferred` that is well clear of the taken ones, or else the clearest.
    fn free_angle(&self, place: usize, preferred: f64) -> f64 {
        const WELL_CLEAR: f64 = 0.95;
        let room = |angle: &f64| {
            let gaps = self.taken_angles[place].iter();
            let gaps = gaps.map(|taken| ((taken - angle + PI).rem_euclid(TAU) - PI).abs());
            (gaps.fold(WELL_CLEAR, f64::min) * 20.0).round() as u32
        };
        // Among equals the last wins.
        let steps = (0..=12).rev().flat_map(|step| [step, -step]);
        let angles = steps.map(|step| preferred + TAU * f64::from(step) / 24.0);
        angles.max_by_key(room).unwrap_or(preferred)
    }

    fn name(&self, place: usize) -> Point {
        let direction = Point::at_angle(self.free_angle(place, PI / 2.0));
        let (outline, name) = (self.outlines[place], self.sketch.places[place].name_half);
        let half = outline.half + name + point(4.0, 3.0);
        let far = outline.centre + direction * (2.0 * half.length());
        let ray = Curve::bent(outline.centre, far, 0.0);
        ray.at(ray.crossing(0.0, 1.0, |at| {
            Outline { half, ..outline }.distance(at) <= 0.0
        }))
    }

    /// Slides each label along its track to where it covers nothing, if there is such a spot.
    fn with_labels(&self, names: &[Point]) -> Vec<Route> {
        let mut taken: Vec<(Bounds, &Lifetime)> = Vec::new();
        for ((outline, &name), place) in self.outlines.iter().zip(names).zip(&self.sketch.places) {
            taken.push((outline.bounds(), &place.lifetime));
            taken.push((Bounds::around(name, place.name_half), &place.lifetime));
        }
        let mut routes = Vec::new();
        for (&curve, track) in self.curves.iter().zip(&self.sketch.tracks) {
            let half = track.label_half;
            let mut label = curve.at(0.5);
            if track.source == track.target {
                let outward = (label - self.outlines[track.source].centre).unit();
                label += outward * (half.reach(outward) + 3.0);
            } else if half.x > 0.0 {
                let is_clear = |&at: &Point| {
                    let mut covered = taken
                        .iter()
                        .filter(|(b, _)| b.overlaps(Bounds::around(at, half)));
                    !covered.any(|(_, lifetime)| lifetime.meets(track.lifetime.moments()))
                };
                let mut spots = [0.46, 0.36, 0.58, 0.26, 0.68]
                    .into_iter()
                    .map(|t| curve.at(t));
                label = spots.find(is_clear).unwrap_or(label);
            }
            taken.push((Bounds::around(label, half), &track.lifetime));
            routes.push(Route { curve, label });
        }
        routes
    }
}
