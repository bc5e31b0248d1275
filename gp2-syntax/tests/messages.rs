//! Snapshots of what users are shown. A new message is a new case in a file under `messages/`.
//!
//! A case is a line `=== title` and a program. `<rule>` in it stands for a valid rule `r`.

use std::fmt::Write;
use std::fs;

use gp2_syntax::{Diagnostic, Source, SyntaxTree, compile, lint};

const RULE: &str = "r(x: list) [ (n1, x) | ] => [ (n1, x # red) | ] interface = {n1}";

/// Compares what `tell` says of each case of a file with its snapshot.
fn assert_told(file: &str, tell: impl Fn(&Source) -> Option<String>) {
    let path = format!("{}/tests/messages/{file}.txt", env!("CARGO_MANIFEST_DIR"));
    let cases = fs::read_to_string(path).unwrap();
    let mut told = String::new();
    for case in cases.split("=== ").skip(1) {
        let (title, program) = case.split_once('\n').unwrap();
        let source = Source::new("test.gp2", &program.replace("<rule>", RULE));
        let text = tell(&source).unwrap_or_else(|| panic!("wrong verdict on `{title}`"));
        write!(told, "=== {title}\n{text}").unwrap();
    }
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("messages");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(file, told));
}

fn assert_messages(file: &str, judge: fn(&Source) -> Option<Vec<Diagnostic>>) {
    assert_told(file, |source| {
        Some(judge(source)?.iter().map(|it| format!("{it}\n")).collect())
    });
}

/// Takes the first replacement that is offered until the program is valid, and tells each step.
fn mend(source: &Source) -> Option<String> {
    let (mut text, mut steps) = (source.text().to_owned(), String::new());
    for _ in 0..40 {
        let Err(errors) = compile(&Source::new("test.gp2", &text)) else {
            return (!steps.is_empty()).then(|| steps + &text);
        };
        let mut hints = errors.iter().flat_map(|error| {
            let hints = error.hints().iter();
            hints.filter_map(move |hint| Some((error, hint, hint.replacement()?)))
        });
        let (error, hint, (bytes, replacement)) =
            (hints.next()).unwrap_or_else(|| panic!("nothing mends {errors:?} in\n{text}"));
        writeln!(steps, "{} | {}", error.message(), hint.message()).unwrap();
        text.replace_range(bytes, replacement);
    }
    panic!("the replacements go round in circles:\n{steps}{text}")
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

#[test]
fn the_replacements_in_hints_make_a_program_valid() {
    assert_told("mended", mend);
}

#[test]
fn the_style() {
    let format = |text: &str| SyntaxTree::parse(&Source::new("test.gp2", text)).format();
    assert_told("formatted", |source| {
        Some(format(source.text())).filter(|once| format(once) == *once)
    });
}
