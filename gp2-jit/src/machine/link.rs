//! Ties a function to a run: its constants to the graph, and its plan to a frame.

use std::rc::Rc;
use std::sync::Arc;

use gp2_plan::RulePlan;
use gp2_rt::{Atom, Handle, StoredLabel};

use super::{Context, Frame};
use crate::Error;
use crate::abi::{Flavour, Needs};
use crate::native::Function;

impl Frame<'_> {
    /// Forgets all its code, which must not be running.
    pub(super) fn unlink(&mut self) {
        (self.function, self.auditor) = (None, None);
        self.adaptation.views.iter_mut().for_each(|views| {
            views.filers.fill_with(|| None);
            views.filling_since = None;
        });
    }

    /// Lets a function that works for this frame hand over its arguments.
    pub(super) fn make_room_for(&mut self, needs: &Needs) {
        self.header.labels =
            vec![StoredLabel::EMPTY; needs.labels.max(self.header.labels.len())].into();
        self.header.handles =
            vec![Handle::NONE; needs.handles.max(self.header.handles.len())].into();
        if self.header.counts.len() < needs.counts {
            let mut counts = self.header.counts.to_vec();
            counts.resize(needs.counts, 0);
            self.header.counts = counts.into();
        }
    }
}

impl Context<'_, '_> {
    /// Readies a rule's frame for a call.
    pub(super) fn link(&mut self) -> Result<(), Error> {
        self.check_limits()?;
        self.start_eagerly()?;
        let (unit, rule, flavour) = (self.machine.unit, self.frame.rule(), self.flavour());
        let function = match self.frame.adaptation.fitted_plan() {
            Some(plan) => unit.fitted(rule, flavour, plan, None)?,
            None => unit.plain(rule, flavour)?,
        };
        self.install(function)
    }

    fn flavour(&self) -> Flavour {
        Flavour {
            task: self.frame.job.task,
            ..self.machine.flavour
        }
    }

    /// A rule's present plan.
    pub(super) fn plan(&mut self) -> Result<Rc<RulePlan>, Error> {
        self.start_eagerly()?;
        if let Some(plan) = &self.frame.adaptation.plan {
            return Ok(plan.clone());
        }
        let plan = (self.machine.unit).plain_plan(self.frame.rule(), self.flavour())?;
        Ok(self.frame.adaptation.plan.insert(Rc::new(plan)).clone())
    }

    /// Makes the frame run this function from its next call on.
    pub(super) fn install(&mut self, function: Arc<Function>) -> Result<(), Error> {
        let constants = function.needs.constants.iter().map(|it| self.constant(it));
        self.frame.header.constants = constants.collect::<Result<Vec<_>, _>>()?.into();
        self.frame.make_room_for(&function.needs);
        self.frame.function = Some(function);
        Ok(())
    }

    /// Stores a list for the rest of the run.
    pub(super) fn constant(&mut self, list: &[Atom]) -> Result<StoredLabel, Error> {
        let label = self.graph.labels.list(list)?;
        self.machine.constants.push(label);
        Ok(label)
    }
}
