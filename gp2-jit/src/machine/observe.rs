//! What observed code reports: its matches.

use gp2_graph::internal::Images;
use gp2_rt::{Atom, Direction, Graph, Handle};
use gp2_syntax::{Rule, Span};

use super::{Context, Machine, Status, Tracer};
use crate::{Error, Match, TraceEvent};

/// A match that generated code has reported.
#[derive(Default)]
pub(super) struct FoundMatch {
    nodes: Vec<Handle>,
    edges: Vec<Handle>,
    variables: Vec<(String, Vec<Atom>)>,
    /// At least the memory that those values take.
    pub(super) bytes: usize,
}

impl FoundMatch {
    pub(super) fn describe(self, rule: &Rule, graph: &Graph) -> Match {
        let name = |node| {
            graph
                .name(node)
                .map_or_else(String::new, |id| id.to_string())
        };
        let nodes = rule.left_nodes.values().zip(self.nodes);
        let edges = rule
            .left_edges
            .values()
            .zip(self.edges)
            .map(|(left, edge)| {
                let [source, target] = Direction::BOTH.map(|end| name(graph.store.end(edge, end)));
                (left.name.clone(), source, target)
            });
        Match {
            nodes: Vec::from_iter(nodes.map(|(left, node)| (left.name.clone(), name(node)))),
            edges: edges.collect(),
            variables: self.variables,
        }
    }

    /// The step in which a call of a rule ended with this status.
    pub(super) fn into_event(
        self,
        rule: &Rule,
        status: Status,
        key: impl Fn(Handle) -> usize,
    ) -> TraceEvent {
        let keyed = |(name, item): (&String, Handle)| (name.clone(), key(item));
        let node_names = rule.left_nodes.values().map(|node| &node.name);
        let edge_names = rule.left_edges.values().map(|edge| &edge.name);
        let images = Images {
            rule: rule.origin.path.clone(),
            nodes: node_names.zip(self.nodes).map(keyed).collect(),
            edges: edge_names.zip(self.edges).map(keyed).collect(),
            variables: self.variables,
        };
        match status {
            Status::SUCCESS | Status::STOPPED => images.into_event(status == Status::SUCCESS),
            _ => TraceEvent::NoMatch { rule: images.rule },
        }
    }
}

impl Machine<'_> {
    /// Whether a trace is being taken, and has not been cut.
    pub(super) fn is_traced(&self) -> bool {
        self.tracer.as_ref().is_some_and(Tracer::is_on)
    }
}

impl Context<'_, '_> {
    pub(super) fn matched(&mut self) -> Result<(), Error> {
        let Machine { unit, flavour, .. } = *self.machine;
        let (rule, header) = (&unit.program.rules[self.frame.rule()], &self.frame.header);
        let normal = unit.normal(self.frame.rule(), flavour.root_reflecting);
        let values = normal.written.values.iter().zip(&*header.labels);
        let labels = &self.graph.labels;
        let bytes = values.clone().map(|it| labels.copy_bytes(*it.1)).sum();
        match &mut self.machine.tracer {
            Some(tracer) => {
                if !tracer.has_room_for(bytes) {
                    return Ok(());
                }
            }
            None => self.machine.spending.budget.check_room(bytes)?,
        }
        let (nodes, edges) = header.handles.split_at(rule.left_nodes.len());
        let named = |(&(variable, _), &label): (&(_, _), _)| {
            (rule.variables[variable].name.clone(), labels.to_list(label))
        };
        self.machine.last_match = Some(FoundMatch {
            nodes: nodes.to_vec(),
            edges: edges.to_vec(),
            variables: values.map(named).collect(),
            bytes,
        });
        Ok(())
    }

    /// Adds a step to the trace, if one is being taken.
    pub(super) fn trace(
        &mut self,
        span: Span,
        event: impl FnOnce(&Tracer<'_>) -> TraceEvent,
    ) -> Result<(), Error> {
        let Some(tracer) = &mut self.machine.tracer else {
            return Ok(());
        };
        if tracer.is_on() {
            tracer.step(self.graph, span, event)?;
        }
        if !tracer.is_on() {
            self.graph.listeners.close_journal();
        }
        Ok(())
    }
}
