//! Sorting, and putting keys into trees.

use std::collections::{HashMap, HashSet};
use std::iter;

use anyhow::{Context, Result, ensure};

use super::program;
use crate::graph::{Graph, List, Mark, list};
use crate::random::{self, one_of, skewed};
use crate::workload::Workload;

pub(super) const MERGE_SORT: Workload = program("merge-sort", sort)
    .with_baseline()
    .on_built("unsorted", unsorted, 250_000);

fn unsorted(size: usize) -> Graph {
    let mut rng = random::rng();
    let mut graph = Graph::of_nodes((0..size).map(|_| rng.usize(..10 * size).into()));
    graph.mark_nodes(Mark::Grey);
    graph
}

fn sort(host: Graph) -> Result<Graph> {
    let mut keys: Vec<i64> = host
        .nodes
        .iter()
        .map(|it| it.label.list.int())
        .collect::<Result<_>>()?;
    keys.sort_unstable();
    // The levels of the last runs are added up, and there is a run for each bit of the length.
    let level: u32 = (0..usize::BITS)
        .filter(|bit| keys.len() >> bit & 1 == 1)
        .sum();
    let run = iter::once(list!(r#""run":{level}"#)).chain(keys.into_iter().map(List::number));
    Ok(Graph::path(run.chain([List::string("end")])))
}

pub(super) const RED_BLACK: Workload = program("red-black", add_leaves)
    .with_choices(remove_tree)
    .on_built("new-keys", new_keys, 150_000);

/// Different keys in green, and an empty tree.
fn new_keys(size: usize) -> Graph {
    let (mut rng, mut seen) = (random::rng(), HashSet::new());
    let keys = iter::repeat_with(|| rng.i64(0..1_000_000_000)).filter(|&key| seen.insert(key));
    let mut graph = Graph::of_nodes(keys.take(size).map(List::number));
    graph.mark_nodes(Mark::Green);
    let top = graph.add_node(List::string("top"));
    let leaf = graph.add_node(List::string("nil").marked(Mark::Grey));
    graph.add_edge(top, leaf, List::EMPTY);
    graph
}

fn add_leaves(mut graph: Graph) -> Result<Graph> {
    for key in 0..graph.nodes.len() {
        if graph.nodes[key].label.mark == Mark::Green {
            graph.nodes[key].label.mark = Mark::Grey;
            graph.add_node(List::string("nil").marked(Mark::Grey));
        }
    }
    graph.edges.clear();
    Ok(graph)
}

/// The shape and the colours depend on the order of insertion. Grey stands for black.
fn remove_tree(graph: &mut Graph) -> Result<()> {
    let [left, right]: [HashMap<_, _>; 2] =
        ["l", "r"].map(|side| graph.tagged_arcs(side).collect());
    let first = graph.outgoing().nodes(graph.first_tagged("top")?).next();
    let first = first.context("the tree is empty")?;
    let mut subtrees = vec![(first, i64::MIN..i64::MAX, 0, true)];
    let (mut reached, mut black_heights) = (HashSet::new(), HashSet::new());
    while let Some((index, range, black_above, must_be_black)) = subtrees.pop() {
        ensure!(reached.insert(index), "a node has two parents");
        let node = &mut graph.nodes[index];
        if node.label.list.tag() == Some("nil") {
            black_heights.insert(black_above);
            continue;
        }
        let (key, is_red) = (node.label.list.int()?, node.label.mark == Mark::Red);
        ensure!(range.contains(&key), "key {key} is out of order");
        if is_red {
            ensure!(!must_be_black, "key {key} must be black");
            node.label.mark = Mark::Grey;
        }
        for (side, range) in [(&left, range.start..key), (&right, key + 1..range.end)] {
            let child = *side.get(&index).context("a branch is missing")?;
            subtrees.push((child, range, black_above + u32::from(!is_red), is_red));
        }
    }
    ensure!(black_heights.len() == 1, "the tree is out of balance");
    ensure!(
        reached.len() == graph.edges.len(),
        "an edge is not part of the tree"
    );
    ensure!(
        reached.len() + 1 == graph.nodes.len(),
        "a node is not in the tree"
    );
    graph.edges.clear();
    Ok(())
}

pub(super) const TRIE: Workload = program("trie", insert_words).on_built("words", words, 400_000);

/// Grey words from a vocabulary of a quarter as many, and an empty trie.
fn words(size: usize) -> Graph {
    let by_frequency = "etaoinshrdlcumwfgypbvkjxqz".chars().zip((1..=26).rev());
    let letters: Vec<char> = by_frequency
        .flat_map(|(it, weight)| iter::repeat_n(it, weight))
        .collect();
    let mut rng = random::rng();
    let word = |_| {
        (0..rng.usize(2..=10))
            .map(|_| one_of(&mut rng, &letters))
            .collect()
    };
    let vocabulary: Vec<String> = (0..size / 4).map(word).collect();
    let text = (0..size).map(|_| &vocabulary[skewed(&mut rng, vocabulary.len(), 3)]);
    let mut graph = Graph::of_nodes(text.map(|word| List::string(word)));
    graph.mark_nodes(Mark::Grey);
    graph.add_node(list!(r#""top":0"#));
    graph
}

fn insert_words(host: Graph) -> Result<Graph> {
    let (mut trie, mut branches) = (Graph::of_nodes([list!(r#""top":0"#)]), HashMap::new());
    for word in host.nodes.iter().filter(|it| it.label.mark == Mark::Grey) {
        let mut node = 0;
        for letter in word
            .label
            .list
            .tag()
            .context("a word is no string")?
            .chars()
        {
            node = *branches.entry((node, letter)).or_insert_with(|| {
                let child = trie.add_node(List::number(0));
                trie.add_edge(node, child, list!("\"{letter}\""));
                child
            });
        }
        trie.nodes[node].label.list = List::number(trie.nodes[node].label.list.int()? + 1);
    }
    Ok(trie)
}
