//! The ways to ask for a picture. What pictures show is tested in `gp2-draw`.

use crate::support::Folder;

/// It has no `Main`.
const RULES: &str = "
up(i: int) [ (n, i) | ] => [ (n, i + 1) | ] interface = {n}
Outer = [ drop() [ (n, 0) | ] => [ | ] interface = {} ] drop
";

fn folder() -> Folder {
    let folder = Folder::empty();
    folder.write("p.gp2", RULES);
    folder.write("g.host", "[ (a, 7) | ]");
    folder
}

#[test]
fn draw_shows_every_rule_or_those_named() {
    let folder = folder();
    let all = folder.sh("gp2-jit draw p.gp2").exits(0).stdout;
    assert!(all.starts_with("<svg") && all.contains(">up(i: int)<"));
    assert!(all.contains(">Outer.drop()<"));
    folder
        .sh("gp2-jit draw - --rule up -o up.svg < p.gp2")
        .exits(0);
    let one = folder.read("up.svg");
    assert!(one.contains(">up(i: int)<") && !one.contains("drop"));
    folder
        .sh("gp2-jit draw p.gp2 --rule upp")
        .exits(2)
        .says("upp");
}

#[test]
fn the_name_or_a_flag_asks_for_tikz() {
    let folder = folder();
    for (command, pictures) in [
        ("gp2-jit draw p.gp2 --to tikz", 2),
        ("gp2-jit draw p.gp2 -o p.tex && cat p.tex", 2),
        ("gp2-jit draw g.host -o g.tikz && cat g.tikz", 1),
        ("gp2-jit convert g.host --to tikz", 1),
    ] {
        let tikz = folder.sh(command).exits(0).stdout;
        assert_eq!(tikz.matches(r"\begin{tikzpicture}").count(), pictures);
    }
}

#[test]
fn draw_writes_nothing_but_pictures_and_spares_its_input() {
    let folder = folder();
    folder
        .sh("gp2-jit draw p.gp2 -o p.png")
        .exits(2)
        .says(".svg");
    assert!(!folder.path("p.png").exists());
    folder.sh("gp2-jit draw p.gp2 --to svg -o p.gp2").exits(2);
    assert_eq!(folder.read("p.gp2"), RULES);
}

#[test]
fn the_repl_draws_a_rule() {
    let folder = Folder::new();
    folder
        .sh("echo ':draw dec' | gp2-jit repl down.gp2")
        .exits(0);
    assert!(folder.read("dec.svg").contains(">dec(i: int)<"));
}

#[test]
fn a_graph_too_large_gets_advice_and_no_file() {
    let folder = Folder::empty();
    let ran = folder.sh("gp2-jit generate discrete 2001 | gp2-jit convert - -o g.svg");
    ran.says("too large to draw").says("sfdp");
    assert!(!folder.path("g.svg").exists());
}
