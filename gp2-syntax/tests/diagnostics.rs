//! Places, and their rendering, in awkward text.

use gp2_syntax::{Diagnostic, Source, Span};

fn error_at(text: &str, marked: &str) -> Diagnostic {
    let start = text.find(marked).unwrap();
    Diagnostic::error(
        &Source::new("f", text),
        Span::new(start, start + marked.len()),
        "wrong",
    )
}

#[test]
fn places_count_characters_and_every_kind_of_line_end() {
    for (text, place) in [("a\nb\r\nc\ré\t!", (4, 3)), ("\u{feff}a!", (1, 2))] {
        let error = error_at(text, "!");
        assert_eq!((error.line(), error.column()), place);
        assert!(
            error
                .to_string()
                .contains(&format!("--> f:{}:{}\n", place.0, place.1))
        );
    }
}

#[test]
fn a_long_line_is_cut_to_a_window() {
    let filler = "é ".repeat(100_000);
    let error = error_at(&format!("{filler}here {filler}"), "here").with_hint("mend it");
    insta::assert_snapshot!(error, @"
    error: wrong
     --> f:1:200001
      |
    1 | ...é é é é é é é é é é é é é é é é é é é é here é é é é é é é é é é é é é é é é é é é é...
      |                                            ^^^^
      |
      = help: mend it
    ");
}

#[test]
fn an_excerpt_shows_its_true_place() {
    let warning = Diagnostic::excerpt(false, "h", 1234, 56, "(7, x) (8", Span::new(4, 5), "odd");
    insta::assert_snapshot!(warning, @"
    warning: odd
        --> h:1234:56
         |
    1234 | ...(7, x) (8
         |        ^
    ");
}

#[test]
fn only_colour_puts_escapes_in_a_message() {
    let source = Source::new("f\x1b[2J", "a\x1b[31m\x07\u{9b}b");
    let error = Diagnostic::error(&source, Span::new(1, 2), "\x1b").with_hint("\x1b");
    assert!(
        !error
            .render(false)
            .contains(|c: char| c.is_control() && c != '\n')
    );
    assert!(error.render(false).contains("f<U+001B>[2J:1:2\n"));
    assert!(error.render(true).contains('\x1b'));
}

#[test]
fn a_span_is_cut_to_fit_the_text() {
    for (start, end, column) in [(2, 2, 2), (3, 1, 3), (50, 99, 3)] {
        let error = Diagnostic::error(&Source::new("f", "aé"), Span::new(start, end), "wrong");
        assert!(
            error.to_string().contains(&format!("f:1:{column}\n")),
            "{error}"
        );
    }
}
