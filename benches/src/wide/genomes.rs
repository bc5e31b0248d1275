//! Reading, annotating and assembling genomes.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::{Context, Result};

use super::program;
use crate::graph::{Graph, List, Mark, list};
use crate::random::{self, one_of, skewed};
use crate::workload::Workload;

pub(super) const TRANSLATION: Workload =
    program("translation", translate).on_built("transcripts", transcripts, 500_000);

const RNA_BASES: [&str; 4] = ["U", "C", "A", "G"];

/// The amino acid of each codon, read as a number of three [`RNA_BASES`].
const GENETIC_CODE: &[u8; 64] = b"FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG";
const STOP: u8 = b'*';

/// About `size` bases, in transcripts that end at their first stop codon. Ribosomes crowd on a few.
fn transcripts(size: usize) -> Graph {
    let (mut graph, mut rng, mut starts) = (Graph::default(), random::rng(), Vec::new());
    while graph.nodes.len() < size {
        let start = graph.nodes.len();
        loop {
            let codon = rng.usize(..GENETIC_CODE.len());
            for base in [codon / 16, codon / 4 % 4, codon % 4] {
                graph.add_node(List::string(RNA_BASES[base]));
            }
            if GENETIC_CODE[codon] == STOP {
                break;
            }
        }
        for base in start + 1..graph.nodes.len() {
            graph.add_edge(base - 1, base, List::EMPTY);
        }
        starts.push(start);
    }
    for _ in 0..3 * starts.len() {
        let ribosome = graph.add_node(List::string("ribosome"));
        let start = starts[skewed(&mut rng, starts.len(), 3)];
        graph.add_edge(ribosome, start, List::EMPTY);
    }
    random::shuffled(graph)
}

fn translate(mut graph: Graph) -> Result<Graph> {
    let outgoing = graph.outgoing();
    for ribosome in graph.tagged("ribosome") {
        let (mut protein, mut base) = (String::new(), ribosome);
        loop {
            let mut codon = 0;
            for _ in 0..3 {
                base = outgoing.nodes(base).next().context("no stop codon")?;
                let name = graph.nodes[base].label.list.tag();
                let digit = RNA_BASES.iter().position(|&it| Some(it) == name);
                codon = 4 * codon + digit.context("not a base")?;
            }
            match GENETIC_CODE[codon] {
                STOP => break,
                acid => protein.push(acid.into()),
            }
        }
        graph.nodes[ribosome].label.list = list!(r#""protein":"{protein}""#);
    }
    (graph.edges).retain(|edge| graph.nodes[edge.source].label.list.tag() != Some("protein"));
    Ok(graph)
}

pub(super) const VARIANT_ANNOTATION: Workload =
    program("variant-annotation", annotate).on_built("variants", variants, 900_000);

/// `size` variants, which crowd in and around a few of a tenth as many genes. No genes overlap.
fn variants(size: usize) -> Graph {
    const SPACING: usize = 10_000;
    let (mut graph, mut rng, genes) = (Graph::default(), random::rng(), size.div_ceil(10));
    for gene in 0..genes {
        let start = gene * SPACING + rng.usize(..SPACING / 2);
        let end = start + rng.usize(SPACING / 10..SPACING / 2);
        graph.add_node(list!(r#""gene":{start}:{end}:0"#));
    }
    let popular = random::permutation(genes);
    for _ in 0..size {
        let position = popular[skewed(&mut rng, genes, 3)] * SPACING + rng.usize(..SPACING);
        graph.add_node(list!(r#""variant":{position}"#));
    }
    random::shuffled(graph)
}

fn annotate(mut graph: Graph) -> Result<Graph> {
    let mut genes = BTreeMap::new();
    for gene in graph.tagged("gene") {
        let list = &graph.nodes[gene].label.list;
        genes.insert(list.int_at(1)?, (list.int_at(2)?, gene));
    }
    for variant in graph.tagged("variant") {
        let position = graph.nodes[variant].label.list.int_at(1)?;
        if let Some((_, &(end, gene))) = genes.range(..=position).next_back()
            && position < end
        {
            graph.nodes[variant].label.mark = Mark::Blue;
            graph.add_edge(variant, gene, List::EMPTY);
        }
    }
    let counts = graph.indegrees();
    for (start, (end, gene)) in genes {
        graph.nodes[gene].label.list = list!(r#""gene":{start}:{end}:{}"#, counts[gene]);
    }
    Ok(graph)
}

pub(super) const UNITIGS: Workload =
    program("unitigs", compact).on_built("de-bruijn", de_bruijn, 550_000);

/// The k-mers of a genome of about `size` bases, in which a few stretches recur very often.
fn de_bruijn(size: usize) -> Graph {
    const K: usize = 16;
    let (mut genome, mut rng) = (String::new(), random::rng());
    while genome.len() < size {
        let fresh = 2 * K + skewed(&mut rng, 400, 3);
        genome.extend((0..fresh).map(|_| one_of(&mut rng, &['A', 'C', 'G', 'T'])));
        let repeat = 1 + skewed(&mut rng, genome.len() - 2 * K, 3);
        genome.extend_from_within(repeat..repeat + rng.usize(K..2 * K));
    }
    let (mut graph, mut nodes, mut seen) = (Graph::default(), HashMap::new(), HashSet::new());
    for word in (K..genome.len()).map(|last| &genome[last - K..=last]) {
        if seen.insert(word) {
            let [from, to] = [&word[..K], &word[1..]].map(|kmer| {
                let add = || graph.add_node(List::string(kmer));
                *nodes.entry(kmer).or_insert_with(add)
            });
            graph.add_edge(from, to, List::string(&word[K..]));
        }
    }
    random::shuffled(graph)
}

fn compact(mut graph: Graph) -> Result<Graph> {
    let (outgoing, indegrees) = (graph.outgoing(), graph.indegrees());
    let is_inner = |node: usize| indegrees[node] == 1 && outgoing.degree(node) == 1;
    let ends: Vec<usize> = (0..indegrees.len()).filter(|&it| !is_inner(it)).collect();
    let edges = std::mem::take(&mut graph.edges);
    for &start in &ends {
        for mut step in outgoing.steps(start) {
            let mut bases = String::new();
            loop {
                bases += edges[step.edge].label.list.tag().context("not a base")?;
                if !is_inner(step.node) {
                    break;
                }
                step = &outgoing.steps(step.node)[0];
            }
            graph.add_edge(start, step.node, List::string(&bases));
        }
    }
    Ok(graph.induced(&ends))
}
