//! An ordered partition of the nodes into cells, and colour refinement.
//!
//! A partition is *equitable* if any two nodes of a cell have as many arcs of each kind into each
//! cell. Refinement splits cells until that holds, in time near O(m log n), by Hopcroft's rule that
//! the largest piece of a cell need not be looked at. Nothing that it does depends on how the nodes
//! are numbered, so isomorphic graphs get the same cells at the same places.

use std::collections::VecDeque;

use super::arcs::{Arc, Arcs};
use crate::Error;
use crate::budget::Budget;

/// A cell is named by the place of its first node.
pub(super) type Cell = u32;

#[derive(Default)]
pub(super) struct Partition {
    /// The nodes, cell after cell.
    order: Vec<u32>,
    places: Vec<u32>,
    cells: Vec<Cell>,
    /// The size of each cell.
    sizes: Vec<u32>,
    /// Every cell, in the order in which they were split off.
    history: Vec<Cell>,
    /// The cells whose arcs may still split others.
    splitters: VecDeque<Cell>,
    is_splitter: Vec<bool>,
    arcs: Vec<Arc>,
    touched: Vec<Touched>,
}

/// A node that has `count` arcs of one kind from the splitter.
#[derive(Clone, Copy)]
struct Touched {
    cell: Cell,
    count: u32,
    node: u32,
}

impl Partition {
    /// Starts again, from nodes in order, each with whether it begins a cell.
    pub(super) fn reset(&mut self, nodes: impl ExactSizeIterator<Item = (u32, bool)>) {
        for numbers in [&mut self.places, &mut self.cells, &mut self.sizes] {
            numbers.clear();
            numbers.resize(nodes.len(), 0);
        }
        self.is_splitter.resize(nodes.len(), false);
        self.order.clear();
        self.history.clear();
        let mut cell = 0;
        for ((node, begins), place) in nodes.zip(0..) {
            if begins {
                cell = place;
                self.history.push(cell);
            }
            self.order.push(node);
            (self.places[node as usize], self.cells[node as usize]) = (place, cell);
            self.sizes[cell as usize] += 1;
        }
    }

    pub(super) fn order(&self) -> &[u32] {
        &self.order
    }

    #[inline]
    pub(super) fn place_of(&self, node: u32) -> u32 {
        self.places[node as usize]
    }

    #[inline]
    pub(super) fn cell_of(&self, node: u32) -> Cell {
        self.cells[node as usize]
    }

    #[inline]
    pub(super) fn size(&self, cell: Cell) -> u32 {
        self.sizes[cell as usize]
    }

    #[inline]
    pub(super) fn is_alone(&self, node: u32) -> bool {
        self.size(self.cell_of(node)) == 1
    }

    pub(super) fn members(&self, cell: Cell) -> &[u32] {
        &self.order[cell as usize..][..self.size(cell) as usize]
    }

    pub(super) fn cell_count(&self) -> usize {
        self.history.len()
    }

    /// Whether every node has a cell to itself.
    pub(super) fn is_discrete(&self) -> bool {
        self.cell_count() == self.order.len()
    }

    /// The cells of several nodes, in order.
    pub(super) fn shared_cells(&self) -> impl Iterator<Item = Cell> {
        let within = |cell: Cell| ((cell as usize) < self.order.len()).then_some(cell);
        std::iter::successors(within(0), move |&cell| within(cell + self.size(cell)))
            .filter(|&cell| self.size(cell) > 1)
    }

    /// Takes back splits until there are `count` cells.
    pub(super) fn merge_back_to(&mut self, count: usize) {
        for cell in self.history.drain(count..).rev() {
            let before = self.cells[self.order[cell as usize - 1] as usize];
            let size = self.sizes[cell as usize];
            for &node in &self.order[cell as usize..][..size as usize] {
                self.cells[node as usize] = before;
            }
            self.sizes[before as usize] += size;
        }
    }

    /// Gives a node a cell to itself, behind the rest of its cell.
    pub(super) fn single_out(&mut self, node: u32) {
        let cell = self.cell_of(node);
        if self.size(cell) > 1 {
            self.move_to(node, cell + self.size(cell) - 1);
            self.split_off(cell, 1);
        }
    }

    fn move_to(&mut self, node: u32, place: u32) {
        let (from, other) = (self.place_of(node), self.order[place as usize]);
        self.order.swap(from as usize, place as usize);
        (self.places[other as usize], self.places[node as usize]) = (from, place);
    }

    /// Makes a cell of the last `size` nodes of another.
    fn split_off(&mut self, cell: Cell, size: u32) {
        self.sizes[cell as usize] -= size;
        let piece = cell + self.size(cell);
        self.sizes[piece as usize] = size;
        for &node in &self.order[piece as usize..][..size as usize] {
            self.cells[node as usize] = piece;
        }
        self.history.push(piece);
    }

    fn enqueue(&mut self, cell: Cell) {
        if !std::mem::replace(&mut self.is_splitter[cell as usize], true) {
            self.splitters.push_back(cell);
        }
    }

    /// Makes any partition equitable.
    pub(super) fn refine(&mut self, graph: &Arcs, budget: &Budget) -> Result<(), Error> {
        const SPLITS_PER_CHECK: u32 = 4096;
        (0..self.cell_count()).for_each(|index| self.enqueue(self.history[index]));
        let (mut splits, mut outcome) = (0, Ok(()));
        self.split_all(graph, |_| {
            splits = (splits + 1) % SPLITS_PER_CHECK;
            if splits == 0 {
                outcome = budget.check();
            }
            outcome.is_ok()
        });
        outcome
    }

    /// Singles out a node of an equitable partition, and makes that equitable again. `goes_on` hears
    /// numbers that describe the splits, and may give up. Returns whether it did not.
    pub(super) fn individualise(
        &mut self,
        graph: &Arcs,
        node: u32,
        goes_on: impl FnMut(u64) -> bool,
    ) -> bool {
        self.single_out(node);
        self.enqueue(self.cell_of(node));
        self.split_all(graph, goes_on)
    }

    fn split_all(&mut self, graph: &Arcs, mut goes_on: impl FnMut(u64) -> bool) -> bool {
        let mut arcs = std::mem::take(&mut self.arcs);
        let mut is_wanted = true;
        while let Some(splitter) = self.splitters.pop_front() {
            self.is_splitter[splitter as usize] = false;
            if is_wanted && !self.is_discrete() {
                arcs.clear();
                let leaving = self.members(splitter).iter().flat_map(|&it| graph.of(it));
                arcs.extend(leaving.filter(|arc| !self.is_alone(arc.to())));
                arcs.sort_unstable();
                let mut kinds = arcs.chunk_by(|a, b| a.kind() == b.kind());
                is_wanted = kinds.all(|alike| self.split_by(alike, &mut goes_on));
            }
        }
        self.arcs = arcs;
        is_wanted
    }

    /// Splits cells by how many of these sorted arcs reach each node.
    fn split_by(&mut self, arcs: &[Arc], goes_on: &mut impl FnMut(u64) -> bool) -> bool {
        let mut touched = std::mem::take(&mut self.touched);
        touched.clear();
        touched.extend(arcs.chunk_by(Arc::eq).map(|same| Touched {
            cell: self.cell_of(same[0].to()),
            count: same.len() as u32,
            node: same[0].to(),
        }));
        touched.sort_unstable_by_key(|it| u64::from(it.cell) << 32 | u64::from(it.count));
        // The least description wins, and these put first a node that lies on a short cycle. Such
        // nodes are rare in a sparse graph, so the others are soon given up.
        let is_wanted = touched.chunk_by(|a, b| a.cell == b.cell).all(|in_cell| {
            self.split(in_cell);
            let cell = u64::from(in_cell[0].cell);
            goes_on(u64::from(self.size(in_cell[0].cell)).wrapping_neg() << 32 | cell)
                && goes_on(self.cell_count() as u64)
        });
        self.touched = touched;
        is_wanted
    }

    /// Splits one cell: its untouched nodes come first, and then the others by their counts.
    fn split(&mut self, touched: &[Touched]) {
        let cell = touched[0].cell;
        let end = cell + self.size(cell);
        for (it, place) in touched.iter().zip(end - touched.len() as u32..) {
            self.move_to(it.node, place);
        }
        let first_new = self.cell_count();
        for piece in touched.chunk_by(|a, b| a.count == b.count).rev() {
            if piece.len() < self.size(cell) as usize {
                self.split_off(cell, piece.len() as u32);
            }
        }
        let pieces = self.history[first_new..].iter().copied().chain([cell]);
        let spared = match self.is_splitter[cell as usize] {
            true => None,
            false => pieces.max_by_key(|&piece| self.size(piece)),
        };
        for index in first_new..=self.cell_count() {
            let piece = self.history.get(index).copied().unwrap_or(cell);
            if Some(piece) != spared {
                self.enqueue(piece);
            }
        }
    }
}
