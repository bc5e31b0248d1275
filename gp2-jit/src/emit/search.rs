//! The nest of loops and tests that finds a match.
//!
//! Steps are emitted in order, each in the body of the loops before it. `retry` is always the
//! block that takes the innermost loop's next candidate.

use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::{Group, Item, ListId, Route, Step, Test, Walk, Way};
use gp2_rt::layout::slot;
use gp2_rt::{Direction, NodeList, Word};
use gp2_syntax::{LeftEdge, LeftNode};

use super::code::Code;
use super::host_mark;
use super::loops::{Candidate, Hub};
use super::rewrite::root_bit;
use super::rule::RuleEmitter;

impl RuleEmitter<'_, '_> {
    pub(super) fn search(&mut self) {
        self.groups(&self.plan.search.groups, self.no_match);
    }

    /// Matches the first group, and the others inside it.
    fn groups(&mut self, groups: &[Group], retry: Block) {
        let Some((group, inner)) = groups.split_first() else {
            if let Some(test) = &self.plan.search.finish {
                self.test(test, retry);
            }
            return self.accept_match(retry);
        };
        for route in &group.routes {
            let next_route = self.code.block();
            let innermost = self.route(group, route, next_route);
            group
                .join
                .iter()
                .for_each(|test| self.test(test, innermost));
            self.groups(inner, innermost);
            self.code.start(next_route);
        }
        if self.plan.search.groups.len() > 1 {
            // A group that has no match at all has none for the other matches of those around it.
            let lists = group.routes.iter().filter_map(|route| route.list);
            lists.for_each(|list| self.code.jump_if_pending(list, retry));
            self.code.jump(self.no_match, &[]);
        } else {
            self.code.jump(retry, &[]);
        }
    }

    /// Emits the steps of a route, and returns the `retry` of its innermost loop.
    fn route(&mut self, group: &Group, route: &Route, exhausted: Block) -> Block {
        let search = &self.plan.search;
        let Some(list) = route.list else {
            return self.steps(&route.steps, exhausted);
        };
        // A match of the only group is a match of the rule, so no search goes on after one.
        let keeper = (search.groups.len() > 1).then(|| self.code.flag());
        let is_root = search.lists[list].state.root == Some(true);
        let dropping = |code: &mut Code<'_>, item: Value| {
            if is_root {
                drop_all_if_only_root(code, item, group, list);
            }
        };
        let Candidate { item, retry } = self.code.each_pending(list, keeper, dropping, exhausted);
        self.bind_item(search.lists[list].item, item);
        let retry = self.steps(&route.steps, retry);
        if let Some(keeper) = keeper {
            self.code.set_flag(keeper, true);
        }
        retry
    }

    fn steps(&mut self, steps: &[Step], retry: Block) -> Block {
        steps.iter().fold(retry, |retry, step| match step {
            Step::Scan(node, state) => {
                let candidate = self.code.each_node(*state, retry);
                self.try_candidate(Item::Node(*node), candidate)
            }
            Step::Lookup(item, query) => {
                let window = self.look_up(query, [None, None]);
                let candidate = self.code.each_in_window(window, retry);
                self.try_candidate(*item, candidate)
            }
            Step::Walk(walk) => self.walk(walk, retry),
            Step::Ends(edge) => self.ends(*edge, retry),
            Step::Bind(variable, place) => {
                self.bind_variable(*variable, *place);
                retry
            }
            Step::Test(test) => {
                self.test(test, retry);
                retry
            }
        })
    }

    fn count_candidate(&mut self) {
        self.code.count_step();
        if !self.plan.search.is_linear {
            self.code.poll();
        }
    }

    fn try_candidate(&mut self, item: Item, candidate: Candidate) -> Block {
        self.count_candidate();
        self.bind_item(item, candidate.item);
        candidate.retry
    }

    fn walk(&mut self, walk: &Walk, exhausted: Block) -> Block {
        let from = self.node(walk.from);
        let hub = walk.at_hub.as_ref().map(|query| {
            let (degree, sparse) = (self.degree(walk.from, walk.way), self.code.block());
            self.require_hub(degree, sparse);
            if !walk.closes {
                self.require_any_like(walk.to, from, exhausted);
            }
            let far = walk.closes.then(|| self.node(walk.to));
            let window = self.look_up(query, [Some(from), far]);
            if let Some(query) = &walk.by_far_label {
                self.narrow(window, from, query);
            }
            Hub { window, sparse }
        });
        let Candidate { item: edge, retry } =
            self.code.each_edge_of(from, walk.way, hub, exhausted);
        self.count_candidate();
        let far = match walk.way {
            Way::Out => self.code.get(edge, slot::end(Direction::In)),
            Way::In => self.code.get(edge, slot::end(Direction::Out)),
            Way::Either => self.code.far_end(edge, from),
        };
        if walk.at_hub.is_some() {
            self.require_incidence(edge, from, walk.way, retry);
        }
        if walk.closes {
            let arrives = self.code.equal(far, self.node(walk.to));
            self.code.require(arrives, retry);
        } else {
            self.bind_item(Item::Node(walk.to), far);
        }
        if let Some(left) = walk.edge {
            self.bind_item(Item::Edge(left), edge);
        }
        retry
    }

    /// Spares a hub the round of its edges if no node but itself has the mark that `node` needs.
    fn require_any_like(&mut self, node: LeftNode, hub: Value, otherwise: Block) {
        if let Some(mark) = host_mark(self.rule.left_nodes[node].label.mark) {
            let [no_plain, no_roots] =
                [NodeList::of(mark), NodeList::ROOTS].map(|list| self.code.is_empty(list));
            let is_only_root = self.code.is_only_root(hub);
            let no_other_root = self.code.ins().bor(no_roots, is_only_root);
            let has_none = self.code.ins().band(no_plain, no_other_root);
            self.code.jump_if(has_none, otherwise, &[]);
        }
    }

    /// An index goes by hashes, so it may offer the edge of another node.
    fn require_incidence(&mut self, edge: Value, node: Value, way: Way, other: Block) {
        let ends = self.code.ends(edge);
        let [leaves, enters] = ends.map(|end| self.code.equal(end, node));
        let touches = match way {
            Way::Out => leaves,
            Way::In => enters,
            Way::Either => self.code.ins().bor(leaves, enters),
        };
        self.code.require(touches, other);
    }

    fn ends(&mut self, id: LeftEdge, exhausted: Block) -> Block {
        let edge = &self.rule.left_edges[id];
        let (mut ends, mut retry) = (self.code.ends(self.item(Item::Edge(id)).handle), exhausted);
        if edge.source == edge.target {
            let is_loop = self.code.equal(ends[0], ends[1]);
            self.code.require(is_loop, exhausted);
        } else if edge.bidirectional {
            (ends, retry) = self.code.both_ways_round(ends, exhausted);
        }
        self.bind_item(Item::Node(edge.source), ends[0]);
        self.bind_item(Item::Node(edge.target), ends[1]);
        retry
    }

    pub(super) fn degree(&mut self, node: LeftNode, way: Way) -> Value {
        let node = self.node(node);
        let [out, into] = Direction::BOTH.map(slot::degree);
        match way {
            Way::Out => self.code.get(node, out),
            Way::In => self.code.get(node, into),
            Way::Either => {
                let (out, into) = (self.code.get(node, out), self.code.get(node, into));
                self.code.ins().iadd(out, into)
            }
        }
    }

    fn test(&mut self, test: &Test, retry: Block) {
        match test {
            Test::State(item, state) => {
                let kind = match item {
                    Item::Node(_) => Word::NODE,
                    Item::Edge(_) => Word::EDGE,
                };
                let mask = kind | root_bit(state.root.is_some());
                let expected = kind | root_bit(state.root == Some(true));
                self.require_mark(self.item(*item).word, state.mark, (mask, expected), retry);
            }
            Test::Distinct(a, b) => {
                let is_same = self.code.equal(self.item(*a).handle, self.item(*b).handle);
                self.code.jump_if(is_same, retry, &[]);
            }
            Test::Degree(node, way, expected) => {
                let degree = self.degree(*node, *way);
                let holds = self.code.is(degree, *expected);
                self.code.require(holds, retry);
            }
            Test::Atoms(item, count) => self.require_atoms(*item, *count, retry),
            Test::Characters(place, count) => self.require_characters(*place, *count, retry),
            Test::Type(place, ty) => self.require_type(*place, *ty, retry),
            Test::Equals(place, list) => self.require_value(*place, list, retry),
            Test::Filter(clauses) => {
                let passed = self.code.block();
                self.catching(passed, |this| {
                    clauses.iter().for_each(|part| this.require(part, retry));
                });
                self.code.enter(passed, &[]);
            }
            Test::Condition(condition) => self.require(condition, retry),
        }
    }
}

/// Every match of a rooted group holds the only root. So if the search from that has failed, the
/// group has no match, and the items on its other lists need no search.
fn drop_all_if_only_root(code: &mut Code<'_>, root: Value, group: &Group, own: ListId) {
    let (is_only, done) = (code.is_only_root(root), code.block());
    code.require(is_only, done);
    let lists = group.routes.iter().filter_map(|route| route.list);
    (lists.filter(|&list| list != own)).for_each(|list| code.drop_pending(list));
    code.enter(done, &[]);
}
