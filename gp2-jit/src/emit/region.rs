//! The function of a hot loop: its rules inline, with the branches and checkpoints between them.
//!
//! It leaves the number of the operation at which it has stopped in its frame.

use std::collections::HashMap;

use cranelift_codegen::ir::{Block, Value};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::PrimaryMap;
use gp2_plan::{OpId, Region, RegionOp, RootCheck, RulePlan};
use gp2_syntax::RuleId;

use super::Emitted;
use super::call_site::{CallSite, Subscriptions};
use super::code::{Code, Switch};
use super::emitter::RuleEmitter;
use super::root_check::SoleRootCheck;
use crate::abi::Flavour;
use crate::abi::{Status, frame, services};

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
        for (id, &op) in &region.ops {
            let (stopping, [status]) = code.block_with();
            code.mark_cold(stopping);
            (code.frame, code.leave) = (home, stopping);
            code.start(emitter.blocks[id]);
            emitter.operation(code, id, op);

            (code.frame, code.leave) = (home, leave);
            code.start(stopping);
            let number = code.constant(id.as_u32());
            code.store(home, frame::EXIT, number);
            code.jump(leave, &[status]);
        }
    })
}

struct RegionEmitter<'a> {
    around: &'a Surroundings<'a>,
    blocks: PrimaryMap<OpId, Block>,
    /// The frame and the pending lists of each rule. A rule with a check is entered in two places,
    /// so these are worked out before any.
    addresses: HashMap<RuleId, [Value; 2]>,
    checks: HashMap<OpId, SoleRootCheck<'a>>,
}

impl<'a> RegionEmitter<'a> {
    fn new(code: &mut Code<'_>, region: &Region, around: &'a Surroundings<'a>) -> Self {
        let blocks = region.ops.keys().map(|_| code.block()).collect();
        let addresses = HashMap::from_iter(region.rules().map(|rule| {
            let Inlined { frame, lists, .. } = around.rules[&rule];
            (rule, [frame, lists].map(|offset| code.beside_home(offset)))
        }));
        let rooted = |id| match region.ops[id] {
            RegionOp::Apply { rule, failure, .. } if !around.has_many_roots => {
                RootCheck::of(&around.rules[&rule].plan.search).map(|check| (check, failure))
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
            around,
            blocks,
            addresses,
            checks,
        }
    }

    fn operation(&self, code: &mut Code<'_>, id: OpId, op: RegionOp) {
        let Self {
            around,
            blocks,
            checks,
            ..
        } = self;
        match op {
            RegionOp::Apply {
                rule,
                is_guarded,
                success,
                failure,
            } => {
                let (Inlined { plan, .. }, [frame, lists]) =
                    (&around.rules[&rule], self.addresses[&rule]);
                let site = CallSite {
                    success: blocks[success],
                    failure: blocks[failure],
                    repeats: Switch::Fixed(success == id),
                    inlining: Some((&around.subscriptions, is_guarded || around.is_guarded)),
                };
                code.frame = frame;
                RuleEmitter::with(code, plan, around.flavour, lists, |emitter| {
                    if let Some(own) = checks.get(&id) {
                        let next = checks.get(&failure).map(|next| next.start);
                        emitter.check_sole_root(own, next, site.failure);
                    }
                    emitter.call(site)
                });
            }
            RegionOp::Tick { next } => {
                code.count_steps(1);
                code.poll();
                code.jump(blocks[next], &[]);
            }
            RegionOp::Begin { next } => {
                code.begin();
                code.jump(blocks[next], &[]);
            }
            RegionOp::Commit { next } => {
                code.commit();
                code.jump(blocks[next], &[]);
            }
            RegionOp::Undo { next } => {
                let (has_changes, unchanged) = (code.has_changes(), code.block());
                code.require(has_changes, unchanged);
                code.request(services::UNDO, []);
                code.jump(blocks[next], &[]);
                code.start(unchanged);
                code.commit();
                code.jump(blocks[next], &[]);
            }
            RegionOp::Toss {
                sides: [heads, tails],
            } => {
                let is_heads = code.request(services::TOSS, []);
                code.branch(is_heads, (blocks[heads], &[]), (blocks[tails], &[]));
            }
            RegionOp::Exit => code.finish(Status::SUCCESS),
        }
    }
}
