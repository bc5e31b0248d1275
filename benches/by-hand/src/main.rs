//! The practical limit for some workloads: the textbook algorithm, written for one class of input,
//! on one thread. `gp2-by-hand JOB HOST` prints what the GP 2 program for that job would.

#[cfg(unix)]
mod allocator;
mod labelled;
mod tagged;
mod text;
mod unlabelled;

use std::fs::File;
use std::io;
use std::process::ExitCode;

use memmap2::MmapOptions;

#[cfg(unix)]
#[global_allocator]
static ALLOCATOR: allocator::HugePages = allocator::HugePages;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [job, host] = arguments.as_slice() else {
        eprintln!("usage: gp2-by-hand JOB HOST");
        return ExitCode::from(2);
    };
    run(job, host).unwrap_or_else(|error| {
        eprintln!("error: {job} on {host}: {error}");
        ExitCode::from(2)
    })
}

/// Prints the job's result. As in `gp2-jit run`, a failure means that there is no output graph.
fn run(job: &str, host: &str) -> io::Result<ExitCode> {
    // SAFETY: the benchmark never changes a host once it is written.
    let text = unsafe { MmapOptions::new().populate().map(&File::open(host)?)? };
    match job {
        "is-discrete" => unlabelled::recognise(&text, unlabelled::is_discrete, "[ | ]"),
        "is-binary-dag" => unlabelled::recognise(&text, unlabelled::is_binary_dag, "[ | ]"),
        "is-tree" => unlabelled::recognise(&text, unlabelled::is_tree, "[ (0(R), empty) | ]"),
        "two-colour" => unlabelled::colour(&text),
        "bfs-levels" => labelled::transform(&text, labelled::bfs_levels),
        "dijkstra" => labelled::transform(&text, labelled::dijkstra),
        "directed-dijkstra" => labelled::transform(&text, labelled::directed_dijkstra),
        "greedy-colour" => labelled::transform(&text, labelled::greedy_colour),
        "layering" => labelled::transform(&text, labelled::layering),
        "life" => labelled::transform(&text, labelled::life),
        "pagerank" => labelled::transform(&text, labelled::pagerank),
        "prim" => labelled::transform(&text, labelled::prim),
        "euler-tour" => tagged::rewrite(&text, tagged::euler_tour),
        "kruskal" => tagged::rewrite(&text, tagged::kruskal),
        "liveness" => tagged::rewrite(&text, tagged::liveness),
        "mark-sweep" => tagged::rewrite(&text, tagged::mark_sweep),
        "merge-sort" => tagged::rewrite(&text, tagged::merge_sort),
        "movie-couples" => tagged::rewrite(&text, tagged::movie_couples),
        "pareto-front" => tagged::rewrite(&text, tagged::pareto_front),
        "stable-marriage" => tagged::rewrite(&text, tagged::stable_marriage),
        _ => Err(io::Error::other("there is no such job")),
    }
}
