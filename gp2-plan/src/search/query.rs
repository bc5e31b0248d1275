//! One conjunctive query: a rule's whole left side, or one of its cases.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use gp2_syntax::{Condition, Expression, LeftEdge, LeftNode, VariableId};

use super::labels;
use super::reads::{Bound, Reads};
use crate::normal::{Clause, EdgeTest, Sum};
use crate::{Arrival, Item, Lookup, NormalRule, Role, Step, Test, Walk, Way};

/// A route for each item makes code that grows as the square of the rule. A rule gets no pending
/// lists if its items, times their number and their operands, are more than this.
const MOST_LISTED_CODE: usize = 5000;
/// Each is looked at for every move of every route, so only the first few clauses guide a search.
pub(super) const MOST_GUIDING_CLAUSES: usize = 16;

pub(super) struct Query<'a> {
    pub(super) rule: &'a NormalRule,
    /// Which of the rule's cases it is, unless it is the whole.
    pub(super) case: Option<usize>,
    pub(super) items: Vec<Item>,
    pub(super) clauses: Vec<Conjunct<'a>>,
    /// The equations and inequalities among them.
    pub(super) comparisons: Vec<Comparison<'a>>,
    /// What they and the verdict look at.
    pub(super) reads: Reads,
    /// The edges at each node, a loop once.
    pub(super) edges_at: SecondaryMap<LeftNode, Vec<HalfEdge>>,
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

/// An edge as it is seen from one of its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct HalfEdge {
    pub(super) edge: LeftEdge,
    pub(super) from: LeftNode,
    /// The position of that node among the edge's ends.
    pub(super) end: usize,
    pub(super) way: Way,
    pub(super) to: LeftNode,
}

impl HalfEdge {
    /// The step that goes along it.
    pub(super) fn walk(self, arrival: Arrival, at_hub: Option<Lookup>) -> Step {
        Step::Walk(Walk {
            edge: self.edge,
            from: self.from,
            way: self.way,
            to: self.to,
            arrival,
            at_hub,
        })
    }
}

impl<'a> Query<'a> {
    /// The query that has all the matches of a rule.
    pub(super) fn of(rule: &'a NormalRule) -> Self {
        Self::new(rule, None)
    }

    /// The queries of a rule's cases.
    pub(super) fn cases_of(rule: &'a NormalRule) -> impl Iterator<Item = Self> {
        (0..rule.cases.len()).map(|case| Self::new(rule, Some(case)))
    }

    fn new(rule: &'a NormalRule, case: Option<usize>) -> Self {
        let own = case.map(|it| &rule.cases[it]);
        let clauses = own.map_or(&rule.clauses, |it| &it.clauses);
        let witnesses = own.iter().flat_map(|it| &it.witnesses).map(|&it| it.into());
        let guiding = clauses.iter().take(MOST_GUIDING_CLAUSES);
        let clauses = Vec::from_iter(clauses.iter().map(Conjunct::of));
        let conditions = clauses.iter().map(|it| &it.condition).chain(&rule.verdict);
        let mut query = Self {
            rule,
            case,
            items: rule.items(Role::Witness).chain(witnesses).collect(),
            reads: Reads::of_conditions(conditions),
            clauses,
            comparisons: guiding.flat_map(comparisons).collect(),
            edges_at: SecondaryMap::new(),
            uses: SecondaryMap::new(),
        };
        for &item in &query.items {
            for variable in rule.pattern(item).variables() {
                query.uses[variable].push(item);
            }
            let Item::Edge(edge) = item else { continue };
            for &node in rule.edges[edge].nodes() {
                let half = query.half(edge, node);
                query.edges_at[node].push(half);
            }
        }
        query
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = LeftEdge> {
        self.items.iter().filter_map(|&item| match item {
            Item::Edge(edge) => Some(edge),
            Item::Node(_) => None,
        })
    }

    pub(super) fn half(&self, edge: LeftEdge, from: LeftNode) -> HalfEdge {
        let (to, way) = self.rule.across(edge, from);
        let end = usize::from(self.rule.edges[edge].ends[0] != from);
        HalfEdge {
            edge,
            from,
            end,
            way,
            to,
        }
    }

    /// The ways to walk an edge from its bound ends.
    pub(super) fn halves_from(
        &self,
        bound: &Bound,
        edge: LeftEdge,
    ) -> impl Iterator<Item = HalfEdge> {
        let ends = self.rule.edges[edge].nodes().iter().copied();
        (ends.filter(|&it| bound.has(it))).map(move |it| self.half(edge, it))
    }

    /// The edges at the nodes among some items, in the order of the nodes.
    pub(super) fn edges_around(&self, items: &[Item]) -> impl Iterator<Item = HalfEdge> {
        let is_among = |&node: &LeftNode| items.contains(&node.into());
        let nodes = self.rule.nodes.keys().filter(is_among);
        nodes.flat_map(|node| &self.edges_at[node]).copied()
    }

    /// What one move binds: an item, and those of its ends that are not bound.
    pub(super) fn core(&self, item: Item, bound: &Bound) -> Vec<Item> {
        let mut core = vec![item];
        if let Item::Edge(edge) = item {
            let ends = self.rule.edges[edge].nodes().iter();
            core.extend(ends.map(|&it| Item::Node(it)).filter(|&it| !bound.has(it)));
        }
        core
    }

    /// Whether edges lead from some of `starts` to a bound node, without passing through `inside`.
    pub(super) fn leads_back(&self, bound: &Bound, inside: &[Item], starts: &[Item]) -> bool {
        let mut seen = BTreeSet::from_iter([inside, starts].concat());
        let mut waiting = starts.to_vec();
        let is_outside = |it: &&HalfEdge| !inside.contains(&it.edge.into());
        while let Some(item) = waiting.pop() {
            let Item::Node(node) = item else { continue };
            for &HalfEdge { to, .. } in self.edges_at[node].iter().filter(is_outside) {
                if bound.has(to) {
                    return true;
                }
                waiting.extend(seen.insert(to.into()).then_some(Item::Node(to)));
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

    /// The same for an item that a route starts from, and the step that binds the ends of an edge.
    pub(super) fn first_steps(&self, item: Item, bound: &mut BTreeSet<VariableId>) -> Vec<Step> {
        let mut steps = self.own_steps(item, bound);
        if let Item::Edge(edge) = item {
            steps.push(Step::Ends(edge));
        }
        steps
    }

    /// Whether only a test of injectivity keeps two items from matching the same host item.
    pub(super) fn may_coincide(&self, a: Item, b: Item) -> bool {
        let rule = self.rule;
        match (a, b) {
            (Item::Node(_), Item::Node(_)) => rule.overlap(rule.pattern(a), rule, b),
            (Item::Edge(a), Item::Edge(b)) => {
                let are_drawn = [a, b].iter().all(|&it| rule.edges[it].role == Role::Drawn);
                are_drawn && rule.edges_overlap(&rule.edges[a], b)
            }
            _ => false,
        }
    }

    /// Whether a route from each of so many items would be too much code.
    pub(super) fn is_too_large_for_lists(&self, items: usize) -> bool {
        let lists = (self.items.iter()).flat_map(|&it| &self.rule.pattern(it).list);
        let conditions = (self.clauses.iter()).flat_map(|it| it.condition.expressions());
        let operands = lists.flat_map(Expression::parts).chain(conditions).count();
        items.saturating_mul(2 * items + operands) > MOST_LISTED_CODE
    }

    pub(super) fn edge_tests(&self) -> impl Iterator<Item = EdgeTest<'a>> {
        (self.clauses.iter().rev()).flat_map(|it| it.clause.edge_tests())
    }

    /// Parts the items so that no edge, variable or clause joins two parts. Rooted parts go first.
    pub(super) fn groups(&self) -> Vec<Vec<Item>> {
        let read = self.clauses.iter().map(|Conjunct { reads, .. }| {
            let nodes = reads.nodes.iter().copied().map(Item::Node);
            Vec::from_iter(nodes.chain(reads.variables.iter().map(|&it| self.uses[it][0])))
        });
        self.parts_tied_by(self.uses.values().cloned().chain(read))
    }

    /// The same, where only edges and these `ties` join parts.
    pub(super) fn parts_tied_by(&self, ties: impl Iterator<Item = Vec<Item>>) -> Vec<Vec<Item>> {
        let by_edge = (self.edges()).map(|edge| self.core(edge.into(), &Bound::default()));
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

impl<'a> Conjunct<'a> {
    fn of(clause: &'a Clause) -> Self {
        let condition = clause.condition();
        Self {
            clause,
            reads: Reads::of_conditions([&condition]),
            condition,
        }
    }
}

fn comparisons(clause: &Clause) -> Vec<Comparison<'_>> {
    let (sum, allowed) = match clause {
        Clause::Range(sum, allowed) => (sum, allowed),
        Clause::Literal(Condition::Equal(a, b), true) => return vec![Comparison::Same([a, b])],
        _ => return Vec::new(),
    };
    let minus = |bound: i128| Sum {
        constant: -bound,
        ..sum.clone()
    };
    if let Some(value) = allowed.point() {
        return vec![Comparison::Zero(minus(value))];
    }
    let [low, high] = allowed.hull().map(|it| it.map(minus));
    let sums = low.map(Sum::negated).into_iter().chain(high);
    sums.map(Comparison::AtMostZero).collect()
}
