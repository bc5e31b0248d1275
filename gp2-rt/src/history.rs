//! Checkpoints, undo, and the upkeep of the trail.
//!
//! Invariant: the listeners know the graph as it stood after the first `announced` records. So
//! changes that are undone before anyone has asked wake nothing. A deleted item's slot is reused
//! only after its record has been announced and no checkpoint holds it.

use crate::trail::Record;
use crate::{Exhausted, Graph, Word};

/// How many records are gathered before the trail is tidied. They stay in the cache meanwhile.
pub(crate) const WINDOW: usize = 2048;
/// The trail is compacted when it is this many times longer than compaction could leave it.
const SLACK: usize = 4;

/// The net effect of some changes on a graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// Nodes that were made.
    pub nodes_added: usize,
    /// Nodes that were deleted.
    pub nodes_removed: usize,
    /// Nodes with another label, mark or rootedness.
    pub nodes_changed: usize,
    /// Edges that were made.
    pub edges_added: usize,
    /// Edges that were deleted.
    pub edges_removed: usize,
    /// Edges with another label or mark.
    pub edges_changed: usize,
}

impl Changes {
    /// Whether the graph is as it was.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    fn count(&mut self, old: Word, new: Word) {
        let counter = match (old.is_vacant(), new.is_vacant()) {
            (true, _) if new.is_node() => &mut self.nodes_added,
            (true, _) => &mut self.edges_added,
            (_, true) if old.is_node() => &mut self.nodes_removed,
            (_, true) => &mut self.edges_removed,
            _ if new.is_node() => &mut self.nodes_changed,
            _ => &mut self.edges_changed,
        };
        *counter += 1;
    }
}

impl Graph {
    /// How many checkpoints are open.
    pub fn depth(&self) -> usize {
        self.trail.checkpoints.len()
    }

    /// How many records the open checkpoints hold.
    pub fn history_len(&self) -> usize {
        self.trail.records.len() - self.trail.closed()
    }

    /// Opens a checkpoint.
    pub fn begin(&mut self) -> Result<(), Exhausted> {
        self.trail.checkpoints.push(self.trail.records.len())
    }

    /// Closes the innermost checkpoint, and keeps its changes.
    #[inline]
    pub fn commit(&mut self) {
        self.trail.checkpoints.pop();
    }

    /// Closes checkpoints until `depth` are left, and keeps their changes.
    pub fn commit_to(&mut self, depth: usize) {
        self.trail.checkpoints.truncate(depth);
    }

    /// Closes the outermost checkpoint, and keeps its changes.
    pub fn commit_oldest(&mut self) {
        self.trail.checkpoints.remove_front(1);
        self.release_closed();
    }

    /// Closes the innermost checkpoint, and takes back its changes. Returns whether it had any.
    pub fn undo(&mut self) -> bool {
        let Some(start) = self
            .trail
            .checkpoints
            .pop()
            .filter(|&start| start < self.trail.records.len())
        else {
            return false;
        };
        let records = &self.trail.records[start..];
        let heard = match self.trail.listening {
            0 => 0,
            _ if self.trail.is_bypassed => records.len(),
            _ => self.trail.announced.saturating_sub(start),
        };
        let (heard, unheard) = records.split_at(heard);
        self.store.take_back(unheard);
        for (position, record) in heard.iter().enumerate().rev() {
            self.store.fetch_ahead(&heard[..position]);
            let (item, undone) = (record.item(), self.store.word(record.item()));
            self.store.take_back(std::slice::from_ref(record));
            (self.listeners).announce_undo(&self.store, &self.labels, item, undone);
        }
        self.trail.records.truncate(start);
        self.trail.announced = self.trail.announced.min(start);
        self.trail.compacted = self.trail.compacted.min(start);
        true
    }

    /// Starts or stops recording every change, as the listeners now need. They must have caught up
    /// before they changed.
    #[inline]
    pub fn retune(&mut self) {
        self.trail.listening = self.listeners.are_awake().into();
    }

    /// Says whether the code that runs next tells the listeners of its changes itself. It then
    /// records only what a checkpoint needs.
    #[inline]
    pub fn bypass_trail(&mut self, is_bypassed: bool) -> Result<(), Exhausted> {
        self.announce();
        self.trail.is_bypassed = is_bypassed;
        self.listeners.health()
    }

    /// Tells the listeners of the changes that they have not heard of.
    #[inline]
    pub fn catch_up(&mut self) -> Result<(), Exhausted> {
        self.announce();
        self.listeners.health()
    }

    fn announce(&mut self) {
        if self.trail.listening != 0 && !self.trail.is_bypassed {
            let news = &self.trail.records[self.trail.announced..];
            self.listeners.announce_all(&self.store, &self.labels, news);
        }
        self.trail.announced = self.trail.records.len();
    }

    /// Frees what only closed checkpoints held.
    pub(crate) fn release_closed(&mut self) {
        self.announce();
        if self.store.held() > 0 {
            for &record in &self.trail.records[..self.trail.closed()] {
                if record.is_deletion() {
                    self.store.free(record.item());
                }
            }
        }
        self.trail.remove_closed();
    }

    /// Makes room on the trail for `count` more records.
    pub fn provide_records(&mut self, count: usize) -> Result<(), Exhausted> {
        // Moving the open records down is paid for by the closed ones.
        if self.trail.closed() >= self.history_len() {
            self.release_closed();
        }
        self.catch_up()?;
        let floor = self.store.item_count() + self.trail.compacted + self.window;
        if self.trail.records.len() > SLACK * floor {
            self.release_closed();
            self.trail.compact(0, |item| self.store.free(item))?;
        }
        let room = count.max(self.window.min(16 + 2 * self.trail.limit));
        self.trail.records.reserve(room)?;
        self.trail.limit = self.trail.records.len() + room;
        Ok(())
    }

    /// What the innermost checkpoint has changed.
    pub fn changes(&mut self) -> Result<Changes, Exhausted> {
        self.announce();
        let innermost = self.depth().saturating_sub(1);
        self.trail
            .compact(innermost, |item| self.store.free(item))?;
        let mut changes = Changes::default();
        for record in self.innermost_records() {
            let (old, new) = (record.old, self.store.word(record.item()));
            if old.state() != new.state() || !self.labels.are_equal(old.label(), new.label()) {
                changes.count(old, new);
            }
        }
        Ok(changes)
    }

    pub(crate) fn innermost_records(&self) -> &[Record] {
        let start = self.trail.checkpoints.last();
        start.map_or(&[], |&start| &self.trail.records[start..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_that_stops_while_it_bypasses_the_trail_leaves_that_to_no_other() {
        let mut graph = Graph::new().unwrap();
        graph.begin().unwrap();
        graph.bypass_trail(true).unwrap();
        graph.end_run();
        assert!(!graph.trail.is_bypassed);
    }
}
