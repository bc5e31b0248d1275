//! Calls the code that collects a rule's matches, and the code that applies it at a given one.

use gp2_plan::{Factoring, Task};
use gp2_rt::{Handle, Pool};

use crate::Error;
use crate::machine::frame::Interruption;
use crate::machine::limits::FUEL;
use crate::machine::{Context, FrameBox, Run, Status, Stopped};

impl FrameBox<'_> {
    /// Makes a rule's frame do a task instead of looking for one match.
    pub(crate) fn for_task(mut self, task: Task) -> Self {
        self.job.task = Some(task);
        self
    }

    /// Gives it the pool that a listing fills.
    pub(crate) fn with_pool_of_matches(mut self, factoring: &Factoring) -> Self {
        let width = factoring.widths.iter().sum();
        self.job.pools = vec![Pool::new(width, factoring.has_repeats)];
        self
    }
}

impl<'a> Context<'_, 'a> {
    /// A frame that lists the matches of this one's rule, and soon stops when it has `most`.
    pub(crate) fn lister(&self, most: usize) -> FrameBox<'a> {
        let factoring = self.machine.factoring(self.frame.rule());
        let mut frame = FrameBox::new(self.frame.owner, self.frame.shared());
        frame.job.most_matches = Some(most);
        (frame.for_task(Task::ListMatches)).with_pool_of_matches(&factoring)
    }
}

impl<'a> Run<'_, 'a> {
    #[inline]
    pub(crate) fn link(&mut self, frame: &mut FrameBox<'a>) -> Result<(), Stopped> {
        match frame.function {
            Some(_) => Ok(()),
            None => self.serve(frame, |context| context.link()),
        }
    }

    /// Fills a frame's pool anew, and returns whether about `most_steps` were enough for that.
    pub(crate) fn list(
        &mut self,
        frame: &mut FrameBox<'a>,
        most_steps: u64,
    ) -> Result<bool, Stopped> {
        self.link(frame)?;
        frame.job.pools[0].clear();
        frame.job.last_step = frame.steps().checked_add(most_steps);
        let fuel = frame.header.fuel.min(most_steps.min(FUEL as u64) as i64);
        frame.refuel(fuel);
        Ok(self.call(frame, 0)? == Status::NO_MATCH)
    }

    /// Calls a frame whose task is to apply its rule at these keys.
    #[inline]
    pub(crate) fn call_at(
        &mut self,
        frame: &mut FrameBox<'a>,
        keys: &[Handle],
    ) -> Result<Status, Stopped> {
        self.link(frame)?;
        frame.header.handles[..keys.len()].copy_from_slice(keys);
        loop {
            let status = self.call(frame, 0)?;
            let Some(Interruption::Full(count)) = frame.interruption.take() else {
                return Ok(status);
            };
            self.make_room(frame, count)?;
        }
    }
}

impl Context<'_, '_> {
    /// Adds the key that has been handed over to a pool.
    #[inline]
    pub(crate) fn collect(&mut self, pool: usize) -> Result<(), Error> {
        let pool = &mut self.frame.job.pools[pool];
        let before = pool.bytes();
        pool.insert(&self.frame.header.handles[..pool.width()])?;
        self.machine.spending.pooled += pool.bytes() - before;
        if Some(pool.len()) == self.frame.job.most_matches {
            self.frame.job.last_step = Some(0);
            self.frame.refuel(0);
        }
        Ok(())
    }

    /// Gives a frame an empty pool for the keys of each factor.
    pub(crate) fn renew_pools(&mut self, factoring: &Factoring) {
        let pools = factoring.widths.iter().map(|&it| Pool::new(it, true));
        let old = std::mem::replace(&mut self.frame.job.pools, pools.collect());
        self.machine.spending.pooled -= old.iter().map(Pool::bytes).sum::<usize>();
    }

    /// Leaves an integer from `low` to `high` in the frame, as any of them could pass for a status.
    pub(crate) fn draw_integer(&mut self, low: i64, high: i64) -> Result<(), Error> {
        self.frame.header.number =
            low.wrapping_add_unsigned(self.machine.chance.up_to(high.abs_diff(low)));
        Ok(())
    }

    pub(crate) fn has_path(&mut self, source: Handle, target: Handle) -> Result<bool, Error> {
        let paths = &mut self.machine.paths;
        let exists = paths.connects(&self.graph.store, [source, target], usize::MAX)?;
        self.frame.header.fuel -= paths.cost() as i64;
        Ok(exists == Some(true))
    }
}
