//! The one controller: it rents a way of searching until the waste would have bought a better.
//!
//! Each call earns some credit, and each candidate tried or unit of upkeep costs one. A *trial* ends
//! when the cost is further ahead of the credit than the *price* of a change, which is about that of
//! compiling the rule and passing over the graph. So a rule that wastes nothing never pays for
//! following changes, and one that does has lost only linear time.
//!
//! Each trial of a stage is twice as long as its last, and what a trial has shown is forgotten once
//! the rule has cost many times as much. So a rule cannot flap, and cannot be stuck with a bad choice.

use std::ops::Sub;

/// Compiling a rule again costs about as much as this many candidates.
pub(crate) const COMPILING: u64 = 50_000;
/// Moving an item to a better place in memory costs about as much as waiting for it.
pub(super) const MOVING: u64 = gp2_plan::INDIRECTION as u64;
/// What a call of a plain search may cost.
pub(crate) const CREDIT: u64 = 48;
/// A call with views may cost half as much as one without, within these bounds.
const CREDIT_WITH_VIEWS: [u64; 2] = [32, 256];
/// A trial may waste this many prices on what any search must do once, or out of its savings.
pub(super) const RESERVE: u64 = 3;
/// A trial with fewer calls than this says too little about a call to be held against its views.
const TELLING_CALLS: u64 = 256;
/// A trial is remembered until the rule has cost this many times as much.
const MEMORY: u64 = 16;

/// What a rule has cost, and how often it has been called.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    pub(crate) cost: u64,
    /// The part of that cost which has gone into keeping views up to date.
    pub(crate) upkeep: u64,
    pub(crate) calls: u64,
}

impl Sub for Usage {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        Self {
            cost: self.cost.saturating_sub(earlier.cost),
            upkeep: self.upkeep.saturating_sub(earlier.upkeep),
            calls: self.calls.saturating_sub(earlier.calls),
        }
    }
}

/// What a trial may waste.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    pub(crate) price: u64,
    /// For each call.
    pub(crate) credit: u64,
}

/// The account of one way of searching.
#[derive(Clone, Copy, Default)]
pub(crate) struct Trial {
    start: Usage,
    has_reserve: bool,
}

impl Trial {
    pub(crate) fn starting_at(start: Usage) -> Self {
        let has_reserve = false;
        Self { start, has_reserve }
    }

    /// How much more it may cost, unless it is over.
    pub(crate) fn slack(&mut self, now: Usage, Terms { price, credit }: Terms) -> Option<u64> {
        let (spent, reserve) = (now - self.start, price.saturating_mul(RESERVE));
        let has_reserve = self.has_reserve || now.calls < RESERVE;
        let prepaid = if has_reserve { reserve } else { price };
        let slack =
            (prepaid.saturating_add(credit.saturating_mul(spent.calls))).checked_sub(spent.cost)?;
        // A search that has been cheap for long is judged by its recent calls, once they are dear.
        if slack > reserve.saturating_add(price / 2) {
            (self.start, self.has_reserve) = (now, true);
        }
        Some(slack)
    }
}

/// The ways of searching, in the order in which they are tried.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    #[default]
    Plain,
    /// Entered only if the cost model expects much of it.
    EdgeScan,
    Indexed,
    Incremental,
}

impl Stage {
    const ALL: [Self; 4] = [
        Self::Plain,
        Self::EdgeScan,
        Self::Indexed,
        Self::Incremental,
    ];

    pub(crate) fn has_views(self) -> bool {
        self >= Self::Indexed
    }
}

/// What the trials of a stage have shown.
#[derive(Clone, Copy, Default)]
struct Record {
    trials: u32,
    /// The cost of a call in the last.
    rate: u64,
    /// The size of the graph then.
    items: u64,
    /// The rule's total cost at which that is forgotten.
    lasts_until: u64,
}

#[derive(Default)]
pub(crate) struct Controller {
    stage: Stage,
    trial: Trial,
    records: [Record; Stage::ALL.len()],
}

impl Controller {
    pub(crate) fn stage(&self) -> Stage {
        self.stage
    }

    /// Whether the present stage has not been judged yet.
    pub(crate) fn is_first_trial(&self) -> bool {
        self.records[self.stage as usize].trials == 0
    }

    /// The terms of the present trial, if a change has this price.
    pub(crate) fn terms(&self, price: u64) -> Terms {
        let [least, most] = CREDIT_WITH_VIEWS;
        let doublings = self.records[self.stage as usize].trials.min(u32::BITS);
        Terms {
            price: price.saturating_mul(1 << doublings),
            credit: match self.stage.has_views() {
                true => (self.records[Stage::Plain as usize].rate / 2).clamp(least, most),
                false => CREDIT,
            },
        }
    }

    pub(crate) fn is_over(&mut self, now: Usage, terms: Terms) -> bool {
        self.trial.slack(now, terms).is_none()
    }

    /// Takes note of what the present stage has cost, on a graph of this size.
    pub(crate) fn record(&mut self, now: Usage, items: u64) {
        let (spent, record) = (
            now - self.trial.start,
            &mut self.records[self.stage as usize],
        );
        let is_telling = spent.calls >= TELLING_CALLS || !self.stage.has_views();
        let rate = spent.cost / spent.calls.max(1);
        *record = Record {
            trials: record.trials + 1,
            rate: if is_telling {
                rate
            } else {
                rate.min(CREDIT + 1)
            },
            items,
            lasts_until: now.cost + MEMORY * spent.cost.max(RESERVE * COMPILING),
        };
    }

    /// The same for a search that is still scanning the graph. A plain search would have to do that
    /// too, so only the upkeep counts against it.
    pub(crate) fn record_scan(&mut self, now: Usage, items: u64) {
        let spent = now - self.trial.start;
        self.record(now, items);
        let rate = &mut self.records[self.stage as usize].rate;
        *rate = (*rate).min(spent.upkeep / spent.calls.max(1));
    }

    /// Takes note that what the plain searches have cost for a call says too little against them.
    pub(crate) fn distrust_plain(&mut self) {
        let least = (4 * CREDIT_WITH_VIEWS[1]).max(self.records[self.stage as usize].rate);
        for record in &mut self.records[..Stage::Indexed as usize] {
            record.rate = record.rate.max(least);
        }
    }

    /// Takes back the last trial of the present stage, whose cause has been mended.
    pub(crate) fn pardon(&mut self) {
        self.records[self.stage as usize].trials -= 1;
    }

    /// Takes note that a stage has the same plan as the present one.
    pub(crate) fn equate(&mut self, stage: Stage) {
        self.records[stage as usize] = self.records[self.stage as usize];
    }

    /// The stage whose calls are expected to cost least. One that is not known is expected to keep
    /// within its credit, and the present one must be clearly beaten.
    pub(crate) fn cheapest(&self, now: Usage, items: u64) -> Stage {
        let rate = |&stage: &Stage| match self.records[stage as usize] {
            it if stage == self.stage => it.rate - it.rate / 4,
            it if it.lasts_until <= now.cost && stage.has_views() => 0,
            it if it.lasts_until <= now.cost && stage == Stage::EdgeScan => u64::MAX,
            it if stage.has_views() => it.rate,
            // A plain search gets dearer as the graph grows.
            it => it.rate.saturating_mul(items.max(it.items)) / it.items.max(1),
        };
        let cheapest = Stage::ALL.into_iter().min_by_key(rate);
        cheapest.unwrap_or(self.stage)
    }

    /// Starts a trial.
    pub(crate) fn enter(&mut self, stage: Stage, start: Usage) {
        let has_reserve = stage.has_views();
        (self.stage, self.trial) = (stage, Trial { start, has_reserve });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The mean cost of a call over a long run, if the calls of each stage cost this much.
    fn mean_cost(rates: [u64; 4]) -> u64 {
        let (mut controller, mut now) = (Controller::default(), Usage::default());
        while now.calls < 2_000_000 {
            now.cost += rates[controller.stage() as usize];
            now.calls += 1;
            if controller.is_over(now, controller.terms(COMPILING)) {
                controller.record(now, 1);
                controller.enter(controller.cheapest(now, 1), now);
            }
        }
        now.cost / now.calls
    }

    #[test]
    fn a_long_run_costs_little_more_than_with_the_best_stage() {
        for rates in [
            [10, 0, 5, 5],
            [9000, 0, 20, 900],
            [9000, 0, 900, 20],
            [300, 0, 900, 600],
            [900, 0, 400, 700],
        ] {
            let best = rates.into_iter().filter(|&it| it > 0).min().unwrap();
            assert!(
                mean_cost(rates) <= (best + best / 3).max(CREDIT),
                "{rates:?}"
            );
        }
    }

    #[test]
    fn cheap_calls_save_up_only_a_few_prices() {
        let (price, credit) = (100, 10);
        let (mut trial, terms) = (Trial::default(), Terms { price, credit });
        let cheap = |calls| Usage {
            cost: calls,
            calls,
            upkeep: 0,
        };
        assert!((0..100_000).all(|calls| trial.slack(cheap(calls), terms).is_some()));
        let dear = Usage {
            cost: 100_000 + price * (RESERVE + 2),
            calls: 100_000,
            upkeep: 0,
        };
        assert_eq!(trial.slack(dear, terms), None);
    }
}
