//! What must hold of the pictures of random graphs.

use fastrand::Rng;

use crate::support::*;

type Edges = Vec<(usize, usize)>;

fn random_edges(nodes: usize, count: usize, rng: &mut Rng) -> Edges {
    (0..count)
        .map(|_| (rng.usize(..nodes), rng.usize(..nodes)))
        .collect()
}

/// Connected and acyclic, with parallel edges, and numbered in no useful order.
fn random_dag(nodes: usize, rng: &mut Rng) -> Edges {
    let mut names: Vec<_> = (0..nodes).collect();
    rng.shuffle(&mut names);
    let targets = (1..nodes).flat_map(|node| [node, node]);
    targets
        .map(|node| (names[rng.usize(..node)], names[node]))
        .collect()
}

fn word(number: usize) -> String {
    format!("\"{}\"", "w".repeat(number * 7 % 11))
}

#[track_caller]
fn assert_apart(boxes: &[Rectangle], seed: u64) {
    for (index, a) in boxes.iter().enumerate() {
        let other = boxes[..index].iter().find(|b| a.meets(**b));
        assert!(other.is_none(), "seed {seed}: {a:?} meets {other:?}");
    }
}

#[track_caller]
fn assert_opens_whole(svg: &str) {
    assert!(number(svg, "width") <= 1401.0 && number(svg, "height") <= 901.0);
    let points = lines(svg).into_iter().flatten().map(Rectangle::at);
    let parts = rectangles(svg, "node")
        .into_iter()
        .chain(rectangles(svg, "label"));
    let view = view(svg);
    for part in parts.chain(points) {
        assert!(view.holds(part), "{part:?} is outside {view:?}");
    }
    for edge in elements(svg, "edge") {
        assert!(number(edge, "stroke-width") * scale(svg) > 0.7);
    }
}

#[test]
fn any_graph_opens_whole_with_its_nodes_apart() {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let nodes = rng.usize(1..30);
        let edges = random_edges(nodes, rng.usize(..2 * nodes), &mut rng);
        let svg = draw(&labelled_host(nodes, edges, word, |edge| edge.to_string()));
        assert_opens_whole(&svg);
        assert_apart(&rectangles(&svg, "node"), seed);
    }
}

#[test]
fn large_graphs_open_whole_with_visible_lines() {
    let mut rng = Rng::with_seed(0);
    let shapes: [Edges; 4] = [
        (1..1000).map(|node| ((node - 1) / 2, node)).collect(),
        (1..1000).map(|node| (rng.usize(..node), node)).collect(),
        (1..1000).map(|node| (0, node)).collect(),
        random_dag(1000, &mut rng),
    ];
    for edges in shapes {
        assert_opens_whole(&draw(&host(1000, edges)));
    }
}

#[test]
fn the_edges_of_an_acyclic_graph_run_down_past_all_nodes() {
    for seed in 0..80 {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(12..40);
        let edges = random_dag(count, &mut rng);
        let host = match seed % 2 {
            0 => host(count, edges.clone()),
            _ => labelled_host(count, edges.clone(), word, word),
        };
        let svg = draw(&host);
        let nodes = rectangles(&svg, "node");
        assert_apart(&[nodes.clone(), rectangles(&svg, "label")].concat(), seed);
        for (line, (source, target)) in lines(&svg).iter().zip(edges) {
            assert!(
                nodes[source].centre.1 + 40.0 < nodes[target].centre.1,
                "seed {seed}"
            );
            assert!(line.is_sorted_by(|a, b| a.1 < b.1 + 0.2), "seed {seed}");
            let mut others = (0..count).filter(|&node| node != source && node != target);
            let is_hit = |node: usize| line.iter().any(|&at| nodes[node].holds(Rectangle::at(at)));
            assert!(!others.any(is_hit), "seed {seed}");
        }
    }
}

#[test]
fn the_edges_of_a_tree_point_down_whichever_way_they_run() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let mut edge = |node: usize| {
            // The first node has three children, so that the tree is no path.
            let parent = if node <= 3 { 0 } else { rng.usize(..node) };
            match (seed % 3, rng.bool()) {
                (0, _) | (1, true) => (parent, node),
                _ => (node, parent),
            }
        };
        let edges: Edges = (1..25).map(&mut edge).collect();
        let points = centres(&draw(&host(25, edges.clone())));
        assert!(
            edges.iter().all(|&(a, b)| points[a].1 + 40.0 < points[b].1),
            "seed {seed}"
        );
    }
}

#[test]
fn labels_are_readable_on_a_hundred_random_nodes() {
    for seed in 0..4 {
        let edges = random_edges(100, 200, &mut Rng::with_seed(seed));
        let numbered = |number: usize| number.to_string();
        let svg = draw(&labelled_host(100, edges, numbered, numbered));
        assert_opens_whole(&svg);
        let font_size = number(elements(&svg, "node")[0], "font-size") * scale(&svg);
        assert!(font_size >= 10.0, "seed {seed}: {font_size}");
        assert_apart(
            &[rectangles(&svg, "node"), rectangles(&svg, "label")].concat(),
            seed,
        );
    }
}
