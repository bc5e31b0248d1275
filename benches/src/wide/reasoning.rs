//! Drawing conclusions from clauses and from ontologies.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::Result;

use super::program;
use crate::graph::{Graph, List, Mark, list};
use crate::random::{self, chance, distinct, several, skewed};
use crate::workload::Workload;

pub(super) const UNIT_PROPAGATION: Workload =
    program("unit-propagation", propagate).on_built("clauses", clauses, 90_000);

/// `size` variables and three times as many clauses. A hidden assignment satisfies them all, so no
/// conflict makes the result depend on the order of propagation.
fn clauses(size: usize) -> Graph {
    let mut graph = Graph::of_nodes(vec![List::string("variable"); size]);
    let mut rng = random::rng();
    let hidden: Vec<bool> = (0..size).map(|_| rng.bool()).collect();
    for number in 0..3 * size {
        let clause = graph.add_node(List::string("clause"));
        let satisfier = rng.usize(..size);
        graph.add_edge(clause, satisfier, List::number(hidden[satisfier].into()));
        let others = if number % 50 == 0 {
            0
        } else {
            rng.usize(1..=2)
        };
        for variable in several(&mut rng, others, size, 3) {
            if variable != satisfier {
                let value = hidden[variable] != chance(&mut rng, 0.8);
                graph.add_edge(clause, variable, List::number(value.into()));
            }
        }
    }
    graph.add_node(list!(r#""assigned":0"#));
    random::shuffled(graph)
}

fn propagate(mut graph: Graph) -> Result<Graph> {
    let (literals, occurrences) = (graph.outgoing(), graph.incoming());
    let mut lengths: Vec<usize> = (0..graph.nodes.len())
        .map(|it| literals.degree(it))
        .collect();
    let mut units: Vec<usize> = (0..lengths.len()).filter(|&it| lengths[it] == 1).collect();
    let mut values = HashMap::new();
    while let Some(unit) = units.pop() {
        let Some(open) = (literals.steps(unit).iter()).find(|it| !values.contains_key(&it.node))
        else {
            continue;
        };
        let value = graph.edges[open.edge].label.list.clone();
        for step in occurrences.steps(open.node) {
            if graph.edges[step.edge].label.list == value {
                graph.nodes[step.node].label.mark = Mark::Green;
            } else {
                lengths[step.node] -= 1;
                if lengths[step.node] == 1 {
                    units.push(step.node);
                }
            }
        }
        graph.nodes[open.node].label.list = list!(r#""variable":{value}"#);
        values.insert(open.node, value);
    }
    (graph.edges).retain(|edge| {
        values
            .get(&edge.target)
            .is_none_or(|it| *it == edge.label.list)
    });
    let counter = graph.first_tagged("assigned")?;
    graph.nodes[counter].label.list = list!(r#""assigned":{}"#, values.len());
    Ok(graph)
}

pub(super) const RDFS_CLOSURE: Workload =
    program("rdfs-closure", entail).on_built("ontology", ontology, 200_000);

/// `size` things, each with a type and about three statements, under shallow hierarchies.
fn ontology(size: usize) -> Graph {
    let (classes, properties) = (size / 100 + 5, size / 1000 + 8);
    let mut graph = Graph::of_nodes(vec![List::string("thing"); size]);
    let mut rng = random::rng();
    for earlier in 0..classes {
        let class = graph.add_node(List::string("class"));
        if earlier > 0 {
            let parent = size + skewed(&mut rng, earlier, 3);
            graph.add_edge(class, parent, List::string("subClassOf"));
        }
    }
    for earlier in 0..properties {
        let property = graph.add_node(list!(r#""property":"p{earlier}""#));
        if earlier > 0 && chance(&mut rng, 0.3) {
            let parent = size + classes + rng.usize(..earlier);
            graph.add_edge(property, parent, List::string("subPropertyOf"));
        }
        for end in ["domain", "range"] {
            if chance(&mut rng, 0.3) {
                graph.add_edge(property, size + rng.usize(..classes), List::string(end));
            }
        }
    }
    for thing in 0..size {
        let class = size + skewed(&mut rng, classes, 2);
        graph.add_edge(thing, class, List::string("type"));
    }
    let mut statements = BTreeSet::new();
    for _ in 0..3 * size {
        let ends = distinct(&mut rng, 2, size, 2);
        statements.insert((ends[0], ends[1], skewed(&mut rng, properties, 2)));
    }
    for (subject, object, property) in statements {
        graph.add_edge(subject, object, list!(r#""p{property}""#));
    }
    random::shuffled(graph)
}

fn entail(mut graph: Graph) -> Result<Graph> {
    let [superclasses, superproperties, domains, ranges] =
        ["subClassOf", "subPropertyOf", "domain", "range"].map(|tag| graph.tagged_outgoing(tag));
    let mut properties = HashMap::new();
    for property in graph.tagged("property") {
        properties.insert(graph.nodes[property].label.list.atom(1)?, property);
    }
    let edges = std::mem::take(&mut graph.edges).into_iter();
    let mut pending: Vec<_> = edges
        .map(|it| (it.source, it.target, it.label.list))
        .collect();
    let (mut known, has_type) = (HashSet::new(), List::string("type"));
    while let Some((subject, object, name)) = pending.pop() {
        if !known.insert((subject, object, name.clone())) {
            continue;
        }
        if let Some(&property) = properties.get(&name) {
            for parent in superproperties.nodes(property) {
                pending.push((subject, object, graph.nodes[parent].label.list.atom(1)?));
            }
            for (thing, classes) in [(subject, &domains), (object, &ranges)] {
                pending.extend((classes.nodes(property)).map(|it| (thing, it, has_type.clone())));
            }
        } else if matches!(name.tag(), Some("type" | "subClassOf")) {
            pending.extend((superclasses.nodes(object)).map(|it| (subject, it, name.clone())));
        }
        graph.add_edge(subject, object, name);
    }
    Ok(graph)
}
