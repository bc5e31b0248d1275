//! Explorations of random programs, which the interpreter judges.

use fastrand::Rng;
use gp2_tests::case::{Case, NoVerdict};
use gp2_tests::generate::Family;
use gp2_tests::interpreter::{Budget, GaveUp};
use gp2_tests::{exploring, product};

use crate::shapes::Shape;

#[test]
fn the_families_of_random_cases_have_the_interpreters_results() {
    for (family, seeds) in [
        (Family::Language, 80),
        (Family::Draws, 60),
        (Family::Idioms, 20),
    ] {
        for seed in 0..seeds {
            product::check_seed(exploring::check, family, seed).unwrap_or_else(|it| panic!("{it}"));
        }
    }
}

/// A label that its rule makes has the word that another label has in the host.
#[test]
fn a_trace_keeps_the_labels_of_the_host_apart_from_its_own() {
    let case = Case {
        program: r#"Main = r!
            r(i, j: int; s: string) [ (a, "q" : i) (b, s : j) | ] => [ (a, "q") (b, s : j - 3) | ]
            interface = {a, b}"#
            .to_owned(),
        host: r#"[ (0, "q" : 3 # red) (1, "p" : 4) (2, "q" : 3) | ]"#.to_owned(),
        ..Case::default()
    };
    exploring::check(&case, 0).unwrap();
}

/// They can undo each other's work, and cannot make a graph grow without bound.
const RULES: &str = r#"
r0(x: list) [ (a, x) | ] => [ (a, x # red) | ] interface = {a}
r1(x: list) [ (a, x # red) | ] => [ (a, x) | ] interface = {a}
r2(x, y: list) [ (a, x) (b, y) | (e, a, b, empty) ] => [ (a, x) (b, y) | (e, b, a, empty) ] interface = {a, b}
r3(x, y: list) [ (a, x # any) (b, y) | (e(B), a, b, empty) ] => [ (a, x # any) (b, "on" # red) | ] interface = {a, b}
r4() [ (a, empty) (b, empty) | ] => [ (a, rand_int(0, 1)) (b, empty) | ] interface = {a, b}
r5(i: int) [ (a, i) | ] => [ (a(R), 1 / i) | ] interface = {a} where rand_int(0, 1) <= i
r6(x: list) [ (a, x # any) | ] => [ | ] interface = {}
r7() [ (a, empty) (b, empty) (c, empty) | (e, a, b, empty) (f, b, c, empty) ]
  => [ (a, empty) (b, "mid") (c, empty) | (e, a, c, empty) ] interface = {a, b, c}
r8(x, y: list) [ (a, x # red) (b, y) | (e, a, b, empty) ] => [ (a, y) (b, x # red) | (e, a, b, empty) ] interface = {a, b}
"#;

fn command(random: &mut Rng, depth: usize, in_loop: bool) -> String {
    let kind = random.usize(..if depth == 0 { 6 } else { 16 });
    let [rule, other] = [(); 2].map(|()| random.usize(..8));
    let mut part = |in_loop| command(random, depth.saturating_sub(1), in_loop);
    match kind {
        0..=2 => format!("r{rule}"),
        3 => format!("{{r{rule}, r{other}}}"),
        4 if in_loop => "break".to_owned(),
        4 | 5 => ["skip", "fail", "P", "P"][rule % 4].to_owned(),
        6..=8 => format!("({}; {})", part(in_loop), part(in_loop)),
        9..=11 => format!("(({})!)", part(true)),
        12 => format!("({} or {})", part(in_loop), part(in_loop)),
        13 => format!(
            "(if {} then {} else {})",
            part(false),
            part(in_loop),
            part(in_loop)
        ),
        _ => format!(
            "(try {} then {} else {})",
            part(false),
            part(in_loop),
            part(in_loop)
        ),
    }
}

/// Unlike those of the families, these programs may go on for ever, and their hosts are symmetric.
#[test]
fn nested_commands_on_symmetric_hosts_end_as_they_do_for_the_interpreter() {
    let (seeds, mut endless) = (0..100, 0);
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let shape = match seed % 4 {
            0 => Shape::cycle(random.usize(1..3)).times(2),
            1 => Shape::tree(random.usize(1..6), |_| 0),
            2 => Shape::cycle(random.usize(2..4)).undirected(),
            _ => Shape::regular(4, 1, &mut random),
        };
        let procedure = command(&mut random, 1, false).replace('P', "r0");
        let main = [(); 2].map(|()| command(&mut random, 3, false)).join("; ");
        let mut commands = format!("Main = {main}\nP = {procedure}");
        // Programs that only relabel nodes have canonical forms of their own.
        for rule in ["r2", "r3", "r6", "r7"]
            .into_iter()
            .filter(|_| seed % 3 == 0)
        {
            commands = commands.replace(rule, "r8");
        }
        let case = Case {
            program: commands + RULES,
            host: shape.shuffled(&mut random).to_string(),
            ..Case::default()
        };
        match case.interpret(Budget(100_000)) {
            Err(NoVerdict::GaveUp(GaveUp::Endless)) => endless += 1,
            Err(NoVerdict::Invalid(why)) => panic!("{why}"),
            _ => {}
        }
        exploring::check(&case, seed).unwrap_or_else(|fault| panic!("{fault}\n{case}"));
    }
    assert!(endless >= 10, "{endless}");
}
