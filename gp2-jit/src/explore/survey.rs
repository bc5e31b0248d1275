//! Explores one program on many small hosts, and expands each state only once for all of them.
//!
//! Small hosts share most of their states: to delete an edge of one is to arrive at another. So the
//! moves from each state are kept, and the search of a host mostly follows stored moves. What it
//! finds, and where a limit cuts it short, does not depend on what was stored before.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range};

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap};
use gp2_graph::internal::{Budget, Stored};
use gp2_graph::isomorphism::coloured::Coloured;
use gp2_plan::{Ending, Flow, Op, OpId};
use gp2_syntax::{ProcedureId, RuleId};
use hashbrown::HashMap;

use super::codec::Codec;
use super::control::Control;
use super::expander::{Expander, Move, with_expander};
use super::graphs::{Graphs, Hashed};
use super::legend::Legend;
use super::lineage::NEW;
use super::origin::{NewNodes, Origin};
use super::space::Transitions;
use super::state::{GraphId, StackId, State, StateId};
use crate::machine::Stepper;
use crate::native::Unit;
use crate::{Error, Graph, Options, Program};

/// Beyond this many bytes, all that is stored is dropped before the next host.
const MOST_STORED: usize = 32 << 20;
/// The work of a move, beside one for each item of the graph that it makes.
const WORK_OF_MOVE: u64 = 8;

/// How far the search of one host may go.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub(crate) states: u64,
    /// About how many nodes and edges its moves may handle.
    pub(crate) work: u64,
}

/// What an [`Exploration`](crate::Exploration) would tell, but the results lack the host's ids.
#[derive(Default)]
pub(crate) struct Overview {
    pub(crate) results: Vec<Graph>,
    pub(crate) can_fail: bool,
    pub(crate) can_error: bool,
    pub(crate) can_diverge: bool,
    pub(crate) is_complete: bool,
}

pub(crate) struct Survey<'p> {
    unit: &'p Unit,
    main: ProcedureId,
    options: Options,
    legend: Legend,
    known: Known,
}

/// The states that any host has led to.
struct Known {
    control: Control,
    graphs: Graphs,
    ids: HashMap<State, StateId>,
    records: PrimaryMap<StateId, Record>,
    targets: Vec<StateId>,
    /// How many hosts have been searched.
    searches: u64,
    /// The rules that have had a match.
    applied: EntitySet<RuleId>,
}

struct Record {
    state: State,
    moves: Option<Moves>,
    /// The last search that reached it, and its number in that one.
    visit: (u64, StateId),
}

#[derive(Clone)]
struct Moves {
    targets: Range<usize>,
    work: u64,
    can_error: bool,
}

impl<'p> Survey<'p> {
    pub(crate) fn new(program: &'p Program, options: &Options) -> Result<Self, Error> {
        Ok(Self {
            unit: &program.unit,
            main: program.main()?,
            options: options.clone(),
            legend: Legend::default(),
            known: Known::new(),
        })
    }

    /// Searches the states of a host breadth first. The budget only cuts the search short.
    pub(crate) fn search(
        &mut self,
        host: &Graph,
        reach: Reach,
        budget: &Budget,
    ) -> Result<Overview, Error> {
        if self.known.bytes() + self.legend.palette.bytes() > MOST_STORED {
            self.legend = Legend::default();
            self.known.applied = std::mem::replace(&mut self.known, Known::new()).applied;
        }
        let (flow, known) = (self.unit.written(), &mut self.known);
        known.searches += 1;
        let (mut order, mut transitions) = (Vec::new(), Transitions::default());
        let (mut overview, mut work) = (Overview::default(), 0);
        let search = |expander: &mut Expander<'_>, stepper: &mut Stepper<'_, '_>| {
            expander.read_host(host.host())?;
            let graph = known.intern(expander.code())?;
            let first = known.advance(flow, Control::start(flow, self.main), graph);
            known.visit(first, &mut order);
            while let Some(&id) = order.get(transitions.open_state().index()) {
                if known.records[id].moves.is_none() {
                    known.expand(id, flow, (expander, stepper), reach.work)?;
                }
                let Some(moves) = known.records[id].moves.clone() else {
                    return Ok(false);
                };
                work += moves.work;
                if work > reach.work || order.len() as u64 > reach.states {
                    return Ok(false);
                }
                overview.can_error |= moves.can_error;
                for position in moves.targets {
                    transitions.push(known.visit(known.targets[position], &mut order));
                }
                transitions.finish_state();
            }
            Ok(true)
        };
        let is_complete = with_expander(self.unit, &self.options, (&self.legend, budget), search);
        overview.is_complete = match is_complete {
            Err(Error::Limit { .. } | Error::Cancelled) => false,
            other => other?,
        };
        overview.can_diverge = transitions.cycle(order.len()).is_some();
        self.add_endings(&order, &mut overview)?;
        Ok(overview)
    }

    /// The rules that the program calls, and that no search has applied.
    pub(crate) fn idle_rules(&self) -> BTreeSet<RuleId> {
        let called = self
            .unit
            .written()
            .calls
            .values()
            .flat_map(|call| &call.rules);
        let is_idle = |&rule: &RuleId| !self.known.applied.contains(rule);
        called.map(|it| it.0).filter(is_idle).collect()
    }

    fn add_endings(&self, states: &[StateId], overview: &mut Overview) -> Result<(), Error> {
        let (mut codec, mut form) = (Codec::new(&self.legend), Coloured::default());
        let (origin, palette) = (Origin::default(), &self.legend.palette);
        for state in states.iter().map(|&id| self.known.records[id].state) {
            match self.unit.written().ops[state.op] {
                Op::Return(Ending::Success) => {
                    codec.decode(self.known.graphs.code(state.graph), &mut form);
                    let ids = vec![NEW; form.nodes.len()];
                    let result = origin.restore(&form, &ids, palette, NewNodes::Numbered)?;
                    overview.results.push(result);
                }
                Op::Return(_) => overview.can_fail = true,
                _ => {}
            }
        }
        Ok(())
    }
}

impl Known {
    fn new() -> Self {
        Self {
            control: Control::new(),
            graphs: Graphs::default(),
            ids: HashMap::new(),
            records: PrimaryMap::new(),
            targets: Vec::new(),
            searches: 0,
            applied: EntitySet::new(),
        }
    }

    fn bytes(&self) -> usize {
        let states = self.ids.allocation_size() + self.records.len() * size_of::<Record>();
        self.control.bytes() + self.graphs.bytes() + states + size_of_val(&*self.targets)
    }

    fn intern(&mut self, code: &[u8]) -> Result<GraphId, Error> {
        self.graphs.reserve()?;
        Ok(self.graphs.intern(Hashed::new(code)))
    }

    /// The state that comes next from a place.
    fn advance(&mut self, flow: &Flow, place: (OpId, StackId), graph: GraphId) -> StateId {
        let state = self.control.advance(flow, place, || graph);
        *self.ids.entry(state).or_insert_with(|| {
            let (moves, visit) = (None, (0, StateId::new(0)));
            self.records.push(Record {
                state,
                moves,
                visit,
            })
        })
    }

    /// The number of a state in the present search, whose states are in `order`.
    fn visit(&mut self, id: StateId, order: &mut Vec<StateId>) -> StateId {
        let visit = &mut self.records[id].visit;
        if visit.0 != self.searches {
            *visit = (self.searches, StateId::new(order.len()));
            order.push(id);
        }
        visit.1
    }

    /// Stores the moves from a state, unless they alone are more work than `most`.
    fn expand(
        &mut self,
        id: StateId,
        flow: &Flow,
        (expander, stepper): (&mut Expander<'_>, &mut Stepper<'_, '_>),
        most: u64,
    ) -> Result<(), Error> {
        let State { op, stack, graph } = self.records[id].state;
        let silent = Control::silent_moves(flow, op);
        let mut targets = Vec::from_iter(silent.map(|op| self.advance(flow, (op, stack), graph)));
        let (mut work, mut can_error) = (0, false);
        if let Some(call) = flow.call_at(op) {
            let code = self.graphs.code(graph).to_vec();
            let note = |next, expander: &Expander<'_>, _: &mut Stepper<'_, '_>| {
                work += WORK_OF_MOVE;
                match next {
                    Move::Applied(position) => {
                        self.applied.insert(call.rules[position].0);
                        let Coloured { nodes, edges } = expander.form();
                        work += (nodes.len() + edges.len()) as u64;
                        let result = self.intern(expander.code())?;
                        targets.push(self.advance(flow, (call.success, stack), result));
                    }
                    Move::NoMatch => targets.push(self.advance(flow, (call.failure, stack), graph)),
                    Move::Raised(..) => can_error = true,
                }
                Ok(match work > most {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                })
            };
            expander.expand(stepper, &code, call, note)?;
        }
        if work <= most {
            let start = self.targets.len();
            self.targets.extend(targets);
            self.records[id].moves = Some(Moves {
                targets: start..self.targets.len(),
                work,
                can_error,
            });
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Family, Source};

    const RULES: &str = "
        cut(x, y: list) [ (a, x) (b, y) | (e, a, b, empty) ] => [ (a, x) (b, y) | ] interface = {a, b}
        turn(x, y: list) [ (a, x) (b, y) | (e, a, b, empty) ] => [ (a, x) (b, y) | (e, b, a, empty) ]
        interface = {a, b}
        count() [ (a, empty) | ] => [ (a, \"long\" : 6 / indeg(a)) | ] interface = {a}";

    #[test]
    fn it_finds_what_an_exploration_finds_whatever_it_has_seen_before() {
        let (options, family) = (Options::default().threads(1), Family::default().loops(true));
        let reach = Reach {
            states: u64::MAX,
            work: u64::MAX,
        };
        for main in [
            "(cut; cut)!; try count else (skip or fail)",
            "if (cut; turn) then {turn, count}! else cut",
        ] {
            let source = Source::new("test.gp2", &format!("Main = {main} {RULES}"));
            let program = Program::compile(&source).unwrap();
            let mut survey = Survey::new(&program, &options).unwrap();
            for host in family.all(3, &options).map(Result::unwrap) {
                let seen = survey.search(&host, reach, &Budget::unlimited()).unwrap();
                let found = program.explore(&host, &options).unwrap();
                assert_eq!(
                    [
                        seen.is_complete,
                        seen.can_fail,
                        seen.can_error,
                        seen.can_diverge
                    ],
                    [
                        true,
                        found.can_fail(),
                        found.can_error(),
                        found.can_diverge()
                    ],
                    "{main} on {host}"
                );
                assert_eq!(seen.results.len(), found.results().len());
                for result in found.results().map(Result::unwrap) {
                    assert!(seen.results.iter().any(|it| it.is_isomorphic(&result)));
                }
            }
        }
    }
}
