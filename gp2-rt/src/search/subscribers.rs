//! Finds the pending lists that a change to an item can concern, however many others there are.
//!
//! This is a decision tree, as a compiler makes of a `match`. Its root goes by the item's state, and
//! each branch below by one atom of the item or of a node beside it.

use hashbrown::HashMap;

use super::{Constants, FollowerId, Wake, Watch};
use crate::{Direction, Handle, Labels, Store, Word};

/// Up to this many edges of a node are followed. Beyond that, any neighbour is taken to be there.
const MOST_FOLLOWED: u32 = 8;

/// A pending list that hears of changes.
#[derive(Clone, Copy)]
pub(super) struct Subscriber {
    pub(super) follower: FollowerId,
    pub(super) list: u32,
}

pub(super) struct Subscribers([Branch; Word::STATES]);

#[derive(Default)]
struct Branch {
    /// The changes that any list here or below wants to hear of.
    wakes: Wake,
    /// The lists that ask nothing more.
    lists: Vec<Subscriber>,
    /// Those that want a certain atom at a position.
    by_atom: Vec<(isize, HashMap<u64, Branch>)>,
    /// Those that go on to ask about the node that lies in a direction from the item.
    beside: Vec<(Direction, Branch)>,
}

/// An item that has changed.
pub(super) struct Event<'a> {
    pub(super) store: &'a Store,
    pub(super) labels: &'a Labels,
    pub(super) item: Handle,
    pub(super) change: Wake,
}

impl<'a> Event<'a> {
    #[inline(always)]
    pub(super) fn new(store: &'a Store, labels: &'a Labels, item: Handle, change: Wake) -> Self {
        Self {
            store,
            labels,
            item,
            change,
        }
    }
}

impl Default for Subscribers {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Branch::default()))
    }
}

impl Subscribers {
    /// Adds a list that is to be found for these `wakes`.
    pub(super) fn add(&mut self, subscriber: Subscriber, watch: &Watch, wakes: Wake) {
        let roots = self.0.iter_mut().zip(0..);
        for (root, _) in roots.filter(|it| watch.filter.accepts(Word(it.1))) {
            let mut branch = root.below(&watch.constants, wakes);
            for (direction, constants) in &watch.context {
                branch = entry(&mut branch.beside, *direction).below(constants, wakes);
            }
            branch.lists.push(subscriber);
        }
    }

    pub(super) fn remove(&mut self, follower: FollowerId) {
        self.0.iter_mut().for_each(|it| it.remove(follower));
    }

    /// The changes that some list may care about, in an item with this word.
    #[inline(always)]
    pub(super) fn wakes_for(&self, word: Word) -> Wake {
        self.0[word.state()].wakes
    }

    /// Visits each list that may care about an event, some of them more than once.
    #[inline(always)]
    pub(super) fn visit(&self, event: &Event<'_>, mut visit: impl FnMut(Subscriber)) {
        let word = event.store.word(event.item);
        self.0[word.state()].visit(event, Some(word), &mut visit);
    }
}

fn entry<K: PartialEq, V: Default>(pairs: &mut Vec<(K, V)>, key: K) -> &mut V {
    let position = pairs.iter().position(|it| it.0 == key).unwrap_or_else(|| {
        pairs.push((key, V::default()));
        pairs.len() - 1
    });
    &mut pairs[position].1
}

impl Branch {
    /// The branch for the lists that also want these atoms.
    fn below(&mut self, constants: &Constants, wakes: Wake) -> &mut Self {
        self.wakes |= wakes;
        constants.0.iter().fold(self, |branch, &(position, atom)| {
            let branch = (entry(&mut branch.by_atom, position).entry(atom.bits())).or_default();
            branch.wakes |= wakes;
            branch
        })
    }

    fn remove(&mut self, follower: FollowerId) {
        self.lists.retain(|it| it.follower != follower);
        for (_, branches) in &mut self.by_atom {
            branches.retain(|_, it| {
                it.remove(follower);
                !it.wakes.is_empty()
            });
        }
        self.by_atom.retain(|it| !it.1.is_empty());
        self.beside.iter_mut().for_each(|it| it.1.remove(follower));
        self.beside.retain(|it| !it.1.wakes.is_empty());
        if self.lists.is_empty() && self.by_atom.is_empty() && self.beside.is_empty() {
            self.wakes = Wake::empty();
        }
    }

    /// `subject` is the word that atoms are read from. Without one, every atom is taken to be there.
    #[inline(always)]
    fn visit(&self, event: &Event<'_>, subject: Option<Word>, visit: &mut impl FnMut(Subscriber)) {
        if self.wakes.intersects(event.change) {
            self.lists.iter().for_each(|&it| visit(it));
            if !(self.by_atom.is_empty() && self.beside.is_empty()) {
                self.descend(event, subject, visit);
            }
        }
    }

    fn descend(
        &self,
        event: &Event<'_>,
        subject: Option<Word>,
        visit: &mut impl FnMut(Subscriber),
    ) {
        let Event { store, item, .. } = *event;
        for (position, branches) in &self.by_atom {
            let Some(word) = subject else {
                (branches.values()).for_each(|it| it.visit(event, None, visit));
                continue;
            };
            let atom = event.labels.atom(word.label(), *position);
            if let Some(branch) = atom.and_then(|it| branches.get(&it.bits())) {
                branch.visit(event, subject, visit);
            }
        }
        // In the middle of an undo, an edge may be back before its ends are.
        let far = |edge, direction: Direction| {
            Some(store.word(store.end(edge, direction.reverse()))).filter(|it| it.is_node())
        };
        let concerned = (self.beside.iter()).filter(|it| it.1.wakes.intersects(event.change));
        for (direction, branch) in concerned {
            if store.word(item).is_edge() {
                branch.visit(event, far(item, *direction), visit);
            } else if store.degree(item, *direction) > MOST_FOLLOWED {
                branch.visit(event, None, visit);
            } else {
                let edges = store.edges_at(item, *direction);
                edges.for_each(|edge| branch.visit(event, far(edge, *direction), visit));
            }
        }
    }
}
