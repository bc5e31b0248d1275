//! `run` on many hosts.

use serde_json::{Value, json};

use crate::support::{Folder, THREE, ZERO, joined};

#[test]
fn one_bad_host_does_not_stop_the_rest() {
    let folder = Folder::new();
    let ran = folder
        .sh("gp2-jit run once.gp2 broken.host zero.host absent.host three.host --out-dir a/b");
    let ran = ran.exits(2).says("broken.host:1:19");
    let starts = [
        "broken.host: error: broken.host:1:19",
        "zero.host: failed: No output graph",
        "absent.host: error:",
        "three.host: ok: 1 node, 0 edges",
    ];
    assert_eq!(ran.stdout.lines().count(), starts.len());
    for (line, start) in ran.stdout.lines().zip(starts) {
        assert!(line.starts_with(start), "{line}");
    }
    assert_eq!(folder.list("a/b"), ["three.host", "zero.host"]);
    assert_eq!(folder.read("a/b/three.host"), "[ (0, 2) | ]\n");
    assert_eq!(
        folder.read("a/b/zero.host"),
        "No output graph: rule dec not applicable.\n"
    );
}

#[test]
fn json_has_an_object_a_line() {
    let ran = Folder::new()
        .sh("gp2-jit run divide.gp2 three.host zero.host --json --out-dir out")
        .exits(3);
    let mut lines: Vec<Value> = ran
        .stdout
        .lines()
        .map(|line| line.parse().unwrap())
        .collect();
    assert!(lines[0]["seconds"].take().is_f64());
    let expected = json!({
        "host": "three.host", "status": "ok", "exit": 0, "nodes": 1, "edges": 0,
        "message": null, "result": joined("out/three.host"), "seconds": null,
    });
    assert_eq!(lines[0], expected);
    assert_eq!(
        (&lines[1]["status"], &lines[1]["exit"]),
        (&json!("error"), &json!(3))
    );
    assert!(lines[1]["message"].as_str().unwrap().contains("by zero"));
    assert!(lines[1]["result"].is_null());
}

#[test]
fn hosts_of_one_name_keep_their_results_apart() {
    let folder = Folder::new();
    folder.write("a/g.host", THREE);
    folder.write("b/g.host", ZERO);
    let ran = folder.sh("gp2-jit run skip.gp2 a/g.host b/g.host --out-dir out");
    ran.exits(0).shows(&joined("-> out/g-2.host"));
    assert_eq!(
        [folder.read("out/g.host"), folder.read("out/g-2.host")],
        [THREE, ZERO]
    );
}

#[test]
fn results_never_replace_hosts() {
    let folder = Folder::new();
    let ran = folder.sh("gp2-jit run down.gp2 three.host zero.host --out-dir .");
    ran.exits(2).says(&joined("would overwrite ./three.host"));
    assert_eq!(folder.read("three.host"), THREE);
}

#[test]
fn a_batch_may_have_one_host_and_another_format() {
    let folder = Folder::new();
    folder
        .sh("gp2-jit run down.gp2 three.host --out-dir out --to dot")
        .exits(0);
    folder
        .sh("gp2-jit convert out/three.dot")
        .exits(0)
        .prints(ZERO);
}

#[test]
fn each_host_has_its_own_time_limit_and_the_profile_sums_them() {
    let folder = Folder::new();
    folder.write("none.host", "[ | ]");
    let ran = folder.sh("gp2-jit run endless.gp2 zero.host three.host none.host --timeout 0.5");
    ran.exits(3)
        .shows("three.host: error")
        .shows("none.host: ok")
        .says("results are not kept");
    let ran = folder
        .sh("gp2-jit run down.gp2 three.host three.host --json --profile")
        .exits(0);
    let row = ran.stderr.lines().nth(1).unwrap();
    assert_eq!(
        row.split_whitespace().take(3).collect::<Vec<_>>(),
        ["dec", "8", "6"]
    );
}

#[test]
fn flags_for_one_host_are_refused() {
    for flag in ["-o out.host", "--trace trace.html", "--watch"] {
        let ran = Folder::new().sh(&format!("gp2-jit run down.gp2 three.host zero.host {flag}"));
        ran.exits(2).says("is for one host");
    }
}
