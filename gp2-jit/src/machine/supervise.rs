//! What happens around each call of a rule that is profiled, traced or audited.
//!
//! The rule's own code knows nothing of this, so it costs nothing when it is off.

use std::time::Instant;

use gp2_plan::Callee;

use super::{Context, Frame, FrameBox, Status};
use crate::Error;

/// Graphs up to this size are checked after every call of an audited rule.
const MOST_ITEMS_CHECKED: usize = 100;

/// A call that is going on.
pub(super) struct Call {
    start: Instant,
    /// Whether the rule may loop by itself, as nobody wants to see each application.
    pub(super) repeats: bool,
}

impl<'a> Context<'_, 'a> {
    pub(super) fn is_supervised(&self) -> bool {
        let options = self.machine.options;
        matches!(self.frame.callee, Callee::Rule(_))
            && self.frame.survey.is_none()
            && (options.profile || options.trace.is_some() || options.audit.verify)
    }

    pub(super) fn before_call(&mut self, repeats: bool) -> Call {
        Call {
            start: Instant::now(),
            repeats: repeats && !self.is_traced(),
        }
    }

    /// Returns a frame that must confirm that there is no match, if that is in doubt.
    pub(super) fn after_call(
        &mut self,
        call: &Call,
        status: Status,
    ) -> Result<Option<*mut Frame<'a>>, Error> {
        self.frame.time += call.start.elapsed();
        self.frame.misses += u64::from(status != Status::SUCCESS);
        self.trace_call(status)?;
        let audit = &self.machine.options.audit;
        if self.graph.store.item_count() <= MOST_ITEMS_CHECKED {
            audit.check(self.graph)?;
        }
        let in_doubt = audit.verify && self.frame.is_incremental;
        Ok(status.unmatched_rule().filter(|_| in_doubt).map(|rule| {
            let shared = self.frame.shared;
            let new = || FrameBox::survey(rule, 1, shared);
            self.frame.auditor.get_or_insert_with(new).address()
        }))
    }

    pub(super) fn after_audit(&mut self, verdict: Status) -> Result<(), Error> {
        let auditor = self.frame.auditor.as_mut().map(FrameBox::get_mut);
        let has_found = auditor.is_some_and(|auditor| !auditor.take_sightings().is_empty());
        match self.machine.error.take() {
            // A whole match that raises an error was missed too.
            None | Some(Error::Arithmetic { .. }) if has_found || verdict == Status::STOPPED => {
                let rule = &self.machine.unit.origin(self.frame.callee).path;
                Err(Error::Internal(format!("rule `{rule}` missed a match")))
            }
            error => error.map_or(Ok(()), Err),
        }
    }
}
