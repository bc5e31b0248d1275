//! Loops over the entries of an index.
//!
//! Each index has a flag, its *keeper*. It is cleared for each entry and set by a step that fails
//! for a reason outside the index's part. An entry that is retried without it is dropped.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use gp2_plan::{HUB_DEGREE, Index, IndexId, Item, Order, Query};
use gp2_rt::layout::window;
use gp2_rt::{Direction, Handle, Window};
use gp2_syntax::Expression;

use super::code::{Code, Flag};
use super::emitter::RuleEmitter;
use super::loops::{Candidate, EdgeLoop, Toll};
use crate::machine::{IRREGULAR, frame, services};

/// The side of an edge that has come from an index: the first number that is no direction.
const FROM_INDEX: usize = Direction::BOTH.len();

impl Code<'_> {
    /// Goes on from the present entry of an index, and answers with the next.
    fn next_entry(&mut self, index: Value, keeper: Flag) -> Value {
        let (is_kept, by_service, (done, [next])) =
            (self.flag_is_set(keeper), self.block(), self.block_with());
        self.require(is_kept, by_service);
        let windows = self.of_frame(frame::WINDOWS);
        let own = self.element(windows, index, size_of::<Window>());
        let [entries, cursor, end] =
            [window::ENTRIES, window::CURSOR, window::END].map(|field| self.load(own, field));
        self.require(end, by_service);
        let present = self.load(cursor, window::POSITION);
        let position = self.plus(present, 1);
        let is_inside = self.ins().icmp(IntCC::UnsignedLessThan, position, end);
        self.require(is_inside, by_service);
        self.store(cursor, window::POSITION, position);
        let filed = self.element(entries, position, window::ENTRY.bytes);
        let entry = self.load(filed, window::ENTRY);
        self.jump(done, &[entry]);
        self.start(by_service);
        let entry = self.request(services::NEXT_ENTRY, [index, is_kept]);
        self.enter(done, &[entry]);
        next
    }

    /// A number that never falls as a pair rises, and that rises with it if both are of 31 bits.
    fn rank_of_two(&mut self, first: Value, second: Value) -> Value {
        let [least, greatest] = [-1_i64 << 30, 1 << 30].map(|bound| self.constant(bound));
        let [high, low] = [first, second].map(|value| {
            let raised = self.ins().smax(value, least);
            self.ins().smin(raised, greatest)
        });
        let excess = self.ins().isub(first, high);
        let is_below = self.compare(excess, IntCC::SignedLessThan, 0_i64);
        let (extreme, quarter) = (
            self.ins().select(is_below, least, greatest),
            self.ins().sshr_imm_u(excess, 2),
        );
        let beyond = self.ins().iadd(extreme, quarter);
        let (low, high) = (
            self.ins().select(excess, beyond, low),
            self.ins().ishl_imm_u(high, 32),
        );
        self.ins().iadd(high, low)
    }

    /// The item of an entry. Its low bit only says which way round an edge is.
    fn item_of(&mut self, entry: Value) -> Value {
        self.masked(entry, !1)
    }
}

impl RuleEmitter<'_, '_> {
    /// Goes on if `degree` is that of a hub.
    pub(super) fn require_hub(&mut self, degree: Value, sparse: Block) {
        let most = if self.flavour.eager { 1 } else { HUB_DEGREE };
        let is_hub = self.code.compare(degree, IntCC::UnsignedGreaterThan, most);
        self.code.require(is_hub, sparse);
    }

    fn keeper(&mut self, index: IndexId) -> Flag {
        *self.keepers[index].get_or_insert_with(|| self.code.flag())
    }

    pub(super) fn set_keeper(&mut self, index: IndexId, is_kept: bool) {
        let keeper = self.keeper(index);
        self.code.set_flag(keeper, is_kept);
    }

    /// A block that keeps the present entries of these indexes, and retries.
    pub(super) fn keeping(&mut self, indexes: &[IndexId], retry: Block) -> Block {
        if indexes.is_empty() {
            return retry;
        }
        let [keeping, next] = [(); 2].map(|()| self.code.block());
        self.code.jump(next, &[]);
        self.code.start(keeping);
        indexes
            .iter()
            .for_each(|&index| self.set_keeper(index, true));
        self.code.jump(retry, &[]);
        self.code.start(next);
        keeping
    }

    /// Loops over an index of the whole graph, and binds its anchor.
    pub(super) fn each_entry(&mut self, query: &Query, exhausted: Block) -> Candidate {
        let ((head, [entry, index]), body) = (self.code.block_with(), self.code.block());
        let (limits, without_key) = (self.limits(query), self.code.cold_block());
        let first = self.first_entry(query, limits, query.fallback.map(|_| without_key));
        let number = self.code.constant(query.index.as_u32());
        self.code.jump(head, &[first, number]);
        if let Some(fallback) = query.fallback {
            self.code.start(without_key);
            let [number, no_hub, no_key] =
                [fallback.as_u32(), Handle::NONE.bits(), 0].map(|it| self.code.constant(it));
            let first = self.code.request(
                services::LOOK_UP,
                [number, no_hub, no_key, limits[0], limits[1]],
            );
            self.code.jump(head, &[first, number]);
        }
        self.code.start(head);
        let (keeper, item) = (self.keeper(query.index), self.code.item_of(entry));
        self.code.set_flag(keeper, false);
        self.code.branch(entry, (body, &[]), (exhausted, &[]));
        let candidate = self.code.open(body, item, Toll::CountAndPoll, |code| {
            let next = code.next_entry(index, keeper);
            code.jump(head, &[next, index]);
        });
        self.bind_anchor(
            self.plan.search.indexes[query.index].anchor,
            entry,
            candidate,
        );
        candidate
    }

    fn bind_anchor(&mut self, anchor: Item, entry: Value, Candidate { item, retry }: Candidate) {
        self.bind_item(anchor, item);
        if let Item::Edge(edge) = anchor {
            let [mut source, mut target] = self.code.ends(item);
            if self.rule.left_edges[edge].bidirectional {
                let is_turned = self.code.masked(entry, 1);
                [source, target] = [[target, source], [source, target]]
                    .map(|[yes, no]| self.code.ins().select(is_turned, yes, no));
            }
            self.bind_ends(edge, [source, target], retry);
        }
    }

    /// Enters a loop over edges, which asks an index instead if there are many.
    pub(super) fn each_edge_or_entry(
        &mut self,
        edges: EdgeLoop,
        degree: Value,
        query: &Query,
        exhausted: Block,
    ) -> Candidate {
        let ((head, [entry]), sparse) = (self.code.block_with(), self.code.block());
        self.require_hub(degree, sparse);
        let limits = self.limits(query);
        let first = self.first_entry(query, limits, Some(sparse));
        self.code.enter(head, &[first]);
        let keeper = self.keeper(query.index);
        self.code.set_flag(keeper, false);
        let arguments = [self.code.item_of(entry), self.code.constant(FROM_INDEX)];
        self.code
            .branch(entry, (edges.body, &arguments), (exhausted, &[]));

        self.code.start(sparse);
        let side = edges.cursor.side.expect("an edge is on a side");
        self.code
            .each_edge(edges, Toll::CountAndPoll, exhausted, |code| {
                let (is_entry, walking) = (code.is(side, FROM_INDEX), code.block());
                code.require(is_entry, walking);
                let index = code.constant(query.index.as_u32());
                let next = code.next_entry(index, keeper);
                code.jump(head, &[next]);
                code.start(walking);
            })
    }

    /// Asks an index. If its key cannot be evaluated or trusted, goes to `without_key` instead.
    fn first_entry(
        &mut self,
        query: &Query,
        limits: [Value; 2],
        without_key: Option<Block>,
    ) -> Value {
        let index = &self.plan.search.indexes[query.index];
        let key = match without_key {
            Some(otherwise) => self.tentatively(query.needs_small_integers, otherwise, |this| {
                this.key(index, &query.key)
            }),
            None => self.key(index, &query.key),
        };
        let hub = index.hub.map(|hub| self.node(hub));
        let hub = hub.unwrap_or_else(|| self.code.constant(Handle::NONE));
        let number = self.code.constant(query.index.as_u32());
        let entry = self
            .code
            .request(services::LOOK_UP, [number, hub, key, limits[0], limits[1]]);
        if let Some(otherwise) = without_key {
            let is_irregular = self.code.is(entry, IRREGULAR);
            self.code.jump_if(is_irregular, otherwise, &[]);
        }
        entry
    }

    fn tentatively(
        &mut self,
        needs_small_integers: bool,
        otherwise: Block,
        evaluate: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        if needs_small_integers {
            let has_wide = self.code.has_wide_integers();
            self.code.jump_if(has_wide, otherwise, &[]);
        }
        self.catching(otherwise, evaluate)
    }

    /// The hash of an index's neighbours and these lists.
    pub(super) fn key(&mut self, index: &Index, lists: &[Vec<Expression>]) -> Value {
        const ODD_AND_IRREGULAR: u64 = 0x9e37_79b9_7f4a_7c15;
        let mut parts: Vec<Value> = index
            .neighbours
            .iter()
            .map(|&node| self.node(node))
            .collect();
        parts.extend(lists.iter().map(|list| self.fingerprint(list)));
        let combine = |hash, part| {
            let spread = self.code.ins().imul_imm_s(hash, ODD_AND_IRREGULAR as i64);
            self.code.ins().iadd(spread, part)
        };
        let hash = parts.into_iter().reduce(combine);
        hash.unwrap_or_else(|| self.code.constant(0_u64))
    }

    /// In each order, the greatest rank that an entry can have and still match.
    fn limits(&mut self, query: &Query) -> [Value; 2] {
        let orders = &self.plan.search.indexes[query.index].orders;
        std::array::from_fn(|position| {
            let Some(threshold) = query.thresholds.get(position) else {
                return self.code.constant(i64::MAX);
            };
            self.value_or(i64::MAX, |this, unknown| {
                let rank = this.tentatively(threshold.needs_small_integers, unknown, |this| {
                    this.rank(
                        &orders[position],
                        &threshold.value,
                        threshold.tie_break.as_ref(),
                    )
                });
                // If this wraps round, it only lets every entry through.
                this.code.plus(rank, -i64::from(threshold.is_strict))
            })
        })
    }

    /// The rank of the bound anchor in each order. One that cannot be evaluated is the least.
    pub(super) fn ranks(&mut self, index: &Index) -> [Value; 2] {
        std::array::from_fn(|position| {
            let Some(order) = index.orders.get(position) else {
                return self.code.constant(0_i64);
            };
            let tie_break = order.tie_break.as_ref().map(|(value, _)| value);
            self.value_or(i64::MIN, |this, unknown| {
                this.catching(unknown, |this| this.rank(order, &order.value, tie_break))
            })
        })
    }

    /// A number that is least for the values that come first in an order.
    fn rank(&mut self, order: &Order, value: &Expression, tie_break: Option<&Expression>) -> Value {
        let mut turned = |value, descends| {
            let value = self.integer(value);
            if descends {
                self.code.ins().bnot(value)
            } else {
                value
            }
        };
        let first = turned(value, order.descends);
        let second = tie_break
            .zip(order.tie_break.as_ref())
            .map(|(value, (_, descends))| turned(value, *descends));
        second.map_or(first, |second| self.code.rank_of_two(first, second))
    }

    /// What `evaluate` gives, or `default` if it jumps to the block that it is given.
    fn value_or(
        &mut self,
        default: i64,
        evaluate: impl FnOnce(&mut Self, Block) -> Value,
    ) -> Value {
        let (unknown, (done, [result])) = (self.code.cold_block(), self.code.block_with());
        let value = evaluate(self, unknown);
        self.code.jump(done, &[value]);
        self.code.start(unknown);
        let default = self.code.constant(default);
        self.code.enter(done, &[default]);
        result
    }

    /// Tells a relaxation's worklist if the value to be written beats the one that it comes from.
    pub(super) fn watch_relaxation(&mut self) {
        let search = &self.plan.search;
        let Some(relaxation) = &search.relaxation else {
            return;
        };
        let worklist = self.code.constant(relaxation.worklist.as_u32());
        let Some(written) = &relaxation.written else {
            self.code.request(services::TURN_TO_PASSES, [worklist]);
            return;
        };
        let (order, done) = (
            &search.indexes[relaxation.worklist].orders[0],
            self.code.block(),
        );
        let [written, source] = self.catching(done, |this| {
            [written, &order.value].map(|it| this.rank(order, it, None))
        });
        let beats = self.code.ins().icmp(IntCC::SignedLessThan, written, source);
        self.code
            .request_if(beats, services::TURN_TO_PASSES, [worklist]);
        self.code.enter(done, &[]);
    }
}
