//! Each job accepts its class of graphs and refuses the nearest others.

use std::process::Command;

fn run_text(job: &str, text: &str) -> (Option<i32>, String) {
    let host = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&host, text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_gp2-by-hand"));
    let output = command.arg(job).arg(host.path()).output().unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stdout).unwrap(),
    )
}

fn run(job: &str, nodes: u32, edges: &[(u32, u32)]) -> Option<String> {
    let nodes: String = (0..nodes).map(|id| format!("({id}, empty)\n")).collect();
    let edge = |(id, (source, target))| format!("({id}, {source}, {target}, empty)\n");
    let edges: String = edges.iter().copied().enumerate().map(edge).collect();
    match run_text(job, &format!("[\n{nodes}|\n{edges}]\n")) {
        (Some(0), graph) => Some(graph),
        (Some(1), _) => None,
        other => panic!("{job} ended with {other:?}"),
    }
}

#[test]
fn is_discrete() {
    assert_eq!(run("is-discrete", 12, &[]).unwrap(), "[ | ]\n");
    assert_eq!(run("is-discrete", 12, &[(10, 11)]), None);
}

#[test]
fn is_binary_dag() {
    assert!(run("is-binary-dag", 3, &[(0, 1), (0, 2), (1, 2)]).is_some());
    assert_eq!(run("is-binary-dag", 4, &[(0, 1), (0, 2), (0, 3)]), None);
    assert_eq!(run("is-binary-dag", 3, &[(0, 1), (1, 2), (2, 1)]), None);
}

#[test]
fn is_tree() {
    assert!(run("is-tree", 4, &[(0, 1), (0, 2), (0, 3)]).is_some());
    assert_eq!(run("is-tree", 3, &[(0, 1)]), None);
    assert_eq!(run("is-tree", 3, &[(0, 1), (0, 2), (1, 2)]), None);
    assert_eq!(run("is-tree", 3, &[(1, 2), (2, 1)]), None);
}

#[test]
fn two_colour() {
    let coloured = "[\n(0, empty # red)\n(1, empty # blue)\n|\n(0, 1, 0, empty)\n]\n";
    assert_eq!(run("two-colour", 2, &[(1, 0)]).unwrap(), coloured);
    assert_eq!(run("two-colour", 3, &[(0, 1), (1, 2), (0, 2)]), None);
}

#[test]
fn other_hosts_are_refused() {
    for text in [
        "",
        "[\n(0, empty)\n|\n(0, 0, 7, empty)\n]\n",
        "[\n(0, 0)\n(1, 1)\n|\n]\n",
    ] {
        assert_eq!(run_text("is-tree", text).0, Some(2), "{text}");
    }
}
