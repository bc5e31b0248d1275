//! What formatting, renaming and hints promise, on random programs with random space and comments.

use fastrand::Rng;
use gp2_syntax::editor::{TokenKind, tokens};
use gp2_syntax::{Names, Source, SymbolKind, SyntaxTree, compile};
use gp2_tests::generate::Family;

/// Random programs, each with dice of its own.
fn programs() -> impl Iterator<Item = (String, Rng)> {
    let families = [
        Family::Language,
        Family::WakeUps,
        Family::Idioms,
        Family::Draws,
    ];
    (0..60).map(move |seed| {
        let program = families[seed as usize % families.len()].case(seed).program;
        let mut rng = Rng::with_seed(seed);
        (with_positions(&program, &mut rng), rng)
    })
}

/// Gives some graphs, and their last nodes, the positions of a graphical editor.
fn with_positions(program: &str, rng: &mut Rng) -> String {
    match rng.bool() {
        true => (program.replace(") |", " <-1.5, 2e3>) |")).replace("=> [", "=> [ <0, +7> |"),
        false => program.to_owned(),
    }
}

/// The same tokens, with one of `gaps` behind each.
fn scatter(program: &str, gaps: &[&str], rng: &mut Rng) -> String {
    let spaced = |token| [token, gaps[rng.usize(..gaps.len())]];
    words(program).into_iter().flat_map(spaced).collect()
}

fn with_comments(program: &str, rng: &mut Rng) -> String {
    let comments = [
        " // a\n",
        " //// \"𝔤\" ]\r\n",
        "\n// b\n// c\n\n",
        "\n\n\n  // d\n",
        "\n\n",
    ];
    let mut gaps = vec![" "; rng.usize(..100)];
    gaps.extend(comments);
    scatter(program, &gaps, rng)
}

/// The text of each token and comment.
fn words(text: &str) -> Vec<&str> {
    let all = tokens(text).into_iter();
    all.map(|(_, bytes)| text[bytes].trim_end()).collect()
}

fn format(text: &str) -> String {
    SyntaxTree::parse(&Source::new("random.gp2", text)).format()
}

/// The checked program, without its text and the places in that.
fn meaning(text: &str) -> String {
    let checked = compile(&Source::new("random.gp2", text));
    let mut program = checked
        .unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"))
        .program;
    let rules = program.rules.values_mut().map(|it| &mut it.origin);
    for origin in rules.chain(program.procedures.values_mut().map(|it| &mut it.origin)) {
        origin.source = Source::new("", "");
    }
    let shown = format!("{program:?}");
    let without_span = |piece| str::split_once(piece, '}').map_or(piece, |(_, rest)| rest);
    shown.split("Span {").map(without_span).collect()
}

#[test]
fn formatting_keeps_the_meaning_the_comments_and_the_positions_and_is_idempotent() {
    for (program, mut rng) in programs() {
        let text = with_comments(&program, &mut rng);
        let formatted = format(&text);
        assert_eq!(words(&formatted), words(&text), "{text}");
        assert!(meaning(&formatted) == meaning(&program), "{text}");
        assert_eq!(format(&formatted), formatted, "{text}");
        assert!(
            formatted.lines().all(|line| line == line.trim_end()),
            "{formatted}"
        );
    }
}

#[test]
fn the_style_does_not_depend_on_the_layout() {
    for (program, mut rng) in programs() {
        let [one, other] = [&[" "][..], &["\n ", "\t", "   "]]
            .map(|gaps| format(&scatter(&program, gaps, &mut rng)));
        assert_eq!(one, other);
        assert!(one.lines().all(|line| line.chars().count() <= 100), "{one}");
    }
}

#[test]
fn formatting_a_damaged_program_loses_nothing() {
    let mut changed = 0;
    for (program, mut rng) in programs() {
        let text = with_comments(&program, &mut rng);
        let mut code = tokens(&text);
        code.retain(|(kind, _)| *kind != TokenKind::Comment);
        for stray in ["", "(", "]", "[", "=", "\"", "P ="] {
            let mut damaged = text.clone();
            damaged.replace_range(code[rng.usize(..code.len())].1.clone(), stray);
            let formatted = format(&damaged);
            assert_eq!(words(&formatted), words(&damaged), "{damaged}");
            changed += usize::from(formatted != damaged);
        }
    }
    assert!(
        changed > 200,
        "the sound declarations of only {changed} were formatted"
    );
}

/// The editor's names are resolved apart from the checker's, and must agree with them.
#[test]
fn renaming_a_symbol_changes_nothing_but_its_name() {
    for (program, mut rng) in programs() {
        let names = Names::resolve(SyntaxTree::parse(&Source::new("random.gp2", &program)));
        assert!(
            names.occurrences.iter().all(|it| it.symbol.is_some()),
            "{program}"
        );
        let expected = meaning(&program);
        for (id, symbol) in rng.choose_multiple(names.symbols.iter(), 8) {
            let new = match symbol.kind {
                SymbolKind::Procedure if names.name(id) == "Main" => continue,
                SymbolKind::Procedure => "Renamed",
                _ => "renamed",
            };
            assert_eq!(names.check_rename(id, new), Ok(()), "{program}");
            let renamed = names.renamed(id, new);
            let meaning = meaning(renamed.text()).replace(new, names.name(id));
            assert!(meaning == expected, "{}", renamed.text());
        }
    }
}

/// The guesses behind hints read tokens far from the error, where anything may stand.
#[test]
fn any_damage_gets_errors_whose_mends_can_be_applied() {
    let strays: Vec<_> =
        "( ) [ ] { } | , ; : - + * . = => ! # while do od n1 X 1 1.5 empty é ' \" \n"
            .split(' ')
            .collect();
    let mut mends = 0;
    for (program, mut rng) in programs() {
        let places = tokens(&program);
        for _ in 0..30 {
            let (start, mut damaged) = (rng.usize(..places.len()), program.clone());
            let end = places[rng.usize(start..places.len().min(start + 3))].1.end;
            let stray = |_| [strays[rng.usize(..strays.len())], [" ", ""][rng.usize(..2)]];
            let strays: String = (0..start % 5).flat_map(stray).collect();
            damaged.replace_range(places[start].1.start..end, &strays);
            let errors = compile(&Source::new("random.gp2", &damaged)).err();
            for hint in errors.iter().flatten().flat_map(|error| error.hints()) {
                if let Some((bytes, mend)) = hint.replacement() {
                    assert!(
                        damaged.get(bytes).is_some_and(|old| old != mend),
                        "{hint:?}\n{damaged}"
                    );
                    mends += 1;
                }
            }
        }
    }
    assert!(mends > 100, "{mends}");
}
