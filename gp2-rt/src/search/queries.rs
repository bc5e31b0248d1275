//! What a search asks of the listeners, which must have caught up.

use super::Window;
use crate::{Direction, Exhausted, Graph, Handle, Label};

/// A node with more edges than this is not worth walking to spare a hub.
const FEW_EDGES: u32 = 64;

impl Graph {
    /// Puts on a list every node that its watch accepts, oldest first.
    pub fn fill_list(&mut self, list: usize) -> Result<(), Exhausted> {
        let list = &mut self.listeners.lists[list];
        let watch = list.watch;
        let nodes = watch.filter.nodes_of(&self.store);
        nodes
            .filter(|&node| watch.accepts(self.store.word(node)))
            .try_for_each(|node| list.push(node))
    }

    /// The candidates that an index has for a key. Ends that are no part of it are `NONE`.
    #[inline]
    pub fn lookup(
        &mut self,
        index: usize,
        ends: [Handle; 2],
        values: &[Label],
    ) -> Result<Window, Exhausted> {
        let index = self.listeners.index_in_use(index);
        let key = index.key(&self.store, &self.labels, ends, values)?;
        Ok(index.buckets.window(key))
    }

    /// Turns a window on a hub's edges to those that join it to the nodes that `index` has for a
    /// key, and keeps those in `room`.
    ///
    /// Going round d edges meets one of k such nodes every d / k steps, so this is done only if k
    /// is less than that.
    pub fn narrow(
        &mut self,
        window: &mut Window,
        hub: Handle,
        index: usize,
        values: &[Label],
        room: &mut Vec<u32>,
    ) -> Result<(), Exhausted> {
        let (store, index) = (&self.store, self.listeners.index_in_use(index));
        let key = index.key(store, &self.labels, [Handle::NONE; 2], values)?;
        let entries = index.buckets.entries(key);
        let nodes = entries
            .iter()
            .copied()
            .map(Handle)
            .filter(|&node| node != hub);
        let has_few = |node| {
            Direction::BOTH
                .iter()
                .all(|&it| store.degree(node, it) <= FEW_EDGES)
        };
        if entries.len().pow(2) > window.len || !nodes.clone().all(has_few) {
            return Ok(());
        }
        room.clear();
        room.push(0);
        for node in nodes {
            for direction in Direction::BOTH {
                let edges = store.edges_at(node, direction);
                let joining = edges.filter(|&edge| store.end(edge, direction.reverse()) == hub);
                room.extend(joining.map(Handle::bits));
            }
        }
        *window = Window::on(room);
        Ok(())
    }

    /// Whether there is an edge from the first node to the second.
    #[inline]
    pub fn are_adjacent(&mut self, ends: [Handle; 2]) -> Result<bool, Exhausted> {
        self.listeners.pairs.contains(&self.store, ends)
    }
}
