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

use gp2_syntax::{Expression, Type};

use super::estimate::{JoinOrder, Move};
use super::parts::{IndexedPart, Ties};
use super::query::{Conjunct, HalfEdge, Query};
use super::reads::Bound;
use super::{FEW_ITEMS, Planner};
use crate::{Arrival, Fork, IndexId, Item, Lookup, Step, Test};

/// A route as far as it has been written.
#[derive(Clone)]
struct Partial<'a> {
    query: &'a Query<'a>,
    order: &'a JoinOrder,
    bound: Bound,
    unchecked: Vec<&'a Conjunct<'a>>,
    /// The parts that are being matched, outermost first.
    open: Vec<OpenPart>,
    steps: Vec<Step>,
}

#[derive(Clone)]
struct OpenPart {
    index: IndexId,
    items: Vec<Item>,
    /// Those of its items and variables that are bound.
    bound: Bound,
}

impl Planner<'_> {
    /// The steps of a join order. They test its given items too.
    pub(super) fn steps(&mut self, order: &JoinOrder) -> Vec<Step> {
        let query = self.model.query;
        let mut route = Partial {
            query,
            order,
            bound: Bound::default(),
            unchecked: query.clauses.iter().collect(),
            open: Vec::new(),
            steps: Vec::new(),
        };
        route.check_with_ends(&order.given);
        self.complete(route)
    }

    fn complete(&mut self, mut route: Partial<'_>) -> Vec<Step> {
        loop {
            route.check_clauses();
            let is_matched = |part: &mut OpenPart| part.bound.items.len() == part.items.len();
            while let Some(part) = route.open.pop_if(is_matched) {
                route.steps.push(Step::Keep(part.index));
            }
            match route.next_move() {
                None => return route.steps,
                Some(Move::Walk(half)) => match self.rival(&route, half) {
                    Some(rival) => return self.fork(route, [half, rival]),
                    None => self.walk(&mut route, half),
                },
                Some(Move::Jump(item)) => self.jump(&mut route, item),
            }
        }
    }

    /// Another walk to the same new node, from another bound one, if the first may start at a hub.
    /// A fork is for a node and two edges, so [`FEW_ITEMS`] allows a route two.
    fn rival(&self, route: &Partial<'_>, half: HalfEdge) -> Option<HalfEdge> {
        let (query, bound) = (route.query, &route.bound);
        let may_fork = route.open.is_empty()
            && route.order.bound.items.len() - bound.items.len() <= FEW_ITEMS
            && !bound.has(half.to)
            && self.model.may_meet_hub(half);
        let mut edges = query.edges_at[half.to].iter();
        let back = edges.find(|it| may_fork && it.to != half.from && bound.has(it.to))?;
        Some(query.half(back.edge, back.to))
    }

    fn fork(&mut self, mut route: Partial<'_>, walks: [HalfEdge; 2]) -> Vec<Step> {
        let mut steps = std::mem::take(&mut route.steps);
        let branches = walks.map(|half| {
            let mut branch = route.clone();
            self.walk(&mut branch, half);
            self.complete(branch)
        });
        let sources = walks.map(|it| (it.from, it.way));
        steps.push(Step::Fork(Box::new(Fork { sources, branches })));
        steps
    }

    fn jump(&mut self, route: &mut Partial<'_>, item: Item) {
        let (model, query) = (self.model, route.query);
        route.steps.push(match item {
            Item::Node(node) if model.scans(node) => Step::Scan(node, query.rule.state(node)),
            Item::Edge(edge) if !model.has_indexes => Step::ScanEdges(edge),
            _ => {
                let part = IndexedPart::at(&model, item, None, &route.bound);
                return self.look_up(route, route.extended(part), false, Step::Lookup);
            }
        });
        route.check_with_ends(&query.core(item, &route.bound));
    }

    fn walk(&mut self, route: &mut Partial<'_>, half: HalfEdge) {
        let (model, query, HalfEdge { edge, from, to, .. }) = (self.model, route.query, half);
        let arrival = match route.bound.has(to) {
            false => Arrival::Binds,
            true if from == to || query.rule.nodes[from].is_deleted => Arrival::Closes,
            true => Arrival::ClosesFromSparser,
        };
        let spares_repeats = model.is_dear_to_repeat(&route.bound, half, &route.order.moves);
        let filters = self.filters(&route.bound, half);
        let part = IndexedPart::at(&model, edge.into(), Some(from), &route.bound);
        let step = |lookup| half.walk(arrival, Some(lookup));
        if model.may_meet_hub(half) {
            self.look_up(route, route.extended(part), spares_repeats, step);
        } else if spares_repeats {
            self.look_up(route, part, true, step);
        } else {
            route.steps.push(half.walk(arrival, None));
            part.core.iter().for_each(|&item| route.check(item));
        }
        for filter in filters {
            route.test(filter, |_| false);
        }
    }

    /// The tests that may rule out the node that a walk reaches, for want of its other edges.
    fn filters(&self, bound: &Bound, along: HalfEdge) -> Vec<Test> {
        let (query, is_new) = (self.model.query, !bound.has(along.to));
        let bound = bound.clone().with(query.rule, &[along.edge.into()]);
        let filter = |&HalfEdge { from, way, to, .. }| {
            let is_closed = is_new && bound.has(to) && to != along.from;
            (is_closed && self.model.is_worth_filtering(&bound, [from, to], way))
                .then_some(Test::MayBeJoined([from, to]))
        };
        query.edges_at[along.to].iter().filter_map(filter).collect()
    }

    /// Adds the `step` that asks the index of a part, and the tests of its core.
    fn look_up(
        &mut self,
        route: &mut Partial<'_>,
        part: IndexedPart<'_>,
        spares_repeats: bool,
        step: impl FnOnce(Lookup) -> Step,
    ) {
        let (query, indexes) = (route.query, &mut self.plan.search.indexes);
        // Within a part, candidates must not be ruled out by anything outside it.
        let known = route.open.last().map_or(&route.bound, |outer| &outer.bound);
        let ties = Ties::of(query, &Bound::by(query.rule, &part.core), known);
        let (orders, limits) = ties.orders.into_iter().unzip();
        let (filed, key) = ties.key.into_iter().unzip();
        let mut new = part.index(filed, orders);
        new.spares_repeats = spares_repeats;
        // No route binds an item twice, so an index that several routes share has one loop at a time.
        let shared = indexes.keys().find(|&id| indexes[id] == new);
        let index = shared.unwrap_or_else(|| indexes.push(new));
        route.steps.push(step(Lookup { index, key, limits }));
        route.open.push(OpenPart {
            index,
            items: part.items(),
            bound: Bound::default(),
        });
        route.check_core(&part.core, index);
    }
}

impl Partial<'_> {
    /// The next item of an open part, or else of the join order. A part or a fork may have bound
    /// items ahead of that order.
    fn next_move(&self) -> Option<Move> {
        let in_part = self.open.last().into_iter().flat_map(|part| &part.items);
        let in_order = self.order.moves.iter().copied();
        let mut moves = in_part.map(|&item| Move::Jump(item)).chain(in_order);
        let next = moves.find(|it| !self.bound.has(it.item()))?;
        if let Move::Jump(Item::Edge(edge)) = next
            && let Some(half) = self.query.halves_from(&self.bound, edge).next()
        {
            return Some(Move::Walk(half));
        }
        Some(next)
    }

    /// A part with what it can take in beyond its core. One inside another takes in nothing.
    fn extended<'m>(&self, mut part: IndexedPart<'m>) -> IndexedPart<'m> {
        if self.open.is_empty() {
            part.extend(&self.bound, &self.order.moves);
        }
        part
    }

    /// Tests the core of an index with the joins last, so that an entry that is out of date is seen to be.
    fn check_core(&mut self, core: &[Item], index: IndexId) {
        let (first, outside) = (self.steps.len(), self.bound.variables.clone());
        core.iter().for_each(|&item| self.check(item));
        let (mut own, mut joins) = (Vec::new(), Vec::new());
        for step in self.steps.drain(first..) {
            match step {
                Step::Test(Test::Equals(place, list))
                    if let [Expression::Variable(variable)] = list[..]
                        && outside.contains(&variable) =>
                {
                    let ty = self.query.rule.variables[variable].ty;
                    if ty != Type::List && place.characters.is_none() {
                        own.push(Step::Test(Test::Type(place, ty)));
                    }
                    joins.push(Step::Join(Test::Equals(place, list), vec![index]));
                }
                Step::Join(..) => joins.push(step),
                _ => own.push(step),
            }
        }
        self.steps.extend(own.into_iter().chain(joins));
    }

    /// Tests some items in turn, and binds the ends of an edge that comes before them.
    fn check_with_ends(&mut self, items: &[Item]) {
        for &item in items {
            self.check(item);
            if let Item::Edge(edge) = item
                && !self.bound.has(self.query.rule.edges[edge].ends[0])
            {
                self.steps.push(Step::Ends(edge));
            }
        }
    }

    /// Adds all the tests of an item that has just been bound.
    fn check(&mut self, item: Item) {
        let query = self.query;
        (self.steps).extend(query.own_steps(item, &mut self.bound.variables));
        let bound = self.bound.items.iter().copied();
        for other in Vec::from_iter(bound.filter(|&other| query.may_coincide(item, other))) {
            self.test(Test::Distinct(item, other), |part| part.bound.has(other));
        }
        self.bound.items.insert(item);
        for part in &mut self.open {
            part.bound = std::mem::take(&mut part.bound).with(query.rule, &[item]);
        }
    }

    /// Tests the clauses that have become decidable, first those that count against an entry.
    fn check_clauses(&mut self) {
        let is_due = |it: &mut &Conjunct<'_>| self.bound.covers(&it.reads);
        let mut due = Vec::from_iter(self.unchecked.extract_if(.., is_due));
        // No wake-up of an index hears of the edges that `edge()` sees.
        let is_inside = |part: &OpenPart, it: &Conjunct<'_>| {
            part.bound.covers(&it.reads) && !it.reads.asks_for_edges
        };
        due.sort_by_key(|it| self.open.last().is_some_and(|part| !is_inside(part, it)));
        for clause in due {
            let filter = Test::Filter(clause.condition.clone());
            self.test(filter, |part| is_inside(part, clause));
        }
    }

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
