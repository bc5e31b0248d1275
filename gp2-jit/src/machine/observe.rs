//! The match that generated code has reported: for a trace, for a list of matches, or for an error.

use gp2_graph::internal::{Images, describe_match, values};
use gp2_rt::{Atom, Direction, Graph, Handle, Word};
use gp2_syntax::Rule;

use super::Context;
use crate::{Error, Match, TraceEvent};

/// A match. Its words are good until labels are next collected.
#[derive(Default)]
pub(super) struct FoundMatch {
    /// The nodes of the left side and then its edges, each with the word that it had.
    pub(super) items: Vec<(Handle, Word)>,
}

impl FoundMatch {
    /// At least the memory that the values of its variables take.
    pub(super) fn bytes(&self, graph: &Graph) -> usize {
        let bytes = |it: &(_, Word)| graph.labels.copy_bytes(it.1.label());
        self.items.iter().map(bytes).fold(0, usize::saturating_add)
    }

    fn variables(&self, rule: &Rule, graph: &Graph) -> Vec<(String, Vec<Atom>)> {
        let list = |it: &(_, Word)| Some(graph.labels.to_list(it.1.label()));
        values(rule, self.items.iter().map(list))
    }

    pub(super) fn describe(&self, rule: &Rule, graph: &Graph) -> Match {
        let name = |node| {
            graph
                .name(node)
                .map_or_else(String::new, |id| id.to_string())
        };
        let mut items = self.items.iter().map(|it| it.0);
        let nodes = rule.left_nodes.values().zip(&mut items);
        let nodes = Vec::from_iter(nodes.map(|(left, node)| (left.name.clone(), name(node))));
        let edges = rule.left_edges.values().zip(items).map(|(left, edge)| {
            let [source, target] = Direction::BOTH.map(|end| name(graph.store.end(edge, end)));
            (left.name.clone(), source, target)
        });
        Match {
            nodes,
            edges: edges.collect(),
            variables: self.variables(rule, graph),
        }
    }

    /// The step in which a rule was applied here, or has stopped the run.
    pub(super) fn to_event(
        &self,
        rule: &Rule,
        is_applied: bool,
        graph: &Graph,
        mut key: impl FnMut(Handle) -> usize,
    ) -> TraceEvent {
        let mut keys = self.items.iter().map(|it| key(it.0));
        let node_names = rule.left_nodes.values().map(|node| node.name.clone());
        let edge_names = rule.left_edges.values().map(|edge| edge.name.clone());
        let images = Images {
            rule: rule.origin.path.clone(),
            nodes: node_names.zip(&mut keys).collect(),
            edges: edge_names.zip(keys).collect(),
            variables: self.variables(rule, graph),
        };
        images.into_event(is_applied)
    }
}

impl Context<'_, '_> {
    /// Takes note of the match that has been handed over.
    pub(super) fn matched(&mut self) -> Result<(), Error> {
        let rule = &self.machine.unit.program.rules[self.frame.rule()];
        let handles = &self.frame.header.handles[..rule.left_nodes.len() + rule.left_edges.len()];
        let items = &mut self.machine.last_match.get_or_insert_default().items;
        items.clear();
        items.extend(handles.iter().map(|&it| (it, self.graph.store.word(it))));
        Ok(())
    }

    /// Where the frame's rule has met an error, as the end of a sentence.
    pub(super) fn place_of_error(&self) -> String {
        let Some(found) = &self.machine.last_match else {
            return String::new();
        };
        let rule = &self.machine.unit.program.rules[self.frame.rule()];
        let items = Vec::from_iter(found.items.iter().map(|it| it.0));
        describe_match(rule, self.graph, &items, self.machine.has_ids)
    }
}
