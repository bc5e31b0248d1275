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

use super::factors::{Factor, drawn};
use super::route::Router;
use super::wakes::{self, Interest};
use super::{Planner, labels};
use crate::{Grain, Group, Item, List, NormalRule, Route, Step, Task, Test};

pub(super) fn plan(planner: &mut Planner<'_>, task: Task) {
    let query = planner.model.query;
    let factors = Factor::all(query);
    let keys = Vec::from_iter(factors.iter().flat_map(|it| it.key.clone()));
    let verdict = query.rule.verdict.iter().map(|_| Step::Test(Test::Verdict));
    let only = |steps| vec![Route { list: None, steps }];
    let routes = match task {
        Task::ListMatches | Task::ListCandidates => {
            let mut steps = planner.router().route_with(&query.items, &[]);
            steps.extend(verdict.filter(|_| task == Task::ListMatches));
            steps.push(Step::Collect(0, keys));
            only(steps)
        }
        Task::Maintain(grain) => (factors.iter().enumerate())
            .flat_map(|(pool, it)| maintenance(planner, (pool, it), grain))
            .collect(),
        Task::Try(grain) => {
            let steps = trial(&mut planner.router(), &factors, grain);
            only(steps.into_iter().chain(verdict).collect())
        }
        Task::Take | Task::Show => {
            let mut given = Given::default();
            let places = keys.iter().flat_map(|&item| given.steps(query.rule, item));
            let values = labels::bindings(query.rule).into_iter();
            only(
                places
                    .chain(values.map(|(variable, place)| Step::Bind(variable, place)))
                    .collect(),
            )
        }
    };
    let join = Vec::new();
    planner.add_case(vec![Group { routes, join }]);
}

/// The edge that stands for a whole factor at this grain, if one does.
fn stand_in(factor: &Factor, grain: Grain) -> Option<LeftEdge> {
    factor.lone_edge.filter(|_| grain == Grain::Coarse)
}

/// The routes that collect a factor's new matches, from what has changed.
fn maintenance(
    planner: &mut Planner<'_>,
    (pool, factor): (usize, &Factor),
    grain: Grain,
) -> Vec<Route> {
    let query = planner.model.query;
    let (seeded, scanned) = match stand_in(factor, grain) {
        Some(edge) => {
            let mut steps = query.own_steps(edge.into(), &mut Default::default());
            steps.push(Step::Ends(edge));
            (vec![(edge.into(), steps)], edge.into())
        }
        None => planner.routes_from_each(&factor.items),
    };
    let route = |(item, mut steps): (Item, Vec<Step>)| {
        steps.push(Step::Collect(pool, factor.key.clone()));
        let list = List {
            starts_full: item == scanned,
            heeds_neighbours: stand_in(factor, grain).is_none(),
            ..wakes::list(query, item, Interest::NewMatches)
        };
        let list = Some(planner.search.lists.push(list));
        Route { list, steps }
    };
    seeded.into_iter().map(route).collect()
}

/// Tests each factor by itself, so that a key that is out of date is seen to be, and then the whole.
fn trial(router: &mut Router<'_>, factors: &[Factor], grain: Grain) -> Vec<Step> {
    let (query, mut given, mut steps) = (router.model.query, Given::default(), Vec::new());
    let mut tests_of = |items: &[Item]| router.route_with(items, &drawn(query.rule, items));
    for (pool, factor) in factors.iter().enumerate() {
        steps.push(Step::Blame(Some(pool)));
        steps.extend(
            factor
                .key
                .iter()
                .flat_map(|&item| given.steps(query.rule, item)),
        );
        steps.extend(match stand_in(factor, grain) {
            Some(edge) => query.own_steps(edge.into(), &mut Default::default()),
            None => tests_of(&factor.items),
        });
    }
    steps.push(Step::Blame(None));
    steps.extend(tests_of(&query.items));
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
    fn steps(&mut self, rule: &NormalRule, item: Item) -> Vec<Step> {
        let mut steps = vec![Step::Given(item, self.count)];
        self.count += 1;
        self.bound.push(item);
        if let Item::Edge(id) = item {
            let are_bound = rule.edges[id].ends.map(|end| {
                let is_bound = self.bound.contains(&Item::Node(end));
                self.bound.push(Item::Node(end));
                is_bound
            });
            steps.push(Step::Follow(id, are_bound));
        }
        steps
    }
}
