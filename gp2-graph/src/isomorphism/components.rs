//! The parts of a graph that can be put in order without regard to each other.
//!
//! Under an equitable partition, the arcs of a kind from one cell to another join a fixed share of
//! the pairs. If that is more than half, it is the pairs *without* an arc that say something about an
//! order. By whichever pairs are the fewer, the graph may fall into *components*:
//!
//! ```text
//! a star       the centre has a cell to itself, and each leaf is a component
//! a clique     each node is a component
//! a crown      so are the two ends of each missing edge
//! a tree       so is each subtree that has a twin
//! ```
//!
//! Components that share one cell share all, in proportion to their sizes.

use super::arcs::{Arc, Arcs};
use super::partition::Partition;
use super::sets::Sets;

#[derive(Default)]
pub(super) struct Components {
    sets: Sets,
    /// The nodes that share their cells, each behind the least node of its component, and in the
    /// order of their places.
    members: Vec<[u32; 2]>,
    /// The number of each node within its component.
    numbers: Vec<u32>,
    /// The arcs of one node, each leading to a cell.
    reach: Vec<Arc>,
    /// Those of them that reach most of it, each with whether they reach all.
    dense: Vec<(Arc, bool)>,
    /// Set for a moment at the nodes that one node has arcs to.
    is_reached: Vec<bool>,
}

impl Components {
    /// Lists the nodes of each component that has at most half of those that share their cells.
    pub(super) fn find_small(
        &mut self,
        graph: &Arcs,
        partition: &Partition,
        nodes: &mut Vec<u32>,
        mut found: impl FnMut(std::ops::Range<usize>),
    ) {
        self.sets.reset(graph.node_count());
        self.members.clear();
        for cell in partition.shared_cells() {
            let members = partition.members(cell);
            self.find_dense(graph, partition, members[0]);
            for &node in members {
                for arc in graph.of(node).iter().filter(|arc| arc.is_outgoing()) {
                    let to_cell = Arc::new(arc.kind(), partition.cell_of(arc.to()));
                    if !partition.is_alone(arc.to())
                        && self
                            .dense
                            .binary_search_by_key(&to_cell, |it| it.0)
                            .is_err()
                    {
                        self.sets.join(node, arc.to());
                    }
                }
                self.join_unreached(graph, partition, node);
                self.members.push([0, partition.place_of(node)]);
            }
        }
        for [least, place] in &mut self.members {
            *least = self.sets.least(partition.order()[*place as usize]);
        }
        self.members.sort_unstable();
        self.numbers.resize(graph.node_count(), 0);
        nodes.clear();
        for component in self.members.chunk_by(|a, b| a[0] == b[0]) {
            if 2 * component.len() <= self.members.len() {
                for (&[_, place], number) in component.iter().zip(0..) {
                    let node = partition.order()[place as usize];
                    self.numbers[node as usize] = number;
                    nodes.push(node);
                }
                found(nodes.len() - component.len()..nodes.len());
            }
        }
    }

    fn find_dense(&mut self, graph: &Arcs, partition: &Partition, node: u32) {
        let arcs = graph.of(node).iter();
        let arcs = arcs.filter(|arc| arc.is_outgoing() && arc.to() != node);
        self.reach.clear();
        (self.reach).extend(arcs.map(|arc| Arc::new(arc.kind(), partition.cell_of(arc.to()))));
        self.reach.sort_unstable();
        self.dense.clear();
        for alike in self.reach.chunk_by(Arc::eq) {
            let cell = alike[0].to();
            let others = partition.size(cell) - u32::from(cell == partition.cell_of(node));
            if 2 * alike.len() > others as usize {
                self.dense.push((alike[0], alike.len() == others as usize));
            }
        }
    }

    /// Joins a node to those that it lacks an arc to, in the cells that it mostly has arcs to.
    fn join_unreached(&mut self, graph: &Arcs, partition: &Partition, node: u32) {
        self.is_reached.resize(graph.node_count(), false);
        for &(to_cell, _) in self.dense.iter().filter(|(_, is_complete)| !is_complete) {
            let is_alike =
                |arc: &&Arc| Arc::new(arc.kind(), partition.cell_of(arc.to())) == to_cell;
            (graph.of(node).iter().filter(is_alike))
                .for_each(|arc| self.is_reached[arc.to() as usize] = true);
            for &other in partition.members(to_cell.to()) {
                if !std::mem::take(&mut self.is_reached[other as usize]) {
                    self.sets.join(node, other);
                }
            }
        }
    }

    /// Makes a graph of a component that was just found, with its nodes numbered as they are listed.
    pub(super) fn cut_out(&mut self, graph: &Arcs, component: &[u32], part: &mut Arcs) {
        let least = self.sets.least(component[0]);
        part.clear();
        for &node in component {
            let inside = graph.of(node).iter();
            let inside = inside.filter(|arc| self.sets.least(arc.to()) == least);
            part.push_node(inside.map(|arc| Arc::new(arc.kind(), self.numbers[arc.to() as usize])));
        }
    }
}
