//! Counts the rounds of each loop, and says when something is to be done about its code.
//!
//! A loop is handed to the compiler when it is warm, and the interpreter goes on meanwhile. The
//! code is taken up after a fixed number of further rounds, ready or not, so that the result of a
//! run never depends on the speed of a thread.

use cranelift_entity::EntityRef;
use gp2_plan::{Flow, OpId};

use super::hot::Compiled;
use crate::Options;
use crate::native::Unit;

/// The rounds after which a loop is warm: in any case, and for each step of its searches.
const WARM: u64 = 4000;
const WARM_PER_STEP: u64 = 50;
/// Compiling takes about as long as interpreting this many times as many.
const COMPILING: u64 = 6;
/// A loop is left to be compiled with the one around it, if it has at most this many rounds for each
/// of that one's.
const FEW_ROUNDS: u64 = 8;

/// What the run knows of one operation.
pub(super) struct Heat<'a> {
    /// For a rule that has been reached, what follows its success.
    after_success: Option<OpId>,
    /// For a loop, the rounds that have been interpreted since it last cooled.
    heat: u64,
    /// All those that have been interpreted.
    rounds: u64,
    /// Those of the loop around it, when it was last warm.
    outer_rounds: u64,
    /// Whether it has been found unfit to be compiled.
    pub(super) is_refused: bool,
    /// The heat at which it is next looked at.
    due: u64,
    /// How often it has been compiled, or found too large. Each time it must get warmer.
    attempts: u32,
    /// Whether it is compiled without any waiting, as some tests want.
    is_impatient: bool,
    pub(super) compiled: Option<Box<Compiled<'a>>>,
}

impl Heat<'_> {
    /// Counts some rounds, and returns whether the loop is to be looked at.
    #[inline]
    pub(super) fn warm(&mut self, rounds: u64) -> bool {
        self.heat += rounds;
        self.rounds += rounds;
        self.rounds_to_go() == 0
    }

    #[inline]
    pub(super) fn rounds_to_go(&self) -> u64 {
        match self.is_impatient {
            true => 0,
            false => self.due.saturating_sub(self.heat),
        }
    }

    /// Whether it is warm enough for a loop of this size.
    pub(super) fn is_warm_for(&mut self, steps: usize) -> bool {
        self.due = self.due.max(WARM_PER_STEP * steps as u64);
        self.rounds_to_go() == 0
    }

    /// Starts the wait for the code of a loop of this size.
    pub(super) fn await_code(&mut self, steps: usize) {
        (self.heat, self.due) = (0, COMPILING * WARM.max(WARM_PER_STEP * steps as u64));
    }

    /// Starts the count towards another attempt.
    pub(super) fn cool(&mut self) {
        self.attempts += 1;
        (self.heat, self.due) = (0, WARM << self.attempts.min(u32::BITS));
    }

    pub(super) fn is_reached(&self) -> bool {
        self.after_success.is_some()
    }
}

pub(super) struct Heats<'a>(Vec<Heat<'a>>);

impl<'a> Heats<'a> {
    pub(super) fn new(flow: &Flow, options: &Options) -> Self {
        let heat = |_| Heat {
            after_success: None,
            heat: 0,
            rounds: 0,
            outer_rounds: 0,
            is_refused: false,
            due: if options.audit.verify { u64::MAX } else { WARM },
            attempts: 0,
            is_impatient: options.audit.inline,
            compiled: None,
        };
        Self(flow.ops.keys().map(heat).collect())
    }

    #[inline]
    pub(super) fn at(&mut self, op: OpId) -> &mut Heat<'a> {
        &mut self.0[op.as_u32() as usize]
    }

    /// Passes the heat of a loop on to the one around it, if compiling both would be a waste.
    pub(super) fn defer(&mut self, inner: OpId, outer: OpId) -> bool {
        let [inner, outer] = (self.0)
            .get_disjoint_mut([inner, outer].map(OpId::index))
            .expect("no loop is around itself");
        // What the outer loop did before says nothing of an inner one that is going on and on.
        let recent = outer.rounds - std::mem::replace(&mut inner.outer_rounds, outer.rounds);
        let is_deferred =
            !inner.is_impatient && !outer.is_refused && inner.heat <= FEW_ROUNDS * recent;
        if is_deferred {
            outer.heat += std::mem::take(&mut inner.heat);
        }
        is_deferred
    }

    /// What follows a rule that succeeds. In `{r, s}!` that may be any rule of the set.
    #[inline]
    pub(super) fn after_success(&mut self, unit: &Unit, options: &Options, apply: OpId) -> OpId {
        *(self.at(apply).after_success).get_or_insert_with(|| after_success(unit, options, apply))
    }
}

/// As [`Heats::after_success`], but worked out anew.
pub(super) fn after_success(unit: &Unit, options: &Options, apply: OpId) -> OpId {
    let flow = unit.flow(options.wording());
    match flow.call_at(apply) {
        Some(set) if set.is_repeated && !options.incremental => set.first,
        _ => flow.after_success(|it| unit.normal(it, options.root_reflecting), apply),
    }
}
