//! A first line that counts the nodes and edges, as in programming contests and textbooks.

use super::rows::Row;
use super::sample::{Sample, column};
use crate::builder::GraphBuilder;
use crate::fault::{Fault, excerpt};
use crate::ids::NodeIndex;
use crate::number;

pub(super) struct Counts {
    /// How many rows hold them.
    pub(super) length: usize,
    nodes: u64,
    guess: String,
}

impl Counts {
    /// Finds counts that agree with the rest of the table: `n m`, `n n m`, or `n` and perhaps `m`
    /// on lines of their own.
    pub(super) fn of(sample: &Sample) -> Option<Self> {
        let rows = &sample.rows[..];
        let length = if rows.len() > 2 && rows[..2].iter().all(|row| row.width() == 1) {
            2
        } else {
            1
        };
        let (top, edges) = rows.split_at_checked(length)?;
        let cells = top.iter().flat_map(|row| &row.cells);
        let numbers = cells
            .map(|cell| number::plain(cell))
            .collect::<Option<Vec<_>>>()?;
        if edges.is_empty() || edges.iter().any(|row| row.width() < 2) {
            return None;
        }
        let stands_out = edges.iter().all(|row| row.width() != top[0].width());
        let agrees = |nodes: u64, count: u64| {
            let is_enough = stands_out || edges.len() >= 2;
            let listed =
                || (sample.all_rows().skip(length)).map_or(0, |rows| rows.count_lines() as u64);
            // Some files count an undirected edge once and list it twice, or the other way round.
            let is_count = |listed| {
                count == listed || stands_out && (count == 2 * listed || 2 * count == listed)
            };
            is_enough
                && 2 * count >= edges.len() as u64
                && can_count(nodes, edges, sample.is_whole())
                && is_count(listed())
        };
        let nodes = match numbers[..] {
            [nodes] if can_count(nodes, edges, sample.is_whole()) => nodes,
            [nodes, count] if agrees(nodes, count) => nodes,
            [count, nodes] if (stands_out || edges.len() >= 20) && agrees(nodes, count) => nodes,
            [nodes, same, count] if nodes == same && agrees(nodes, count) => nodes,
            _ => return None,
        };
        let first = excerpt(top[0].text.trim());
        let guess = match stands_out {
            true => format!("the first line, {first}, was taken to count the nodes or edges"),
            false => format!(
                "the first line, {first}, was taken to count the nodes and edges, as it agrees \
                 with the rest; if it is an edge, pass `--source 1 --target 2`"
            ),
        };
        Some(Self {
            length,
            nodes,
            guess,
        })
    }

    /// Adds the nodes that were counted and have no edges, if the ids show which those are.
    pub(super) fn finish(self, builder: &mut GraphBuilder) -> Result<(), Fault> {
        builder.notes().guess(self.guess);
        let first = u64::from(builder.ids.find_number(0).is_none());
        let all = first..first + self.nodes;
        let mut ids = (0..builder.ids.len() as u32).map(|node| builder.ids.number(NodeIndex(node)));
        // A lone number may be a year or a version, so it cannot ask for nodes without end.
        let is_plausible = self.nodes <= 100 * builder.ids.len() as u64;
        if is_plausible && ids.all(|id| id.is_some_and(|id| all.contains(&id))) {
            for id in all {
                builder.numbered_node(id)?;
            }
        }
        Ok(())
    }
}

/// Whether these first edges can be among so many nodes.
fn can_count(nodes: u64, edges: &[Row], are_all: bool) -> bool {
    let mut ids: Vec<_> = column(edges, 0).chain(column(edges, 1)).collect();
    ids.sort_unstable();
    ids.dedup();
    let is_within = |id: &&str| number::plain(id).is_none_or(|id| id <= nodes);
    let count = ids.len() as u64;
    count <= nodes && (ids.iter().all(is_within) || are_all && count == nodes)
}
