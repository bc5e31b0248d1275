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
