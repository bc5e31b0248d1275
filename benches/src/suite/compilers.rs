//! Analyses and optimisations from compilers.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Context, Result, ensure};

use crate::graph::{Graph, List, Mark, Sets, list};
use crate::program::{Order, Program};
use crate::random;
use crate::workload::Workload;

pub(super) const COMMON_SUBEXPRESSIONS: Workload =
    Program::own("common-subexpressions", merge_sums)
        .with_choices(shorten_chains)
        .on_built("sums", sums, 100_000);

/// Expressions `v + 1` and `1 + v`, with one shared constant.
fn sums(size: usize) -> Graph {
    let (mut graph, mut rng) = (Graph::default(), random::rng());
    let one = graph.add_node(List::number(1));
    let variables: Vec<_> = (0..size)
        .map(|name| graph.add_node(list!(r#""v":{name}"#)))
        .collect();
    for side in (0..2).cycle().take(size) {
        let sum = graph.add_node(List::string("+"));
        graph.add_edge(sum, variables[rng.usize(..size)], List::number(side));
        graph.add_edge(sum, one, List::number(1 - side));
    }
    graph
}

fn merge_sums(mut graph: Graph) -> Result<Graph> {
    let (outgoing, edges) = (graph.outgoing(), std::mem::take(&mut graph.edges));
    let mut firsts = HashMap::new();
    for sum in graph.tagged("+") {
        let operands = [0, 1].map(|index| &edges[outgoing.steps(sum)[index].edge]);
        let key = operands.map(|edge| (&edge.label.list, edge.target));
        let first = *firsts.entry(key).or_insert(sum);
        if first == sum {
            graph.edges.extend(operands.map(Clone::clone));
        } else {
            graph.nodes[sum].label.list = List::string("same");
            graph.add_edge(sum, first, List::EMPTY);
        }
    }
    Ok(graph)
}

/// A sum may be merged into one that is itself merged later.
fn shorten_chains(graph: &mut Graph) -> Result<()> {
    let (mut equals, sums) = (Sets::new(graph.nodes.len()), graph.tagged("+"));
    let mut links: Vec<_> = graph
        .edges
        .iter_mut()
        .filter(|it| it.label.list == List::EMPTY)
        .collect();
    for link in &links {
        ensure!(
            equals.join(link.source, link.target),
            "merged sums form a cycle"
        );
    }
    let kept: HashMap<_, _> = sums.iter().map(|&sum| (equals.find(sum), sum)).collect();
    for link in &mut links {
        link.target = *kept
            .get(&equals.find(link.source))
            .context("a sum is lost")?;
    }
    Ok(())
}

pub(super) const MINIMISE_DFA: Workload = Program::own("minimise-dfa", refine)
    .with_choices(replace_class_numbers)
    .on_built("automaton", automaton, 100_000);

/// The states, a counter of rounds and classes, and a node for the signature in hand.
fn automaton(size: usize) -> Graph {
    let mut rng = random::rng();
    let mut graph = Graph::of_nodes((0..size).map(|_| rng.usize(..2).into()));
    for state in 0..size {
        // A match is injective, so the two successors differ from the state and from each other.
        let (on_zero, on_one) = random::pair(&mut rng, size - 1);
        graph.add_edge(state, (state + 1 + on_zero) % size, List::number(0));
        graph.add_edge(state, (state + 1 + on_one) % size, List::number(1));
    }
    graph.add_node(list!("5:0").marked(Mark::Blue));
    graph.add_node(List::EMPTY.marked(Mark::Green));
    graph
}

/// Moore's algorithm, for as many rounds as the counter says.
fn refine(mut graph: Graph) -> Result<Graph> {
    let (counter, outgoing) = (graph.marked(Mark::Blue)?, graph.outgoing());
    let mut numbers = HashMap::new();
    for _ in 0..graph.nodes[counter].label.list.int_at(0)? {
        let classes = graph.nodes[..counter]
            .iter()
            .map(|state| state.label.list.int());
        let classes: Vec<i64> = classes.collect::<Result<_>>()?;
        numbers.clear();
        for (state, &class) in classes.iter().enumerate() {
            let successors = [0, 1].map(|symbol| classes[outgoing.steps(state)[symbol].node]);
            let fresh = numbers.len() + 1;
            let number = *numbers.entry((class, successors)).or_insert(fresh);
            graph.nodes[state].label.list = number.into();
        }
    }
    graph.nodes[counter].label.list = list!("0:{}", numbers.len());
    replace_class_numbers(&mut graph)?;
    Ok(graph)
}

/// Classes are numbered in any order, so each becomes a node with an edge from each of its states.
fn replace_class_numbers(graph: &mut Graph) -> Result<()> {
    let (counter, signature) = (graph.marked(Mark::Blue)?, graph.marked(Mark::Green)?);
    graph.nodes[signature].label.list = List::EMPTY;
    let numbers = 1..=graph.nodes[counter].label.list.int_at(1)?;
    let mut classes = HashMap::new();
    for state in (0..graph.nodes.len()).filter(|node| ![counter, signature].contains(node)) {
        let number = std::mem::take(&mut graph.nodes[state].label.list).int()?;
        ensure!(numbers.contains(&number), "there is no class {number}");
        let class = *classes
            .entry(number)
            .or_insert_with(|| graph.add_node(List::EMPTY));
        graph.add_edge(state, class, List::EMPTY);
    }
    Ok(())
}

pub(super) const POINTS_TO: Workload = Program::own("points-to", andersen)
    .with_order(Order::Quadratic)
    .on_built("pointers", pointers, 5_000);

/// `size` variables and copies, and a fifth as many objects, loads and stores.
fn pointers(size: usize) -> Graph {
    let (mut rng, fifth) = (random::rng(), size / 5);
    let mut graph = Graph::of_nodes(vec![List::string("v"); size]);
    let mut facts = BTreeSet::new();
    for (kind, count) in [("copy", size), ("load", fifth), ("store", fifth)] {
        facts.extend((0..count).map(|_| (random::pair(&mut rng, size), kind)));
    }
    for _ in 0..fifth {
        facts.insert(((rng.usize(..size), graph.add_node(List::string("o"))), "pt"));
    }
    for ((source, target), kind) in facts {
        graph.add_edge(source, target, List::string(kind));
    }
    graph
}

/// Applies every rule everywhere until nothing is new. The three nodes of a match always differ.
fn andersen(mut graph: Graph) -> Result<Graph> {
    let relation = |kind| {
        let mut targets = vec![BTreeSet::new(); graph.nodes.len()];
        for edge in graph
            .edges
            .iter()
            .filter(|it| it.label.list.tag() == Some(kind))
        {
            targets[edge.source].insert(edge.target);
        }
        targets
    };
    let [mut points, mut copies, loads, stores] = ["pt", "copy", "load", "store"].map(relation);
    let (pt, copy) = (List::string("pt"), List::string("copy"));
    let mut known = 0;
    while known != graph.edges.len() {
        known = graph.edges.len();
        for a in 0..graph.nodes.len() {
            for &b in &copies[a] {
                let new: Vec<usize> = points[a].difference(&points[b]).copied().collect();
                for object in new.into_iter().filter(|&object| object != b) {
                    points[b].insert(object);
                    graph.add_edge(b, object, pt.clone());
                }
            }
            let loaded = loads[a]
                .iter()
                .flat_map(|&b| points[a].iter().map(move |&o| (o, b)));
            let stored = stores[a]
                .iter()
                .flat_map(|&b| points[b].iter().map(|&o| (a, o)));
            for (from, to) in loaded.chain(stored) {
                if from != to && copies[from].insert(to) {
                    graph.add_edge(from, to, copy.clone());
                }
            }
        }
    }
    Ok(graph)
}
