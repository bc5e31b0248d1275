//! Builds the graph that results from applying a rule at a match.

use std::collections::BTreeMap;

use gp2_syntax::{self as syntax, Expression, RightEdge, RightNode, Rule, RuleMark};

use super::evaluate::{Arithmetic, Evaluator, Result, Value};
use super::luck::Luck;
use super::matching::Match;
use crate::graph::{Edge, Graph, HostLabel, Mark, Node};

/// The result, or `None` if the rule's condition is false at `found`.
pub(super) fn apply(
    rule: &Rule,
    found: &Match,
    host: &Graph,
    luck: &Luck,
) -> Result<Option<Graph>> {
    let evaluator = Evaluator {
        rule,
        found,
        host,
        luck,
        arithmetic: Arithmetic::Exact,
    };
    if let Some(condition) = &rule.condition
        && !evaluator.holds(condition)?
    {
        return Ok(None);
    }
    let evaluator = Evaluator {
        arithmetic: Arithmetic::Checked,
        ..evaluator
    };
    let mut result = host.clone();
    let places = evaluator.place_nodes(&mut result)?;
    for edge in rule.right_edges.keys() {
        result.edges.push(evaluator.right_edge(edge, &places)?);
    }
    for edge in descending(found.edges.values().copied()) {
        result.edges.remove(edge);
    }
    for node in descending(found.deleted_nodes(rule)) {
        result.remove_nodes(node..node + 1);
    }
    Ok(Some(result))
}

impl Evaluator<'_> {
    /// Updates the interface nodes and adds the new ones. Returns where each right node is.
    fn place_nodes(&self, result: &mut Graph) -> Result<BTreeMap<RightNode, usize>> {
        let mut places = BTreeMap::new();
        for (id, right) in &self.rule.right_nodes {
            if let Some((left, _)) = self.rule.interface.iter().find(|pair| pair.1 == id) {
                let place = self.found.nodes[left];
                let node = &mut result.nodes[place];
                node.label = self.label(&right.label, Some(node.label.mark))?;
                if self.rule.left_nodes[*left].root != right.root {
                    node.root = right.root;
                }
                places.insert(id, place);
            } else {
                places.insert(id, result.nodes.len());
                let label = self.label(&right.label, None)?;
                result.nodes.push(Node {
                    label,
                    root: right.root,
                });
            }
        }
        Ok(places)
    }

    fn right_edge(&self, id: RightEdge, places: &BTreeMap<RightNode, usize>) -> Result<Edge> {
        let right = &self.rule.right_edges[id];
        let continued = self.rule.continued.iter().find(|pair| pair.1 == id);
        let old = continued.map(|(left, _)| &self.host.edges[self.found.edges[left]]);
        let (source, target) = match old {
            Some(old) if right.bidirectional => (old.source, old.target),
            _ => (places[&right.source], places[&right.target]),
        };
        let label = self.label(&right.label, old.map(|old| old.label.mark))?;
        Ok(Edge {
            source,
            target,
            label,
        })
    }

    fn label(
        &self,
        label: &syntax::RuleLabel<Expression>,
        old_mark: Option<Mark>,
    ) -> Result<HostLabel> {
        let mark = match label.mark {
            RuleMark::Any => old_mark.expect("in a checked program, `any` continues something"),
            RuleMark::Is(mark) => mark,
        };
        let atoms = self.list(&label.list)?.into_iter().map(Value::into_atom);
        Ok(HostLabel {
            list: atoms.collect::<Result<_>>()?,
            mark,
        })
    }
}

/// The order in which removing one place leaves the others as they are.
fn descending(places: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    let mut places: Vec<_> = places.collect();
    places.sort_unstable();
    places.into_iter().rev()
}
