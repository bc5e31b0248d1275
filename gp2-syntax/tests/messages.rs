//! Snapshots of what users are told. A new message is a new case in a file under `messages/`.
//!
//! A case is a line `=== title` and a program. `<rule>` in it stands for a valid rule `r`.

use std::fmt::Write;
use std::fs;

use gp2_syntax::{Diagnostic, Source, compile, lint};

const RULE: &str = "r(x: list) [ (n1, x) | ] => [ (n1, x # red) | ] interface = {n1}";

/// Compares the messages that `judge` picks for each case of a file with their snapshot.
fn assert_messages(file: &str, judge: fn(&Source) -> Option<Vec<Diagnostic>>) {
    let path = format!("{}/tests/messages/{file}.txt", env!("CARGO_MANIFEST_DIR"));
    let cases = fs::read_to_string(path).unwrap();
    let mut told = String::new();
    for case in cases.split("=== ").skip(1) {
        let (title, program) = case.split_once('\n').unwrap();
        let source = Source::new("test.gp2", &program.replace("<rule>", RULE));
        let messages = judge(&source).unwrap_or_else(|| panic!("wrong verdict on `{title}`"));
        writeln!(told, "=== {title}").unwrap();
        for message in messages {
            writeln!(told, "{message}").unwrap();
        }
    }
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("messages");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(file, told));
}

fn errors(source: &Source) -> Option<Vec<Diagnostic>> {
    compile(source).err()
}

fn warnings(source: &Source) -> Option<Vec<Diagnostic>> {
    let checked = compile(source).ok()?;
    Some([checked.warnings, lint(&checked.program)].concat())
}

#[test]
fn syntax_errors() {
    assert_messages("syntax", errors);
}

#[test]
fn invalid_programs() {
    assert_messages("invalid", errors);
}

#[test]
fn doubtful_programs() {
    assert_messages("warnings", warnings);
}
