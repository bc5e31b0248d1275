//! Each job gives the known result on a small host, and each recogniser refuses the nearest others.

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

/// A graph's text, from the labels of its nodes and from its edges, each separated by `; `.
fn graph(nodes: &str, edges: &str) -> String {
    let lines = |items: &str| -> String {
        let items = items.split_terminator("; ").enumerate();
        items
            .map(|(id, item)| format!("({id}, {item})\n"))
            .collect()
    };
    format!("[\n{}|\n{}]\n", lines(nodes), lines(edges))
}

#[track_caller]
fn relabels_nodes(job: &str, edges: &str, before: &str, after: &str) {
    let result = run_text(job, &graph(before, edges));
    assert_eq!(result, (Some(0), graph(after, edges)));
}

#[test]
fn dijkstra() {
    let (edges, host) = (
        "0, 1, 9; 0, 2, 2; 2, 1, 3; 3, 1, 1",
        "0 # grey; empty; empty; empty",
    );
    relabels_nodes(
        "dijkstra",
        edges,
        host,
        "0 # blue; 5 # blue; 2 # blue; 6 # blue",
    );
    relabels_nodes(
        "directed-dijkstra",
        edges,
        host,
        "0 # blue; 5 # blue; 2 # blue; empty",
    );
}

#[test]
fn prim() {
    let host = graph("empty; empty; empty", "0, 1, 9; 0, 2, 2; 1, 2, 3");
    let tree = graph(
        "empty # red; empty # red; empty # red",
        "0, 1, 9; 0, 2, 2 # blue; 1, 2, 3 # blue",
    );
    assert_eq!(run_text("prim", &host), (Some(0), tree));
}

#[test]
fn bfs_levels() {
    relabels_nodes(
        "bfs-levels",
        "1, 2, empty; 2, 3, empty; 3, 1, empty; 4, 3, empty",
        "0 # blue; 0 # grey; empty; empty; empty",
        "2 # blue; 0 # grey; 1 # grey; 1 # grey; 2 # grey",
    );
}

#[test]
fn layering() {
    let edges = "1, 2, empty; 1, 0, empty; 0, 2, empty";
    relabels_nodes("layering", edges, "0; 0; 0", "1; 2; 0");
}

#[test]
fn greedy_colour() {
    relabels_nodes(
        "greedy-colour",
        "0, 1, empty; 2, 1, empty; 0, 2, empty; 3, 0, empty; 3, 2, empty",
        "empty; empty; empty; empty",
        "1 # grey; 2 # grey; 3 # grey; 2 # grey",
    );
}

#[test]
fn life() {
    relabels_nodes(
        "life",
        "0, 3, empty; 1, 3, empty; 2, 3, empty; 1, 0, empty; 2, 0, empty; 0, 4, empty; 1, 4, empty",
        "1:0; 1:0; 1:0; 0:0; 0:0; 1 # blue",
        "1:0; 0:0; 0:0; 1:0; 0:0; 0 # blue",
    );
}

#[test]
fn pagerank() {
    relabels_nodes(
        "pagerank",
        "0, 1, empty; 0, 2, empty; 1, 2, empty",
        "empty; empty; empty",
        "150000:0; 213750:0; 395437:0; 0 # blue",
    );
}

#[test]
fn kruskal() {
    let host = graph(
        "1; 1; 1; 5 # grey; 9 # grey; 7 # grey",
        "3, 0, empty; 3, 1, empty; 4, 0, empty; 4, 2, empty; 5, 1, empty; 5, 2, empty",
    );
    let result = graph(
        "3; 1; 1; 5 # blue; 9; 7 # blue",
        "3, 0, empty; 3, 1, empty; 4, 0, empty; 4, 0, empty; 5, 0, empty; 5, 2, empty; \
         1, 0, empty # dashed; 2, 0, empty # dashed",
    );
    assert_eq!(run_text("kruskal", &host), (Some(0), result));
}

#[test]
fn liveness() {
    let nodes = r#""stmt"; "stmt"; "stmt"; "var""#;
    let edges = r#"0, 1, "next"; 1, 2, "next"; 0, 3, "def"; 2, 3, "use""#;
    adds_edges("liveness", nodes, edges, r#"2, 3, "live"; 1, 3, "live""#);
}

#[test]
fn movie_couples() {
    let nodes = r#""actor":8; "actor":4; "actor":6; "movie"; "movie"; "movie""#;
    let edges = "0, 3, empty; 0, 4, empty; 0, 5, empty; 1, 3, empty; 1, 4, empty; 1, 5, empty; \
                 2, 3, empty; 2, 4, empty";
    adds_edges("movie-couples", nodes, edges, r#"1, 0, "couple""#);
}

#[track_caller]
fn adds_edges(job: &str, nodes: &str, edges: &str, added: &str) {
    let result = graph(nodes, &format!("{edges}; {added}"));
    assert_eq!(run_text(job, &graph(nodes, edges)), (Some(0), result));
}

#[test]
fn mark_sweep() {
    let host = graph(r#""stack"; 8; 16"#, "0, 1, empty; 2, 1, empty; 2, 2, empty");
    let result = graph(r#""stack"; 8"#, "0, 1, empty");
    assert_eq!(run_text("mark-sweep", &host), (Some(0), result));
}

#[test]
fn stable_marriage() {
    let host = graph(
        r#"0; 0; 0; "free"; "free""#,
        "0, 3, 0:1; 0, 4, 1:5; 1, 3, 0:2; 2, 4, 0:4",
    );
    let result = graph(
        r#"1 # blue; 0 # blue; 1; "taken"; "taken""#,
        "0, 3, 0:1; 0, 4, 1:5 # blue; 1, 3, 0:2 # blue; 2, 4, 0:4",
    );
    assert_eq!(run_text("stable-marriage", &host), (Some(0), result));
}

#[test]
fn pareto_front() {
    let host = graph("1:9; 1:7; 4:2; 4:2; 5:3", "");
    let result = "[\n(1, 1:7)\n(2, 4:2)\n|\n]\n".to_owned();
    assert_eq!(run_text("pareto-front", &host), (Some(0), result));
}

#[test]
fn merge_sort() {
    let host = graph("5 # grey; 2 # grey; 3 # grey", "");
    let result = graph(
        r#"5; 2; 3; "run":1; "end""#,
        "3, 1, empty; 1, 2, empty; 2, 0, empty; 0, 4, empty",
    );
    assert_eq!(run_text("merge-sort", &host), (Some(0), result));
}

#[test]
fn euler_tour() {
    let rooted = |text: String| text.replacen("(0,", "(0(R),", 1);
    let host = graph(
        "empty; empty; empty; 0:0",
        "0, 1, empty; 1, 2, empty; 2, 1, empty; 1, 0, empty",
    );
    let result = graph(
        "empty; empty; empty; 0:4",
        "0, 1, 3 # blue; 1, 2, 2 # blue; 2, 1, 1 # blue; 1, 0, 0 # blue",
    );
    assert_eq!(
        run_text("euler-tour", &rooted(host)),
        (Some(0), rooted(result))
    );
}

#[test]
fn a_graph_of_many_buffers_and_pages_is_written_whole() {
    const NODES: usize = 20_000;
    let edges = (1..NODES).map(|node| format!("{node}, {}, empty", node - 1));
    let layers = (0..NODES).map(|layer| layer.to_string());
    relabels_nodes(
        "layering",
        &edges.collect::<Vec<_>>().join("; "),
        &vec!["0"; NODES].join("; "),
        &layers.collect::<Vec<_>>().join("; "),
    );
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
    for text in [
        graph("-1", "0, 0, 1"),
        graph("1", "0, 7, 1"),
        graph("1", "0, 0, 1:2"),
    ] {
        assert_eq!(run_text("prim", &text).0, Some(2), "{text}");
    }
    for text in [
        graph(r#""a long string""#, ""),
        graph("1:2:3", ""),
        graph("1", "0, 7, 1"),
    ] {
        assert_eq!(run_text("mark-sweep", &text).0, Some(2), "{text}");
    }
}
