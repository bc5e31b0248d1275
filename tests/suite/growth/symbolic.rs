//! Algorithms on sets, formulas, texts and types, written the obvious way, with their textbook bounds.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use gp2_tests::graph::{Edge, Graph, Mark};

use crate::hosts::*;
use crate::reference::Forest;
use crate::workload::{Job, Workload, linear, linearithmic};

pub(crate) fn workloads() -> Vec<Workload> {
    vec![
        linearithmic("symbolic/union-find", "random", union_find),
        linear("symbolic/unit-propagation", "clauses", unit_propagation),
        linear("symbolic/trie", "words", trie),
        linearithmic("symbolic/brackets", "text", brackets).at_size(2000),
        linear("symbolic/unification", "types", unification).at_size(1000),
    ]
}

fn union_find(n: usize) -> Job {
    let mut host = weighted(relabelled(random(n), |_| 1), |_| "empty # dashed");
    host.edges.retain(|edge| edge.source != edge.target);
    let expected = classes(n, host.edges.iter().map(ends));
    Job::new(host, move |result| {
        is_forest_of(&expected, result.edges.iter())
    })
}

fn ends(edge: &Edge) -> [usize; 2] {
    [edge.source, edge.target]
}

/// For each of `n` nodes, the least that these pairs make it equal to.
fn classes(n: usize, pairs: impl IntoIterator<Item = [usize; 2]>) -> Vec<usize> {
    let mut forest = Forest::new(n);
    for [one, other] in pairs {
        forest.join(one, other);
    }
    (0..n).map(|node| forest.least(node)).collect()
}

/// Whether the edges join exactly these classes, with none to spare.
fn is_forest_of<'a>(expected: &[usize], edges: impl Iterator<Item = &'a Edge>) -> bool {
    let pairs: Vec<_> = edges.map(ends).collect();
    pairs.len() + BTreeSet::from_iter(expected).len() == expected.len()
        && classes(expected.len(), pairs) == expected
}

/// Each variable is forced by a recent one and by one of the first few, which are in many clauses.
fn unit_propagation(n: usize) -> Job {
    let (order, mut rng) = (permutation(n), Rng::with_seed(13));
    let values: Vec<_> = (0..n).map(|_| rng.i64(0..=1)).collect();
    let mut host = nodes(vec!["\"unknown\""; n]);
    for i in permutation(n) {
        let clause = host.add_node(label("\"clause\""));
        host.add_edge(clause, order[i], label(values[order[i]]));
        if i > 10 {
            for cause in [rng.usize(i - 5..i), rng.usize(..5)].map(|it| order[it]) {
                host.add_edge(clause, cause, label(1 - values[cause]));
            }
        }
    }
    Job::new(host, move |result| {
        let (variables, clauses) = result.nodes.split_at(n);
        let satisfied = label("\"satisfied\"");
        (variables.iter().zip(&values)).all(|(node, value)| node.label == label(value))
            && clauses.iter().all(|node| node.label == satisfied)
    })
}

fn trie(n: usize) -> Job {
    let mut rng = Rng::with_seed(14);
    let words: Vec<_> = (0..n).map(|i| word(&mut rng, 1 + i % 8, 26)).collect();
    let mut expected = with_root(Graph::default(), 0);
    let mut children = HashMap::new();
    for word in &words {
        let end = word.chars().fold(0, |parent, letter| {
            *children.entry((parent, letter)).or_insert_with(|| {
                let child = expected.add_node(label(0));
                expected.add_edge(parent, child, label(format!("\"{letter}\"")));
                child
            })
        });
        expected.nodes[end].label = label(number(&expected.nodes[end].label) + 1);
    }
    let host = nodes(words.iter().map(|word| format!("\"{word}\" # blue")));
    Job::giving(with_root(host, 0), expected)
}

/// `n` words, in brackets that nest to a depth in proportion.
fn brackets(n: usize) -> Job {
    let mut rng = Rng::with_seed(15);
    let words: Vec<_> = (0..n).map(|i| word(&mut rng, 1 + i % 4, 26)).collect();
    let (mut text, mut closers) = (String::new(), Vec::new());
    for word in &words {
        if rng.u8(..3) == 0 {
            text.extend(closers.pop());
        } else {
            let (open, close) = if rng.bool() { ('(', ')') } else { ('[', ']') };
            text.push(open);
            closers.push(close);
        }
        text += &format!(" {word}");
    }
    text.extend(closers.iter().rev());
    let collected = atoms(words.iter().map(|word| format!("\"{word}\"")));
    Job::giving(
        nodes([
            &format!("\"{text}\" # red"),
            "empty # blue",
            "empty # green",
        ]),
        nodes([collected + " # green"]),
    )
}

/// An equation between two types of the same shape with `n` leaves. Variables meet only others of
/// their group of eight, or the group's base type, which is one of the first two nodes.
fn unification(n: usize) -> Job {
    let mut rng = Rng::with_seed(16);
    let mut host = nodes([vec!["\"int\"", "\"bool\""], vec!["\"variable\""; n]].concat());
    let mut leaf = |group: usize| match rng.usize(..10) {
        8.. => group % 2,
        member => 2 + 8 * group + member,
    };
    let leaves: Vec<_> = (permutation(n).into_iter())
        .map(|i| [(); 2].map(|()| leaf(i % (n / 8))))
        .collect();
    let mut types = leaves.clone();
    while types.len() > 1 {
        let arguments = [(); 2].map(|()| types.swap_remove(rng.usize(..types.len())));
        types.push([0, 1].map(|side| {
            let arrow = host.add_node(label("\"->\""));
            for (place, argument) in arguments.iter().enumerate() {
                host.add_edge(arrow, argument[side], label(place));
            }
            arrow
        }));
    }
    host.add_edge(types[0][0], types[0][1], label("0 # dashed"));
    let expected = classes(host.nodes.len(), leaves);
    Job::new(host, move |result| {
        is_forest_of(&expected, marked_edges(result, Mark::Red))
    })
}

/// `{r0, r1, …}!` with a rule for each operator and kind of operand, on a chain of `n` operations.
pub(crate) fn lowering(operators: usize, n: usize) -> (String, Job) {
    let rule = |number: usize| {
        let (operator, kind) = (number / 2, ["reg", "imm"][number % 2]);
        format!(
            r#"r{number}(i, j: int) [ (n, "op{operator}" : i) (a, "{kind}" : j) | (e, n, a, empty) ]
            => [ (n, "reg" : i + j) (a, "{kind}" : j) | (e, n, a, empty) ] interface = {{n, a}}"#
        )
    };
    let names = Vec::from_iter((0..2 * operators).map(|number| format!("r{number}")));
    let rules = String::from_iter((0..2 * operators).map(|number| rule(number) + "\n"));
    let chain = |label: &dyn Fn(usize) -> String| {
        let nodes = (1..=n).map(|node| format!("({node}, {})", label(node)));
        let edges = (1..=n).map(|node| format!("({node}, {node}, {}, empty)", node - 1));
        let [nodes, edges] = [String::from_iter(nodes), String::from_iter(edges)];
        format!(r#"[ (0, "imm" : 0) {nodes} | {edges} ]"#)
            .parse()
            .unwrap()
    };
    let host = chain(&|node| format!(r#""op{}" : 1"#, node * 7 % operators));
    let job = Job::giving(host, chain(&|node| format!(r#""reg" : {node}"#)));
    (format!("Main = {{{}}}!\n{rules}", names.join(", ")), job)
}
