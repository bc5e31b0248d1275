//! Makes a trace of a way through the states.
//!
//! The search keeps no matches. So each state on the way is expanded again, and its first
//! move that leads to the next state is the one that the search took.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::ControlFlow;
use std::rc::Rc;

use gp2_graph::internal::{
    Budget, MOST_DIAGNOSED, NewIds, Occasion, Recording, Stored, bare_step, diagnose_named,
    failure, label_of,
};
use gp2_graph::isomorphism::coloured::Coloured;
use gp2_graph::isomorphism::palette::Palette;
use gp2_plan::RuleCall;
use gp2_plan::{Op, OpId};
use gp2_rt::Handle;
use gp2_syntax::{ProcedureId, Rule, Span};

use super::control::Control;
use super::expander::{Expander, Move};
use super::graphs::Hashed;
use super::lineage::{Lineage, NEW};
use super::origin::{NewNodes, Origin};
use super::picture::{Picture, changes};
use super::recorder::Findings;
use super::state::{GraphId, StackId, State, StateId};
use crate::machine::Stepper;
use crate::native::Unit;
use crate::{Diagnosis, Error, Failure, Options, Trace, TraceEvent, TraceShape, TraceStep};

/// Something that an [`Exploration`](crate::Exploration) can find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The result at this position, counted from 0.
    Result(usize),
    /// That the program fails.
    Failure,
    /// That it raises an error.
    Error,
    /// That it comes back to a state that it has been in.
    Divergence,
}

/// What a replay looks things up in.
#[derive(Clone, Copy)]
pub(super) struct Records<'e> {
    pub(super) unit: &'e Unit,
    pub(super) options: &'e Options,
    pub(super) palette: &'e Palette,
    pub(super) origin: &'e Origin,
    pub(super) findings: &'e Findings,
}

/// As in [`TraceStep::nearest`].
type Nearest = Vec<(String, usize)>;

pub(super) struct Replay<'e> {
    records: Records<'e>,
    control: Control,
    lineage: Lineage<Rc<Picture>>,
    key_count: usize,
    new_ids: NewIds,
    /// Those that have been given, by key.
    given_ids: HashMap<usize, String>,
    applications: u64,
    /// For each open checkpoint, the applications before it.
    checkpoints: Vec<u64>,
    recording: Recording<'e>,
    /// Whether the steps need their surroundings. Once they do, all later ones do.
    is_excerpted: bool,
    /// Counts the steps beyond the cut too.
    pub(super) step_count: usize,
    /// The call that failed last, unless `fail` has been reached since.
    unmatched: Option<&'e RuleCall>,
    error: Option<Error>,
}

impl<'e> Replay<'e> {
    /// Goes from the host to the first state.
    pub(super) fn start(
        records: Records<'e>,
        main: ProcedureId,
        expander: &mut Expander<'_>,
        budget: &'e Budget,
    ) -> Result<Self, Error> {
        let host = records.origin.host.host();
        expander.read_host(host)?;
        let handles = Vec::from_iter(expander.nodes().chain(expander.edges(host)));
        let mut sorted = handles.clone();
        sorted.sort_unstable_by_key(|&item| (host.store.word(item).is_edge(), item));
        let keys = BTreeMap::from_iter(sorted.into_iter().zip(0..));
        let ids = Vec::from_iter(0..expander.nodes().len() as u32);
        let keys = Vec::from_iter(handles.iter().map(|item| keys[item]));
        let picture = records.picture(expander.form(), ids, &keys, |_| String::new());
        let mut start = picture.items.clone();
        start.sort_by_key(|item| item.key);
        let most_steps = records.options.trace.unwrap_or(usize::MAX);
        let mut recording = Recording::new(budget, most_steps);
        recording.start_from(start);
        let mut replay = Self {
            records,
            control: records.findings.control.clone(),
            key_count: keys.len(),
            new_ids: NewIds::beside(host),
            given_ids: HashMap::new(),
            applications: 0,
            checkpoints: Vec::new(),
            recording,
            is_excerpted: false,
            step_count: 0,
            lineage: Lineage::new(picture),
            unmatched: None,
            error: None,
        };
        replay.advance(
            Control::start(records.unit.written(), main),
            GraphId::FORGOTTEN,
        );
        replay.note_passed();
        Ok(replay)
    }

    /// Goes from a state to the next, or to an error if there is no next.
    pub(super) fn step(
        &mut self,
        (from, to): (StateId, Option<StateId>),
        expander: &mut Expander<'_>,
        stepper: &mut Stepper<'_, '_>,
    ) -> Result<(), Error> {
        let Records { findings, unit, .. } = self.records;
        let (from, to) = (
            findings.states.get(from),
            to.map(|it| findings.states.get(it)),
        );
        let Some(call) = unit.written().call_at(from.op) else {
            let mut moves = Control::silent_moves(unit.written(), from.op);
            moves.find(|&op| Some(self.advance((op, from.stack), from.graph)) == to);
            self.note_passed();
            return Ok(());
        };
        let visit = |next, expander: &Expander<'_>, stepper: &mut Stepper<'_, '_>| {
            let mut leads_on = |op, graph| Some(self.advance((op, from.stack), graph)) == to;
            let result = || findings.graphs.find(Hashed::new(expander.code()));
            match next {
                Move::Applied(rule)
                    if leads_on(call.success, result().unwrap_or(GraphId::FORGOTTEN)) =>
                {
                    self.note_call(call, rule, None, expander, stepper)?;
                    self.note_passed();
                }
                Move::NoMatch if leads_on(call.failure, from.graph) => {
                    self.note_misses(call, call.rules.len())?;
                    self.unmatched = Some(call);
                    self.note_passed();
                }
                Move::Raised(rule, error) if to.is_none() => {
                    self.note_call(call, rule, Some(error), expander, stepper)?
                }
                _ => return Ok(ControlFlow::Continue(())),
            }
            Ok(ControlFlow::Break(()))
        };
        expander.expand(stepper, findings.graphs.code(from.graph), call, visit)
    }

    /// The trace, and why its run ends without a graph, if it does.
    pub(super) fn finish(self) -> Result<(Trace, Result<Failure, Error>), Error> {
        let set = self.unmatched.map_or(&[][..], |call| &call.rules);
        let rules = set
            .iter()
            .map(|&(rule, _)| &self.records.unit.program.rules[rule]);
        let name = rules
            .clone()
            .next_back()
            .map(|rule| rule.origin.name.clone());
        let diagnoses = match self.records.options.diagnose {
            true => self.diagnoses(rules.take(MOST_DIAGNOSED), Occasion::FailedRun)?,
            false => Vec::new(),
        };
        let diagnoses = diagnoses.into_iter().map(|it| it.0).collect();
        Ok((
            self.recording.finish(self.applications),
            self.error.map_or(Ok(failure(name, diagnoses)), Err),
        ))
    }

    fn advance(&mut self, place: (OpId, StackId), graph: GraphId) -> State {
        (self.control).advance(self.records.unit.written(), place, || graph)
    }

    fn note_passed(&mut self) {
        for op in std::mem::take(&mut self.control.passed) {
            let before = self.lineage.present.clone();
            self.lineage.pass(op);
            match op {
                Op::Begin(..) => self.checkpoints.push(self.applications),
                Op::Commit(..) => drop(self.checkpoints.pop()),
                Op::Undo(span, _) => {
                    let mut step = self.bare(TraceEvent::Undone, span);
                    step.returns_to = self.checkpoints.pop();
                    if !changes(&before, &self.lineage.present).is_empty() {
                        self.note(step, &before)
                    }
                }
                Op::Fail(span, _) => {
                    self.unmatched = None;
                    self.note(self.bare(TraceEvent::Fail, span), &before)
                }
                Op::Break(span, _) => self.note(self.bare(TraceEvent::Break, span), &before),
                _ => {}
            }
        }
    }

    /// Why each rule has no match, and its nearest miss.
    fn diagnoses<'r>(
        &self,
        rules: impl Iterator<Item = &'r Rule>,
        occasion: Occasion,
    ) -> Result<Vec<(Diagnosis, Nearest)>, Error> {
        let Records {
            origin,
            palette,
            options,
            ..
        } = self.records;
        let Picture { form, ids, items } = &*self.lineage.present;
        let graph = origin.restore(form, ids, palette, NewNodes::Unnamed)?;
        let graph = graph.host();
        // That graph has the nodes of the host first, in their order.
        let mut order = Vec::from_iter(0..ids.len());
        let in_host = |&node: &usize| origin.nodes.get(ids[node] as usize);
        order.sort_by_key(|node| (in_host(node).is_none(), in_host(node)));
        let handles = graph
            .store
            .items()
            .filter(|it| it.1.is_node())
            .map(|it| it.0);
        let nodes: HashMap<_, _> = handles.zip(order.iter().map(|&it| &items[it])).collect();
        let id = |node| match &nodes[&node].shape {
            TraceShape::Node { id, .. } => Some(id.clone()),
            TraceShape::Edge { .. } => None,
        };
        let key = |item: Handle| {
            nodes.get(&item).map(|node| node.key).or_else(|| {
                let [source, target] = graph.store.ends(item).map(|end| nodes[&end].key);
                let (shape, label) = (
                    TraceShape::Edge { source, target },
                    label_of(graph.store.word(item), graph),
                );
                Some(
                    items
                        .iter()
                        .find(|it| it.shape == shape && it.label == label)?
                        .key,
                )
            })
        };
        let diagnose = |rule| {
            let (diagnosis, nearest) =
                diagnose_named(rule, graph, options.root_reflecting, occasion, &id);
            let nearest = nearest
                .into_iter()
                .filter_map(|(name, item)| Some((name, key(item)?)));
            (diagnosis, nearest.collect())
        };
        Ok(rules.map(diagnose).collect())
    }

    /// Notes that the first `count` rules of a call have no match.
    fn note_misses(&mut self, call: &RuleCall, count: usize) -> Result<(), Error> {
        if !self.recording.is_on() || count == 0 {
            self.step_count += count;
            return Ok(());
        }
        let (rules, missed) = (&self.records.unit.program.rules, &call.rules[..count]);
        let diagnoses =
            self.diagnoses(missed.iter().map(|it| &rules[it.0]), Occasion::FailedCall)?;
        for (&(rule, span), (diagnosis, nearest)) in missed.iter().zip(diagnoses) {
            let rule = rules[rule].origin.path.clone();
            let mut step = self.bare(TraceEvent::NoMatch { rule }, span);
            (step.diagnosis, step.nearest) = (Some(diagnosis), nearest);
            self.note(step, &self.lineage.present.clone());
        }
        Ok(())
    }

    /// Notes that a rule was applied, or raised an error.
    fn note_call(
        &mut self,
        call: &RuleCall,
        position: usize,
        error: Option<Error>,
        expander: &Expander<'_>,
        stepper: &mut Stepper<'_, '_>,
    ) -> Result<(), Error> {
        let is_ordered = self.records.options.ordered_sets && call.weighting.is_none();
        self.note_misses(call, if is_ordered { position } else { 0 })?;
        let ((rule, span), before) = (call.rules[position], self.lineage.present.clone());
        let old_key = |item: Handle| {
            before
                .items
                .get(expander.origin(item) as usize)
                .map(|it| it.key)
        };
        let event = stepper.last_event(rule, error.is_none(), |item| {
            old_key(item).unwrap_or_default()
        });
        if error.is_none() {
            let handles = expander.nodes().chain(expander.edges(stepper.graph()));
            let keys = Vec::from_iter(handles.map(|item| {
                self.key_count += usize::from(old_key(item).is_none());
                old_key(item).unwrap_or(self.key_count - 1)
            }));
            let id = |node| before.ids.get(expander.origin(node) as usize).copied();
            let ids = expander
                .nodes()
                .map(|node| id(node).unwrap_or(NEW))
                .collect();
            let new_id = |key| {
                (self
                    .given_ids
                    .entry(key)
                    .or_insert_with(|| self.new_ids.take()))
                .clone()
            };
            self.lineage.present = self.records.picture(expander.form(), ids, &keys, new_id);
            self.applications += 1;
        }
        self.error = error;
        self.note(self.bare(event, span), &before);
        Ok(())
    }

    fn bare(&self, event: TraceEvent, span: Span) -> TraceStep {
        bare_step(event, span.into(), self.applications)
    }

    /// Adds a step that has led from `before` to the present graph.
    fn note(&mut self, mut step: TraceStep, before: &Picture) {
        self.step_count += 1;
        if self.recording.is_on() {
            step.changes = changes(before, &self.lineage.present);
            let (mut keys, after) = (keys_in_scene(&step, before), &self.lineage.present);
            self.is_excerpted |= before.is_too_large_to_draw() || after.is_too_large_to_draw();
            step.excerpt = self.is_excerpted.then(|| after.surround(&mut keys));
            let scene = before.items.iter().filter(|item| keys.contains(&item.key));
            step.scene = scene.cloned().collect();
            self.recording.push(step);
        }
    }
}

fn keys_in_scene(step: &TraceStep, before: &Picture) -> BTreeSet<usize> {
    let mut keys = BTreeSet::from_iter(step.nearest.iter().map(|it| it.1));
    if let TraceEvent::Applied { nodes, edges, .. } | TraceEvent::Stopped { nodes, edges, .. } =
        &step.event
    {
        keys.extend(nodes.iter().chain(edges).map(|it| it.1));
    }
    let named = Vec::from_iter(before.items.iter().filter(|item| keys.contains(&item.key)));
    let changed = step.changes.iter().flat_map(|it| [&it.0, &it.1]).flatten();
    for item in changed.chain(named) {
        keys.insert(item.key);
        if let TraceShape::Edge { source, target } = item.shape {
            keys.extend([source, target]);
        }
    }
    keys
}

impl Records<'_> {
    fn picture(
        &self,
        form: &Coloured,
        ids: Vec<u32>,
        keys: &[usize],
        new_id: impl FnMut(usize) -> String,
    ) -> Rc<Picture> {
        Rc::new(Picture::new(
            (self.origin, self.palette),
            form,
            ids,
            keys,
            new_id,
        ))
    }
}
