//! Gathering, on graphs whose items come in a scattered order.

use proptest::prelude::*;

use crate::{Direction, Graph, Handle, StoredLabel, Word};

/// Nodes labelled with their numbers, and these edges between them.
fn graph(nodes: usize, edges: impl Iterator<Item = [usize; 2]>) -> (Graph, Vec<Handle>) {
    let mut graph = Graph::new().unwrap();
    let label = |number: usize| StoredLabel::small_int(number as i64).unwrap();
    let word = |number| Word::node(label(number), crate::MARKS[number % 5], number % 7 == 0);
    let mut items = Vec::from_iter((0..nodes).map(|it| graph.add_node(None, word(it)).unwrap()));
    for (number, ends) in edges.enumerate() {
        let word = Word::edge(label(number), crate::MARKS[number % 6]);
        let edge = graph.add_edge(ends.map(|it| items[it % nodes]), word);
        items.push(edge.unwrap());
    }
    (graph, items)
}

fn text_of(graph: &Graph) -> Vec<u8> {
    let mut text = Vec::new();
    graph.write(&mut text).unwrap();
    text
}

proptest! {
    #[test]
    fn items_go_back_to_where_they_were(
        nodes in 1..40usize,
        edges in prop::collection::vec(any::<[usize; 2]>(), 0..200),
        removed in prop::collection::vec(any::<prop::sample::Index>(), 0..10),
        times in 1..3,
    ) {
        let (mut graph, items) = graph(nodes, edges.into_iter());
        for &item in removed.iter().map(|it| it.get(&items)) {
            if !graph.store.word(item).is_vacant() {
                graph.remove(item);
            }
        }
        let before = text_of(&graph);
        for _ in 0..times {
            graph.group_hubs(4)?;
            graph.gather_items()?;
            graph.check_consistency().map_err(TestCaseError::fail)?;
        }
        graph.move_items_back();
        graph.check_consistency().map_err(TestCaseError::fail)?;
        prop_assert_eq!(text_of(&graph), before);
    }
}

#[test]
fn the_edges_of_small_components_come_to_lie_near_both_their_ends() {
    const NODES: usize = 30_000;
    let scattered = |number: usize| number * 7919 % NODES;
    let rings = (0..NODES)
        .map(|it| it * 101 % NODES)
        .map(|it| [it, it / 6 * 6 + (it + 1) % 6]);
    let (mut graph, _) = graph(NODES, rings.map(|ends| ends.map(scattered)));
    assert!(graph.store.is_scattered());
    graph.gather_items().unwrap();
    let store = &graph.store;
    for (edge, _) in store.items().filter(|it| it.1.is_edge()) {
        assert_eq!(store.end(edge, Direction::Out).index() + 1, edge.index());
        assert!(
            store
                .end(edge, Direction::In)
                .index()
                .abs_diff(edge.index())
                < 12
        );
    }
}
