//! Counts the candidates that a program's searches try on a host and on one ten times as large.
//!
//! A program that says `step!` is also run with that loop written in several other ways, as its
//! cost must not depend on how a rule is called.

mod hosts;
mod jobs;

use std::path::Path;
use std::process::ExitCode;

use gp2_jit::{Options, Outcome, Program, Source};
use libtest_mimic::{Arguments, Failed, Trial};

use self::jobs::Job;

/// A program, and how its cost may grow.
#[derive(Clone, Copy)]
struct Workload {
    /// Its path from this package, without the extension.
    program: &'static str,
    host: &'static str,
    job: fn(usize) -> Job,
    /// The smaller size.
    size: usize,
    /// By how much the steps may grow when the size grows tenfold.
    bound: u64,
}

/// At this size a quadratic program takes far more steps than a rule may waste before it turns
/// incremental, so that allowance cannot hide it.
const fn linear(program: &'static str, host: &'static str, job: fn(usize) -> Job) -> Workload {
    Workload {
        program,
        host,
        job,
        size: 2000,
        bound: 15,
    }
}

const PRUNE_LEAVES: Workload = linear("growth/prune-leaves", "list", jobs::prune_leaves);

const WORKLOADS: &[Workload] = &[
    PRUNE_LEAVES,
    linear("growth/strip-sources", "list", jobs::strip_list),
    linear("growth/never-matches", "list", jobs::never_matches),
    linear("growth/only-tests", "list", jobs::only_tests),
    linear("growth/counter-key", "keys", jobs::counter_key),
    linear("growth/breadth-first", "list", jobs::breadth_first_list),
    Workload {
        size: 4000,
        ..linear("growth/breadth-first", "grid", jobs::breadth_first_grid)
    },
    linear("growth/hub-node-mark", "star", |n| {
        jobs::visit_star(n, 0, "empty # red", "empty")
    }),
    linear("growth/hub-revisited", "star", |n| {
        jobs::visit_star(n, 0, "empty # red", "empty")
    }),
    linear(
        "growth/hub-neighbour-by-label",
        "star",
        jobs::neighbour_by_label,
    ),
    linear("growth/hub-node-label", "star", |n| {
        jobs::visit_star(n, n, "1", "empty")
    }),
    linear("growth/hub-edge-mark", "star", |n| {
        jobs::visit_star(n, 0, "empty", "empty # dashed")
    }),
    linear("growth/hub-edge-label", "star", |n| {
        jobs::visit_star(n, 0, "empty", "1")
    }),
    linear(
        "growth/topological-numbering",
        "dag",
        jobs::topological_numbering,
    ),
    Workload {
        size: 1000,
        bound: 20,
        ..linear("growth/kruskal", "random", jobs::kruskal)
    },
    linear("growth/greedy-colouring", "dag", jobs::greedy_colouring),
    linear(
        "growth/maximum-by-deleting",
        "numbers",
        jobs::maximum_by_deleting,
    ),
    linear("growth/maximum-in-root", "numbers", jobs::maximum_in_root),
    linear(
        "growth/sort-along-list",
        "nearly sorted",
        jobs::sort_along_list,
    ),
    linear("growth/link-successors", "numbers", jobs::link_successors),
    linear("growth/sum", "numbers", jobs::sum),
    linear("growth/sieve", "numbers", jobs::sieve),
    Workload {
        size: 10_000,
        ..linear("growth/depth-first", "complete", jobs::depth_first)
    },
    linear("growth/add-reverse-edges", "star", jobs::add_reverse_edges),
    linear(
        "growth/merge-parallel-edges",
        "star",
        jobs::merge_parallel_edges,
    ),
    linear("../examples/is-acyclic", "dag", jobs::strip_dag),
    linear("../examples/pair-up", "twins", jobs::pair_up),
    linear("../examples/two-colour", "star", jobs::two_colour),
    linear("../examples/sierpinski", "number", jobs::sierpinski),
    Workload {
        bound: 20,
        ..linear("../examples/components", "random", jobs::components)
    },
    // Bellman-Ford with a queue takes n^1.5 on a grid.
    Workload {
        bound: 45,
        ..linear("../examples/shortest-paths", "roads", jobs::shortest_paths)
    },
    Workload {
        size: 20,
        bound: 1500,
        ..linear("../examples/transitive-closure", "list", jobs::closure)
    },
];

/// Loops that do what `step!` does.
const SHAPES: [(&str, &str); 6] = [
    ("in a set", "{absent, step}!"),
    ("in a procedure", "Step!"),
    ("as a condition", "(try step else break)!"),
    ("tested first", "(if step then step else break)!"),
    (
        "in a long body",
        "(litter; try absent; step; if absent then fail; tidy)!",
    ),
    (
        "with undo between",
        "(step; if (step; litter; step) then skip; try (step; fail))!",
    ),
];

/// What the shapes call besides `step`.
const BYSTANDERS: &str = r#"
Step = step
absent(x, y: list) [ (n1, x) (n2, y) | (e1, n1, n2, "absent") ] => [ (n1, x) (n2, y) | ] interface = {n1, n2}
litter() [ | ] => [ (n1, "litter" # green) | ] interface = {}
tidy() [ (n1, "litter" # green) | ] => [ | ] interface = {}
"#;

fn main() -> std::io::Result<ExitCode> {
    let mut trials = Vec::new();
    for &workload in WORKLOADS {
        let text = workload.text()?;
        let name = workload.program.rsplit('/').next().unwrap_or_default();
        let shapes = SHAPES.iter().filter(|_| text.contains("step!"));
        let shaped =
            shapes.map(|&(shape, command)| (shape, text.replace("step!", command) + BYSTANDERS));
        for (shape, text) in shaped.chain([("as written", text.clone())]) {
            let name = format!("{name} on {}, {shape}", workload.host);
            trials.push(Trial::test(name, move || {
                workload.check(&text, &Options::default())
            }));
        }
    }
    trials.push(Trial::test(
        "plain searches exceed the bound",
        plain_searches_exceed_the_bound,
    ));
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

/// Shows that the measure tells linear from quadratic, and that the option does turn it all off.
fn plain_searches_exceed_the_bound() -> Result<(), Failed> {
    let workload = Workload {
        size: 500,
        ..PRUNE_LEAVES
    };
    let [small, large] =
        workload.measure(&workload.text()?, &Options::default().incremental(false))?;
    assert!(
        large > 5 * workload.bound * small,
        "{small} steps, then {large}"
    );
    Ok(())
}

impl Workload {
    fn text(&self) -> std::io::Result<String> {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(self.program);
        std::fs::read_to_string(path.with_extension("gp2"))
    }

    fn check(&self, text: &str, options: &Options) -> Result<(), Failed> {
        let [small, large] = self.measure(text, options)?;
        if large > self.bound * small {
            return Err(format!(
                "{small} steps at size {}, but {large} at ten times that",
                self.size
            )
            .into());
        }
        Ok(())
    }

    /// The steps at both sizes, if the results are right.
    fn measure(&self, text: &str, options: &Options) -> Result<[u64; 2], Failed> {
        let program = Program::compile(&Source::new(self.program, text))?;
        let steps = |size| -> Result<u64, Failed> {
            let Job { host, is_right } = (self.job)(size);
            let (outcome, report) = program.run_with_report(host.to_string().parse()?, options);
            match outcome? {
                Outcome::Graph(result) if is_right(&result.to_string().parse()?) => {
                    Ok(report.steps)
                }
                Outcome::Graph(_) => Err(format!("a wrong result at size {size}").into()),
                Outcome::Failed(failure) => Err(failure.into()),
            }
        };
        Ok([steps(self.size)?, steps(10 * self.size)?])
    }
}
