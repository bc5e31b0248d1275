//! Diagrams of quantum circuits.

use anyhow::Result;

use super::program;
use crate::graph::{Graph, List, Sets, list};
use crate::random::{self, chance, one_of, several};
use crate::workload::Workload;

pub(super) const SPIDER_FUSION: Workload =
    program("spider-fusion", fuse).on_built("spiders", spiders, 330_000);

/// Phases count eighths of a turn.
const TURN: i64 = 8;

/// `size` spiders, each joined to up to two earlier ones, more often by a Hadamard edge than a wire.
fn spiders(size: usize) -> Graph {
    let (mut graph, mut rng) = (Graph::default(), random::rng());
    for spider in 0..size {
        let colour = one_of(&mut rng, &["Z", "X"]);
        graph.add_node(list!(r#""{colour}":{}"#, rng.i64(0..TURN)));
        for earlier in several(&mut rng, spider.min(2), spider, 2) {
            let kind = if chance(&mut rng, 0.3) {
                "wire"
            } else {
                "hadamard"
            };
            graph.add_edge(spider, earlier, List::string(kind));
        }
    }
    random::shuffled(graph)
}

fn fuse(mut graph: Graph) -> Result<Graph> {
    let (spiders, mut fused) = (0..graph.nodes.len(), Sets::new(graph.nodes.len()));
    for (a, b) in graph.tagged_arcs("wire") {
        if graph.nodes[a].label.list.tag() == graph.nodes[b].label.list.tag() {
            fused.join(a, b);
        }
    }
    let mut phases = vec![0; spiders.len()];
    for spider in spiders.clone() {
        phases[fused.find(spider)] += graph.nodes[spider].label.list.int_at(1)?;
    }
    for edge in &mut graph.edges {
        (edge.source, edge.target) = (fused.find(edge.source), fused.find(edge.target));
        if edge.source == edge.target && edge.label.list.tag() == Some("hadamard") {
            phases[edge.source] += TURN / 2;
        }
    }
    graph.edges.retain(|edge| edge.source != edge.target);
    let kept: Vec<usize> = spiders.filter(|&it| fused.find(it) == it).collect();
    for &spider in &kept {
        let list = &mut graph.nodes[spider].label.list;
        *list = list!("{}:{}", list.atom(0)?, phases[spider] % TURN);
    }
    Ok(graph.induced(&kept))
}
