//! Finds the spots where the labels of edges and the names of nodes cover the least.

use std::f64::consts::PI;

use crate::geometry::{Bounds, Curve, Outline, Point, angles_from, point};
use crate::union_graph::{Lifetime, UnionGraph};

/// The half-size of a tag with a short id.
const TAG_HALF: Point = point(10.0, 7.0);

/// The centre of each piece of text.
pub(crate) struct TextSpots {
    /// By edge.
    pub(crate) labels: Vec<Point>,
    /// By node.
    pub(crate) names: Vec<Point>,
    /// By node. A trace puts a node's id in the matching rule here.
    pub(crate) tags: Vec<Point>,
}

/// What text should not cover, and when it is there.
type Obstacle<'a> = (Bounds, &'a Lifetime);

impl TextSpots {
    pub(crate) fn new(graph: &UnionGraph, outlines: &[Outline], curves: &[Curve]) -> TextSpots {
        let nodes = || graph.nodes.iter().zip(outlines);
        let bodies = nodes().map(|(slot, outline)| (outline.bounds(), &slot.lifetime));
        let mut taken: Vec<Obstacle> = bodies.collect();

        let labels = graph.edges.iter().zip(curves).map(|(edge, curve)| {
            let half = edge.label_half;
            if half.x == 0.0 {
                return curve.at(0.5);
            }
            let spot = if edge.source == edge.target {
                let outward = (curve.at(0.5) - outlines[edge.source].centre).unit();
                curve.at(0.5) + outward * (half.reach(outward) + 3.0)
            } else {
                let spots = [0.46, 0.36, 0.58, 0.26, 0.68].map(|t| curve.at(t));
                clearest(&spots, half, &edge.lifetime, &taken)
            };
            taken.push((Bounds::around(spot, half), &edge.lifetime));
            spot
        });
        let labels = labels.collect();

        let stubs = stubs(graph, curves);
        let names = nodes().zip(&stubs).map(|((slot, outline), stubs)| {
            let spots = spots_around(*outline, slot.name_half + point(4.0, 4.0), PI / 2.0);
            let half = slot.name_half + point(2.0, 0.0);
            let spot = clearest(&spots, half, &slot.lifetime, taken.iter().chain(stubs));
            taken.push((Bounds::around(spot, half), &slot.lifetime));
            spot
        });
        let names = names.collect();

        let tags = nodes().zip(&stubs).map(|((slot, outline), stubs)| {
            let spots = spots_around(*outline, TAG_HALF + point(2.0, 2.0), -PI / 2.0);
            clearest(&spots, TAG_HALF, &slot.lifetime, taken.iter().chain(stubs))
        });
        let tags = tags.collect();
        TextSpots {
            labels,
            names,
            tags,
        }
    }
}

/// For each node, the nearer halves of its edges as chains of boxes.
fn stubs<'a>(graph: &'a UnionGraph, curves: &[Curve]) -> Vec<Vec<Obstacle<'a>>> {
    const LINK: f64 = 8.0;
    const MOST_LINKS: usize = 10;
    let mut stubs = vec![Vec::new(); graph.nodes.len()];
    for (edge, &curve) in graph.edges.iter().zip(curves) {
        for (slot, curve) in [(edge.source, curve), (edge.target, curve.reversed())] {
            let step = 0.5 * LINK / (curve.at(0.5) - curve.at(0.0)).length().max(LINK);
            let shares = (0..MOST_LINKS).map(|link| link as f64 * step);
            let links = shares.take_while(|&share| share <= 0.5).map(|share| {
                let link = Bounds::around(curve.at(share), point(LINK, LINK) * 0.5);
                (link, &edge.lifetime)
            });
            stubs[slot].extend(links);
        }
    }
    stubs
}

/// Where a box of this half-size touches a node, starting in the `preferred` direction.
fn spots_around(node: Outline, half: Point, preferred: f64) -> Vec<Point> {
    let half = node.half + half;
    let orbit = Outline { half, ..node };
    let spot = |angle| {
        let far = node.centre + Point::at_angle(angle) * (2.0 * half.length());
        let ray = Curve::bent(node.centre, far, 0.0);
        ray.at(ray.crossing(0.0, 1.0, |at| orbit.distance(at) <= 0.0))
    };
    angles_from(preferred).map(spot).collect()
}

/// The first of the spots at which a box covers the least.
fn clearest<'a>(
    spots: &[Point],
    half: Point,
    lifetime: &Lifetime,
    obstacles: impl IntoIterator<Item = &'a Obstacle<'a>>,
) -> Point {
    let region = Bounds::union(spots.iter().map(|&spot| Bounds::around(spot, half)));
    let near: Vec<_> = (obstacles.into_iter())
        .filter(|(bounds, time)| bounds.shared_area(region) > 0.0 && time.meets(lifetime.moments()))
        .collect();
    let covered = |spot: &&Point| {
        let own = Bounds::around(**spot, half);
        let areas = near.iter().map(|(bounds, _)| bounds.shared_area(own));
        areas.sum::<f64>() as u64
    };
    spots
        .iter()
        .min_by_key(covered)
        .copied()
        .unwrap_or_default()
}
