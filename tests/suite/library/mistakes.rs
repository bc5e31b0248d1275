//! The spans and hints of diagnostics, and the mistakes that they name in a host.

use gp2_jit::{Diagnostic, Error, Graph, Program, Source};

/// A host whose fault is far from its start, and behind characters of several bytes.
fn host(items: &str) -> String {
    format!("// {}\n[ (n1, \"𝔤\") {items} ]", "é".repeat(200))
}

fn first_error<T>(result: Result<T, Error>) -> Diagnostic {
    match result {
        Err(Error::Invalid(mut errors)) => errors.remove(0),
        _ => panic!("it was not refused as invalid"),
    }
}

#[test]
fn a_mistake_in_a_host_is_named_and_its_mend_is_valid() {
    // The faulty text stands between two `^`.
    for (items, cause, mend) in [
        ("(0, ^1.5^) |", "integers", Some("\"1.5\"")),
        ("(0, 1 : ^-0.25^ # red) |", "integers", Some("\"-0.25\"")),
        ("(0, ^.5^) |", "integers", Some("\".5\"")),
        ("(0, ^-.5^) |", "integers", Some("\"-.5\"")),
        ("| (0, n1, n1, ^1e-3^)", "integers", Some("\"1e-3\"")),
        ("(0, ^2024-01-31^) |", "integers", Some("\"2024-01-31\"")),
        ("(0, ^+2^) |", "no sign", Some("2")),
        ("(0, 1^,^5) |", "numbers are integers", None),
        ("(0, 1 ^+^ 2) |", "constants", None),
        ("(0, ^Apple^) |", "no string", Some("\"Apple\"")),
        (
            "(0, ^São Paulo^ # red) |",
            "no string",
            Some("\"São Paulo\""),
        ),
        ("(0, ^Empty^) |", "small letters", Some("empty")),
        ("(0, ^red^) |", "mark", Some("empty # red")),
        ("^(0)^ |", "no label", Some("(0, empty)")),
        ("^(\"a\")^ |", "a node starts with its id", None),
        (
            "| ^(n1, n1, empty)^",
            "an edge starts with its id",
            Some("(0, n1, n1, empty)"),
        ),
        (
            "| ^(n1, n1, \"a,b\" # red)^",
            "no id",
            Some("(0, n1, n1, \"a,b\" # red)"),
        ),
        (
            "| ^(n1, n1)^",
            "no id and no label",
            Some("(0, n1, n1, empty)"),
        ),
        ("| ^(n1, n1, 5)^", "its id or its label", None),
        ("| (0, ^1^, n1, 5)", "did you mean `n1`", Some("n1")),
        ("(2, 0) | (0, n1, ^n2^, 5)", "did you mean `2`", Some("2")),
    ] {
        let mut text = host(&items.replace('^', ""));
        let error = first_error(text.parse::<Graph>());
        let faulty = items.split('^').nth(1).unwrap();
        assert_eq!(&text[error.span()], faulty, "{error}");
        assert_eq!(error.end(), (2, error.column() + faulty.chars().count()));
        assert!(error.to_string().contains(cause), "{error}");
        let replacement = error.hints()[0].replacement();
        assert_eq!(replacement.as_ref().map(|(_, text)| *text), mend, "{error}");
        if let Some((bytes, mend)) = replacement {
            text.replace_range(bytes, mend);
            text.parse::<Graph>().unwrap();
        }
    }
}

#[test]
fn a_span_may_end_on_a_later_line() {
    let text = "Main = (skip;\n  skip)!";
    let warning = &Program::compile(&Source::new("main.gp2", text))
        .unwrap()
        .lint()[0];
    assert_eq!((warning.span(), warning.end()), (7..text.len(), (2, 9)));
    assert!(warning.hints()[0].message().contains("a loop ends when"));
}
