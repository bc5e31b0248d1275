//! Ties a function to a run: its constants to the graph, and its callees to their frames.

use std::sync::Arc;

use gp2_plan::Callee;
use gp2_rt::{Atom, Handle, Label, Window};

use super::{Context, FrameBox};
use crate::Error;
use crate::emit::Flavour;
use crate::native::Function;

impl Context<'_, '_> {
    pub(super) fn flavour(&self) -> Flavour {
        let mut flavour = self.machine.options.flavour();
        flavour.observed |= self.frame.survey.is_some();
        flavour
    }

    /// Readies a frame for its first call.
    pub(super) fn link(&mut self) -> Result<(), Error> {
        self.check_limits()?;
        let (unit, flavour) = (self.machine.unit, self.flavour());
        match self.frame.callee {
            Callee::Procedure(procedure) => {
                let (frames, shared) = (&mut self.machine.frames, self.frame.shared);
                let frame_of = |&callee: &Callee| {
                    let new = || FrameBox::new(callee, shared);
                    frames.entry(callee).or_insert_with(new).address()
                };
                let callees = unit.plans[procedure].callees.iter();
                self.frame.callees = Vec::from_iter(callees.map(frame_of)).into();
            }
            Callee::Rule(rule) => {
                let is_restless = self.machine.options.audit.restless.is_some();
                if flavour.eager && !is_restless && self.may_adapt() {
                    return self.make_incremental(rule);
                }
            }
        }
        self.install(unit.function(self.frame.callee, flavour)?)
    }

    /// Makes the frame run this function from its next call on.
    pub(super) fn install(&mut self, function: Arc<Function>) -> Result<(), Error> {
        let needs = &function.needs;
        let constants = needs.constants.iter().map(|list| self.constant(list));
        self.frame.constants = constants.collect::<Result<Vec<_>, _>>()?.into();
        self.frame.labels = vec![Label::EMPTY; needs.labels].into();
        self.frame.handles = vec![Handle::NONE; needs.handles].into();
        self.frame.windows = vec![Window::EMPTY; needs.windows].into();
        self.frame.shortlists = vec![Vec::new(); needs.windows];
        self.frame.switch_to(function, self.is_supervised());
        Ok(())
    }

    /// Interns a list for the rest of the run.
    pub(super) fn constant(&mut self, list: &[Atom]) -> Result<Label, Error> {
        let label = self.graph.labels.list(list)?;
        self.machine.constants.push(label);
        Ok(label)
    }
}
