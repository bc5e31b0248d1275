//! Orders the steps of one route.
//!
//! The planner is greedy: it takes the move that is expected to leave the fewest partial matches,
//! then every test that has become decidable. Following an edge stays near what is bound whatever
//! the host turns into, so it is preferred unless the host's degrees say otherwise.

use std::collections::BTreeSet;

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Condition, LeftEdge, LeftNode, VariableId};

use super::clauses::Reads;
use super::keys::Key;
use super::{LeftSide, labels};
use crate::{Index, IndexId, Item, Query, Statistics, Step, Subject, Test, Walk, Way};

/// A jump to an unconnected node is charged at least this many candidates.
const JUMP_COST: f64 = 32.0;
/// The share of candidates that a test of a label, a degree or a clause is taken to let through.
const TEST_SHARE: f64 = 0.5;
/// Up to this many roots are scanned rather than indexed.
const FEW_ROOTS: f64 = 4.0;

/// What the steps so far have bound.
#[derive(Default)]
pub(super) struct Bound {
    items: BTreeSet<Item>,
    variables: BTreeSet<VariableId>,
}

impl Bound {
    fn has(&self, node: LeftNode) -> bool {
        self.items.contains(&Item::Node(node))
    }

    pub(super) fn covers(&self, reads: &Reads) -> bool {
        reads.variables.is_subset(&self.variables) && reads.nodes.iter().all(|&node| self.has(node))
    }
}

/// A route, and how many candidates it is expected to try for each that it starts from.
pub(super) struct Planned {
    pub(super) steps: Vec<Step>,
    pub(super) cost: f64,
}

pub(super) struct Planner<'a> {
    pub(super) left: &'a LeftSide<'a>,
    pub(super) statistics: &'a Statistics,
    /// Absent in a plain search.
    indexes: Option<&'a mut PrimaryMap<IndexId, Index>>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        left: &'a LeftSide<'a>,
        statistics: &'a Statistics,
        indexes: Option<&'a mut PrimaryMap<IndexId, Index>>,
    ) -> Self {
        Self {
            left,
            statistics,
            indexes,
        }
    }

    /// Plans a route without asking for any index.
    pub(super) fn estimate(&self, group: &[Item], seed: Item, is_whole: bool) -> Planned {
        let mut scratch = PrimaryMap::new();
        let indexes = self.indexes.is_some().then_some(&mut scratch);
        Planner::new(self.left, self.statistics, indexes).route(group, seed, is_whole)
    }

    /// Plans the steps that match `group` once `seed` is bound.
    pub(super) fn route(&mut self, group: &[Item], seed: Item, is_whole: bool) -> Planned {
        let mut route = Partial::new(self, group, is_whole);
        route.arrive(seed);
        route.complete()
    }

    /// Plans the steps that match the whole left side from nothing.
    pub(super) fn route_from_scan(&mut self, items: &[Item], start: Option<Item>) -> Planned {
        let mut route = Partial::new(self, items, true);
        if let Some(item) = start {
            route.jump(item);
        }
        route.complete()
    }

    fn query(&mut self, subject: Subject, item: Option<Item>, bound: &Bound) -> Option<Query> {
        let indexes = self.indexes.as_mut()?;
        let key = item
            .map(|item| Key::of(self.left, item, bound))
            .unwrap_or_default();
        let state = item.map(|item| self.left.state(item));
        let mut index = |parts| {
            let index = Index {
                subject,
                state,
                parts,
            };
            let known = indexes
                .iter()
                // Walks for two `edge()` tests can be alike in one route, and must not share a cursor.
                .find(|(_, known)| **known == index && item.is_some())
                .map(|(id, _)| id);
            known.unwrap_or_else(|| indexes.push(index))
        };
        Some(Query {
            index: index(key.parts),
            key: key.values,
            fallback: key.can_raise.then(|| index(Vec::new())),
            needs_small_integers: key.needs_small_integers,
        })
    }
}

/// A way to bind more.
#[derive(Clone, Copy)]
enum Move {
    Walk {
        edge: Option<LeftEdge>,
        from: LeftNode,
        way: Way,
        to: LeftNode,
    },
    /// To an item that no edge leads to from what is bound.
    Jump(Item),
}

struct Partial<'p, 'a> {
    planner: &'p mut Planner<'a>,
    group: &'p [Item],
    /// Whether the group is the whole left side.
    is_whole: bool,
    bound: Bound,
    unchecked_clauses: Vec<usize>,
    steps: Vec<Step>,
    /// How many partial matches are expected to get this far.
    matches: f64,
    cost: f64,
}

impl<'p, 'a> Partial<'p, 'a> {
    fn new(planner: &'p mut Planner<'a>, group: &'p [Item], is_whole: bool) -> Self {
        Self {
            unchecked_clauses: (0..planner.left.clauses.iter().len()).collect(),
            planner,
            group,
            is_whole,
            bound: Bound::default(),
            steps: Vec::new(),
            matches: 1.0,
            cost: 1.0,
        }
    }

    fn complete(mut self) -> Planned {
        self.check_clauses();
        while let Some(next) = self.best_move() {
            let (candidates, share) = self.expectation(next);
            self.cost += self.matches * candidates;
            self.matches *= candidates * share;
            match next {
                Move::Walk {
                    edge,
                    from,
                    way,
                    to,
                } => self.walk(edge, from, way, to),
                Move::Jump(item) => self.jump(item),
            }
            self.check_clauses();
        }
        if let Some(strict) = self.planner.left.clauses.strict().filter(|_| self.is_whole) {
            // The strict check would only repeat an early one that comes just before it.
            self.steps
                .pop_if(|step| matches!(step, Step::Test(Test::Filter(_))));
            self.steps.push(Step::Test(strict));
        }
        Planned {
            steps: self.steps,
            cost: self.cost,
        }
    }

    fn best_move(&self) -> Option<Move> {
        let left = self.planner.left;
        let unbound = self
            .group
            .iter()
            .filter(|item| !self.bound.items.contains(item));
        let direct = unbound.filter_map(|&item| match item {
            Item::Node(_) => Some(Move::Jump(item)),
            Item::Edge(id) => {
                let edge = &left.rule.left_edges[id];
                let is_either = edge.bidirectional && edge.source != edge.target;
                self.walk_between(Some(id), edge.source, edge.target, is_either)
                    .or_else(|| self.is_keyed(item).then_some(Move::Jump(item)))
            }
        });
        let guides = left
            .clauses
            .iter()
            .take_while(|clause| clause.stands_alone && !clause.needs.can_raise);
        let guided = guides.filter_map(|clause| match *clause.condition {
            Condition::Edge(a, b, _) if self.bound.has(a) != self.bound.has(b) => {
                self.walk_between(None, a, b, false)
            }
            _ => None,
        });
        let rank = |next: Move| {
            let (candidates, share) = self.expectation(next);
            match next {
                // It must be jumped to in the end, and meanwhile its label may rule others out.
                Move::Jump(item) if self.is_lone_root(item) => (next, 0.0),
                Move::Walk { .. } => (next, candidates * share),
                Move::Jump(_) => (next, candidates * share + JUMP_COST),
            }
        };
        let best = direct
            .chain(guided)
            .map(rank)
            .min_by(|a, b| a.1.total_cmp(&b.1));
        best.map(|(next, _)| next)
    }

    fn walk_between(
        &self,
        edge: Option<LeftEdge>,
        source: LeftNode,
        target: LeftNode,
        is_either: bool,
    ) -> Option<Move> {
        let degree = |node| {
            self.planner
                .statistics
                .degree(self.planner.left.state(Item::Node(node)))
        };
        let (from, way, to) = match (self.bound.has(source), self.bound.has(target)) {
            (true, true) if degree(target) < degree(source) => (target, Way::In, source),
            (true, _) => (source, Way::Out, target),
            (false, true) => (target, Way::In, source),
            (false, false) => return None,
        };
        Some(Move::Walk {
            edge,
            from,
            way: if is_either { Way::Either } else { way },
            to,
        })
    }

    /// How many candidates a move tries, and the share of them that is in the right state.
    fn expectation(&self, next: Move) -> (f64, f64) {
        let (left, statistics) = (self.planner.left, self.planner.statistics);
        let state = |node| left.state(Item::Node(node));
        match next {
            Move::Walk {
                edge,
                from,
                way,
                to,
            } => {
                let degree =
                    statistics.degree(state(from)) * if way == Way::Either { 2.0 } else { 1.0 };
                let marked = edge.map_or(1.0, |edge| {
                    statistics.edge_share(left.label(Item::Edge(edge)).mark)
                });
                let arrives = if self.bound.has(to) {
                    0.01 / degree
                } else {
                    statistics.node_share(state(to))
                };
                (degree, marked * arrives)
            }
            Move::Jump(item) => {
                let (in_state, same_label) = match item {
                    Item::Node(node) => (statistics.nodes_in(state(node)), statistics.same_label),
                    Item::Edge(_) => (
                        statistics.edges_per_end(left.state(item)),
                        statistics.same_edge_label,
                    ),
                };
                let share = if self.is_keyed(item) { same_label } else { 1.0 };
                ((in_state * share).max(1.0), 1.0)
            }
        }
    }

    /// Whether an index can find the item by a label that depends on what is bound.
    fn is_keyed(&self, item: Item) -> bool {
        self.planner.indexes.is_some() && Key::of(self.planner.left, item, &self.bound).varies
    }

    fn is_one_of_few_roots(&self, item: Item) -> bool {
        let is_root = self.planner.left.state(item).root == Some(true);
        is_root && self.planner.statistics.roots <= FEW_ROOTS
    }

    /// Whether the item is a root without edges in the rule, in a host that is known to have few.
    fn is_lone_root(&self, item: Item) -> bool {
        let is_lone =
            matches!(item, Item::Node(node) if self.planner.left.edges_at[node].is_empty());
        is_lone && self.planner.indexes.is_some() && self.is_one_of_few_roots(item)
    }

    fn jump(&mut self, item: Item) {
        let (state, is_few) = (
            self.planner.left.state(item),
            self.is_one_of_few_roots(item),
        );
        let ask = || (self.planner).query(Subject::Anywhere(item), Some(item), &self.bound);
        self.steps
            .push(match (item, (!is_few).then(ask).flatten()) {
                (_, Some(query)) => Step::Lookup(item, query),
                (Item::Node(node), None) => Step::Scan(node, state),
                (Item::Edge(_), None) => unreachable!("only an index leads to an edge"),
            });
        self.arrive(item);
    }

    /// Tests an item that has been bound by itself, and binds the ends of an edge.
    fn arrive(&mut self, item: Item) {
        self.check(item);
        if let Item::Edge(edge) = item {
            self.ends(edge);
        }
    }

    fn walk(&mut self, edge: Option<LeftEdge>, from: LeftNode, way: Way, to: LeftNode) {
        let closes = self.bound.has(to);
        let subject = Subject::Edges {
            edge,
            from,
            way,
            to: closes.then_some(to),
        };
        // The dangling condition has already bounded the degree of a node to be deleted.
        let at_hub = if self.planner.left.is_deleted(from) {
            None
        } else {
            self.planner
                .query(subject, edge.map(Item::Edge), &self.bound)
        };
        let far = Item::Node(to);
        let is_known = !closes
            && !Key::of(self.planner.left, far, &self.bound)
                .parts
                .is_empty();
        let ask = || (self.planner).query(Subject::Anywhere(far), Some(far), &self.bound);
        let by_far_label = (is_known && at_hub.is_some()).then(ask).flatten();
        self.steps.push(Step::Walk(Walk {
            edge,
            from,
            way,
            to,
            closes,
            at_hub,
            by_far_label,
        }));
        if let Some(edge) = edge {
            self.check(Item::Edge(edge));
        }
        if !closes {
            self.check(Item::Node(to));
        }
    }

    fn ends(&mut self, id: LeftEdge) {
        let edge = &self.planner.left.rule.left_edges[id];
        self.steps.push(Step::Ends(id));
        self.check(Item::Node(edge.source));
        if edge.target != edge.source {
            self.check(Item::Node(edge.target));
        }
    }

    /// Adds all the tests of an item that has just been bound.
    fn check(&mut self, item: Item) {
        let left = self.planner.left;
        self.steps
            .push(Step::Test(Test::State(item, left.state(item))));
        let first = self.steps.len();
        if let Item::Node(node) = item {
            self.steps
                .extend(left.dangling_tests(node).into_iter().map(Step::Test));
        }
        self.steps.extend(labels::steps(
            left.rule,
            item,
            &left.label(item).list,
            &mut self.bound.variables,
        ));
        let is_selective =
            |step: &&Step| matches!(step, Step::Test(Test::Degree(..) | Test::Equals(..)));
        self.matches *=
            TEST_SHARE.powi(self.steps[first..].iter().filter(is_selective).count() as i32);
        let rivals = self
            .bound
            .items
            .iter()
            .filter(|&&other| left.may_coincide(item, other));
        self.steps
            .extend(rivals.map(|&other| Step::Test(Test::Distinct(item, other))));
        self.bound.items.insert(item);
    }

    fn check_clauses(&mut self) {
        let clauses = self.planner.left.clauses.iter().as_slice();
        let is_due = |clause: &mut usize| self.bound.covers(&clauses[*clause].needs);
        let due: Vec<usize> = self.unchecked_clauses.extract_if(.., is_due).collect();
        if let Some(filter) = self.planner.left.clauses.filter(&due) {
            self.steps.push(Step::Test(filter));
            self.matches *= TEST_SHARE;
        }
    }
}
