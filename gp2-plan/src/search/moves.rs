//! Chooses what a route binds next.
//!
//! ```text
//! (a, x) (b(R), y) (c, z) (e, a, b, empty) (f, a, c, empty)
//!
//! for b in roots                       a root has the fewest candidates
//!   for e in in(b) binding a           the only edge that leaves what is bound
//!     for f in out(a) binding c
//! ```
//!
//! The choice is greedy: the move that is expected to leave the fewest partial matches. Following
//! an edge stays near what is bound whatever the host turns into, so it is preferred unless the
//! host's degrees say otherwise.

use gp2_syntax::{LeftEdge, LeftNode};

use super::LeftSide;
use super::parts::{Part, Ties};
use super::reads::Bound;
use crate::{Item, Statistics, Way};

/// A jump to an unconnected item is charged at least this many candidates.
const JUMP_COST: f64 = 32.0;

/// A way to bind more.
#[derive(Clone, Copy)]
pub(super) enum Move {
    Walk(Crossing),
    /// To an item that is not reached by an edge from what is bound.
    Jump(Item),
}

/// An edge of the rule, or an `edge()` test, that leads on from a bound node.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub(super) edge: Option<LeftEdge>,
    pub(super) from: LeftNode,
    pub(super) way: Way,
    pub(super) to: LeftNode,
}

/// Weighs the moves from one point of a route.
pub(super) struct Moves<'a> {
    pub(super) left: &'a LeftSide<'a>,
    pub(super) statistics: &'a Statistics,
    /// Whether the search is fitted to a host, and may keep indexes.
    pub(super) is_fitted: bool,
    pub(super) bound: &'a Bound,
    /// The bound nodes that an edge led to, which makes them likelier to have many.
    pub(super) reached: &'a [LeftNode],
}

impl Moves<'_> {
    /// The best way to bind one of `goal`. Within the part of an index, only walks will do.
    pub(super) fn best(&self, goal: &[Item], is_in_part: bool) -> Option<Move> {
        let unbound = goal.iter().filter(|item| !self.bound.items.contains(item));
        let direct = unbound.filter_map(|&item| {
            let jump = Some(Move::Jump(item)).filter(|_| !is_in_part);
            let Item::Edge(edge) = item else { return jump };
            let walk = self.crossing(edge).map(Move::Walk);
            walk.or_else(|| jump.filter(|_| self.narrowing(item, None).is_some()))
        });
        let guided = self.guides().filter(|_| !is_in_part).map(Move::Walk);
        let ranked = direct.chain(guided).map(|next| (next, self.rank(next)));
        Some(match ranked.min_by(|a, b| a.1.total_cmp(&b.1))?.0 {
            // To look for one of a few nodes among a hub's neighbours, start from those few.
            Move::Walk(walk)
                if !is_in_part
                    && !self.bound.has(walk.to)
                    && self.is_few(Item::Node(walk.to))
                    && self.may_meet_hub(walk) =>
            {
                Move::Jump(Item::Node(walk.to))
            }
            best => best,
        })
    }

    /// The walk along an edge from one of its ends, if one is bound.
    fn crossing(&self, edge: LeftEdge) -> Option<Crossing> {
        let bound = self
            .left
            .ends(edge)
            .into_iter()
            .filter(|&end| self.bound.has(end));
        let crossings = bound.map(|from| self.cross(edge, from));
        crossings.min_by(|a, b| self.degree(*a).total_cmp(&self.degree(*b)))
    }

    fn cross(&self, edge: LeftEdge, from: LeftNode) -> Crossing {
        let (to, way) = self.left.across(edge, from);
        let edge = Some(edge);
        Crossing {
            edge,
            from,
            way,
            to,
        }
    }

    /// The walks to nodes that an `edge()` test must find joined to a bound one.
    fn guides(&self) -> impl Iterator<Item = Crossing> {
        self.left.guides(self.bound).filter_map(|[a, b]| {
            let (from, way, to) = match (self.bound.has(a), self.bound.has(b)) {
                (true, false) => (a, Way::Out, b),
                (false, true) => (b, Way::In, a),
                _ => return None,
            };
            Some(Crossing {
                edge: None,
                from,
                way,
                to,
            })
        })
    }

    /// Another walk to the same new node, from another bound one, if either may start at a hub.
    pub(super) fn rival(&self, walk: Crossing) -> Option<Crossing> {
        let edges = self.left.edges_at[walk.to].iter();
        let crossings = edges.map(|&edge| self.cross(edge, self.left.across(edge, walk.to).0));
        let is_rival = |other: &Crossing| {
            other.to == walk.to && other.from != walk.from && self.bound.has(other.from)
        };
        let rival = crossings.chain(self.guides()).find(is_rival);
        rival.filter(|_| !self.bound.has(walk.to) && self.may_meet_hub(walk))
    }

    /// The cases of an `or`, if `next` may have many candidates and in each case there are fewer.
    pub(super) fn cases(&self, next: Move, goal: &[Item]) -> Option<Vec<Bound>> {
        let (anchors, hub) = match next {
            Move::Jump(item) if self.is_fitted && !self.is_few(item) => {
                let unbound = goal.iter().filter(|it| !self.bound.items.contains(it));
                (unbound.copied().collect(), None)
            }
            Move::Walk(walk) if self.may_meet_hub(walk) => {
                (vec![Item::Edge(walk.edge?)], Some(walk.from))
            }
            _ => return None,
        };
        self.left.cases_from(self.bound).find(|cases| {
            // A case that can be decided now costs nothing when it is false.
            let is_open = |case: &&Bound| {
                self.left
                    .case_of(case)
                    .and_then(|it| it.test(case))
                    .is_none()
            };
            let open = Vec::from_iter(cases.iter().filter(is_open));
            let is_guided = |case: &&Bound| {
                Moves {
                    bound: case,
                    ..*self
                }
                .guides()
                .count()
                    > self.guides().count()
            };
            let is_narrowed = |&anchor: &Item| self.is_narrowed_by(&open, anchor, hub);
            !open.is_empty() && (open.iter().all(is_guided) || anchors.iter().any(is_narrowed))
        })
    }

    /// Whether these cases would each give an index of `anchor` a longer key, or an order.
    fn is_narrowed_by(&self, cases: &[&Bound], anchor: Item, hub: Option<LeftNode>) -> bool {
        let core = Part::at(self.left, anchor, hub, self.bound).core;
        let present = Ties::of(self.left, &core, self.bound);
        let is_better =
            |case: &&&Bound| Ties::of(self.left, &core, case).strength() > present.strength();
        let better = cases.iter().filter(is_better).count();
        // In a selection by three values in turn, the first case has just the present order.
        better == cases.len() || (present.is_ordered() && better >= 2)
    }

    /// Whether a walk may have many edges to try.
    pub(super) fn may_meet_hub(&self, walk: Crossing) -> bool {
        // The dangling condition has already bounded the degree of a node to be deleted.
        self.is_fitted
            && !self.left.is_deleted(walk.from)
            && self.statistics.has_hubs(walk.way)
            && !walk.edge.is_some_and(|edge| self.is_few(Item::Edge(edge)))
    }

    pub(super) fn is_few(&self, item: Item) -> bool {
        self.is_fitted && self.statistics.has_few(item, self.left.state(item))
    }

    fn rank(&self, next: Move) -> f64 {
        let (candidates, share) = self.expectation(next);
        match next {
            // It must be jumped to in the end, and meanwhile its label may rule others out.
            Move::Jump(item @ Item::Node(node))
                if self.left.edges_at[node].is_empty() && self.is_few(item) =>
            {
                0.0
            }
            Move::Walk(_) => candidates * share,
            Move::Jump(_) => candidates * share + JUMP_COST,
        }
    }

    fn degree(&self, walk: Crossing) -> f64 {
        let state = self.left.state(Item::Node(walk.from));
        self.statistics
            .degree(state, walk.way, self.reached.contains(&walk.from))
    }

    /// How many candidates a move tries, and the share of them that is in the right state.
    pub(super) fn expectation(&self, next: Move) -> (f64, f64) {
        let (left, statistics) = (self.left, self.statistics);
        match next {
            Move::Walk(walk) => {
                let (degree, edge) = (self.degree(walk), walk.edge.map(Item::Edge));
                let marked = edge.map_or(1.0, |edge| statistics.edge_share(left.label(edge).mark));
                let arrives = match self.bound.has(walk.to) {
                    true => 0.01 / degree,
                    false => statistics.node_share(left.state(Item::Node(walk.to))),
                };
                let indexed = edge.filter(|_| self.may_meet_hub(walk));
                let narrowing = indexed.and_then(|edge| self.narrowing(edge, Some(walk.from)));
                (
                    narrowing.map_or(degree, |share| (degree * share).max(1.0)),
                    marked * arrives,
                )
            }
            Move::Jump(item) => {
                let in_state = match item {
                    Item::Node(_) => statistics.nodes_in(left.state(item)),
                    Item::Edge(_) => statistics.edges_per_end(left.state(item)),
                };
                (
                    (in_state * self.narrowing(item, None).unwrap_or(1.0)).max(1.0),
                    1.0,
                )
            }
        }
    }

    /// The share of the candidates for `anchor` that are left if it is few, or an index has a key
    /// or an order for it.
    fn narrowing(&self, anchor: Item, hub: Option<LeftNode>) -> Option<f64> {
        if !self.is_fitted || self.is_few(anchor) {
            return self.is_fitted.then_some(0.0);
        }
        let ties = |core: &[Item]| Ties::of(self.left, core, self.bound);
        let core = Part::at(self.left, anchor, hub, self.bound).core;
        let (of_core, of_anchor) = (ties(&core), ties(&[anchor]));
        // An edge is no anchor for what one of its ends gives alone.
        let is_for_an_end = hub.is_none() && core[1..].iter().any(|&end| ties(&[end]).is_ordered());
        match anchor {
            _ if of_anchor.is_ordered() || (of_core.is_ordered() && !is_for_an_end) => Some(0.0),
            Item::Edge(_) if !of_anchor.key.is_empty() => Some(self.statistics.same_edge_label),
            Item::Edge(_) if hub.is_none() => None,
            _ => (!of_core.key.is_empty()).then_some(self.statistics.same_label),
        }
    }
}
