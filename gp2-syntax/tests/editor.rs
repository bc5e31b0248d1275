//! What a prompt is told about unfinished text.

use gp2_syntax::editor::{Entry, FileKind, TokenKind, classify, continues, guess_kind, tokens};

const RULE: &str =
    "r(x: list)\n[ (n1, x)\n(n2(R), x) |\n(e1, n1, n2, x) ]\n=>\n[ | ]\ninterface = {}";

fn is_declarations(text: &str) -> bool {
    classify(text) == Entry::Declarations
}

#[test]
fn tokens_have_kinds_and_places() {
    use TokenKind::*;
    let text = "P = if r 1.5 red \"é\" é // c\n\"open";
    let found: Vec<_> = tokens(text)
        .into_iter()
        .map(|(kind, range)| (kind, &text[range]))
        .collect();
    let expected = [
        (Procedure, "P"),
        (Punctuation, "="),
        (Keyword, "if"),
        (Name, "r"),
        (Number, "1.5"),
        (Mark, "red"),
        (String, "\"é\""),
        (Invalid, "é"),
        (Comment, "// c"),
        (Invalid, "\"open"),
    ];
    assert_eq!(found, expected);
}

#[test]
fn commands_are_complete_unless_they_stop_too_soon() {
    assert_eq!(classify(" // nothing\n"), Entry::Empty);
    for text in [
        "Main",
        "init; up!",
        "try a",
        "a, b",
        "a)",
        "(a, b",
        "\"open",
    ] {
        assert_eq!(classify(text), Entry::Commands, "{text}");
    }
    for text in [
        "init;",
        "(a; b",
        "{a,",
        "if a",
        "a or",
        "P =",
        "P = [",
        "P = [ Q = a",
        "P = [ Q = a ]",
    ] {
        assert_eq!(classify(text), Entry::Incomplete, "{text}");
    }
}

#[test]
fn a_rule_is_incomplete_until_its_interface_ends() {
    for (_, token) in tokens(RULE).into_iter().skip(2) {
        assert_eq!(
            classify(&RULE[..token.start]),
            Entry::Incomplete,
            "{}",
            &RULE[..token.start]
        );
    }
    assert!(is_declarations(RULE));
    assert_eq!(classify(&format!("{RULE}\nwhere")), Entry::Incomplete);
    assert!(is_declarations("P = [ Q = a ] Q"));
}

#[test]
fn a_faulty_rule_is_gathered_whole() {
    let mut text = String::from("r(x: lsit)");
    for line in RULE.lines().skip(1) {
        assert!(is_declarations(&text) && continues(&text, line), "{line}");
        text = format!("{text}\n{line}");
    }
}

#[test]
fn only_what_cannot_start_an_entry_continues_one() {
    for line in [
        "where x = 1",
        "  and int(x)",
        "or b",
        "; b",
        "else b",
        "+ 1",
        ": 1",
    ] {
        assert!(continues(RULE, line) && !continues("", line), "{line}");
    }
    for line in [
        "",
        "// where",
        "r!",
        "(a; b)!",
        "{a, b}",
        "P = a",
        "wherever()",
        ":show",
        "[ (0, 1) | ]",
    ] {
        assert!(!continues(RULE, line), "{line}");
    }
}

#[test]
fn files_are_told_apart() {
    assert_eq!(guess_kind("// a host\n[ (0, 1"), Some(FileKind::Host));
    assert_eq!(guess_kind(RULE), Some(FileKind::Rule));
    assert_eq!(
        guess_kind(&format!("{RULE} Main = r")),
        Some(FileKind::Program)
    );
    assert_eq!(guess_kind("Dear reader"), None);
    assert_eq!(guess_kind(""), None);
}
