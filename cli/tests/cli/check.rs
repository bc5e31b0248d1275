//! `check`.

use serde_json::{Value, json};

use crate::support::{DEC, Folder};

#[test]
fn each_file_is_checked_as_what_it_holds() {
    let folder = Folder::new();
    folder.write("dec.txt", DEC);
    folder.write("pair.csv", "a,b\n");
    folder
        .sh("gp2-jit check down.gp2 dec.txt three.host pair.csv")
        .exits(0)
        .says_nothing()
        .prints(
            "down.gp2: a valid program\n\
         dec.txt: a valid rule\n\
         three.host: a valid host of 1 node, 0 edges\n\
         pair.csv: a valid host of 2 nodes, 1 edge\n",
        );
    folder
        .sh("cat three.host | gp2-jit check -")
        .exits(0)
        .shows("a valid host");
    folder
        .sh("cat down.gp2 | gp2-jit check /dev/stdin")
        .exits(0)
        .shows("a valid program");
}

#[test]
fn flags_insist_on_a_kind() {
    let folder = Folder::new();
    folder.write("dec.txt", DEC);
    folder
        .sh("gp2-jit check -p down.gp2 once.gp2 -r dec.txt -h zero.host")
        .exits(0);
    folder.sh("gp2-jit check -p dec.txt").exits(2).says("Main");
    folder
        .sh("gp2-jit check -p zero.host")
        .exits(2)
        .says("is a host graph");
    folder
        .sh("gp2-jit check -h down.gp2")
        .exits(2)
        .says("is a program");
    folder
        .sh("gp2-jit check -r skip.gp2")
        .exits(2)
        .says("holds no rule");
    folder.sh("gp2-jit check -h").exits(0).shows("Examples:");
}

#[test]
fn a_bad_file_does_not_hide_the_next() {
    let folder = Folder::new();
    folder.write("bad.gp2", "Main = one; two\n");
    let ran = folder
        .sh("gp2-jit check bad.gp2 broken.host down.gp2")
        .exits(2);
    ran.says("bad.gp2:1:8")
        .says("bad.gp2:1:13")
        .says("broken.host:1:19")
        .prints("down.gp2: a valid program\n");
}

#[test]
fn warnings_are_counted() {
    let folder = Folder::new();
    folder.write("idle.gp2", &format!("Main = fail; skip\n{DEC}"));
    let ran = folder.sh("gp2-jit check idle.gp2").exits(0);
    ran.shows("(2 warnings)")
        .says("idle.gp2:1:14")
        .says("idle.gp2:2:1");
}

#[test]
fn json_has_an_object_for_each_file() {
    let folder = Folder::new();
    folder.write("idle.gp2", &format!("Main = skip\n{DEC}"));
    let ran = folder.sh("gp2-jit check --json idle.gp2 broken.host absent three.host");
    let text = ran.exits(2).says_nothing().stdout;
    let [idle, broken, absent, host] = [0, 1, 2, 3]
        .map(|line| serde_json::from_str::<Value>(text.lines().nth(line).unwrap()).unwrap());
    assert_eq!(
        (&idle["passed"], &idle["warnings"][0]["line"]),
        (&json!(true), &json!(2))
    );
    assert_eq!(
        (&broken["passed"], &broken["errors"][0]["column"]),
        (&json!(false), &json!(19))
    );
    assert_eq!(absent["errors"][0]["line"], Value::Null);
    assert_eq!(host["kind"], "host");
}

#[test]
fn what_york_would_take_otherwise_is_warned_of_on_request() {
    let (longest, atoms) = ("a".repeat(63), ["1"; 65].join(" : "));
    let rule = |left: &str, right: &str, rest: &str| {
        let variables = "i: int; s: string; l: list";
        format!(
            "Main = r r({variables}) [ (n, i : {left} : l) | ] => [ (n, {right}) | ] interface = {{n}} {rest}"
        )
    };
    let right = |label: &str| rule("s", label, "");
    let test = |condition: &str| rule("s", "i", &format!("where {condition}"));
    let cases = [
        (
            right(&format!(
                "-2147483648 : 2147483647 : \"{longest}\" : length(s)"
            )),
            None,
        ),
        (test("not (i > 1) and not edge(n, n, l # red) // é"), None),
        (right("2147483648"), Some("32 bits")),
        (right("65536 * 65536"), Some("4294967296")),
        (right(&format!("\"{longest}a\"")), Some("63 characters")),
        (
            right(&format!("\"{longest}\" . s . \"a\"")),
            Some("63 characters"),
        ),
        (right("\"é\""), Some("ASCII")),
        (right(&atoms), Some("64 atoms")),
        (right("bound(i, 0, 9)"), Some("`bound`")),
        (right("rand_int(0, 9)"), Some("`rand_int`")),
        (right("length(l)"), Some("one string")),
        (test("path(n, n)"), Some("`path`")),
        (test("edge(n, n, l # any)"), Some("`any`")),
        (test("not (i > 1 or i < 0)"), Some("`not`")),
        (rule("\"a\" . s", "i", ""), Some("joined strings")),
        (right("i").replace("= r", "= [r]"), Some("a draw")),
        (right("i").replace("list)", "list) [0.5]"), Some("a weight")),
        (right("i").replace("=>", "⇒"), Some("write `=>`")),
        (
            "Main = P; Q  P = skip  Q = [ P = fail ] P".to_owned(),
            Some("hides"),
        ),
        ("[ (0, 1) | ]".to_owned(), None),
        ("[ (york, 1) (hull, 2) | ]".to_owned(), Some("node york")),
        (
            "[ (0, 1) | (0, 0, 0, 3000000000) ]".to_owned(),
            Some("the edge 0 -> 0"),
        ),
    ];
    for (text, warning) in cases {
        let folder = Folder::empty();
        folder.write("file", &text);
        folder.sh("gp2-jit check file").exits(0).says_nothing();
        let ran = folder.sh("gp2-jit check --portable file").exits(0);
        match warning {
            Some(words) => ran.says(words).shows("(1 warning)"),
            None => ran.says_nothing(),
        };
    }
}
