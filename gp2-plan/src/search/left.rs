//! What a rule's left side asks of each item.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use gp2_syntax::{Condition, Label, LeftEdge, LeftNode, Mark, Pattern, Rule, VariableId};

use super::clauses::{Clauses, Reads};
use super::labels;
use crate::{Item, Part, Place, State, Step, Test, Way};

/// An `edge()` somewhere in the condition.
pub(super) struct EdgeTest {
    pub(super) source: LeftNode,
    pub(super) target: LeftNode,
    pub(super) labelled: bool,
    pub(super) negated: bool,
}

pub(crate) struct LeftSide<'a> {
    pub(super) rule: &'a Rule,
    root_reflecting: bool,
    pub(super) clauses: Clauses<'a>,
    /// The edges at each node, a loop once.
    pub(super) edges_at: SecondaryMap<LeftNode, Vec<LeftEdge>>,
    is_kept: SecondaryMap<LeftNode, bool>,
    /// The item that each use of a variable is in.
    pub(super) uses: SecondaryMap<VariableId, Vec<Item>>,
}

impl<'a> LeftSide<'a> {
    pub(crate) fn new(rule: &'a Rule, root_reflecting: bool) -> Self {
        let mut left = Self {
            rule,
            root_reflecting,
            clauses: Clauses::of(rule.condition.as_ref()),
            edges_at: SecondaryMap::new(),
            is_kept: SecondaryMap::new(),
            uses: SecondaryMap::new(),
        };
        for (id, edge) in &rule.left_edges {
            for node in BTreeSet::from([edge.source, edge.target]) {
                left.edges_at[node].push(id);
            }
        }
        for &(node, _) in &rule.interface {
            left.is_kept[node] = true;
        }
        for item in left.items() {
            for variable in labels::variables(&left.label(item).list) {
                left.uses[variable].push(item);
            }
        }
        left
    }

    pub(super) fn items(&self) -> impl Iterator<Item = Item> + use<> {
        let nodes = self.rule.left_nodes.keys().map(Item::Node);
        nodes.chain(self.rule.left_edges.keys().map(Item::Edge))
    }

    pub(super) fn label(&self, item: Item) -> &'a Label<Pattern> {
        match item {
            Item::Node(node) => &self.rule.left_nodes[node].label,
            Item::Edge(edge) => &self.rule.left_edges[edge].label,
        }
    }

    pub(super) fn state(&self, item: Item) -> State {
        let root = match item {
            Item::Node(node) if self.rule.left_nodes[node].root => Some(true),
            Item::Node(_) if self.root_reflecting => Some(false),
            _ => None,
        };
        State {
            mark: self.label(item).mark,
            root,
        }
    }

    pub(super) fn is_deleted(&self, node: LeftNode) -> bool {
        !self.is_kept[node]
    }

    /// The dangling condition: a node to be deleted has no edges but the matched ones.
    pub(super) fn dangling_tests(&self, node: LeftNode) -> Vec<Test> {
        if self.is_kept[node] {
            return Vec::new();
        }
        let edges = self.edges_at[node]
            .iter()
            .map(|&edge| &self.rule.left_edges[edge]);
        let out = edges.clone().filter(|edge| edge.source == node).count();
        let into = edges.clone().filter(|edge| edge.target == node).count();
        if edges
            .clone()
            .any(|edge| edge.bidirectional && edge.source != edge.target)
        {
            return vec![Test::Degree(node, Way::Either, out + into)];
        }
        vec![
            Test::Degree(node, Way::Out, out),
            Test::Degree(node, Way::In, into),
        ]
    }

    /// Whether only a test of injectivity keeps two items from matching the same host item.
    pub(super) fn may_coincide(&self, a: Item, b: Item) -> bool {
        let (x, y) = (self.state(a), self.state(b));
        let marks_overlap = match (x.mark, y.mark) {
            (Mark::Any, other) | (other, Mark::Any) => other != Mark::Unmarked,
            (one, other) => one == other,
        };
        let places_overlap = match (a, b) {
            (Item::Node(_), Item::Node(_)) => x.root.zip(y.root).is_none_or(|(x, y)| x == y),
            (Item::Edge(a), Item::Edge(b)) => {
                let (a, b) = (&self.rule.left_edges[a], &self.rule.left_edges[b]);
                let is_turnable = a.bidirectional || b.bidirectional;
                (a.source, a.target) == (b.source, b.target)
                    || (is_turnable && (a.source, a.target) == (b.target, b.source))
            }
            _ => false,
        };
        marks_overlap && places_overlap
    }

    /// Whether a test may have to make a label, by joining or by cutting.
    pub(super) fn may_make_labels(&self) -> bool {
        let is_cut = |item| {
            let list = &self.label(item).list;
            let parts = labels::parts(self.rule, list).0;
            parts.iter().any(|part| matches!(part, Part::Atoms(..)))
                || list.iter().any(|it| matches!(it, Pattern::Concat(_)))
        };
        let mut conditions = self.rule.condition.iter().map(Reads::of_condition);
        conditions.any(|reads| reads.joins) || self.items().any(is_cut)
    }

    /// How much there is to test in its labels and its condition.
    pub(super) fn size(&self) -> usize {
        let condition = self.rule.condition.iter().map(Reads::of_condition);
        let labels = self.items().map(|item| {
            let list = self.label(item).list.iter().map(labels::as_expression);
            Reads::of_list(&list.collect::<Vec<_>>())
        });
        condition.chain(labels).map(|reads| reads.size).sum()
    }

    /// Each variable with its first place.
    pub(crate) fn bindings(&self) -> Vec<(VariableId, Place)> {
        let mut bound = BTreeSet::new();
        let steps = self
            .items()
            .flat_map(|item| labels::steps(self.rule, item, &self.label(item).list, &mut bound));
        let mut bindings: Vec<_> = steps
            .filter_map(|step| match step {
                Step::Bind(variable, place) => Some((variable, place)),
                _ => None,
            })
            .collect();
        bindings.sort_by_key(|&(variable, _)| variable);
        bindings
    }

    pub(super) fn edge_tests(&self) -> Vec<EdgeTest> {
        fn visit(condition: &Condition, negated: bool, tests: &mut Vec<EdgeTest>) {
            match *condition {
                Condition::Edge(source, target, ref label) => {
                    tests.push(EdgeTest {
                        source,
                        target,
                        labelled: label.is_some(),
                        negated,
                    });
                }
                Condition::Not(ref inner) => visit(inner, !negated, tests),
                Condition::And(ref parts) | Condition::Or(ref parts) => {
                    parts.iter().for_each(|part| visit(part, negated, tests));
                }
                Condition::HasType(..) | Condition::Equal(..) | Condition::Compare(..) => {}
            }
        }
        let mut tests = Vec::new();
        self.rule
            .condition
            .iter()
            .for_each(|condition| visit(condition, false, &mut tests));
        tests
    }

    /// Parts the items so that no edge, variable or clause joins two parts. Rooted parts go first.
    pub(super) fn groups(&self) -> Vec<Vec<Item>> {
        let edges = self.rule.left_edges.iter();
        let by_edge = edges.map(|(id, edge)| {
            vec![
                Item::Edge(id),
                Item::Node(edge.source),
                Item::Node(edge.target),
            ]
        });
        let by_variable = self.uses.values().cloned();
        let by_clause = self
            .clauses
            .iter()
            .map(|clause| self.items_read(&clause.needs));
        let mut groups: Vec<Vec<Item>> = self.items().map(|item| vec![item]).collect();
        for tie in by_edge
            .chain(by_variable)
            .chain(by_clause)
            .filter(|tie| tie.len() > 1)
        {
            let tied = groups.extract_if(.., |group| group.iter().any(|item| tie.contains(item)));
            let mut merged: Vec<Item> = tied.flatten().collect();
            merged.sort_unstable();
            groups.push(merged);
        }
        groups.sort_by_key(|group| {
            (
                group
                    .iter()
                    .all(|&item| self.state(item).root != Some(true)),
                group[0],
            )
        });
        groups
    }

    fn items_read(&self, reads: &Reads) -> Vec<Item> {
        let by_variable = reads
            .variables
            .iter()
            .flat_map(|&variable| self.uses[variable].first().copied());
        by_variable
            .chain(reads.nodes.iter().copied().map(Item::Node))
            .collect()
    }
}
