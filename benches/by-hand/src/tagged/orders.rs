//! Jobs that begin by sorting nodes.

use super::graph::Graph;
use super::label::{Label, Tag};
use crate::text::Mark;

/// The nodes with this mark, by their first number.
fn sorted(graph: &Graph, mark: Mark) -> impl ExactSizeIterator<Item = u32> + use<> {
    let nodes = graph
        .node_ids()
        .filter(|&node| graph.label(node).mark == mark);
    let entry = |node| u64::from(graph.label(node).numbers[0]) << 32 | u64::from(node);
    let mut entries = Vec::with_capacity(graph.nodes.len());
    entries.extend(nodes.map(entry));
    entries.sort_unstable();
    entries.into_iter().map(|entry| entry as u32)
}

/// Marks the roads of a least spanning tree blue. Each road is left pointing to the towns that
/// represented its ends, and a dashed edge joins those.
pub(crate) fn kruskal(graph: &mut Graph) {
    let mut parents: Vec<u32> = graph.node_ids().collect();
    for road in sorted(graph, Mark::Grey) {
        let mut ends = [0; 2];
        for end in &mut ends {
            let edge = graph.take_edge_from(road).expect("a road has two ends");
            *end = representative(&mut parents, graph.edges[edge].target);
            graph.edges[edge].target = *end;
        }
        if ends[0] == ends[1] {
            graph.label_mut(road).mark = Mark::Unmarked;
            continue;
        }
        ends.sort_by_key(|&town| graph.label(town).numbers[0]);
        let [small, large] = ends;
        parents[small as usize] = large;
        graph.label_mut(road).mark = Mark::Blue;
        graph.label_mut(large).numbers[0] += graph.label(small).numbers[0];
        graph.add_edge(small, large, Label::marked(Mark::Dashed));
    }
}

/// With path halving.
fn representative(parents: &mut [u32], mut town: u32) -> u32 {
    while parents[town as usize] != town {
        parents[town as usize] = parents[parents[town as usize] as usize];
        town = parents[town as usize];
    }
    town
}

/// Deletes each offer that another beats or equals in both price and delay.
pub(crate) fn pareto_front(graph: &mut Graph) {
    let mut offers = sorted(graph, Mark::Unmarked);
    let Some(mut best) = offers.next() else {
        return;
    };
    for offer in offers {
        let [price, delay] = graph.label(offer).numbers;
        let [best_price, best_delay] = graph.label(best).numbers;
        if delay >= best_delay {
            graph.label_mut(offer).is_deleted = true;
        } else {
            graph.label_mut(best).is_deleted = price == best_price;
            best = offer;
        }
    }
}

/// Chains the keys in order, by the standard library's sort.
pub(crate) fn merge_sort(graph: &mut Graph) {
    let keys = sorted(graph, Mark::Grey);
    // The program adds up the levels of its last runs, whose lengths are powers of two.
    let level = (0..usize::BITS)
        .filter(|bit| keys.len() >> bit & 1 == 1)
        .sum();
    let mut last = graph.add_node(Label::tagged(Tag::of("run")).with_number(level));
    for key in keys {
        graph.label_mut(key).mark = Mark::Unmarked;
        graph.add_edge(last, key, Label::default());
        last = key;
    }
    let end = graph.add_node(Label::tagged(Tag::of("end")));
    graph.add_edge(last, end, Label::default());
}
