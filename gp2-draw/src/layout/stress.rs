//! Stress majorisation: moves nodes until distances on the page are close to distances in the graph.
//!
//! It starts from classical multidimensional scaling, which has the overall shape right and needs
//! no random numbers. Distances in a lattice are not those of the plane, so stress bends its rows.
//! [`as_lattice`] therefore tries for edges of equal length.

use super::component::Component;
use crate::geometry::{Bounds, Point, point};

/// For each node, the others that it is held to and at what distance.
type Springs = Vec<Vec<(usize, f64)>>;

/// A pass ends when it has settled or has looked at this many springs.
const MOST_WORK: usize = 30_000_000;
const MOST_ROUNDS: usize = 3000;
const SETTLED: f64 = 1e-4;
/// Any factor under two still lowers the stress, and a high one settles much sooner.
const OVERSHOOT: f64 = 1.9;

pub(super) fn lay_out(component: &Component) -> Vec<Point> {
    let springs = springs(component);
    let mut points = classical_scaling(&springs);
    majorise(&mut points, &springs, |_| true);
    points
}

/// Places the nodes that have no position among those that have. Also returns the scale at which
/// the positions are as the editor had them.
pub(super) fn around_pins(component: &Component) -> (Vec<Point>, f64) {
    const LARGEST_KEPT_EXTENT: f64 = 4000.0;
    // Dividing first keeps the arithmetic finite for any coordinates.
    let pins = || component.pins.iter().flatten();
    let largest = pins().fold(0.0, |most, pin| pin.x.abs().max(pin.y.abs()).max(most));
    let shrunk = |pin: &Point| point(pin.x / largest, pin.y / largest);
    let pinned: Vec<_> = pins().map(shrunk).collect();
    let unit = typical_gap(&pinned);
    let bounds = Bounds::of_points(&pinned);

    let start = |(node, pin): (usize, &Option<Point>)| match pin {
        Some(pin) => (shrunk(pin) - bounds.centre()) * unit.recip(),
        None => scatter(node),
    };
    let mut points: Vec<_> = component.pins.iter().enumerate().map(start).collect();
    if pinned.len() < component.len() {
        majorise(&mut points, &springs(component), |node| {
            component.pins[node].is_none()
        });
    }
    let is_page_sized = bounds.size().length() * largest < LARGEST_KEPT_EXTENT;
    (points, if is_page_sized { unit * largest } else { 0.0 })
}

/// The median distance from a point to the nearest one that is elsewhere.
fn typical_gap(points: &[Point]) -> f64 {
    let gap = |&from: &Point| {
        let distances = points.iter().map(|&to| (to - from).length());
        distances
            .filter(|&distance| distance > 1e-12)
            .reduce(f64::min)
    };
    let mut gaps: Vec<_> = points.iter().filter_map(gap).collect();
    gaps.sort_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).copied().unwrap_or(1.0)
}

/// A point in the unit disc that looks unrelated to those of nearby numbers.
pub(super) fn scatter(number: usize) -> Point {
    let number = number as f64 + 1.0;
    Point::at_angle(number * number * 2.4) * (0.2 + 0.8 * (number * 0.618).fract())
}

fn springs(component: &Component) -> Springs {
    let springs_of = |node| {
        let distances = component.distances_from(node).into_iter().enumerate();
        let others = distances.filter(|&(other, _)| other != node);
        let springs = others.filter_map(|(other, distance)| Some((other, f64::from(distance?))));
        springs.collect()
    };
    (0..component.len()).map(springs_of).collect()
}

/// The two main axes of the squared distances, found by power iteration.
fn classical_scaling(springs: &Springs) -> Vec<Point> {
    const ROUNDS: usize = 40;
    let mut points: Vec<_> = (0..springs.len()).map(scatter).collect();
    let mut stretch = Point::default();
    for _ in 0..ROUNDS {
        orthonormalise(&mut points);
        // Adding a multiple of the vector keeps negative eigenvalues from winning.
        let shift = stretch.y * 0.25;
        let product = |(springs, &at): (&Vec<(usize, f64)>, &Point)| {
            let terms = springs
                .iter()
                .map(|&(other, d)| points[other] * (-0.5 * d * d));
            terms.sum::<Point>() + at * shift
        };
        points = springs.iter().zip(&points).map(product).collect();
        stretch = orthonormalise(&mut points) - point(shift, shift);
    }
    let stretch = stretch.abs();
    // Nodes that the axes do not tell apart must not start at one point.
    let scaled = |(node, at): (usize, &Point)| {
        point(at.x * stretch.x.sqrt(), at.y * stretch.y.sqrt()) + scatter(node) * 0.01
    };
    points.iter().enumerate().map(scaled).collect()
}

/// Makes the vector of all x and that of all y centred, perpendicular and of length one. Returns
/// the lengths that they had.
fn orthonormalise(points: &mut [Point]) -> Point {
    let mean = points.iter().copied().sum::<Point>() * (points.len() as f64).recip();
    points.iter_mut().for_each(|at| *at = *at - mean);
    let total = |points: &[Point], term: fn(&Point) -> f64| points.iter().map(term).sum::<f64>();
    let width = total(points, |at| at.x * at.x).sqrt().max(1e-12);
    points.iter_mut().for_each(|at| at.x /= width);
    let shared = total(points, |at| at.x * at.y);
    points.iter_mut().for_each(|at| at.y -= at.x * shared);
    let height = total(points, |at| at.y * at.y).sqrt().max(1e-12);
    points.iter_mut().for_each(|at| at.y /= height);
    point(width, height)
}

/// Moves each free node in turn to the mean of where its springs want it, short ones counting most.
fn majorise(points: &mut [Point], springs: &Springs, is_free: impl Fn(usize) -> bool) {
    let work = springs.iter().map(Vec::len).sum::<usize>().max(1);
    for _ in 0..MOST_ROUNDS.min(MOST_WORK / work) {
        let mut longest_move = 0.0_f64;
        for node in (0..points.len()).filter(|&node| is_free(node)) {
            let (mut sum, mut weights) = (Point::default(), 0.0);
            for &(other, distance) in &springs[node] {
                let weight = (distance * distance).recip();
                sum += (points[other] + (points[node] - points[other]).unit() * distance) * weight;
                weights += weight;
            }
            let step = sum * weights.recip() - points[node];
            longest_move = longest_move.max(step.length());
            points[node] += step * OVERSHOOT;
        }
        if longest_move < SETTLED {
            break;
        }
    }
}

pub(super) fn may_be_lattice(component: &Component) -> bool {
    component.neighbours.iter().all(|around| around.len() <= 6)
}

/// The nearby layout in which all edges have one length, if it exists and crowds no nodes.
pub(super) fn as_lattice(mut points: Vec<Point>, component: &Component) -> Option<Vec<Point>> {
    let springs = (0..component.len())
        .map(|node| lattice_springs(component, node))
        .collect();
    majorise(&mut points, &springs, |_| true);

    let length = |a: usize, b: usize| (points[a] - points[b]).length();
    let is_even = (component.edges.iter()).all(|&(a, b)| (length(a, b) - 1.0).abs() < 0.05);
    let is_clear = |a| (0..a).all(|b| length(a, b) > 0.8);
    (is_even && (0..component.len()).all(is_clear)).then_some(points)
}

/// A node's edges, and the diagonals of its squares, without which squares would shear.
fn lattice_springs(component: &Component, node: usize) -> Vec<(usize, f64)> {
    let around = &component.neighbours[node];
    let mut two_away: Vec<_> = around
        .iter()
        .flat_map(|&next| &component.neighbours[next])
        .collect();
    two_away.sort();
    let diagonals = two_away
        .chunk_by(|a, b| a == b)
        .filter_map(|ways| match *ways {
            [&corner, _] if corner != node && !around.contains(&corner) => {
                let mut sides = around
                    .iter()
                    .filter(|side| component.neighbours[corner].contains(side));
                let is_square = !component.neighbours[*sides.next()?].contains(sides.next()?);
                is_square.then_some((corner, std::f64::consts::SQRT_2))
            }
            _ => None,
        });
    around
        .iter()
        .map(|&next| (next, 1.0))
        .chain(diagonals)
        .collect()
}
