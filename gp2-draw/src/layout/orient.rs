//! Turns and mirrors a layout so that its rows are level and its edges point right and down.

use std::f64::consts::TAU;

use super::component::Component;
use crate::geometry::{Bounds, Point, point};

pub(super) fn upright(points: Vec<Point>, component: &Component) -> Vec<Point> {
    let directions: Vec<_> = edge_directions(&points, component)
        .map(Point::angle)
        .collect();
    let (tilt, turns) = [4, 6]
        .into_iter()
        .find_map(|turns| Some((lattice_tilt(&directions, turns)?, turns)))
        .unwrap_or_else(|| (main_tilt(&points), 4));
    let candidates = (0..turns).flat_map(|turn| [(turn, 1.0), (turn, -1.0)]);
    let candidates = candidates.map(|(turn, mirror)| {
        let angle = TAU * f64::from(turn) / f64::from(turns) - tilt;
        let turned = points.iter().map(|at| at.rotated(angle));
        turned
            .map(|at| point(at.x * mirror, at.y))
            .collect::<Vec<_>>()
    });
    let best = candidates.max_by(|a, b| merit(a, component).total_cmp(&merit(b, component)));
    best.unwrap_or(points)
}

fn edge_directions(points: &[Point], component: &Component) -> impl Iterator<Item = Point> {
    let edges = component.edges.iter();
    edges.map(|&(source, target)| (points[target] - points[source]).unit())
}

/// The angle by which the edges are off level, if most point in one of `turns` even directions.
fn lattice_tilt(directions: &[f64], turns: u32) -> Option<f64> {
    let turns = f64::from(turns);
    let sum: Point = directions
        .iter()
        .map(|angle| Point::at_angle(angle * turns))
        .sum();
    (sum.length() > 0.6 * directions.len() as f64).then(|| sum.angle() / turns)
}

/// The direction in which the points spread most. A ring has none, and gets its first node on top.
fn main_tilt(points: &[Point]) -> f64 {
    let centre = centroid(points);
    let offsets = || points.iter().map(|&at| at - centre);
    let doubled = offsets().map(|at| Point::at_angle(at.angle() * 2.0) * at.dot(at));
    let spread: Point = doubled.sum();
    if spread.length() > 0.05 * offsets().map(|at| at.dot(at)).sum::<f64>() {
        spread.angle() / 2.0
    } else {
        (points[0] - centre).angle()
    }
}

fn centroid(points: &[Point]) -> Point {
    points.iter().copied().sum::<Point>() * (points.len() as f64).recip()
}

/// Rewards edges that follow the reading direction, then width, a low centre of gravity, and an
/// early first node.
fn merit(points: &[Point], component: &Component) -> f64 {
    let bounds = Bounds::of_points(points);
    let per_size = bounds.size().length().recip();
    let flow =
        edge_directions(points, component).sum::<Point>() * (component.edges.len() as f64).recip();
    let width = (bounds.size().x - bounds.size().y) * per_size;
    let low = (centroid(points) - bounds.centre()).y * per_size;
    let first = (bounds.centre() - points[0]) * per_size;
    let second = (points[1] - points[0]).x * per_size;
    flow.dot(point(0.6, 0.8)) + 0.5 * width + low + 0.1 * first.y + 0.01 * second
}
