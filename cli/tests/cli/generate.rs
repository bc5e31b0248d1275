//! `generate`.

use crate::support::Folder;

/// Benchmark figures are only comparable while these stay as they are.
#[test]
fn each_shape_is_the_same_every_time() {
    let shapes = [
        ("discrete 2", "[ (0, empty) (1, empty) | ]"),
        (
            "list 3",
            "[ (0, empty) (1, empty) (2, empty) | (0, 0, 1, empty) (1, 1, 2, empty) ]",
        ),
        (
            "tree 4",
            "[ (0, empty) (1, empty) (2, empty) (3, empty) | (0, 0, 1, empty) \
             (1, 0, 2, empty) (2, 1, 3, empty) ]",
        ),
        (
            "star 4",
            "[ (0, empty) (1, empty) (2, empty) (3, empty) | (0, 0, 1, empty) \
             (1, 0, 2, empty) (2, 0, 3, empty) ]",
        ),
        (
            "grid 5",
            "[ (0, empty) (1, empty) (2, empty) (3, empty) | (0, 0, 1, empty) \
             (1, 0, 2, empty) (2, 1, 3, empty) (3, 2, 3, empty) ]",
        ),
        (
            "dag 3",
            "[ (0, empty) (1, empty) (2, empty) | (0, 0, 2, empty) (1, 0, 2, empty) \
             (2, 2, 1, empty) (3, 2, 1, empty) ]",
        ),
        (
            "roads 4",
            "[ (0, 0 # grey) (1, empty) (2, empty) (3, empty) | (0, 0, 1, 3) (1, 1, 0, 2) \
             (2, 0, 2, 5) (3, 2, 0, 2) (4, 1, 3, 8) (5, 3, 1, 8) (6, 2, 3, 8) (7, 3, 2, 7) ]",
        ),
        (
            "random 3",
            "[ (0, 0) (1, 1) (2, 2) | (0, 0, 2, empty) (1, 0, 1, empty) (2, 0, 1, empty) \
             (3, 1, 1, empty) (4, 2, 1, empty) (5, 0, 0, empty) ]",
        ),
        (
            "twins 4",
            "[ (0, \"key\" : 0) (1, \"key\" : 1) (2, \"key\" : 0) (3, \"key\" : 1) | ]",
        ),
        ("number 7", "[ (0(R), 7) | ]"),
    ];
    for (arguments, expected) in shapes {
        let ran = Folder::empty()
            .sh(&format!("gp2-jit generate {arguments}"))
            .exits(0);
        assert_eq!(ran.stdout.lines().collect::<Vec<_>>().join(" "), expected);
    }
}

#[test]
fn a_size_of_zero_is_the_empty_graph_and_less_is_refused() {
    for shape in [
        "discrete", "list", "tree", "star", "grid", "dag", "roads", "random", "twins",
    ] {
        Folder::empty()
            .sh(&format!("gp2-jit generate {shape} 0"))
            .exits(0)
            .prints("[\n|\n]\n");
    }
    Folder::empty()
        .sh("gp2-jit generate list -1")
        .exits(2)
        .says("N must be from 0");
}

#[test]
fn the_extension_of_the_output_decides_its_format() {
    let folder = Folder::empty();
    folder.sh("gp2-jit generate roads 9 -o roads.json").exits(0);
    let text = folder
        .sh("gp2-jit generate roads 9 | gp2-jit convert -")
        .stdout;
    folder
        .sh("gp2-jit convert roads.json")
        .exits(0)
        .prints(&text);
}

#[test]
fn the_regular_shapes_have_their_edges() {
    for (arguments, size) in [
        ("cycle 5", "5 nodes, 5 edges"),
        ("complete 5", "5 nodes, 20 edges"),
        ("bipartite 5", "5 nodes, 6 edges"),
        ("dag 5 --density 1", "5 nodes, 10 edges"),
        ("random 5 --density 0", "5 nodes, 0 edges"),
        ("random 5 --degree 9", "5 nodes, 20 edges"),
        ("complete 0", "0 nodes, 0 edges"),
        ("bipartite 1 --degree 0", "1 node, 0 edges"),
    ] {
        let ran = Folder::empty().sh(&format!("gp2-jit generate {arguments} | gp2-jit check -"));
        ran.exits(0).shows(size);
    }
}

#[test]
fn a_seed_and_labels_vary_a_shape() {
    let generate = |flags: &str| {
        let ran = Folder::empty().sh(&format!(
            "gp2-jit generate random 100 --density 0.1 {flags}"
        ));
        ran.exits(0).stdout
    };
    let plain = generate("");
    assert!((900..1100).contains(&plain.matches("empty").count()));
    assert_eq!(generate("--seed 1"), plain);
    assert_ne!(generate("--seed 2"), plain);
    let labelled = generate("--edge-labels a,b --edge-marks red --rooted");
    let unlabelled = labelled
        .replace("\"a\" # red", "empty")
        .replace("\"b\" # red", "empty");
    assert!(labelled.contains("\"a\"") && labelled.contains("\"b\""));
    assert_eq!(unlabelled.replacen("(0(R), ", "(0, ", 1), plain);
}

#[test]
fn all_writes_each_graph_of_a_family_once() {
    for (arguments, count) in [
        ("4", 218),
        ("5 --acyclic", 302),
        ("4 --connected", 199),
        ("7 --tree", 48),
        ("3 --loops", 104),
        ("3 --parallel-edges", 138),
        ("3 --edge-labels 1,2", 138),
        ("2 --rooted", 4),
        ("2 --node-marks none,red", 10),
        ("0", 1),
    ] {
        let folder = Folder::empty();
        folder
            .sh(&format!("gp2-jit generate all {arguments} --out-dir all"))
            .exits(0);
        assert_eq!(folder.list("all").len(), count, "{arguments}");
    }
}

#[test]
fn a_flag_that_would_have_no_effect_is_refused() {
    for (arguments, words) in [
        ("all 3", "--out-dir"),
        ("all 9 --out-dir all", "too many"),
        ("all 4000000000 --out-dir all", "too many"),
        ("grid 9 --acyclic", "only for `generate all`"),
        ("grid 9 --density 0.5", "only for random"),
        ("random 9 --density 2", "--degree"),
        ("list 2 --node-marks dashed", "only an edge"),
    ] {
        let ran = Folder::empty().sh(&format!("gp2-jit generate {arguments}"));
        ran.exits(2).says(words).prints("");
    }
}
