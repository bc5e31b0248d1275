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

use std::collections::BTreeSet;

use super::Planner;
use super::factors::{Factor, drawn};
use crate::{Grain, Item, NormalRule, Route, Step, Task, Test};

impl Planner<'_> {
    pub(super) fn add_task(&mut self, task: Task) {
        let (query, factors) = (self.model.query, Factor::all(self.model.query));
        let keys = Vec::from_iter(factors.iter().flat_map(|it| it.key.clone()));
        let verdict = query.rule.verdict.iter().map(|_| Step::Test(Test::Verdict));
        let routes = match task {
            Task::ListMatches | Task::ListCandidates => {
                let mut steps = self.adopt(self.model.best_order(&[], &query.items));
                steps.extend(verdict.filter(|_| task == Task::ListMatches));
                steps.push(Step::Collect(0, keys));
                vec![steps.into()]
            }
            Task::Maintain(grain) => self.maintenance(&factors, grain),
            Task::Try(grain) => {
                let mut steps = self.trial(&factors, grain);
                steps.extend(verdict);
                vec![steps.into()]
            }
            Task::Take | Task::Show => {
                let mut steps = Given::default().steps(query.rule, &keys);
                steps.extend(self.plan.bindings.iter().map(|it| Step::Bind(it.0, it.1)));
                vec![steps.into()]
            }
        };
        self.add_only_group(routes);
    }

    /// The routes that collect the new matches of each factor, from what has changed.
    fn maintenance(&mut self, factors: &[Factor], grain: Grain) -> Vec<Route> {
        let (query, mut routes) = (self.model.query, Vec::new());
        for (pool, factor) in factors.iter().enumerate() {
            let seeds = match factor.stand_in(grain) {
                Some(edge) => {
                    let mut list = query.list(edge);
                    list.starts_full = true;
                    vec![(list, query.first_steps(edge, &mut BTreeSet::new()))]
                }
                None => self.seeds(&factor.items),
            };
            for (list, mut steps) in seeds {
                steps.push(Step::Collect(pool, factor.key.clone()));
                routes.push(self.listed_route(list, steps));
            }
        }
        routes
    }

    /// Tests each factor by itself, so that a key that is out of date is seen to be, and then the whole.
    fn trial(&mut self, factors: &[Factor], grain: Grain) -> Vec<Step> {
        let (model, query) = (self.model, self.model.query);
        let (mut given, mut steps) = (Given::default(), Vec::new());
        let mut tests_of = |items| self.adopt(model.best_order(&drawn(query.rule, items), items));
        for (pool, factor) in factors.iter().enumerate() {
            steps.push(Step::Blame(Some(pool)));
            steps.extend(given.steps(query.rule, &factor.key));
            steps.extend(match factor.stand_in(grain) {
                Some(edge) => query.own_steps(edge, &mut BTreeSet::new()),
                None => tests_of(&factor.items),
            });
        }
        steps.push(Step::Blame(None));
        steps.extend(tests_of(&query.items));
        steps
    }
}

/// The keys that the caller has handed over, as far as they have been read.
#[derive(Default)]
struct Given {
    count: usize,
    bound: BTreeSet<Item>,
}

impl Given {
    /// Binds the next items, and the ends of the edges among them.
    fn steps(&mut self, rule: &NormalRule, items: &[Item]) -> Vec<Step> {
        let mut steps = Vec::new();
        for &item in items {
            steps.push(Step::Given(item, self.count));
            self.count += 1;
            self.bound.insert(item);
            if let Item::Edge(id) = item {
                let are_bound = rule.edges[id].ends.map(|it| !self.bound.insert(it.into()));
                steps.push(Step::Follow(id, are_bound));
            }
        }
        steps
    }
}
