//! Orders the vertices of each layer so that few edges cross.
//!
//! A depth-first walk gives the first order, which has no crossings if the graph is a tree. Sweeps
//! down and up then sort each layer by the mean position of its neighbours in the layer before (the
//! *barycentre*), and swap vertices side by side where that helps. The best order seen is kept.

use super::hierarchy::{Hierarchy, Vertex};

/// The neighbours of a vertex on one side.
type Side = fn(&Vertex) -> &[usize];
const ABOVE: Side = |vertex| &vertex.above;
const BELOW: Side = |vertex| &vertex.below;

pub(super) fn reduce_crossings(hierarchy: &mut Hierarchy) {
    let sweeps = hierarchy.affordable(150_000, 16).max(4);
    let mut best = (usize::MAX, Vec::new());
    for (start, onward) in [(ABOVE, BELOW), (BELOW, ABOVE)] {
        let mut order = Order::depth_first(hierarchy, start, onward);
        for sweep in 0..=sweeps {
            let crossings = order.crossings();
            if crossings < best.0 {
                best = (crossings, order.layers.clone());
            }
            if best.0 == 0 {
                break;
            }
            order.sort_by_barycentre(sweep % 2 == 0);
            order.swap_neighbours(sweep % 4 >= 2);
        }
    }
    hierarchy.layers = best.1;
}

struct Order<'a> {
    vertices: &'a [Vertex],
    layers: Vec<Vec<usize>>,
    /// The position of each vertex in its layer.
    positions: Vec<usize>,
}

impl<'a> Order<'a> {
    /// Walks `onward` from each vertex that has no neighbour on the `start` side.
    fn depth_first(hierarchy: &'a Hierarchy, start: Side, onward: Side) -> Self {
        let vertices = &hierarchy.vertices[..];
        let mut layers = vec![Vec::new(); hierarchy.layers.len()];
        let mut positions = vec![None; vertices.len()];
        let starts = (0..vertices.len()).filter(|&vertex| start(&vertices[vertex]).is_empty());
        let mut stack: Vec<_> = starts.rev().collect();
        while let Some(vertex) = stack.pop() {
            if positions[vertex].is_none() {
                let layer = &mut layers[vertices[vertex].layer];
                positions[vertex] = Some(layer.len());
                layer.push(vertex);
                stack.extend(onward(&vertices[vertex]).iter().rev());
            }
        }
        Order {
            vertices,
            layers,
            positions: positions.into_iter().flatten().collect(),
        }
    }

    fn positions_of(&self, vertex: usize, side: Side) -> impl Iterator<Item = usize> + Clone {
        (side(&self.vertices[vertex]).iter()).map(|&neighbour| self.positions[neighbour])
    }

    /// A vertex without neighbours in the layer before keeps its position.
    fn sort_by_barycentre(&mut self, downward: bool) {
        let (count, side) = (self.layers.len(), if downward { ABOVE } else { BELOW });
        for step in 1..count {
            let layer = if downward { step } else { count - 1 - step };
            let barycentre = |&vertex: &usize| {
                let neighbours = side(&self.vertices[vertex]).len();
                let sum: usize = self.positions_of(vertex, side).sum();
                (neighbours > 0).then(|| (sum as f64 / neighbours as f64, vertex))
            };
            let mut moving: Vec<_> = self.layers[layer].iter().filter_map(barycentre).collect();
            let free = moving.iter().map(|&(_, vertex)| self.positions[vertex]);
            let free: Vec<_> = free.collect();
            moving.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (position, (_, vertex)) in free.into_iter().zip(moving) {
                (self.layers[layer][position], self.positions[vertex]) = (vertex, position);
            }
        }
    }

    /// Swapping also where it makes no difference lets the next sweep leave a local optimum.
    fn swap_neighbours(&mut self, also_ties: bool) {
        const MOST_PASSES: usize = 6;
        for _ in 0..MOST_PASSES {
            let mut has_improved = false;
            for layer in 0..self.layers.len() {
                for position in 1..self.layers[layer].len() {
                    let [left, right] = [position - 1, position].map(|it| self.layers[layer][it]);
                    let now = self.crossings_between(left, right);
                    if now == 0 {
                        continue;
                    }
                    let swapped = self.crossings_between(right, left);
                    if swapped < now || (swapped == now && also_ties) {
                        self.layers[layer].swap(position - 1, position);
                        self.positions.swap(left, right);
                        has_improved |= swapped < now;
                    }
                }
            }
            if !has_improved {
                break;
            }
        }
    }

    /// The crossings among the edges of two vertices, if they stand in this order.
    fn crossings_between(&self, left: usize, right: usize) -> usize {
        let on_side = |side: Side| -> usize {
            let others = self.positions_of(right, side);
            let passed = |end| others.clone().filter(|&other| other < end).count();
            self.positions_of(left, side).map(passed).sum()
        };
        on_side(ABOVE) + on_side(BELOW)
    }

    fn crossings(&self) -> usize {
        let mut crossings = 0;
        for layer in &self.layers {
            // The lower ends of the edges so far, ascending.
            let mut ends = Vec::new();
            for &vertex in layer {
                for end in self.positions_of(vertex, BELOW) {
                    crossings += ends.len() - ends.partition_point(|&other| other <= end);
                }
                for end in self.positions_of(vertex, BELOW) {
                    ends.insert(ends.partition_point(|&other| other <= end), end);
                }
            }
        }
        crossings
    }
}
