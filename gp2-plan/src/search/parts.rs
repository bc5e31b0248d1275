//! Plans an index: the part of the left side that it stands for, its key and its order.
//!
//! ```text
//! less: (a(R), d) (b, e # grey)  where e < d
//!
//! index of b, least `e` first          for a in roots
//!                                        for b in the index, while below d
//! ```
//!
//! The *core* of a part is what an entry binds: a node, or an edge with those of its ends that
//! are not bound. The key and the order read only the core. The rest of the part is a few items
//! beyond it that depend on nothing else, so that an entry can be dropped for want of those too.

use std::collections::BTreeSet;

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Expression, LeftEdge, LeftNode};

use super::comparisons::Relation;
use super::reads::{Bound, Reads};
use super::wakes::{self, Interest};
use super::{LeftSide, labels};
use crate::{Arrival, Index, Item, List, Order, Route, Statistics, Step, Test, Threshold, Walk};

/// Each item of a part has a pending list, so a part takes in only this many beyond its core.
const MOST_BEYOND_CORE: usize = 4;

/// How the core of a part is tied to what is bound.
#[derive(Default)]
pub(super) struct Ties {
    /// Each list of the key, as the core gives it and as what is bound does.
    pub(super) key: Vec<[Vec<Expression>; 2]>,
    pub(super) key_needs_small_integers: bool,
    pub(super) orders: Vec<(Order, Threshold)>,
}

impl Ties {
    pub(super) fn of(left: &LeftSide<'_>, core: &[Item], bound: &Bound) -> Self {
        let (own, mut ties) = (left.bound_by(core), Self::default());
        let shared = own.variables.intersection(&bound.variables);
        (ties.key).extend(shared.map(|&it| [(); 2].map(|()| vec![Expression::Variable(it)])));
        for mut tie in left
            .comparisons_from(bound)
            .filter_map(|it| it.separate(&own, bound))
        {
            if tie.relation == Relation::Equal {
                ties.key_needs_small_integers |= tie.needs_small_integers;
                ties.key.push([tie.inner, tie.outer]);
            } else {
                let split = |([inner, outer], descends): ([Expression; 2], bool)| {
                    ((inner, descends), outer)
                };
                let (inner, outer) = tie.tie_break.map(split).unzip();
                let order = Order {
                    tie_break: inner,
                    value: tie.inner.remove(0),
                    descends: tie.is_turned,
                    flow: None,
                };
                let threshold = Threshold {
                    tie_break: outer,
                    value: tie.outer.remove(0),
                    is_strict: tie.relation == Relation::Less,
                    needs_small_integers: tie.needs_small_integers,
                };
                ties.orders.push((order, threshold));
            }
        }
        // In `low <= x and x < best`, it is by taking the least `x` that a loop ends at once.
        (ties.orders).sort_by_cached_key(|(_, threshold)| !left.replaces(&threshold.value));
        ties.orders.truncate(Index::MOST_ORDERS);
        ties
    }

    pub(super) fn is_ordered(&self) -> bool {
        !self.orders.is_empty()
    }

    /// Is greater for ties that leave fewer candidates.
    pub(super) fn strength(&self) -> (usize, usize) {
        (self.key.len(), self.orders.len())
    }

    /// Whether the key may be of no use when the index is asked.
    pub(super) fn key_can_fail(&self) -> bool {
        let mut lists = self.key.iter().flatten();
        self.key_needs_small_integers || lists.any(|list| Reads::of_list(list).can_raise)
    }
}

/// A connected part of a left side, none of whose items is bound.
pub(super) struct Part {
    anchor: Item,
    hub: Option<LeftNode>,
    /// The anchor comes first.
    pub(super) core: Vec<Item>,
    /// Each further item, with the edge or node through which it is reached.
    beyond: Vec<(Item, Item)>,
    /// The edges from the core to bound nodes that are part of the key.
    shared_edges: Vec<LeftEdge>,
}

impl Part {
    /// The core alone.
    pub(super) fn at(
        left: &LeftSide<'_>,
        anchor: Item,
        hub: Option<LeftNode>,
        bound: &Bound,
    ) -> Self {
        let mut core = vec![anchor];
        if let Item::Edge(edge) = anchor {
            let unbound = left.ends(edge).into_iter().filter(|&end| !bound.has(end));
            core.extend(unbound.map(Item::Node));
        }
        Self {
            anchor,
            hub,
            core,
            beyond: Vec::new(),
            shared_edges: Vec::new(),
        }
    }

    pub(super) fn items(&self) -> Vec<Item> {
        let beyond = self.beyond.iter().map(|&(item, _)| item);
        self.core.iter().copied().chain(beyond).collect()
    }

    /// Takes in what lies beyond the core, or else the neighbours that it shares with a twin.
    pub(super) fn extend(&mut self, left: &LeftSide<'_>, bound: &Bound, statistics: &Statistics) {
        self.shared_edges = self.edges_of_twin(left, bound).unwrap_or_default();
        while self.shared_edges.is_empty()
            && self.beyond.len() < MOST_BEYOND_CORE
            && let Some((near, edge, far)) = self.next_edge(left, bound, statistics)
        {
            let is_new = !self.items().contains(&Item::Node(far));
            self.beyond.push((Item::Edge(edge), Item::Node(near)));
            self.beyond
                .extend(is_new.then_some((Item::Node(far), Item::Edge(edge))));
        }
    }

    fn next_edge(
        &self,
        left: &LeftSide<'_>,
        bound: &Bound,
        statistics: &Statistics,
    ) -> Option<(LeftNode, LeftEdge, LeftNode)> {
        let (items, in_core) = (self.items(), left.bound_by(&self.core));
        let mut with_outside = bound.clone();
        with_outside.items.extend(&in_core.items);
        with_outside.variables.extend(&in_core.variables);
        // What is tied to the outside is better found through an index of its own.
        let is_untied = |item| {
            let strength = |known| Ties::of(left, &[item], known).strength();
            let mut variables = labels::variables(&left.label(item).list).into_iter();
            variables.all(|it| in_core.variables.contains(&it) || !bound.variables.contains(&it))
                && strength(&with_outside) <= strength(&in_core)
        };
        // A node that can be reached in another way is left to the search, which may know a better.
        let is_remote = |node| {
            let mut neighbours = left.edges_at[node]
                .iter()
                .map(|&edge| left.across(edge, node).0);
            !bound.has(node)
                && !neighbours.any(|other| bound.has(other))
                && !left
                    .guides(bound)
                    .any(|ends| ends.contains(&node) && ends.iter().any(|&end| bound.has(end)))
                && !statistics.has_few(Item::Node(node), left.state(Item::Node(node)))
                && is_untied(Item::Node(node))
        };
        let nodes = left
            .rule
            .left_nodes
            .keys()
            .filter(|&node| items.contains(&Item::Node(node)));
        let mut edges = nodes.flat_map(|near| {
            (left.edges_at[near].iter()).map(move |&edge| (near, edge, left.across(edge, near).0))
        });
        edges.find(|&(_, edge, far)| {
            !items.contains(&Item::Edge(edge))
                && is_untied(Item::Edge(edge))
                && (items.contains(&Item::Node(far)) || is_remote(far))
        })
    }

    /// The far end's edges to other bound nodes, if a bound node has all the same neighbours.
    fn edges_of_twin(&self, left: &LeftSide<'_>, bound: &Bound) -> Option<Vec<LeftEdge>> {
        let (hub, &[_, Item::Node(node)]) = (self.hub?, &self.core[..]) else {
            return None;
        };
        let (mut neighbours, mut edges) = (vec![hub], Vec::new());
        for &edge in &left.edges_at[node] {
            let far = left.across(edge, node).0;
            if bound.has(far) && !neighbours.contains(&far) {
                neighbours.push(far);
                edges.push(edge);
            }
        }
        let is_twin = |twin| {
            neighbours
                .iter()
                .all(|&it| it != twin && left.are_adjacent(twin, it))
        };
        let mut nodes = left.rule.left_nodes.keys();
        nodes
            .any(|twin| bound.has(twin) && is_twin(twin))
            .then_some(edges)
    }

    /// The index of this part.
    pub(super) fn index(
        &self,
        left: &LeftSide<'_>,
        key: Vec<Vec<Expression>>,
        orders: Vec<Order>,
    ) -> Index {
        let list = |item| wakes::list(left, item, Interest::Values);
        let mut lists = PrimaryMap::new();
        lists.push(List {
            starts_full: self.hub.is_none(),
            ..list(self.anchor)
        });
        let shared = self.shared_edges.iter().copied().map(Item::Edge);
        let others = self.items().into_iter().skip(1).chain(shared);
        let feeders = others.map(|item| Route {
            list: Some(lists.push(list(item))),
            steps: self.feeder(left, item),
        });
        Index {
            anchor: self.anchor,
            hub: self.hub,
            neighbours: self.neighbours(left),
            feeders: feeders.collect(),
            filing: self.filing(left),
            key,
            orders,
            lists,
        }
    }

    fn neighbours(&self, left: &LeftSide<'_>) -> Vec<LeftNode> {
        let Item::Edge(anchor) = self.anchor else {
            return Vec::new();
        };
        let ends = [anchor]
            .into_iter()
            .chain(self.shared_edges.iter().copied())
            .flat_map(|edge| left.ends(edge));
        ends.filter(|&end| !self.core.contains(&Item::Node(end)))
            .collect()
    }

    /// The item that is one step nearer to the anchor.
    fn towards_anchor(&self, item: Item) -> Item {
        match (self.beyond.iter().find(|&&(own, _)| own == item), item) {
            (Some(&(_, nearer)), _) => nearer,
            (None, Item::Node(_)) => self.anchor,
            (None, Item::Edge(_)) => self.core[1],
        }
    }

    /// The steps from an item that has changed to the anchors. They test only what they pass.
    fn feeder(&self, left: &LeftSide<'_>, seed: Item) -> Vec<Step> {
        let mut variables = BTreeSet::new();
        let (mut item, mut steps) = (seed, left.own_steps(seed, &mut variables));
        if let Item::Edge(edge) = seed {
            steps.push(Step::Ends(edge));
        }
        while item != self.anchor {
            let next = self.towards_anchor(item);
            if let (Item::Node(from), Item::Edge(edge)) = (item, next) {
                steps.push(plain_walk(left, edge, from));
            }
            steps.extend(left.own_steps(next, &mut variables));
            item = next;
        }
        steps.extend(self.hub.map(|hub| Step::Test(Test::Asked(hub))));
        steps
    }

    /// The steps from an anchor to its key. Clauses are left to the search, which drops an entry
    /// that fails them; failing one here would leave it under its old key.
    fn filing(&self, left: &LeftSide<'_>) -> Vec<Step> {
        let mut variables = BTreeSet::new();
        let mut steps = left.own_steps(self.anchor, &mut variables);
        if let Item::Edge(edge) = self.anchor {
            steps.push(Step::Ends(edge));
        }
        steps.extend(self.hub.map(|hub| Step::Test(Test::Asked(hub))));
        for &end in &self.core[1..] {
            steps.extend(left.own_steps(end, &mut variables));
        }
        let mut edges = vec![self.anchor];
        for &edge in &self.shared_edges {
            let Item::Node(node) = self.core[1] else {
                unreachable!("a twin is a node")
            };
            steps.push(plain_walk(left, edge, node));
            steps.extend(left.own_steps(Item::Edge(edge), &mut variables));
            steps.extend(
                edges
                    .iter()
                    .map(|&other| Step::Test(Test::Distinct(Item::Edge(edge), other))),
            );
            edges.push(Item::Edge(edge));
        }
        steps
    }
}

fn plain_walk(left: &LeftSide<'_>, edge: LeftEdge, from: LeftNode) -> Step {
    let (to, way) = left.across(edge, from);
    Step::Walk(Walk {
        edge: Some(edge),
        from,
        way,
        to,
        arrival: if to == from {
            Arrival::Closes
        } else {
            Arrival::Binds
        },
        at_hub: None,
    })
}
