//! `check`.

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
