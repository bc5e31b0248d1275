//! What each of a rule's searches has cost, and what the present one may cost before it is judged.

/// The candidates that a trial may cost: for each call, for each item of the graph, and in any
/// case, since compiling a rule again costs about as much as those.
pub(super) const STEPS_PER_CALL: u64 = 48;
const STEPS_PER_ITEM: u64 = 1;
pub(super) const FREE_STEPS: u64 = 50_000;
/// Cheap calls can save up no more than this many allowances for the dear ones that may follow.
const MOST_SAVINGS: u64 = 2;
/// A step of a search that follows changes stands for this many, as it had to be listed too.
const UPKEEP: u64 = 2;
/// A fitted search may cost half as much for each call as the plain one did, within these bounds.
const FITTED_CREDIT: [u64; 2] = [16, 128];
/// A scan of the edges may try this many slots for each call.
pub(super) const EDGE_SCAN_CREDIT: u64 = 16;
/// Until it has made this many calls, a trial may be doing what any search must do once.
const FEW_CALLS: u64 = 3;
/// Such a trial is given this many times as long, and so is one that has indexes to fill.
const SLOW_START: u64 = 4;
/// A trial with fewer calls than this says too little about a call to be held against its search.
pub(super) const TELLING_CALLS: u64 = 256;
/// Beside an ordered search, a plain call is reckoned at this much at least, as it may be wasted.
const UNORDERED_CALL: u64 = 512;
/// A trial is remembered until the rule has cost this many times as much, and this much at least.
pub(super) const MEMORY: u64 = 16;
const LEAST_MEMORY: u64 = 4_000_000;

/// The searches, in the order in which they are tried.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    #[default]
    Plain,
    Indexed,
    Incremental,
}

/// What a trial has shown.
#[derive(Clone, Copy)]
pub(super) struct Finding {
    cost_per_call: u64,
    /// The size of the graph then. A plain search gets dearer as that grows.
    items: usize,
    /// The rule's total cost at which this is forgotten.
    pub(super) lasts_until: u64,
}

/// What a rule's searches have cost.
#[derive(Default)]
pub(super) struct History {
    pub(super) stage: Stage,
    /// The frame's steps and calls when the present trial began.
    pub(super) start: [u64; 2],
    /// The credit that it has taken over from a trial that was far from spent.
    savings: u64,
    /// The cost of all earlier trials.
    pub(super) total: u64,
    pub(super) findings: [Option<Finding>; 3],
    /// How often the length of a trial has been doubled.
    pub(super) patience: u32,
    /// The steps that the rule must have taken before an ordered search is looked for.
    pub(super) order_due: u64,
    /// The same for a scan of the edges.
    pub(super) edge_scan_due: u64,
    /// Whether the plain search is such a scan for now.
    pub(super) scans_edges: bool,
    /// Whether the rule has been called anywhere but under a `!` of its own.
    pub(super) is_called_singly: bool,
}

impl History {
    /// The cost and the calls of the present trial, given the frame's steps and calls.
    pub(super) fn spent(&self, [steps, calls]: [u64; 2]) -> (u64, u64) {
        let weight = if self.stage == Stage::Plain {
            1
        } else {
            UPKEEP
        };
        (
            weight * (steps - self.start[0]),
            calls.saturating_sub(self.start[1]),
        )
    }

    /// What the present trial may cost, beside its credit for each call.
    pub(super) fn allowance(&self, items: usize, calls: u64) -> u64 {
        let is_slow = calls < FEW_CALLS || self.stage != Stage::Plain;
        let steps =
            (STEPS_PER_ITEM * items as u64 + FREE_STEPS) * if is_slow { SLOW_START } else { 1 };
        steps.saturating_mul(1 << self.patience.min(u32::BITS))
    }

    /// What the present trial may cost beside its allowance, when it has made this many calls.
    pub(super) fn credit(&self, calls: u64) -> u64 {
        self.savings + self.credit_per_call() * calls
    }

    /// Starts the trial again if it has much credit to spare. A search that has been cheap for
    /// long is then judged by its recent calls, soon after they become dear.
    pub(super) fn limit_savings(&mut self, now: [u64; 2], items: usize) {
        let (cost, calls) = self.spent(now);
        let most = self
            .allowance(items, FEW_CALLS)
            .saturating_mul(MOST_SAVINGS);
        if self.credit(calls).saturating_sub(cost) > most {
            self.start_trial(now);
            self.savings = most;
        }
    }

    pub(super) fn start_trial(&mut self, now: [u64; 2]) {
        self.total += self.spent(now).0;
        (self.start, self.savings) = (now, 0);
    }

    pub(super) fn end_trial(&mut self, now: [u64; 2], items: usize) {
        let (cost, calls) = self.spent(now);
        self.start_trial(now);
        let next_allowance = now[0].saturating_add(self.allowance(items, FEW_CALLS));
        self.order_due = self.order_due.max(next_allowance);
        self.findings[self.stage as usize] = Some(Finding {
            items,
            cost_per_call: cost / calls.max(1),
            lasts_until: self.total + (MEMORY * cost).max(LEAST_MEMORY),
        });
    }

    /// The stage that has cost least for each call. The present one, if fitted, must be clearly beaten.
    pub(super) fn cheapest(&self, is_ordered: bool, items: usize) -> Stage {
        let cost = |&stage: &Stage| match (stage, self.findings[stage as usize]) {
            (Stage::Plain, Some(found)) if items > found.items + found.items / 4 => u64::MAX,
            (Stage::Plain, found) if is_ordered => {
                found.map_or(0, |it| it.cost_per_call).max(UNORDERED_CALL)
            }
            (_, Some(found)) if stage == self.stage && stage != Stage::Plain => {
                found.cost_per_call - found.cost_per_call / 4
            }
            (_, found) => found.map_or(u64::MAX, |it| it.cost_per_call),
        };
        let stages = [self.stage, Stage::Plain, Stage::Indexed, Stage::Incremental];
        stages.into_iter().min_by_key(cost).unwrap_or(self.stage)
    }

    fn credit_per_call(&self) -> u64 {
        let plain = self.findings[Stage::Plain as usize].map_or(u64::MAX, |it| it.cost_per_call);
        match self.stage {
            Stage::Plain if self.scans_edges => EDGE_SCAN_CREDIT,
            Stage::Plain => STEPS_PER_CALL,
            _ => (plain / 2).clamp(FITTED_CREDIT[0], FITTED_CREDIT[1]),
        }
    }
}
