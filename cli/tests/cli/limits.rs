//! Every command stops at its limits with a message, or does without what it cannot have.

use crate::support::Folder;

/// Doubles the list of a node 25 times.
fn with_vast_label() -> Folder {
    let (folder, calls) = (Folder::new(), ["double"; 25].join("; "));
    let rule = "double(x: list) [ (n, x) | ] => [ (n, x : x) | ] interface = {n}";
    folder.write("vast.gp2", &format!("Main = {calls}\n{rule}"));
    folder
}

/// A complete bipartite graph less a perfect matching. Its nodes are numbered in steps of `stride`.
fn crown(side: usize, stride: usize) -> String {
    let id = |node: usize| node * stride % (2 * side);
    let nodes = String::from_iter((0..2 * side).map(|node| format!("({node}, empty)")));
    let pairs = (0..side).flat_map(|a| (0..side).filter(move |&b| a != b).map(move |b| (a, b)));
    let both_ways = pairs.flat_map(|(a, b)| [(a, side + b), (side + b, a)]);
    let edges = both_ways.map(|(a, b)| format!("(0, {}, {}, empty)", id(a), id(b)));
    format!("[ {nodes} | {} ]", String::from_iter(edges))
}

#[test]
fn a_host_in_gp2_text_is_not_loaded_beyond_the_limit() {
    let folder = Folder::new();
    // Only a loader that does not stop would find the fault at its end.
    let script = "gp2-jit generate discrete 1000000 -o big.host; echo oops >> big.host";
    folder.sh(script).exits(0);
    for host in ["big.host", "- < big.host"] {
        let script = format!("gp2-jit run skip.gp2 {host} --max-memory");
        folder.sh(&format!("{script} 10M")).exits(3).says("memory");
        folder.sh(&format!("{script} 100M")).exits(2).says("oops");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_label_that_cannot_be_spelt_out_leaves_no_file() {
    let folder = with_vast_label();
    folder.write("out/kept", "");
    for format in ["host", "json", "dot", "graphml", "svg", "tikz"] {
        let script = format!("ulimit -v 409600; gp2-jit run vast.gp2 three.host -o out/r.{format}");
        folder.sh(&script).exits(3).says("does not fit in memory");
        assert_eq!(folder.list("out"), ["kept"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_trace_is_cut_at_its_share_of_the_memory() {
    let folder = with_vast_label();
    let rule = "pop(i: int; x: list) [ (n, i : x) | ] => [ (n, x) | ] interface = {n}";
    folder.write("pop.gp2", &format!("Main = pop!\n{rule}"));
    folder.write(
        "long.host",
        &format!("[ (0, {}) | ]", ["7"; 5000].join(":")),
    );
    let script = "ulimit -v 409600; gp2-jit run pop.gp2 long.host --trace t.html --max-memory 50M";
    let ran = folder.sh(script).exits(0).prints("[ (0, empty) | ]\n");
    ran.says("the trace is cut after");
    let script = "ulimit -v 409600; gp2-jit run vast.gp2 three.host --trace t.html";
    folder.sh(script).exits(3).says("does not fit in memory");
}

#[test]
#[cfg(target_os = "linux")]
fn an_exploration_takes_only_the_threads_that_it_can_afford() {
    let folder = Folder::new();
    folder.write("many.host", "[ (0, 9) (1, 8) (2, 7) (3, 6) (4, 5) | ]");
    let script = "gp2-jit explore down.gp2 many.host --threads 64";
    let unlimited = folder.sh(script).exits(0);
    let limited = folder.sh(&format!("ulimit -v 1024000; {script}"));
    limited.exits(0).prints(&unlimited.stdout);
}

#[test]
fn the_host_counts_against_the_memory_of_an_exploration_and_a_comparison() {
    let folder = Folder::new();
    folder
        .sh("gp2-jit generate grid 10000 -o grid.host")
        .exits(0);
    for command in ["explore skip.gp2", "compare grid.host"] {
        let script = format!("gp2-jit {command} grid.host --max-memory 2M 2>&1");
        folder.sh(&script).exits(3).shows("memory limit of 2 MiB");
    }
}

#[test]
fn a_default_label_counts_for_each_item_that_gets_it() {
    let (folder, long) = (Folder::new(), "x".repeat(1 << 20));
    let edges = String::from_iter((0..200).map(|it| format!("{it} -> {};", it + 1)));
    for start in ["digraph { edge", "strict digraph { edge", "digraph { node"] {
        folder.write("h.dot", &format!("{start} [label=\"{long}\"]; {edges} }}"));
        // Only a run that has started names its place.
        let ran = folder
            .sh("gp2-jit run skip.gp2 h.dot --max-memory 20M")
            .exits(3);
        assert_eq!(ran.stderr, "error: the memory limit of 20 MiB is reached\n");
    }
}

#[test]
fn a_crown_is_compared_by_its_missing_edges_and_a_comparison_has_a_time_limit() {
    let folder = Folder::new();
    folder.write("a.host", &crown(300, 1));
    folder.write("b.host", &crown(300, 7));
    // The long limit only keeps a search of n^4 steps from hanging the tests.
    folder
        .sh("gp2-jit compare a.host b.host --timeout 60")
        .exits(0);
    let ran = folder.sh("gp2-jit compare a.host b.host --timeout 0.000001");
    ran.exits(3).says("time limit");
}
