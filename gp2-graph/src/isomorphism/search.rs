//! Finds a canonical order where colour refinement leaves a choice.
//!
//! This is McKay's *individualisation and refinement*. Each node of one cell is singled out in turn,
//! the partition is refined, and so on down to a *leaf*, where every node has a cell to itself. The
//! leaf with the least description wins. Two leaves that give the same graph reveal an automorphism,
//! and choices that an automorphism relates are tried only once.
//!
//! Before each choice, the small [components](super::components) are ordered by searches of their
//! own, and sorted. Each is at most half as large, so those searches nest only logarithmically.

use std::cmp::Ordering;
use std::ops::Range;

use super::arcs::{Arc, Arcs};
use super::components::Components;
use super::partition::{Cell, Partition};
use super::sets::Sets;
use super::symmetry::Symmetries;
use crate::Error;
use crate::budget::Budget;

/// What a caller wants of a search.
#[derive(Clone, Copy)]
pub struct SearchOptions<'a> {
    /// Whether the automorphisms that only move components are wanted too.
    pub all_symmetries: bool,
    pub budget: &'a Budget,
}

/// A graph with an equitable partition, and the room to search it.
#[derive(Default)]
pub(super) struct Search {
    pub(super) graph: Arcs,
    pub(super) partition: Partition,
    pub(super) symmetries: Symmetries,
    best: Leaf,
    /// The leaf that is being made.
    leaf: Leaf,
    components: Components,
    small: SmallComponents,
    inner: Option<Box<Search>>,
}

#[derive(Default)]
struct Leaf {
    /// The nodes that were singled out on the way.
    path: Vec<u32>,
    /// How refinement went on the way.
    splits: Vec<u64>,
    order: Vec<u32>,
    /// The graph in that order.
    certificate: Vec<Arc>,
}

#[derive(Default)]
struct SmallComponents {
    nodes: Vec<u32>,
    certificates: Vec<Arc>,
    /// For each component, its part of those two.
    parts: Vec<[Range<usize>; 2]>,
}

/// A cell whose nodes are singled out in turn.
struct Choice {
    /// Sorted.
    nodes: Vec<u32>,
    tried: usize,
    /// Of the positions in `nodes`.
    orbits: Sets,
    symmetries_used: usize,
    cell_count: usize,
    split_count: usize,
}

impl Search {
    /// The order that the last run found.
    pub(super) fn order(&self) -> &[u32] {
        &self.best.order
    }

    pub(super) fn run(&mut self, mut options: SearchOptions<'_>) -> Result<(), Error> {
        self.symmetries.clear();
        self.leaf.path.clear();
        self.leaf.splits.clear();
        let mut choices = Vec::new();
        // How the way so far compares with that to the best leaf.
        let (mut standing, mut is_first_way) = (Ordering::Less, true);
        loop {
            // The automorphisms of the first way down spare the open choices most of their other nodes.
            options.all_symmetries |= !choices.is_empty() && is_first_way;
            self.order_small_components(options)?;
            if let Some(cell) = self.largest_cell() {
                choices.push(self.choice_of(cell));
            } else {
                choices.truncate(self.judge_leaf(standing));
                standing = Ordering::Equal;
                // On any other way down, the components are much the same.
                (options.all_symmetries, is_first_way) = (false, false);
            }
            loop {
                let depth = choices.len();
                let Some(choice) = choices.last_mut() else {
                    return Ok(());
                };
                options.budget.check()?;
                self.partition.merge_back_to(choice.cell_count);
                self.leaf.splits.truncate(choice.split_count);
                self.leaf.path.truncate(depth - 1);
                match choice.next(&self.partition, &self.symmetries) {
                    Some(node) if self.descend(node, &mut standing) => break,
                    Some(_) => standing = Ordering::Equal,
                    None => drop(choices.pop()),
                }
            }
        }
    }

    fn largest_cell(&self) -> Option<Cell> {
        let partition = &self.partition;
        partition
            .shared_cells()
            .max_by_key(|&it| partition.size(it))
    }

    fn choice_of(&self, cell: Cell) -> Choice {
        let mut nodes = self.partition.members(cell).to_vec();
        nodes.sort_unstable();
        let mut orbits = Sets::default();
        orbits.reset(nodes.len());
        Choice {
            nodes,
            tried: 0,
            orbits,
            symmetries_used: 0,
            cell_count: self.partition.cell_count(),
            split_count: self.leaf.splits.len(),
        }
    }

    /// Singles out a node. Returns whether the best leaf may lie that way.
    fn descend(&mut self, node: u32, standing: &mut Ordering) -> bool {
        const END: u64 = u64::MAX;
        let (splits, best) = (&mut self.leaf.splits, &self.best.splits);
        let mut note = |split: u64| {
            if standing.is_eq() {
                *standing = Some(&split).cmp(&best.get(splits.len()));
            }
            splits.push(split);
            standing.is_le()
        };
        self.leaf.path.push(node);
        self.partition.individualise(&self.graph, node, &mut note) && note(END)
    }

    /// Returns how many of the open choices are still worth going on with.
    fn judge_leaf(&mut self, standing: Ordering) -> usize {
        self.describe_leaf();
        let (leaf, best) = (&self.leaf, &mut self.best);
        let verdict = standing
            .then(leaf.splits.len().cmp(&best.splits.len()))
            .then_with(|| leaf.certificate.cmp(&best.certificate));
        match verdict {
            Ordering::Less => {
                best.path.clone_from(&leaf.path);
                best.splits.clone_from(&leaf.splits);
                best.order.clone_from(&leaf.order);
                best.certificate.clone_from(&leaf.certificate);
            }
            Ordering::Equal => {
                let moves = best.order.iter().zip(&leaf.order);
                self.symmetries.push(moves.map(|(&from, &to)| [from, to]));
                // All that lies below the place where the two ways part has been seen.
                let ways = best.path.iter().zip(&leaf.path);
                return 1 + ways.take_while(|(theirs, ours)| theirs == ours).count();
            }
            Ordering::Greater => {}
        }
        leaf.path.len()
    }

    fn describe_leaf(&mut self) {
        let Leaf {
            order, certificate, ..
        } = &mut self.leaf;
        self.partition.order().clone_into(order);
        certificate.clear();
        // The nodes of a cell have equally many arcs, so no boundaries need be written.
        for &node in &*order {
            let start = certificate.len();
            let arcs = self.graph.of(node).iter().filter(|arc| arc.is_outgoing());
            let placed = |arc: &Arc| Arc::new(arc.kind(), self.partition.place_of(arc.to()));
            certificate.extend(arcs.map(placed));
            certificate[start..].sort_unstable();
        }
    }

    /// Gives each node of a small component a cell to itself. The partition stays equitable.
    fn order_small_components(&mut self, options: SearchOptions<'_>) -> Result<(), Error> {
        if self.partition.is_discrete() {
            return Ok(());
        }
        let SmallComponents { nodes, parts, .. } = &mut self.small;
        parts.clear();
        let found = |component| parts.push([component, 0..0]);
        (self.components).find_small(&self.graph, &self.partition, nodes, found);
        self.small.certificates.clear();
        (0..self.small.parts.len()).try_for_each(|index| self.order_component(index, options))?;

        let SmallComponents {
            nodes,
            certificates,
            parts,
        } = &mut self.small;
        let form = |[members, certificate]: &[Range<usize>; 2]| {
            let cell = self.partition.cell_of(nodes[members.start]);
            (cell, members.len(), &certificates[certificate.clone()])
        };
        parts.sort_by_key(form);
        if options.all_symmetries {
            for [one, next] in parts.array_windows().filter(|[a, b]| form(a) == form(b)) {
                let pairs = nodes[one[0].clone()].iter().zip(&nodes[next[0].clone()]);
                (self.symmetries).push(pairs.flat_map(|(&a, &b)| [[a, b], [b, a]]));
            }
        }
        for [members, _] in parts {
            (nodes[members.clone()].iter()).for_each(|&node| self.partition.single_out(node));
        }
        Ok(())
    }

    /// Puts the nodes of a small component in canonical order, and notes its certificate. One that
    /// has a single node of each cell is in order, and is like every other such in those cells.
    fn order_component(&mut self, index: usize, options: SearchOptions<'_>) -> Result<(), Error> {
        let [members, certificate] = &mut self.small.parts[index];
        let nodes = &mut self.small.nodes[members.clone()];
        let cell_at = |place: usize| self.partition.cell_of(nodes[place]);
        let begins_cell = |place: usize| place == 0 || cell_at(place - 1) != cell_at(place);
        if (0..nodes.len()).all(begins_cell) {
            return Ok(());
        }
        let inner = self.inner.get_or_insert_default();
        (inner.partition).reset((0..nodes.len()).map(|place| (place as u32, begins_cell(place))));
        (self.components).cut_out(&self.graph, nodes, &mut inner.graph);
        inner.run(options)?;
        for moves in inner.symmetries.iter().filter(|_| options.all_symmetries) {
            let outer = |pair: &[u32; 2]| pair.map(|node| nodes[node as usize]);
            self.symmetries.push(moves.iter().map(outer));
        }
        let order = &mut inner.best.order;
        order.iter_mut().for_each(|it| *it = nodes[*it as usize]);
        nodes.copy_from_slice(order);
        let certificates = &mut self.small.certificates;
        *certificate = certificates.len()..certificates.len() + inner.best.certificate.len();
        certificates.extend(&inner.best.certificate);
        Ok(())
    }
}

impl Choice {
    /// The next node that no known automorphism relates to an earlier one.
    fn next(&mut self, partition: &Partition, symmetries: &Symmetries) -> Option<u32> {
        while self.tried > 0 && self.symmetries_used < symmetries.len() {
            let moves = symmetries.get(self.symmetries_used);
            self.symmetries_used += 1;
            // What it does to nodes that are alone can be left out, and an automorphism remains.
            let keeps_cell = |&[from, to]: &[u32; 2]| {
                partition.is_alone(from) || partition.cell_of(from) == partition.cell_of(to)
            };
            if moves.iter().all(keeps_cell) {
                for pair in moves {
                    if let [Ok(from), Ok(to)] = pair.map(|node| self.nodes.binary_search(&node)) {
                        self.orbits.join(from as u32, to as u32);
                    }
                }
            }
        }
        let is_first = |&index: &usize| self.orbits.least(index as u32) == index as u32;
        let index = (self.tried..self.nodes.len()).find(is_first)?;
        self.tried = index + 1;
        Some(self.nodes[index])
    }
}
