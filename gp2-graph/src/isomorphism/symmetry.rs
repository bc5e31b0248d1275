//! Automorphisms: the ways to map a graph onto itself.

/// Some automorphisms, each as the nodes that it moves and where it takes them.
#[derive(Default)]
pub struct Symmetries {
    moves: Vec<[u32; 2]>,
    ends: Vec<usize>,
}

impl Symmetries {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: usize) -> &[[u32; 2]] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.moves[start..self.ends[index]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[[u32; 2]]> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub(super) fn clear(&mut self) {
        self.moves.clear();
        self.ends.clear();
    }

    pub(super) fn push(&mut self, moves: impl Iterator<Item = [u32; 2]>) {
        self.moves.extend(moves.filter(|[from, to]| from != to));
        self.ends.push(self.moves.len());
    }
}
