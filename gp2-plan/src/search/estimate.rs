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
use super::query::{HalfEdge, MOST_GUIDING_CLAUSES, Query};
use super::reads::{Bound, Reads};
use super::wakes::Interest;
use crate::statistics::of_way;
use crate::{HUB_DEGREE, Item, Statistics, Way, Writers};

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
    Walk(HalfEdge),
    /// To a node, or to an edge and its ends, without following an edge.
    Jump(Item),
}

impl Move {
    pub(super) fn item(self) -> Item {
        match self {
            Self::Walk(half) => half.edge.into(),
            Self::Jump(item) => item,
        }
    }
}

/// Some moves, and what is expected of them.
#[derive(Clone, Debug)]
pub(super) struct JoinOrder {
    /// The items that are bound before the first move.
    pub(super) given: Vec<Item>,
    pub(super) moves: Vec<Move>,
    /// What is bound after the last.
    pub(super) bound: Bound,
    /// How many partial matches get this far.
    matches: f64,
    pub(super) cost: f64,
    /// Whether it serves only the first pass over the graph, as nothing can change where it starts.
    pub(super) is_only_scan: bool,
}

/// What a move does for one partial match.
#[derive(Default)]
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
    /// What the program can change, if that is known.
    pub(super) writers: Option<&'a Writers<'a>>,
}

impl Model<'_> {
    /// These moves from the `given` items, without those whose items are bound by then.
    pub(super) fn order_by(&self, given: &[Item], moves: &[Move]) -> JoinOrder {
        let start = JoinOrder {
            given: given.to_vec(),
            moves: Vec::new(),
            bound: Bound::by(self.query.rule, given),
            matches: 1.0,
            cost: 1.0,
            is_only_scan: false,
        };
        (moves.iter()).fold(start, |order, &next| match order.bound.has(next.item()) {
            true => order,
            false => self.extended(order, next),
        })
    }

    /// The cheapest way from the `given` items to all of `goal`.
    pub(super) fn best_order(&self, given: &[Item], goal: &[Item]) -> JoinOrder {
        self.best_order_after(self.order_by(given, &[]), goal)
    }

    pub(super) fn best_order_after(&self, start: JoinOrder, goal: &[Item]) -> JoinOrder {
        if let Some(route) = self.statistics.route {
            return self.numbered_order(start, goal, route >> 3);
        }
        let missing = goal.iter().filter(|&&it| !start.bound.has(it)).count();
        let breadth = (BREADTH / missing.max(1)).max(1);
        // By the number of items that are bound: the orders so far, and the moves that lead there.
        let mut orders = vec![Vec::new(); missing + 1];
        let mut offers = vec![Vec::new(); missing + 1];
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
                    let core = self.query.core(next.item(), &order.bound);
                    let step = self.estimate(&order.bound, next, &core);
                    let reached = level + core.len();
                    // Each partial match will cost a little more.
                    let ahead = 2.0 * step.passed * f64::from(reached < missing);
                    let outlook = order.cost + order.matches * (step.tried + ahead) + step.upkeep;
                    offers[reached].push((outlook, [level, position], next));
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

    fn extended(&self, mut order: JoinOrder, next: Move) -> JoinOrder {
        let core = self.query.core(next.item(), &order.bound);
        let step = self.estimate(&order.bound, next, &core);
        order.moves.push(next);
        order.bound = order.bound.with(self.query.rule, &core);
        order.cost = order.cost + order.matches * step.tried + step.upkeep;
        // A long rule must not round its later moves away, or overflow.
        order.matches = (order.matches * step.passed).clamp(1e-6, 1e100);
        order
    }

    /// A cycle is closed as soon as it can be. With indexes that takes constant time, while an estimate
    /// that puts another walk first is off by the degree of a hub if it is wrong.
    fn promising_moves(&self, bound: &Bound, goal: &[Item]) -> Vec<Move> {
        let mut moves = self.moves(bound, goal);
        let closes = |it: &Move| matches!(it, Move::Walk(half) if bound.has(half.to));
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
                moves.extend(self.query.halves_from(bound, edge).map(Move::Walk));
            }
            if matches!(item, Item::Node(_)) || (self.has_indexes && moves.len() == walks) {
                moves.push(Move::Jump(item));
            }
        }
        moves
    }

    /// Whether a walk could ask an index. The dangling condition keeps that from a deleted node short.
    fn may_index(&self, half: HalfEdge) -> bool {
        self.has_indexes && !self.query.rule.nodes[half.from].is_deleted
    }

    /// Whether a walk may have so many edges to try that it should be able to ask an index.
    pub(super) fn may_meet_hub(&self, half: HalfEdge) -> bool {
        self.may_index(half)
            && self.statistics.may_have_hubs(half.way)
            && !self.statistics.is_rare(half.edge.into())
    }

    /// Whether a walk tends to lead to a node that has very many such edges.
    pub(super) fn leads_to_hubs(&self, half: HalfEdge) -> bool {
        let back = self.query.half(half.edge, half.to);
        let degrees = self.statistics.edges[back.edge].degree_at[back.end];
        of_way(degrees, back.way) > HUB_DEGREE as f64
    }

    /// Whether `moves` cost so much for each edge of a walk that a later search must not try those again.
    pub(super) fn is_dear_to_repeat(&self, bound: &Bound, half: HalfEdge, moves: &[Move]) -> bool {
        let given = (bound.items.iter().copied()).chain([half.edge.into(), half.to.into()]);
        self.may_index(half)
            && !bound.has(half.to)
            && self.fan_out(bound, half) > 1.0
            && self.order_by(&Vec::from_iter(given), moves).cost > DEAR
    }

    /// Whether to ask the filter of joined pairs before looking for an edge between two bound nodes.
    /// It costs one read, which is wasted if their lists are short or most pairs have an edge.
    pub(super) fn is_worth_filtering(&self, bound: &Bound, ends: [LeftNode; 2], way: Way) -> bool {
        let [a, b] = ends;
        let shorter = (self.degree(bound, a, way)).min(self.degree(bound, b, way.reverse()));
        let nodes = self.candidates(a.into()).max(self.candidates(b.into()));
        self.has_indexes && (INDIRECTION / 2.0..nodes / INDIRECTION).contains(&shorter)
    }

    /// Whether the candidates for a node are found by a scan, and not in an index.
    pub(super) fn scans(&self, node: LeftNode) -> bool {
        !self.has_indexes || self.statistics.is_anchor(node.into())
    }

    /// Whether a short scan shows that a node has no candidate, and no rule can give it one.
    fn is_absent(&self, node: LeftNode) -> bool {
        let list = || self.query.list_for(node.into(), Interest::Values);
        let may_come = |it: &Writers<'_>| it.may_feed(self.query.rule, &list());
        self.statistics.nodes[node].candidates == 0.0
            && self.scans(node)
            && !self.writers.is_none_or(may_come)
    }

    /// How many edges a bound node is expected to have. An edge that has led to it makes that more.
    fn degree(&self, bound: &Bound, node: LeftNode, way: Way) -> f64 {
        let edges = self.query.edges_at[node].iter();
        if self.query.rule.nodes[node].is_deleted {
            return edges.filter(|it| it.way.overlaps(way)).count() as f64;
        }
        let arrivals = edges.filter(|it| bound.has(it.edge));
        let seen = arrivals.map(|it| self.statistics.edges[it.edge].degree_at[it.end]);
        let degrees = seen.chain([self.statistics.nodes[node].degree]);
        degrees.map(|it| of_way(it, way)).fold(1.0, f64::max)
    }

    /// How many candidates for an edge a bound node is expected to have.
    pub(super) fn fan_out(&self, bound: &Bound, half: HalfEdge) -> f64 {
        self.degree(bound, half.from, half.way) * self.statistics.edges[half.edge].share[half.end]
    }

    /// How many candidates for an edge are expected between its two ends, which are bound. That goes by
    /// the product of their degrees.
    pub(super) fn edges_between(&self, bound: &Bound, half: HalfEdge) -> f64 {
        self.fan_out(bound, half) * self.fan_out(bound, self.query.half(half.edge, half.to))
            / self.candidates(half.edge.into()).max(1.0)
    }

    fn candidates(&self, item: Item) -> f64 {
        match item {
            Item::Node(node) => self.statistics.nodes[node].candidates,
            Item::Edge(edge) => {
                let [a, b] = self.query.rule.edges[edge].ends.map(|end| {
                    let each = self.fan_out(&Bound::default(), self.query.half(edge, end));
                    self.candidates(end.into()) * each
                });
                a.max(b).min(2.0 * self.statistics.edges[edge].listed)
            }
        }
    }

    /// The estimate for a move that binds `core`.
    fn estimate(&self, bound: &Bound, next: Move, core: &[Item]) -> Estimate {
        if matches!(next, Move::Jump(Item::Node(node)) if self.is_absent(node)) {
            return Estimate::default();
        }
        let (query, own) = (self.query, Bound::by(self.query.rule, core));
        let ties = Ties::of(query, &own, bound);
        let keyed: f64 = ties.key.iter().map(|it| self.collision(&it.0)).product();
        // An order offers only what passes, so it ends a search unless a cycle is still to close.
        let ends_search = ties.is_ordered() && !query.leads_back(bound, core, core);
        let offered = |found: f64| if ends_search { 1.0 } else { found * keyed };
        let mut step = match next {
            Move::Walk(half) => self.walk(bound, half, offered),
            Move::Jump(_) => self.jump(bound, core, &ties, offered),
        };
        let is_decided = |reads: &Reads| {
            let is_bound = |it| bound.variables.contains(it) || own.variables.contains(it);
            reads.variables.iter().all(is_bound)
                && reads.nodes.iter().all(|&it| bound.has(it) || own.has(it))
                && !bound.covers(reads)
        };
        let clauses = query.clauses.iter().take(MOST_GUIDING_CLAUSES);
        let decided = clauses.filter(|it| is_decided(&it.reads)).count();
        // A sample misses the few keys that many candidates share, so short walks go before a jump.
        let least = match next {
            Move::Jump(item) if !ends_search && !self.statistics.is_rare(item) => INDIRECTION,
            _ => LEAST_YIELD,
        };
        step.passed *= keyed * CLAUSE_SHARE.powi(decided as i32);
        step.passed = step.passed.min(step.most_passed).max(least);
        step
    }

    /// The estimate for a jump, before any clause. Unless it scans, it asks an index, which
    /// `offered` narrows.
    fn jump(
        &self,
        bound: &Bound,
        core: &[Item],
        ties: &Ties,
        offered: impl Fn(f64) -> f64,
    ) -> Estimate {
        let (item, found) = (core[0], self.candidates(core[0]));
        let (tried, most_passed, upkeep) = match item {
            Item::Node(node) if self.scans(node) => {
                (self.statistics.nodes[node].listed, f64::MAX, 0.0)
            }
            // Slots are read in the order of memory, and most fail their first test.
            Item::Edge(_) if !self.has_indexes => (0.6 * self.statistics.items, f64::MAX, 0.0),
            _ => {
                let mut offered = offered(found);
                if !ties.key.is_empty() || ties.is_ordered() {
                    offered = IndexedPart::at(self, item, None, bound).narrowed(bound, offered);
                }
                (INDIRECTION + offered, offered, self.upkeep(core, ties))
            }
        };
        // Following an edge stays near what is bound, whatever the host turns into.
        let is_near = |node| self.query.edges_at[node].iter().any(|it| bound.has(it.to));
        let is_detour = matches!(item, Item::Node(node) if is_near(node));
        Estimate {
            tried: tried.max(1.0) + INDIRECTION * f64::from(is_detour),
            passed: found.max(1.0),
            most_passed,
            upkeep,
        }
    }

    /// The same for a walk, which asks an index at a hub.
    fn walk(&self, bound: &Bound, half: HalfEdge, offered: impl Fn(f64) -> f64) -> Estimate {
        let (edge, mut tried) = (half.edge, self.degree(bound, half.from, half.way));
        let mut passed = self.fan_out(bound, half);
        if bound.has(half.to) {
            tried = tried.min(self.degree(bound, half.to, half.way.reverse()));
            let is_parallel = self.is_parallel(bound, edge);
            passed = (self.edges_between(bound, half)).min(if is_parallel { tried } else { 1.0 });
        }
        if self.has_indexes && self.statistics.is_rare(edge.into()) {
            // The edges of a hub are grouped by mark.
            tried = tried.min(self.statistics.few);
        }
        let (mut lookup, mut most_passed) = (0.0, f64::MAX);
        if tried > HUB_DEGREE as f64 && self.may_meet_hub(half) {
            let part = IndexedPart::at(self, edge.into(), Some(half.from), bound);
            tried = part.narrowed(bound, offered(passed));
            (lookup, most_passed) = (INDIRECTION, tried);
        }
        let per_edge = 1.0 + INDIRECTION * self.statistics.edges[edge].scatter[half.end];
        Estimate {
            tried: lookup + per_edge * tried,
            passed,
            most_passed,
            upkeep: 0.0,
        }
    }

    /// Whether a bound edge has the same ends. Only then is a pair expected to have several edges.
    fn is_parallel(&self, bound: &Bound, edge: LeftEdge) -> bool {
        let (rule, own) = (self.query.rule, &self.query.rule.edges[edge]);
        let mut others = self.query.edges_at[own.ends[0]].iter();
        others.any(|it| bound.has(it.edge) && rule.edges_overlap(own, it.edge))
    }

    /// Each candidate is filed, and an edge again whenever an end changes that it is filed by.
    fn upkeep(&self, core: &[Item], ties: &Ties) -> f64 {
        let filed = ties.key.iter().flat_map(|it| &it.0);
        let reads = Reads::of(filed.chain(ties.orders.iter().map(|it| &it.0.value)));
        let is_read =
            |end| reads.nodes.contains(&end) || reads.touches(&self.query.rule.nodes[end].pattern);
        let refiled = core[1..].iter().map(|&end| match end {
            Item::Node(it) if is_read(it) => of_way(self.statistics.nodes[it].degree, Way::Either),
            _ => 0.0,
        });
        let share = self.candidates(core[0]) / self.statistics.items.max(1.0);
        INDIRECTION * (share + core[1..].len() as f64 + refiled.sum::<f64>())
    }

    /// The chance that two candidates give a list the same value.
    fn collision(&self, list: &[Expression]) -> f64 {
        let variables = Reads::of(list).variables.into_iter();
        (variables.map(|it| self.statistics.collisions[it])).fold(CLAUSE_SHARE, f64::min)
    }
}
