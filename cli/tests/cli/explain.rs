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
