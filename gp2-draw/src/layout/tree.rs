//! Trees: a path as a line that folds into rows, a bushy tree as rings, any other in layers.

use std::f64::consts::{PI, TAU};

use super::component::Component;
use crate::geometry::{Point, point};

/// The distance between neighbouring leaves, where layers are one apart.
const LEAF_GAP: f64 = 0.7;
const LONGEST_STRAIGHT_PATH: usize = 8;

pub(super) fn lay_out(tree: &Component) -> Vec<Point> {
    let depths = tree.distances_from(root(tree));
    let depths: Vec<_> = depths.into_iter().flatten().map(usize::from).collect();
    let height = depths.iter().copied().max().unwrap_or(0);
    if height + 1 == tree.len() {
        return folded_path(&depths);
    }
    let (offsets, leaves) = offsets(tree, &depths);
    let is_bushy = leaves > 6 * height + 2;
    let ring_gap = (leaves as f64 * LEAF_GAP / TAU / height as f64).max(1.0);
    let slot = |(&depth, offset): (&usize, f64)| {
        if is_bushy {
            Point::at_angle(TAU * offset / leaves as f64 - PI / 2.0) * (depth as f64 * ring_gap)
        } else {
            point(offset * LEAF_GAP, depth as f64)
        }
    };
    depths.iter().zip(offsets).map(slot).collect()
}

/// The only source or the only sink. Failing that, an end of a path or the centre of another tree.
fn root(tree: &Component) -> usize {
    let only_node_without = |end: fn(&(usize, usize)) -> usize| {
        let mut has_edge = vec![false; tree.len()];
        tree.edges
            .iter()
            .for_each(|edge| has_edge[end(edge)] = true);
        let mut without = (0..tree.len()).filter(|&node| !has_edge[node]);
        without.next().filter(|_| without.next().is_none())
    };
    let is_path = tree.neighbours.iter().all(|around| around.len() <= 2);
    let end = || (0..tree.len()).find(|&node| is_path && tree.neighbours[node].len() == 1);
    let centre = || (0..tree.len()).min_by_key(|&node| tree.distances_from(node).into_iter().max());
    only_node_without(|edge| edge.1)
        .or_else(|| only_node_without(|edge| edge.0))
        .or_else(end)
        .or_else(centre)
        .unwrap_or(0)
}

fn folded_path(depths: &[usize]) -> Vec<Point> {
    let columns = (depths.len() * 2).isqrt().max(LONGEST_STRAIGHT_PATH);
    let slot = |depth: &usize| {
        let (row, step) = (depth / columns, depth % columns);
        let column = if row % 2 == 0 {
            step
        } else {
            columns - 1 - step
        };
        point(column as f64, row as f64)
    };
    depths.iter().map(slot).collect()
}

/// How far across each node is, and the number of leaves. Leaves are one apart, and any other node
/// is midway over its children.
fn offsets(tree: &Component, depths: &[usize]) -> (Vec<f64>, usize) {
    let children = |node: usize| {
        let around = tree.neighbours[node].iter().copied();
        around.filter(move |&next| depths[next] > depths[node])
    };
    let mut preorder = Vec::new();
    let mut stack = Vec::from_iter(depths.iter().position(|&depth| depth == 0));
    while let Some(node) = stack.pop() {
        preorder.push(node);
        stack.extend(children(node).rev());
    }
    let mut offsets = vec![0.0_f64; tree.len()];
    let leaves = || {
        preorder
            .iter()
            .filter(|&&node| children(node).next().is_none())
    };
    for (index, &leaf) in leaves().enumerate() {
        offsets[leaf] = index as f64;
    }
    for &node in preorder.iter().rev() {
        if let Some((first, last)) = children(node).next().zip(children(node).next_back()) {
            offsets[node] = offsets[first].midpoint(offsets[last]);
        }
    }
    (offsets, leaves().count())
}
