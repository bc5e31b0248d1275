//! Chemistry and growth.

use std::collections::HashMap;
use std::iter;

use anyhow::{Context, Result};

use super::program;
use crate::graph::{Graph, List, list};
use crate::random::{self, one_of, skewed};
use crate::workload::Workload;

pub(super) const COMBUSTION: Workload =
    program("combustion", burn).on_built("vessels", vessels, 300_000);

/// `size` molecules, a hundred to the average vessel.
fn vessels(size: usize) -> Graph {
    const MIXTURE: [&str; 9] = ["HH", "HH", "HH", "OO", "OO", "OO", "CHHHH", "NN", "NN"];
    let (mut graph, mut rng) = (Graph::default(), random::rng());
    for _ in 0..size {
        let vessel = skewed(&mut rng, size / 100, 2).into();
        add_molecule(&mut graph, one_of(&mut rng, &MIXTURE), &vessel);
    }
    random::shuffled(graph)
}

/// The first atom has a bond to each of the others.
fn add_molecule(graph: &mut Graph, atoms: &str, vessel: &List) {
    let first = graph.nodes.len();
    for element in atoms.chars() {
        let atom = graph.add_node(list!(r#""{element}":{vessel}"#));
        if atom != first {
            graph.add_edge(first, atom, List::EMPTY);
        }
    }
}

/// Hydrogen has the first call on the oxygen, as its rule comes first.
fn burn(host: Graph) -> Result<Graph> {
    let mut vessels: HashMap<List, [usize; 4]> = HashMap::new();
    for atom in &host.nodes {
        let element = ["C", "H", "O", "N"]
            .iter()
            .position(|&it| atom.label.list.tag() == Some(it));
        vessels.entry(atom.label.list.atom(1)?).or_default()
            [element.context("unknown element")?] += 1;
    }
    let mut graph = Graph::default();
    for (vessel, [c, h, o, n]) in vessels {
        let (methane, hydrogen, oxygen) = (c, (h - 4 * c) / 2, o / 2);
        let with_hydrogen = oxygen.min(hydrogen / 2);
        let with_methane = methane.min((oxygen - with_hydrogen) / 2);
        for (atoms, count) in [
            ("HH", hydrogen - 2 * with_hydrogen),
            ("OO", oxygen - with_hydrogen - 2 * with_methane),
            ("CHHHH", methane - with_methane),
            ("NN", n / 2),
            ("OHH", 2 * (with_hydrogen + with_methane)),
            ("COO", with_methane),
        ] {
            (0..count).for_each(|_| add_molecule(&mut graph, atoms, &vessel));
        }
    }
    Ok(graph)
}

pub(super) const L_SYSTEM: Workload = program("l-system", grow).on_built("algae", algae, 50_000);

fn algae(size: usize) -> Graph {
    let mut rng = random::rng();
    let cells = (0..size).map(|_| one_of(&mut rng, &["A", "B"]));
    random::shuffled(filament(cells, 6))
}

fn filament<'a>(cells: impl IntoIterator<Item = &'a str>, generations: i64) -> Graph {
    let words = iter::once("start").chain(cells).chain(["end"]);
    let mut graph = Graph::path(words.map(List::string));
    graph.add_node(list!(r#""generations":{generations}"#));
    graph
}

fn grow(host: Graph) -> Result<Graph> {
    let (outgoing, start) = (host.outgoing(), host.first_tagged("start")?);
    let path = iter::successors(Some(start), |&cell| outgoing.nodes(cell).next());
    let words = path.filter_map(|cell| host.nodes[cell].label.list.tag());
    let mut cells: Vec<&str> = words.filter(|word| ["A", "B"].contains(word)).collect();
    for _ in 0..host.nodes[host.first_tagged("generations")?]
        .label
        .list
        .int_at(1)?
    {
        let offspring = |cell| if cell == "A" { &["A", "B"][..] } else { &["A"] };
        cells = cells.into_iter().flat_map(offspring).copied().collect();
    }
    Ok(filament(cells, 0))
}
