//! A first line that counts the nodes and edges, as in programming contests and textbooks.

use foldhash::HashSet;

use super::rows::Row;
use super::sample::Sample;
use crate::builder::GraphBuilder;
use crate::fault::Fault;
use crate::number;

pub(super) struct Counts {
    /// How many rows hold them.
    pub(super) length: usize,
    /// Whether the first has another width than the edges, and so can be none of them.
    pub(super) stands_out: bool,
    nodes: u64,
    first_line: String,
}

impl Counts {
    /// Finds counts that agree with the rest of the table: `n m`, `n n m`, or `n` and perhaps `m`
    /// on lines of their own.
    pub(super) fn of(sample: &Sample) -> Option<Self> {
        let lone = sample.rows.iter().take_while(|row| row.width() == 1);
        let (top, edges) = sample.rows.split_at_checked(lone.count().clamp(1, 2))?;
        let cells = top.iter().flat_map(|row| &row.cells);
        let numbers: Option<Vec<_>> = cells.map(|cell| number::plain(cell)).collect();
        if edges.is_empty() || edges.iter().any(|row| row.width() < 2) {
            return None;
        }
        let stands_out = edges.iter().all(|row| row.width() != top[0].width());
        let ids = HashSet::from_iter(edges.iter().flat_map(Row::ends).filter(|id| !id.is_empty()));
        let has_nodes = |nodes: u64| {
            let is_within = |id: &&str| number::plain(id).is_none_or(|id| id <= nodes);
            let count = ids.len() as u64;
            count <= nodes && (ids.iter().all(is_within) || sample.is_whole() && count == nodes)
        };
        let has_edges = |count: u64| {
            let listed = || sample.rows_after(top.len()).count_lines() as u64;
            // Some files count an undirected edge once and list it twice, or the other way round.
            let agrees = |it| count == it || stands_out && (count == 2 * it || 2 * count == it);
            (stands_out || edges.len() >= 2) && 2 * count >= edges.len() as u64 && agrees(listed())
        };
        let may_be_reversed = stands_out || edges.len() >= 20;
        let nodes = match numbers?[..] {
            [nodes] if has_nodes(nodes) => nodes,
            [nodes, count] if has_nodes(nodes) && has_edges(count) => nodes,
            [count, nodes] if may_be_reversed && has_nodes(nodes) && has_edges(count) => nodes,
            [nodes, same, count] if nodes == same && has_nodes(nodes) && has_edges(count) => nodes,
            _ => return None,
        };
        Some(Self {
            length: top.len(),
            stands_out,
            nodes,
            first_line: top[0].quote(),
        })
    }

    /// Adds the nodes that were counted and have no edges, if the ids show which those are.
    pub(super) fn finish(self, builder: &mut GraphBuilder) -> Result<(), Fault> {
        let rest = match self.stands_out {
            true => "or edges",
            false => {
                "and edges, as it agrees with the rest; if it is an edge, pass `--source 1 --target 2`"
            }
        };
        let guess = format!(
            "the first line, {}, was taken to count the nodes {rest}",
            self.first_line
        );
        builder.notes().guess(guess);
        let (ids, first) = (&builder.ids, builder.ids.find_number(0).is_none().into());
        let mut all = first..first + self.nodes;
        // A lone number may be a year or a version, so it cannot ask for nodes without end.
        let is_plausible = self.nodes <= 100 * ids.len() as u64;
        if is_plausible && all.clone().filter_map(|id| ids.find_number(id)).count() == ids.len() {
            all.try_for_each(|id| builder.numbered_node(id).map(drop))?;
        }
        Ok(())
    }
}
