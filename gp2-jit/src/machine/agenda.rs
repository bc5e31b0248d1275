//! Finds the next rule of a large set that may have a match, however many others there are.
//!
//! A rule that searches only from pending lists, and has failed, is *idle*: it is sure to fail again
//! until an item is announced to one of those lists.

use cranelift_entity::{EntityRef, SecondaryMap};
use gp2_plan::{Flow, OpId};
use gp2_rt::{FollowerId, Listeners};
use gp2_syntax::RuleId;

const BITS: usize = u64::BITS as usize;

#[derive(Default)]
pub(super) struct Agenda {
    /// The operations that call each rule in a large set.
    calls: SecondaryMap<RuleId, Vec<OpId>>,
    /// The rule of each follower that has been idle.
    rules: Vec<Option<RuleId>>,
    /// A bit for each operation that calls an idle rule.
    idle: Vec<u64>,
}

impl Agenda {
    /// That for the sets of at least this many rules.
    pub(super) fn new(flow: &Flow, large: usize) -> Self {
        let mut agenda = Self::default();
        let sets = flow.calls.values().filter(|it| it.weighting.is_none());
        for set in sets.filter(|it| it.rules.len() >= large) {
            for (position, &(rule, _)) in set.rules.iter().enumerate() {
                agenda.calls[rule].push(set.first.plus(position));
            }
            (agenda.idle).resize(set.first.plus(set.rules.len()).index() / BITS + 1, 0);
        }
        agenda
    }

    /// Whether a rule is in a large set.
    #[inline]
    pub(super) fn has(&self, rule: RuleId) -> bool {
        !self.calls[rule].is_empty()
    }

    #[inline]
    pub(super) fn is_idle(&self, op: OpId) -> bool {
        let word = self.idle.get(op.index() / BITS);
        word.is_some_and(|word| word >> (op.index() % BITS) & 1 != 0)
    }

    /// Takes note that a rule is idle until its follower is woken.
    #[inline]
    pub(super) fn set_aside(&mut self, rule: RuleId, id: FollowerId, listeners: &mut Listeners) {
        listeners.follower(id).is_idle = true;
        self.rules
            .resize(self.rules.len().max(id.index() + 1), None);
        self.rules[id.index()] = Some(rule);
        self.mark(rule, true);
    }

    #[inline]
    pub(super) fn wake_all(&mut self) {
        // Filling nothing is slow on some processors.
        if !self.idle.is_empty() {
            self.idle.fill(0);
        }
    }

    /// The first operation from `op` on whose rule is not idle, or else `end`.
    #[inline]
    pub(super) fn next(&mut self, mut op: OpId, end: OpId, listeners: &mut Listeners) -> OpId {
        while let Some(follower) = listeners.take_woken() {
            if let Some(&Some(rule)) = self.rules.get(follower.index()) {
                self.mark(rule, false);
            }
        }
        while op < end && self.is_idle(op) {
            let rest = self.idle[op.index() / BITS] >> (op.index() % BITS);
            op = op.plus(rest.trailing_ones() as usize);
        }
        op.min(end)
    }

    #[inline]
    fn mark(&mut self, rule: RuleId, is_idle: bool) {
        for op in &self.calls[rule] {
            let (word, bit) = (&mut self.idle[op.index() / BITS], op.index() % BITS);
            *word = *word & !(1 << bit) | u64::from(is_idle) << bit;
        }
    }
}
