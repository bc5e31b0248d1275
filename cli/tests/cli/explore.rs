//! `gp2-jit explore`.

use serde_json::{Value, json};

use crate::support::{DEC, Folder, Live, joined};

const ANY_NUMBER: &str = "\
Main = choose
choose() [ | ] => [ (n1, rand_int(1, 1000000000000)) | ] interface = {}
";

/// It has two results, and can fail and divide by zero.
fn folder() -> Folder {
    let folder = Folder::new();
    let divide = "divide(i: int) [ (n1, i) | ] => [ (n1, 6 / i # red) | ] interface = {n1}";
    folder.write(
        "mixed.gp2",
        &format!("Main = {{dec, divide}}; (skip or fail)\n{divide}\n{DEC}"),
    );
    folder.write("two.host", "[ (a, 0) (b, 2) | ]\n");
    folder.write("any.gp2", ANY_NUMBER);
    folder
}

#[test]
fn a_summary_comes_before_the_first_results() {
    folder()
        .sh("gp2-jit explore mixed.gp2 two.host --show 1")
        .exits(0)
        .says_nothing()
        .prints(
            "\
Results:            2
Can fail:           yes
Can raise an error: yes (mixed.gp2:2:40: division by zero in rule `divide`, with i = 0)
Can run for ever:   no
States:             3

Result 1:
[ (a, 0)
  (b, 1) | ]
",
        );
}

#[test]
fn json_holds_every_finding() {
    let found = |arguments: &str| {
        let ran = folder().sh(&format!("gp2-jit explore {arguments} --json"));
        serde_json::from_str::<Value>(&ran.exits(0).stdout).unwrap()
    };
    let expected = json!({
        "graphs": ["[ (0, 0) | ]\n"], "states": 4, "complete": true, "stopped_by": null,
        "can_fail": false, "can_error": false, "error": null, "can_diverge": false,
    });
    assert_eq!(found("down.gp2 - < three.host"), expected);
    assert_eq!(found("endless.gp2 zero.host")["can_diverge"], true);
    assert_eq!(
        found("mixed.gp2 two.host --ordered-sets")["can_error"],
        false
    );
}

#[test]
fn root_reflecting_mode_is_followed() {
    let folder = folder();
    folder.write("root.host", "[ (0(R), 1) | ]");
    folder
        .sh("gp2-jit explore once.gp2 root.host")
        .shows("Can fail:           no");
    folder
        .sh("gp2-jit explore once.gp2 root.host -m")
        .shows("Can fail:           yes");
}

#[test]
fn a_folder_gets_every_result_and_loses_nothing() {
    let folder = folder();
    folder
        .sh("gp2-jit explore mixed.gp2 two.host --out-dir out --to dot")
        .exits(0);
    assert_eq!(folder.list("out"), ["result-1.dot", "result-2.dot"]);
    let script = "echo '[ (0, 3 # red) (1, 0) | ]' | gp2-jit compare - out/result-2.dot";
    folder.sh(script).exits(0);
    let script = "gp2-jit explore skip.gp2 two.host --out-dir out --to dot";
    folder.sh(script).exits(0).says(&joined(
        "out/result-2.dot and any files after it were there before",
    ));
    let script = "gp2-jit explore skip.gp2 out/result-2.dot --out-dir out --to dot";
    folder.sh(script).exits(2).says("would overwrite the host");
}

#[test]
fn a_run_is_shown_as_text_or_as_a_page() {
    let folder = folder();
    let explore = |flags| folder.sh(&format!("gp2-jit explore mixed.gp2 two.host {flags}"));
    explore("--trace-of failure")
        .exits(0)
        .shows("   1. dec is applied at n1 = b\n   2. fail\nNo output");
    explore("--trace-of error")
        .exits(0)
        .shows("   1. divide stops the run at n1 = a\nerror: division");
    explore("--trace-of 3")
        .exits(2)
        .says("result 3 cannot be traced");
    explore("--trace-of divergence")
        .exits(2)
        .says("no run was found that goes on for ever");
    explore("--trace two.host")
        .exits(2)
        .says("would overwrite the host");
    explore("--trace-of 2 --trace page.html").exits(0);
    assert!(folder.read("page.html").contains(r#""rule":"divide""#));
    let ran = folder.sh("gp2-jit explore endless.gp2 zero.host --trace-of divergence");
    ran.shows("   2. flip is applied at n1 = 0\nThe run is where it was at its start");
}

#[test]
fn a_limit_leaves_findings_that_are_marked_incomplete() {
    let folder = folder();
    for (limit, reason) in [
        ("--max-states 50", "the limit of 50 states"),
        ("--timeout 0.2", "the time limit of 200ms"),
        ("--max-memory 1M", "the memory limit of 1 MiB"),
    ] {
        let ran = folder.sh(&format!("gp2-jit explore any.gp2 zero.host {limit}"));
        ran.exits(3)
            .shows(&format!("INCOMPLETE: {reason}"))
            .shows("not found so far")
            .shows("Result 5:\n[ (0, 0)\n  (1, 5) | ]\n\nNot shown: ");
    }
    let ran = folder.sh("gp2-jit explore any.gp2 zero.host --max-states 50 --json");
    let found: Value = serde_json::from_str(&ran.exits(3).says("incomplete").stdout).unwrap();
    assert_eq!(found["complete"], false);
    assert_eq!(found["graphs"].as_array().unwrap().len(), 49);
}

#[test]
fn bad_input_is_refused_as_by_run() {
    let folder = folder();
    for (arguments, message) in [
        ("three.host down.gp2", "the arguments are swapped"),
        ("down.gp2 broken.host", "broken.host"),
        ("down.gp2 three.host --max-states 0", "--max-states"),
        (
            "down.gp2 three.host --trace-of 0",
            "the number of a result from 1 on",
        ),
    ] {
        let ran = folder.sh(&format!("gp2-jit explore {arguments}"));
        ran.exits(2).prints("").says(message);
    }
}

#[test]
fn a_long_search_shows_progress_and_ctrl_c_keeps_what_it_found() {
    let folder = folder();
    let mut search = Live::in_terminal(&folder, "gp2-jit explore any.gp2 zero.host");
    search.expect(" states, ");
    search
        .send("\x03")
        .expect("INCOMPLETE: the search was interrupted");
    search.expect("Result 1:");
    assert_eq!(search.wait().code(), Some(130));
}

#[test]
fn json_holds_the_steps_and_tells_of_bad_input() {
    let found = |arguments: &str, status| {
        let ran = folder().sh(&format!("gp2-jit explore {arguments} --json"));
        serde_json::from_str::<Value>(&ran.exits(status).stdout).unwrap()
    };
    let failed = found("once.gp2 zero.host --trace-of failure", 0);
    let step = json!({"event": "no match", "rule": "dec", "nodes": {}, "text": "dec has no match"});
    assert_eq!(failed["steps"], json!([step]));
    assert_eq!(
        failed["ending"],
        "No output graph: rule dec not applicable."
    );
    let result = found("once.gp2 three.host --trace-of 1", 0);
    assert_eq!(result["steps"][0]["nodes"], json!({"n1": "0"}));

    let refused = found("down.gp2 broken.host", 2);
    assert_eq!(refused["complete"], false);
    assert_eq!(refused["errors"][0]["file"], "broken.host");
}
