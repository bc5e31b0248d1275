//! Has the items of a scattered graph gathered, once the run looks long enough to pay for that.

use gp2_plan::RulePlan;

use super::controller::MOVING;
use crate::machine::interpreter::Interpreter;
use crate::machine::{Context, Stopped};

/// A graph of fewer items mostly lies in the last cache, where a miss costs little.
const FEWEST_ITEMS: usize = 1 << 19;

/// When the graph is next to be looked at.
#[derive(Default)]
pub(crate) struct Placement {
    /// The steps of the searches that walk, since the last look.
    steps: u64,
    /// How many items there were when they were last gathered.
    gathered: usize,
}

impl Context<'_, '_> {
    /// Whether the items should be gathered now. A rule that `is_wasteful` promises a long run,
    /// and is about to have views.
    pub(super) fn is_gathering_due(&mut self, is_wasteful: bool) -> bool {
        let (steps, adaptation) = (self.frame.steps(), &mut self.frame.adaptation);
        let (machine, store) = (&mut *self.machine, &self.graph.store);
        let new_steps = steps - std::mem::replace(&mut adaptation.reviewed_steps, steps);
        let has_draws = !machine.flow().drawn.is_empty();
        let (placement, items) = (&mut machine.placement, store.item_count());
        // The pools of draws hold on to items.
        if has_draws || items <= 4 * placement.gathered {
            return false;
        }
        if machine.options.audit.stress_after.is_some() {
            return is_wasteful;
        }
        let walks = |it: &RulePlan| !it.rule.edges.is_empty() && !it.search.scans_edges();
        if items < FEWEST_ITEMS || !adaptation.plan.as_deref().is_none_or(walks) {
            return false;
        }
        placement.steps += new_steps;
        // Each rule that has views must make them again, which costs as much once more.
        let rebuilt = self.graph.listeners.follower_count() as u64;
        let price = MOVING * (1 + rebuilt) * items as u64;
        if placement.steps <= price && !(is_wasteful && rebuilt == 0) {
            return false;
        }
        placement.steps = 0;
        store.is_scattered()
    }
}

impl Interpreter<'_, '_> {
    /// Every view holds on to items, and so is made again.
    #[cold]
    pub(super) fn gather_items(&mut self) -> Result<(), Stopped> {
        let mut fitted = Vec::new();
        for frame in (self.rules.iter_mut()).filter(|it| it.adaptation.views.is_some()) {
            fitted.extend(frame.adaptation.plan.clone().map(|it| (frame.rule(), it)));
            self.run.serve(frame, |context| context.unfit())?;
        }
        self.serve(|context| {
            context.machine.placement.gathered = context.graph.store.item_count();
            context.graph.gather_items()?;
            if context.machine.flavour.grouped {
                context.group_hubs()?;
            }
            Ok(())
        })?;
        for (rule, plan) in fitted {
            self.serve_rule(rule, |it| it.fit_unfilled(plan))?;
        }
        self.serve(|it| it.fill_lists())
    }
}
