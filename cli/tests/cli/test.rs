//! `gp2-jit test`.

use gp2_jit::Graph;
use serde_json::{Value, json};

use crate::support::{DEC, Folder, joined};

const RULES: &str = "
strip(a, x, y: list) [ (m, x) (n, y) | (e, m, n, a) ] => [ (m, x) (n, y) | ]
interface = {m, n} where indeg(m) = 0
link(a, x, y: list) [ (m, x) (n, y) | (e, m, n, a) ] => [ (m, x) (n, y) | (e, m, n, a) ] interface = {m, n}
paint(x: list) [ (n, x) | ] => [ (n, x # red) | ] interface = {n}
zero(x: list) [ (n, x) | ] => [ (n, 0 # blue) | ] interface = {n}
dash(a, x, y: list) [ (m, x) (n, y) | (e, m, n, a) ] => [ (m, x) (n, y) | (e, m, n, a # dashed) ]
interface = {m, n}
hub(x: list) [ (n, x) | ] => [ (n, x) | ] interface = {n} where outdeg(n) > 5
add() [ | ] => [ (n, empty) | ] interface = {}
";

fn folder() -> Folder {
    let folder = Folder::new();
    for (name, main) in [
        ("acyclic", "strip!; if link then fail"),
        ("once", "try strip; if link then fail"),
        ("one", "paint"),
        ("either", "{paint, zero}"),
        ("all", "paint!"),
        ("zeros", "zero!"),
        ("dashes", "dash!"),
        ("shy", "dash!; if hub then paint"),
        ("edgeless", "if link then fail"),
        ("grow", "add!"),
        ("stuck", "link!"),
        ("never", "fail"),
    ] {
        folder.write(&format!("{name}.gp2"), &format!("Main = {main}{RULES}"));
    }
    folder.write("typo.gp2", "Main = (skip");
    folder
}

fn objects(folder: &Folder, arguments: &str, status: i32) -> Vec<Value> {
    let ran = folder.sh(&format!("gp2-jit test {arguments} --json --no-warnings"));
    let lines = ran.exits(status).stdout;
    (lines.lines().map(|it| serde_json::from_str(it).unwrap())).collect()
}

#[track_caller]
fn passes(arguments: &str) -> Value {
    let report = objects(&folder(), arguments, 0).remove(0);
    assert_eq!(
        (&report["passed"], &report["host"]),
        (&json!(true), &Value::Null)
    );
    report
}

#[track_caller]
fn assert_fault(report: &Value, fault: &str, host: &str) {
    let found: Graph = report["host"].as_str().unwrap().parse().unwrap();
    assert!(found.is_isomorphic(&host.parse().unwrap()), "{found}");
    assert_eq!(
        (&report["passed"], &report["fault"]),
        (&json!(false), &json!(fault))
    );
}

#[track_caller]
fn fails(arguments: &str, fault: &str, host: &str) -> Value {
    let report = objects(&folder(), arguments, 1).remove(0);
    assert_fault(&report, fault, host);
    report
}

/// An unlabelled host.
fn host(nodes: usize, edges: &[(usize, usize)]) -> String {
    let nodes = String::from_iter((0..nodes).map(|node| format!("({node}, empty) ")));
    let edges = String::from_iter(
        edges
            .iter()
            .map(|(from, to)| format!("(0, {from}, {to}, empty) ")),
    );
    format!("[ {nodes}| {edges}]")
}

#[test]
fn every_graph_of_up_to_five_nodes_is_proved() {
    let report = passes("acyclic.gp2 --against acyclic.gp2 --max-nodes 5 --random 0");
    let rows = report["coverage"].as_array().unwrap().iter();
    let proved = Value::from_iter(rows.map(|row| row["proved"].clone()));
    assert_eq!(proved, json!([1, 3, 16, 218, 9608]));
    assert_eq!(report["sampled"], 0);
}

#[test]
fn a_result_must_be_one_that_the_model_can_give() {
    passes("one.gp2 --against either.gp2 --random 10");
    passes("either.gp2 --against one.gp2 --ordered-sets --random 10");
    let report = fails("either.gp2 --against one.gp2", "unexpected", &host(1, &[]));
    assert_eq!(report["expected"], json!(["[ (0, empty # red) | ]\n"]));
    assert_eq!(report["result"], "[ (0, 0 # blue) | ]\n");
    assert_eq!(report["steps"][0]["rule"], "zero");
    let report = fails("never.gp2 --against one.gp2", "unexpected", &host(1, &[]));
    assert_eq!(report["ending"], "No output graph: Fail statement invoked");
}

#[test]
fn parts_of_a_result_can_be_ignored() {
    for parts in ["labels", "marks"] {
        let arguments = format!("all.gp2 --against zeros.gp2 --ignore {parts}");
        fails(&arguments, "unexpected", &host(1, &[]));
    }
    passes("all.gp2 --against zeros.gp2 --ignore labels,marks --random 10");
    passes("all.gp2 --against dashes.gp2 --ignore graph --random 10");
}

#[test]
fn checks_and_preconditions_are_programs() {
    passes("acyclic.gp2 --ensures edgeless.gp2 --random 10");
    fails(
        "skip.gp2 --ensures edgeless.gp2",
        "rejected",
        &host(2, &[(0, 1)]),
    );
    fails(
        "acyclic.gp2 --must-succeed",
        "failure",
        &host(2, &[(0, 1), (1, 0)]),
    );
    let report = passes("acyclic.gp2 --must-succeed --requires acyclic.gp2 --random 0");
    assert_eq!(
        (&report["proved"], &report["left_out"]),
        (&json!(40), &json!(198))
    );
    let report = objects(&folder(), "skip.gp2 --requires never.gp2", 2).remove(0);
    assert_eq!(
        (&report["passed"], &report["status"]),
        (&json!(false), &json!("untested"))
    );
}

#[test]
fn an_error_and_a_run_without_end_are_always_faults() {
    fails("divide.gp2 --node-labels 2,0", "error", "[ (0, 0) | ]");
    let report = fails(
        "stuck.gp2 --against stuck.gp2",
        "endless",
        &host(2, &[(0, 1)]),
    );
    assert_eq!(report["certain"], true);
    let report = fails(
        "grow.gp2 --max-steps 1000 --max-states 20",
        "endless",
        &host(1, &[]),
    );
    assert_eq!(report["certain"], false);
}

#[test]
fn a_run_without_end_is_not_shrunk_to_one_that_is_only_long() {
    let folder = folder();
    let main = "Main = if link then add! else (set; dec!)
        set(x: list) [ (n, x) | ] => [ (n, 70000) | ] interface = {n}
        dec(i: int) [ (n, i) | ] => [ (n, i - 1) | ] interface = {n} where i > 0";
    folder.write("late.gp2", &format!("{main}{RULES}"));
    folder.write("path.host", &host(3, &[(0, 1), (1, 2)]));
    let arguments = "late.gp2 --hosts path.host --max-steps 500000 --max-states 9 --runs 1";
    let report = objects(&folder, arguments, 1).remove(0);
    assert_fault(&report, "endless", &host(2, &[(0, 1)]));
}

#[test]
fn a_fault_that_a_plain_run_shows_is_not_left_to_chance() {
    let folder = folder();
    // It fails only if it takes the first rule of the set forty times running.
    let main = "Main = {down, stop}!; if done then fail
        down(i: int) [ (n, i) | ] => [ (n, i - 1) | ] interface = {n} where i > 0
        stop(i: int) [ (n, i) | ] => [ | ] interface = {} where i > 0
        done() [ (n, 0) | ] => [ (n, 0) | ] interface = {n}";
    folder.write("habit.gp2", main);
    folder.write("forty.host", "[ (0, 40) | ]");
    let arguments = "habit.gp2 --hosts forty.host --must-succeed --max-states 5";
    let report = objects(&folder, arguments, 1).remove(0);
    assert_fault(&report, "failure", "[ (0, 0) | ]");
}

#[test]
fn a_long_run_is_no_run_without_end() {
    let folder = folder();
    folder.write("many.host", "[ (0, 1000000) | ]");
    let report = objects(&folder, "down.gp2 --hosts many.host --runs 1", 0).remove(0);
    assert_eq!(
        (&report["proved"], &report["sampled"]),
        (&json!(0), &json!(1))
    );
}

#[test]
fn a_fault_of_large_hosts_is_shrunk_and_proved_alike_on_any_threads() {
    let star = host(7, &Vec::from_iter((1..7).map(|leaf| (0, leaf))));
    let [one, many] = [1, 5].map(|threads| {
        let arguments =
            format!("shy.gp2 --against dashes.gp2 --max-nodes 3 --seed 7 --threads {threads}");
        fails(&arguments, "unexpected", &star)
    });
    assert_eq!(one, many);
    assert_eq!((&one["certain"], &one["seed"]), (&json!(true), &json!(7)));
}

#[test]
fn a_seed_makes_the_same_hosts_on_every_platform() {
    let hosts = "--max-nodes 0 --random-nodes 5 --rooted --edge-labels 1..3";
    let report = passes(&format!("skip.gp2 --requires acyclic.gp2 {hosts}"));
    assert_eq!(report["left_out"], 47);
}

#[test]
fn a_model_with_too_many_states_accuses_no_right_program() {
    let folder = folder();
    folder.write("two.gp2", &format!("Main = dash; paint{RULES}"));
    folder.write(
        "owt.gp2",
        &format!("Main = if link then skip else fail; dash; paint{RULES}"),
    );
    let arguments = "two.gp2 --against owt.gp2 --max-states 3 --max-nodes 3 --random 30";
    let report = objects(&folder, arguments, 0).remove(0);
    assert!(report["sampled"].as_u64() > Some(0), "{report}");
}

#[test]
fn own_hosts_keep_their_ids_and_lose_what_the_fault_does_not_need() {
    let folder = folder();
    let big = "Main = if big then fail
        big(i: int; x, y: list) [ (m, x) (n, y) | (e, m, n, i) ] => [ (m, x) (n, y) | (e, m, n, i) ]
        interface = {m, n} where i > 40";
    folder.write("big.gp2", big);
    folder.write("hosts/fine.host", "[ (0, 1) | ]");
    folder.write(
        "hosts/towns.host",
        r#"[ (york(R), "y" : 1) (hull, 2) (leeds, 3) | (0, york, hull, 7) (1, hull, leeds, 900) ]"#,
    );
    let report = objects(&folder, "big.gp2 --must-succeed --hosts hosts", 1).remove(0);
    assert_eq!(
        report["host"],
        "[ (hull, empty)\n  (leeds, empty) |\n  (0, hull, leeds, 41) ]\n"
    );
    assert_eq!(report["coverage"][0]["hosts"], joined("hosts/fine.host"));
}

#[test]
fn a_counterexample_stays_in_its_family() {
    let folder = folder();
    let arguments = "shy.gp2 --against dashes.gp2 --tree --rooted --edge-labels 1..3 --max-nodes 2";
    let report = objects(&folder, arguments, 1).remove(0);
    let found: Graph = report["host"].as_str().unwrap().parse().unwrap();
    assert_eq!((found.node_count(), found.edge_count()), (7, 6));
    assert_eq!(found.nodes().filter(|it| it.root).count(), 1);
    assert!(found.edges().all(|it| it.label.to_string() == "1"));
}

#[test]
fn no_program_stops_the_rest() {
    let arguments =
        "typo.gp2 stuck.gp2 absent.gp2 once.gp2 acyclic.gp2 --against acyclic.gp2 --ignore graph";
    let reports = objects(&folder(), arguments, 1);
    let statuses = Vec::from_iter(reports.iter().map(|it| it["status"].as_str().unwrap()));
    assert_eq!(statuses, ["invalid", "wrong", "invalid", "wrong", "passed"]);
    assert_eq!(
        (&reports[0]["host"], &reports[0]["errors"][0]["line"]),
        (&Value::Null, &json!(1))
    );
    (folder().sh(&format!("gp2-jit test {arguments}")).exits(1)).shows("1 of 5 programs passed.");
}

#[test]
fn a_folder_stands_for_its_programs() {
    let folder = folder();
    folder.write("answers/ada.gp2", "Main = skip");
    folder.write("answers/bob.gp2", &format!("Main = add!{RULES}"));
    folder.write("answers/notes.txt", "Bob was late.");
    let ran = folder.sh("gp2-jit test answers --random 0 --max-steps 1000 --max-states 9");
    (ran.exits(1).shows("(no proof)")).shows("1 of 2 programs passed.");
}

#[test]
fn the_page_is_written_and_spares_the_inputs() {
    let folder = folder();
    folder
        .sh("gp2-jit test stuck.gp2 --trace fault.html")
        .exits(1)
        .shows("link is applied");
    assert!(folder.read("fault.html").contains("<html"));
    let ran = folder.sh("gp2-jit test skip.gp2 --against down.gp2 --trace down.gp2 --force");
    ran.exits(2).says("would overwrite");
    assert!(folder.read("down.gp2").ends_with(DEC));
}

#[test]
fn a_rule_that_never_applies_is_named() {
    folder()
        .sh("gp2-jit test down.gp2 --random 0")
        .exits(0)
        .shows("Not seen to apply: dec.");
    assert_eq!(
        passes("down.gp2 --node-labels 1 --random 0")["idle_rules"],
        json!([])
    );
}

#[test]
fn mistakes_are_refused() {
    let folder = folder();
    for (arguments, words) in [
        ("typo.gp2", "typo.gp2:1:"),
        ("skip.gp2 --against typo.gp2", "typo.gp2:1:"),
        ("three.host", "--hosts"),
        ("skip.gp2 --hosts broken.host", "broken.host:1:"),
        ("skip.gp2 --node-marks dashed", "only an edge"),
        ("skip.gp2 one.gp2 --node-marks dashed", "only an edge"),
        ("skip.gp2 --tree --loops", "cannot be used with"),
        ("skip.gp2 one.gp2 --trace t.html", "one program"),
        (
            "skip.gp2 --requires grow.gp2 --max-steps 9 --max-states 9",
            "the precondition grow.gp2",
        ),
    ] {
        folder
            .sh(&format!("gp2-jit test {arguments}"))
            .exits(2)
            .says(words);
    }
    let ran = folder.sh("gp2-jit test skip.gp2 --max-nodes 9 --timeout 0.05");
    ran.exits(3).shows("INCOMPLETE");
}
