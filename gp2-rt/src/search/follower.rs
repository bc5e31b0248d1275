//! The pending lists and indexes of one rule.

use super::{Index, IndexSpec, Pending, Watch};

/// All that one search keeps between calls. Its lists stay where they are, for generated code.
#[derive(Default)]
pub struct Follower {
    /// Those of the search itself, and then those of each index.
    pub(crate) lists: Vec<Pending>,
    pub(crate) indexes: Vec<Index>,
    /// Set by a search that has failed, and cleared when an item is announced to one of its lists.
    pub is_idle: bool,
    /// How many changes its lists have been told of.
    pub(super) announcements: u64,
}

impl Follower {
    pub(super) fn new(own: Vec<Watch>, indexes: Vec<(IndexSpec, Vec<Watch>)>) -> Self {
        let mut lists = Vec::from_iter(own.into_iter().map(Pending::new));
        let index = |(spec, watches): (IndexSpec, Vec<Watch>)| {
            let first = lists.len();
            lists.extend(watches.into_iter().map(Pending::new));
            Index::new(spec, first..lists.len())
        };
        let indexes = indexes.into_iter().map(index).collect();
        Self {
            lists,
            indexes,
            is_idle: false,
            announcements: 0,
        }
    }

    /// The address of the first list of an index, or else of the search itself.
    pub fn lists_of(&mut self, index: Option<usize>) -> *mut Pending {
        let first = index.map_or(0, |index| self.indexes[index].lists.start);
        self.lists.as_mut_ptr().wrapping_add(first)
    }

    /// An index, and its list of the anchors that are to be filed.
    #[inline]
    pub fn index(&mut self, number: usize) -> (&mut Index, &mut Pending) {
        let index = &mut self.indexes[number];
        let unfiled = &mut self.lists[index.lists.start];
        (index, unfiled)
    }

    /// Whether one of its lists holds no item.
    pub fn has_none_on(&self, list: usize) -> bool {
        self.lists[list].is_empty()
    }

    /// Takes over the items on a list of an earlier search, for one of its own that is empty.
    pub fn inherit(&mut self, list: usize, earlier: &mut Self, from: usize) {
        std::mem::swap(&mut self.lists[list], &mut earlier.lists[from]);
        std::mem::swap(&mut self.lists[list].watch, &mut earlier.lists[from].watch);
    }

    /// Whether a list has not yet been through the candidates that it started with.
    pub fn is_scanning(&self) -> bool {
        self.lists.iter().any(Pending::is_scanning)
    }

    /// The work that keeping it up to date has taken outside generated code, in the steps of a search.
    pub fn upkeep(&self) -> u64 {
        self.announcements + self.indexes.iter().map(Index::upkeep).sum::<u64>()
    }

    pub(super) fn bytes(&self) -> usize {
        let lists: usize = self.lists.iter().map(Pending::bytes).sum();
        lists + self.indexes.iter().map(Index::bytes).sum::<usize>()
    }
}
