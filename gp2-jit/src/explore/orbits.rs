//! Keeps one of each set of candidates that automorphisms of the graph take to each other.
//!
//! They all give isomorphic results. So a rule of two nodes is applied twice to 200 equal nodes, and
//! not 39,800 times.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use gp2_graph::internal::Budget;
use gp2_graph::isomorphism::coloured::{Coloured, Edge};
use gp2_graph::isomorphism::symmetry::Symmetries;
use hashbrown::hash_table::{Entry, HashTable};

use crate::Error;

/// Rows of items. A form's nodes are numbered first, and then its edges.
#[derive(Default)]
pub(super) struct Candidates {
    pub(super) count: usize,
    pub(super) width: usize,
    pub(super) items: Vec<u32>,
}

impl Candidates {
    pub(super) fn row(&self, index: usize) -> &[u32] {
        &self.items[index * self.width..][..self.width]
    }
}

/// Some automorphisms of one form.
#[derive(Default)]
pub(super) struct Orbits {
    /// A node, an automorphism that moves it, and where to. Sorted.
    moves: Vec<[u32; 3]>,
    /// Where those of each node start.
    starts: Vec<usize>,
}

impl Orbits {
    /// The memory that thinning takes for each candidate.
    pub(super) fn bytes_per_candidate(width: usize) -> usize {
        12 * width + 16
    }

    pub(super) fn reset(&mut self, node_count: usize, symmetries: Option<&Symmetries>) {
        self.moves.clear();
        for (moves, number) in symmetries.into_iter().flat_map(Symmetries::iter).zip(0..) {
            (self.moves).extend(moves.iter().map(|&[from, to]| [from, number, to]));
        }
        self.moves.sort_unstable();
        self.starts.clear();
        let start = |node| self.moves.partition_point(|it| it[0] < node);
        self.starts.extend((0..=node_count as u32).map(start));
    }

    fn moves_of(&self, node: u32) -> &[[u32; 3]] {
        &self.moves[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    /// Where an automorphism takes an item. Without one, the item stays.
    /// The first of some equal parallel edges stands for them all.
    fn image(&self, form: &Coloured, symmetry: Option<u32>, item: u32) -> u32 {
        let of_node = |node| {
            let moves = self.moves_of(node);
            let found = moves.binary_search_by_key(&symmetry, |it| Some(it[1]));
            found.map_or(node, |index| moves[index][2])
        };
        let Some(edge) = edge_of(form, item) else {
            return of_node(item);
        };
        let image = Edge {
            source: of_node(edge.source),
            target: of_node(edge.target),
            ..edge
        };
        let first = (form.edges).partition_point(|it| it.sort_key() < image.sort_key());
        (form.nodes.len() + first) as u32
    }

    /// The automorphisms that move any of these items, some of them more than once.
    fn moving(&self, form: &Coloured, row: &[u32]) -> impl Iterator<Item = u32> {
        let nodes = row.iter().flat_map(|&item| nodes_of(form, item));
        nodes.flat_map(|node| self.moves_of(node)).map(|it| it[1])
    }

    /// Keeps a candidate of each orbit, and few others.
    pub(super) fn thin(
        &self,
        form: &Coloured,
        all: &mut Candidates,
        budget: &Budget,
    ) -> Result<(), Error> {
        match self.local_minima(form, all, budget)? {
            Some(few) => *all = few,
            None => self.keep_firsts(form, all, budget)?,
        }
        Ok(())
    }

    /// The candidates that no one automorphism makes less, if they are few. The least of each orbit
    /// is among them. This needs no table, and is enough where equal parts can be exchanged at will.
    fn local_minima(
        &self,
        form: &Coloured,
        all: &Candidates,
        budget: &Budget,
    ) -> Result<Option<Candidates>, Error> {
        let mut minima = Candidates {
            width: all.width,
            ..Candidates::default()
        };
        for index in 0..all.count {
            check_at(index, budget)?;
            let row = all.row(index);
            let image = |symmetry| row.iter().map(move |&it| self.image(form, symmetry, it));
            if self
                .moving(form, row)
                .all(|it| image(Some(it)).ge(image(None)))
            {
                minima.count += 1;
                minima.items.extend(row);
                if minima.count > 2 + all.count / 16 {
                    return Ok(None);
                }
            }
        }
        Ok(Some(minima))
    }

    /// Keeps exactly the first candidate of each orbit.
    fn keep_firsts(
        &self,
        form: &Coloured,
        all: &mut Candidates,
        budget: &Budget,
    ) -> Result<(), Error> {
        let keys = Candidates {
            items: Vec::from_iter(all.items.iter().map(|&it| self.image(form, None, it))),
            ..*all
        };
        let hash = |row: &[u32]| FixedState::default().hash_one(row);
        let key = |index: u32| keys.row(index as usize);
        let mut unreached = HashTable::with_capacity(keys.count);
        for index in 0..keys.count as u32 {
            check_at(index as usize, budget)?;
            let entry = unreached.entry(
                hash(key(index)),
                |&it| key(it) == key(index),
                |&it| hash(key(it)),
            );
            if let Entry::Vacant(place) = entry {
                place.insert(index);
            }
        }
        let mut reach = |row: &[u32]| {
            let found = unreached.find_entry(hash(row), |&it| key(it) == row);
            found.ok().map(|entry| entry.remove().0)
        };
        let (mut waiting, mut image, mut reached) = (Vec::new(), Vec::new(), 0);
        all.count = 0;
        for index in 0..keys.count {
            waiting.extend(reach(keys.row(index)));
            if !waiting.is_empty() {
                let row = index * all.width..(index + 1) * all.width;
                all.items.copy_within(row, all.count * all.width);
                all.count += 1;
            }
            while let Some(row) = waiting.pop().map(key) {
                reached += 1;
                check_at(reached, budget)?;
                for symmetry in self.moving(form, row) {
                    image.clear();
                    image.extend(row.iter().map(|&it| self.image(form, Some(symmetry), it)));
                    waiting.extend(reach(&image));
                }
            }
        }
        Ok(())
    }
}

fn check_at(count: usize, budget: &Budget) -> Result<(), Error> {
    match count % 4096 {
        4095 => budget.check(),
        _ => Ok(()),
    }
}

fn edge_of(form: &Coloured, item: u32) -> Option<Edge> {
    Some(form.edges[(item as usize).checked_sub(form.nodes.len())?])
}

/// A node, or the ends of an edge.
fn nodes_of(form: &Coloured, item: u32) -> impl Iterator<Item = u32> {
    let edge = edge_of(form, item);
    let first = edge.map_or(item, |edge| edge.source);
    std::iter::once(first).chain(edge.map(|edge| edge.target))
}
