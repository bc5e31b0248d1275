//! Histories of commits.

use anyhow::Result;

use super::program;
use crate::graph::{Graph, List, Mark, list};
use crate::random::{self, chance, skewed};
use crate::workload::Workload;

pub(super) const UNPUSHED_COMMITS: Workload =
    program("unpushed-commits", count_unpushed).on_built("history", history, 380_000);

/// `size` commits, with a branch at each tip. Many branches start at the same few commits, and
/// only those of the older half are upstream.
fn history(size: usize) -> Graph {
    let mut rng = random::rng();
    let commits = (0..size).map(|_| list!(r#""commit":{}"#, 1 + skewed(&mut rng, 500, 3)));
    let mut graph = Graph::of_nodes(commits);
    for commit in 1..size {
        let parent = match chance(&mut rng, 0.15) {
            true => skewed(&mut rng, commit, 3),
            false => commit - 1,
        };
        graph.add_edge(commit, parent, List::EMPTY);
        let merged = rng.usize(commit.saturating_sub(100)..commit);
        if merged != parent && chance(&mut rng, 0.3) {
            graph.add_edge(commit, merged, List::EMPTY);
        }
    }
    let children = graph.indegrees();
    for tip in (0..size).filter(|&commit| children[commit] == 0) {
        let kind = if tip < size / 2 { "upstream" } else { "local" };
        let branch = graph.add_node(List::string(kind));
        graph.add_edge(branch, tip, List::EMPTY);
    }
    graph.add_node(list!(r#""total":0"#));
    random::shuffled(graph)
}

fn count_unpushed(mut graph: Graph) -> Result<Graph> {
    // Upstream comes second, because its mark prevails.
    for (kind, mark) in [("local", Mark::Blue), ("upstream", Mark::Grey)] {
        for node in graph.reachable(graph.tagged(kind)) {
            graph.nodes[node].label.mark = mark;
        }
    }
    let mut lines = 0;
    for commit in graph.tagged("commit") {
        if graph.nodes[commit].label.mark == Mark::Blue {
            lines += graph.nodes[commit].label.list.int_at(1)?;
        }
    }
    let total = graph.first_tagged("total")?;
    graph.nodes[total].label.list = list!(r#""total":{lines}"#);
    Ok(graph)
}
