//! Gives coordinates to the vertices of ordered layers.
//!
//! Each layer in turn moves as near as it can to where its neighbours pull it, keeping its order and
//! its room. That is isotonic regression, which pooling adjacent violators solves in linear time.

use super::hierarchy::Hierarchy;
use crate::geometry::{Point, point};
use crate::size::WINDOW;

/// The least height between two layers of nodes.
const RANK_GAP: f64 = 48.0;
/// A wide picture gets taller gaps, until it is at most this many times as wide as high.
const MOST_ASPECT_RATIO: f64 = 2.2;
/// A tall picture is widened by up to this factor, toward a square.
const MOST_WIDENING: f64 = 4.0;

pub(super) fn centres(hierarchy: &Hierarchy) -> Vec<Point> {
    let xs = xs(hierarchy);
    let ys = ys(hierarchy, &xs);
    // Width is free where the height decides the scale, and it keeps edges apart.
    let height = extent(&ys);
    let most = (height / WINDOW.y * 1.6).clamp(1.0, MOST_WIDENING);
    let widening = (height / extent(&xs).max(1.0)).clamp(1.0, most);
    let vertices = hierarchy.vertices.iter().zip(xs);
    let centres = vertices.map(|(vertex, x)| point(x * widening, ys[vertex.layer]));
    straighten(hierarchy, centres.collect())
}

/// Moves each dummy vertex toward the line between its neighbours, as far as there is room.
fn straighten(hierarchy: &Hierarchy, mut centres: Vec<Point>) -> Vec<Point> {
    let vertices = &hierarchy.vertices;
    for layer in (0..hierarchy.affordable(500_000, 40)).flat_map(|_| &hierarchy.layers) {
        for (position, &index) in layer.iter().enumerate() {
            let vertex = &vertices[index];
            if !vertex.is_dummy {
                continue;
            }
            let (from, to) = (centres[vertex.above[0]], centres[vertex.below[0]]);
            let mut x = from.x + (to.x - from.x) * (centres[index].y - from.y) / (to.y - from.y);
            if let Some(&left) = layer[..position].last() {
                x = x.max(centres[left].x + vertices[left].room + vertex.room);
            }
            if let Some(&right) = layer.get(position + 1) {
                x = x.min(centres[right].x - vertices[right].room - vertex.room);
            }
            centres[index].x = x;
        }
    }
    centres
}

fn extent(values: &[f64]) -> f64 {
    let values = values.iter().copied();
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

fn xs(hierarchy: &Hierarchy) -> Vec<f64> {
    let mut xs = vec![0.0; hierarchy.vertices.len()];
    for layer in &hierarchy.layers {
        settle(hierarchy, layer, &mut xs);
    }
    for _ in 0..hierarchy.affordable(1_000_000, 200) {
        for layer in hierarchy.layers.iter().chain(hierarchy.layers.iter().rev()) {
            settle(hierarchy, layer, &mut xs);
        }
    }
    xs
}

/// Vertices side by side that press on each other, and so move as one.
struct Block {
    vertices: usize,
    weight: f64,
    /// Where the layer would start if all of it were packed against this block.
    origin: f64,
}

fn settle(hierarchy: &Hierarchy, layer: &[usize], xs: &mut [f64]) {
    let (mut blocks, mut offsets) = (Vec::<Block>::new(), Vec::with_capacity(layer.len()));
    let mut width = 0.0;
    for &vertex in layer {
        let room = hierarchy.vertices[vertex].room;
        let (wanted, weight) = pull(hierarchy, vertex, xs);
        let mut block = Block {
            vertices: 1,
            weight,
            origin: wanted - (width + room),
        };
        while let Some(left) = blocks.pop_if(|left| left.origin > block.origin) {
            block.vertices += left.vertices;
            block.weight += left.weight;
            block.origin += (left.origin - block.origin) * left.weight / block.weight;
        }
        blocks.push(block);
        offsets.push(width + room);
        width += 2.0 * room;
    }
    let origins = (blocks.iter()).flat_map(|it| std::iter::repeat_n(it.origin, it.vertices));
    for ((&vertex, offset), origin) in layer.iter().zip(offsets).zip(origins) {
        xs[vertex] = origin + offset;
    }
}

/// Where a vertex is pulled to, and how hard. As in `dot`, steps between dummies pull hardest, which
/// straightens long edges. A far neighbour pulls hardly more than a near one, so that a chain stays
/// upright rather than leaning toward everything.
fn pull(hierarchy: &Hierarchy, index: usize, xs: &[f64]) -> (f64, f64) {
    const NEAR: f64 = 60.0;
    let vertex = &hierarchy.vertices[index];
    let (mut sum, mut weights) = (0.0, 0.0);
    for &other in vertex.above.iter().chain(&vertex.below) {
        let strength = match (vertex.is_dummy, hierarchy.vertices[other].is_dummy) {
            (false, false) => 1.0,
            (true, true) => 4.0,
            _ => 2.0,
        };
        let distance = xs[other] - xs[index];
        let weight = strength / (distance * distance + NEAR * NEAR).sqrt();
        sum += weight * xs[other];
        weights += weight;
    }
    (sum / weights, weights)
}

/// The y of each layer. A gap is taller where edges run far sideways in it.
fn ys(hierarchy: &Hierarchy, xs: &[f64]) -> Vec<f64> {
    const FLATTEST_SLOPE: f64 = 0.18;
    let least_gap = RANK_GAP / hierarchy.layers_per_rank as f64;
    let gap_below = |layer: &Vec<usize>| {
        let runs = layer.iter().flat_map(|&upper| {
            let below = hierarchy.vertices[upper].below.iter();
            below.map(move |&lower| (xs[lower] - xs[upper]).abs())
        });
        runs.fold(least_gap, |gap, run| gap.max(run * FLATTEST_SLOPE))
    };
    let gaps: Vec<_> = hierarchy.layers.iter().map(gap_below).collect();
    let stretch = (extent(xs) / MOST_ASPECT_RATIO / gaps.iter().sum::<f64>()).max(1.0);

    let mut top = 0.0;
    let y = |(layer, gap): (&Vec<usize>, f64)| {
        let half = hierarchy.half_height(layer);
        let y = top + half;
        top = y + half + gap * stretch;
        y
    };
    hierarchy.layers.iter().zip(gaps).map(y).collect()
}
