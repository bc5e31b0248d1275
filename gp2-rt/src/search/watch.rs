//! Which changes to which items a listener wants to hear of.

use crate::{Direction, Handle, Labels, Mark, NodeList, Store, StoredLabel, Word};

bitflags::bitflags! {
    /// Kinds of change.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Wake: u32 {
        /// The item was made, or its deletion undone.
        const MADE = 1 << 0;
        /// Its mark changed.
        const REMARKED = 1 << 1;
        /// It became a root.
        const ROOTED = 1 << 2;
        /// It stopped being a root.
        const UNROOTED = 1 << 3;
        /// Its list changed.
        const RELABELLED = 1 << 4;
        /// The length of its list, or the type of an atom, changed.
        const RESHAPED = 1 << 5;
        /// It gained or lost an outgoing edge.
        const OUT_DEGREE = 1 << 6;
        /// It gained or lost an incoming edge.
        const IN_DEGREE = 1 << 7;
        /// An edge appeared between two nodes.
        const EDGE_MADE = 1 << 8;
        /// An edge between two nodes vanished.
        const EDGE_GONE = 1 << 9;
        /// The list or mark of an edge between two nodes changed.
        const EDGE_CHANGED = 1 << 10;
        /// Any change that an undo makes.
        const UNDONE = 1 << 11;
        /// An atom of its list changed, and not to a smaller integer.
        const RAISED = 1 << 12;
        /// An atom of its list changed, and not to a greater integer.
        const LOWERED = 1 << 13;
        /// Any change to the anchor of an index.
        const ANCHOR = 1 << 14;
        /// Any change to another item of an index's part.
        const FEEDER = 1 << 15;
        /// Any change that an edge table follows.
        const TABLE = 1 << 16;
        /// Any change that a compiled loop passes on by itself.
        const COMPILED = 1 << 17;
    }
}

impl Wake {
    /// The changes that matter only if they bring an item through a filter.
    const ENTERING: Self = Self::REMARKED.union(Self::ROOTED).union(Self::UNROOTED);

    /// What happened to a live item whose word was `old`.
    #[inline(always)]
    pub(super) fn between(labels: &Labels, old: Word, new: Word) -> Self {
        if old.is_vacant() {
            return Self::MADE;
        }
        let relabelled = old.label() != new.label();
        let mut wake = Self::empty();
        wake.set(Self::REMARKED, (old.0 ^ new.0) & Word::MARK != 0);
        wake.set(Self::ROOTED, new.is_root() && !old.is_root());
        wake.set(Self::UNROOTED, old.is_root() && !new.is_root());
        wake.set(Self::RELABELLED, relabelled);
        wake.set(
            Self::RESHAPED,
            relabelled && !labels.have_same_shape(old.label(), new.label()),
        );
        wake
    }
}

/// A set of kinds, marks and rootednesses, as one bit for each combination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Filter(u64);

impl Filter {
    /// Nodes with one of these marks and, if it is given, this rootedness.
    pub fn nodes(marks: &[Mark], root: Option<bool>) -> Self {
        let roots = [false, true]
            .into_iter()
            .filter(|&is| root.is_none_or(|root| root == is));
        let words = |root| {
            marks
                .iter()
                .map(move |&mark| Word::node(StoredLabel::EMPTY, mark, root))
        };
        Self::of(roots.flat_map(words))
    }

    /// Edges with one of these marks.
    pub fn edges(marks: &[Mark]) -> Self {
        Self::of(
            marks
                .iter()
                .map(|&mark| Word::edge(StoredLabel::EMPTY, mark)),
        )
    }

    fn of(words: impl Iterator<Item = Word>) -> Self {
        Self(words.fold(0, |states, word| states | 1 << word.state()))
    }

    /// Whether an item with this word is in the set.
    #[inline]
    pub fn accepts(self, word: Word) -> bool {
        self.0 >> word.state() & 1 != 0
    }

    pub(super) fn is_for_nodes(self) -> bool {
        self.0 & Self::edges(&crate::MARKS).0 == 0
    }

    /// The nodes in the set, oldest first on each list.
    pub(super) fn nodes_of(self, store: &Store) -> impl Iterator<Item = Handle> {
        let accepts_mark =
            move |&&mark: &&Mark| self.accepts(Word::node(StoredLabel::EMPTY, mark, false));
        let lists = crate::MARKS[..5]
            .iter()
            .filter(accepts_mark)
            .map(|&mark| NodeList::of(mark));
        lists
            .chain([NodeList::ROOTS])
            .flat_map(|list| store.nodes_on(list))
            .filter(move |&node| self.accepts(store.word(node)))
    }
}

/// When an item goes on a pending list.
#[derive(Clone, Debug)]
pub struct Watch {
    /// The items of interest, judged after the change.
    pub filter: Filter,
    /// The one list that they must have, if there is one and it has only one word.
    pub label: Option<StoredLabel>,
    /// Atoms that they must have.
    pub constants: Constants,
    /// Atoms that nodes beside them must have: the end of an edge that lies in a direction, or some
    /// neighbour of a node there.
    pub context: Vec<(Direction, Constants)>,
    /// The changes of interest. [`Wake::ANCHOR`] or [`Wake::FEEDER`] says that it is an index's.
    pub wakes: Wake,
    /// The atoms whose changes are of interest too.
    pub atoms: Vec<AtomWatch>,
    /// For each [`Direction`], the degree from which on all count as the same.
    pub degree_limits: [u32; 2],
}

/// Atoms that each have only one word, with their positions as for [`Labels::atom`].
#[derive(Clone, Debug, Default)]
pub struct Constants(pub Vec<(isize, StoredLabel)>);

impl Constants {
    #[inline]
    pub(super) fn are_in(&self, labels: &Labels, word: Word) -> bool {
        (self.0.iter()).all(|&(position, atom)| labels.atom(word.label(), position) == Some(atom))
    }
}

/// An atom that a test reads.
#[derive(Clone, Copy, Debug)]
pub struct AtomWatch {
    /// As for [`Labels::atom`].
    pub position: isize,
    /// [`Wake::RAISED`], [`Wake::LOWERED`] or both.
    pub wakes: Wake,
}

impl AtomWatch {
    #[inline]
    fn is_woken(&self, labels: &Labels, old: StoredLabel, new: StoredLabel) -> bool {
        let [Some(old), Some(new)] = [old, new].map(|list| labels.atom(list, self.position)) else {
            return false;
        };
        self.wakes
            .intersects(match (old.as_small_int(), new.as_small_int()) {
                _ if old == new => Wake::empty(),
                (Some(old), Some(new)) if new > old => Wake::RAISED,
                (Some(_), Some(_)) => Wake::LOWERED,
                _ => Wake::RAISED | Wake::LOWERED,
            })
    }
}

impl Watch {
    #[inline]
    pub(super) fn accepts(&self, word: Word) -> bool {
        self.filter.accepts(word) && self.label.is_none_or(|label| label == word.label())
    }

    /// The changes, as [`Wake::between`] tells them, that may list an item.
    pub(super) fn possible_wakes(&self) -> Wake {
        match self.atoms.is_empty() {
            true => self.wakes,
            false => self.wakes | Wake::RELABELLED,
        }
    }

    /// Whether the `change` from one word to another lists an item that has the right constants.
    #[inline(always)]
    pub(super) fn is_woken(&self, labels: &Labels, mut change: Wake, old: Word, new: Word) -> bool {
        if self.filter.accepts(old) {
            change -= Wake::ENTERING;
        }
        let is_atom_woken = |atom: &AtomWatch| atom.is_woken(labels, old.label(), new.label());
        self.accepts(new)
            && (self.wakes.intersects(change)
                || (change.contains(Wake::RELABELLED) && self.atoms.iter().any(is_atom_woken)))
    }

    pub(super) fn withhold(&mut self, mut wakes: Wake) {
        if (self.wakes & wakes).intersects(Wake::ANCHOR | Wake::FEEDER) {
            wakes = Wake::all();
        }
        self.wakes -= wakes;
        self.atoms.iter_mut().for_each(|atom| atom.wakes -= wakes);
    }
}

/// When a change to an edge puts one of its ends on a pending list.
///
/// Both ends are part of any match that the change allows, so listing either is enough. The one
/// with fewer edges is chosen, since the search will start there.
#[derive(Clone, Copy, Debug)]
pub struct EdgeWatch {
    /// The lists for the source and for the target.
    pub lists: [usize; 2],
    /// The changes of interest.
    pub wakes: Wake,
}
