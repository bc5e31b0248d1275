//! `run --watch`.

use std::fs;

use crate::support::{DEC, Folder, Live, THREE, ZERO};

const IDLE: &str = "waiting for a save";

#[test]
fn a_save_of_either_file_starts_a_run() {
    let folder = Folder::new();
    let mut watch = Live::piped(&folder, "gp2-jit run --watch once.gp2 three.host");
    assert!(watch.expect(IDLE).contains("(0, 2)"));
    folder.write("three.host", "[ (0, 9) | ]");
    watch.expect("(0, 8)");
    for (commands, result) in [("dec; dec", "(0, 7)"), ("dec!", "(0, 0)")] {
        folder.write("swap", &format!("Main = {commands}\n{DEC}"));
        fs::rename(folder.path("swap"), folder.path("once.gp2")).unwrap();
        watch.expect(result);
    }
}

#[test]
fn a_save_of_the_table_of_nodes_starts_a_run() {
    let folder = Folder::new();
    folder.write("edges.csv", "source,target\na,b\n");
    folder.write("nodes.csv", "id,label\na,5\nb,x\n");
    let mut watch = Live::piped(
        &folder,
        "gp2-jit run --watch once.gp2 edges.csv --nodes nodes.csv",
    );
    assert!(watch.expect(IDLE).contains("(a, 4)"));
    folder.write("nodes.csv", "id,label\na,9\nb,x\n");
    watch.expect("(a, 8)");
}

#[test]
fn broken_and_missing_files_are_survived() {
    let folder = Folder::new();
    let mut watch = Live::piped(&folder, "gp2-jit run --watch down.gp2 broken.host");
    watch.expect("broken.host:1:19");
    folder.write("broken.host", THREE);
    watch.expect(ZERO);
    folder.write("down.gp2", "Main = missing");
    watch.expect("down.gp2:1:8");
    fs::remove_file(folder.path("down.gp2")).unwrap();
    watch.expect("error");
    folder.write("down.gp2", "Main = skip");
    watch.expect(THREE);
}

#[test]
fn a_run_in_progress_is_abandoned() {
    let folder = Folder::new();
    let mut watch = Live::in_terminal(&folder, "gp2-jit run --watch endless.gp2 three.host");
    watch.expect("running for");
    folder.write("endless.gp2", "Main = skip");
    watch.expect("abandoned");
    watch.expect("(0, 3)");
}

#[test]
fn an_unchanged_host_is_not_read_again() {
    let folder = Folder::new();
    // This host's encoding earns a warning each time it is read.
    fs::write(folder.path("old.host"), b"[ (0, \"caf\xe9\") | ]").unwrap();
    let mut watch = Live::piped(&folder, "gp2-jit run --watch down.gp2 old.host");
    assert!(watch.expect(IDLE).contains("warning"));
    folder.write("down.gp2", "Main = skip");
    assert!(!watch.expect("(0, \"café\")").contains("warning"));
}

#[test]
fn an_endless_loop_is_warned_of_before_it_runs() {
    let folder = Folder::new();
    let mut watch = Live::piped(&folder, "gp2-jit run --watch endless.gp2 three.host");
    watch.expect("this loop never ends");
}
