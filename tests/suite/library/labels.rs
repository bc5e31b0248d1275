//! Every kind of pattern against labels of every form, judged by the interpreter.

use gp2_jit::Audit;
use gp2_tests::interpreter::{self, Budget};

use crate::*;

const VARIABLES: &str = "i, j, k: int; a, b: atom; c, d: char; s, t: string; x, y: list";

/// Values on both sides of each size at which a label changes its form.
fn labels() -> Vec<String> {
    let (first, second, word) = (1_i64 << 25, 1_i64 << 26, 1_i64 << 52);
    let mut labels = Vec::from(
        [
            "empty",
            "1",
            r#""""#,
            r#""f""#,
            "1 : 1",
            "-1 : 2",
            r#"1 : "f""#,
            r#""key" : 1"#,
            r#""class" : "class""#,
            r#""class" : 1 : 2"#,
        ]
        .map(String::from),
    );
    for limit in [first, second, word] {
        for value in [limit - 1, limit, -limit, -limit - 1] {
            labels.extend([format!("{value} : 1"), format!("1 : {value}")]);
        }
        labels.push(format!("{limit} : {limit}"));
    }
    for length in [3, 4, 5, 31, 32, 33, 34, 66, 254, 255, 256, 257] {
        labels.push(joined(length, " : ", |i| i.to_string()));
        labels.push(joined(length, " : ", |_| "1".to_owned()));
    }
    for length in [2, 3, 4, 127, 128, 129, 130, 255, 256, 700] {
        for alphabet in ["a", "aé😀"] {
            let text = String::from_iter(alphabet.chars().cycle().take(length));
            labels.extend([format!(r#""{text}""#), format!(r#""{text}" : "{text}""#)]);
        }
    }
    labels
}

/// Checks a rule on one node, given as its left label, its right one, and perhaps a condition.
fn assert_agrees(left: &str, right: &str, condition: Option<&str>) {
    let condition = condition.map_or(String::new(), |test| format!("where {test}"));
    let rule = format!(
        "r({VARIABLES}) [ (n, {left}) | ] => [ (n, {right} # red) | ] interface = {{n}} {condition}"
    );
    let source = gp2_syntax::Source::new("test.gp2", &format!("Main = try r\n{rule}"));
    let checked = gp2_syntax::compile(&source).unwrap().program;
    let program = program("try r", &[&rule]);
    for label in labels() {
        let host = format!("[ (0, {label}) | ]");
        let legal = interpreter::outcomes(&checked, &host.parse().unwrap(), false, Budget(1 << 24));
        let legal = legal.unwrap();
        for eager in [false, true] {
            let options = Options::default().audit(Audit {
                eager,
                verify: true,
                ..Audit::default()
            });
            let result = run_with(&program, graph(&host), &options).to_string();
            let outcome = interpreter::Outcome::Graph(result.parse().unwrap());
            assert!(legal.contains(&outcome), "{rule}\n{host}\n{result}");
        }
    }
}

#[test]
fn lists_are_taken_apart_and_put_together() {
    let ones = |count| joined(count, " : ", |_| "1".to_owned());
    for (left, right) in [
        ("i : j", "j : i"),
        ("i : j", "i + 1 : j - 1"),
        ("i : j", "i - 1 : j + 1"),
        ("i : i", "i"),
        ("1 : i", "i : i : i"),
        ("a : b", "b : a"),
        ("a : i", "i : a"),
        ("i : j : k", "k : j : i : 0"),
        (r#""class" : s"#, r#"s : "table""#),
        (r#"x : "f""#, "x : 0"),
        ("x : i", "x : i + 1"),
        ("x : a", "a : x"),
        ("a : x", "x : a"),
        ("i : x", "i + 1 : x : length(x)"),
        ("a : x : b", "x"),
        ("a : x : a", "x : x"),
        ("x : i : j", "j : x"),
        ("i : j : k : x", "x : k"),
        ("x", "x : length(x) : x"),
        (&format!("i : {}", ones(32)), "i"),
        (&format!("{} : x", ones(253)), "x"),
        (&format!("x : {}", ones(254)), "x"),
        (&format!("i : {}", ones(254)), "i"),
        (&format!("x : {}", ones(256)), "x"),
    ] {
        assert_agrees(left, right, None);
    }
}

#[test]
fn strings_are_taken_apart_and_put_together() {
    for (left, right) in [
        ("c . s", "s . c"),
        ("s . c", "c . s : length(s)"),
        ("c . s . d", "d : s : c"),
        ("c . s . c", "s . s"),
        ("c . d", "d . c"),
        (r#""aé😀a" . s"#, "s"),
        ("c . s : t", "s : c . t"),
        ("s : s", "s . s"),
        ("c . s : s . c", "s"),
        (&format!(r#""{}" . s"#, "a".repeat(255)), "s"),
        (&format!(r#""{}" . c"#, "a".repeat(254)), "c"),
        (&format!(r#""{}""#, "a".repeat(129)), "0"),
    ] {
        assert_agrees(left, right, None);
    }
}

#[test]
fn equal_values_are_equal_however_they_are_made() {
    let numbers = |count| joined(count, " : ", |i| i.to_string());
    for (left, condition) in [
        ("x", "x = 1 : 1"),
        ("x", r#"x = "class" : 1 : 2"#),
        ("x", "1 : 67108864 = x"),
        ("x", &format!("x = {}", numbers(5))),
        ("x", &format!("x = {}", numbers(33))),
        ("a : x", "x != empty"),
        ("a : x", "a : x = x : a"),
        ("a : x", "x = a : a"),
        ("i : j", "i : j = j : i"),
        ("a : b", "a = b"),
        ("a : b", "a : b != 1 : 1"),
        ("c . s", "c . s = s . c"),
        ("c . s : t", "t = c . s"),
        ("c . s : t", "s . c : t = t : c . s"),
    ] {
        assert_agrees(left, "0", Some(condition));
    }
}

/// The trail holds many versions of the label at once, so they must share their atoms.
#[test]
fn a_long_label_that_changes_at_every_step_needs_little_memory() {
    const LENGTH: usize = 200_000;
    let rules = "
        push(k, i: int; x: list) [ (c, k # blue) (n, i : x) | ] => [ (c, k # blue) (n, i + 1 : x : k) | ] interface = {c, n}
        tick(k: int) [ (c, k # blue) | ] => [ (c, k - 1 # blue) | ] interface = {c} where k > 0";
    let host = graph(&format!("[ (0, {LENGTH} # blue) (1, 0) | ]"));
    let options = Options::default().max_memory(32 << 20);
    let result = run_with(&program("(push; tick)!", &[rules]), host, &options);
    let pushed = joined(LENGTH, " : ", |i| (LENGTH - i).to_string());
    assert_graph(
        &result,
        &format!("[ (0, 0 # blue) (1, {LENGTH} : {pushed}) | ]"),
    );
}
