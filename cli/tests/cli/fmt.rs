//! `fmt`. The style itself is tested in `gp2-syntax`, and its properties in `tests`.

use std::fs;

use crate::support::{Folder, repository};

const MESSY: &str = "Main=skip ;skip // é\n";
const NEAT: &str = "Main = skip; skip // é\n";

#[test]
fn files_are_rewritten_and_a_pipe_is_filtered() {
    let folder = Folder::empty();
    folder.write("a.gp2", MESSY);
    folder.sh("gp2-jit fmt - < a.gp2").exits(0).prints(NEAT);
    assert_eq!(folder.read("a.gp2"), MESSY);
    folder
        .sh("gp2-jit fmt a.gp2")
        .exits(0)
        .prints("")
        .says_nothing();
    assert_eq!(folder.read("a.gp2"), NEAT);
    folder.sh("gp2-jit fmt - < a.gp2").exits(0).prints(NEAT);
    assert_eq!(folder.list("."), ["a.gp2"]);
}

#[test]
fn what_is_no_file_of_its_own_is_printed() {
    let folder = Folder::empty();
    folder.write("a.gp2", MESSY);
    for script in [
        "gp2-jit fmt /dev/stdin < a.gp2",
        "gp2-jit fmt /dev/fd/3 3<> a.gp2",
        "test -d /proc/self && f=/proc/self/fd/0; gp2-jit fmt ${f:--} < a.gp2",
        "ln -s /dev/stdin link; gp2-jit fmt link < a.gp2",
        "cat a.gp2 | gp2-jit fmt /dev/stdin",
        "mkfifo pipe; cat a.gp2 > pipe & gp2-jit fmt pipe",
    ] {
        folder.sh(script).exits(0).prints(NEAT);
        assert_eq!(folder.read("a.gp2"), MESSY, "{script}");
    }
}

#[test]
fn check_lists_what_would_change_and_changes_nothing() {
    let folder = Folder::empty();
    folder.write("a.gp2", MESSY);
    folder.write("b.gp2", NEAT);
    folder
        .sh("gp2-jit fmt --check a.gp2 b.gp2")
        .exits(1)
        .prints("a.gp2 is not formatted\n");
    folder
        .sh("gp2-jit fmt --check - < b.gp2")
        .exits(0)
        .prints("");
    assert_eq!(folder.read("a.gp2"), MESSY);
}

#[test]
fn a_file_with_errors_is_left_alone_and_the_others_are_not() {
    let folder = Folder::empty();
    for (text, cause) in [
        ("Main=(skip", "expected"),
        ("Main=absent", "there is no rule"),
        ("[(0,1)|]", "is a host graph"),
    ] {
        folder.write("bad.gp2", text);
        folder.write("good.gp2", MESSY);
        folder
            .sh("gp2-jit fmt bad.gp2 good.gp2")
            .exits(2)
            .says(cause);
        folder.sh("gp2-jit fmt - < bad.gp2").exits(2).prints("");
        assert_eq!(
            [folder.read("bad.gp2"), folder.read("good.gp2")],
            [text, NEAT]
        );
    }
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let folder = Folder::empty();
    let saves: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace('\n', "\r").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| {
            (format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes))
            .collect()
        },
    ];
    for save in saves {
        fs::write(folder.path("a.gp2"), save(MESSY)).unwrap();
        folder.sh("gp2-jit fmt a.gp2").exits(0);
        assert_eq!(fs::read(folder.path("a.gp2")).unwrap(), save(NEAT));
    }
    let guessed = b"Main=skip // \xe9\n";
    fs::write(folder.path("a.gp2"), guessed).unwrap();
    folder
        .sh("gp2-jit fmt a.gp2")
        .exits(2)
        .says("save it as UTF-8");
    assert_eq!(fs::read(folder.path("a.gp2")).unwrap(), guessed);
}

#[test]
fn the_examples_are_formatted() {
    let examples = repository("examples");
    let check = format!("gp2-jit fmt --check '{}'/*.gp2", examples.display());
    Folder::empty().sh(&check).prints("").exits(0);
}
