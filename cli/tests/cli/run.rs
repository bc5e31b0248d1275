//! `run` on one host: results, exit statuses, flags and limits.

use std::collections::HashSet;
use std::fs;

use crate::support::{Folder, THREE, ZERO, repository};

#[test]
fn the_result_goes_to_standard_output() {
    Folder::new()
        .sh("gp2-jit run down.gp2 three.host")
        .exits(0)
        .prints(ZERO)
        .says_nothing();
}

#[test]
fn a_host_can_be_a_stream() {
    let folder = Folder::new();
    folder
        .sh("cat three.host | gp2-jit run down.gp2 -")
        .exits(0)
        .prints(ZERO);
    folder
        .sh("cat three.host | gp2-jit run down.gp2 /dev/stdin")
        .exits(0)
        .prints(ZERO);
    folder
        .sh("mkfifo pipe; cat three.host > pipe & gp2-jit run down.gp2 pipe")
        .exits(0)
        .prints(ZERO);
    folder
        .sh("cat down.gp2 | gp2-jit run - three.host")
        .exits(0)
        .prints(ZERO);
}

#[test]
fn a_failure_stands_in_place_of_the_graph() {
    let line = "No output graph: rule dec not applicable.\n";
    Folder::new()
        .sh("gp2-jit run once.gp2 zero.host")
        .exits(1)
        .prints(line)
        .says("dec has no match. Nearest: n1 = node 0, but `i > 0` is false, with i = 0.");
}

#[test]
fn a_run_time_error_names_the_rule_and_its_line() {
    let ran = Folder::new().sh("gp2-jit run divide.gp2 zero.host");
    ran.exits(3)
        .prints("")
        .says("`divide`")
        .says("divide.gp2:3:");
}

#[test]
fn bad_input_is_placed() {
    let folder = Folder::new();
    folder
        .sh("gp2-jit run down.gp2 broken.host")
        .exits(2)
        .prints("")
        .says("broken.host:1:19");
    folder.write("bad.gp2", "Main = missing\n");
    folder
        .sh("gp2-jit run bad.gp2 zero.host")
        .exits(2)
        .prints("")
        .says("bad.gp2:1:8");
}

#[test]
fn root_reflecting_mode_keeps_plain_nodes_off_roots() {
    let folder = Folder::new();
    folder.write("root.host", "[ (0(R), 1) | ]");
    folder
        .sh("gp2-jit run once.gp2 root.host")
        .exits(0)
        .shows("(0(R), 0)");
    folder.sh("gp2-jit run -m once.gp2 root.host").exits(1);
    folder
        .sh("gp2-jit run once.gp2 root.host --root-reflecting")
        .exits(1);
}

#[test]
fn a_seed_fixes_what_or_chooses() {
    let folder = Folder::new();
    folder.write("coin.gp2", "Main = skip or fail\n");
    let toss = |seed| {
        folder
            .sh(&format!("gp2-jit run coin.gp2 zero.host --seed {seed}"))
            .stdout
    };
    let tosses: Vec<_> = (0..16).map(toss).collect();
    assert_eq!(tosses, (0..16).map(toss).collect::<Vec<_>>());
    assert_eq!(tosses.iter().collect::<HashSet<_>>().len(), 2);
}

#[test]
fn yorks_flags_do_nothing() {
    let ran = Folder::new().sh("gp2-jit run -f -g -n -q -d -fg down.gp2 three.host");
    ran.exits(0).prints(ZERO).says_nothing();
}

#[test]
fn stats_name_each_phase() {
    let ran = Folder::new()
        .sh("gp2-jit run down.gp2 three.host --stats")
        .exits(0)
        .prints(ZERO);
    let names: Vec<_> = ran.stderr.lines().map(|line| line[..12].trim()).collect();
    assert_eq!(
        names,
        [
            "parse",
            "plan",
            "compile",
            "load",
            "run",
            "write",
            "candidates",
            "peak memory"
        ]
    );
}

#[test]
fn stats_tell_the_seed_that_repeats_a_run() {
    let folder = Folder::new();
    let run = |flags: &str| {
        let program = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/random-graph.gp2");
        folder
            .sh(&format!(
                "gp2-jit generate number 40 | gp2-jit run '{program}' - {flags}"
            ))
            .exits(0)
    };
    let first = run("--stats");
    let seed = first
        .stderr
        .lines()
        .find_map(|line| line.strip_prefix("seed"));
    assert_eq!(
        run(&format!("--seed {}", seed.unwrap())).stdout,
        first.stdout
    );
    assert_ne!(run("").stdout, first.stdout);
}

#[test]
fn without_incremental_search_a_loop_looks_at_the_same_nodes_again() {
    let folder = Folder::new();
    let candidates = |flag| -> u64 {
        let ran = folder.sh(&format!(
            "gp2-jit generate random 200 | gp2-jit run down.gp2 - --stats {flag}"
        ));
        let line = ran
            .stderr
            .lines()
            .find_map(|line| line.strip_prefix("candidates"));
        line.unwrap().trim().parse().unwrap()
    };
    assert!(candidates("--no-incremental") > 10 * candidates(""));
}

#[test]
fn the_profile_counts_calls_and_applications() {
    let ran = Folder::new()
        .sh("gp2-jit run down.gp2 three.host --profile")
        .exits(0)
        .prints(ZERO);
    let rows: Vec<Vec<_>> = ran
        .stderr
        .lines()
        .map(|line| line.split_whitespace().collect())
        .collect();
    assert_eq!(
        rows[0].join(" "),
        "rule calls applications candidates label work time"
    );
    assert_eq!(rows[1][..3], ["dec", "4", "3"]);
    assert!(
        ran.stderr.contains(
            "dec: The largest part of its work, 100%, was to try each unmarked node as n1"
        ),
        "{ran:#?}"
    );
}

#[test]
fn a_trace_is_written_however_the_run_ends() {
    let folder = Folder::new();
    for (program, status, ending) in [
        ("down", 0, "1 node"),
        ("once", 1, "not applicable"),
        ("divide", 3, "by zero"),
    ] {
        folder
            .sh(&format!(
                "gp2-jit run {program}.gp2 zero.host --trace {program}.html"
            ))
            .exits(status);
        assert!(
            folder.read(&format!("{program}.html")).contains(ending),
            "{program}"
        );
    }
}

#[test]
fn a_timeout_ends_the_run_and_a_pipe_sees_no_progress() {
    let ran = Folder::new().sh("gp2-jit run endless.gp2 zero.host --timeout 2.5 --no-warnings");
    let ran = ran
        .exits(3)
        .prints("")
        .says("time limit")
        .says("endless.gp2:");
    assert!(ran.stderr.starts_with("error"), "{ran:#?}");
}

#[test]
fn growth_without_end_meets_the_memory_limit() {
    let folder = Folder::new();
    folder.write(
        "grow.gp2",
        "Main = grow!\ngrow() [ | ] => [ (n1, 0) | ] interface = {}\n",
    );
    folder
        .sh("gp2-jit run grow.gp2 zero.host --max-memory 32M")
        .exits(3)
        .says("memory")
        .says("`grow`");
}

#[test]
#[cfg(target_os = "linux")]
fn four_gigabytes_of_address_space_are_enough() {
    let script = "ulimit -v 4000000
        gp2-jit run down.gp2 three.host &&
        gp2-jit run down.gp2 three.host zero.host --out-dir out > /dev/null &&
        printf 'dec!\\n:reset\\n:host three.host\\n:host three.host\\n:show\\n' | gp2-jit repl down.gp2 zero.host";
    Folder::new()
        .sh(script)
        .exits(0)
        .prints(&format!("{ZERO}{THREE}"));
}

#[test]
fn formats_follow_extensions_unless_flags_say_otherwise() {
    let folder = Folder::new();
    folder
        .sh("gp2-jit run skip.gp2 three.host -o three.json")
        .exits(0);
    assert!(folder.read("three.json").starts_with('{'));
    folder
        .sh("gp2-jit run down.gp2 three.json")
        .exits(0)
        .prints(ZERO);
    folder
        .sh("gp2-jit run skip.gp2 three.host --to dot -o dot.txt")
        .exits(0);
    folder
        .sh("gp2-jit run down.gp2 dot.txt")
        .exits(0)
        .prints(ZERO);
    folder
        .sh("gp2-jit run down.gp2 dot.txt --from dot")
        .exits(0)
        .prints(ZERO);
    folder
        .sh("gp2-jit convert - --from dot --to graphml < dot.txt")
        .exits(0)
        .shows("<graphml");
    folder
        .sh("gp2-jit run endless.gp2 zero.host -o out.edges")
        .exits(2)
        .says("read but not written");
}

#[test]
fn every_example_succeeds_on_its_host() {
    let folder = Folder::empty();
    let files = fs::read_dir(repository("examples"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let programs: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|end| end == "gp2"))
        .collect();
    assert!(programs.len() >= 12);
    for program in programs {
        let host = program.with_extension("host");
        let command = format!("gp2-jit run '{}' '{}'", program.display(), host.display());
        folder.sh(&command).exits(0).says_nothing();
    }
}

#[test]
fn the_warnings_of_check_are_shown_unless_silenced() {
    let folder = Folder::new();
    folder.write("none.host", "[ | ]");
    for rest in ["none.host", "none.host none.host --json"] {
        let run = format!("gp2-jit run endless.gp2 {rest}");
        folder.sh(&run).exits(0).says("this loop never ends");
        folder
            .sh(&format!("{run} --no-warnings"))
            .exits(0)
            .says_nothing();
    }
}
