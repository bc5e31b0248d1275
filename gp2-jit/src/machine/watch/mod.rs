//! Turns what observed code reports into steps, for a trace or for a watcher.
//!
//! Invariant: a watched run is the run. It has the same flow, searches, sweeps and compiled loops,
//! and its code only reports in addition. So nothing here may touch what a run goes by: it spends no
//! fuel, stores no label, opens no checkpoint and listens to no trail. It only reads the graph.
//!
//! Code reports once [`Graph::unwatched`] has counted down, which keeps a run fast before its focus
//! and after it. Nothing is known of that time but the number of applications.

mod catalogue;
mod rehearsal;
mod reports;
mod scene;
mod sieve;

use std::collections::HashMap;

use gp2_graph::internal::{Budget, MOST_DRAWN, Recording, rename_nodes};
use gp2_plan::OpId;
use gp2_rt::{Graph, Handle};

pub(crate) use self::catalogue::Catalogue;
pub(super) use self::rehearsal::rehearse;
use self::rehearsal::{Awaited, Births};
use self::scene::Draft;
pub(crate) use self::scene::{RADIUS, SURROUNDINGS};
use self::sieve::Sieve;
use crate::native::Unit;
use crate::watch::Watcher;
use crate::{Error, Focus, Moment, Options, Report, TraceStep, Watching};

/// After the last step that is shown, the nodes that rules have made are followed for this many
/// applications, in the hope of learning their ids in the result. That slows the run down.
const MOST_FOLLOWED: u64 = 5_000_000;

pub(super) struct Watch<'a> {
    unit: &'a Unit,
    /// It is not that of the run.
    budget: &'a Budget,
    recording: Option<Recording<'a>>,
    watcher: Option<Watcher<'a>>,
    catalogue: Catalogue,
    sieve: Sieve,
    /// The last application that is in the focus.
    last: u64,
    /// The sum of the applications so far and [`Graph::unwatched`].
    sum: i128,
    /// The call or the draw that the interpreter is at.
    pub(super) site: Option<OpId>,
    /// For each depth, the applications before its checkpoint was opened, if that was reported.
    checkpoints: Vec<Option<u64>>,
    /// The last application that was in the focus.
    last_shown: u64,
    /// Whether the trace is still to be given the whole graph.
    wants_start: bool,
    /// Whether that is so only if the graph can be drawn.
    spares_large_start: bool,
    /// Whether the steps need their surroundings. Once they do, all later ones do.
    is_excerpted: bool,
    /// The application after which no more steps were shown.
    closed_at: Option<u64>,
    /// The nodes of the focus that are still to be made, the next one last.
    awaited: Vec<Awaited>,
    /// Only a rehearsal notes these.
    births: Option<Births>,
    /// For the rules of loops `{r, s}!` that have been applied, where the loop goes on.
    retries: HashMap<OpId, OpId>,
    /// Whether a step was too large to be shown to the watcher.
    has_lost_watcher: bool,
}

impl<'a> Watch<'a> {
    /// Starts to watch a run that has not begun.
    pub(super) fn new(
        (unit, options): (&'a Unit, &Options),
        graph: &mut Graph,
        budget: &'a Budget,
        watcher: Option<Watcher<'a>>,
        awaited: Vec<Awaited>,
    ) -> Result<Self, Error> {
        let focus = options.focus.clone().unwrap_or_default();
        graph.unwatched = 0;
        let mut watch = Self {
            unit,
            budget,
            recording: options.trace.map(|most| Recording::new(budget, most)),
            watcher,
            catalogue: Catalogue::new(graph),
            sieve: Sieve::default(),
            last: u64::MAX,
            sum: 0,
            site: None,
            checkpoints: Vec::new(),
            last_shown: 0,
            wants_start: focus.rules.is_empty() && focus.nodes.is_empty(),
            spares_large_start: options.focus.is_some(),
            is_excerpted: false,
            closed_at: None,
            awaited,
            births: None,
            retries: HashMap::new(),
            has_lost_watcher: false,
        };
        watch.focus_on(&focus, graph)?;
        if focus.from == 0 {
            watch.take_start(graph, None);
        }
        Ok(watch)
    }

    fn focus_on(&mut self, focus: &Focus, graph: &mut Graph) -> Result<(), Error> {
        (self.sieve, self.last) = (Sieve::of(focus, self.unit)?, focus.to.unwrap_or(u64::MAX));
        let ahead = focus.from.saturating_sub(self.applications(graph));
        match self.catalogue.is_empty() {
            true => self.count_down(graph, i64::try_from(ahead).unwrap_or(i64::MAX) - 1),
            // To look away now would leave the catalogue untrue.
            false => self.sieve.first = focus.from,
        }
        Ok(())
    }

    fn count_down(&mut self, graph: &mut Graph, unwatched: i64) {
        self.sum += i128::from(unwatched) - i128::from(graph.unwatched);
        graph.unwatched = unwatched;
    }

    fn applications(&self, graph: &Graph) -> u64 {
        (self.sum - i128::from(graph.unwatched)) as u64
    }

    fn trace(&mut self) -> Option<&mut Recording<'a>> {
        self.recording.as_mut().filter(|it| it.is_on())
    }

    /// Takes note of the items that the last application has made.
    fn note_made(&mut self, graph: &Graph, made: &[Handle]) {
        let applications = self.applications(graph);
        for &item in made {
            self.catalogue.renew(graph, item);
            if let Some(births) = &mut self.births {
                births.insert(graph.home(item), applications);
            }
        }
        while let Some(node) = self.awaited.pop_if(|it| it.birth <= applications) {
            self.catalogue.give_id(node.home, node.id);
        }
    }

    /// Shows no more steps. The code reports on only while there are made nodes to follow, since
    /// another node might take the slot of one.
    fn close(&mut self, graph: &mut Graph) {
        self.recording.iter_mut().for_each(Recording::cut);
        (self.watcher, self.last, self.last_shown) = (None, 0, 0);
        self.sieve.first = u64::MAX;
        let applications = self.applications(graph);
        let followed = applications - *self.closed_at.get_or_insert(applications);
        if followed >= MOST_FOLLOWED || !self.catalogue.has_new_ids() {
            self.catalogue.forget_new_ids();
            self.count_down(graph, i64::MAX);
        }
    }

    /// The same at the wish of the watcher, so nothing is followed.
    fn look_away(&mut self, graph: &mut Graph) {
        self.catalogue.forget_new_ids();
        self.close(graph);
    }

    /// Gives the trace the graph as it is, or as it was before a step.
    fn take_start(&mut self, graph: &Graph, before: Option<&TraceStep>) {
        if !std::mem::take(&mut self.wants_start) || (self.spares_large_start && is_large(graph)) {
            return;
        }
        let bytes = || scene::bytes_of(graph, graph.store.items().map(|it| it.1));
        if let Some(recording) = self.recording.as_mut().filter(|it| it.could_hold(bytes())) {
            recording.start_from(scene::whole(graph, &mut self.catalogue, before));
        }
    }

    /// Whether there is a use for a step of this size. Watching ends rather than fail the run.
    fn has_room_for(&mut self, graph: &mut Graph, bytes: usize) -> bool {
        let is_recorded = self.trace().is_some_and(|it| it.has_room_for(bytes));
        if self.watcher.is_some() && self.budget.check_room(bytes).is_err() {
            (self.watcher, self.has_lost_watcher) = (None, true);
        }
        let has_room = is_recorded || self.watcher.is_some();
        if !has_room {
            self.close(graph);
        }
        has_room
    }

    /// Hands on a step that has just been taken.
    fn publish(&mut self, graph: &mut Graph, mut draft: Draft) -> Result<(), Error> {
        self.take_start(graph, Some(&draft.step));
        if let Some(is_partial) = self.trace().map(|it| it.is_partial()) {
            self.is_excerpted |= is_partial || is_large(graph);
            if self.is_excerpted {
                draft.add_surroundings(graph, &mut self.catalogue);
            }
        }
        let catalogue = &mut self.catalogue;
        let wish =
            (self.watcher.as_mut()).map(|it| it(&draft.step, &mut Moment { graph, catalogue }));
        if let Some(trace) = self.trace() {
            trace.push(draft.step);
        }
        match wish {
            None | Some(Watching::Continue) => {}
            Some(Watching::Refocus(focus)) => self.focus_on(&focus, graph)?,
            Some(Watching::Leave) if self.recording.is_some() => self.watcher = None,
            Some(Watching::Leave) => self.look_away(graph),
            Some(Watching::Cancel) => {
                self.look_away(graph);
                return Err(Error::Cancelled);
            }
        }
        Ok(())
    }

    /// Tells what it has seen of a run that has ended. If that `has_result`, each node that rules
    /// have made, and that is known to be in it, gets the id that it has there.
    pub(super) fn finish(
        self,
        graph: &mut Graph,
        has_result: bool,
        report: &mut Report,
    ) -> Result<(), Error> {
        let applications = self.applications(graph);
        (report.applications, graph.unwatched) = (Some(applications), 0);
        report.watching_cut = self.has_lost_watcher;
        if has_result && self.catalogue.has_new_ids() {
            graph.name_new_nodes()?;
            report.ids_in_result = self.catalogue.ids_in_result(graph);
        }
        if let Some(recording) = self.recording {
            let trace = report.trace.insert(recording.finish(applications));
            trace.seed = report.seed;
            rename_nodes(trace, &report.ids_in_result);
        }
        Ok(())
    }
}

fn is_large(graph: &Graph) -> bool {
    let [nodes, edges] = MOST_DRAWN;
    graph.store.node_count() > nodes || graph.store.edge_count() > edges
}
