//! What a rule's left side asks of each item.
//!
//! ```text
//! (a, 1 # red) (b, x) (e, a, b, empty)  =>  a and e are deleted
//!
//! a   red, labelled 1, with one edge out and none in
//! b   unmarked, and not `a`
//! e   unmarked, labelled `empty`
//! ```
//!
//! The degrees of `a` are the dangling condition: a node that is deleted has no other edges.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::slice::from_ref;

use cranelift_entity::SecondaryMap;
use gp2_syntax::{
    Condition, Expression, LeftEdge, LeftNode, Mark, Pattern, Rule, RuleLabel, VariableId,
};

use super::cases::{self, Case};
use super::clauses::Clauses;
use super::comparisons::{self, Comparison};
use super::labels;
use super::reads::{Bound, Reads};
use crate::{Item, Part, Place, Rewrite, State, Step, Test, Way};

/// A route for each item makes code that grows as the square of the rule. Larger rules get no
/// pending lists, only indexes.
pub(super) const MOST_LISTED_ITEMS: usize = 40;
/// The same goes for a rule whose labels and condition, once for each route, are larger than this.
const MOST_LISTED_OPERANDS: usize = 4000;

/// An `edge()` somewhere in the condition.
pub(super) struct EdgeTest<'a> {
    pub(super) source: LeftNode,
    pub(super) target: LeftNode,
    pub(super) label: Option<&'a RuleLabel<Expression>>,
    pub(super) negated: bool,
}

pub(crate) struct LeftSide<'a> {
    pub(super) rule: &'a Rule,
    pub(super) root_reflecting: bool,
    pub(super) clauses: Clauses<'a>,
    /// The equations and inequalities that every match satisfies.
    pub(super) comparisons: Vec<Comparison<'a>>,
    /// The cases of each `or`.
    pub(super) alternatives: Vec<Vec<Case<'a>>>,
    /// What the condition looks at.
    pub(super) reads: Reads,
    /// The edges at each node, a loop once.
    pub(super) edges_at: SecondaryMap<LeftNode, Vec<LeftEdge>>,
    is_kept: SecondaryMap<LeftNode, bool>,
    /// The item that each use of a variable is in.
    pub(super) uses: SecondaryMap<VariableId, Vec<Item>>,
    rewrite: OnceCell<Rewrite>,
}

impl<'a> LeftSide<'a> {
    pub(crate) fn new(rule: &'a Rule, root_reflecting: bool) -> Self {
        let clauses = Clauses::of(rule.condition.as_ref());
        let mut left = Self {
            rule,
            root_reflecting,
            comparisons: comparisons::implied_by(rule, &clauses),
            alternatives: cases::alternatives(rule, &clauses),
            reads: (rule.condition.as_ref()).map_or_else(Reads::default, Reads::of_condition),
            clauses,
            edges_at: SecondaryMap::new(),
            is_kept: SecondaryMap::new(),
            uses: SecondaryMap::new(),
            rewrite: OnceCell::new(),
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

    pub(super) fn label(&self, item: Item) -> &'a RuleLabel<Pattern> {
        item.label(self.rule)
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

    /// The node at the other end of an edge, and the way that leads there from `near`.
    pub(super) fn across(&self, edge: LeftEdge, near: LeftNode) -> (LeftNode, Way) {
        let edge = &self.rule.left_edges[edge];
        let (far, way) = match near == edge.source {
            true => (edge.target, Way::Out),
            false => (edge.source, Way::In),
        };
        let is_either = edge.bidirectional && far != near;
        (far, if is_either { Way::Either } else { way })
    }

    /// The ends of an edge, that of a loop once.
    pub(super) fn ends(&self, edge: LeftEdge) -> Vec<LeftNode> {
        let edge = &self.rule.left_edges[edge];
        let mut ends = vec![edge.source, edge.target];
        ends.dedup();
        ends
    }

    pub(super) fn are_adjacent(&self, a: LeftNode, b: LeftNode) -> bool {
        (self.edges_at[a].iter()).any(|&edge| self.across(edge, a).0 == b)
    }

    /// These items, and the variables of their labels.
    pub(super) fn bound_by(&self, items: &[Item]) -> Bound {
        let variables = |&item: &Item| labels::variables(&self.label(item).list);
        Bound {
            items: items.iter().copied().collect(),
            variables: items.iter().flat_map(variables).collect(),
            case: None,
        }
    }

    /// For each `or`, `bound` with each of its cases assumed.
    pub(super) fn cases_from(&self, bound: &Bound) -> impl Iterator<Item = Vec<Bound>> {
        let assuming = |case| Bound {
            case: Some(case),
            ..bound.clone()
        };
        let alternatives = self.alternatives.iter().enumerate();
        alternatives
            .map(move |(or, cases)| (0..cases.len()).map(|case| assuming([or, case])).collect())
    }

    /// The case that is assumed.
    pub(super) fn case_of(&self, bound: &Bound) -> Option<&Case<'a>> {
        bound.case.map(|[or, case]| &self.alternatives[or][case])
    }

    /// The comparisons that hold in the matches that are sought from `bound`.
    pub(super) fn comparisons_from(&self, bound: &Bound) -> impl Iterator<Item = &Comparison<'a>> {
        let assumed = self
            .case_of(bound)
            .map_or(&[][..], |case| &case.comparisons);
        let is_settled =
            move |shared: &Comparison<'_>| assumed.iter().any(|it| it.has_sides_of(shared));
        (assumed.iter()).chain(self.comparisons.iter().filter(move |it| !is_settled(it)))
    }

    /// The tests that an item must pass by itself, given the variables that are `bound` so far.
    pub(super) fn own_steps(&self, item: Item, bound: &mut BTreeSet<VariableId>) -> Vec<Step> {
        let mut steps = vec![Step::Test(Test::State(item, self.state(item)))];
        if let Item::Node(node) = item {
            steps.extend(self.dangling_tests(node).into_iter().map(Step::Test));
        }
        steps.extend(labels::steps(
            self.rule,
            item,
            &self.label(item).list,
            bound,
        ));
        steps
    }

    /// Whether it leaves fewer edges of some mark than it takes, which bounds its applications.
    pub(super) fn uses_up_edges(&self) -> bool {
        let taken = || self.rule.left_edges.values().map(|edge| edge.label.mark);
        let left = || self.rule.right_edges.values().map(|edge| edge.label.mark);
        taken().any(|mark| {
            taken().filter(|&it| it == mark).count()
                > left().filter(|&it| marks_overlap(it, mark)).count()
        })
    }

    /// The variables that the rewrite takes from their place in an item, or all of the item's if
    /// its mark or root changes.
    pub(super) fn replaced_in(&self, item: Item) -> Vec<VariableId> {
        let updates = &self.rewrite.get_or_init(|| Rewrite::of(self.rule)).updates;
        let Some(update) = updates.iter().find(|update| update.item == item) else {
            return Vec::new();
        };
        let stays = |position: usize, old: &Pattern| {
            let is_same = |new: &Vec<_>| new.get(position) == Some(&labels::as_expression(old));
            (update.mark, update.root) == (None, None) && update.list.iter().all(is_same)
        };
        let old = self.label(item).list.iter().enumerate();
        old.filter(|&(position, old)| !stays(position, old))
            .flat_map(|(_, old)| labels::variables(from_ref(old)))
            .collect()
    }

    /// Whether `value` reads such a variable, so that the next match is held against another value.
    pub(super) fn replaces(&self, value: &Expression) -> bool {
        let mut read = Reads::of_list(from_ref(value)).variables.into_iter();
        read.any(|it| (self.uses[it].iter()).any(|&item| self.replaced_in(item).contains(&it)))
    }

    pub(super) fn is_deleted(&self, node: LeftNode) -> bool {
        !self.is_kept[node]
    }

    /// The dangling condition: a node to be deleted has no edges but the matched ones.
    fn dangling_tests(&self, node: LeftNode) -> Vec<Test> {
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
        marks_overlap(x.mark, y.mark) && places_overlap
    }

    /// Whether a test may have to make a label, by joining or by cutting.
    pub(super) fn may_make_labels(&self) -> bool {
        let is_cut = |item| {
            let list = &self.label(item).list;
            let parts = labels::parts(self.rule, list).0;
            parts.iter().any(|part| matches!(part, Part::Atoms(..)))
                || list.iter().any(|it| matches!(it, Pattern::Concat(_)))
        };
        self.reads.joins || self.items().any(is_cut)
    }

    /// Whether a route from each of so many items would be too much code.
    pub(super) fn is_too_large_for_lists(&self, items: usize) -> bool {
        items > MOST_LISTED_ITEMS || items * self.size() > MOST_LISTED_OPERANDS
    }

    /// How much there is to test in its labels and its condition.
    fn size(&self) -> usize {
        let labels = self.items().map(|item| {
            let list = self.label(item).list.iter().map(labels::as_expression);
            Reads::of_list(&list.collect::<Vec<_>>())
        });
        self.reads.size + labels.map(|reads| reads.size).sum::<usize>()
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

    /// The source and target of each `edge()` that a search may follow as it would an edge.
    ///
    /// It meets a match once for each parallel edge, which would give that several draws.
    pub(super) fn guides(
        &self,
        bound: &Bound,
    ) -> impl Iterator<Item = [LeftNode; 2]> + use<'_, 'a> {
        let safe = self.clauses.iter().take_while(|clause| {
            clause.stands_alone && !clause.needs.can_raise && !self.reads.draws
        });
        let assumed = self.case_of(bound).into_iter().flat_map(Case::guides);
        let holding = safe.map(|clause| clause.condition).chain(assumed);
        holding.filter_map(|condition| match *condition {
            Condition::Edge(source, target, _) => Some([source, target]),
            _ => None,
        })
    }

    pub(super) fn edge_tests(&self) -> Vec<EdgeTest<'a>> {
        fn visit<'a>(condition: &'a Condition, negated: bool, tests: &mut Vec<EdgeTest<'a>>) {
            match *condition {
                Condition::Edge(source, target, ref label) => {
                    tests.push(EdgeTest {
                        source,
                        target,
                        label: label.as_ref(),
                        negated,
                    });
                }
                Condition::Not(ref inner) => visit(inner, !negated, tests),
                Condition::And(ref parts) | Condition::Or(ref parts) => {
                    parts.iter().for_each(|part| visit(part, negated, tests));
                }
                Condition::HasType(..)
                | Condition::Path(..)
                | Condition::Equal(..)
                | Condition::Compare(..) => {}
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
        let by_variable = self.uses.values().cloned();
        let by_clause = self.clauses.iter().map(|it| self.items_read(&it.needs));
        self.parts_tied_by(by_variable.chain(by_clause))
    }

    /// The same, where only edges and these `ties` join parts.
    pub(super) fn parts_tied_by(&self, ties: impl Iterator<Item = Vec<Item>>) -> Vec<Vec<Item>> {
        let edges = self.rule.left_edges.iter();
        let by_edge = edges.map(|(id, edge)| {
            vec![
                Item::Edge(id),
                Item::Node(edge.source),
                Item::Node(edge.target),
            ]
        });
        let mut groups: Vec<Vec<Item>> = self.items().map(|item| vec![item]).collect();
        for tie in by_edge.chain(ties).filter(|tie| tie.len() > 1) {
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

/// Whether some item can have both marks.
pub(super) fn marks_overlap(a: Mark, b: Mark) -> bool {
    match (a, b) {
        (Mark::Any, other) | (other, Mark::Any) => other != Mark::Unmarked,
        _ => a == b,
    }
}
