//! Sharing out time.

use anyhow::Result;

use super::program;
use crate::graph::{Graph, Mark, list};
use crate::random::{self, skewed};
use crate::workload::Workload;

pub(super) const INTERVAL_SCHEDULING: Workload =
    program("interval-scheduling", book).on_built("meetings", meetings, 1_000_000);

/// A room, and `size` meetings, most of them short. No two end at the same time.
fn meetings(size: usize) -> Graph {
    const SHORTEST: usize = 5;
    const SPREAD: usize = 500;
    let mut rng = random::rng();
    let mut graph = Graph::of_nodes((0..size).map(|meeting| {
        let end = SHORTEST + SPREAD + meeting;
        list!("{}:{end}", end - SHORTEST - skewed(&mut rng, SPREAD, 2))
    }));
    graph.add_node(list!(r#""room":0:0"#));
    random::shuffled(graph)
}

fn book(mut graph: Graph) -> Result<Graph> {
    let (room, mut meetings) = (graph.first_tagged("room")?, Vec::new());
    for (index, node) in graph.nodes.iter().enumerate() {
        if index != room {
            meetings.push((
                node.label.list.int_at(1)?,
                node.label.list.int_at(0)?,
                index,
            ));
        }
    }
    meetings.sort_unstable();
    let (mut free, mut booked) = (0, 0);
    for (end, start, meeting) in meetings {
        if start >= free {
            (free, booked) = (end, booked + 1);
            graph.nodes[meeting].label.mark = Mark::Blue;
        }
    }
    graph.nodes[room].label.list = list!(r#""room":{free}:{booked}"#);
    Ok(graph)
}
