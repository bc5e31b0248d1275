//! The cost model: what each way to bind the items of a query is expected to cost, and the cheapest.
//!
//! ```text
//! (p) (q) (a) (b), with edges from p and q to a and b
//!
//! p, p→a, q→a, p→b, q→b       every b is tested against q at once
//! p, p→a, p→b, q→a, q→b       dearer: q is sought again for each pair of a and b
//! ```
//!
//! The unit is one candidate tried, as it is for the controller that watches the run. A move costs
//! what it tries for each partial match before it, and an index adds its upkeep. The orders are
//! searched as in a relational join planner, keeping the best few for each number of bound items.

use gp2_syntax::{Expression, LeftEdge, LeftNode};

use super::parts::{IndexedPart, Ties};
use super::query::{MOST_GUIDING_CLAUSES, Query};
use super::reads::{Bound, Reads};
use crate::statistics::of_way;
use crate::{HUB_DEGREE, Item, Statistics, Way};

/// What it costs to ask an index, to file an entry, or to wait for memory.
pub const INDIRECTION: f64 = 8.0;
/// The share of candidates that a clause is taken to let through.
const CLAUSE_SHARE: f64 = 0.5;
/// Hosts change, and rules are written to match, so no move is trusted to leave less than this.
const LEAST_YIELD: f64 = 0.1;
/// Beside this cost, that of asking an index does not count.
const DEAR: f64 = 32.0 * INDIRECTION;
/// The orders that are kept at each length, times the number of items.
const BREADTH: usize = 64;

/// A way to bind more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    /// Along an edge, from one of its ends that is bound.
    Walk(LeftEdge, LeftNode),
    /// To a node, or to an edge and its ends, without following an edge.
    Jump(Item),
}

impl Move {
    pub(super) fn item(self) -> Item {
        match self {
            Self::Walk(edge, _) => edge.into(),
            Self::Jump(item) => item,
        }
    }
}

/// Some moves, and what is expected of them.
#[derive(Clone)]
pub(super) struct JoinOrder {
    /// The items that are bound before the first move.
    pub(super) given: Vec<Item>,
    pub(super) moves: Vec<Move>,
    bound: Bound,
    /// How many partial matches get this far.
    matches: f64,
    pub(super) cost: f64,
}

impl JoinOrder {
    pub(super) fn from(bound: Bound) -> Self {
        Self {
            given: bound.items.iter().copied().collect(),
            moves: Vec::new(),
            bound,
            matches: 1.0,
            cost: 1.0,
        }
    }

    /// Its cost after a step, with a little more for each partial match unless that `is_last`.
    fn outlook(&self, step: &Estimate, is_last: bool) -> f64 {
        let ahead = if is_last { 0.0 } else { 2.0 * step.passed };
        self.cost + self.matches * (step.tried + ahead) + step.upkeep
    }
}

/// What a move does for one partial match.
struct Estimate {
    tried: f64,
    passed: f64,
    /// No more can pass than an index offers.
    most_passed: f64,
    /// What its index costs for each search, whether that gets this far or not.
    upkeep: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Model<'a> {
    pub(super) query: &'a Query<'a>,
    pub(super) statistics: &'a Statistics,
    pub(super) has_indexes: bool,
}

impl Model<'_> {
    /// The cheapest way on from `start` to all of `goal`.
    pub(super) fn best_order(&self, start: JoinOrder, goal: &[Item]) -> JoinOrder {
        if let Some(route) = self.statistics.route {
            return self.numbered_order(start, goal, route >> 3);
        }
        let missing = goal.iter().filter(|&&it| !start.bound.has(it)).count();
        let breadth = (BREADTH / missing.max(1)).max(1);
        // By the number of items that are bound: the orders so far, and the moves that lead there.
        let mut orders = vec![Vec::new(); missing + 1];
        let mut offers = Vec::from_iter((0..=missing).map(|_| Vec::new()));
        orders[0].push(start);
        for level in 0..=missing {
            let mut offered: Vec<(f64, [usize; 2], Move)> = std::mem::take(&mut offers[level]);
            offered.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, [from, position], next) in offered {
                if orders[level].len() == breadth {
                    break;
                }
                let order = self.extended(orders[from][position].clone(), next);
                let is_known = |it: &JoinOrder| it.bound.items == order.bound.items;
                if !orders[level].iter().any(is_known) {
                    orders[level].push(order);
                }
            }
            for (position, order) in orders[level].iter().enumerate() {
                for next in self.promising_moves(&order.bound, goal) {
                    let items = self.bound_by(&order.bound, next);
                    let step = self.estimate(&order.bound, next, &items);
                    let outlook = order.outlook(&step, level + items.len() == missing);
                    offers[level + items.len()].push((outlook, [level, position], next));
                }
            }
        }
        orders[missing].swap_remove(0)
    }

    fn numbered_order(&self, order: JoinOrder, goal: &[Item], digits: u64) -> JoinOrder {
        let moves = self.moves(&order.bound, goal);
        match moves.get(digits as usize % 8).or(moves.last()) {
            Some(&next) => self.numbered_order(self.extended(order, next), goal, digits >> 3),
            None => order,
        }
    }

    pub(super) fn extended(&self, order: JoinOrder, next: Move) -> JoinOrder {
        let items = self.bound_by(&order.bound, next);
        let step = self.estimate(&order.bound, next, &items);
        JoinOrder {
            given: order.given,
            moves: [&order.moves[..], &[next]].concat(),
            bound: order.bound.with(self.query.rule, &items),
            // A long rule must not round its later moves away, or overflow.
            matches: (order.matches * step.passed).clamp(1e-6, 1e100),
            cost: order.cost + order.matches * step.tried + step.upkeep,
        }
    }

    /// A cycle is closed as soon as it can be. With indexes that takes constant time, while an estimate
    /// that puts another walk first is off by the degree of a hub if it is wrong.
    fn promising_moves(&self, bound: &Bound, goal: &[Item]) -> Vec<Move> {
        let mut moves = self.moves(bound, goal);
        let closes = |it: &Move| matches!(*it, Move::Walk(edge, from) if bound.has(self.query.rule.across(edge, from).0));
        if self.has_indexes && moves.iter().any(closes) {
            moves.retain(closes);
        }
        moves
    }

    fn moves(&self, bound: &Bound, goal: &[Item]) -> Vec<Move> {
        let mut moves = Vec::new();
        for &item in goal.iter().filter(|&&it| !bound.has(it)) {
            let walks = moves.len();
            if let Item::Edge(edge) = item {
                let ends = self.query.rule.edges[edge].nodes().iter();
                moves.extend(
                    ends.filter(|&&it| bound.has(it))
                        .map(|&it| Move::Walk(edge, it)),
                );
            }
            let may_jump =
                matches!(item, Item::Node(_)) || (self.has_indexes && moves.len() == walks);
            moves.extend(may_jump.then_some(Move::Jump(item)));
        }
        moves
    }

    fn bound_by(&self, bound: &Bound, next: Move) -> Vec<Item> {
        IndexedPart::core(self.query, next.item(), bound)
    }

    /// Whether a walk may have so many edges to try that it should be able to ask an index.
    pub(super) fn may_meet_hub(&self, edge: LeftEdge, from: LeftNode) -> bool {
        let rule = self.query.rule;
        // The dangling condition has already bounded the degree of a node to be deleted.
        self.has_indexes
            && !rule.nodes[from].is_deleted
            && self.statistics.may_have_hubs(rule.across(edge, from).1)
            && !self.statistics.is_rare(edge.into())
    }

    /// Whether an edge tends to lead to a node that has very many such edges.
    pub(super) fn leads_to_hubs(&self, edge: LeftEdge, far: LeftNode) -> bool {
        let degrees = self.statistics.edges[edge].degree_at[self.end(edge, far)];
        of_way(degrees, self.query.rule.across(edge, far).1) > HUB_DEGREE as f64
    }

    /// Whether `moves` cost so much for each edge of a walk that a later search must not try those again.
    pub(super) fn is_dear_to_repeat(
        &self,
        bound: &Bound,
        edge: LeftEdge,
        from: LeftNode,
        moves: &[Move],
    ) -> bool {
        let (rule, to) = (self.query.rule, self.query.rule.across(edge, from).0);
        let may_repeat = self.has_indexes
            && !rule.nodes[from].is_deleted
            && !bound.has(to)
            && self.fan_out(bound, edge, from) > 1.0;
        let go_on = |order: JoinOrder, &next: &Move| match order.bound.has(next.item()) {
            true => order,
            false => self.extended(order, next),
        };
        let start = || JoinOrder::from(bound.clone().with(rule, &[edge.into(), to.into()]));
        may_repeat && moves.iter().fold(start(), go_on).cost > DEAR
    }

    /// Whether to ask the filter of joined pairs before looking for an edge between two bound nodes.
    /// It costs one read, which is wasted if their lists are short or most pairs have an edge.
    pub(super) fn is_worth_filtering(
        &self,
        bound: &Bound,
        [a, b]: [LeftNode; 2],
        way: Way,
    ) -> bool {
        let shorter = (self.degree(bound, a, way)).min(self.degree(bound, b, way.reverse()));
        let nodes = self.candidates(a.into()).max(self.candidates(b.into()));
        self.has_indexes && (INDIRECTION / 2.0..nodes / INDIRECTION).contains(&shorter)
    }

    /// Whether the candidates for a node are found by a scan, and not in an index.
    pub(super) fn scans(&self, node: LeftNode) -> bool {
        !self.has_indexes || self.statistics.is_anchor(node.into())
    }

    /// How many edges a bound node is expected to have. An edge that has led to it makes that more.
    fn degree(&self, bound: &Bound, node: LeftNode, way: Way) -> f64 {
        let (rule, statistics) = (self.query.rule, self.statistics);
        if rule.nodes[node].is_deleted {
            let ways = self.query.edges_at[node]
                .iter()
                .map(|&it| rule.across(it, node).1);
            return ways
                .filter(|&it| it != way.reverse() || it == Way::Either)
                .count() as f64;
        }
        let arrivals = self.query.edges_at[node]
            .iter()
            .filter(|&&it| bound.has(it));
        let seen = arrivals.map(|&edge| statistics.edges[edge].degree_at[self.end(edge, node)]);
        let degrees = seen
            .chain([statistics.nodes[node].degree])
            .map(|it| of_way(it, way));
        degrees.fold(1.0, f64::max)
    }

    fn end(&self, edge: LeftEdge, node: LeftNode) -> usize {
        usize::from(self.query.rule.edges[edge].ends[0] != node)
    }

    /// How many candidates for an edge a bound node is expected to have.
    pub(super) fn fan_out(&self, bound: &Bound, edge: LeftEdge, from: LeftNode) -> f64 {
        let way = self.query.rule.across(edge, from).1;
        self.degree(bound, from, way) * self.statistics.edges[edge].share[self.end(edge, from)]
    }

    /// How many candidates for an edge are expected between its two ends, which are bound. That goes by
    /// the product of their degrees.
    pub(super) fn edges_between(&self, bound: &Bound, edge: LeftEdge, from: LeftNode) -> f64 {
        let to = self.query.rule.across(edge, from).0;
        self.fan_out(bound, edge, from) * self.fan_out(bound, edge, to)
            / self.candidates(edge.into()).max(1.0)
    }

    fn candidates(&self, item: Item) -> f64 {
        match item {
            Item::Node(node) => self.statistics.nodes[node].candidates,
            Item::Edge(edge) => {
                let from_end = |&end: &LeftNode| {
                    self.candidates(end.into()) * self.fan_out(&Bound::default(), edge, end)
                };
                let seen = self.query.rule.edges[edge].ends.iter().map(from_end);
                seen.fold(0.0, f64::max)
                    .min(2.0 * self.statistics.edges[edge].listed)
            }
        }
    }

    fn estimate(&self, bound: &Bound, next: Move, items: &[Item]) -> Estimate {
        let (query, statistics) = (self.query, self.statistics);
        let own = Bound::by(query.rule, items);
        let ties = Ties::of(query, &own, bound);
        let keyed: f64 = ties
            .key
            .iter()
            .map(|[filed, _]| self.collision(filed))
            .product();
        // An order offers only what passes, so it ends a search unless a cycle is still to close.
        let ends_search = ties.is_ordered() && !query.leads_back(bound, items, items);
        let offered = |found: f64| if ends_search { 1.0 } else { found * keyed };
        let mut step = match next {
            Move::Walk(edge, from) => self.walk(bound, edge, from, offered),
            Move::Jump(item) => {
                let found = self.candidates(item);
                let is_tied = self.has_indexes && !(ties.key.is_empty() && ties.orders.is_empty());
                let part = is_tied.then(|| IndexedPart::at(query, item, None, bound));
                let share = part.and_then(|it| it.share_by_neighbours(self, bound));
                let offered = |found| narrowed(offered(found), share);
                let scanned = match item {
                    Item::Node(node) => self.scans(node).then(|| statistics.nodes[node].listed),
                    // Slots are read in the order of memory, and most fail their first test.
                    Item::Edge(_) => (!self.has_indexes).then_some(0.6 * statistics.items),
                };
                // Following an edge stays near what is bound, whatever the host turns into.
                let is_detour =
                    matches!(item, Item::Node(it) if query.neighbours(it).any(|it| bound.has(it)));
                Estimate {
                    most_passed: scanned.map_or_else(|| offered(found), |_| f64::MAX),
                    tried: scanned.unwrap_or(INDIRECTION + offered(found)).max(1.0)
                        + INDIRECTION * f64::from(is_detour),
                    passed: found.max(1.0),
                    upkeep: scanned.map_or_else(|| self.upkeep(items, &ties), |_| 0.0),
                }
            }
        };
        let is_decided = |reads: &Reads| {
            let is_bound = |it| bound.variables.contains(it) || own.variables.contains(it);
            reads.variables.iter().all(is_bound)
                && reads.nodes.iter().all(|&it| bound.has(it) || own.has(it))
                && !bound.covers(reads)
        };
        let clauses = query.clauses.iter().take(MOST_GUIDING_CLAUSES);
        let decided = clauses.filter(|it| is_decided(&it.reads)).count();
        step.passed *= keyed * CLAUSE_SHARE.powi(decided as i32);
        step.passed = step.passed.min(step.most_passed);
        // A sample misses the few keys that many candidates share, so short walks go before a jump.
        let is_uncertain = matches!(next, Move::Jump(item) if !statistics.is_rare(item));
        step.passed = step.passed.max(if is_uncertain {
            INDIRECTION
        } else {
            LEAST_YIELD
        });
        step
    }

    /// The estimate for a walk. At a hub it asks an index, which `offered` narrows.
    fn walk(
        &self,
        bound: &Bound,
        edge: LeftEdge,
        from: LeftNode,
        offered: impl Fn(f64) -> f64,
    ) -> Estimate {
        let (to, way) = self.query.rule.across(edge, from);
        let (mut tried, mut passed) = (
            self.degree(bound, from, way),
            self.fan_out(bound, edge, from),
        );
        if bound.has(to) {
            tried = tried.min(self.degree(bound, to, way.reverse()));
            passed = self
                .edges_between(bound, edge, from)
                .min(if self.is_parallel(bound, edge) {
                    tried
                } else {
                    1.0
                });
        }
        if self.has_indexes && self.statistics.is_rare(edge.into()) {
            // The edges of a hub are grouped by mark.
            tried = tried.min(self.statistics.few);
        }
        let is_indexed = tried > HUB_DEGREE as f64 && self.may_meet_hub(edge, from);
        let per_edge =
            1.0 + INDIRECTION * self.statistics.edges[edge].scatter[self.end(edge, from)];
        if is_indexed {
            let part = IndexedPart::at(self.query, edge.into(), Some(from), bound);
            tried = narrowed(offered(passed), part.share_by_neighbours(self, bound));
        }
        let (most_passed, lookup) = if is_indexed {
            (tried, INDIRECTION)
        } else {
            (f64::MAX, 0.0)
        };
        let tried = lookup + per_edge * tried;
        Estimate {
            tried,
            passed,
            most_passed,
            upkeep: 0.0,
        }
    }

    /// Whether a bound edge has the same ends. Only then is a pair expected to have several edges.
    fn is_parallel(&self, bound: &Bound, edge: LeftEdge) -> bool {
        let (rule, own) = (self.query.rule, &self.query.rule.edges[edge]);
        let mut others = self.query.edges_at[own.ends[0]].iter();
        others.any(|&it| bound.has(it) && rule.edges_overlap(own, &rule.edges[it]))
    }

    /// Each candidate is filed, and an edge again whenever an end changes that it is filed by.
    fn upkeep(&self, core: &[Item], ties: &Ties) -> f64 {
        let filed = ties.key.iter().flat_map(|[filed, _]| filed);
        let values = filed.chain(ties.orders.iter().map(|it| &it.0.value));
        let reads = Reads::of_list(&Vec::from_iter(values.cloned()));
        let refiled = core[1..].iter().filter_map(|&end| match end {
            Item::Node(node)
                if reads.nodes.contains(&node)
                    || (self.query.rule.pattern(end).variables())
                        .any(|it| reads.variables.contains(&it)) =>
            {
                Some(of_way(self.statistics.nodes[node].degree, Way::Either))
            }
            _ => None,
        });
        let share = self.candidates(core[0]) / self.statistics.items.max(1.0);
        INDIRECTION * (share + core[1..].len() as f64 + refiled.sum::<f64>())
    }

    /// The chance that two candidates give a list the same value.
    fn collision(&self, list: &[Expression]) -> f64 {
        let variables = Reads::of_list(list).variables.into_iter();
        (variables.map(|it| self.statistics.collisions[it])).fold(CLAUSE_SHARE, f64::min)
    }
}

/// What an index offers if only a share of that has the neighbours in its key.
fn narrowed(offered: f64, share: Option<f64>) -> f64 {
    share.map_or(offered, |share| (offered * share).max(1.0))
}
