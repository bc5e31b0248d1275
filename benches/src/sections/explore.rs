//! Listing every result of a program, beside the tests' interpreter, and comparing large graphs.

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::bench::Bench;
use crate::process::{self, Usage};
use crate::report::{Report, Table, format};
use crate::workspace;

const CUT_OFF: f64 = 60.0;
const COMPARED_NODES: usize = 500_000;

const COUNT: &str = "Main = count!
count(i: int) [ (n, i) | ] => [ (n, i + 1) | ] interface = {n} where i < 9";
const LIGHT: &str = "Main = light!
light(x: list) [ (n, x) | ] => [ (n, x # red) | ] interface = {n}";
const TURN: &str = "Main = turn!
turn(x, y: list) [ (a, x) (b, y) | (e, a, b, empty) ] => [ (a, x) (b, y) | (e, b, a, 1) ] interface = {a, b}";

/// A program with one result, on a path or a ring of nodes.
struct Model {
    name: &'static str,
    program: &'static str,
    is_ring: bool,
    /// The nodes and the states of a small host, which suits the interpreter, and of a large one.
    sizes: [(usize, u64); 2],
}

const MODELS: [Model; 4] = [
    Model {
        name: "counters",
        program: COUNT,
        is_ring: false,
        sizes: [(5, 100_000), (6, 1_000_000)],
    },
    Model {
        name: "lights",
        program: LIGHT,
        is_ring: false,
        sizes: [(15, 1 << 15), (20, 1 << 20)],
    },
    Model {
        name: "necklace",
        program: LIGHT,
        is_ring: true,
        sizes: [(18, 14_602), (25, 1_342_184)],
    },
    Model {
        name: "turns",
        program: TURN,
        is_ring: false,
        sizes: [(16, 1 << 15), (21, 1 << 20)],
    },
];

/// Given the number of nodes and a node, the sources of the edges that enter that node.
type Sources = fn(usize, usize, &mut fastrand::Rng) -> Vec<usize>;

const SHAPES: [(&str, Sources); 6] = [
    ("path", |_, node, _| Vec::from_iter(node.checked_sub(1))),
    ("cycle", |count, node, _| vec![(node + 1) % count]),
    ("star", |_, node, _| Vec::from_iter((node > 0).then_some(0))),
    ("binary tree", |_, node, _| {
        Vec::from_iter(node.checked_sub(1).map(|it| it / 2))
    }),
    ("grid", |count, node, _| {
        let left = (node % count.isqrt() > 0).then(|| node - 1);
        Vec::from_iter(left.into_iter().chain(node.checked_sub(count.isqrt())))
    }),
    ("random", |count, _, random| {
        vec![random.usize(..count), random.usize(..count)]
    }),
];

/// A host whose nodes are all labelled 0.
fn host(nodes: usize, edges: impl Iterator<Item = [usize; 2]>) -> String {
    let nodes = String::from_iter((0..nodes).map(|node| format!("({node}, 0)\n")));
    let edge = |(id, [from, to]): (usize, [usize; 2])| format!("({id}, {from}, {to}, empty)\n");
    format!(
        "[ {nodes} | {} ]\n",
        String::from_iter(edges.enumerate().map(edge))
    )
}

/// Runs a command that must succeed, and also returns what it printed.
fn run(binary: &Path, arguments: &[&str], folder: &Path) -> Result<(Usage, String)> {
    let mut command = vec![OsString::from(binary)];
    command.extend(arguments.iter().map(OsString::from));
    let usage = process::measure(&command, folder, CUT_OFF)?;
    ensure!(
        usage.status.success(),
        "{command:?} ended with {}: {}",
        usage.status,
        usage.stderr
    );
    Ok((usage, fs::read_to_string(folder.join(process::STDOUT))?))
}

impl Model {
    /// Measures one size, with the interpreter too if that is given.
    fn row(
        &self,
        (nodes, states): (usize, u64),
        jit: &Path,
        interpreter: Option<&Path>,
        folder: &Path,
    ) -> Result<[String; 8]> {
        let edges =
            (usize::from(!self.is_ring)..nodes).map(|node| [node, (node + nodes - 1) % nodes]);
        fs::write(folder.join("model.gp2"), self.program)?;
        fs::write(folder.join("model.host"), host(nodes, edges))?;
        let explore = |flags: &[&str]| {
            let (usage, summary) = run(
                jit,
                &[&["explore", "model.gp2", "model.host"], flags].concat(),
                folder,
            )?;
            let figures =
                ["Results:", "States:"].map(|key| process::figure(&summary.replace(',', ""), key));
            ensure!(
                figures == [Some(1.0), Some(states as f64)],
                "{} has {states} states:\n{summary}",
                self.name
            );
            Ok((usage, summary))
        };
        let (all, summary) = explore(&[])?;
        let alone = interpreter
            .map(|_| explore(&["--threads", "1"]))
            .transpose()?;
        let interpreted = interpreter.map(|binary| {
            let (usage, expected) = run(binary, &["model.gp2", "model.host"], folder)?;
            let result = summary
                .split_once("Result 1:")
                .context("no result was printed")?
                .1;
            fs::write(folder.join("expected.host"), expected)?;
            fs::write(folder.join("result.host"), result)?;
            run(jit, &["compare", "result.host", "expected.host"], folder).map(|_| usage.seconds)
        });
        let interpreted = interpreted.transpose()?;
        Ok([
            format!("{} {nodes}", self.name),
            states.to_string(),
            format::time(all.seconds),
            format::time(alone.map(|(usage, _)| usage.seconds)),
            format!("{:.0}", states as f64 / all.seconds),
            format::memory(all.peak_bytes / states as f64),
            format::time(interpreted),
            format::factor(interpreted.map(|seconds| seconds / all.seconds)),
        ])
    }
}

fn comparison(
    name: &str,
    sources: Sources,
    nodes: usize,
    jit: &Path,
    folder: &Path,
) -> Result<[String; 4]> {
    let mut random = fastrand::Rng::with_seed(1);
    let into = |node| {
        sources(nodes, node, &mut random)
            .into_iter()
            .map(move |from| [from, node])
    };
    let mut edges = Vec::from_iter((0..nodes).flat_map(into));
    let mut numbers = Vec::from_iter(0..nodes);
    for file in ["first.host", "second.host"] {
        random.shuffle(&mut numbers);
        random.shuffle(&mut edges);
        let renumbered = edges.iter().map(|ends| ends.map(|end| numbers[end]));
        fs::write(folder.join(file), host(nodes, renumbered))?;
    }
    let (usage, _) = run(jit, &["compare", "first.host", "second.host"], folder)?;
    Ok([
        name.to_owned(),
        (nodes + edges.len()).to_string(),
        format::time(usage.seconds),
        format::memory(usage.peak_bytes),
    ])
}

pub(super) fn measure(bench: &Bench, report: &mut Report) -> Result<()> {
    let interpreter = workspace::build_release("gp2-tests", "interpret")?;
    let folder = TempDir::new_in(std::path::absolute(bench.settings.cache_folder())?)?;
    let (jit, folder, shrink) = (
        &bench.implementations.jit,
        folder.path(),
        bench.settings.shrink,
    );
    report.section(
        "Exploring",
        "`gp2-jit explore` on all cores. On the smaller hosts it also runs on one thread, as the \
         tests' interpreter does. In `counters`, each node of a path counts from 0 to 9, in any order. \
         In `lights`, the nodes of a path are marked in any order, and in `necklace` those of a ring, \
         whose rotations are one state. Those three only relabel nodes, which is quicker to explore. \
         In `turns`, the edges of a path are reversed in any order. The number is that of the nodes. \
         The memory is the peak of the whole process, divided by the states.",
    );
    let mut table = Table::new([
        "Model",
        "States",
        "Time",
        "One thread",
        "States a second",
        "Memory a state",
        "Interpreter",
        "Speed-up",
    ]);
    for model in &MODELS {
        let [small, large] = model.sizes;
        let runs = [(small, Some(&*interpreter)), (large, None)];
        for (size, interpreter) in runs.into_iter().take(if shrink == 1 { 2 } else { 1 }) {
            let row = model.row(size, jit, interpreter, folder)?;
            eprintln!("  {}", row.join(", "));
            table.row(row);
        }
    }
    report.add(table);

    report
        .add("`gp2-jit compare` on two random numberings of one graph whose labels are all equal:");
    let mut table = Table::new(["Graph", "Nodes and edges", "Time", "Memory"]);
    for (name, sources) in SHAPES {
        let row = comparison(
            name,
            sources,
            (COMPARED_NODES / shrink).max(100),
            jit,
            folder,
        )?;
        eprintln!("  {}", row.join(", "));
        table.row(row);
    }
    report.add(table);
    Ok(())
}
