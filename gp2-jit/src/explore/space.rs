//! The states that have been found, and the transitions between them.

use std::hash::BuildHasher;

use cranelift_entity::{EntityRef, PrimaryMap};
use foldhash::fast::FixedState;
use hashbrown::hash_table::{Entry, HashTable};

use super::state::{State, StateId};

/// The memory of a table, which holds its old entries too while it grows.
fn table_bytes<T>(table: &HashTable<T>) -> usize {
    let is_nearly_full = table.len() > table.capacity() / 16 * 15;
    table.allocation_size() * if is_nearly_full { 3 } else { 1 }
}

struct Record {
    state: State,
    /// The state from which it was first reached. The first is its own parent.
    parent: StateId,
}

/// The states, each stored once.
#[derive(Default)]
pub(super) struct States {
    records: PrimaryMap<StateId, Record>,
    /// The first state of each graph. Many graphs have no other.
    firsts: Vec<StateId>,
    others: HashTable<StateId>,
}

impl States {
    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    pub(super) fn get(&self, id: StateId) -> State {
        self.records[id].state
    }

    /// Finds a state, or adds it if `admit` does not object. Also returns whether it is new.
    pub(super) fn intern<E>(
        &mut self,
        state: State,
        parent: StateId,
        admit: impl FnOnce() -> Result<(), E>,
    ) -> Result<(StateId, bool), E> {
        let (records, id) = (&self.records, self.records.next_key());
        let hash = |state| FixedState::default().hash_one(state);
        match self.firsts.get(state.graph.index()) {
            Some(&first) if records[first].state == state => return Ok((first, false)),
            None if state.graph.index() == self.firsts.len() => {
                admit()?;
                self.firsts.push(id);
            }
            _ => {
                let is_it = |&id: &StateId| records[id].state == state;
                match (self.others).entry(hash(state), is_it, |&id| hash(records[id].state)) {
                    Entry::Occupied(known) => return Ok((*known.get(), false)),
                    Entry::Vacant(place) => {
                        admit()?;
                        place.insert(id);
                    }
                }
            }
        }
        Ok((self.records.push(Record { state, parent }), true))
    }

    /// The shortest way from the first state to this one.
    pub(super) fn path_to(&self, last: StateId) -> Vec<StateId> {
        let parent = |&id: &StateId| Some(self.records[id].parent).filter(|&it| it != id);
        let mut path = Vec::from_iter(std::iter::successors(Some(last), parent));
        path.reverse();
        path
    }

    pub(super) fn bytes(&self) -> usize {
        self.len() * size_of::<Record>() + size_of_val(&*self.firsts) + table_bytes(&self.others)
    }
}

/// Where each state leads. The states are filled in one after the other.
#[derive(Default)]
pub(super) struct Transitions {
    targets: Vec<StateId>,
    /// Where those of each finished state end.
    ends: Vec<usize>,
    /// How many the open state had when its repeats were last dropped.
    distinct: usize,
}

impl Transitions {
    /// The state that is being filled in.
    pub(super) fn open_state(&self) -> StateId {
        StateId::new(self.ends.len())
    }

    fn open_start(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    pub(super) fn push(&mut self, target: StateId) {
        self.targets.push(target);
        if self.targets.len() - self.open_start() > 2 * self.distinct + 64 {
            let mut open = self.targets.split_off(self.open_start());
            open.sort_unstable();
            open.dedup();
            self.distinct = open.len();
            self.targets.extend(open);
        }
    }

    pub(super) fn finish_state(&mut self) {
        self.ends.push(self.targets.len());
        self.distinct = 0;
    }

    fn from(&self, state: StateId) -> &[StateId] {
        let end = |index| self.ends.get(index).copied().unwrap_or(self.targets.len());
        &self.targets[state.index().checked_sub(1).map_or(0, end)..end(state.index())]
    }

    /// Some states, each of which leads to the next, and the last to the first.
    pub(super) fn cycle(&self, state_count: usize) -> Option<Vec<StateId>> {
        #[derive(Clone, Copy)]
        enum Visit {
            Never,
            Open,
            Done,
        }
        let mut visits = vec![Visit::Never; state_count];
        *visits.first_mut()? = Visit::Open;
        // A depth-first search: each state on the way, and how many of its targets have been tried.
        let mut way = vec![(StateId::new(0), 0_u32)];
        while let Some((state, tried)) = way.last_mut() {
            let Some(&target) = self.from(*state).get(*tried as usize) else {
                visits[state.index()] = Visit::Done;
                way.pop();
                continue;
            };
            *tried += 1;
            match visits[target.index()] {
                Visit::Never => {
                    visits[target.index()] = Visit::Open;
                    way.push((target, 0));
                }
                Visit::Open => {
                    let states = way.iter().map(|&(state, _)| state);
                    let mut cycle = Vec::from_iter(states.skip_while(|&it| it != target));
                    let nearest = (0..cycle.len()).min_by_key(|&index| cycle[index])?;
                    cycle.rotate_left(nearest);
                    return Some(cycle);
                }
                Visit::Done => {}
            }
        }
        None
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.targets) + size_of_val(&*self.ends)
    }
}
