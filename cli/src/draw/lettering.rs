//! Finds the spots where the labels of edges and the names of nodes cover the least.

use std::f64::consts::PI;

use super::geometry::{Bounds, Curve, Outline, Point, angles_from, point};
use super::sketch::{Lifetime, Sketch};

/// The half-size of a tag with a short id.
const TAG_HALF: Point = point(10.0, 7.0);

/// The centre of each piece of text.
pub(super) struct Lettering {
    /// By track.
    pub(super) labels: Vec<Point>,
    /// By place.
    pub(super) names: Vec<Point>,
    /// By place. A trace puts a node's id in the matching rule here.
    pub(super) tags: Vec<Point>,
}

/// What text should not cover, and when it is there.
type Obstacle<'a> = (Bounds, &'a Lifetime);

impl Lettering {
    pub(super) fn new(sketch: &Sketch, outlines: &[Outline], curves: &[Curve]) -> Lettering {
        let nodes = || sketch.places.iter().zip(outlines);
        let bodies = nodes().map(|(place, outline)| (outline.bounds(), &place.lifetime));
        let mut taken: Vec<Obstacle> = bodies.collect();

        let labels = sketch.tracks.iter().zip(curves).map(|(track, curve)| {
            let half = track.label_half;
            if half.x == 0.0 {
                return curve.at(0.5);
            }
            let spot = if track.source == track.target {
                let outward = (curve.at(0.5) - outlines[track.source].centre).unit();
                curve.at(0.5) + outward * (half.reach(outward) + 3.0)
            } else {
                let spots = [0.46, 0.36, 0.58, 0.26, 0.68].map(|t| curve.at(t));
                clearest(&spots, half, &track.lifetime, &taken)
            };
            taken.push((Bounds::around(spot, half), &track.lifetime));
            spot
        });
        let labels = labels.collect();

        let stubs = stubs(sketch, curves);
        let names = nodes().zip(&stubs).map(|((place, outline), stubs)| {
            let spots = spots_around(*outline, place.name_half + point(4.0, 4.0), PI / 2.0);
            let half = place.name_half + point(2.0, 0.0);
            let spot = clearest(&spots, half, &place.lifetime, taken.iter().chain(stubs));
            taken.push((Bounds::around(spot, half), &place.lifetime));
            spot
        });
        let names = names.collect();

        let tags = nodes().zip(&stubs).map(|((place, outline), stubs)| {
            let spots = spots_around(*outline, TAG_HALF + point(2.0, 2.0), -PI / 2.0);
            clearest(&spots, TAG_HALF, &place.lifetime, taken.iter().chain(stubs))
        });
        let tags = tags.collect();
        Lettering {
            labels,
            names,
            tags,
        }
    }
}

/// For each place, the nearer halves of its edges as chains of boxes.
fn stubs<'a>(sketch: &'a Sketch, curves: &[Curve]) -> Vec<Vec<Obstacle<'a>>> {
    const LINK: f64 = 8.0;
    const MOST_LINKS: usize = 10;
    let mut stubs = vec![Vec::new(); sketch.places.len()];
    for (track, &curve) in sketch.tracks.iter().zip(curves) {
        for (place, curve) in [(track.source, curve), (track.target, curve.reversed())] {
            let step = 0.5 * LINK / (curve.at(0.5) - curve.at(0.0)).length().max(LINK);
            let shares = (0..MOST_LINKS).map(|link| link as f64 * step);
            let links = shares.take_while(|&share| share <= 0.5).map(|share| {
                let link = Bounds::around(curve.at(share), point(LINK, LINK) * 0.5);
                (link, &track.lifetime)
            });
            stubs[place].extend(links);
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
