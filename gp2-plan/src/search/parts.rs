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
//! Bound nodes next to the core can be part of the key: an attribute is then found by its name and
//! the superclass of its class.

use std::collections::BTreeSet;
use std::slice::from_ref;

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Expression, LeftEdge, LeftNode};

use super::estimate::{Model, Move};
use super::preference;
use super::query::{Comparison, Query};
use super::reads::{Bound, Reads};
use super::wakes::{self, Interest};
use crate::normal::Sum;
use crate::{Arrival, Index, Item, List, Order, Route, Step, Test, Walk, Writers};

/// Each item of a part has a pending list, so a part takes in only this many beyond its core.
const MOST_BEYOND_CORE: usize = 4;

/// How the core of a part is tied to what is bound.
#[derive(Default)]
pub(super) struct Ties {
    /// Each list of the key, as the core gives it and as what is bound does.
    pub(super) key: Vec<[Vec<Expression>; 2]>,
    /// Each order, with the last value in it that can match.
    pub(super) orders: Vec<(Order, Expression)>,
}

impl Ties {
    pub(super) fn of(query: &Query<'_>, core: &Bound, bound: &Bound) -> Self {
        let mut ties = Self::default();
        let shared = core.variables.intersection(&bound.variables);
        (ties.key).extend(shared.map(|&it| [(); 2].map(|()| vec![Expression::Variable(it)])));
        let is_tie = |[inner, outer]: [&[Expression]; 2]| {
            core.covers_list(inner)
                && !bound.covers_list(inner)
                && bound.covers_list(outer)
                && !Bound::default().covers_list(outer)
        };
        // As `inner - outer`, with whether that had to be negated to start with a positive term.
        let separated = |sum: &Sum| {
            let is_known = |term: &Expression| bound.covers_list(from_ref(term));
            let mut inner = sum.terms.keys().filter(|it| !is_known(it)).peekable();
            inner.peek()?;
            inner
                .all(|it| core.covers_list(from_ref(it)))
                .then_some(())?;
            let sides = sum.split(|term, _| !bound.covers_list(from_ref(term)));
            let is_negated = *sides[0].terms.values().next()? < 0;
            let sides = sides.map(|it| if is_negated { it.negated() } else { it }.expression());
            is_tie(sides.each_ref().map(from_ref)).then_some((sides, is_negated))
        };
        for comparison in &query.comparisons {
            match comparison {
                &Comparison::Same([a, b]) => {
                    let sides = [[a, b], [b, a]].into_iter().find(|&it| is_tie(it));
                    ties.key.extend(sides.map(|it| it.map(<[_]>::to_vec)));
                }
                Comparison::Zero(sum) => {
                    (ties.key).extend(separated(sum).map(|(sides, _)| sides.map(|it| vec![it])));
                }
                Comparison::AtMostZero(sum) => {
                    let order = |([value, limit], descends): ([_; 2], _)| {
                        (
                            Order {
                                value,
                                descends,
                                flow: None,
                            },
                            limit,
                        )
                    };
                    ties.orders.extend(separated(sum).map(order));
                }
            }
        }
        // In `low <= x and x < best`, it is by taking the least `x` that a loop ends at once.
        (ties.orders).sort_by_key(|(_, limit)| !preference::is_replaced(query, limit));
        // Of several bounds on one side of a value, the index needs only one.
        let mut known = Vec::new();
        ties.orders.retain(|(order, _)| {
            let is_new = !known.contains(order);
            known.push(order.clone());
            is_new
        });
        ties.orders.truncate(Index::MOST_ORDERS);
        ties
    }

    pub(super) fn is_ordered(&self) -> bool {
        !self.orders.is_empty()
    }

    /// Is greater for ties that leave fewer candidates.
    fn strength(&self) -> (usize, usize) {
        (self.key.len(), self.orders.len())
    }
}

/// A connected part of a left side, none of whose items is bound.
pub(super) struct IndexedPart {
    anchor: Item,
    hub: Option<LeftNode>,
    /// The anchor comes first.
    pub(super) core: Vec<Item>,
    /// Each further item, with the edge or node through which it is reached.
    beyond: Vec<(Item, Item)>,
    /// The edges to bound nodes that are part of the key, each with its end in the core.
    shared_edges: Vec<(LeftEdge, LeftNode)>,
}

impl IndexedPart {
    /// The anchor, and those of its ends that are not bound.
    pub(super) fn core(query: &Query<'_>, anchor: Item, bound: &Bound) -> Vec<Item> {
        let ends = match anchor {
            Item::Edge(edge) => query.rule.edges[edge].nodes(),
            Item::Node(_) => &[],
        };
        let unbound = ends
            .iter()
            .copied()
            .map(Item::Node)
            .filter(|&it| !bound.has(it));
        [anchor].into_iter().chain(unbound).collect()
    }

    /// The core alone.
    pub(super) fn at(
        query: &Query<'_>,
        anchor: Item,
        hub: Option<LeftNode>,
        bound: &Bound,
    ) -> Self {
        Self {
            anchor,
            hub,
            core: Self::core(query, anchor, bound),
            beyond: Vec::new(),
            shared_edges: Vec::new(),
        }
    }

    pub(super) fn items(&self) -> Vec<Item> {
        let beyond = self.beyond.iter().map(|&(item, _)| item);
        self.core.iter().copied().chain(beyond).collect()
    }

    /// Takes in the core's other bound neighbours, or else what `moves` reach from it.
    pub(super) fn extend(
        &mut self,
        model: &Model<'_>,
        bound: &Bound,
        moves: &[Move],
        writers: Option<&Writers<'_>>,
    ) {
        let has_neighbours = self.share_neighbours(model, bound);
        while !has_neighbours
            && self.beyond.len() < MOST_BEYOND_CORE
            && let Some((near, edge, far)) = self.next_edge(model, bound, moves, writers)
        {
            let is_new = !self.items().contains(&far.into());
            self.beyond.push((edge.into(), near.into()));
            self.beyond
                .extend(is_new.then_some((far.into(), edge.into())));
        }
    }

    fn next_edge(
        &self,
        model: &Model<'_>,
        bound: &Bound,
        moves: &[Move],
        writers: Option<&Writers<'_>>,
    ) -> Option<(LeftNode, LeftEdge, LeftNode)> {
        let (query, rule) = (model.query, model.query.rule);
        let (items, in_core) = (self.items(), Bound::by(rule, &self.core));
        let with_outside = bound.clone().with(rule, &self.core);
        // What is tied to the outside is better found through an index of its own.
        let is_untied = |item: Item| {
            let strength = |known| Ties::of(query, &Bound::by(rule, &[item]), known).strength();
            strength(&with_outside) <= strength(&in_core)
        };
        // A node that can be reached in another way is left to the search, which may know a better.
        let is_remote = |node| {
            !bound.has(node)
                && !query.leads_back(bound, &items, &[Item::Node(node)])
                && !model.statistics.is_rare(Item::Node(node))
                && is_untied(Item::Node(node))
        };
        let nodes = rule
            .nodes
            .keys()
            .filter(|&node| items.contains(&node.into()));
        let mut edges = nodes.flat_map(|near| {
            (query.edges_at[near].iter()).map(move |&edge| (near, edge, rule.across(edge, near).0))
        });
        // A part is matched first, so it must not multiply the work of closing a cycle at its core.
        let closes = |edge: LeftEdge| {
            let ends = rule.edges[edge].ends;
            !items.contains(&edge.into())
                && !bound.has(edge)
                && ends.iter().all(|&it| with_outside.has(it))
        };
        let delays_closing = |near, edge| {
            query.edges().any(closes) && model.fan_out(&with_outside, edge, near) > 1.0
        };
        // Nor may it cross a hub that the join order goes round.
        let is_detour = |near, edge: LeftEdge, far: LeftNode| {
            let binds = |it: &&Move| Self::core(query, it.item(), bound).contains(&far.into());
            let first = moves.iter().find(binds);
            first.is_some_and(|it| it.item() != edge.into())
                && model.fan_out(&with_outside, edge, near) > 1.0
        };
        // Nor take in a hub that counts something: each change would cost the index its degree.
        let is_busy_hub = |edge: LeftEdge, far: LeftNode| {
            let list = || wakes::list(query, far.into(), Interest::NewMatches);
            model.leads_to_hubs(edge, far)
                && writers.is_some_and(|it| it.may_revalue(rule, &list()))
        };
        edges.find(|&(near, edge, far)| {
            !items.contains(&edge.into())
                && !delays_closing(near, edge)
                && is_untied(edge.into())
                && (items.contains(&far.into())
                    || (is_remote(far) && !is_detour(near, edge, far) && !is_busy_hub(edge, far)))
        })
    }

    /// Adds to the key of an edge each other bound neighbour of its ends, if a candidate has only one
    /// node in that place. Returns whether there is any.
    fn share_neighbours(&mut self, model: &Model<'_>, bound: &Bound) -> bool {
        let (query, rule) = (model.query, model.query.rule);
        let (mut neighbours, reached) = (Vec::from_iter(self.hub), Bound::by(rule, &self.core));
        let ends = rule
            .nodes
            .keys()
            .filter(|&it| self.core[1..].contains(&it.into()));
        for (edge, node) in
            ends.flat_map(|node| query.edges_at[node].iter().map(move |&it| (it, node)))
        {
            let (far, way) = rule.across(edge, node);
            let is_alike = |&&other: &&LeftEdge| {
                let (end, own) = rule.across(other, node);
                let overlap = |a: Item, b: Item| rule.overlap(rule.pattern(a), rule.pattern(b));
                (own == way || own != way.reverse())
                    && overlap(other.into(), edge.into())
                    && overlap(end.into(), far.into())
            };
            let alike = Vec::from_iter(query.edges_at[node].iter().filter(is_alike));
            if bound.has(far)
                && !neighbours.contains(&far)
                && alike
                    .iter()
                    .all(|&&it| it == edge || self.anchor == it.into())
                && model.fan_out(&reached, edge, node) < alike.len() as f64 + 0.5
            {
                neighbours.push(far);
                self.shared_edges.push((edge, node));
            }
        }
        !self.shared_edges.is_empty()
    }

    /// The share of its candidates that have given neighbours, if it can be filed by any.
    pub(super) fn share_by_neighbours(mut self, model: &Model<'_>, bound: &Bound) -> Option<f64> {
        let reached = bound.clone().with(model.query.rule, &self.core);
        let chance = |&(edge, node): &_| model.edges_between(&reached, edge, node).min(1.0);
        (self.share_neighbours(model, bound))
            .then(|| self.shared_edges.iter().map(chance).product())
    }

    /// The index of this part.
    pub(super) fn index(
        &self,
        query: &Query<'_>,
        writers: Option<&Writers<'_>>,
        key: Vec<Vec<Expression>>,
        orders: Vec<Order>,
    ) -> Index {
        let filed = key
            .iter()
            .flatten()
            .chain(orders.iter().map(|it| &it.value));
        let filed = Reads::of_list(&Vec::from_iter(filed.cloned())).variables;
        // A change that can only spoil a match needs no filing, as a search drops that entry.
        let is_filed_by = |item| {
            item == self.anchor
                || query
                    .rule
                    .pattern(item)
                    .variables()
                    .any(|it| filed.contains(&it))
        };
        let list = |item| match is_filed_by(item) {
            true => wakes::list(query, item, Interest::Values),
            false => wakes::list(query, item, Interest::NewMatches),
        };
        let mut lists = PrimaryMap::new();
        lists.push(List {
            starts_full: self.hub.is_none(),
            ..list(self.anchor)
        });
        let shared = self.shared_edges.iter().map(|it| Item::Edge(it.0));
        let others = self.items().into_iter().skip(1).chain(shared.clone());
        let may_change =
            |&item: &Item| writers.is_none_or(|it| it.may_feed(query.rule, &list(item)));
        let feeders = others.filter(may_change).map(|item| Route {
            list: Some(lists.push(list(item))),
            steps: self.feeder(query, item),
        });
        let own = Bound::by(query.rule, &self.items());
        let filters = query.clauses.iter().filter(|it| own.covers(&it.reads));
        Index {
            filters: filters.map(|it| it.condition.clone()).collect(),
            anchor: self.anchor,
            items: self.items().into_iter().chain(shared.clone()).collect(),
            hub: self.hub,
            spares_repeats: false,
            neighbours: self.neighbours(query),
            feeders: feeders.collect(),
            filing: self.filing(query),
            key,
            orders,
            lists,
        }
    }

    /// The bound nodes beside the core, apart from the hub. An edge that closes a cycle has one.
    fn neighbours(&self, query: &Query<'_>) -> Vec<LeftNode> {
        let Item::Edge(anchor) = self.anchor else {
            return Vec::new();
        };
        let edges = [anchor]
            .into_iter()
            .chain(self.shared_edges.iter().map(|it| it.0));
        let ends = edges.flat_map(|edge| query.rule.edges[edge].nodes());
        let is_outside =
            |&end: &LeftNode| Some(end) != self.hub && !self.core.contains(&end.into());
        ends.copied().filter(is_outside).collect()
    }

    /// The item that is one step nearer to the anchor.
    fn towards_anchor(&self, item: Item) -> Item {
        let shared = (self.shared_edges.iter()).map(|&(edge, node)| (edge.into(), node.into()));
        let mut outside = self.beyond.iter().copied().chain(shared);
        outside
            .find(|it| it.0 == item)
            .map_or(self.anchor, |it| it.1)
    }

    /// The steps from an item that has changed to the anchors. They test only what they pass.
    fn feeder(&self, query: &Query<'_>, seed: Item) -> Vec<Step> {
        let mut variables = BTreeSet::new();
        let (mut item, mut steps) = (seed, query.own_steps(seed, &mut variables));
        if let Item::Edge(edge) = seed {
            steps.push(Step::Ends(edge));
        }
        while item != self.anchor {
            let next = self.towards_anchor(item);
            if let (Item::Node(from), Item::Edge(edge)) = (item, next) {
                steps.push(plain_walk(query, edge, from));
            }
            steps.extend(query.own_steps(next, &mut variables));
            item = next;
        }
        steps.extend(self.hub.map(|hub| Step::Test(Test::Asked(hub))));
        steps
    }

    /// The steps from an anchor to its key. Clauses are left to the search, which drops an entry
    /// that fails them; failing one here would leave it under its old key.
    fn filing(&self, query: &Query<'_>) -> Vec<Step> {
        let mut variables = BTreeSet::new();
        let mut steps = query.own_steps(self.anchor, &mut variables);
        if let Item::Edge(edge) = self.anchor {
            steps.push(Step::Ends(edge));
        }
        steps.extend(self.hub.map(|hub| Step::Test(Test::Asked(hub))));
        for &end in &self.core[1..] {
            steps.extend(query.own_steps(end, &mut variables));
        }
        let mut edges = vec![self.anchor];
        for &(edge, node) in &self.shared_edges {
            steps.push(plain_walk(query, edge, node));
            steps.extend(query.own_steps(Item::Edge(edge), &mut variables));
            let others = edges
                .iter()
                .map(|&other| Test::Distinct(edge.into(), other));
            steps.extend(others.map(Step::Test));
            edges.push(Item::Edge(edge));
        }
        steps
    }
}

fn plain_walk(query: &Query<'_>, edge: LeftEdge, from: LeftNode) -> Step {
    let (to, way) = query.rule.across(edge, from);
    Step::Walk(Walk {
        edge,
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
