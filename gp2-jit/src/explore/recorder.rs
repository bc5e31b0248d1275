//! Enters what each state leads to, strictly in the order of the states.
//!
//! A step is one call of rules, and the states that take no further step are entered at once. So the
//! way on which a state is first found has the fewest steps. That way also gives its nodes their ids.

use std::collections::VecDeque;
use std::sync::Arc;

use cranelift_entity::EntityRef;
use gp2_graph::internal::{Budget, Claim};
use gp2_plan::{Ending, Flow, Op, OpId};
use gp2_syntax::ProcedureId;

use super::control::Control;
use super::graphs::{Graphs, Hashed};
use super::lineage::{Lineage, NEW};
use super::space::{States, Transitions};
use super::state::{GraphId, StackId, StateId};
use crate::{Error, Limit};

/// States are numbered in 32 bits, and not all of them are counted.
const MOST_STATES: usize = u32::MAX as usize - 2;

/// For each node of a canonical form, which of the first graph's it is, or else [`NEW`].
pub(super) type Ids = Arc<[u32]>;

/// What has come of some states, one after the other.
#[derive(Default)]
pub(super) struct Batch {
    entries: Vec<Entry>,
    codes: Vec<u8>,
    origins: Vec<u32>,
}

pub(super) enum Entry {
    /// A graph, which has the next of the codes and the origins.
    Applied {
        hash: u32,
        bytes: usize,
        nodes: usize,
    },
    NoMatch,
    Raised(Box<Error>),
    /// The next entries are about the next state.
    End,
}

impl Batch {
    pub(super) fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    pub(super) fn push_graph(&mut self, code: &[u8], origins: impl ExactSizeIterator<Item = u32>) {
        let (hash, bytes, nodes) = (Hashed::new(code).hash, code.len(), origins.len());
        self.push(Entry::Applied { hash, bytes, nodes });
        self.codes.extend(code);
        self.origins.extend(origins);
    }

    /// Whether it should be entered before it grows any more.
    pub(super) fn is_full(&self) -> bool {
        self.entries.len() >= 4096 || self.codes.len() + size_of_val(&*self.origins) >= 1 << 20
    }
}

/// What outlasts the search.
pub(super) struct Findings {
    pub(super) control: Control,
    pub(super) graphs: Graphs,
    pub(super) states: States,
    /// The states, without the endings that only repeat a graph.
    pub(super) count: u64,
    pub(super) results: Vec<(StateId, Ids)>,
    pub(super) failure: Option<StateId>,
    /// The first state whose call can raise an error.
    pub(super) error: Option<(StateId, Error)>,
}

impl Findings {
    pub(super) fn new() -> Self {
        Self {
            control: Control::new(),
            graphs: Graphs::default(),
            states: States::default(),
            count: 0,
            results: Vec::new(),
            failure: None,
            error: None,
        }
    }
}

/// The graph with which a run goes on.
#[derive(Clone, Copy)]
enum Present<'a> {
    Same(GraphId),
    /// With the number that each node had before.
    Rewritten(Hashed<'a>, &'a [u32]),
}

pub(super) struct Recorder<'e> {
    flow: &'e Flow,
    budget: &'e Budget,
    claim: Claim<'e>,
    max_states: u64,
    pub(super) findings: Findings,
    pub(super) transitions: Transitions,
    /// Those of the states from the open one on.
    lineages: VecDeque<Lineage<Ids>>,
    /// About how much memory the ids in those and in the results take.
    id_bytes: usize,
    /// New states that lead on without a step.
    silent: Vec<StateId>,
}

fn bytes_of(ids: &Ids) -> usize {
    2 * size_of::<Lineage<Ids>>() + size_of_val(&**ids)
}

impl<'e> Recorder<'e> {
    pub(super) fn new(flow: &'e Flow, budget: &'e Budget, max_states: u64) -> Self {
        Self {
            flow,
            budget,
            claim: budget.claim(),
            max_states,
            findings: Findings::new(),
            transitions: Transitions::default(),
            lineages: VecDeque::new(),
            id_bytes: 0,
            silent: Vec::new(),
        }
    }

    /// Enters the first state, whose graph has this code and this many nodes.
    pub(super) fn start(
        &mut self,
        main: ProcedureId,
        code: &[u8],
        nodes: usize,
    ) -> Result<(), Error> {
        let ids = Vec::from_iter(0..nodes as u32);
        // The first state is its own parent, which lends it these ids.
        self.lineages.push_back(Lineage::new(ids[..].into()));
        let present = Present::Rewritten(Hashed::new(code), &ids);
        self.reach(StateId::new(0), Control::start(self.flow, main), present)?;
        self.lineages.pop_front();
        self.follow_silent()
    }

    /// Fails if what it holds does not fit, together with so many bytes of labels.
    pub(super) fn claim_memory(&mut self, labels: usize) -> Result<(), Error> {
        let found = &self.findings;
        let space = found.graphs.bytes() + found.states.bytes() + self.transitions.bytes();
        (self.claim).reserve(space + found.control.bytes() + self.id_bytes + labels)
    }

    /// Enters a batch, and leaves it empty. It must start where the last one ended.
    pub(super) fn absorb(&mut self, batch: &mut Batch) -> Result<(), Error> {
        let hashes = batch.entries.iter().filter_map(|entry| match entry {
            Entry::Applied { hash, .. } => Some(*hash),
            _ => None,
        });
        self.findings.graphs.fetch(hashes);
        let (mut codes, mut origins) = (&batch.codes[..], &batch.origins[..]);
        for entry in batch.entries.drain(..) {
            let from = self.transitions.open_state();
            let state = self.findings.states.get(from);
            let same = Present::Same(state.graph);
            let (next, present) = match (entry, self.flow.call_at(state.op)) {
                (Entry::Applied { hash, bytes, nodes }, Some(call)) => {
                    let (code, own);
                    (code, codes) = codes.split_at(bytes);
                    (own, origins) = origins.split_at(nodes);
                    (call.success, Present::Rewritten(Hashed { code, hash }, own))
                }
                (Entry::NoMatch, Some(call)) => (call.failure, same),
                (Entry::Raised(error), _) => {
                    self.findings.error.get_or_insert((from, *error));
                    continue;
                }
                _ => {
                    self.finish(from)?;
                    continue;
                }
            };
            let target = self.reach(from, (next, state.stack), present)?;
            self.transitions.push(target);
            self.follow_silent()?;
        }
        batch.codes.clear();
        batch.origins.clear();
        Ok(())
    }

    fn finish(&mut self, id: StateId) -> Result<(), Error> {
        let state = self.findings.states.get(id);
        for next in Control::silent_moves(self.flow, state.op) {
            let target = self.reach(id, (next, state.stack), Present::Same(state.graph))?;
            self.transitions.push(target);
        }
        self.transitions.finish_state();
        self.id_bytes -= self
            .lineages
            .pop_front()
            .map_or(0, |it| bytes_of(&it.present));
        Ok(())
    }

    fn follow_silent(&mut self) -> Result<(), Error> {
        while let Some(id) = self.silent.pop() {
            let state = self.findings.states.get(id);
            for next in Control::silent_moves(self.flow, state.op) {
                self.reach(id, (next, state.stack), Present::Same(state.graph))?;
            }
            if id.index().is_multiple_of(64) {
                self.budget.check()?;
                self.claim_memory(0)?;
            }
        }
        Ok(())
    }

    /// Goes on from a place to the next state, and enters that if it is new.
    fn reach(
        &mut self,
        from: StateId,
        place: (OpId, StackId),
        present: Present<'_>,
    ) -> Result<StateId, Error> {
        let found = &mut self.findings;
        found.graphs.reserve()?;
        let graph_count = found.graphs.len();
        let state = found.control.advance(self.flow, place, || match present {
            Present::Same(graph) => graph,
            Present::Rewritten(graph, _) => found.graphs.intern(graph),
        });
        let op = self.flow.ops[state.op];
        let counts = !matches!(op, Op::Return(_)) || found.graphs.len() > graph_count;
        let (is_full, most) = (found.states.len() >= MOST_STATES, self.max_states);
        let (id, is_new) = found.states.intern(state, from, || match found.count {
            count if is_full || counts && count == most => Err(Error::from(Limit::States(count))),
            _ => Ok(()),
        })?;
        if is_new {
            found.count += u64::from(counts);
            let lineage = self.lineage_after(from, present);
            self.id_bytes += bytes_of(&lineage.present);
            match op {
                Op::Return(Ending::Success) => {
                    self.id_bytes += bytes_of(&lineage.present);
                    self.findings.results.push((id, lineage.present.clone()));
                }
                Op::Return(_) => self.findings.failure = Some(id),
                _ if self.flow.call_at(state.op).is_none() => self.silent.push(id),
                _ => {}
            }
            self.lineages.push_back(lineage);
        }
        Ok(id)
    }

    fn lineage_after(&self, from: StateId, present: Present<'_>) -> Lineage<Ids> {
        let before = &self.lineages[from.index() - self.transitions.open_state().index()];
        let id = |&node: &u32| before.present.get(node as usize).copied().unwrap_or(NEW);
        let mut lineage = match present {
            Present::Same(_) => before.clone(),
            Present::Rewritten(_, origins) => before.with(origins.iter().map(id).collect()),
        };
        (self.findings.control.passed.iter()).for_each(|&op| lineage.pass(op));
        lineage
    }
}
