//! Plans the searches that go through a rule's matches, and those that apply it at a given one.
//!
//! ```text
//! cut: (a, x) (b, y) (e, a, b, empty)
//!
//! ListMatches                          Try
//! for a in unmarked nodes              given e; test e; bind its ends a and b
//!   for e in out(a) binding b          test a and b
//!     collect (e)                      rewrite
//! ```

use gp2_syntax::LeftEdge;

use super::factors::Factor;
use super::route::Planner;
use super::wakes::{self, Interest};
use super::{LeftSide, cheapest_start, route_from_nothing};
use crate::{Arrival, Grain, Group, Item, List, Route, Search, Statistics, Step, Task};

pub(crate) fn plan(left: &LeftSide<'_>, task: Task) -> Search {
    let typical = Statistics::default();
    let (mut planner, factors) = (Planner::plain(left, &typical), Factor::all(left));
    let items = Vec::from_iter(left.items());
    let mut search = Search::default();
    let only = |steps| vec![Route { list: None, steps }];
    let mut routes = match task {
        Task::ListMatches | Task::ListCandidates => {
            let mut route = route_from_nothing(&mut planner, &items, task == Task::ListMatches);
            let key = factors.iter().flat_map(|it| it.key.clone()).collect();
            route.steps.push(Step::Collect(0, key));
            vec![route]
        }
        Task::Maintain(grain) => (factors.iter().enumerate())
            .flat_map(|(pool, it)| maintenance(&mut planner, &mut search, (pool, it), grain))
            .collect(),
        Task::Try(grain) => only(trial(&mut planner, &factors, &items, grain)),
        Task::Take => {
            let mut given = Given::default();
            let places = factors.iter().flat_map(|it| &it.key);
            let places = places.flat_map(|&item| given.steps(left, item));
            let values = left.bindings().into_iter();
            only(Vec::from_iter(places.chain(
                values.map(|(variable, place)| Step::Bind(variable, place)),
            )))
        }
    };
    for step in routes.iter_mut().flat_map(|route| &mut route.steps) {
        close_from_sparser(step);
    }
    let join = Vec::new();
    search.groups.push(Group { routes, join });
    search.edge_wakes = wakes::edge_wakes(left, &search.lists);
    search
}

/// These plans serve every host, hubs or none.
fn close_from_sparser(step: &mut Step) {
    if let Step::Walk(walk) = step
        && walk.arrival == Arrival::Closes
        && walk.from != walk.to
    {
        walk.arrival = Arrival::ClosesFromSparser;
    }
}

/// The edge that stands for a whole factor at this grain, if one does.
fn stand_in(factor: &Factor, grain: Grain) -> Option<LeftEdge> {
    factor.lone_edge.filter(|_| grain == Grain::Coarse)
}

/// The routes that collect a factor's new matches, from what has changed.
fn maintenance(
    planner: &mut Planner<'_>,
    search: &mut Search,
    (pool, factor): (usize, &Factor),
    grain: Grain,
) -> Vec<Route> {
    let left = planner.left;
    let mut route = |item, starts_full, mut steps: Vec<Step>| {
        steps.push(Step::Collect(pool, factor.key.clone()));
        let list = List {
            starts_full,
            ..wakes::list(left, item, Interest::NewMatches)
        };
        let list = Some(search.lists.push(list));
        Route { list, steps }
    };
    if let Some(edge) = stand_in(factor, grain) {
        let mut steps = left.own_steps(Item::Edge(edge), &mut Default::default());
        steps.push(Step::Ends(edge));
        return vec![route(Item::Edge(edge), true, steps)];
    }
    let scanned = cheapest_start(planner, &factor.items, false);
    let from = |&item: &Item| {
        let steps = planner.route_from(&factor.items, item, false).steps;
        route(item, Some(item) == scanned, steps)
    };
    factor.items.iter().map(from).collect()
}

/// Tests each factor by itself, so that a key that is out of date is seen to be, and then the whole.
fn trial(planner: &mut Planner<'_>, factors: &[Factor], all: &[Item], grain: Grain) -> Vec<Step> {
    let (left, mut given, mut steps) = (planner.left, Given::default(), Vec::new());
    for (pool, factor) in factors.iter().enumerate() {
        steps.push(Step::Blame(Some(pool)));
        steps.extend(factor.key.iter().flat_map(|&item| given.steps(left, item)));
        steps.extend(match stand_in(factor, grain) {
            Some(edge) => left.own_steps(Item::Edge(edge), &mut Default::default()),
            None => planner.tests_of(&factor.items, false),
        });
    }
    steps.push(Step::Blame(None));
    steps.extend(planner.tests_of(all, true));
    steps
}

/// The keys that the caller has handed over, as far as they have been read.
#[derive(Default)]
struct Given {
    count: usize,
    bound: Vec<Item>,
}

impl Given {
    /// Binds the next item of a key, and the ends of an edge.
    fn steps(&mut self, left: &LeftSide<'_>, item: Item) -> Vec<Step> {
        let mut steps = vec![Step::Given(item, self.count)];
        self.count += 1;
        self.bound.push(item);
        if let Item::Edge(id) = item {
            let edge = &left.rule.left_edges[id];
            let are_bound = [edge.source, edge.target].map(|end| {
                let is_bound = self.bound.contains(&Item::Node(end));
                self.bound.push(Item::Node(end));
                is_bound
            });
            steps.push(Step::Follow(id, are_bound));
        }
        steps
    }
}
