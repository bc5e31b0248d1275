//! The function of a hot loop: its rules inline, with the branches and checkpoints between them.
//!
//! It leaves the number of the operation at which it has stopped in its frame.

use std::collections::HashMap;

use cranelift_codegen::ir::{Block, Value};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::PrimaryMap;
use gp2_plan::{Op, OpId, Region, RootCheck, RulePlan};
use gp2_syntax::RuleId;

use super::Emitted;
use super::call_site::{CallSite, Subscriptions};
use super::code::{Code, Switch};
use super::emitter::RuleEmitter;
use super::root_check::SoleRootCheck;
use crate::abi::Flavour;
use crate::abi::{Lap, Status, frame, services};

/// A rule as it is in the run. The offsets are from the loop's own frame.
pub(crate) struct Inlined<'a> {
    pub(crate) plan: &'a RulePlan,
    pub(crate) frame: i64,
    pub(crate) lists: i64,
}

/// What the code of a loop takes for granted.
pub(crate) struct Surroundings<'a> {
    pub(crate) rules: HashMap<RuleId, Inlined<'a>>,
    pub(crate) subscriptions: Subscriptions<'a>,
    /// Whether a checkpoint may be open when the loop starts.
    pub(crate) is_guarded: bool,
    /// Whether the graph has several roots now. If not, it is likely to have one as the loop goes on.
    pub(crate) has_many_roots: bool,
    pub(crate) flavour: Flavour,
}

/// Emits the function of a loop.
pub(crate) fn region(
    isa: &dyn TargetIsa,
    region: &Region,
    surroundings: &Surroundings<'_>,
) -> Emitted {
    Code::build(isa, surroundings.flavour, |code| {
        let emitter = RegionEmitter::new(code, region, surroundings);
        let (home, leave) = (code.frame, code.leave);
        code.jump(emitter.blocks[OpId::from_u32(0)], &[]);
        for id in region.ops.keys() {
            let (stopping, [status]) = code.block_with();
            code.mark_cold(stopping);
            (code.frame, code.leave) = (home, stopping);
            emitter.operation(code, id);

            (code.frame, code.leave) = (home, leave);
            code.start(stopping);
            let number = code.constant(id.as_u32());
            code.store(home, frame::EXIT, number);
            code.jump(leave, &[status]);
        }
    })
}

struct RegionEmitter<'a> {
    region: &'a Region,
    around: &'a Surroundings<'a>,
    blocks: PrimaryMap<OpId, Block>,
    /// The frame and the pending lists of each rule. A rule with a check is entered in two places,
    /// so these are worked out before any.
    addresses: HashMap<RuleId, [Value; 2]>,
    checks: HashMap<OpId, SoleRootCheck<'a>>,
}

impl<'a> RegionEmitter<'a> {
    fn new(code: &mut Code<'_>, region: &'a Region, around: &'a Surroundings<'a>) -> Self {
        let blocks = region.ops.keys().map(|_| code.block()).collect();
        let addresses = HashMap::from_iter(region.rules().map(|rule| {
            let Inlined { frame, lists, .. } = around.rules[&rule];
            (rule, [frame, lists].map(|offset| code.beside_home(offset)))
        }));
        let rooted = |id| match region.ops[id].op {
            Op::Apply { rule, next, .. } if !around.has_many_roots => {
                RootCheck::of(&around.rules[&rule].plan.search).map(|check| (check, next[1]))
            }
            _ => None,
        };
        // A check pays only where the failure of one rooted rule leads to another.
        let mut checks = HashMap::new();
        for id in region.ops.keys() {
            if let Some((check, failure)) = rooted(id)
                && let Some((next, _)) = rooted(failure)
            {
                for (id, check) in [(id, check), (failure, next)] {
                    (checks.entry(id)).or_insert_with(|| SoleRootCheck::new(code, check));
                }
            }
        }
        Self {
            region,
            around,
            blocks,
            addresses,
            checks,
        }
    }

    /// The block by which an operation goes on to `next`, the first or second that it names.
    fn way_on(&self, code: &mut Code<'_>, id: OpId, way: usize, next: OpId) -> Block {
        let (passed, next) = (&self.region.ops[id].passed[way], self.blocks[next]);
        self.detour(code, None, passed, next, false)
    }

    /// The block by which a call goes on to `next` when it has ended like this.
    fn way_out(
        &self,
        code: &mut Code<'_>,
        id: OpId,
        lap: Lap,
        next: Block,
        has_root: bool,
    ) -> Block {
        let has_failed = lap != Lap::Done;
        let miss = has_failed.then_some(self.region.ops[id].position.op);
        let passed = &self.region.ops[id].passed[usize::from(has_failed)];
        let reported = Vec::from_iter(miss.into_iter().chain(passed.iter().copied()));
        self.detour(code, Some(lap), &reported, next, has_root)
    }

    /// A block that reports these things and jumps to `next`, with its one parameter if it
    /// `has_root`. In an ordinary run that is `next` itself. No block may be open.
    fn detour(
        &self,
        code: &mut Code<'_>,
        lap: Option<Lap>,
        passed: &[OpId],
        next: Block,
        has_root: bool,
    ) -> Block {
        let flavour = self.around.flavour;
        let lap = lap.filter(|_| flavour.profiled);
        let passed = if flavour.observed { passed } else { &[] };
        if lap.is_none() && passed.is_empty() {
            return next;
        }
        let block = code.block();
        let root = Vec::from_iter(has_root.then(|| code.parameter(block)));
        code.start(block);
        if let Some(lap) = lap {
            let lap = code.constant(lap as u64);
            code.request(services::LAP, [lap]);
        }
        passed.iter().for_each(|&op| code.report_passing(op));
        code.jump(next, &root);
        block
    }

    fn operation(&self, code: &mut Code<'_>, id: OpId) {
        let Self { around, blocks, .. } = self;
        let (in_flow, is_observed) = (self.region.ops[id].position.op, around.flavour.observed);
        match self.region.ops[id].op {
            Op::Apply { rule, next, .. } => {
                let [success, failure] = next;
                let is_guarded = around.is_guarded || self.region.may_undo_at(success);
                let (Inlined { plan, .. }, [frame, lists]) =
                    (&around.rules[&rule], self.addresses[&rule]);
                code.frame = frame;
                let site = CallSite {
                    op: Some(in_flow),
                    success: self.way_out(code, id, Lap::Done, blocks[success], false),
                    failure: self.way_out(code, id, Lap::Missed, blocks[failure], false),
                    repeats: Switch::Fixed(success == id),
                    inlining: Some((&around.subscriptions, is_guarded)),
                };
                let check = self.checks.get(&id).map(|own| {
                    let mut spared =
                        |next, has_root| self.way_out(code, id, Lap::Spared, next, has_root);
                    let next = self.checks.get(&failure).map(|it| spared(it.start, true));
                    (own, next, spared(blocks[failure], false))
                });
                let counts = code.needs.counts;
                code.start(blocks[id]);
                RuleEmitter::with(code, plan, around.flavour, lists, |emitter| {
                    if let Some((own, next, failure)) = check {
                        emitter.check_sole_root(own, next, failure);
                    }
                    emitter.call(site)
                });
                code.needs.counts = code.needs.counts.max(counts);
            }
            Op::Loop { body: next, .. } => {
                let next = self.way_on(code, id, 0, next);
                code.start(blocks[id]);
                code.count_steps(1);
                code.poll();
                code.jump(next, &[]);
            }
            Op::Begin(next) => {
                let next = self.way_on(code, id, 0, next);
                code.start(blocks[id]);
                code.begin();
                if is_observed {
                    code.report_passing(in_flow);
                }
                code.jump(next, &[]);
            }
            Op::Commit(next) => {
                let next = self.way_on(code, id, 0, next);
                code.start(blocks[id]);
                code.commit();
                code.jump(next, &[]);
            }
            Op::Undo(_, next) => {
                let next = self.way_on(code, id, 0, next);
                // The loop's own frame takes the time, so that no rule is charged for it.
                let after_undo = self.detour(code, Some(Lap::Done), &[], next, false);
                code.start(blocks[id]);
                let (has_changes, unchanged) = (code.has_changes(), code.block());
                code.require(has_changes, unchanged);
                if is_observed {
                    let op = code.constant(in_flow.as_u32());
                    code.request(services::PASSED, [op]);
                } else {
                    code.request(services::UNDO, []);
                }
                code.jump(after_undo, &[]);
                code.start(unchanged);
                code.commit();
                code.jump(next, &[]);
            }
            Op::Toss(sides) => {
                let [heads, tails] = [0, 1].map(|way| self.way_on(code, id, way, sides[way]));
                code.start(blocks[id]);
                let is_heads = code.request(services::TOSS, []);
                code.branch(is_heads, (heads, &[]), (tails, &[]));
            }
            _ => {
                code.start(blocks[id]);
                code.finish(Status::SUCCESS)
            }
        }
    }
}
