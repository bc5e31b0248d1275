//! Plans the search for a match.
//!
//! A **plain** search is one route: it starts at a root if the rule has one, follows edges, and
//! puts every test at the earliest step that can decide it.
//!
//! An **incremental** search keeps this true between calls, for each group of the left side:
//! *every match of the group is found from an item on one of its pending lists.* There is a list,
//! and a route, for each node and edge of the group. One list starts with all its candidates,
//! which makes the invariant true; [`wakes`] keeps it so; and an item is dropped only when the
//! search from it finds nothing. A rule with no match therefore fails in constant time.

mod clauses;
mod keys;
mod labels;
mod left;
mod route;
mod wakes;

pub(crate) use labels::as_expression;
pub(crate) use left::LeftSide;

use self::route::{Planned, Planner};
use crate::{Group, Index, Item, Route, Search, Statistics, Step, Subject, Test, Way};

/// A route for each item makes code that grows as the square of the rule. Larger rules get no
/// pending lists, only indexes and scans that resume.
const MOST_LISTED_ITEMS: usize = 40;
/// The same goes for a rule whose labels and condition, once for each route, are larger than this.
const MOST_LISTED_OPERANDS: usize = 4000;
/// Groups nest, so their routes multiply. Beyond this many they are planned as one.
const MOST_NESTED_ROUTES: usize = 32;
/// Walks of a bounded length still multiply, so only this many count as a constant.
const MOST_SHORT_WALKS: usize = 4;
/// How many of the likeliest starts are planned in full and compared.
const STARTS_COMPARED: usize = 6;

pub(crate) fn plain(left: &LeftSide<'_>) -> Search {
    let statistics = Statistics::default();
    let mut search = Search::default();
    single_route(
        &mut Planner::new(left, &statistics, None),
        &mut search.groups,
    );
    search.is_linear = is_linear(left, &search.groups[0].routes[0].steps);
    search
}

/// Whether the steps are at most one scan, one walk from each node that it takes, and a few walks
/// that the dangling condition keeps short, with tests that take constant time.
fn is_linear(left: &LeftSide<'_>, steps: &[Step]) -> bool {
    let (mut scans, mut long_walks) = (Vec::new(), Vec::new());
    for step in steps {
        match step {
            Step::Scan(node, _) => scans.push(*node),
            Step::Walk(walk) if !left.is_deleted(walk.from) => long_walks.push(walk.from),
            _ => {}
        }
    }
    let is_small = left.rule.left_edges.len() <= MOST_SHORT_WALKS
        && left.edge_tests().is_empty()
        && !left.may_make_labels();
    is_small && scans.len() <= 1 && (long_walks.is_empty() || long_walks == scans)
}

pub(crate) fn incremental(left: &LeftSide<'_>, statistics: &Statistics) -> Search {
    let mut search = Search {
        is_incremental: true,
        ..Search::default()
    };
    let mut planner = Planner::new(left, statistics, Some(&mut search.indexes));
    let items: Vec<Item> = left.items().collect();
    let is_large =
        items.len() > MOST_LISTED_ITEMS || items.len() * left.size() > MOST_LISTED_OPERANDS;
    if items.is_empty() || is_large {
        single_route(&mut planner, &mut search.groups);
    } else {
        let mut groups = left.groups();
        if groups
            .iter()
            .try_fold(1, |routes, group| {
                (routes <= MOST_NESTED_ROUTES).then(|| routes * group.len())
            })
            .is_none_or(|routes| routes > MOST_NESTED_ROUTES)
        {
            groups = vec![items];
        }
        let is_whole = groups.len() == 1;
        search.finish = left.clauses.strict().filter(|_| !is_whole);
        for (position, group) in groups.iter().enumerate() {
            let scanned = cheapest_start(&planner, group, is_whole);
            let others = group.iter().copied().filter(|&item| Some(item) != scanned);
            let routes = scanned.into_iter().chain(others).map(|item| Route {
                list: Some(
                    search
                        .lists
                        .push(wakes::list(left, item, Some(item) == scanned)),
                ),
                steps: planner.route(group, item, is_whole).steps,
            });
            let earlier = groups[..position].concat();
            search.groups.push(Group {
                routes: routes.collect(),
                join: join(left, &earlier, group),
            });
        }
        search.edge_wakes = wakes::edge_wakes(left, &search.lists);
    }
    if let Some(test) = left.edge_tests().into_iter().find(|test| test.labelled) {
        let subject = Subject::Edges {
            edge: None,
            from: test.source,
            way: Way::Out,
            to: Some(test.target),
        };
        search.edges_between = Some(search.indexes.push(Index {
            subject,
            state: None,
            parts: Vec::new(),
        }));
    }
    search
}

fn single_route(planner: &mut Planner<'_>, groups: &mut Vec<Group>) {
    let items: Vec<Item> = planner.left.items().collect();
    let start = cheapest_start(planner, &items, true);
    let steps = planner.route_from_scan(&items, start).steps;
    groups.push(Group {
        routes: vec![Route { list: None, steps }],
        join: Vec::new(),
    });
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
        let Planned { cost, .. } = planner.estimate(group, item, is_whole);
        (item, candidates(item) * cost)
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
