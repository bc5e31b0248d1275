//! Each way has an effect, and keeps what is easily lost. `reword` itself compiles what it gives.

use gp2_reword::{Error, Way, reword, ways_of};
use gp2_syntax::{Notation, Program, Source, compile};

/// Has a place for every way.
const SAMPLE: &str = r#"
Main = {step, tidy}!; tidy!
step(i, j: int; x: list)
[ (a, i # any) (b, j : i) (c, "c" : x) | (e(B), a, b, empty # any) (f, b, c, 1) ]
=> [ (a, i + j # any) (b, j) (c, x) | (e(B), a, b, 0 # any) (f, b, c, 1) ]
interface = {a, b, c}
where (i <= j or j = 7) and i != -9223372036854775808 and j < 9223372036854775807
tidy() [ (a, 0) | ] => [ | ] interface = {}
"#;

/// `text` in the given ways, with each of some seeds.
fn wordings(text: &str, ways: &[Way]) -> Vec<String> {
    let wording = |seed| reword(text, seed, ways).unwrap_or_else(|error| panic!("{error}"));
    (0..20).map(wording).collect()
}

fn checked(text: &str) -> Program {
    compile(&Source::new("test", text)).unwrap().program
}

#[test]
fn each_way_changes_the_sample() {
    let plain = reword(SAMPLE, 0, &[]).unwrap();
    assert!(wordings(SAMPLE, &[]).iter().all(|text| *text == plain));
    for way in Way::ALL {
        assert!(
            wordings(SAMPLE, &[way]).iter().any(|text| *text != plain),
            "{way}"
        );
    }
}

#[test]
fn only_the_ways_that_say_so_split_rules() {
    for way in Way::ALL {
        let has_more_rules = |text: &String| checked(text).rules.len() > 2;
        let splits = wordings(SAMPLE, &[way]).iter().any(has_more_rules);
        assert_eq!(splits, way.splits_rules(), "{way}");
    }
}

#[test]
fn a_seed_gives_one_wording_which_can_be_reworded_again() {
    for seed in 0..50 {
        let once = reword(SAMPLE, seed, &ways_of(seed)).unwrap();
        assert_eq!(reword(SAMPLE, seed, &ways_of(seed)).unwrap(), once);
        assert_ne!(reword(&once, seed, &Way::ALL).unwrap(), once);
    }
}

#[test]
fn comparisons_keep_their_sense() {
    for (test, way, expected) in [
        ("i < j", Way::Turn, "j > i"),
        ("i < j", Way::Negate, "not i >= j"),
        ("i >= j", Way::Negate, "not i < j"),
        ("i < j - 1", Way::Zero, "i - (j - 1) < 0"),
        ("i < j", Way::Strict, "i + 1 <= j"),
        ("i <= j", Way::Strict, "i - 1 < j"),
        ("i > j", Way::Strict, "i - 1 >= j"),
        ("i >= j", Way::Strict, "i + 1 > j"),
        ("i >= j", Way::Cases, "i > j or i = j"),
        ("i != j", Way::Cases, "i < j or i > j"),
        ("i = j", Way::Squeeze, "i <= j and i >= j"),
    ] {
        let text = format!(
            "Main = r r(i, j: int) [ (a, i : j) | ] => [ | ] interface = {{}} where {test}"
        );
        let has = |text: &String, test| text.ends_with(&format!("where {test}\n"));
        let texts = wordings(&text, &[way]);
        assert!(
            texts.iter().any(|text| has(text, expected)),
            "{test}, {way}"
        );
        assert!(
            texts
                .iter()
                .all(|text| has(text, expected) || has(text, test)),
            "{test}, {way}"
        );
    }
}

#[test]
fn edges_with_one_id_continue_the_same_edges_in_any_order() {
    let text = "Main = r r()
        [ (a, 0) | (7, a, a, 1 # any) (7, a, a, 2 # any) ]
        => [ (a, 0) | (7, a, a, 1 # any) (7, a, a, 2 # any) ] interface = {a}";
    for text in wordings(text, &[Way::Inequality, Way::Rename]) {
        let program = checked(&text);
        let rule = program.rules.values().next().unwrap();
        assert_eq!(rule.continued.len(), 2);
        for &(left, right) in &rule.continued {
            let before = rule.show_patterns(&rule.left_edges[left].label.list);
            assert_eq!(
                rule.show_expressions(&rule.right_edges[right].label.list),
                before
            );
        }
    }
}

#[test]
fn a_drawn_rule_keeps_its_weight_and_its_matches() {
    let text = "Main = g_uniform:[r]! r() [0.25]
        [ (a, 0 # any) (b, 0) | (e, a, b, 1) ] => [ (a, 1) (b, 0) | (e, a, b, 1) ] interface = {a, b}";
    for text in wordings(text, &Way::ALL) {
        let program = checked(&text);
        let shapes = program
            .rules
            .values()
            .map(|rule| (rule.weight, rule.left_edges.len()));
        assert_eq!(shapes.collect::<Vec<_>>(), [(0.25, 1)]);
        assert!(text.contains("g_uniform:[r]"), "{text}");
    }
}

#[test]
fn a_random_test_is_made_once() {
    let text = "Main = r! r(i: int) [ (a, i) | ] => [ | ] interface = {} where i <= rand_int(0, 9)";
    for text in wordings(text, &[Way::Cases, Way::Guard]) {
        assert!(text.starts_with("Main = r!\n"), "{text}");
        assert_eq!(text.matches("rand_int").count(), 1, "{text}");
    }
}

#[test]
fn an_or_that_may_divide_by_zero_is_not_split() {
    let text = "Main = r r(i: int) [ (a, i) | ] => [ | ] interface = {} where 6 / i = 2 or i = 0";
    for text in wordings(text, &[Way::SplitOr]) {
        assert_eq!(checked(&text).rules.len(), 1, "{text}");
    }
}

#[test]
fn local_namesakes_stay_apart() {
    let text = "Main = r; P
        r() [ | ] => [ (a, 1) | ] interface = {}
        P = [ r() [ | ] => [ (a, 2) | ] interface = {} ] r";
    let text = reword(text, 0, &[]).unwrap();
    assert!(text.starts_with("Main = r; P\n\nP = r_1\n"), "{text}");
    assert!(text.contains("r_1()\n[ | ]\n=> [ (a, 2) | ]"), "{text}");
}

#[test]
fn an_invalid_program_is_refused() {
    assert!(matches!(
        reword("Main = r", 0, &[]),
        Err(Error::Original(_))
    ));
}
