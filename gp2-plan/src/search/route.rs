//! Writes the steps of one route: each move, and then every test that has become decidable.
//!
//! ```text
//! (a(R), i) (b, j) (e, a, b, empty)  where i < j
//!
//! for a in roots                       a move
//!   test a is unmarked, int(a.list)
//!   for e in out(a) binding b          a move
//!     test e is unmarked, e.list = empty, b is unmarked, int(b.list), b is not a
//!     test i < j                       decidable only now
//! ```
//!
//! After a move that asks an index, the rest of that index's part is matched before anything
//! else. Meanwhile a test that looks outside the part is a [`Step::Join`], because failing it
//! says nothing against the entry.

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Expression, LeftEdge, LeftNode, Type};

use super::estimate::{JoinOrder, Model, Move};
use super::parts::{IndexedPart, Ties};
use super::reads::Bound;
use crate::{Arrival, Fork, Index, IndexId, Item, Lookup, Step, Test, Walk, Writers};

/// A fork doubles the rest of its route, so no route forks with more than this many items to bind,
/// or more than twice.
const MOST_ITEMS_FORKED: usize = 8;

pub(super) struct Router<'a> {
    pub(super) model: Model<'a>,
    pub(super) writers: Option<&'a Writers<'a>>,
    pub(super) indexes: &'a mut PrimaryMap<IndexId, Index>,
}

/// A route as far as it has been written.
#[derive(Clone)]
struct Partial<'g> {
    group: &'g [Item],
    moves: &'g [Move],
    bound: Bound,
    unchecked_clauses: Vec<usize>,
    /// The parts that are being matched, outermost first.
    open: Vec<OpenPart>,
    forks_left: usize,
    steps: Vec<Step>,
}

#[derive(Clone)]
struct OpenPart {
    index: IndexId,
    items: Vec<Item>,
    /// Those of its items and variables that are bound.
    bound: Bound,
}

impl Router<'_> {
    /// The best order in which to match `group` once `seed` is bound.
    pub(super) fn order_from(&self, group: &[Item], seed: Item) -> JoinOrder {
        let core = IndexedPart::core(self.model.query, seed, &Bound::default());
        self.best_order(group, &core)
    }

    /// The steps of that order.
    pub(super) fn route_from(&mut self, group: &[Item], seed: Item, by: &JoinOrder) -> Vec<Step> {
        let core = IndexedPart::core(self.model.query, seed, &Bound::default());
        let mut route = self.start(group, &by.moves);
        self.check_with_ends(&mut route, &core);
        self.complete(route)
    }

    /// The steps that match `group` where these items are bound with all their ends, but not tested.
    pub(super) fn route_with(&mut self, group: &[Item], given: &[Item]) -> Vec<Step> {
        let order = self.best_order(group, given);
        let mut route = self.start(group, &order.moves);
        given.iter().for_each(|&item| self.check(&mut route, item));
        self.complete(route)
    }

    /// The steps that match `group` from nothing, by these moves.
    pub(super) fn route_by(&mut self, group: &[Item], moves: &[Move]) -> Vec<Step> {
        self.complete(self.start(group, moves))
    }

    pub(super) fn best_order(&self, group: &[Item], given: &[Item]) -> JoinOrder {
        let start = JoinOrder::from(Bound::by(self.model.query.rule, given));
        self.model.best_order(start, group)
    }

    fn start<'g>(&self, group: &'g [Item], moves: &'g [Move]) -> Partial<'g> {
        Partial {
            group,
            moves,
            bound: Bound::default(),
            unchecked_clauses: (0..self.model.query.clauses.len()).collect(),
            open: Vec::new(),
            forks_left: 2,
            steps: Vec::new(),
        }
    }

    fn complete(&mut self, mut route: Partial<'_>) -> Vec<Step> {
        loop {
            self.check_clauses(&mut route);
            let is_matched = |part: &mut OpenPart| part.bound.items.len() == part.items.len();
            while let Some(part) = route.open.pop_if(is_matched) {
                route.steps.push(Step::Keep(part.index));
            }
            match self.next_move(&route) {
                None => return route.steps,
                Some(Move::Walk(edge, from)) => match self.rival(&route, edge, from) {
                    Some(rival) => return self.fork(route, [(edge, from), rival]),
                    None => self.walk(&mut route, edge, from),
                },
                Some(Move::Jump(item)) => self.jump(&mut route, item),
            }
        }
    }

    /// The next item of an open part, or else of the join order. A part or a fork may have bound
    /// items ahead of that order.
    fn next_move(&self, route: &Partial<'_>) -> Option<Move> {
        let in_part = route.open.last().into_iter().flat_map(|part| &part.items);
        let mut moves = in_part
            .map(|&item| Move::Jump(item))
            .chain(route.moves.iter().copied());
        let next = moves.find(|it| !route.bound.has(it.item()))?;
        let Move::Jump(Item::Edge(edge)) = next else {
            return Some(next);
        };
        let mut ends = self.model.query.rule.edges[edge].ends.into_iter();
        Some(
            ends.find(|&it| route.bound.has(it))
                .map_or(next, |from| Move::Walk(edge, from)),
        )
    }

    /// Another walk to the same new node, from another bound one, if the first may start at a hub.
    fn rival(
        &self,
        route: &Partial<'_>,
        edge: LeftEdge,
        from: LeftNode,
    ) -> Option<(LeftEdge, LeftNode)> {
        let (query, bound) = (self.model.query, &route.bound);
        let to = query.rule.across(edge, from).0;
        let may_fork = route.open.is_empty()
            && route.forks_left > 0
            && route.group.len() - bound.items.len() <= MOST_ITEMS_FORKED
            && !bound.has(to)
            && self.model.may_meet_hub(edge, from);
        let mut walks = query.edges_at[to].iter().copied().zip(query.neighbours(to));
        walks.find(|&(_, other)| may_fork && other != from && bound.has(other))
    }

    fn fork(&mut self, mut route: Partial<'_>, walks: [(LeftEdge, LeftNode); 2]) -> Vec<Step> {
        let mut steps = std::mem::take(&mut route.steps);
        route.forks_left -= 1;
        let rule = self.model.query.rule;
        let branches = walks.map(|(edge, from)| {
            let mut branch = route.clone();
            self.walk(&mut branch, edge, from);
            self.complete(branch)
        });
        let sources = walks.map(|(edge, from)| (from, rule.across(edge, from).1));
        steps.push(Step::Fork(Box::new(Fork { sources, branches })));
        steps
    }

    fn jump(&mut self, route: &mut Partial<'_>, item: Item) {
        let query = self.model.query;
        route.steps.push(match item {
            Item::Node(node) if self.model.scans(node) => Step::Scan(node, query.rule.state(node)),
            Item::Edge(edge) if !self.model.has_indexes => Step::ScanEdges(edge),
            _ => {
                let part = self.part(route, item, None, true);
                return self.look_up(route, &part, false, Step::Lookup);
            }
        });
        self.check_with_ends(route, &IndexedPart::core(query, item, &route.bound));
    }

    fn walk(&mut self, route: &mut Partial<'_>, edge: LeftEdge, from: LeftNode) {
        let query = self.model.query;
        let (to, way) = query.rule.across(edge, from);
        let arrival = match route.bound.has(to) {
            false => Arrival::Binds,
            true if from == to || query.rule.nodes[from].is_deleted => Arrival::Closes,
            true => Arrival::ClosesFromSparser,
        };
        let step = |at_hub| {
            Step::Walk(Walk {
                edge,
                from,
                way,
                to,
                arrival,
                at_hub,
            })
        };
        let filters = self.filters(route, edge, to);
        let spares_repeats = (self.model).is_dear_to_repeat(&route.bound, edge, from, route.moves);
        let may_meet_hub = self.model.may_meet_hub(edge, from);
        if spares_repeats || may_meet_hub {
            let part = self.part(route, edge.into(), Some(from), may_meet_hub);
            self.look_up(route, &part, spares_repeats, |it| step(Some(it)));
        } else {
            route.steps.push(step(None));
            for item in IndexedPart::core(query, edge.into(), &route.bound) {
                self.check(route, item);
            }
        }
        for filter in filters {
            route.test(filter, |_| false);
        }
    }

    /// The tests that may rule out a node, reached along an edge, for want of its other edges.
    fn filters(&self, route: &Partial<'_>, along: LeftEdge, node: LeftNode) -> Vec<Test> {
        let (query, rule) = (self.model.query, self.model.query.rule);
        let bound = route.bound.clone().with(rule, &[along.into()]);
        let filter = |&edge: &LeftEdge| {
            let (far, way) = rule.across(edge, node);
            let is_closed = bound.has(far) && !rule.edges[along].ends.contains(&far);
            (is_closed && self.model.is_worth_filtering(&bound, [node, far], way))
                .then_some(Test::MayBeJoined([node, far]))
        };
        let edges = query.edges_at[node].iter();
        edges
            .filter(|_| !route.bound.has(node))
            .filter_map(filter)
            .collect()
    }

    fn part(
        &self,
        route: &Partial<'_>,
        anchor: Item,
        hub: Option<LeftNode>,
        may_extend: bool,
    ) -> IndexedPart {
        let mut part = IndexedPart::at(self.model.query, anchor, hub, &route.bound);
        if may_extend && route.open.is_empty() {
            part.extend(&self.model, &route.bound, route.moves, self.writers);
        }
        part
    }

    /// Adds the `step` that asks the index of a part, and the tests of its core.
    fn look_up(
        &mut self,
        route: &mut Partial<'_>,
        part: &IndexedPart,
        spares_repeats: bool,
        step: impl FnOnce(Lookup) -> Step,
    ) {
        let query = self.model.query;
        // Within a part, candidates must not be ruled out by anything outside it.
        let known = route.open.last().map_or(&route.bound, |outer| &outer.bound);
        let ties = Ties::of(query, &Bound::by(query.rule, &part.core), known);
        let (orders, limits) = ties.orders.into_iter().unzip();
        let (filed, key) = ties
            .key
            .into_iter()
            .map(|[filed, asked]| (filed, asked))
            .unzip();
        let index = self.add_index(Index {
            spares_repeats,
            ..part.index(query, self.writers, filed, orders)
        });
        route.steps.push(step(Lookup { index, key, limits }));
        route.open.push(OpenPart {
            index,
            items: part.items(),
            bound: Bound::default(),
        });
        self.check_core(route, &part.core);
    }

    /// No route binds an item twice, so an index that several routes share has one loop at a time.
    fn add_index(&mut self, index: Index) -> IndexId {
        let known = self.indexes.iter().find(|(_, known)| **known == index);
        known
            .map(|(id, _)| id)
            .unwrap_or_else(|| self.indexes.push(index))
    }

    /// Tests a core with the joins last, so that an entry that is out of date is seen to be.
    fn check_core(&self, route: &mut Partial<'_>, core: &[Item]) {
        let (first, outside) = (route.steps.len(), route.bound.variables.clone());
        core.iter().for_each(|&item| self.check(route, item));
        let open: Vec<_> = route.open.iter().map(|part| part.index).collect();
        let (mut own, mut joins) = (Vec::new(), Vec::new());
        for step in route.steps.drain(first..) {
            match step {
                Step::Test(Test::Equals(place, list))
                | Step::Join(Test::Equals(place, list), _)
                    if let [Expression::Variable(variable)] = list[..]
                        && outside.contains(&variable) =>
                {
                    let ty = self.model.query.rule.variables[variable].ty;
                    if ty != Type::List && place.characters.is_none() {
                        own.push(Step::Test(Test::Type(place, ty)));
                    }
                    joins.push(Step::Join(
                        Test::Equals(place, list),
                        open[open.len() - 1..].to_vec(),
                    ));
                }
                Step::Join(..) => joins.push(step),
                _ => own.push(step),
            }
        }
        route.steps.extend(own.into_iter().chain(joins));
    }

    /// Tests a node, or else tests an edge, binds its ends and tests those.
    fn check_with_ends(&self, route: &mut Partial<'_>, core: &[Item]) {
        for &item in core {
            self.check(route, item);
            if let Item::Edge(edge) = item {
                route.steps.push(Step::Ends(edge));
            }
        }
    }

    /// Adds all the tests of an item that has just been bound.
    fn check(&self, route: &mut Partial<'_>, item: Item) {
        let query = self.model.query;
        (route.steps).extend(query.own_steps(item, &mut route.bound.variables));
        let bound = route.bound.items.iter().copied();
        for other in Vec::from_iter(bound.filter(|&other| query.may_coincide(item, other))) {
            route.test(Test::Distinct(item, other), |part| part.bound.has(other));
        }
        route.bound.items.insert(item);
        for part in &mut route.open {
            part.bound = std::mem::take(&mut part.bound).with(query.rule, &[item]);
        }
    }

    /// Tests the clauses that have become decidable, first those that count against an entry.
    fn check_clauses(&self, route: &mut Partial<'_>) {
        let clauses = &self.model.query.clauses;
        let is_due = |clause: &mut usize| route.bound.covers(&clauses[*clause].reads);
        let mut due = Vec::from_iter(route.unchecked_clauses.extract_if(.., is_due));
        // No wake-up of an index hears of the edges that `edge()` sees.
        let is_inside = |part: &OpenPart, clause: usize| {
            part.bound.covers(&clauses[clause].reads) && !clauses[clause].reads.asks_for_edges
        };
        due.sort_by_key(|&clause| {
            route
                .open
                .last()
                .is_some_and(|part| !is_inside(part, clause))
        });
        for clause in due {
            let filter = Test::Filter(clauses[clause].condition.clone());
            route.test(filter, |part| is_inside(part, clause));
        }
    }
}

impl Partial<'_> {
    /// Adds a test that counts against the entries of those open parts that it `is_inside`.
    fn test(&mut self, test: Test, is_inside: impl Fn(&OpenPart) -> bool) {
        let outside = self.open.iter().filter(|part| !is_inside(part));
        let kept: Vec<_> = outside.map(|part| part.index).collect();
        self.steps.push(match kept.is_empty() {
            true => Step::Test(test),
            false => Step::Join(test, kept),
        });
    }
}
