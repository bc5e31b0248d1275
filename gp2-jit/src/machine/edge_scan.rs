//! Decides when a sweep is to scan the edges, instead of walking them node by node.
//!
//! Unless the host lists the edges of each node together, every step of a walk waits for memory,
//! while a scan reads it in order. But a scan also pays for the slots that the rule does not want,
//! so it is on trial like any other search.

use std::rc::Rc;

use gp2_plan::{RulePlan, Strategy, Walk};

use super::Context;
use super::adapt::Change;
use super::fit::{marks, sides};
use super::history::{EDGE_SCAN_CREDIT, FREE_STEPS, MEMORY, Stage};
use crate::Error;

/// A graph of fewer items lies in the cache in any order.
const LEAST_ITEMS: usize = 50_000;
/// About how many slots are looked at to judge the order of the edges.
const SAMPLE: usize = 512;
/// A scan is tried if walks would have to jump to at least one edge in this many.
const EDGES_PER_JUMP: usize = 6;

impl Context<'_, '_> {
    pub(super) fn seek_an_edge_scan(&mut self) -> Result<Option<Change>, Error> {
        let (steps, calls, history) = (self.frame.steps(), self.frame.calls, &self.frame.history);
        if history.stage != Stage::Plain
            || history.scans_edges
            || history.is_called_singly
            || steps <= history.edge_scan_due.max(FREE_STEPS)
            || steps > EDGE_SCAN_CREDIT * calls
            || self.graph.store.item_count() < LEAST_ITEMS
        {
            return Ok(None);
        }
        self.frame.history.edge_scan_due = 2 * steps;
        let plan = self.plan()?;
        match plan
            .search
            .sweep
            .as_ref()
            .and_then(|it| it.only_walk.as_ref())
        {
            Some(walk) if self.is_scattered(walk) => {
                Ok(Some(Change::Fit(self.turn_to_edges(walk)?)))
            }
            _ => Ok(None),
        }
    }

    /// Starts the trial of a scan of the edges that a walk would meet, and returns its plan.
    pub(super) fn turn_to_edges(&mut self, walk: &Walk) -> Result<Rc<RulePlan>, Error> {
        let edge = walk.edge.expect("the only walk of a sweep binds its edge");
        let (unit, flavour) = (self.machine.unit, self.machine.flavour);
        let plan = unit.plan(self.frame.rule(), flavour, Strategy::EdgeScan(edge))?;
        let now = [self.frame.steps(), self.frame.calls];
        self.frame.history.start_trial(now);
        self.frame.history.scans_edges = true;
        Ok(Rc::new(plan))
    }

    pub(super) fn give_up_edge_scan(&mut self) -> Change {
        let now = [self.frame.steps(), self.frame.calls];
        let history = &mut self.frame.history;
        history.start_trial(now);
        (history.scans_edges, history.edge_scan_due) = (false, MEMORY * now[0]);
        Change::Unfit
    }

    /// Whether many edges are met by a walk, and do not lie in the order in which it meets them.
    fn is_scattered(&self, walk: &Walk) -> bool {
        let (store, rule) = (
            &self.graph.store,
            &self.machine.unit.program.rules[self.frame.rule()],
        );
        let wanted = marks(Some(rule.left_nodes[walk.from].label.mark));
        let needs_a_jump = |edge| {
            sides(walk.way).iter().any(|&side| {
                wanted.contains(&store.word(store.end(edge, side)).mark())
                    && !store.continues_in_order(edge, side)
            })
        };
        let (mut edges, mut jumps) = (0, 0);
        for (edge, _) in store
            .every((store.item_count() / SAMPLE) | 1)
            .filter(|it| it.1.is_edge())
        {
            (edges, jumps) = (edges + 1, jumps + usize::from(needs_a_jump(edge)));
        }
        EDGES_PER_JUMP * jumps > edges
    }
}
