//! A rule's plan: the ways to ask for one, and what another would gain on a changed host.

use std::sync::Arc;

use gp2_syntax::VariableId;

use super::estimate::{JoinOrder, Model};
use super::query::Query;
use super::{Planner, labels, preference};
use crate::{Mirror, NormalRule, Place, Search, Statistics, Task, Test, Writers};

/// How a rule looks for its matches.
#[derive(Clone, Copy)]
pub enum Strategy<'a> {
    /// From nothing for every match, by a route that suits a typical host.
    Afresh,
    /// The same, except that under `!` it goes on from the last match.
    Plain,
    /// The same, but from each edge in the order of memory, if that suits this host better.
    EdgeScan(&'a Statistics),
    /// From the few candidates of some item where there is one, with indexes for the rest.
    Indexed(&'a Statistics, &'a Writers<'a>),
    /// The same, but always from what has changed.
    Incremental(&'a Statistics, &'a Writers<'a>),
    /// As a task calls for, by a route that suits a typical host.
    Task(Task),
}

/// All that a rule does.
#[derive(Clone, Debug)]
pub struct RulePlan {
    /// What it matches, and what it changes there.
    pub rule: Arc<NormalRule>,
    /// Finds a match.
    pub search: Search,
    /// Where a match holds the value of each variable.
    pub bindings: Vec<(VariableId, Place)>,
    /// Whether taking its matches in a bad order can multiply its applications.
    pub depends_on_order: bool,
    /// The join order of each route, with the case that it is for. By these it is costed again.
    pub(super) join_orders: Vec<(Option<usize>, JoinOrder)>,
    /// If it may ask indexes, the ways in which its walks are ready for hubs.
    ready_for_hubs: Option<[bool; 2]>,
}

impl RulePlan {
    /// Plans one rule.
    pub fn new(rule: Arc<NormalRule>, mirror: Option<&Mirror>, strategy: Strategy<'_>) -> Self {
        use Strategy::{Afresh, EdgeScan, Incremental, Indexed, Plain, Task};
        // No search that remembers anything could know where the next match will be.
        let is_afresh = rule.is_volatile() && !matches!(strategy, Task(_));
        let strategy = if is_afresh { Afresh } else { strategy };
        let (query, typical) = (&Query::of(&rule), Statistics::typical(&rule));
        let (statistics, writers) = match strategy {
            Afresh | Plain | Task(_) => (&typical, None),
            EdgeScan(statistics) => (statistics, None),
            Indexed(statistics, writers) | Incremental(statistics, writers) => {
                (statistics, Some(writers))
            }
        };
        let mut search = Search::default();
        if !matches!(strategy, Task(_)) {
            search.finish = rule.verdict.as_ref().map(|_| Test::Verdict);
            search.mirror = mirror.filter(|_| !matches!(strategy, Afresh)).cloned();
        }
        let plan = Self {
            rule: rule.clone(),
            search,
            bindings: labels::bindings(&rule),
            depends_on_order: preference::depends_on_order(query),
            join_orders: Vec::new(),
            ready_for_hubs: writers.map(|_| statistics.has_hubs),
        };
        let model = Model {
            query,
            statistics,
            has_indexes: writers.is_some(),
            writers,
        };
        let mut planner = Planner { model, plan };
        match strategy {
            Afresh | Plain | EdgeScan(_) => planner.add_plain(strategy),
            Indexed(..) | Incremental(..) => planner.add_views(matches!(strategy, Indexed(..))),
            Task(task) => planner.add_task(task),
        }
        planner.plan
    }

    /// Whether another plan of the same kind is expected to do far better on a host. The routes
    /// that serve only the first pass over it count only `with_scan`.
    pub fn is_outdone_by(&self, other: &Self, statistics: &Statistics, with_scan: bool) -> bool {
        let misses = |ready: [bool; 2]| (0..2).any(|way| statistics.has_hubs[way] && !ready[way]);
        self.ready_for_hubs.is_some_and(misses)
            || 2.0 * other.cost(statistics, with_scan) < self.cost(statistics, with_scan)
    }

    /// How many candidates the routes are expected to try, each from one start.
    fn cost(&self, statistics: &Statistics, with_scan: bool) -> f64 {
        let whole = Query::of(&self.rule);
        let cases = Vec::from_iter(Query::cases_of(&self.rule));
        let cost = |(case, order): &(Option<usize>, JoinOrder)| {
            let model = Model {
                query: case.map_or(&whole, |case| &cases[case]),
                statistics,
                has_indexes: self.ready_for_hubs.is_some(),
                writers: None,
            };
            model.order_by(&order.given, &order.moves).cost
        };
        let orders = self.join_orders.iter();
        orders
            .filter(|it| with_scan || !it.1.is_only_scan)
            .map(cost)
            .sum()
    }
}
