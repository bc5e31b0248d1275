//! `explain`.

use std::collections::HashSet;

use crate::support::{DEC, Folder};

#[test]
fn each_stage_shows_the_rule_its_own_way() {
    let folder = Folder::new();
    let explain = |flags| {
        folder
            .sh(&format!("gp2-jit explain down.gp2 {flags}"))
            .exits(0)
            .shows("dec")
            .stdout
    };
    let texts = [
        "--stage words",
        "--stage plan",
        "--stage clif",
        "--stage asm",
    ]
    .map(explain);
    assert_eq!(texts.iter().collect::<HashSet<_>>().len(), 4);
    assert_eq!(explain(""), texts[0]);
    assert_ne!(explain("--no-incremental"), texts[0]);
    assert!(texts[2].contains("function"));
}

#[test]
fn one_rule_can_be_picked() {
    let folder = Folder::new();
    folder.write(
        "two.gp2",
        &format!("Main = dec; other\n{DEC}{}", DEC.replace("dec", "other")),
    );
    let ran = folder
        .sh("gp2-jit explain two.gp2 three.host --rule other")
        .exits(0)
        .shows("other");
    assert!(!ran.stdout.contains("dec"), "{ran:#?}");
    folder
        .sh("gp2-jit explain two.gp2 --rule absent")
        .exits(2)
        .says("absent");
}

#[test]
fn each_rule_is_said_to_be_fast_or_why_it_is_not() {
    let nodes = "(a(R), x : i) (b, s : i)";
    for (edges, right, condition, verdict) in [
        ("(e, b, a, 0)", "x : i : i", "x = 1 : i", "It is fast"),
        ("", "x", "i > 0", "the node `b` is not joined to a root."),
        (
            "(e, a, b, x)",
            "x",
            "i > 0",
            "`x` is repeated on the left side.",
        ),
        (
            "(e, a, b, 0)",
            "x : s . \"!\"",
            "i > 0",
            "`s` is repeated on the right side.",
        ),
        (
            "(e, a, b, 0)",
            "x",
            "not edge(b, a)",
            "the condition has `edge`.",
        ),
        (
            "(e, a, b, 0)",
            "x",
            "i > 0 or x != s",
            "`x` on one side and `s` on the other.",
        ),
    ] {
        let folder = Folder::empty();
        let rule = format!(
            "r(x: list; s: string; i: int) [ {nodes} | {edges} ] => [ (a(R), {right}) (b, s) | ]"
        );
        folder.write(
            "p.gp2",
            &format!("Main = r {rule} interface = {{a, b}} where {condition}"),
        );
        folder.sh("gp2-jit explain p.gp2").exits(0).shows(verdict);
    }
}
