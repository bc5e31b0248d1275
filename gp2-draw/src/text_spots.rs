//! Finds the spots where the labels of edges and the names of nodes cover the least.

use std::collections::HashMap;
use std::f64::consts::PI;

use crate::geometry::{Bounds, Outline, Point, angles_from, point};
use crate::layout::Route;
use crate::path::{Curve, Path};
use crate::union_graph::{Lifetime, UnionGraph};

/// The half-size of a tag with a short id.
const TAG_HALF: Point = point(10.0, 7.0);
/// A line stands in the way as a chain of boxes of this size.
const LINK: f64 = 6.0;
/// Where the lines are longer than this in all, text cannot keep off them anyway.
const MOST_LINE_LENGTH: f64 = 400_000.0;
/// How much worse it is to cover a node, a text or an arrowhead than a line.
const SOLID: f64 = 30.0;

/// The centre of each piece of text.
pub(crate) struct TextSpots {
    /// By edge.
    pub(crate) labels: Vec<Point>,
    /// By node.
    pub(crate) names: Vec<Point>,
    /// By node. A trace puts a node's id in the matching rule here.
    pub(crate) tags: Vec<Point>,
}

impl TextSpots {
    pub(crate) fn new(
        graph: &UnionGraph,
        outlines: &[Outline],
        paths: &[Path],
        routes: &[Option<Route>],
    ) -> TextSpots {
        let mut obstacles = Obstacles::of_graph(graph, outlines, paths);

        // A short edge has the least choice, so it chooses first.
        let mut order: Vec<_> = (0..paths.len()).collect();
        order.sort_by(|&a, &b| paths[a].length().total_cmp(&paths[b].length()));
        let mut labels: Vec<_> = paths.iter().map(|path| path.at(0.5)).collect();
        order.retain(|&index| graph.edges[index].label_half.x > 0.0);
        for index in order {
            let (edge, path) = (&graph.edges[index], &paths[index]);
            let half = edge.label_half + point(2.0, 0.0);
            let spots = if edge.source == edge.target {
                spots_beside_loop(path, outlines[edge.source].centre, half)
            } else {
                let reserved = routes[index].as_ref().and_then(|route| route.label);
                reserved
                    .into_iter()
                    .chain(spots_along(path, half))
                    .collect()
            };
            labels[index] = obstacles.clearest(&spots, half, &edge.lifetime, Some(index));
            obstacles.add_solid(Bounds::around(labels[index], half), &edge.lifetime);
        }

        let nodes = || graph.nodes.iter().zip(outlines);
        let names = nodes().map(|(node, outline)| {
            let spots = spots_around(*outline, node.name_half + point(4.0, 3.0), PI / 2.0);
            let half = node.name_half + point(2.0, 0.0);
            let spot = obstacles.clearest(&spots, half, &node.lifetime, None);
            obstacles.add_solid(Bounds::around(spot, half), &node.lifetime);
            spot
        });
        let names = names.collect();

        let tags = nodes().map(|(node, outline)| {
            let spots = spots_around(*outline, TAG_HALF + point(2.0, 2.0), -PI / 2.0);
            obstacles.clearest(&spots, TAG_HALF, &node.lifetime, None)
        });
        let tags = tags.collect();
        TextSpots {
            labels,
            names,
            tags,
        }
    }
}

/// Spots on a line from its middle outward, and then spots beside it.
fn spots_along(path: &Path, half: Point) -> impl Iterator<Item = Point> {
    let steps = (1..=9).flat_map(|step| [-step, step]);
    let shares = std::iter::once(0).chain(steps);
    let shares = shares.map(|step| 0.46 + 0.045 * f64::from(step));
    let beside = move |share: f64| {
        let side = (path.at(share + 0.01) - path.at(share)).unit().normal();
        [1.0, -1.0].map(|sign| path.at(share) + side * (sign * half.reach(side)))
    };
    let on_line = shares.clone().map(|share| path.at(share));
    on_line.chain(shares.flat_map(beside))
}

fn spots_beside_loop(path: &Path, node: Point, half: Point) -> Vec<Point> {
    let spot = |share| {
        let outward = (path.at(share) - node).unit();
        path.at(share) + outward * (half.reach(outward) + 3.0)
    };
    vec![spot(0.5), spot(0.35), spot(0.65), path.at(0.5)]
}

/// Where a box of this half-size touches a node, starting in the `preferred` direction.
fn spots_around(node: Outline, half: Point, preferred: f64) -> Vec<Point> {
    let half = node.half + half;
    let orbit = Outline { half, ..node };
    let spot = |angle| {
        let far = node.centre + Point::at_angle(angle) * (2.0 * half.length());
        let ray = Path::from(Curve::bent(node.centre, far, 0.0));
        ray.at(ray.crossing(0.0, 1.0, |at| orbit.distance(at) <= 0.0))
    };
    angles_from(preferred).map(spot).collect()
}

/// Something that text should not cover.
#[derive(Clone, Copy)]
struct Obstacle<'a> {
    bounds: Bounds,
    lifetime: &'a Lifetime,
    /// The edge whose line it is part of. All other obstacles are solid.
    line_of: Option<usize>,
}

/// Obstacles by the square of a grid. Each square holds the parts that lie in it.
#[derive(Default)]
struct Obstacles<'a>(HashMap<(i32, i32), Vec<Obstacle<'a>>>);

impl<'a> Obstacles<'a> {
    fn of_graph(graph: &'a UnionGraph, outlines: &[Outline], paths: &[Path]) -> Self {
        let mut obstacles = Obstacles::default();
        for (node, outline) in graph.nodes.iter().zip(outlines) {
            obstacles.add_solid(outline.bounds(), &node.lifetime);
        }
        let heeds_lines = paths.iter().map(Path::length).sum::<f64>() < MOST_LINE_LENGTH;
        for (index, (edge, path)) in graph.edges.iter().zip(paths).enumerate() {
            let head = path.at((1.0 - 6.0 / path.length()).max(0.0));
            obstacles.add_solid(Bounds::around(head, point(3.0, 3.0)), &edge.lifetime);
            for at in path.samples(LINK).take_while(|_| heeds_lines) {
                obstacles.add(Obstacle {
                    bounds: Bounds::around(at, point(LINK, LINK) * 0.5),
                    lifetime: &edge.lifetime,
                    line_of: Some(index),
                });
            }
        }
        obstacles
    }

    fn add_solid(&mut self, bounds: Bounds, lifetime: &'a Lifetime) {
        self.add(Obstacle {
            bounds,
            lifetime,
            line_of: None,
        });
    }

    fn add(&mut self, obstacle: Obstacle<'a>) {
        for (key, square) in squares(obstacle.bounds) {
            let bounds = obstacle.bounds.within(square);
            (self.0.entry(key).or_default()).push(Obstacle { bounds, ..obstacle });
        }
    }

    /// The first of the spots at which a box covers the least. A label may cover its `own` edge.
    fn clearest(
        &self,
        spots: &[Point],
        half: Point,
        lifetime: &Lifetime,
        own: Option<usize>,
    ) -> Point {
        let covered = |spot: &Point| {
            let text = Bounds::around(*spot, half);
            let near = squares(text)
                .filter_map(|(key, _)| self.0.get(&key))
                .flatten();
            let present = near.filter(|obstacle| obstacle.lifetime.meets(lifetime.moments()));
            let costs = present.map(|obstacle| match obstacle.line_of {
                None => SOLID * obstacle.bounds.shared_area(text),
                line if line == own => 0.0,
                _ => obstacle.bounds.shared_area(text),
            });
            costs.sum::<f64>() as u64
        };
        let mut best = (u64::MAX, Point::default());
        for spot in spots {
            match covered(spot) {
                0 => return *spot,
                cost if cost < best.0 => best = (cost, *spot),
                _ => {}
            }
        }
        best.1
    }
}

/// The squares of the grid that a box touches, each with its key.
fn squares(bounds: Bounds) -> impl Iterator<Item = ((i32, i32), Bounds)> {
    const SIDE: f64 = 40.0;
    let range = |min: f64, max: f64| (min / SIDE).floor() as i32..=(max / SIDE).floor() as i32;
    range(bounds.min.x, bounds.max.x).flat_map(move |column| {
        range(bounds.min.y, bounds.max.y).map(move |row| {
            let min = point(f64::from(column), f64::from(row)) * SIDE;
            let max = min + point(SIDE, SIDE);
            ((column, row), Bounds { min, max })
        })
    })
}
