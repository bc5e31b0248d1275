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
use gp2_syntax::{Expression, LeftNode};
use itertools::{Itertools, chain};

use super::estimate::{Model, Move};
use super::preference;
use super::query::{Comparison, HalfEdge, Query};
use super::reads::{Bound, Reads};
use super::wakes::Interest;
use crate::normal::Sum;
use crate::{Arrival, Index, Item, Route, SortOrder, Step, Test, Writers};

/// Each item of a part has a pending list, so a part takes in only this many beyond its core.
const MOST_BEYOND_CORE: usize = 4;

/// How the core of a part is tied to what is bound.
pub(super) struct Ties {
    /// Each list of the key, as the core gives it and as what is bound does.
    pub(super) key: Vec<(Vec<Expression>, Vec<Expression>)>,
    /// Each order, with the last value in it that can match.
    pub(super) orders: Vec<(SortOrder, Expression)>,
}

impl Ties {
    pub(super) fn of(query: &Query<'_>, core: &Bound, bound: &Bound) -> Self {
        let shared = core.variables.intersection(&bound.variables);
        let shared = shared.map(|&it| vec![Expression::Variable(it)]);
        let mut key = Vec::from_iter(shared.map(|it| (it.clone(), it)));
        let mut orders = Vec::new();
        let is_tie = |inner: &[Expression], outer: &[Expression]| {
            inner.iter().all(|it| core.knows(it))
                && !inner.iter().all(|it| bound.knows(it))
                && outer.iter().all(|it| bound.knows(it))
                && !outer.iter().all(|it| Bound::default().knows(it))
        };
        // As `inner - outer`, with whether that had to be negated to start with a positive term.
        let separated = |sum: &Sum| {
            let mut inner = sum.terms.iter().filter(|(it, _)| !bound.knows(it));
            let is_negated = *inner.clone().next()?.1 < 0;
            inner.all(|(it, _)| core.knows(it)).then_some(())?;
            let sides = sum.split(|term, _| !bound.knows(term));
            let [inner, outer] =
                sides.map(|it| if is_negated { it.negated() } else { it }.expression());
            is_tie(from_ref(&inner), from_ref(&outer)).then_some((inner, outer, is_negated))
        };
        for comparison in &query.comparisons {
            match *comparison {
                Comparison::Same([a, b]) if is_tie(a, b) => key.push((a.to_vec(), b.to_vec())),
                Comparison::Same([a, b]) if is_tie(b, a) => key.push((b.to_vec(), a.to_vec())),
                Comparison::Zero(ref sum) if let Some((inner, outer, _)) = separated(sum) => {
                    key.push((vec![inner], vec![outer]));
                }
                Comparison::AtMostZero(ref sum) if let Some(sides) = separated(sum) => {
                    let (value, limit, descends) = sides;
                    orders.push((SortOrder::by(value, descends), limit));
                }
                _ => {}
            }
        }
        // In `low <= x and x < best`, it is by taking the least `x` that a loop ends at once.
        orders.sort_by_key(|(_, limit)| !preference::is_replaced(query, limit));
        // Of several bounds on one side of a value, the index needs only one.
        let orders = (orders.into_iter()).unique_by(|(it, _)| (it.value.clone(), it.descends));
        let orders = orders.take(Index::MOST_ORDERS).collect();
        Self { key, orders }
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
pub(super) struct IndexedPart<'a> {
    model: &'a Model<'a>,
    hub: Option<LeftNode>,
    /// The anchor comes first.
    pub(super) core: Vec<Item>,
    /// Each further item, with the edge or node through which it is reached.
    beyond: Vec<(Item, Item)>,
    /// The edges from the core to the bound nodes that are part of the key.
    shared: Vec<HalfEdge>,
}

impl<'a> IndexedPart<'a> {
    /// The core alone.
    pub(super) fn at(
        model: &'a Model<'a>,
        anchor: Item,
        hub: Option<LeftNode>,
        bound: &Bound,
    ) -> Self {
        Self {
            model,
            hub,
            core: model.query.core(anchor, bound),
            beyond: Vec::new(),
            shared: Vec::new(),
        }
    }

    pub(super) fn items(&self) -> Vec<Item> {
        let beyond = self.beyond.iter().map(|&(item, _)| item);
        self.core.iter().copied().chain(beyond).collect()
    }

    /// Takes in the core's other bound neighbours, or else what `moves` reach from it.
    pub(super) fn extend(&mut self, bound: &Bound, moves: &[Move]) {
        self.shared = self.edges_to_share(bound);
        while self.shared.is_empty()
            && self.beyond.len() < MOST_BEYOND_CORE
            && let Some(HalfEdge { edge, from, to, .. }) = self.next_edge(bound, moves)
        {
            self.beyond.push((edge.into(), from.into()));
            if !self.items().contains(&to.into()) {
                self.beyond.push((to.into(), edge.into()));
            }
        }
    }

    fn next_edge(&self, bound: &Bound, moves: &[Move]) -> Option<HalfEdge> {
        let (model, query, rule) = (self.model, self.model.query, self.model.query.rule);
        let (items, in_core) = (self.items(), Bound::by(rule, &self.core));
        let with_outside = bound.clone().with(rule, &self.core);
        // A test of a value from outside says nothing against an entry, so a part must not have one.
        // What is tied to the outside in another way is better found through an index of its own.
        let is_untied = |item: Item| {
            let own = Bound::by(rule, &[item]);
            let strength = |known| Ties::of(query, &own, known).strength();
            let mut shared = own.variables.intersection(&bound.variables);
            shared.all(|it| in_core.variables.contains(it))
                && strength(&with_outside) <= strength(&in_core)
        };
        // A node that can be reached in another way is left to the search, which may know a better.
        let is_remote = |node: Item| {
            !bound.has(node)
                && !query.leads_back(bound, &items, &[node])
                && !model.statistics.is_rare(node)
                && is_untied(node)
        };
        // A part is matched first, so it must not multiply the work of closing a cycle at its core.
        let multiplies = |half| model.fan_out(&with_outside, half) > 1.0;
        let has_cycle = query.edges().any(|edge| {
            let is_closed = rule.edges[edge].ends.iter().all(|&it| with_outside.has(it));
            is_closed && !items.contains(&edge.into()) && !bound.has(edge)
        });
        let delays_closing = |half| has_cycle && multiplies(half);
        // Nor may it cross a hub that the join order goes round.
        let is_detour = |half: HalfEdge| {
            let binds = |it: &&Move| query.core(it.item(), bound).contains(&half.to.into());
            let first = moves.iter().find(binds);
            first.is_some_and(|it| it.item() != half.edge.into()) && multiplies(half)
        };
        // Nor take in a hub that counts something: each change would cost the index its degree.
        let is_busy_hub = |half: HalfEdge| {
            let is_busy = |it: &Writers<'_>| it.may_revalue(rule, &query.list(half.to.into()));
            model.leads_to_hubs(half) && model.writers.is_some_and(is_busy)
        };
        query.edges_around(&items).find(|&half| {
            !items.contains(&half.edge.into())
                && !delays_closing(half)
                && is_untied(half.edge.into())
                && (items.contains(&half.to.into())
                    || (is_remote(half.to.into()) && !is_detour(half) && !is_busy_hub(half)))
        })
    }

    /// The edges from the ends of an anchor to each other bound neighbour, if a candidate has only one
    /// node in that place.
    fn edges_to_share(&self, bound: &Bound) -> Vec<HalfEdge> {
        let (query, rule) = (self.model.query, self.model.query.rule);
        let reached = Bound::by(rule, &self.core);
        let is_only = |half: &HalfEdge| {
            let alike = Vec::from_iter(query.edges_at[half.from].iter().filter(|it| {
                it.way.overlaps(half.way)
                    && rule.overlap(&rule.edges[it.edge].pattern, rule, half.edge)
                    && rule.overlap(&rule.nodes[it.to].pattern, rule, half.to)
            }));
            (alike.iter()).all(|it| it.edge == half.edge || self.core[0] == it.edge.into())
                && self.model.fan_out(&reached, *half) < alike.len() as f64 + 0.5
        };
        let edges = query.edges_around(&self.core[1..]);
        let outward = edges.filter(|it| bound.has(it.to) && Some(it.to) != self.hub);
        outward.filter(is_only).unique_by(|it| it.to).collect()
    }

    /// How many of some candidates its index offers, if that is filed by their neighbours too.
    pub(super) fn narrowed(&self, bound: &Bound, candidates: f64) -> f64 {
        let reached = bound.clone().with(self.model.query.rule, &self.core);
        let chance = |half| self.model.edges_between(&reached, half).min(1.0);
        let chances = self.edges_to_share(bound).into_iter().map(chance);
        let share: Option<f64> = chances.product1();
        share.map_or(candidates, |share| (candidates * share).max(1.0))
    }

    /// The index of this part.
    pub(super) fn index(&self, key: Vec<Vec<Expression>>, orders: Vec<SortOrder>) -> Index {
        let (query, writers, anchor) = (self.model.query, self.model.writers, self.core[0]);
        let values = orders.iter().map(|it| &it.value);
        let filed = Reads::of(key.iter().flatten().chain(values));
        // A change that can only spoil a match needs no filing, as a search drops that entry.
        let list = |&item: &Item| match item == anchor || filed.touches(query.rule.pattern(item)) {
            true => query.list_for(item, Interest::Values),
            false => query.list(item),
        };
        let shared = self.shared.iter().map(|it| it.edge.into());
        let items = Vec::from_iter(chain(self.items(), shared));
        let mut lists = PrimaryMap::from_iter([list(&anchor)]);
        lists[Index::unfiled()].starts_full = self.hub.is_none();
        let may_change = |list: &_| writers.is_none_or(|it| it.may_feed(query.rule, list));
        let others = items[1..].iter().map(list).filter(may_change);
        let feeders = others.map(|list| Route {
            steps: self.feeder(list.item),
            list: Some(lists.push(list)),
        });
        let own = Bound::by(query.rule, &self.items());
        let filters = query.clauses.iter().filter(|it| own.covers(&it.reads));
        Index {
            filters: filters.map(|it| it.condition.clone()).collect(),
            anchor,
            hub: self.hub,
            spares_repeats: false,
            neighbours: self.neighbours(),
            feeders: feeders.collect(),
            filing: self.filing(),
            items,
            key,
            orders,
            lists,
        }
    }

    /// The bound nodes beside the core, apart from the hub. An edge that closes a cycle has one.
    fn neighbours(&self) -> Vec<LeftNode> {
        let Item::Edge(anchor) = self.core[0] else {
            return Vec::new();
        };
        let ends = self.model.query.rule.edges[anchor].nodes().iter().copied();
        let outside = ends.filter(|&it| Some(it) != self.hub && !self.core.contains(&it.into()));
        outside.chain(self.shared.iter().map(|it| it.to)).collect()
    }

    /// The item that is one step nearer to the anchor.
    fn towards_anchor(&self, item: Item) -> Item {
        let shared = (self.shared.iter()).map(|it| (it.edge.into(), it.from.into()));
        let link = chain(self.beyond.iter().copied(), shared).find(|it| it.0 == item);
        link.map_or(self.core[0], |it| it.1)
    }

    /// The steps from an item that has changed to the anchors. They test only what they pass.
    fn feeder(&self, mut item: Item) -> Vec<Step> {
        let (query, mut variables) = (self.model.query, BTreeSet::new());
        let mut steps = query.first_steps(item, &mut variables);
        while item != self.core[0] {
            let next = self.towards_anchor(item);
            if let (Item::Node(from), Item::Edge(edge)) = (item, next) {
                steps.push(plain_walk(query.half(edge, from)));
            }
            steps.extend(query.own_steps(next, &mut variables));
            item = next;
        }
        steps.extend(self.hub.map(|hub| Step::Test(Test::Asked(hub))));
        steps
    }

    /// The steps from an anchor to its key. Clauses are left to the search, which drops an entry
    /// that fails them; failing one here would leave it under its old key.
    fn filing(&self) -> Vec<Step> {
        let (query, mut variables) = (self.model.query, BTreeSet::new());
        let mut steps = query.first_steps(self.core[0], &mut variables);
        steps.extend(self.hub.map(|hub| Step::Test(Test::Asked(hub))));
        for &end in &self.core[1..] {
            steps.extend(query.own_steps(end, &mut variables));
        }
        let mut edges = vec![self.core[0]];
        for &half in &self.shared {
            let edge = half.edge.into();
            steps.push(plain_walk(half));
            steps.extend(query.own_steps(edge, &mut variables));
            steps.extend(edges.iter().map(|&it| Step::Test(Test::Distinct(edge, it))));
            edges.push(edge);
        }
        steps
    }
}

fn plain_walk(half: HalfEdge) -> Step {
    match half.to == half.from {
        true => half.walk(Arrival::Closes, None),
        false => half.walk(Arrival::Binds, None),
    }
}
