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
//! A **plain** search is one route: it starts at a root if the rule has one, follows edges, and
//! puts every test at the earliest step that can decide it.
//!
//! The other two are fitted to a host, and ask indexes ([`parts`]) where a plain search would
//! scan the graph or walk the edges of a hub. They plan each group of the left side by itself.
//!
//! An **incremental** search keeps this true between calls: *every match of a group is found from
//! an item on one of its pending lists.* There is a list, and a route, for each node and edge of
//! the group. One list starts with all its candidates, which makes the invariant true; [`wakes`]
//! keeps it so; and an item is dropped only when the search from it finds nothing. A rule with no
//! match therefore fails in constant time.
//!
//! An **indexed** search does without lists for a group that has an item with only a few
//! candidates, such as a root, and starts from those on every call.

mod cases;
mod clauses;
mod comparisons;
mod enabling;
mod factors;
mod labels;
mod left;
mod linear;
mod mirror;
mod moves;
mod parts;
mod reads;
mod relabelling;
mod relaxation;
mod root_check;
mod route;
mod sweep;
mod tasks;
mod wakes;

use cranelift_entity::PrimaryMap;
use gp2_syntax::LeftEdge;

pub use self::enabling::{Feed, Touched, Writer};
pub use self::factors::Factoring;
pub(crate) use self::labels::as_expression;
pub(crate) use self::left::LeftSide;
use self::left::MOST_LISTED_ITEMS;
use self::moves::Move;
use self::parts::{Part, Ties};
use self::reads::Bound;
pub(crate) use self::reads::asks_for_paths;
pub use self::reads::matches_by_chance;
use self::relaxation::Improvement;
pub use self::root_check::RootCheck;
use self::route::Planner;
use self::wakes::Interest;
use crate::{
    EdgeTable, Group, Index, Item, List, Query, Relaxation, Rewrite, Route, Search, Statistics,
    Step, Strategy, Test,
};

/// Groups nest, so their routes multiply. Beyond this many they are planned as one.
const MOST_NESTED_ROUTES: usize = 32;
/// Walks of a bounded length still multiply, so only this many count as a constant.
const MOST_SHORT_WALKS: usize = 4;
/// How many of the likeliest starts are planned in full and compared.
const STARTS_COMPARED: usize = 6;

pub(crate) fn plan(left: &LeftSide<'_>, rewrite: &Rewrite, strategy: Strategy<'_>) -> Search {
    let strategy = match strategy {
        Strategy::Task(task) => return tasks::plan(left, task),
        // No search that remembers anything could know where the next match will be.
        _ if left.reads.is_volatile() => Strategy::Afresh,
        _ => strategy,
    };
    let typical = Statistics::default();
    let mut planner = Planner {
        is_fitted: strategy.statistics().is_some(),
        ..Planner::plain(left, strategy.statistics().unwrap_or(&typical))
    };
    let mut search = Search::default();
    let groups = groups(&planner, strategy);
    let is_whole = groups.len() == 1;
    for (position, (items, is_listed)) in groups.iter().enumerate() {
        let routes = match (strategy, is_listed) {
            (Strategy::EdgeScan(edge), _) => vec![route_from_edges(&mut planner, items, edge)],
            (_, true) => listed_routes(&mut planner, &mut search, rewrite, items, is_whole),
            (_, false) => vec![route_from_nothing(&mut planner, items, is_whole)],
        };
        let earlier: Vec<_> = groups[..position]
            .iter()
            .flat_map(|group| group.0.clone())
            .collect();
        let join = join(left, &earlier, items);
        search.groups.push(Group { routes, join });
    }
    search.finish = left.clauses.strict().filter(|_| !is_whole);
    search.edge_wakes = wakes::edge_wakes(left, &search.lists);
    search.indexes = planner.indexes;
    if planner.is_fitted {
        search.tables = edge_tables(left);
    }
    if !matches!(strategy, Strategy::Afresh) {
        search.mirror = mirror::find(left, rewrite);
    }
    if !search.listens() && search.mirror.is_none() && !matches!(strategy, Strategy::Afresh) {
        search.sweep = sweep::plan(left, rewrite, &search.groups[0].routes[0].steps);
    }
    search.is_linear = !planner.is_fitted && is_linear(left, &search.groups[0].routes[0].steps);
    search
}

/// The groups, outermost first, each with whether it has pending lists.
fn groups(planner: &Planner<'_>, strategy: Strategy<'_>) -> Vec<(Vec<Item>, bool)> {
    let left = planner.left;
    let items: Vec<Item> = left.items().collect();
    if !planner.is_fitted || items.is_empty() || left.is_too_large_for_lists(items.len()) {
        return vec![(items, false)];
    }
    let is_anchored = |group: &mut Vec<Item>| {
        matches!(strategy, Strategy::Indexed(_)) && rare_start(planner, group).is_some()
    };
    let mut listed = left.groups();
    let anchored: Vec<Item> = listed.extract_if(.., is_anchored).flatten().collect();
    let routes = listed
        .iter()
        .fold(1_usize, |routes, group| routes.saturating_mul(group.len()));
    if routes > MOST_NESTED_ROUTES {
        listed = vec![listed.concat()];
    }
    let anchored = Some((anchored, false)).filter(|(items, _)| !items.is_empty());
    anchored
        .into_iter()
        .chain(listed.into_iter().map(|group| (group, true)))
        .collect()
}

fn route_from_nothing(planner: &mut Planner<'_>, group: &[Item], is_whole: bool) -> Route {
    let mut route = planner.start(group, is_whole);
    if let Some(start) =
        rare_start(planner, group).or_else(|| cheapest_start(planner, group, is_whole))
    {
        planner.take(&mut route, Move::Jump(start));
    }
    let steps = planner.complete(route).steps;
    Route { list: None, steps }
}

fn route_from_edges(planner: &mut Planner<'_>, items: &[Item], edge: LeftEdge) -> Route {
    let mut steps = vec![Step::ScanEdges(edge)];
    steps.extend(planner.route_from(items, Item::Edge(edge), true).steps);
    Route { list: None, steps }
}

/// A route from each item. The sources of a relaxation come last, and from a worklist.
fn listed_routes(
    planner: &mut Planner<'_>,
    search: &mut Search,
    rewrite: &Rewrite,
    group: &[Item],
    is_whole: bool,
) -> Vec<Route> {
    let left = planner.left;
    let improvement =
        relaxation::find(left, rewrite).filter(|found| group.contains(&Item::Node(found.source)));
    let source = improvement.as_ref().map(|found| Item::Node(found.source));
    let scanned = source.or_else(|| cheapest_start(planner, group, is_whole));
    let others = group.iter().copied().filter(|&item| Some(item) != scanned);
    // A source needs a list beside its worklist only for an `edge()` test to wake.
    let is_listed = |_: &Item| source.is_none() || left.reads.asks_for_edges;
    let list = |item| {
        let list = wakes::list(left, item, Interest::NewMatches);
        match Some(item) == source {
            true => List {
                wakes: Vec::new(),
                ..list
            },
            false => List {
                starts_full: Some(item) == scanned,
                ..list
            },
        }
    };
    let seeds = scanned.filter(is_listed).into_iter().chain(others);
    let mut routes: Vec<Route> = seeds
        .map(|item| Route {
            list: Some(search.lists.push(list(item))),
            steps: planner.route_from(group, item, is_whole).steps,
        })
        .collect();
    routes.extend(improvement.map(|found| worklist_route(planner, search, found, group, is_whole)));
    routes
}

/// A worklist is an index whose part is the whole group, and whose wake-ups are its anchor's.
fn worklist_route(
    planner: &mut Planner<'_>,
    search: &mut Search,
    found: Improvement,
    group: &[Item],
    is_whole: bool,
) -> Route {
    let (left, source) = (planner.left, Item::Node(found.source));
    let mut index =
        Part::at(left, source, None, &Bound::default()).index(left, Vec::new(), vec![found.order]);
    index.lists[Index::unfiled()].wakes = wakes::list(left, source, Interest::NewMatches).wakes;
    let worklist = planner.indexes.push(index);
    search.relaxation = Some(Relaxation {
        worklist,
        written: found.written,
    });
    let mut steps = vec![Step::Lookup(Query {
        index: worklist,
        key: Vec::new(),
        thresholds: Vec::new(),
        fallback: None,
        needs_small_integers: false,
    })];
    steps.extend(planner.route_from(group, source, is_whole).steps);
    keep_at_ends(&mut steps, worklist);
    Route { list: None, steps }
}

fn keep_at_ends(steps: &mut Vec<Step>, index: crate::IndexId) {
    match steps.last_mut() {
        Some(Step::Fork(fork)) => fork
            .branches
            .iter_mut()
            .for_each(|branch| keep_at_ends(branch, index)),
        _ => steps.push(Step::Keep(index)),
    }
}

/// An item that has only a few candidates: a root if possible, and else a node.
fn rare_start(planner: &Planner<'_>, group: &[Item]) -> Option<Item> {
    let left = planner.left;
    let rare = group
        .iter()
        .filter(|&&item| planner.is_fitted && planner.statistics.has_few(item, left.state(item)));
    rare.copied()
        .min_by_key(|&item| (left.state(item).root != Some(true), item))
}

/// The node from whose candidates all the matches of `group` are found soonest.
fn cheapest_start(planner: &Planner<'_>, group: &[Item], is_whole: bool) -> Option<Item> {
    let (left, statistics) = (planner.left, planner.statistics);
    let candidates = |item: Item| statistics.nodes_in(left.state(item));
    let mut nodes: Vec<Item> = group
        .iter()
        .copied()
        .filter(|item| matches!(item, Item::Node(_)))
        .collect();
    nodes.sort_by(|&a, &b| candidates(a).total_cmp(&candidates(b)));
    // Programmers use roots to say where a search starts, and count on it.
    if let Some(&root) = nodes
        .iter()
        .find(|&&node| left.state(node).root == Some(true))
    {
        return Some(root);
    }
    let cost = |item: Item| {
        (
            item,
            candidates(item) * planner.clone().route_from(group, item, is_whole).cost,
        )
    };
    let costs = nodes.into_iter().take(STARTS_COMPARED).map(cost);
    costs
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(item, _)| item)
}

/// Injectivity between groups. Distinct nodes make their edges distinct.
fn join(left: &LeftSide<'_>, earlier: &[Item], group: &[Item]) -> Vec<Test> {
    let pairs = group
        .iter()
        .flat_map(|&item| earlier.iter().map(move |&other| (item, other)));
    let pairs = pairs.filter(|&(item, other)| left.may_coincide(item, other));
    pairs
        .map(|(item, other)| Test::Distinct(item, other))
        .collect()
}

fn edge_tables(left: &LeftSide<'_>) -> PrimaryMap<crate::TableId, EdgeTable> {
    let mut tables = PrimaryMap::new();
    for test in left.edge_tests() {
        let table = EdgeTable {
            label: test.label.cloned(),
        };
        if !tables.values().any(|known| *known == table) {
            tables.push(table);
        }
    }
    tables
}

/// Whether the steps are at most one scan, one walk from each node that it takes, and a few walks
/// that the dangling condition keeps short, with tests that take constant time.
fn is_linear(left: &LeftSide<'_>, steps: &[Step]) -> bool {
    let (mut scans, mut long_walks) = (Vec::new(), Vec::new());
    for step in steps {
        match step {
            Step::Scan(node, _) => scans.push(Item::Node(*node)),
            Step::ScanEdges(edge) => scans.push(Item::Edge(*edge)),
            Step::Walk(walk) if !left.is_deleted(walk.from) => {
                long_walks.push(Item::Node(walk.from))
            }
            _ => {}
        }
    }
    let is_small = left.rule.left_edges.len() <= MOST_SHORT_WALKS
        && !left.reads.asks_for_edges
        && !left.reads.asks_for_paths
        && !left.may_make_labels();
    is_small && scans.len() <= 1 && (long_walks.is_empty() || long_walks == scans)
}

/// Whether the order in which a rule takes its matches can change how often it is applied: it is
/// a relaxation, or it compares two items and changes the one that the other is held against.
pub(crate) fn depends_on_order(left: &LeftSide<'_>, rewrite: &Rewrite) -> bool {
    let is_changed = |item: &Item| {
        rewrite.updates.iter().any(|update| update.item == *item)
            || matches!(item, Item::Edge(edge) if rewrite.deleted_edges.contains(edge))
    };
    let selects = |anchor: Item| {
        let core = Part::at(left, anchor, None, &Bound::default()).core;
        let rest: Vec<Item> = left.items().filter(|item| !core.contains(item)).collect();
        let others: Vec<Item> = left.items().filter(|&item| item != anchor).collect();
        let bound = left.bound_by(&others);
        let cases = left.cases_from(&bound).flatten();
        left.state(anchor).root != Some(true)
            && rest.iter().any(is_changed)
            && (cases.chain([bound.clone()]))
                .any(|bound| Ties::of(left, &core, &bound).is_ordered())
    };
    left.items().count() <= MOST_LISTED_ITEMS
        && !left.reads.is_volatile()
        && left.rule.condition.is_some()
        && !left.uses_up_edges()
        && (left.items().any(selects) || relaxation::find(left, rewrite).is_some())
}
