//! The nest of loops and tests that finds a match.
//!
//! Steps are emitted in order, each in the body of the loops before it.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::{
    Arrival, Fork, Group, INDIRECTION, Item, Marks, Route, State, Step, Supply, Test, Walk, Way,
};
use gp2_rt::layout::slot;
use gp2_rt::{Direction, Word};
use gp2_syntax::{LeftEdge, LeftNode};

use super::emitter::RuleEmitter;
use super::loops::{Candidate, Cursor, Edges, Nest, Polling};
use super::rewrite::root_bit;
use super::store::Matched;
use crate::abi::services;

/// Emits what follows some steps, and ends the block. A fork calls it once for each branch.
pub(super) type Continuation<'s, 'a, 'f> = &'s dyn Fn(&mut RuleEmitter<'a, 'f>, Nest);

impl<'a, 'f> RuleEmitter<'a, 'f> {
    /// Tries each case in turn, and ends the block.
    pub(super) fn cases(&mut self) {
        for groups in &self.plan.search.cases {
            let next = self.code.block();
            self.groups(groups, Nest::outermost(next), next);
            self.code.start(next);
        }
        self.code.jump(self.no_match, &[]);
    }

    /// Matches the first group, and the others inside it.
    fn groups(&mut self, groups: &'a [Group], nest: Nest, no_match: Block) {
        let search = &self.plan.search;
        let Some((group, inner)) = groups.split_first() else {
            search
                .finish
                .iter()
                .for_each(|test| self.test(test, nest.retry));
            return self.accept_match(nest);
        };
        for route in &group.routes {
            let next_route = self.code.block();
            self.route(
                route,
                Nest {
                    retry: next_route,
                    ..nest
                },
                &|this, nest| {
                    group
                        .join
                        .iter()
                        .for_each(|test| this.test(test, nest.retry));
                    this.groups(inner, nest, no_match);
                },
            );
            self.code.start(next_route);
        }
        let lists: Option<Vec<_>> = group.routes.iter().map(|route| route.list).collect();
        match lists.filter(|_| nest.retry != no_match) {
            // A group that has no match at all has none for the other matches of those around it.
            Some(lists) => {
                for list in lists {
                    let list = self.pending_list(list);
                    self.code.jump_if_pending(list, nest.retry);
                }
                self.code.jump(no_match, &[]);
            }
            None => self.code.jump(nest.retry, &[]),
        }
    }

    fn route(&mut self, route: &'a Route, nest: Nest, continuation: Continuation<'_, 'a, 'f>) {
        let search = &self.plan.search;
        self.edge_clauses.clear();
        let Some(list) = route.list else {
            return self.steps(&route.steps, nest, continuation);
        };
        // A match of the only group is a match of the rule, so no search goes on after one.
        let keeper = (search.cases.iter().any(|groups| groups.len() > 1)).then(|| self.code.flag());
        let address = self.pending_list(list);
        let candidate = self.code.each_pending(address, keeper, nest.retry);
        self.count_candidate(Supply::List, search.lists[list].item);
        self.bind_item(search.lists[list].item, candidate.item);
        self.steps(&route.steps, nest.around(candidate), &|this, nest| {
            keeper.inspect(|&keeper| this.code.set_flag(keeper, true));
            continuation(this, nest);
        });
    }

    pub(super) fn steps(
        &mut self,
        steps: &'a [Step],
        mut nest: Nest,
        continuation: Continuation<'_, 'a, 'f>,
    ) {
        for (position, step) in steps.iter().enumerate() {
            match step {
                Step::Scan(node, state) => {
                    let (candidate, cursor) =
                        self.code.each_node(*state, self.polling(), nest.retry);
                    self.count_candidate(Supply::Scan, Item::Node(*node));
                    self.bind_item(Item::Node(*node), candidate.item);
                    self.note_loop(steps, position, cursor, nest);
                    nest = nest.around(candidate);
                }
                Step::ScanEdges(edge) => {
                    let (candidate, cursor) = self.code.each_slot(self.polling(), nest.retry);
                    self.count_candidate(Supply::Scan, Item::Edge(*edge));
                    self.bind_item(Item::Edge(*edge), candidate.item);
                    self.note_loop(steps, position, cursor, nest);
                    nest = nest.around(candidate);
                }
                Step::Walk(walk) => {
                    let (candidate, cursor) = self.walk(walk, nest.retry);
                    self.note_loop(steps, position, cursor, nest);
                    nest = nest.around(candidate);
                }
                Step::Lookup(lookup) => nest = nest.around(self.each_entry(lookup, nest.retry)),
                Step::Ends(edge) => nest.retry = self.ends(*edge, nest.retry),
                Step::Bind(variable, place) => self.bind_variable(*variable, *place),
                Step::Test(test) => self.test_in_route(test, nest.retry),
                Step::Join(test, kept) => {
                    let keeping = self.keeping(kept, nest.retry);
                    self.test_in_route(test, keeping);
                }
                Step::Keep(index) => self.set_keeper(*index, true),
                Step::Given(item, position) => self.bind_given(*item, *position),
                Step::Follow(edge, are_bound) => self.follow(*edge, *are_bound, nest.retry),
                Step::Blame(pool) => self.blame(*pool),
                Step::Collect(pool, key) => return self.collect(*pool, key, nest.retry),
                Step::Fork(fork) => return self.fork(fork, nest, continuation),
            }
        }
        continuation(self, nest);
    }

    fn test_in_route(&mut self, test: &'a Test, retry: Block) {
        if let Test::Filter(clause) = test
            && clause.reads_edges()
        {
            self.edge_clauses.push((clause, retry));
        }
        self.test(test, retry);
    }

    fn fork(&mut self, fork: &'a Fork, nest: Nest, continuation: Continuation<'_, 'a, 'f>) {
        let [first, second] = fork.sources.map(|(node, way)| self.cost_of_walk(node, way));
        let (is_shorter, other) = (
            self.code
                .ins()
                .icmp(IntCC::UnsignedLessThanOrEqual, first, second),
            self.code.block(),
        );
        self.code.require(is_shorter, other);
        let shared = self.edge_clauses.len();
        self.steps(&fork.branches[0], nest, continuation);
        self.edge_clauses.truncate(shared);
        self.code.start(other);
        self.steps(&fork.branches[1], nest, continuation);
    }

    pub(super) fn polling(&self) -> Polling {
        if self.plan.search.is_linear {
            Polling::Never
        } else {
            Polling::Polls
        }
    }

    /// The edges of a bound node that may have these marks.
    pub(super) fn edges_of(&mut self, node: LeftNode, way: Way, marks: Marks) -> Edges {
        Edges {
            node: self.item(Item::Node(node)),
            side: self.code.constant(way == Way::In),
            is_both: way == Way::Either,
            group: (self.flavour.grouped && marks != Marks::ALL).then_some(marks),
        }
    }

    /// The cheaper of the two lists that hold the edges from one node to another, and the length of
    /// the shorter.
    pub(super) fn cheaper_list(
        &mut self,
        [from, to]: [LeftNode; 2],
        way: Way,
        marks: Marks,
    ) -> (Edges, Value) {
        let (near, far) = (
            self.edges_of(from, way, marks),
            self.edges_of(to, way.reverse(), marks),
        );
        let (near_degree, far_degree) = (self.degree(from, way), self.degree(to, way.reverse()));
        let (near_cost, far_cost) = (
            self.cost_of_walk(from, way),
            self.cost_of_walk(to, way.reverse()),
        );
        let is_far = self
            .code
            .ins()
            .icmp(IntCC::UnsignedLessThan, far_cost, near_cost);
        let mut choose = |far, near| self.code.ins().select(is_far, far, near);
        let node = Matched {
            handle: choose(far.node.handle, near.node.handle),
            word: choose(far.node.word, near.node.word),
        };
        let side = choose(far.side, near.side);
        (
            Edges { node, side, ..near },
            self.code.ins().umin(far_degree, near_degree),
        )
    }

    fn walk(&mut self, walk: &'a Walk, exhausted: Block) -> (Candidate, Cursor) {
        let marks = self.rule.state(walk.edge).marks;
        let (edges, shorter) = match walk.arrival {
            Arrival::ClosesFromSparser => {
                let (edges, length) = self.cheaper_list([walk.from, walk.to], walk.way, marks);
                (edges, Some(length))
            }
            _ => (self.edges_of(walk.from, walk.way, marks), None),
        };
        let edge_loop = self.code.edge_loop(edges);
        let candidate = match &walk.at_hub {
            Some(lookup) => {
                let length = shorter.unwrap_or_else(|| self.degree(walk.from, walk.way));
                self.each_edge_or_entry(edge_loop, length, lookup, exhausted)
            }
            None => self
                .code
                .each_edge(edge_loop, self.polling(), exhausted, |_| {}),
        };
        let is_from_source = self.rule.edges[walk.edge].ends[0] == walk.from;
        let supply = if is_from_source {
            Supply::Source
        } else {
            Supply::Target
        };
        self.count_candidate(supply, walk.edge.into());
        let (edge, from) = (candidate.item, self.node(walk.from));
        let far = match (walk.way, walk.arrival) {
            (Way::Either, _) | (_, Arrival::ClosesFromSparser) => self.code.far_end(edge, from),
            (Way::Out, _) => self.code.get(edge, slot::end(Direction::In)),
            (Way::In, _) => self.code.get(edge, slot::end(Direction::Out)),
        };
        if walk.arrival == Arrival::Binds {
            self.bind_unread(Item::Node(walk.to), far);
        } else {
            // An index goes by hashes, so it may offer an edge that is filed for another node.
            let indexes = Vec::from_iter(walk.at_hub.iter().map(|lookup| lookup.index));
            let (elsewhere, arrives) = (
                self.keeping(&indexes, candidate.retry),
                self.code.equal(far, self.node(walk.to)),
            );
            self.code.require(arrives, elsewhere);
        }
        self.bind_item(walk.edge.into(), edge);
        (candidate, edge_loop.cursor)
    }

    fn ends(&mut self, id: LeftEdge, exhausted: Block) -> Block {
        let edge = &self.rule.edges[id];
        let (mut ends, mut retry) = (self.code.ends(self.item(Item::Edge(id)).handle), exhausted);
        if edge.is_bidirectional {
            (ends, retry) = self.code.both_ways_round(ends, exhausted);
        }
        self.bind_ends(id, ends, retry);
        retry
    }

    pub(super) fn bind_ends(&mut self, id: LeftEdge, ends: [Value; 2], otherwise: Block) {
        let edge = &self.rule.edges[id];
        if edge.is_loop() {
            let is_loop = self.code.equal(ends[0], ends[1]);
            self.code.require(is_loop, otherwise);
        }
        self.bind_item(Item::Node(edge.ends[0]), ends[0]);
        self.bind_item(Item::Node(edge.ends[1]), ends[1]);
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

    /// A degree in which each edge that is likely to miss the cache counts several times.
    fn cost_of_walk(&mut self, node: LeftNode, way: Way) -> Value {
        let (degree, scattered) = (self.degree(node, way), self.plan.search.scattered);
        let Some(dear) = scattered.filter(|&it| it == way || way == Way::Either) else {
            return degree;
        };
        let misses = self.degree(node, dear);
        self.code.element(degree, misses, INDIRECTION as usize)
    }

    /// Goes on if a word is that of a live node or edge, as `item` is, in this state.
    pub(super) fn require_state(
        &mut self,
        word: Value,
        item: Item,
        state: State,
        otherwise: Block,
    ) {
        let kind = match item {
            Item::Node(_) => Word::NODE,
            Item::Edge(_) => Word::EDGE,
        };
        let mask = kind | root_bit(state.root.is_some());
        let expected = kind | root_bit(state.is_root());
        self.require_mark(word, state.marks, (mask, expected), otherwise);
    }

    pub(super) fn test(&mut self, test: &Test, retry: Block) {
        match test {
            Test::State(item, state) => {
                let word = self.read(*item);
                self.require_state(word, *item, *state, retry)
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
            Test::Filter(clause) => self.require(clause, retry),
            Test::MayBeJoined(ends) => {
                let ends = ends.map(|it| self.node(it));
                self.code.require_maybe_joined(ends, retry);
            }
            Test::Verdict => self.require_verdict(retry),
            Test::Asked(hub) => {
                let index = self
                    .filed_index
                    .expect("only an index's own steps ask this");
                let (index, hub) = (self.code.constant(index.as_u32()), self.node(*hub));
                let is_asked = self.code.request(services::IS_ASKED, [index, hub]);
                self.code.require(is_asked, retry);
            }
        }
    }
}
