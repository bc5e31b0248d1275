//! One conjunctive query: a rule's whole left side, or one of its cases.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use gp2_syntax::{Condition, Expression, LeftEdge, LeftNode, RuleLabel, VariableId};

use super::labels;
use super::reads::{Bound, Reads};
use crate::normal::{Case, Clause, Sum};
use crate::{Item, NormalRule, Role, Step, Test};

/// A route for each item makes code that grows as the square of the rule. A rule gets no pending
/// lists if its items, times their number and their operands, are more than this.
const MOST_LISTED_CODE: usize = 5000;
/// Each is looked at for every move of every route, so only the first few clauses guide a search.
pub(super) const MOST_GUIDING_CLAUSES: usize = 16;

pub(super) struct Query<'a> {
    pub(super) rule: &'a NormalRule,
    pub(super) items: Vec<Item>,
    pub(super) clauses: Vec<Conjunct<'a>>,
    /// The equations and inequalities among them.
    pub(super) comparisons: Vec<Comparison<'a>>,
    /// What they and the verdict look at.
    pub(super) reads: Reads,
    /// The edges at each node, a loop once.
    pub(super) edges_at: SecondaryMap<LeftNode, Vec<LeftEdge>>,
    /// The item that each use of a variable is in.
    pub(super) uses: SecondaryMap<VariableId, Vec<Item>>,
}

/// A clause that every match satisfies.
pub(super) struct Conjunct<'a> {
    pub(super) clause: &'a Clause,
    pub(super) condition: Condition,
    pub(super) reads: Reads,
}

/// What an index can go by.
pub(super) enum Comparison<'a> {
    /// The sum is zero.
    Zero(Sum),
    /// It is zero or less.
    AtMostZero(Sum),
    /// Two lists are equal.
    Same([&'a [Expression]; 2]),
}

/// An `edge()` in a clause.
pub(super) struct EdgeTest<'a> {
    pub(super) ends: [LeftNode; 2],
    pub(super) label: Option<&'a RuleLabel<Expression>>,
    /// Whether the edge helps the clause to hold.
    pub(super) is_wanted: bool,
}

impl<'a> Query<'a> {
    /// The query that has all the matches of a rule.
    pub(super) fn of(rule: &'a NormalRule) -> Self {
        Self::new(rule, &rule.clauses, &[])
    }

    /// The queries of a rule's cases.
    pub(super) fn cases_of(rule: &'a NormalRule) -> impl Iterator<Item = Self> {
        (rule.cases.iter()).map(|Case { clauses, witnesses }| Self::new(rule, clauses, witnesses))
    }

    fn new(rule: &'a NormalRule, clauses: &'a [Clause], witnesses: &[LeftEdge]) -> Self {
        let further = witnesses.iter().copied().map(Item::Edge);
        let items = Vec::from_iter(rule.items(Role::Witness).chain(further));
        let (mut edges_at, mut uses) = (
            SecondaryMap::<_, Vec<_>>::new(),
            SecondaryMap::<_, Vec<_>>::new(),
        );
        for &item in &items {
            rule.pattern(item)
                .variables()
                .for_each(|it| uses[it].push(item));
            if let Item::Edge(edge) = item {
                rule.edges[edge]
                    .nodes()
                    .iter()
                    .for_each(|&it| edges_at[it].push(edge));
            }
        }
        let comparisons = clauses
            .iter()
            .take(MOST_GUIDING_CLAUSES)
            .flat_map(comparisons)
            .collect();
        let clauses = Vec::from_iter(clauses.iter().map(|clause| {
            let condition = clause.condition();
            let reads = Reads::of_conditions([&condition]);
            Conjunct {
                clause,
                condition,
                reads,
            }
        }));
        let conditions = clauses.iter().map(|it| &it.condition).chain(&rule.verdict);
        Self {
            reads: Reads::of_conditions(conditions),
            rule,
            items,
            clauses,
            comparisons,
            edges_at,
            uses,
        }
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = LeftEdge> {
        self.items.iter().filter_map(|&item| match item {
            Item::Edge(edge) => Some(edge),
            Item::Node(_) => None,
        })
    }

    pub(super) fn neighbours(&self, node: LeftNode) -> impl Iterator<Item = LeftNode> {
        (self.edges_at[node].iter()).map(move |&edge| self.rule.across(edge, node).0)
    }

    /// Whether edges lead from some of `starts` to a bound node, without passing through `inside`.
    pub(super) fn leads_back(&self, bound: &Bound, inside: &[Item], starts: &[Item]) -> bool {
        let (mut seen, mut waiting) = (
            BTreeSet::from_iter([inside, starts].concat()),
            starts.to_vec(),
        );
        while let Some(item) = waiting.pop() {
            let Item::Node(node) = item else { continue };
            for &edge in self.edges_at[node]
                .iter()
                .filter(|&&it| !inside.contains(&it.into()))
            {
                let far = self.rule.across(edge, node).0;
                if bound.has(far) {
                    return true;
                }
                waiting.extend(seen.insert(far.into()).then_some(Item::Node(far)));
            }
        }
        false
    }

    /// The sums that are zero or less in every match.
    pub(super) fn inequalities(&self) -> impl Iterator<Item = &Sum> {
        self.comparisons.iter().filter_map(|it| match it {
            Comparison::AtMostZero(sum) => Some(sum),
            _ => None,
        })
    }

    /// A variable that is used once, and not in the condition, cares only for its value's type.
    pub(super) fn is_free(&self, variable: VariableId) -> bool {
        self.uses[variable].len() == 1 && !self.reads.variables.contains(&variable)
    }

    /// The tests that an item must pass by itself, given the variables that are `bound` so far.
    pub(super) fn own_steps(&self, item: Item, bound: &mut BTreeSet<VariableId>) -> Vec<Step> {
        let mut tests = vec![Test::State(item, self.rule.state(item))];
        if let Item::Node(node) = item {
            let degrees = self.rule.degrees_of(node).into_iter();
            tests.extend(degrees.map(|(way, degree)| Test::Degree(node, way, degree)));
        }
        let tests = tests.into_iter().map(Step::Test);
        tests.chain(labels::steps(self.rule, item, bound)).collect()
    }

    /// Whether only a test of injectivity keeps two items from matching the same host item.
    pub(super) fn may_coincide(&self, a: Item, b: Item) -> bool {
        let rule = self.rule;
        match (a, b) {
            (Item::Node(_), Item::Node(_)) => rule.overlap(rule.pattern(a), rule.pattern(b)),
            (Item::Edge(a), Item::Edge(b)) => {
                let (a, b) = (&rule.edges[a], &rule.edges[b]);
                [a.role, b.role] == [Role::Drawn; 2] && rule.edges_overlap(a, b)
            }
            _ => false,
        }
    }

    /// Whether a route from each of so many items would be too much code.
    pub(super) fn is_too_large_for_lists(&self, items: usize) -> bool {
        let lists = self
            .items
            .iter()
            .flat_map(|&it| &self.rule.pattern(it).list);
        let conditions = self
            .clauses
            .iter()
            .flat_map(|it| it.condition.expressions());
        let operands = lists.flat_map(Expression::parts).chain(conditions).count();
        items * (2 * items + operands) > MOST_LISTED_CODE
    }

    pub(super) fn edge_tests(&self) -> Vec<EdgeTest<'a>> {
        let (mut waiting, mut tests) = (
            Vec::from_iter(self.clauses.iter().map(|it| it.clause)),
            Vec::new(),
        );
        while let Some(clause) = waiting.pop() {
            match clause {
                Clause::All(parts) | Clause::Any(parts) => waiting.extend(parts),
                Clause::Literal(Condition::Edge(source, target, label), is_wanted) => {
                    tests.push(EdgeTest {
                        ends: [*source, *target],
                        label: label.as_ref(),
                        is_wanted: *is_wanted,
                    })
                }
                _ => {}
            }
        }
        tests
    }

    /// Parts the items so that no edge, variable or clause joins two parts. Rooted parts go first.
    pub(super) fn groups(&self) -> Vec<Vec<Item>> {
        let items_read = |Conjunct { reads, .. }: &Conjunct<'_>| {
            let labelled = reads.variables.iter().map(|&it| self.uses[it][0]);
            labelled
                .chain(reads.nodes.iter().copied().map(Item::Node))
                .collect()
        };
        self.parts_tied_by(
            self.uses
                .values()
                .cloned()
                .chain(self.clauses.iter().map(items_read)),
        )
    }

    /// The same, where only edges and these `ties` join parts.
    pub(super) fn parts_tied_by(
        &self,
        ties: impl IntoIterator<Item = Vec<Item>>,
    ) -> Vec<Vec<Item>> {
        let by_edge = self.edges().map(|edge| {
            let [source, target] = self.rule.edges[edge].ends;
            vec![edge.into(), source.into(), target.into()]
        });
        let mut groups = Vec::from_iter(self.items.iter().map(|&item| vec![item]));
        for tie in by_edge.chain(ties).filter(|tie| tie.len() > 1) {
            let tied = groups.extract_if(.., |group| group.iter().any(|item| tie.contains(item)));
            let mut merged = Vec::from_iter(tied.flatten());
            merged.sort_unstable();
            groups.push(merged);
        }
        // Roots have the first numbers.
        groups.sort_unstable();
        groups
    }
}

fn comparisons(clause: &Clause) -> Vec<Comparison<'_>> {
    let less = |sum: &Sum, bound: i128| Sum {
        constant: -bound,
        ..sum.clone()
    };
    match clause {
        Clause::Range(sum, allowed) if let Some(value) = allowed.point() => {
            vec![Comparison::Zero(less(sum, value))]
        }
        Clause::Range(sum, allowed) => {
            let low = allowed.bounds().next().and_then(|[low, _]| low);
            let high = allowed.bounds().last().and_then(|[_, high]| high);
            let sums = [
                low.map(|low| less(sum, low).negated()),
                high.map(|high| less(sum, high)),
            ];
            sums.into_iter()
                .flatten()
                .map(Comparison::AtMostZero)
                .collect()
        }
        Clause::Literal(Condition::Equal(left, right), true) => {
            vec![Comparison::Same([left, right])]
        }
        _ => Vec::new(),
    }
}
