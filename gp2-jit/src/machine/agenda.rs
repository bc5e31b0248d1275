//! Finds the next rule of a large set that may have a match, however many others there are.
//!
//! A rule that searches only from pending lists, and has failed, is *idle*: it is sure to fail again
//! until an item is announced to one of those lists.

use gp2_plan::{Flow, Op, OpId};
use gp2_rt::{FollowerId, Listeners};
use gp2_syntax::RuleId;

const BITS: usize = u64::BITS as usize;

#[derive(Default)]
pub(super) struct Agenda {
    /// For each call of a rule in a large set, the last call of that set.
    last_of_set: Vec<Option<OpId>>,
    /// Those calls, for each rule.
    calls: Vec<Vec<OpId>>,
    /// The rule of each follower that has been idle.
    rules: Vec<Option<RuleId>>,
    /// A bit for each operation that calls an idle rule.
    idle: Vec<u64>,
}

impl Agenda {
    /// That for the sets of at least this many rules.
    pub(super) fn new(flow: &Flow, large: usize) -> Self {
        let mut agenda = Self::default();
        for (first, op) in &flow.ops {
            if !matches!(op, Op::Apply { .. }) || flow.continues_set(first) {
                continue;
            }
            let last = flow.last_of_set(first);
            let rules = Some(flow.set_up_to(last)).filter(|it| it.len() >= large);
            let ops = (last.as_u32()..=first.as_u32()).rev().map(OpId::from_u32);
            for (rule, op) in rules.into_iter().flatten().zip(ops) {
                *grown(&mut agenda.last_of_set, op.as_u32() as usize) = Some(last);
                grown(&mut agenda.calls, rule.as_u32() as usize).push(op);
            }
        }
        agenda.idle = vec![0; agenda.last_of_set.len().div_ceil(BITS)];
        agenda
    }

    /// Whether a rule is in a large set.
    #[inline]
    pub(super) fn has(&self, rule: RuleId) -> bool {
        (self.calls.get(rule.as_u32() as usize)).is_some_and(|it| !it.is_empty())
    }

    #[inline]
    pub(super) fn is_idle(&self, op: OpId) -> bool {
        let at = op.as_u32() as usize;
        (self.idle.get(at / BITS)).is_some_and(|word| word >> (at % BITS) & 1 != 0)
    }

    /// Takes note that a rule is idle until its follower is woken.
    #[inline]
    pub(super) fn set_aside(&mut self, rule: RuleId, id: FollowerId, listeners: &mut Listeners) {
        listeners.follower(id).is_idle = true;
        *grown(&mut self.rules, id.index()) = Some(rule);
        self.mark(rule, true);
    }

    #[inline]
    pub(super) fn wake_all(&mut self) {
        self.idle.fill(0);
    }

    /// The first call from `op` on in its set whose rule is not idle, or else the set's last.
    #[inline]
    pub(super) fn next(&mut self, op: OpId, listeners: &mut Listeners) -> Result<OpId, OpId> {
        while let Some(follower) = listeners.take_woken() {
            if let Some(&Some(rule)) = self.rules.get(follower.index()) {
                self.mark(rule, false);
            }
        }
        let mut at = op.as_u32() as usize;
        let last = self.last_of_set[at].unwrap_or(op);
        loop {
            let passed = (self.idle[at / BITS] << (BITS - 1 - at % BITS)).leading_ones() as usize;
            let is_found = passed <= at % BITS;
            match at.checked_sub(passed).map(|it| OpId::from_u32(it as u32)) {
                Some(next) if next >= last && is_found => return Ok(next),
                Some(next) if next >= last => at -= passed,
                _ => return Err(last),
            }
        }
    }

    #[inline]
    fn mark(&mut self, rule: RuleId, is_idle: bool) {
        for op in &self.calls[rule.as_u32() as usize] {
            let at = op.as_u32() as usize;
            let word = &mut self.idle[at / BITS];
            *word = *word & !(1 << (at % BITS)) | u64::from(is_idle) << (at % BITS);
        }
    }
}

/// An element, for which the vector is lengthened if need be.
fn grown<T: Default>(vector: &mut Vec<T>, index: usize) -> &mut T {
    if vector.len() <= index {
        vector.resize_with(index + 1, T::default);
    }
    &mut vector[index]
}
