//! Help, completions, and mistakes on the command line.

use crate::support::Folder;

const COMMANDS: [&str; 7] = [
    "run",
    "repl",
    "check",
    "explain",
    "convert",
    "generate",
    "completions",
];

#[test]
fn every_help_has_examples() {
    for command in COMMANDS.iter().chain(&[""]) {
        Folder::empty()
            .sh(&format!("gp2-jit {command} --help"))
            .exits(0)
            .shows("Examples:");
    }
    Folder::empty().sh("gp2-jit").exits(2).says("Examples:");
}

#[test]
fn the_version_is_the_packages() {
    let version = format!("gp2-jit {}\n", env!("CARGO_PKG_VERSION"));
    Folder::empty()
        .sh("gp2-jit --version")
        .exits(0)
        .prints(&version);
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        Folder::empty()
            .sh(&format!("gp2-jit completions {shell}"))
            .exits(0)
            .shows("no-incremental");
    }
}

#[test]
fn the_script_for_bash_has_a_case_for_each_command_that_it_recognises() {
    let script = Folder::empty().sh("gp2-jit completions bash").stdout;
    let lines: Vec<_> = script.lines().map(str::trim).collect();
    let recognised = lines
        .iter()
        .filter_map(|line| line.strip_prefix("cmd=\"gp2"));
    let cases: Vec<_> = recognised
        .map(|name| format!("gp2{}", name.replace('"', ")")))
        .collect();
    assert!(cases.len() > COMMANDS.len());
    for case in cases {
        assert!(lines.contains(&&*case), "no {case}");
    }
}

#[test]
fn swapped_arguments_are_recognised() {
    let folder = Folder::new();
    folder.write("pair.csv", "a,b\n");
    for command in [
        "run three.host",
        "repl three.host",
        "explain three.host",
        "run pair.csv",
    ] {
        let ran = folder.sh(&format!("gp2-jit {command} down.gp2"));
        ran.exits(2)
            .says("the arguments are swapped")
            .says("the program comes first: down.gp2");
    }
    folder
        .sh("gp2-jit run down.gp2 once.gp2")
        .exits(2)
        .says("once.gp2 is a program");
    folder
        .sh("gp2-jit run zero.host three.host")
        .exits(2)
        .says("zero.host is a host graph");
}

#[test]
fn a_command_line_for_yorks_compiler_gets_its_translation() {
    let folder = Folder::new();
    for (arguments, advice) in [
        ("down.gp2 three.host", "gp2-jit run down.gp2 HOST"),
        ("-f -o build down.gp2", "gp2-jit run down.gp2 HOST"),
        ("-p down.gp2", "gp2-jit check -p down.gp2"),
        ("-h zero.host", "gp2-jit check -h zero.host"),
    ] {
        folder
            .sh(&format!("gp2-jit {arguments}"))
            .exits(2)
            .says(advice);
    }
}

#[test]
fn an_input_without_end_is_refused() {
    let folder = Folder::new();
    for command in [
        "gp2-jit run /dev/zero zero.host",
        "yes | gp2-jit check -",
        "gp2-jit repl < /dev/zero",
    ] {
        folder.sh(command).exits(2).says("far too long");
    }
}

#[test]
fn a_folder_a_missing_file_and_an_empty_one_are_called_that() {
    let folder = Folder::new();
    folder.write("blank", "");
    for (name, words) in [
        (".", "folder"),
        ("absent", "no such file"),
        ("blank", "empty"),
    ] {
        for command in [
            "run {} zero.host",
            "run down.gp2 {}",
            "check {}",
            "convert {}",
        ] {
            folder
                .sh(&format!("gp2-jit {}", command.replace("{}", name)))
                .exits(2)
                .says(words);
        }
    }
}

#[test]
fn bad_values_are_refused() {
    for flags in [
        "--timeout -1",
        "--max-memory lots",
        "--seed x",
        "--from svg",
        "--to edges",
        "- -",
    ] {
        Folder::new()
            .sh(&format!("gp2-jit run down.gp2 zero.host {flags}"))
            .exits(2)
            .prints("");
    }
}
