//! `gp2-jit compare`.

use crate::support::Folder;

#[test]
fn a_graph_is_the_same_in_any_format_and_order() {
    let folder = Folder::new();
    folder.write("a.host", "[ (a(R), 1) (b, \"two\" # red) | (0, a, b, 5) ]");
    folder.write("b.host", "[ (7, \"two\" # red) (3(R), 1) | (0, 3, 7, 5) ]");
    for format in ["dot", "graphml", "json"] {
        let script =
            format!("gp2-jit convert b.host -o b.{format}; gp2-jit compare a.host b.{format}");
        let verdict = format!("same: a.host and b.{format} are isomorphic\n");
        folder.sh(&script).exits(0).prints(&verdict).says_nothing();
    }
}

#[test]
fn a_difference_is_named() {
    let script = "gp2-jit run down.gp2 three.host | gp2-jit compare three.host -";
    Folder::new().sh(script).exits(1).prints(
        "different: three.host has 1 node labelled `3` (node 0), but <stdin> has none; \
         its node 0 is labelled `0`\n",
    );
}

#[test]
fn bad_input_is_not_a_difference() {
    let folder = Folder::new();
    for (arguments, message) in [
        ("three.host broken.host", "broken.host"),
        ("absent.host three.host", "there is no such file"),
        ("down.gp2 three.host", "down.gp2 is a program"),
        ("- -", "`-` is given twice"),
    ] {
        let ran = folder.sh(&format!("gp2-jit compare {arguments}"));
        ran.exits(2).prints("").says(message);
    }
}

#[test]
fn directions_can_be_ignored() {
    let folder = Folder::new();
    let host = |edges| format!("[ (a, 1) (b, 2) | {edges} ]");
    folder.write("a.host", &host("(0, a, b, 5) (0, a, b, 6) (0, a, a, 7)"));
    folder.write("b.host", &host("(0, b, a, 5) (0, a, b, 6) (0, a, a, 7)"));
    folder.write(
        "c.host",
        &host("(0, b, a, 5) (0, a, b, 5) (0, a, b, 6) (0, a, a, 7)"),
    );
    folder.sh("gp2-jit compare a.host b.host").exits(1);
    folder
        .sh("gp2-jit compare --undirected a.host b.host")
        .exits(0)
        .shows("as undirected graphs");
    folder
        .sh("gp2-jit compare --undirected a.host c.host")
        .exits(1);
}

#[test]
fn a_failure_equals_only_a_failure() {
    let folder = Folder::new();
    folder.write("fail.gp2", "Main = fail");
    folder.write("failed.host", "No output graph: rule r not applicable.\r\n");
    let run = "gp2-jit run fail.gp2 three.host | gp2-jit compare -";
    folder
        .sh(&format!("{run} failed.host"))
        .exits(0)
        .shows("both failures");
    let verdict = "different: <stdin> is a failure, but three.host is a graph\n";
    folder
        .sh(&format!("{run} three.host"))
        .exits(1)
        .prints(verdict);
    folder.sh("gp2-jit compare three.host failed.host").exits(1);
}
