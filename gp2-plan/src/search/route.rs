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
use gp2_syntax::{Expression, LeftNode, Type};

use super::LeftSide;
use super::moves::{Crossing, Move, Moves};
use super::parts::{Part, Ties};
use super::reads::Bound;
use crate::{Arrival, Choice, Fork, Index, IndexId, Item, Query, Statistics, Step, Test, Walk};

/// The share of candidates that a test of a label, a degree or a clause is taken to let through.
const TEST_SHARE: f64 = 0.5;
/// A fork doubles the rest of its route, so no path through a route has more than this many.
const MOST_FORKS: usize = 2;
/// Nor does a route fork with more than this many items still to bind.
const MOST_ITEMS_FORKED: usize = 8;

#[derive(Clone)]
pub(super) struct Planner<'a> {
    pub(super) left: &'a LeftSide<'a>,
    pub(super) statistics: &'a Statistics,
    /// Whether the search is fitted to a host, and may keep indexes.
    pub(super) is_fitted: bool,
    pub(super) indexes: PrimaryMap<IndexId, Index>,
    /// An item of the group whose routes go by cases. Groups nest, so two would multiply the code.
    pub(super) split_group: Option<Item>,
}

/// A route as far as it has been planned.
#[derive(Clone)]
pub(super) struct Partial<'g> {
    group: &'g [Item],
    /// Whether the group is the whole left side.
    is_whole: bool,
    bound: Bound,
    reached: Vec<LeftNode>,
    unchecked_clauses: Vec<usize>,
    /// The parts that are being matched, outermost first.
    open: Vec<OpenPart>,
    forks: usize,
    pub(super) steps: Vec<Step>,
    /// How many partial matches are expected to get this far.
    matches: f64,
    /// How many candidates are expected to be tried, for each that the route starts from.
    pub(super) cost: f64,
}

#[derive(Clone)]
struct OpenPart {
    index: IndexId,
    items: Vec<Item>,
    /// Those of its items and variables that are bound.
    bound: Bound,
}

impl<'a> Planner<'a> {
    /// One that plans no indexes.
    pub(super) fn plain(left: &'a LeftSide<'a>, statistics: &'a Statistics) -> Self {
        Self {
            left,
            statistics,
            is_fitted: false,
            indexes: PrimaryMap::new(),
            split_group: None,
        }
    }

    /// Every test of a group whose items are all bound.
    pub(super) fn tests_of(&mut self, group: &[Item], is_whole: bool) -> Vec<Step> {
        let mut route = self.start(group, is_whole);
        group.iter().for_each(|&item| self.check(&mut route, item));
        self.complete(route).steps
    }

    pub(super) fn start<'g>(&self, group: &'g [Item], is_whole: bool) -> Partial<'g> {
        Partial {
            group,
            is_whole,
            bound: Bound::default(),
            reached: Vec::new(),
            unchecked_clauses: (0..self.left.clauses.iter().len()).collect(),
            open: Vec::new(),
            forks: 0,
            steps: Vec::new(),
            matches: 1.0,
            cost: 1.0,
        }
    }

    /// Plans the steps that match `group` once `seed` is bound.
    pub(super) fn route_from<'g>(
        &mut self,
        group: &'g [Item],
        seed: Item,
        is_whole: bool,
    ) -> Partial<'g> {
        let mut route = self.start(group, is_whole);
        self.check(&mut route, seed);
        if let Item::Edge(edge) = seed {
            route.steps.push(Step::Ends(edge));
            for end in self.left.ends(edge) {
                route.reached.push(end);
                self.check(&mut route, Item::Node(end));
            }
        }
        self.complete(route)
    }

    fn moves<'m>(&'m self, route: &'m Partial<'_>) -> Moves<'m> {
        Moves {
            left: self.left,
            statistics: self.statistics,
            is_fitted: self.is_fitted,
            bound: &route.bound,
            reached: &route.reached,
        }
    }

    /// Plans the rest of a route.
    pub(super) fn complete<'g>(&mut self, mut route: Partial<'g>) -> Partial<'g> {
        loop {
            self.check_clauses(&mut route);
            let is_matched = |part: &mut OpenPart| part.bound.items.len() == part.items.len();
            while let Some(part) = route.open.pop_if(is_matched) {
                route.steps.push(Step::Keep(part.index));
            }
            let (moves, part) = (self.moves(&route), route.open.last());
            let Some(next) =
                moves.best(part.map_or(route.group, |part| &part.items), part.is_some())
            else {
                break;
            };
            let may_fork = part.is_none()
                && route.forks < MOST_FORKS
                && route.group.len() - route.bound.items.len() <= MOST_ITEMS_FORKED;
            match next {
                Move::Walk(walk) if may_fork && let Some(rival) = moves.rival(walk) => {
                    return self.fork(route, [walk, rival]);
                }
                _ if may_fork
                    && route.forks == 0
                    && self.split_group.is_none_or(|it| route.group.contains(&it))
                    && let Some(cases) = moves.cases(next, route.group) =>
                {
                    return self.split(route, cases);
                }
                _ => self.take(&mut route, next),
            }
        }
        if let Some(strict) = self.left.clauses.strict().filter(|_| route.is_whole) {
            // The strict check would only repeat an early one that comes just before it, unless
            // that spares it a draw or a search for a path.
            let is_repeated = |step: &mut Step| {
                matches!(step, Step::Test(Test::Filter(_))) && !self.left.reads.is_volatile()
            };
            route.steps.pop_if(is_repeated);
            route.steps.push(Step::Test(strict));
        }
        route
    }

    fn fork<'g>(&mut self, mut route: Partial<'g>, walks: [Crossing; 2]) -> Partial<'g> {
        let steps = std::mem::take(&mut route.steps);
        route.forks += 1;
        let branches = walks.map(|walk| {
            let mut branch = route.clone();
            self.take(&mut branch, Move::Walk(walk));
            self.complete(branch)
        });
        (route.steps, route.cost) = (steps, branches[0].cost.min(branches[1].cost));
        route.steps.push(Step::Fork(Box::new(Fork {
            choice: Choice::Shorter(walks.map(|walk| (walk.from, walk.way))),
            branches: branches.map(|branch| branch.steps).into(),
        })));
        route
    }

    /// Plans the rest of a route once for each case of an `or`.
    fn split<'g>(&mut self, mut route: Partial<'g>, cases: Vec<Bound>) -> Partial<'g> {
        let steps = std::mem::take(&mut route.steps);
        self.split_group = route.group.first().copied();
        route.forks += cases.len().next_power_of_two().ilog2() as usize;
        let complete = |bound: Bound| {
            let test = self.left.case_of(&bound).and_then(|case| case.test(&bound));
            self.complete(Partial {
                bound,
                steps: test.map(Step::Test).into_iter().collect(),
                ..route.clone()
            })
        };
        let branches = Vec::from_iter(cases.into_iter().map(complete));
        let further: f64 = branches.iter().map(|it| it.cost - route.cost).sum();
        (route.steps, route.cost) = (steps, route.cost + further);
        route.steps.push(Step::Fork(Box::new(Fork {
            choice: Choice::EachCase,
            branches: branches.into_iter().map(|branch| branch.steps).collect(),
        })));
        route
    }

    pub(super) fn take(&mut self, route: &mut Partial<'_>, next: Move) {
        let (candidates, share) = self.moves(route).expectation(next);
        route.cost += route.matches * candidates;
        route.matches *= candidates * share;
        match next {
            Move::Walk(walk) => self.walk(route, walk),
            Move::Jump(item @ Item::Node(node))
                if !self.is_fitted || self.moves(route).is_few(item) =>
            {
                route.steps.push(Step::Scan(node, self.left.state(item)));
                self.check(route, item);
            }
            Move::Jump(item) => self.look_up(route, item, None, Step::Lookup),
        }
    }

    fn walk(&mut self, route: &mut Partial<'_>, crossing: Crossing) {
        let Crossing {
            edge,
            from,
            way,
            to,
        } = crossing;
        let may_meet_hub = self.moves(route).may_meet_hub(crossing);
        let arrival = match route.bound.has(to) {
            false => Arrival::Binds,
            true if may_meet_hub && from != to => Arrival::ClosesFromSparser,
            true => Arrival::Closes,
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
        if arrival == Arrival::Binds {
            route.reached.push(to);
        }
        if let Some(edge) = edge.filter(|_| may_meet_hub) {
            return self.look_up(route, Item::Edge(edge), Some(from), |query| {
                step(Some(query))
            });
        }
        route.steps.push(step(None));
        let far = (arrival == Arrival::Binds).then_some(Item::Node(to));
        for item in edge.map(Item::Edge).into_iter().chain(far) {
            self.check(route, item);
        }
    }

    /// Adds the `step` that asks an index for `anchor`, and the tests of the part's core.
    fn look_up(
        &mut self,
        route: &mut Partial<'_>,
        anchor: Item,
        hub: Option<LeftNode>,
        step: impl FnOnce(Query) -> Step,
    ) {
        let mut part = Part::at(self.left, anchor, hub, &route.bound);
        // Within a part, candidates must not be ruled out by anything outside it.
        let known = route.open.last().map_or(&route.bound, |outer| &outer.bound);
        let ties = Ties::of(self.left, &part.core, known);
        if route.open.is_empty() {
            part.extend(self.left, &route.bound, self.statistics);
        }
        let has_fallback = hub.is_none() && ties.key_can_fail();
        let (orders, thresholds): (Vec<_>, _) = ties.orders.into_iter().unzip();
        let (filed, asked) = ties
            .key
            .into_iter()
            .map(|[filed, asked]| (filed, asked))
            .unzip();
        let index = self.add_index(part.index(self.left, filed, orders.clone()));
        route.steps.push(step(Query {
            index,
            key: asked,
            thresholds,
            fallback: has_fallback
                .then(|| self.add_index(part.index(self.left, Vec::new(), orders))),
            needs_small_integers: ties.key_needs_small_integers,
        }));
        route.open.push(OpenPart {
            index,
            items: part.items(),
            bound: Bound::default(),
        });
        self.check_core(route, &part.core);
    }

    /// No route binds an item twice, so an index that several routes share has one loop at a time.
    pub(super) fn add_index(&mut self, index: Index) -> IndexId {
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
                    let ty = self.left.rule.variables[variable].ty;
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

    /// Adds all the tests of an item that has just been bound.
    pub(super) fn check(&self, route: &mut Partial<'_>, item: Item) {
        let steps = self.left.own_steps(item, &mut route.bound.variables);
        let is_selective =
            |step: &&Step| matches!(step, Step::Test(Test::Degree(..) | Test::Equals(..)));
        route.matches *= TEST_SHARE.powi(steps.iter().filter(is_selective).count() as i32);
        route.steps.extend(steps);
        let rivals = route
            .bound
            .items
            .iter()
            .copied()
            .filter(|&other| self.left.may_coincide(item, other));
        for other in rivals.collect::<Vec<_>>() {
            route.test(Test::Distinct(item, other), |part| {
                part.bound.items.contains(&other)
            });
        }
        route.bound.items.insert(item);
        for part in &mut route.open {
            part.bound.items.insert(item);
            part.bound
                .variables
                .extend(self.left.bound_by(&[item]).variables);
        }
    }

    fn check_clauses(&self, route: &mut Partial<'_>) {
        let clauses = self.left.clauses.iter().as_slice();
        let is_due = |clause: &mut usize| route.bound.covers(&clauses[*clause].needs);
        let mut due: Vec<usize> = route.unchecked_clauses.extract_if(.., is_due).collect();
        // No wake-up of an index hears of the edges that `edge()` sees.
        let is_inside = |part: &OpenPart, clause: usize| {
            part.bound.covers(&clauses[clause].needs) && !clauses[clause].needs.asks_for_edges
        };
        let is_own = |clause: &mut usize| {
            route
                .open
                .last()
                .is_none_or(|part| is_inside(part, *clause))
        };
        let own: Vec<usize> = due.extract_if(.., is_own).collect();
        for due in [own, due] {
            if let Some(filter) = self.left.clauses.filter(&due) {
                route.test(filter, |part| {
                    due.iter().all(|&clause| is_inside(part, clause))
                });
                route.matches *= TEST_SHARE;
            }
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
