//! What observed code reports: its matches.

use std::collections::HashSet;

use gp2_rt::{Atom, Direction, Graph, Handle};
use gp2_syntax::{Rule, Span, VariableId};

use super::{Context, Machine, Tracer};
use crate::abi::Reply;
use crate::{Error, Limit, Match, TraceEvent};

/// The most bytes of text in the values of one match.
const MOST_SHOWN: usize = 64 << 20;

/// A match that generated code has reported.
#[derive(Default)]
pub(super) struct FoundMatch {
    pub(super) nodes: Vec<Handle>,
    pub(super) edges: Vec<Handle>,
    pub(super) variables: Vec<(String, Vec<Atom>)>,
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
}

/// The matches that a search has listed.
pub(super) struct MatchList {
    most: usize,
    found: Vec<FoundMatch>,
    /// A walk that follows an `edge()` test meets a match once for each parallel edge.
    seen: HashSet<Vec<Handle>>,
}

impl MatchList {
    pub(super) fn new(most: usize) -> Self {
        Self {
            most,
            found: Vec::new(),
            seen: HashSet::new(),
        }
    }

    pub(super) fn take(&mut self) -> Vec<FoundMatch> {
        self.seen.clear();
        std::mem::take(&mut self.found)
    }
}

impl Machine<'_> {
    /// Whether a trace is being taken, and has not been cut.
    pub(super) fn is_traced(&self) -> bool {
        self.tracer.as_ref().is_some_and(Tracer::is_on)
    }
}

impl Context<'_, '_> {
    fn found_match(&self, variables: &[VariableId]) -> FoundMatch {
        let rule = &self.machine.unit.program.rules[self.frame.rule()];
        let (nodes, edges) = self.frame.header.handles.split_at(rule.left_nodes.len());
        let values = variables.iter().zip(&*self.frame.header.labels);
        let variables = values.map(|(&variable, &label)| {
            let name = rule.variables[variable].name.clone();
            (name, self.graph.labels.to_list(label))
        });
        FoundMatch {
            nodes: nodes.to_vec(),
            edges: edges.to_vec(),
            variables: variables.collect(),
        }
    }

    pub(super) fn matched(&mut self) -> Result<Reply, Error> {
        if !self.machine.is_traced() && self.frame.job.listing.is_none() {
            return Ok(Reply::Apply);
        }
        let (unit, flavour) = (self.machine.unit, self.machine.flavour);
        let normal = unit.normal(self.frame.rule(), flavour.root_reflecting);
        let variables = Vec::from_iter(normal.written.values.iter().map(|it| it.0));
        let text = self.frame.header.labels[..variables.len()]
            .iter()
            .map(|&it| self.graph.labels.text_len(it));
        if text.sum::<usize>() > MOST_SHOWN {
            return Err(Limit::Size.into_error());
        }
        let found = self.found_match(&variables);
        let Some(listing) = &mut self.frame.job.listing else {
            if let Some(tracer) = &mut self.machine.tracer {
                tracer.last_match = Some(found);
            }
            return Ok(Reply::Apply);
        };
        if listing.found.len() < listing.most
            && listing.seen.insert(self.frame.header.handles.to_vec())
        {
            listing.found.push(found);
        }
        let is_full = listing.found.len() == listing.most;
        Ok(if is_full { Reply::Enough } else { Reply::Next })
    }

    /// Adds a step to the trace, if one is being taken.
    pub(super) fn trace(
        &mut self,
        span: Span,
        event: impl FnOnce(&mut Tracer) -> TraceEvent,
    ) -> Result<(), Error> {
        let tracer = self.machine.tracer.as_mut().filter(|it| it.is_on());
        tracer.map_or(Ok(()), |tracer| tracer.step(self.graph, span, event))
    }
}
