//! Chooses among the matches of one rule, each as often as any other.
//!
//! At first each draw lists them all. When that has cost too much, the rule keeps a pool of keys
//! for each of its factors, which holds all their matches and some that are out of date. A draw then
//! tries one key from each pool until they are a match, and drops those that it finds out of date.
//!
//! Every try is uniform over a set that holds all matches, so the one that succeeds is uniform too.
//! Where tries keep failing, they take turns with ever longer attempts to list. So a draw costs at
//! most a few times the cheaper of the two, and ends even if there is no match.

use gp2_plan::{Factoring, Grain, Task};
use gp2_rt::{Handle, Pool};
use gp2_syntax::RuleId;

use crate::machine::adapt::{COMPILING, CREDIT, Terms, Trial, Usage};
use crate::machine::supervise::Tally;
use crate::machine::{FrameBox, Owner, Run, Status, Stopped};

/// The tries that may fail before the first attempt to list.
const FIRST_PATIENCE: u64 = 8;
/// A try takes about as long as this many steps of a listing.
const STEPS_PER_TRY: u64 = 8;
/// Pools are filled anew when they have grown to this many times their first size and the graph's.
const MOST_GROWTH: usize = 4;
/// A run that checks itself compares the pools with a listing of up to this many steps.
const AUDITED_STEPS: u64 = 2000;

pub(crate) struct Sampler<'a> {
    factoring: Factoring,
    lister: FrameBox<'a>,
    taker: FrameBox<'a>,
    /// Holds the pools.
    keeper: FrameBox<'a>,
    trier: FrameBox<'a>,
    /// Present once there are pools.
    grain: Option<Grain>,
    /// How many keys the pools had when they were filled.
    first_size: usize,
    /// The steps that have been spent on listing, and on tries of keys that do not fit together.
    waste: u64,
    trial: Trial,
    /// Whether the lister holds the matches of the present draw.
    is_listed: bool,
    /// The tries of the present draw that have failed, and how many may before the next listing.
    failures: u64,
    patience: u64,
    /// The number of the key that is being tried in each pool, and those keys in a row.
    chosen: Vec<usize>,
    keys: Vec<Handle>,
    pub(crate) draws: u64,
    pub(crate) tally: Tally,
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(rule: RuleId, run: &mut Run<'_, 'a>) -> Self {
        let mut factoring = run.machine().factoring(rule);
        if !run.machine().options.incremental {
            factoring.grains = &[];
        }
        let frame = |task| run.new_frame(Owner::Rule(rule)).for_task(task);
        Self {
            lister: frame(Task::ListMatches).with_pool_of_matches(&factoring),
            taker: frame(Task::Take),
            keeper: frame(Task::Maintain(Grain::Fine)),
            trier: frame(Task::Try(Grain::Fine)),
            factoring,
            grain: None,
            first_size: 0,
            waste: 0,
            trial: Trial::default(),
            is_listed: false,
            failures: 0,
            patience: 0,
            chosen: Vec::new(),
            keys: Vec::new(),
            draws: 0,
            tally: Tally::default(),
        }
    }

    pub(crate) fn frames(&self) -> [&FrameBox<'a>; 4] {
        [&self.lister, &self.taker, &self.keeper, &self.trier]
    }

    pub(crate) fn frames_mut(&mut self) -> [&mut FrameBox<'a>; 4] {
        [
            &mut self.lister,
            &mut self.taker,
            &mut self.keeper,
            &mut self.trier,
        ]
    }

    pub(crate) fn has_pools(&self) -> bool {
        self.grain.is_some()
    }

    /// Starts a draw, on the graph as it is now.
    pub(crate) fn open(&mut self, run: &mut Run<'_, 'a>) -> Result<(), Stopped> {
        (self.is_listed, self.failures, self.patience) = (false, 0, FIRST_PATIENCE);
        self.draws += 1;
        let items = run.graph().store.item_count();
        let terms = match run.machine().options.audit.draw_allowance() {
            Some(price) => Terms { price, credit: 0 },
            None => Terms {
                price: COMPILING + items as u64,
                credit: CREDIT,
            },
        };
        let slack = self.trial.slack(self.usage(), terms);
        let spare = slack.unwrap_or(0);
        let grains = self.factoring.grains;
        match self.grain {
            None if grains.is_empty() => self.list(run, u64::MAX),
            None => {
                self.list(run, spare)?;
                match self.is_listed && spare > 0 {
                    true => Ok(()),
                    false => self.fill_pools(run, grains[0]),
                }
            }
            Some(Grain::Coarse) if slack.is_none() => self.fill_pools(run, Grain::Fine),
            Some(grain) if self.size() > MOST_GROWTH * (self.first_size + items) => {
                self.fill_pools(run, grain)
            }
            Some(_) => self.catch_up(run),
        }
    }

    /// The pools of which a try takes one row each.
    pub(crate) fn pools(&self) -> &[Pool] {
        match self.is_listed {
            true => &self.lister.job.pools,
            false => &self.keeper.job.pools,
        }
    }

    /// Makes one try, from pools that are not empty, and returns whether the rule has been applied.
    pub(crate) fn try_once(&mut self, run: &mut Run<'_, 'a>) -> Result<bool, Stopped> {
        let chance = &mut run.machine().chance;
        if self.is_listed {
            let matches = &self.lister.job.pools[0];
            let keys = matches.row(chance.below(matches.len()));
            return Ok(run.call_at(&mut self.taker, keys)? == Status::SUCCESS);
        }
        self.chosen.clear();
        self.keys.clear();
        for pool in &self.keeper.job.pools {
            let number = chance.below(pool.len());
            self.chosen.push(number);
            self.keys.extend_from_slice(pool.row(number));
        }
        if run.call_at(&mut self.trier, &self.keys)? == Status::SUCCESS {
            return Ok(true);
        }
        let (blamed, fuel) = (self.trier.header.exit, &mut self.trier.header.fuel);
        *fuel -= 1;
        if let Some(pool) = self.keeper.job.pools.get_mut(blamed) {
            pool.remove(self.chosen[blamed]);
            return Ok(false);
        }
        self.waste += STEPS_PER_TRY;
        self.failures += 1;
        if self.failures == self.patience {
            self.list(run, STEPS_PER_TRY * self.patience)?;
            self.patience *= 2;
        }
        Ok(false)
    }

    fn usage(&self) -> Usage {
        Usage {
            upkeep: 0,
            cost: self.waste,
            calls: self.draws,
        }
    }

    fn size(&self) -> usize {
        self.keeper.job.pools.iter().map(Pool::len).sum()
    }

    fn list(&mut self, run: &mut Run<'_, 'a>, most_steps: u64) -> Result<(), Stopped> {
        let before = self.lister.steps();
        self.is_listed = run.list(&mut self.lister, most_steps)?;
        self.waste += self.lister.steps() - before;
        Ok(())
    }

    #[cold]
    fn fill_pools(&mut self, run: &mut Run<'_, 'a>, grain: Grain) -> Result<(), Stopped> {
        (self.grain, self.is_listed) = (Some(grain), false);
        self.trial = Trial::starting_at(self.usage());
        self.trier.job.task = Some(Task::Try(grain));
        self.trier.unlink();
        self.keeper.job.task = Some(Task::Maintain(grain));
        run.serve(&mut self.keeper, |context| {
            context.unfit()?;
            context.renew_pools(&self.factoring);
            let plan = context.plan()?;
            context.fit(plan)
        })?;
        self.catch_up(run)?;
        self.first_size = self.size();
        Ok(())
    }

    fn catch_up(&mut self, run: &mut Run<'_, 'a>) -> Result<(), Stopped> {
        run.link(&mut self.keeper)?;
        run.call(&mut self.keeper, 0)?;
        match run.machine().flavour.verified {
            true => self.audit(run),
            false => Ok(()),
        }
    }

    /// Stops the run if a listing finds a match whose keys are not all in their pools.
    fn audit(&mut self, run: &mut Run<'_, 'a>) -> Result<(), Stopped> {
        run.list(&mut self.lister, AUDITED_STEPS)?;
        let matches = &self.lister.job.pools[0];
        let is_pooled = |number| {
            let mut keys = matches.row(number);
            (self.keeper.job.pools.iter()).all(|pool| {
                keys.split_off(..pool.width())
                    .is_some_and(|key| pool.contains(key))
            })
        };
        match (0..matches.len()).all(is_pooled) {
            true => Ok(()),
            false => run.serve(&mut self.keeper, |it| Err(it.missed_match())),
        }
    }
}
