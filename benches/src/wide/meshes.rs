//! Triangle meshes.

use std::collections::HashMap;

use anyhow::{Context, Result};

use super::program;
use crate::graph::{Graph, List, Mark, list};
use crate::random::{self, skewed};
use crate::workload::Workload;

pub(super) const MESH_REFINEMENT: Workload =
    program("mesh-refinement", refine).on_built("triangles", triangles, 80_000);

/// `size` vertices. Each stands at the centre of an earlier face, so the early ones become hubs.
fn triangles(size: usize) -> Graph {
    const WIDTH: i64 = 1_000_000_000;
    let mut points = vec![[0, 0], [WIDTH, 0], [0, WIDTH]];
    let (mut faces, mut sides) = (vec![[0, 1, 2]], vec![(0, 1), (1, 2), (2, 0)]);
    let mut rng = random::rng();
    for centre in points.len()..size {
        let chosen = skewed(&mut rng, faces.len(), 2);
        let [a, b, c] = faces[chosen];
        points.push([0, 1].map(|axis| (points[a][axis] + points[b][axis] + points[c][axis]) / 3));
        sides.extend([(centre, a), (centre, b), (centre, c)]);
        faces[chosen] = [b, c, centre];
        faces.extend([[a, b, centre], [c, a, centre]]);
    }
    let mut graph = Graph::of_nodes(points.iter().map(|[x, y]| list!("{x}:{y}")));
    for (a, b) in sides {
        graph.add_edge(a, b, List::string("side"));
    }
    for corners in faces {
        add_face(&mut graph, corners, Mark::Unmarked);
    }
    random::shuffled(graph)
}

fn add_face(graph: &mut Graph, corners: [usize; 3], mark: Mark) {
    let face = graph.add_node(List::string("face").marked(mark));
    for (number, corner) in (1..).zip(corners) {
        graph.add_edge(face, corner, List::number(number));
    }
}

fn refine(host: Graph) -> Result<Graph> {
    let mut graph = Graph::of_nodes(host.nodes.iter().map(|it| it.label.list.clone()));
    let (side, half, mut midpoints) = (List::string("side"), List::string("half"), HashMap::new());
    for (a, b) in host.tagged_arcs("side") {
        let (from, to) = (&host.nodes[a].label.list, &host.nodes[b].label.list);
        let mean = |axis| anyhow::Ok((from.int_at(axis)? + to.int_at(axis)?) / 2);
        let midpoint = graph.add_node(list!("{}:{}", mean(0)?, mean(1)?));
        graph.add_edge(midpoint, a, half.clone());
        graph.add_edge(midpoint, b, half.clone());
        midpoints.extend([((a, b), midpoint), ((b, a), midpoint)]);
    }
    let outgoing = host.outgoing();
    for face in host.tagged("face") {
        let [a, b, c] = (host.ports(&outgoing, face, [1, 2, 3])).context("a corner is missing")?;
        let [ab, bc, ca] = [(a, b), (b, c), (c, a)].map(|ends| midpoints[&ends]);
        for corners in [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]] {
            add_face(&mut graph, corners, Mark::Grey);
        }
        for (from, to) in [(ab, bc), (bc, ca), (ca, ab)] {
            graph.add_edge(from, to, side.clone());
        }
    }
    let is_cut =
        |node: usize| (host.nodes.get(node)).is_some_and(|it| it.label.list.tag() == Some("face"));
    let kept: Vec<usize> = (0..graph.nodes.len()).filter(|&it| !is_cut(it)).collect();
    Ok(graph.induced(&kept))
}
