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
//! The other two are fitted to a host and keep *views*: they ask indexes ([`parts`]) where a plain search would
//! scan the graph or walk the edges of a hub. They plan each group of the left side by itself.
//!
//! An **incremental** search is semi-naive evaluation. It keeps this true between calls: *every match
//! of a group is found from an item on one of its pending lists.* There is a list, and a route, for
//! each node and edge of the group that the program's [`writers`] can change. One list starts with all
//! its candidates, which makes the invariant true; [`wakes`] keeps it so; and an item is dropped only
//! when the search from it finds nothing. A rule with no match therefore fails in constant time.
//!
//! An **indexed** search does without lists for a group that has an item with only a few
//! candidates, such as a root, and starts from those on every call.

mod choices;
mod enabling;
mod estimate;
mod factors;
mod labels;
mod parts;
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

pub(crate) use self::choices::Choices;
pub use self::enabling::{Feed, Touched, Writer};
pub use self::estimate::INDIRECTION;
use self::estimate::{JoinOrder, Model, Move};
pub use self::factors::Factoring;
pub(crate) use self::labels::bindings;
use self::parts::IndexedPart;
pub(crate) use self::preference::depends_on_order;
use self::preference::relaxation::{self, Improvement};
use self::query::{EdgeTest, Query};
use self::reads::Bound;
pub use self::root_check::RootCheck;
use self::route::Router;
use self::wakes::Interest;
pub use self::writers::Writers;
use crate::{
    Count, EdgeTable, Group, Index, IndexId, Item, List, ListId, Lookup, Mirror, NormalRule,
    Passes, Relaxation, Route, Search, Statistics, Step, Strategy, Test, Way,
};

/// Groups nest, so their routes multiply. Beyond this many they are planned as one.
const MOST_NESTED_ROUTES: usize = 32;
/// Walks of a bounded length still multiply, so only this many count as a constant.
const MOST_SHORT_WALKS: usize = 4;

/// The search of a rule, and the choices behind it.
pub(crate) fn plan(
    rule: &NormalRule,
    mirror: Option<&Mirror>,
    strategy: Strategy<'_>,
) -> (Search, Choices) {
    let (query, typical) = (Query::of(rule), Statistics::typical(rule));
    let planner =
        |statistics, writers| Planner::new(&query, statistics, writers, Search::default());
    let (mut search, choices) = match strategy {
        Strategy::Task(task) => {
            let mut planner = planner(&typical, None);
            tasks::plan(&mut planner, task);
            return (planner.search, planner.choices);
        }
        // No search that remembers anything could know where the next match will be.
        _ if rule.is_volatile() => planner(&typical, None).plain(Repetition::Afresh, None),
        Strategy::Afresh => planner(&typical, None).plain(Repetition::Afresh, None),
        Strategy::Plain => planner(&typical, None).plain(Repetition::MaySweep, mirror),
        Strategy::EdgeScan(statistics) => {
            planner(statistics, None).plain(Repetition::MayScanEdges, mirror)
        }
        Strategy::Indexed(statistics, writers) => {
            with_views(planner(statistics, Some(writers)), true, mirror)
        }
        Strategy::Incremental(statistics, writers) => {
            with_views(planner(statistics, Some(writers)), false, mirror)
        }
    };
    search.finish = rule.verdict.as_ref().map(|_| Test::Verdict);
    (search, choices)
}

/// The search of the whole query, or one for each of its cases if that is far cheaper.
fn with_views(
    mut whole: Planner<'_>,
    may_anchor: bool,
    mirror: Option<&Mirror>,
) -> (Search, Choices) {
    let Model {
        query, statistics, ..
    } = whole.model;
    whole.add_groups(may_anchor, relaxation::find(query));
    let (mut by_cases, mut choices) = (Search::default(), Choices::under(&whole.model));
    let cases = Query::cases_of(query.rule).filter(|_| whole.search.relaxation.is_none());
    for (number, case) in cases.enumerate() {
        let mut planner = Planner::new(&case, statistics, whole.writers, by_cases);
        planner.add_groups(may_anchor, None);
        by_cases = planner.search;
        choices.add_case(number, planner.choices);
    }
    let cost = |it: &Choices| it.cost(query.rule, statistics);
    let is_split = !by_cases.cases.is_empty() && 2.0 * cost(&choices) < cost(&whole.choices);
    let (mut search, choices) = if is_split {
        (by_cases, choices)
    } else {
        (whole.search, whole.choices)
    };
    search.filters_pairs = filters_pairs(&whole.model, &search);
    search.scattered = statistics.scattered_way();
    search.mirror = mirror.cloned();
    search.resumes = sweep::resumes(query, &search);
    (search, choices)
}

/// Whether a route asks the filter of joined pairs, or an `edge()` test would gain from it.
fn filters_pairs(model: &Model<'_>, search: &Search) -> bool {
    let all = Bound::by(model.query.rule, &model.query.items);
    let gains = |test: &EdgeTest<'_>| model.is_worth_filtering(&all, test.ends, Way::Out);
    let asks = |step: &Step| match step {
        Step::Test(test) | Step::Join(test, _) => matches!(test, Test::MayBeJoined(_)),
        _ => false,
    };
    search.steps().into_iter().any(asks) || model.query.edge_tests().iter().any(gains)
}

/// What is known of the calls of a plain search.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Repetition {
    /// Each is to start from nothing.
    Afresh,
    MaySweep,
    /// All are under a `!` of their own.
    MayScanEdges,
}

/// Adds the search of one query to that of its rule.
struct Planner<'a> {
    model: Model<'a>,
    /// Present if the search keeps views.
    writers: Option<&'a Writers<'a>>,
    search: Search,
    choices: Choices,
}

impl<'a> Planner<'a> {
    fn new(
        query: &'a Query<'a>,
        statistics: &'a Statistics,
        writers: Option<&'a Writers<'a>>,
        search: Search,
    ) -> Self {
        let model = Model {
            query,
            statistics,
            has_indexes: writers.is_some(),
        };
        Self {
            model,
            writers,
            search,
            choices: Choices::under(&model),
        }
    }

    fn router(&mut self) -> Router<'_> {
        Router {
            model: self.model,
            writers: self.writers,
            indexes: &mut self.search.indexes,
        }
    }

    fn plain(mut self, repetition: Repetition, mirror: Option<&Mirror>) -> (Search, Choices) {
        let query = self.model.query;
        let mut order = self.router().best_order(&query.items, &[]);
        self.search.mirror = mirror.cloned();
        let may_sweep = repetition != Repetition::Afresh && mirror.is_none();
        if may_sweep && repetition == Repetition::MayScanEdges {
            order = self
                .edge_scan()
                .filter(|it| it.cost < order.cost)
                .unwrap_or(order);
        }
        let steps = self.router().route_by(&query.items, &order.moves);
        self.search.sweep = may_sweep.then(|| sweep::plan(query, &steps)).flatten();
        self.search.is_linear = is_linear(query, &steps);
        let (routes, join) = (vec![Route { list: None, steps }], Vec::new());
        self.search.cases.push(vec![Group { routes, join }]);
        self.choices.add(order);
        (self.search, self.choices)
    }

    /// The order that starts with all the slots, if one pass over them would leave no match.
    fn edge_scan(&mut self) -> Option<JoinOrder> {
        let (model, query) = (self.model, self.model.query);
        let [edge] = Vec::from_iter(query.edges())[..] else {
            return None;
        };
        let start = model.extended(JoinOrder::from(Bound::default()), Move::Jump(edge.into()));
        let order = model.best_order(start, &query.items);
        let sweep = sweep::plan(query, &self.router().route_by(&query.items, &order.moves))?;
        (sweep.passes == Passes::One).then_some(order)
    }

    /// Plans each group. One with a rare item starts from there if it `may_anchor`.
    fn add_groups(&mut self, may_anchor: bool, mut improvement: Option<Improvement>) {
        let query = self.model.query;
        let (mut groups, mut earlier) = (Vec::new(), Vec::new());
        for (items, is_listed) in self.groups(may_anchor) {
            let routes = match is_listed {
                true => self.listed_routes(
                    &items,
                    improvement.take_if(|it| items.contains(&it.source.into())),
                ),
                false => {
                    let order = self.router().best_order(&items, &[]);
                    let steps = self.router().route_by(&items, &order.moves);
                    self.choices.add(order);
                    vec![Route { list: None, steps }]
                }
            };
            // Distinct nodes make their edges distinct.
            let pairs = items
                .iter()
                .flat_map(|&item| earlier.iter().map(move |&other| (item, other)));
            let pairs = pairs.filter(|&(item, other)| query.may_coincide(item, other));
            let join = pairs
                .map(|(item, other)| Test::Distinct(item, other))
                .collect();
            groups.push(Group { routes, join });
            earlier.extend(items);
        }
        self.add_case(groups);
        for test in query.edge_tests() {
            let table = EdgeTable {
                label: test.label.cloned(),
            };
            if !self.search.tables.values().any(|known| *known == table) {
                self.search.tables.push(table);
            }
        }
    }

    fn add_case(&mut self, groups: Vec<Group>) {
        let ids = groups
            .iter()
            .flat_map(|it| &it.routes)
            .filter_map(|it| it.list);
        let lists = Vec::from_iter(ids.map(|id| (id, &self.search.lists[id])));
        (self.search.edge_wakes).extend(wakes::edge_wakes(self.model.query, &lists));
        self.search.cases.push(groups);
    }

    /// The groups, outermost first, each with whether it has pending lists.
    fn groups(&self, may_anchor: bool) -> Vec<(Vec<Item>, bool)> {
        let Model {
            query, statistics, ..
        } = self.model;
        if query.items.is_empty() || query.is_too_large_for_lists(query.items.len()) {
            return vec![(query.items.clone(), false)];
        }
        let is_anchored =
            |group: &mut Vec<Item>| may_anchor && group.iter().any(|&it| statistics.is_anchor(it));
        let mut listed = query.groups();
        let anchored = Vec::from_iter(listed.extract_if(.., is_anchored).flatten());
        if listed.iter().map(Vec::len).fold(1, usize::saturating_mul) > MOST_NESTED_ROUTES {
            listed = vec![listed.concat()];
        }
        let anchored = (!anchored.is_empty()).then_some((anchored, false));
        anchored
            .into_iter()
            .chain(listed.into_iter().map(|group| (group, true)))
            .collect()
    }

    /// The steps from each item of a group that can change, and from the node from which all matches
    /// are found soonest. That comes first.
    fn routes_from_each(&mut self, group: &[Item]) -> (Vec<(Item, Vec<Step>)>, Item) {
        let (statistics, mut orders, mut scans) = (self.model.statistics, Vec::new(), Vec::new());
        for &item in group {
            let is_followed = self.is_followed(item);
            if is_followed || matches!(item, Item::Node(_)) {
                let order = self.router().order_from(group, item);
                if let Item::Node(node) = item {
                    let starts = statistics.nodes[node].candidates.max(1.0);
                    scans.push((orders.len(), starts * order.cost));
                }
                orders.push((item, order, is_followed));
            }
        }
        let numbered = statistics.route.and_then(|it| scans.get(it as usize % 8));
        let cheapest = numbered.or(scans.iter().min_by(|a, b| a.1.total_cmp(&b.1)));
        orders[..=cheapest.expect("a group has a node").0].rotate_right(1);
        let (scanned, mut routes) = (orders[0].0, Vec::new());
        for (item, order, _) in orders.into_iter().filter(|it| it.2 || it.0 == scanned) {
            routes.push((item, self.router().route_from(group, item, &order)));
            self.choices.add(order);
        }
        (routes, scanned)
    }

    /// Whether a new match can be owed to a change at an item.
    fn is_followed(&self, item: Item) -> bool {
        let query = self.model.query;
        self.writers.is_none_or(|writers| {
            let is_turned = |test: &EdgeTest<'_>| {
                test.ends.map(Item::Node).contains(&item)
                    && writers.may_turn(&wakes::edge_wake(test, [ListId::from_u32(0); 2]))
            };
            writers.may_feed(query.rule, &wakes::list(query, item, Interest::NewMatches))
                || query.edge_tests().iter().any(is_turned)
        })
    }

    /// A route from each item. The sources of a relaxation come last, and from a worklist.
    fn listed_routes(&mut self, group: &[Item], improvement: Option<Improvement>) -> Vec<Route> {
        let (query, (seeded, scanned)) = (self.model.query, self.routes_from_each(group));
        let source = improvement.as_ref().map(|it| Item::Node(it.source));
        let (mut routes, mut from_source) = (Vec::new(), Vec::new());
        for (item, steps) in seeded {
            let mut list = List {
                starts_full: item == scanned && source.is_none(),
                heeds_neighbours: true,
                ..wakes::list(query, item, Interest::NewMatches)
            };
            if Some(item) == source {
                from_source.clone_from(&steps);
                list.wakes.clear();
            }
            // A source needs a list beside its worklist only for an `edge()` test to wake.
            if Some(item) != source || query.reads.asks_for_edges {
                let list = Some(self.search.lists.push(list));
                routes.push(Route { list, steps });
            }
        }
        routes.extend(improvement.map(|found| self.worklist_route(found, from_source)));
        routes
    }

    /// A worklist is an index whose part is the whole group, and whose wake-ups are its anchor's.
    fn worklist_route(&mut self, found: Improvement, mut steps: Vec<Step>) -> Route {
        let (query, source) = (self.model.query, Item::Node(found.source));
        let part = IndexedPart::at(query, source, None, &Bound::default());
        let mut index = part.index(query, self.writers, Vec::new(), vec![found.order]);
        index.lists[Index::unfiled()].wakes =
            wakes::list(query, source, Interest::NewMatches).wakes;
        let worklist = self.search.indexes.push(index);
        self.search.relaxation = Some(Relaxation {
            worklist,
            written: found.written,
        });
        keep_at_ends(&mut steps, worklist);
        let lookup = Lookup {
            index: worklist,
            key: Vec::new(),
            limits: Vec::new(),
        };
        steps.insert(0, Step::Lookup(lookup));
        Route { list: None, steps }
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
    let is_atom_or_whole =
        |list: &[Expression]| !matches!(list, [_, _, ..] | [Expression::Concat(_)]);
    for step in steps {
        match step {
            Step::Scan(node, _) => scans.push(Item::Node(*node)),
            Step::ScanEdges(edge) => scans.push(Item::Edge(*edge)),
            Step::Walk(walk) if !rule.nodes[walk.from].is_deleted => {
                long_walks.push(walk.from.into())
            }
            Step::Test(Test::Characters(..) | Test::Atoms(_, Count::AtLeast(_))) => return false,
            Step::Test(Test::Filter(clause)) => {
                let is_slow = |test: &Condition| match test {
                    Condition::Equal(a, b) => !is_atom_or_whole(a) || !is_atom_or_whole(b),
                    _ => matches!(test, Condition::Edge(..)),
                };
                if clause.tests().any(is_slow) {
                    return false;
                }
            }
            _ => {}
        }
    }
    let is_small = query.edges().count() <= MOST_SHORT_WALKS && rule.verdict.is_none();
    is_small && scans.len() <= 1 && (long_walks.is_empty() || long_walks == scans)
}
