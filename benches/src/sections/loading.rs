//! Loading one graph from each format, beside the same graph as GP 2 text.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use tempfile::TempDir;

use crate::bench::Bench;
use crate::process;
use crate::report::{Report, Table, format};

const EDGES: usize = 10_000_000;
const RUNS: usize = 3;
const CUT_OFF: f64 = 60.0;

/// GP 2 text comes first, as the others are compared with it.
const FORMATS: [(&str, &str); 8] = [
    ("GP 2 text", "host"),
    ("Edge list", "edges"),
    ("CSV", "csv"),
    ("Matrix Market", "mtx"),
    ("DIMACS", "gr"),
    ("DOT", "dot"),
    ("JSON", "json"),
    ("GraphML", "graphml"),
];

/// Nodes without labels, numbered from 1, each of which has an edge.
struct Network {
    nodes: u32,
    /// The source, the target and the weight.
    edges: Vec<[u32; 3]>,
    has_weights: bool,
}

impl Network {
    /// A square grid with weighted edges both ways.
    fn roads(edges: usize) -> Self {
        let (side, mut random) = ((edges as u32 / 4).isqrt() + 1, fastrand::Rng::with_seed(1));
        let pairs = (1..=side * side).flat_map(|node| {
            let right = (node % side != 0).then_some([node, node + 1]);
            let down = (node + side <= side * side).then_some([node, node + side]);
            right.into_iter().chain(down)
        });
        let arcs = pairs.flat_map(|[one, other]| [[one, other], [other, one]]);
        Self {
            nodes: side * side,
            edges: (arcs.map(|[from, to]| [from, to, random.u32(1..1000)])).collect(),
            has_weights: true,
        }
    }

    /// Ten edges from each node, to any nodes.
    fn random(edges: usize) -> Self {
        let (nodes, mut random) = (edges as u32 / 10 + 1, fastrand::Rng::with_seed(1));
        let sources = (1..=nodes).flat_map(|node| [node; 10]);
        Self {
            nodes,
            edges: (sources.map(|from| [from, random.u32(1..=nodes), 0])).collect(),
            has_weights: false,
        }
    }

    fn write(&self, extension: &str, out: &mut impl Write) -> io::Result<()> {
        let (nodes, edges) = (self.nodes, self.edges.len());
        match extension {
            "host" => writeln!(out, "["),
            "csv" => writeln!(out, "source,target{}", self.if_weighted(",weight", "")),
            "mtx" => writeln!(
                out,
                "%%MatrixMarket matrix coordinate {} general\n{nodes} {nodes} {edges}",
                self.if_weighted("integer", "pattern")
            ),
            "gr" => writeln!(out, "p sp {nodes} {edges}"),
            "dot" => writeln!(out, "digraph {{"),
            "json" => write!(out, r#"{{"nodes": ["#),
            "graphml" => writeln!(
                out,
                r#"<graphml><key id="d0" for="edge" attr.name="weight" attr.type="long"/><graph>"#
            ),
            _ => Ok(()),
        }?;
        for node in 1..=nodes {
            match extension {
                "host" => writeln!(out, "({node}, empty)"),
                "dot" => writeln!(out, "{node};"),
                "json" => writeln!(out, r#"{}{{"id": {node}}}"#, comma(node > 1)),
                "graphml" => writeln!(out, r#"<node id="{node}"/>"#),
                _ => break,
            }?;
        }
        let (middle, end) = match extension {
            "host" => ("|\n", "]\n"),
            "dot" => ("", "}\n"),
            "json" => (r#"], "links": ["#, "]}\n"),
            "graphml" => ("", "</graph></graphml>\n"),
            _ => ("", ""),
        };
        out.write_all(middle.as_bytes())?;
        (0..edges).try_for_each(|index| self.write_edge(index, extension, out))?;
        out.write_all(end.as_bytes())
    }

    fn write_edge(&self, index: usize, extension: &str, out: &mut impl Write) -> io::Result<()> {
        let [from, to, weight] = self.edges[index];
        let comma = comma(index > 0);
        match extension {
            "host" => write!(out, "({index}, {from}, {to}, "),
            "csv" => write!(out, "{from},{to}"),
            "gr" => write!(out, "a {from} {to}"),
            "dot" => write!(out, "{from} -> {to}"),
            "json" => write!(out, r#"{comma}{{"source": {from}, "target": {to}"#),
            "graphml" => write!(out, r#"<edge source="{from}" target="{to}""#),
            _ => write!(out, "{from} {to}"),
        }?;
        let (before, after, without) = match extension {
            "host" => ("", ")", "empty)"),
            "csv" => (",", "", ""),
            "dot" => (" [label=", "];", ";"),
            "json" => (r#", "weight": "#, "}", "}"),
            "graphml" => (r#"><data key="d0">"#, "</data></edge>", "/>"),
            _ => (" ", "", ""),
        };
        match self.has_weights {
            true => writeln!(out, "{before}{weight}{after}"),
            false => writeln!(out, "{without}"),
        }
    }

    fn if_weighted<'a>(&self, yes: &'a str, no: &'a str) -> &'a str {
        if self.has_weights { yes } else { no }
    }

    /// The least seconds that `gp2-jit check` takes on it in each format.
    fn times(&self, bench: &Bench) -> Result<Vec<f64>> {
        let time = |&(_, extension): &(&str, &str)| {
            let folder = TempDir::new_in(std::path::absolute(bench.settings.cache_folder())?)?;
            let path = folder.path().join("graph").with_extension(extension);
            let mut file = BufWriter::new(File::create(&path)?);
            self.write(extension, &mut file)?;
            // Otherwise the kernel writes it back during a measurement.
            file.into_inner()?.sync_all()?;
            (0..RUNS).try_fold(f64::INFINITY, |least, _| {
                Ok(least.min(self.load(&path, folder.path(), bench)?))
            })
        };
        FORMATS.iter().map(time).collect()
    }

    fn load(&self, path: &Path, folder: &Path, bench: &Bench) -> Result<f64> {
        let binary = bench.implementations.jit.clone();
        let command = [binary.into(), "check".into(), path.into()];
        let usage = process::measure(&command, folder, CUT_OFF)?;
        let verdict = fs::read_to_string(folder.join(process::STDOUT))?.replace(',', "");
        let size = format!("of {} nodes {} edges", self.nodes, self.edges.len());
        ensure!(
            verdict.contains(&size),
            "{} did not load as a host {size}: {verdict}{}",
            path.display(),
            usage.stderr
        );
        Ok(usage.seconds)
    }
}

fn comma(is_needed: bool) -> &'static str {
    if is_needed { "," } else { "" }
}

pub(super) fn measure(bench: &Bench, report: &mut Report) -> Result<()> {
    let edges = (EDGES / bench.settings.shrink).max(1000);
    report.section(
        "Loading",
        &format!(
            "`gp2-jit check` on a graph of about {edges} edges in each format, and that time \
             divided by the time for GP 2 text. Growth is the time divided by that for a tenth of \
             the edges. `roads` is a grid with weighted edges both ways, and in `random` each node \
             has ten edges without labels to any nodes."
        ),
    );
    let mut table = Table::new(["Graph and format", "Time", "Against GP 2 text", "Growth"]);
    let builders: [fn(usize) -> Network; 2] = [Network::roads, Network::random];
    for (name, build) in ["roads", "random"].into_iter().zip(builders) {
        let (tenths, times) = (build(edges / 10).times(bench)?, build(edges).times(bench)?);
        for (((kind, _), tenth), &time) in FORMATS.iter().zip(tenths).zip(&times) {
            eprintln!("  {name}, {kind}: {}", format::time(time));
            table.row([
                format!("{name}, {kind}"),
                format::time(time),
                format::factor(time / times[0]),
                format::factor(time / tenth),
            ]);
        }
    }
    report.add(table);
    Ok(())
}
