//! Trees: a path as a line that folds into rows, a bushy tree as rings, any other in layers.

use std::f64::consts::{PI, TAU};

use super::component::Component;
use crate::geometry::{Point, point};

/// The distance between neighbouring leaves, where layers are one apart.
const LEAF_GAP: f64 = 0.7;
const LONGEST_STRAIGHT_PATH: usize = 8;
/// So many leaves fit side by side in a window.
const FEW_LEAVES: usize = 24;

/// `None` unless the component is a tree. Also for a tree whose edges do not all lead away from
/// one root or toward it, if layers of the general kind can make them all point down.
pub(super) fn lay_out(component: &Component) -> Option<Vec<Point>> {
    if !component.is_tree() {
        return None;
    }
    let source = only_node_without(component, |edge| edge.1);
    let sink = only_node_without(component, |edge| edge.0);
    let root = source.or(sink).unwrap_or_else(|| end_or_centre(component));
    let tree = Tree::new(component, root);
    if tree.height + 1 == component.len()
        && (source.is_some() && sink.is_some() || component.len() > LONGEST_STRAIGHT_PATH)
    {
        return Some(folded_path(&tree.depths));
    }
    let leaves = tree.children.iter().filter(|it| it.is_empty()).count();
    if leaves > FEW_LEAVES.max(6 * tree.height + 2) {
        return Some(tree.rings());
    }
    let downward = source.map(|_| 1.0).or(sink.map(|_| -1.0))?;
    let (offsets, _) = tree.offsets(|_| LEAF_GAP);
    let place = |(x, &depth): (f64, &usize)| point(x, depth as f64 * downward);
    Some(offsets.into_iter().zip(&tree.depths).map(place).collect())
}

/// The node that is never this end of an edge, if there is just one.
fn only_node_without(tree: &Component, end: fn(&(usize, usize)) -> usize) -> Option<usize> {
    let mut has_edge = vec![false; tree.len()];
    for edge in &tree.edges {
        has_edge[end(edge)] = true;
    }
    let mut without = (0..tree.len()).filter(|&node| !has_edge[node]);
    without.next().filter(|_| without.next().is_none())
}

/// An end of a path, or the centre of another tree.
fn end_or_centre(tree: &Component) -> usize {
    let is_path = tree.neighbours.iter().all(|around| around.len() <= 2);
    let end = (0..tree.len()).find(|&node| is_path && tree.neighbours[node].len() == 1);
    let centre = || (0..tree.len()).min_by_key(|&node| tree.distances_from(node).into_iter().max());
    end.or_else(centre).unwrap_or(0)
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

struct Tree {
    depths: Vec<usize>,
    height: usize,
    children: Vec<Vec<usize>>,
    /// Parents before their children.
    order: Vec<usize>,
}

impl Tree {
    fn new(component: &Component, root: usize) -> Tree {
        let depths = component.distances_from(root).into_iter().flatten();
        let depths: Vec<_> = depths.map(usize::from).collect();
        let children = |node: usize| {
            let around = component.neighbours[node].iter().copied();
            around.filter(|&next| depths[next] > depths[node]).collect()
        };
        let mut order: Vec<_> = (0..depths.len()).collect();
        order.sort_by_key(|&node| depths[node]);
        Tree {
            height: depths.iter().copied().max().unwrap_or(0),
            children: (0..depths.len()).map(children).collect(),
            order,
            depths,
        }
    }

    /// How far across each node is, and the width of the tree, by the method of Reingold and
    /// Tilford: subtrees are pushed together until they touch at some depth, and their parent stands
    /// midway over them. `width` is that of a node at a depth.
    fn offsets(&self, width: impl Fn(usize) -> f64) -> (Vec<f64>, f64) {
        // For each subtree, its left and right edge at each depth, measured from its root.
        let mut contours = vec![Vec::<(f64, f64)>::new(); self.depths.len()];
        let mut offsets = vec![0.0; self.depths.len()];
        for &node in self.order.iter().rev() {
            let mut merged = Vec::<(f64, f64)>::new();
            for &child in &self.children[node] {
                let contour = std::mem::take(&mut contours[child]);
                let overlaps = merged
                    .iter()
                    .zip(&contour)
                    .map(|(left, right)| left.1 - right.0);
                let shift = overlaps.fold(0.0, f64::max);
                for (depth, (left, right)) in contour.into_iter().enumerate() {
                    match merged.get_mut(depth) {
                        Some(edges) => edges.1 = right + shift,
                        None => merged.push((left + shift, right + shift)),
                    }
                }
                offsets[child] = shift;
            }
            let middle = self.children[node]
                .last()
                .map_or(0.0, |&last| offsets[last] / 2.0);
            for &child in &self.children[node] {
                offsets[child] -= middle;
            }
            let half = width(self.depths[node]) / 2.0;
            let below = merged
                .iter()
                .map(|(left, right)| (left - middle, right - middle));
            contours[node] = std::iter::once((-half, half)).chain(below).collect();
        }
        for &node in &self.order {
            for &child in &self.children[node] {
                offsets[child] += offsets[node];
            }
        }
        let widths = contours[self.order[0]]
            .iter()
            .map(|(left, right)| right - left);
        (offsets, widths.fold(0.0, f64::max))
    }

    /// A ring for each depth. Rings with many nodes lie further out, where there is more room.
    fn rings(&self) -> Vec<Point> {
        let radius = |depth: usize| {
            let within = self
                .order
                .partition_point(|&node| self.depths[node] <= depth);
            let by_area = ((within - 1) as f64 / self.order.len() as f64).sqrt();
            0.4 * depth as f64 / self.height as f64 + 0.6 * by_area
        };
        let (offsets, around) = self.offsets(|depth| radius(depth.max(1)).recip());
        let place = |(offset, &depth): (f64, &usize)| {
            Point::at_angle(TAU * offset / around + PI / 2.0) * radius(depth)
        };
        offsets.into_iter().zip(&self.depths).map(place).collect()
    }
}
