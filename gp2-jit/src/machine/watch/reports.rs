//! The reports of compiled code and of the interpreter, each of which may become a step.

use std::cell::RefCell;
use std::collections::BTreeSet;

use gp2_graph::internal::{Occasion, bare_step, diagnose_named};
use gp2_plan::{Op, OpId};
use gp2_rt::{Graph, Handle, Word};
use gp2_syntax::{RuleId, Span};

use super::Watch;
use super::scene::{Draft, bytes_of};
use crate::abi::OWN_SITE;
use crate::machine::heat::after_success;
use crate::machine::{Context, Machine, Status};
use crate::{Error, TraceEvent};

/// A matched item is in the scene, in the changes twice, and in the values of variables.
const COPIES: usize = 4;

impl Context<'_, '_> {
    /// Whether a watch wants to hear of what happens now.
    #[inline]
    pub(in crate::machine) fn is_watched(&self) -> bool {
        self.machine.watch.is_some() && self.graph.unwatched < 0
    }

    /// The frame's rule has been applied at the last match, by the operation with this number. It
    /// has handed over the `made` items.
    pub(in crate::machine) fn applied(&mut self, site: u64, made: usize) -> Result<(), Error> {
        let Machine {
            watch, last_match, ..
        } = self.machine;
        let (Some(watch), Some(found)) = (watch, last_match.as_mut()) else {
            return Ok(());
        };
        let (graph, rule) = (&mut *self.graph, self.frame.rule());
        let made = &self.frame.header.handles[..made];
        watch.note_made(graph, made);
        if watch.applications(graph) > watch.last {
            watch.close(graph);
        }
        let is_in_compiled_loop = site != OWN_SITE;
        if is_in_compiled_loop {
            watch.site = Some(OpId::from_u32(site as u32));
        }
        let with_words = made.iter().map(|&item| (item, graph.store.word(item)));
        let items = found.items.iter().copied().chain(with_words);
        if graph.unwatched < 0 && watch.keeps(graph, Some(rule), items) {
            watch.last_shown = watch.applications(graph);
            let made = made.to_vec();
            self.report_match(rule, Status::SUCCESS, &made)?;
        } else {
            found.items.clear();
        }
        self.report_spared_misses(is_in_compiled_loop)
    }

    /// In `{r, s}!` a run does not try `r` again after an `s` that cannot have enabled it. But `r` has
    /// no match, and whoever reads the program looks for that step.
    fn report_spared_misses(&mut self, is_in_compiled_loop: bool) -> Result<(), Error> {
        let (flow, unit, options) = (self.machine.flow(), self.machine.unit, self.machine.options);
        let Some(watch) = (self.machine.watch.as_mut()).filter(|it| it.keeps_misses(self.graph))
        else {
            return Ok(());
        };
        let set = watch.site.and_then(|it| flow.call_at(it));
        let Some((site, set)) = watch.site.zip(set.filter(|it| it.is_repeated)) else {
            return Ok(());
        };
        let retry =
            *(watch.retries.entry(site)).or_insert_with(|| after_success(unit, options, site));
        // The interpreter reports those that it passes over, unless the rule repeats by itself.
        let is_spared = is_in_compiled_loop || retry == site;
        for (position, &(rule, span)) in set.rules.iter().enumerate() {
            if !is_spared || set.first.plus(position) == retry || !self.is_watched() {
                break;
            }
            self.report_miss(rule, span)?;
        }
        Ok(())
    }

    /// Compiled code has come to the operation with this number, as in [`Self::pass`].
    pub(in crate::machine) fn passed(&mut self, op: u64) -> Result<(), Error> {
        self.pass(OpId::from_u32(op as u32))
    }

    /// The run has come to a `fail` or a `break`, has opened a checkpoint, or has found that a rule
    /// has no match. An undo is carried out here, whether anyone watches or not.
    pub(in crate::machine) fn pass(&mut self, at: OpId) -> Result<(), Error> {
        let (op, is_watched) = (self.machine.flow().ops[at], self.is_watched());
        let (Some(watch), true) = (&mut self.machine.watch, is_watched) else {
            if let Op::Undo(..) = op {
                self.graph.undo();
            }
            return Ok(());
        };
        match op {
            Op::Apply { .. } => self.trace_member(at, Status::NO_MATCH),
            Op::Begin(..) => {
                watch.checkpoints.resize(self.graph.depth() - 1, None);
                watch.checkpoints.push(Some(watch.applications(self.graph)));
                Ok(())
            }
            Op::Undo(span, _) => self.report_undo(span),
            Op::Fail(span, _) => self.report_command(TraceEvent::Fail, span),
            Op::Break(span, _) => self.report_command(TraceEvent::Break, span),
            _ => unreachable!("no other operation is a step"),
        }
    }

    /// As [`Self::trace_call`], for the operation that applies one rule of a set.
    pub(in crate::machine) fn trace_member(
        &mut self,
        at: OpId,
        status: Status,
    ) -> Result<(), Error> {
        self.machine.note_site(at);
        let (rule, span) = self.machine.flow().member(at);
        self.trace_call(rule, span, status)
    }

    /// The call of a rule at `span` has ended. If it has been applied, its code has said so.
    pub(in crate::machine) fn trace_call(
        &mut self,
        rule: RuleId,
        span: Span,
        status: Status,
    ) -> Result<(), Error> {
        match status {
            // The error that ends the run is shown even if it comes before the focus.
            Status::STOPPED => self.report_match(rule, status, &[]),
            Status::NO_MATCH if self.is_watched() => self.report_miss(rule, span),
            _ => Ok(()),
        }
    }

    fn report_match(&mut self, id: RuleId, status: Status, made: &[Handle]) -> Result<(), Error> {
        let (flow, graph) = (self.machine.flow(), &mut *self.graph);
        let Machine {
            unit,
            watch: Some(watch),
            last_match,
            ..
        } = self.machine
        else {
            return Ok(());
        };
        let found = last_match.take().unwrap_or_default();
        let now = (found.items.iter().map(|it| &it.0).chain(made)).map(|&it| graph.store.word(it));
        let bytes = bytes_of(graph, found.items.iter().map(|it| it.1).chain(now));
        if !watch.has_room_for(graph, bytes.saturating_mul(COPIES)) {
            return Ok(());
        }
        let site = watch.site.expect("a rule is called from somewhere");
        let (span, drawn) = match flow.ops[site] {
            Op::Draw { call, .. } => {
                let member = flow.calls[call].rules.iter().find(|it| it.0 == id);
                (member.expect("a draw applies one of its rules").1, true)
            }
            _ => (flow.member(site).1, false),
        };
        let (rule, applications) = (&unit.program.rules[id], watch.applications(graph));
        let catalogue = &mut watch.catalogue;
        let event = found.to_event(rule, status == Status::SUCCESS, graph, |item| {
            catalogue.key(graph, item)
        });
        let mut draft = Draft::new(bare_step(event, span.into(), applications));
        draft.step.drawn = drawn;
        for &(item, word) in &found.items {
            let before = catalogue.item(graph, item, word);
            draft.add(graph, catalogue, item, before);
        }
        made.iter()
            .for_each(|&item| draft.add(graph, catalogue, item, None));
        watch.publish(graph, draft)
    }

    fn report_miss(&mut self, id: RuleId, span: Span) -> Result<(), Error> {
        let (flow, graph) = (self.machine.flow(), &mut *self.graph);
        let Machine {
            unit,
            options,
            watch: Some(watch),
            ..
        } = self.machine
        else {
            return Ok(());
        };
        if !watch.keeps(graph, Some(id), []) || !watch.has_room_for(graph, 0) {
            return Ok(());
        }
        let rule = &unit.program.rules[id];
        let event = TraceEvent::NoMatch {
            rule: rule.origin.path.clone(),
        };
        let mut draft = Draft::new(bare_step(event, span.into(), watch.applications(graph)));
        draft.step.drawn = watch
            .site
            .is_some_and(|it| matches!(flow.ops[it], Op::Draw { .. }));
        if watch.trace().is_some() {
            let catalogue = RefCell::new(&mut watch.catalogue);
            let id = |node| {
                Some(
                    catalogue
                        .borrow_mut()
                        .id(graph, node, graph.store.word(node))
                        .0,
                )
            };
            let (diagnosis, nearest) = diagnose_named(
                rule,
                graph,
                options.root_reflecting,
                Occasion::FailedCall,
                &id,
            );
            draft.step.diagnosis = Some(diagnosis);
            for (name, item) in nearest {
                draft.add_unchanged(graph, &mut watch.catalogue, item);
                draft
                    .step
                    .nearest
                    .push((name, watch.catalogue.key(graph, item)));
            }
        }
        watch.publish(graph, draft)
    }

    fn report_undo(&mut self, span: Span) -> Result<(), Error> {
        let graph = &mut *self.graph;
        let Machine {
            watch: Some(watch), ..
        } = self.machine
        else {
            return Ok(());
        };
        let returns_to = watch.checkpoints.get(graph.depth() - 1).copied().flatten();
        let is_in_focus =
            watch.keeps(graph, None, []) || watch.last_shown > returns_to.unwrap_or(0);
        let touched =
            BTreeSet::from_iter(is_in_focus.then(|| graph.undoable()).into_iter().flatten());
        let bytes = bytes_of(graph, touched.iter().map(|&item| graph.store.word(item)));
        if touched.is_empty() || !watch.has_room_for(graph, bytes.saturating_mul(COPIES)) {
            graph.undo();
            return Ok(());
        }
        let applications = watch.applications(graph);
        let catalogue = &mut watch.catalogue;
        let before = Vec::from_iter(touched.iter().map(|&item| catalogue.present(graph, item)));
        let edges = |graph: &Graph| {
            Vec::from_iter(
                touched
                    .iter()
                    .copied()
                    .filter(|&it| graph.store.word(it).is_edge()),
            )
        };
        let old_edges = edges(graph);
        graph.undo();
        let mut draft = Draft::new(bare_step(TraceEvent::Undone, span.into(), applications));
        draft.step.returns_to = returns_to;
        for (&item, before) in touched.iter().zip(before) {
            draft.add(graph, catalogue, item, before);
        }
        // An edge that has gone keeps its ends.
        for edge in old_edges.into_iter().chain(edges(graph)) {
            for end in graph.store.ends(edge) {
                draft.add_unchanged(graph, catalogue, end);
            }
        }
        watch.last_shown = watch.last_shown.min(returns_to.unwrap_or(0));
        watch.publish(graph, draft)
    }

    fn report_command(&mut self, event: TraceEvent, span: Span) -> Result<(), Error> {
        let graph = &mut *self.graph;
        let Machine {
            watch: Some(watch), ..
        } = self.machine
        else {
            return Ok(());
        };
        if !watch.keeps(graph, None, []) || !watch.has_room_for(graph, 0) {
            return Ok(());
        }
        let step = bare_step(event, span.into(), watch.applications(graph));
        watch.publish(graph, Draft::new(step))
    }
}

impl Watch<'_> {
    /// Whether a step is in the focus. Whatever a rule changes, it has matched or made.
    fn keeps(
        &self,
        graph: &Graph,
        rule: Option<RuleId>,
        items: impl IntoIterator<Item = (Handle, Word)>,
    ) -> bool {
        let is_named = |item| self.sieve.names(graph, &self.catalogue, item);
        self.applications(graph) >= self.sieve.first
            && self.sieve.keeps(rule, || items.into_iter().any(is_named))
    }

    /// Whether a call that fails now might be in the focus.
    fn keeps_misses(&self, graph: &Graph) -> bool {
        self.applications(graph) >= self.sieve.first && !self.sieve.needs_node()
    }
}
