//! Plans the search for a match.
//!
//! ```text
//! drop: (a, x) (b, 0) (e, a, b, empty)  =>  e is deleted
//!
//! plain                                incremental
//! for a in unmarked nodes              for a in list0: for e in out(a) binding b
//!   for e in out(a) binding b          for b in list1: for e in in(b) binding a
//!                                      for e in list2: take its ends a and b
//! ```
//!
//! A **plain** search is one route: the moves that [`estimate`] finds cheapest, with every test at
//! the earliest step that can decide it.
//!
//! The other two are fitted to a host and keep *views*: they ask indexes ([`parts`]) where a plain
//! search would scan the graph or walk the edges of a hub. They plan each group of the left side by
//! itself.
//!
//! An **incremental** search is semi-naive evaluation. It keeps this true between calls: *every match
//! of a group is found from an item on one of its pending lists.* There is a list, and a route, for
//! each node and edge of the group that the program's [`writers`] can change. One list starts with all
//! its candidates, which makes the invariant true; [`wakes`] keeps it so; and an item is dropped only
//! when the search from it finds nothing. A rule with no match therefore fails in constant time.
//!
//! An **indexed** search does without lists for a group that has an item with only a few
//! candidates, such as a root, and starts from those on every call.

mod enabling;
mod estimate;
mod factors;
mod labels;
mod parts;
mod plan;
mod preference;
mod query;
mod reads;
mod relabelling;
mod root_check;
mod route;
mod sweep;
mod tasks;
mod wakes;
mod writers;

use gp2_syntax::{Condition, Expression};
use itertools::{Itertools, iproduct};

pub use self::enabling::{Feed, Touched, Writer};
pub use self::estimate::INDIRECTION;
use self::estimate::{JoinOrder, Model, Move};
pub use self::factors::Factoring;
use self::parts::IndexedPart;
pub use self::plan::{RulePlan, Strategy};
use self::preference::relaxation::{self, Improvement};
use self::query::Query;
use self::reads::Bound;
pub use self::root_check::RootCheck;
pub use self::writers::Writers;
use crate::{
    Count, EdgeTable, Group, Index, IndexId, Item, List, Lookup, Passes, Relaxation, Route, Step,
    Terminal, Test, Way,
};

/// Forks multiply the code of a route with each item that it binds, and short walks its steps. So
/// either is taken lightly for only this many items.
const FEW_ITEMS: usize = 8;

/// Adds the search of one query to the plan of its rule.
#[derive(Clone)]
struct Planner<'a> {
    model: Model<'a>,
    plan: RulePlan,
}

impl Planner<'_> {
    fn add_plain(&mut self, strategy: Strategy<'_>) {
        let query = self.model.query;
        let may_sweep = !matches!(strategy, Strategy::Afresh) && self.plan.search.mirror.is_none();
        let mut order = self.model.best_order(&[], &query.items);
        if may_sweep && matches!(strategy, Strategy::EdgeScan(_)) {
            let cheaper = self.edge_scan().filter(|it| it.cost < order.cost);
            order = cheaper.unwrap_or(order);
        }
        let steps = self.adopt(order);
        self.plan.search.sweep = may_sweep.then(|| sweep::plan(query, &steps)).flatten();
        self.plan.search.is_linear = is_linear(query, &steps);
        self.add_only_group(vec![steps.into()]);
    }

    /// The order that starts with all the slots, if one pass over them would leave no match.
    fn edge_scan(&mut self) -> Option<JoinOrder> {
        let (model, query) = (self.model, self.model.query);
        let edge = query.edges().exactly_one().ok()?;
        let start = model.order_by(&[], &[Move::Jump(edge.into())]);
        let order = model.best_order_after(start, &query.items);
        (sweep::plan(query, &self.steps(&order))?.passes == Passes::One).then_some(order)
    }

    /// The steps of a join order, which the plan notes as one of its own.
    fn adopt(&mut self, order: JoinOrder) -> Vec<Step> {
        let steps = self.steps(&order);
        self.plan.join_orders.push((self.model.query.case, order));
        steps
    }

    /// The search of the whole query, or one for each of its cases if that is far cheaper.
    fn add_views(&mut self, may_anchor: bool) {
        let (model, query) = (self.model, self.model.query);
        let cases = Vec::from_iter(Query::cases_of(query.rule));
        let mut by_cases = self.clone();
        self.add_groups(may_anchor, relaxation::find(query));
        if self.plan.search.relaxation.is_none() && !cases.is_empty() {
            for case in &cases {
                by_cases.model.query = case;
                by_cases.add_groups(may_anchor, None);
            }
            if self
                .plan
                .is_outdone_by(&by_cases.plan, model.statistics, true)
            {
                self.plan = by_cases.plan;
            }
        }
        let (search, all) = (&mut self.plan.search, Bound::by(query.rule, &query.items));
        let asks_filter = |step: &Step| matches!(step.test(), Some(Test::MayBeJoined(_)));
        // If the rule makes the edge that it has missed, the filter has as much to learn as it tells.
        let is_made = |ends| query.rule.edge_gains().any(|it| (it.0, it.1) == (1, ends));
        let mut tests = (query.edge_tests()).filter(|it| !is_made(it.ends.map(Terminal::Kept)));
        search.filters_pairs = search.steps().into_iter().any(asks_filter)
            || tests.any(|it| model.is_worth_filtering(&all, it.ends, Way::Out));
        search.scattered = model.statistics.scattered_way();
        search.resumes = sweep::resumes(query, search);
    }

    /// Plans each group. One with a rare item starts from there if it `may_anchor`.
    fn add_groups(&mut self, may_anchor: bool, mut improvement: Option<Improvement>) {
        let query = self.model.query;
        let (mut groups, mut earlier) = (Vec::new(), Vec::new());
        for (items, is_listed) in self.groups(may_anchor) {
            let is_inside = |it: &mut Improvement| items.contains(&it.source.into());
            let routes = match is_listed {
                true => self.listed_routes(&items, improvement.take_if(is_inside)),
                false => vec![self.adopt(self.model.best_order(&[], &items)).into()],
            };
            // Distinct nodes make their edges distinct.
            let pairs = iproduct!(&items, &earlier).filter(|&(&a, &b)| query.may_coincide(a, b));
            let join = pairs.map(|(&a, &b)| Test::Distinct(a, b)).collect();
            groups.push(Group { routes, join });
            earlier.extend(items);
        }
        self.add_case(groups);
        for label in query.edge_tests().map(|it| it.label.cloned()) {
            if !self.plan.search.tables.values().any(|it| it.label == label) {
                self.plan.search.tables.push(EdgeTable { label });
            }
        }
    }

    fn add_only_group(&mut self, routes: Vec<Route>) {
        let join = Vec::new();
        self.add_case(vec![Group { routes, join }]);
    }

    fn add_case(&mut self, groups: Vec<Group>) {
        let search = &mut self.plan.search;
        let routes = groups.iter().flat_map(|it| &it.routes);
        let ids = routes.filter_map(|it| it.list);
        let lists = Vec::from_iter(ids.map(|id| (search.lists[id].item, id)));
        (search.edge_wakes).extend(wakes::edge_wakes(self.model.query, &lists));
        search.cases.push(groups);
    }

    /// The groups, outermost first, each with whether it has pending lists.
    fn groups(&self, may_anchor: bool) -> Vec<(Vec<Item>, bool)> {
        let (query, statistics) = (self.model.query, self.model.statistics);
        if query.items.is_empty() || query.is_too_large_for_lists(query.items.len()) {
            return vec![(query.items.clone(), false)];
        }
        let is_anchored =
            |group: &mut Vec<Item>| may_anchor && group.iter().any(|&it| statistics.is_anchor(it));
        let mut listed = query.groups();
        let anchored = Vec::from_iter(listed.extract_if(.., is_anchored).flatten());
        // Groups nest, so their routes multiply.
        if query.is_too_large_for_lists(listed.iter().map(Vec::len).product()) {
            listed = vec![listed.concat()];
        }
        let anchored = (!anchored.is_empty()).then_some((anchored, false));
        let listed = listed.into_iter().map(|group| (group, true));
        anchored.into_iter().chain(listed).collect()
    }

    /// A list, and the steps from it, for each item of a group that can change. The first is that of
    /// the node from which all matches are found soonest, and starts full.
    fn seeds(&mut self, group: &[Item]) -> Vec<(List, Vec<Step>)> {
        let (model, query) = (self.model, self.model.query);
        let (mut orders, mut scans) = (Vec::new(), Vec::new());
        for &item in group {
            let is_followed = model.writers.is_none_or(|it| it.may_wake(query, item));
            if is_followed || matches!(item, Item::Node(_)) {
                let mut order = model.best_order(&query.core(item, &Bound::default()), group);
                order.is_only_scan = !is_followed;
                if let Item::Node(node) = item {
                    let starts = model.statistics.nodes[node].candidates.max(1.0);
                    scans.push((orders.len(), starts * order.cost));
                }
                orders.push((item, order));
            }
        }
        let numbered = (model.statistics.route).and_then(|it| scans.get(it as usize % 8));
        let cheapest = numbered.or(scans.iter().min_by(|a, b| a.1.total_cmp(&b.1)));
        orders[..=cheapest.expect("a group has a node").0].rotate_right(1);
        let scanned = orders[0].0;
        orders.retain(|(item, order)| !order.is_only_scan || *item == scanned);
        let seed = |(item, order)| {
            let list = List {
                starts_full: item == scanned,
                heeds_neighbours: true,
                ..query.list(item)
            };
            (list, self.adopt(order))
        };
        orders.into_iter().map(seed).collect()
    }

    fn listed_route(&mut self, list: List, steps: Vec<Step>) -> Route {
        let list = Some(self.plan.search.lists.push(list));
        Route { list, steps }
    }

    /// A route from each item. The sources of a relaxation come last, and from a worklist.
    fn listed_routes(&mut self, group: &[Item], improvement: Option<Improvement>) -> Vec<Route> {
        let source = improvement.as_ref().map(|it| Item::Node(it.source));
        let (mut routes, mut from_source) = (Vec::new(), Vec::new());
        for (mut list, steps) in self.seeds(group) {
            list.starts_full &= source.is_none();
            if Some(list.item) == source {
                from_source.clone_from(&steps);
                list.wakes.clear();
            }
            // A source needs a list beside its worklist only for an `edge()` test to wake.
            if Some(list.item) != source || self.model.query.reads.asks_for_edges {
                routes.push(self.listed_route(list, steps));
            }
        }
        routes.extend(improvement.map(|found| self.worklist_route(found, from_source)));
        routes
    }

    /// A worklist is an index whose part is the whole group, and whose wake-ups are its anchor's.
    fn worklist_route(&mut self, found: Improvement, mut steps: Vec<Step>) -> Route {
        let (query, source, written) = (self.model.query, found.source.into(), found.written);
        let part = IndexedPart::at(&self.model, source, None, &Bound::default());
        let mut index = part.index(Vec::new(), vec![found.order]);
        index.lists[Index::unfiled()].wakes = query.list(source).wakes;
        let worklist = self.plan.search.indexes.push(index);
        self.plan.search.relaxation = Some(Relaxation { worklist, written });
        keep_at_ends(&mut steps, worklist);
        let (index, key, limits) = (worklist, Vec::new(), Vec::new());
        steps.insert(0, Step::Lookup(Lookup { index, key, limits }));
        steps.into()
    }
}

fn keep_at_ends(steps: &mut Vec<Step>, index: IndexId) {
    match steps.last_mut() {
        Some(Step::Fork(fork)) => (fork.branches.iter_mut()).for_each(|it| keep_at_ends(it, index)),
        _ => steps.push(Step::Keep(index)),
    }
}

/// Whether the steps are at most one scan, one walk from each node that it takes, and a few walks
/// that the dangling condition keeps short, with tests that take constant time and make no label.
fn is_linear(query: &Query<'_>, steps: &[Step]) -> bool {
    let (rule, mut scans, mut long_walks) = (query.rule, Vec::new(), Vec::<Item>::new());
    let is_made = |list: &[Expression]| matches!(list, [_, _, ..] | [Expression::Concat(_)]);
    let is_slow = |test: &Condition| match test {
        Condition::Equal(a, b) => is_made(a) || is_made(b),
        _ => matches!(test, Condition::Edge(..)),
    };
    for step in steps {
        match step {
            Step::Scan(node, _) => scans.push(Item::Node(*node)),
            Step::ScanEdges(edge) => scans.push(Item::Edge(*edge)),
            Step::Walk(it) if !rule.nodes[it.from].is_deleted => long_walks.push(it.from.into()),
            Step::Test(Test::Characters(..) | Test::Atoms(_, Count::AtLeast(_))) => return false,
            Step::Test(Test::Filter(clause)) if clause.tests().any(is_slow) => return false,
            _ => {}
        }
    }
    // Each walk binds an edge and a node.
    let is_small = 2 * query.edges().count() <= FEW_ITEMS && rule.verdict.is_none();
    is_small && scans.len() <= 1 && (long_walks.is_empty() || long_walks == scans)
}
