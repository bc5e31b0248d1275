//! How the REPL puts changes, matches, declarations and large graphs into words.

use gp2_jit::{Changes, Declaration, Graph, Label, Match, Node};

use crate::human;

/// `2 nodes added, 1 edge changed; now 5 nodes, 4 edges`
pub(super) fn changes(changes: &Changes, graph: &Graph) -> String {
    if changes.is_empty() {
        return "nothing changed".to_owned();
    }
    format!("{}; now {}", tally(changes), human::size_of(graph))
}

/// `2 nodes added, 1 edge changed`
pub(super) fn tally(changes: &Changes) -> String {
    let counts = [
        (changes.nodes_added, "node", "added"),
        (changes.nodes_removed, "node", "removed"),
        (changes.nodes_changed, "node", "changed"),
        (changes.edges_added, "edge", "added"),
        (changes.edges_removed, "edge", "removed"),
        (changes.edges_changed, "edge", "changed"),
    ];
    let told: Vec<_> = (counts.iter().filter(|(count, ..)| *count > 0))
        .map(|&(count, noun, verb)| format!("{} {verb}", human::count(count, noun)))
        .collect();
    told.join(", ")
}

/// `n1 = 0, n2 = 3, e1 = 0 -> 3 with x = 1 : "a"`
pub(super) fn one_match(found: &Match) -> String {
    let nodes = found
        .nodes
        .iter()
        .map(|(name, node)| format!("{name} = {node}"));
    let edges = found
        .edges
        .iter()
        .map(|(name, source, target)| format!("{name} = {source} -> {target}"));
    let items: Vec<_> = nodes.chain(edges).collect();
    let values: Vec<_> = (found.variables.iter())
        .map(|(name, list)| {
            format!(
                "{name} = {}",
                Label {
                    list: list.clone(),
                    ..Label::default()
                }
            )
        })
        .collect();
    match (items.is_empty(), values.is_empty()) {
        (true, _) => "the empty match\n".to_owned(),
        (false, true) => format!("{}\n", items.join(", ")),
        (false, false) => format!("{} with {}\n", items.join(", "), values.join(", ")),
    }
}

/// The declarations in full, which is a program again.
pub(super) fn listing(declarations: &[Declaration]) -> String {
    let texts: Vec<_> = declarations
        .iter()
        .map(|one| format!("{}\n", one.text))
        .collect();
    texts.join("\n")
}

/// The first line of each declaration.
pub(super) fn outline(declarations: &[Declaration]) -> String {
    let line = |declaration: &Declaration| match declaration.text.split_once(['\r', '\n']) {
        Some((first, _)) => format!("{} ...\n", first.trim_end()),
        None => format!("{}\n", declaration.text),
    };
    declarations.iter().map(line).collect()
}

/// The first few nodes and edges, and how many more there are.
pub(super) fn summary(graph: &Graph) -> String {
    const SAMPLE: usize = 8;
    let name = |id| graph.node(id).map(|node| node.name).unwrap_or_default();
    let more = |all: usize, noun| match all.saturating_sub(SAMPLE) {
        0 => String::new(),
        rest => format!("... {}\n", human::count(rest, noun)),
    };
    let mut text = format!("{}\n[\n", human::size_of(graph));
    for Node {
        name, label, root, ..
    } in graph.nodes().take(SAMPLE)
    {
        text += &format!("({name}{}, {label})\n", if root { "(R)" } else { "" });
    }
    text += &(more(graph.node_count(), "more node") + "|\n");
    for (id, edge) in graph.edges().take(SAMPLE).enumerate() {
        text += &format!(
            "({id}, {}, {}, {})\n",
            name(edge.source),
            name(edge.target),
            edge.label
        );
    }
    text + &more(graph.edge_count(), "more edge") + "]\n"
}
