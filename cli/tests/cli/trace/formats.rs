//! Traces as JSON Lines and as figures, and the flags that choose their steps.

use serde_json::{Value, json};

use crate::support::{Folder, Ran};

const PROGRAM: &str = r#"Main = try (cut; fail); cut;
    grow!
cut(i, j: int) [ (a, i) (b, j) | (e, a, b, empty) ] => [ (a, i # red) (b, j) | ] interface = {a, b}
grow(i: int) [ (n, i # red) | ] => [ (n, i + 1 # red) (m, "\") | (e, n, m, i) ] interface = {n} where i < 21
"#;

fn run(flags: &str) -> (Folder, Ran) {
    let folder = Folder::empty();
    folder.write("p.gp2", PROGRAM);
    folder.write("g.host", "[ (x, 1) (7, 2) | (0, x, 7, empty) ]");
    folder.write("kept.jsonl", "kept");
    let ran = folder.sh(&format!("gp2-jit run p.gp2 g.host -o result {flags}"));
    (folder, ran)
}

fn steps(flags: &str) -> Vec<Value> {
    let (folder, ran) = run(&format!("--trace t.jsonl {flags}"));
    ran.exits(0).says_nothing();
    let text = folder.read("t.jsonl");
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn each_line_has_the_rule_the_match_and_the_changes() {
    let steps = steps("");
    let node = |mark: Value| json!({"label": [1], "mark": mark, "root": false});
    let edge = json!({"edge": 2, "source": "x", "target": "7"});
    let first = json!({
        "step": 1, "event": "applied", "rule": "cut", "line": 1, "applications": 1, "drawn": false,
        "match": {"nodes": {"a": "x", "b": "7"}, "edges": {"e": edge}, "variables": {"i": [1], "j": [2]}},
        "changes": [
            {"node": "x", "before": node(Value::Null), "after": node("red".into())},
            {"edge": 2, "source": "x", "target": "7", "before": {"label": [], "mark": null}, "after": null},
        ],
    });
    assert_eq!(steps[0], first);
    assert!(steps[2]["event"] == "undone" && steps[2]["returns_to"] == 0);
    assert!(steps[4]["line"] == 2 && steps[4]["changes"][1]["node"] == "8");
    assert_eq!(steps[4]["changes"][1]["after"]["label"], json!(["\\"]));
    assert!(steps.len() == 25 && steps[24]["event"] == "no match" && steps[24]["match"].is_null());
}

#[test]
fn a_file_calls_made_nodes_as_the_result_does_and_a_stream_cannot() {
    let folder = Folder::empty();
    let rule =
        r#"new_a() [ | ] => [ (n, "new_a" : ":") | (e, n, n, ":" : "new_a") ] interface = {}"#;
    folder.write("p.gp2", &format!("Main = new_a; new_a {rule}"));
    folder.write("g.host", "[ (4, 0) | ]");
    let command = "gp2-jit run p.gp2 g.host -o result --trace-to 1 --trace";
    folder.sh(&format!("{command} t.jsonl")).exits(0);
    let line = folder.read("t.jsonl");
    let step: Value = serde_json::from_str(&line).unwrap();
    let (node, edge) = (&step["changes"][0], &step["changes"][1]);
    assert!(step["rule"] == "new_a" && node["node"] == "5", "{step}");
    assert!(edge["source"] == "5" && edge["target"] == "5");
    assert_eq!(node["after"]["label"], json!(["new_a", ":"]));
    assert_eq!(edge["after"]["label"], json!([":", "new_a"]));
    let streamed = folder.sh(&format!("{command} - --trace-format jsonl"));
    streamed.prints(&line.replace(r#""5""#, r#""new_a""#));
}

#[test]
fn flags_choose_the_steps() {
    let numbers =
        |flags| Value::from_iter(steps(flags).iter().map(|it| it["applications"].clone()));
    assert_eq!(numbers("--trace-from 5 --trace-to 7"), json!([5, 6, 7]));
    assert_eq!(numbers("--trace-rule cut"), json!([1, 1, 2]));
    assert_eq!(numbers("--trace-node 7 --trace-from 2"), json!([2]));
    assert_eq!(numbers("--trace-node 10"), json!([5]));
    run("--trace t.html --trace-from 99")
        .1
        .exits(0)
        .says("the run made only 22 applications");
}

#[test]
fn a_mistake_in_them_leaves_the_file_alone() {
    for (flags, complaint) in [
        ("--trace-rule cutt", "there is no rule `cutt`"),
        ("--trace-node y", "the host has no node `y`"),
        ("--trace-node 99", "no node `99`, nor has the result"),
        ("--trace-from 0", "from 1 on"),
        ("--trace-from 3 --trace-to 2", "less than --trace-from"),
        ("--trace-steps 1", "is for a figure"),
    ] {
        let (folder, ran) = run(&format!("--trace kept.jsonl {flags}"));
        ran.exits(2).says(complaint);
        assert_eq!(folder.read("kept.jsonl"), "kept");
    }
}

#[test]
fn the_format_follows_the_name_or_is_said_aloud() {
    let (folder, ran) = run("--trace t.pdf");
    ran.exits(0).says("t.pdf gets a web page");
    assert!(folder.read("t.pdf").contains("<html"));
    run("--trace - --trace-format jsonl")
        .1
        .exits(0)
        .shows(r#"{"step":25,"#);
}

#[test]
fn a_figure_is_the_derivation_without_what_is_undone() {
    let (folder, ran) = run("--trace t.svg");
    ran.exits(0)
        .says("the first 12 applications")
        .says("what the run undoes: 1 application");
    let svg = folder.read("t.svg");
    let counts = [">cut<", ">grow<", "<title>becomes<", r#"class="match""#]
        .map(|it| svg.matches(it).count());
    assert_eq!(counts, [1, 11, 12, 3 + 11]);
}

#[test]
fn a_figure_has_the_chosen_steps_at_one_scale() {
    let (folder, ran) = run("--trace t.tikz --trace-steps 1-3,9");
    ran.exits(0).says_nothing();
    let tikz = folder.read("t.tikz");
    let counts =
        ["{cut}", "{undo}", "{grow}", "{*}", r"\Rightarrow"].map(|it| tikz.matches(it).count());
    assert_eq!(counts, [2, 1, 2, 1, 5], "{tikz}");
    let scales = Vec::from_iter(tikz.lines().filter(|line| line.contains("every node")));
    assert!(scales.len() > 1 && scales.iter().all(|it| *it == scales[0]));
}
